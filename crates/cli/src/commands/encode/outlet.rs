//! Where frames go, and when: end to end into a file, a pipe or a port, or one to a datagram.

use std::num::NonZeroU64;
use std::thread;

use indicatif::ProgressBar;
use serde::Serialize;
use serde_json::json;
use streamcode_stream::Format;
use streamcode_stream::packet::Plan;

use super::{Arguments, MAX_UNFORCED_BYTES};
use crate::console;
use crate::describe::packet_stream_length;
use crate::failure::{Result, refuse};
use crate::files::{Input, PlanSource, StreamOutput};
use crate::human::{counted, size};
use crate::link::{Batch, Pace, Transmitter, UDP_RATE};
use crate::status::Status;

const WRITE_BYTES: usize = 64 * 1024;

pub(super) struct Outlet {
    carrier: Carrier,
    pace: Pace,
    progress: ProgressBar,
    pub(super) status: Status,
    pub(super) totals: Totals,
}

/// The fields of a sender's status.
#[derive(Default, Serialize)]
pub(super) struct Totals {
    packets_sent: u64,
    bytes_sent: u64,
    pub(super) bytes_read: u64,
    pub(super) records_sent: u64,
    pub(super) records_dropped: u64,
    pub(super) files_sent: u64,
}

enum Carrier {
    Bytes { output: Box<StreamOutput>, pending: Vec<u8> },
    Datagrams { transmitter: Box<Transmitter>, pending: Batch },
}

impl Outlet {
    /// Opens the output of a stream of `plan`, which came from `source`, and says what will follow.
    pub(super) fn open(
        arguments: &Arguments,
        plan: &Plan,
        source: &PlanSource,
        inputs: &[&Input],
        transmitter: Option<Transmitter>,
        status: Status,
    ) -> Result<Self> {
        let totals = Totals::default();
        let laps = arguments.repeat.count();
        let total = plan.stream_bytes().zip(laps).map(|(bytes, laps)| bytes.saturating_mul(laps));
        let stream = match plan.stream_bytes() {
            Some(_) => format!("a stream of {}", packet_stream_length(plan)),
            None => format!("an endless stream, {}", packet_stream_length(plan)),
        };
        let Some(transmitter) = transmitter else {
            let output = StreamOutput::create(&arguments.output, source, inputs)?
                .with_baud(arguments.baud)?;
            if plan.needs_serial() && !output.keeps_plan() && arguments.keying.serial.is_none() {
                refuse!(
                    "against jamming the receiver must know the serial, and only a stream file has a plan beside it to note that in; give both ends a --serial that this key has never had, and add --state to have that checked"
                );
            }
            if output.is_regular() && plan.stream_bytes().is_some() {
                check_room(total, arguments.force)?;
            }
            console::note(format_args!("writing {stream}"));
            if !output.keeps_plan() {
                arguments.tell_ticket(source);
            }
            let progress = output.progress("encoding", total);
            let carrier = Carrier::Bytes { output: Box::new(output), pending: Vec::new() };
            return Ok(Self { carrier, pace: Pace::new(arguments.rate), progress, status, totals });
        };
        // A live plan paces itself, so the default must not hold it back.
        let peak = plan.timing().and_then(|timing| NonZeroU64::new(2 * timing.peak_link_rate));
        let rate = arguments.rate.unwrap_or(peak.map_or(UDP_RATE, |peak| peak.max(UDP_RATE)));
        let address = transmitter.address;
        console::note(format_args!("sending to {address} at {}/s {stream}", size(rate.get())));
        let progress = match total {
            Some(total) => console::progress("sending", total),
            None => console::counter("sending"),
        };
        if plan.format() == Format::Three && plan.needs_ticket() {
            arguments.tell_ticket(source);
        }
        Ok(Self {
            carrier: Carrier::Datagrams {
                transmitter: Box::new(transmitter),
                pending: Batch::default(),
            },
            pace: Pace::new(Some(rate)),
            progress,
            status,
            totals,
        })
    }

    pub(super) fn is_of_datagrams(&self) -> bool {
        matches!(self.carrier, Carrier::Datagrams { .. })
    }

    /// Whether the stream takes up room on a disk.
    pub(super) fn is_regular(&self) -> bool {
        matches!(&self.carrier, Carrier::Bytes { output, .. } if output.is_regular())
    }

    /// Sends a frame, or over UDP the ticket of a stream of format 2.
    pub(super) fn send(&mut self, frame: &[u8]) -> Result {
        if let Some(delay) = self.pace.delay_for(frame.len()) {
            self.flush()?;
            thread::sleep(delay);
        }
        if !self.has_room(frame.len()) {
            self.flush()?;
        }
        self.totals.packets_sent += 1;
        self.totals.bytes_sent += frame.len() as u64;
        match &mut self.carrier {
            Carrier::Datagrams { pending, .. } => pending.push(frame),
            Carrier::Bytes { pending, .. } => pending.extend_from_slice(frame),
        }
        // The next frame is probably as long, and may take a while to encode.
        if self.has_room(frame.len()) { Ok(()) } else { self.flush() }
    }

    /// Whether a frame of this `length` may join the frames that wait.
    fn has_room(&self, length: usize) -> bool {
        match &self.carrier {
            Carrier::Datagrams { pending, .. } => pending.admits(length, self.pace.batch_bytes()),
            Carrier::Bytes { pending, .. } => pending.len() < WRITE_BYTES,
        }
    }

    /// Writes the frames that wait, as the sender must before it waits itself, and the status if
    /// it is due.
    pub(super) fn flush(&mut self) -> Result {
        match &mut self.carrier {
            Carrier::Datagrams { transmitter, pending } => {
                transmitter.send_batch(pending)?;
                pending.clear();
            }
            Carrier::Bytes { pending, .. } if pending.is_empty() => {}
            Carrier::Bytes { output, pending } => {
                output.put(pending)?;
                pending.clear();
            }
        }
        self.progress.set_position(self.totals.bytes_sent);
        if self.status.is_due() {
            self.status.write("status", json!(self.totals));
        }
        Ok(())
    }

    /// Ends a stream of which `frames` were sent.
    pub(super) fn finish(mut self, frames: u64) -> Result {
        self.flush()?;
        self.progress.finish_and_clear();
        self.status.write("end", json!(self.totals));
        let Totals { records_dropped, .. } = self.totals;
        if records_dropped > 0 {
            console::warn(format_args!("dropped {}", counted(records_dropped, "datagram")));
        }
        match self.carrier {
            Carrier::Bytes { output, .. } => output.finish(),
            Carrier::Datagrams { .. } => {
                console::note(format_args!("sent {}", counted(frames, "packet")));
                Ok(())
            }
        }
    }
}

/// Refuses to fill a disk by mistake with the `total` bytes of a finite stream's laps.
fn check_room(total: Option<u64>, force: bool) -> Result {
    match total {
        None => refuse!("--repeat forever would fill the disk; send to a pipe, a port or UDP"),
        Some(total) if total > MAX_UNFORCED_BYTES && !force => refuse!(
            "the file would be {}, past the limit of {}; add --force to write it anyway",
            size(total),
            size(MAX_UNFORCED_BYTES)
        ),
        Some(_) => Ok(()),
    }
}
