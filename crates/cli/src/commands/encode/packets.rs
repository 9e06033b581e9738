//! Encoding against lost packets. The sender holds only the words in flight, never the message.

use std::io::Read;
use std::time::Duration;

use rand::RngExt;
use streamcode_stream::AnyPlan;
use streamcode_stream::packet::{self, Plan};

use super::Arguments;
use super::keying;
use super::outlet::Outlet;
use crate::commands::receive::{BARE, NO_UDP_AGAINST_JAMMING, coins};
use crate::console;
use crate::failure::{Result, refuse};
use crate::files::{Input, Name, PlanSource, Snapshot};
use crate::link::{Arrival, Inbox, Transmitter};
use crate::values::Laps;

const FLUSH: Duration = Duration::from_millis(500);
const READ_BYTES: usize = 64 * 1024;

pub(super) fn send(
    arguments: &Arguments,
    input: Input,
    given: Option<PlanSource>,
    transmitter: Option<Transmitter>,
) -> Result {
    let terms = &arguments.terms;
    let is_sized_by_file = given.is_none() && terms.size.is_none() && input.is_regular();
    let mut plan = match &given {
        Some(PlanSource { plan: AnyPlan::Packets(plan), .. }) => *plan,
        _ if is_sized_by_file => terms.plan_for_packets(Some(input.length().unwrap_or(0)))?,
        _ => terms.plan_for_packets(terms.size)?,
    };
    check(arguments, &plan, transmitter.is_some())?;
    let keying = arguments.keying.open(&input, &arguments.output)?;
    let key = keying.as_ref().map(|keying| &keying.file);
    let open = |plan: &Plan, input: &Input, name: Name| {
        let mut source = given.unwrap_or(PlanSource::new(AnyPlan::Packets(*plan)));
        // A serial that came with the plan was used by an earlier run.
        source.serial = keying.as_ref().map(|keying| keying.serial).filter(|_| plan.needs_serial());
        let inputs: Vec<&Input> = [input].into_iter().chain(key.map(|key| &key.input)).collect();
        let outlet = Outlet::open(arguments, plan, &source, &inputs, transmitter)?;
        let frames = keying::transmitter(plan, keying.as_ref(), name)?;
        let frames = if outlet.is_of_datagrams() { frames.announcing() } else { frames };
        Result::Ok(Run { frames, outlet })
    };

    let Some(length) = plan.message_bytes() else {
        let run = open(&plan, &input, coins()?.random())?;
        return send_live(run, input, arguments.flush.unwrap_or(FLUSH));
    };
    if !input.is_regular() && arguments.repeat == Laps::ONE {
        return send_once(open(&plan, &input, coins()?.random())?, length, input);
    }
    let snapshot = take_snapshot(input, length, key.map(|file| &file.key))?;
    // A file may grow while it is read, and those in /proc misstate their length.
    if snapshot.length != length {
        if !is_sized_by_file {
            return Err(snapshot.input().wrong_length(snapshot.length, length));
        }
        plan = terms.plan_for_packets(Some(snapshot.length))?;
    }
    send_laps(open(&plan, snapshot.input(), snapshot.name())?, snapshot, arguments.repeat)
}

/// The library's transmitter, and where its frames go.
struct Run {
    frames: packet::Transmitter,
    outlet: Outlet,
}

impl Run {
    fn send(&mut self, bytes: &[u8]) -> Result {
        self.frames.send(bytes, |frame| self.outlet.send(frame))
    }

    /// Sends all that protects the bytes so far.
    fn pad(&mut self) -> Result {
        self.frames.flush(|frame| self.outlet.send(frame))?;
        self.outlet.flush()
    }

    fn end_lap(&mut self) -> Result {
        self.frames.finish(|frame| self.outlet.send(frame))
    }

    fn finish(mut self) -> Result {
        self.end_lap()?;
        self.outlet.finish(self.frames.frames_sent())
    }
}

/// Refuses a plan that this command cannot send, or not as it was asked to.
fn check(arguments: &Arguments, plan: &Plan, is_udp: bool) -> Result {
    if plan.is_bare() {
        refuse!("{BARE}");
    }
    if is_udp && plan.needs_serial() {
        refuse!("{NO_UDP_AGAINST_JAMMING}");
    }
    if is_udp {
        Transmitter::check_length(plan.packet_bytes())?;
    }
    let is_endless = plan.message_bytes().is_none();
    if is_endless && arguments.repeat != Laps::ONE {
        refuse!("an endless stream cannot --repeat; plan for a file, or with --size");
    }
    if !is_endless && arguments.flush.is_some() {
        console::warn("--flush does nothing here, since only an endless stream can be padded");
    }
    Ok(())
}

/// A message that should have `length` bytes, in a form that can be read again.
fn take_snapshot(mut input: Input, length: u64, key: Option<&packet::Key>) -> Result<Snapshot> {
    if !input.is_regular() {
        // One byte more shows that there are too many.
        input.spool(length + 1)?;
        if input.length() > Some(length) {
            return Err(input.wrong_length(format_args!("more than {length}"), length));
        }
    }
    match input.length() {
        Some(stated) if stated != length => Err(input.wrong_length(stated, length)),
        _ => Snapshot::take(input, key),
    }
}

/// Sends a regular file, round and round.
fn send_laps(mut run: Run, mut snapshot: Snapshot, laps: Laps) -> Result {
    for lap in 0..laps.count().unwrap_or(u64::MAX) {
        if lap > 0 {
            run.end_lap()?;
            run.frames.next_lap()?;
        }
        snapshot.replay(|piece| run.send(piece))?;
    }
    run.finish()
}

/// Sends a pipe that must hold `length` bytes.
fn send_once(mut run: Run, length: u64, mut input: Input) -> Result {
    let mut buffer = vec![0; READ_BYTES];
    let mut left = length;
    loop {
        run.outlet.flush()?;
        let count = input.read(&mut buffer).map_err(|error| input.failure(&error))?;
        if count == 0 && left > 0 {
            return Err(input.wrong_length(length - left, length));
        }
        // The last bytes wait for the end, so that no receiver succeeds with too long a message.
        let is_last = count as u64 >= left;
        if is_last && (count as u64 > left || has_more(&mut input)?) {
            return Err(input.wrong_length(format_args!("more than {length}"), length));
        }
        run.send(&buffer[..count])?;
        if is_last {
            return run.finish();
        }
        left -= count as u64;
    }
}

fn has_more(input: &mut Input) -> Result<bool> {
    input.read(&mut [0]).map(|count| count > 0).map_err(|error| input.failure(&error))
}

/// Sends a source as it comes. When it stays silent for a `pause`, all that it gave is sent.
fn send_live(mut run: Run, input: Input, pause: Duration) -> Result {
    let pause = Some(pause).filter(|_| !input.is_regular());
    let inbox = Inbox::of_file(input)?;
    let mut patience = None;
    loop {
        run.outlet.flush()?;
        match inbox.take(patience) {
            Ok(Arrival::Bytes(bytes)) => {
                run.send(&bytes)?;
                patience = pause;
            }
            Ok(Arrival::Silence) => {
                run.pad()?;
                patience = None;
            }
            Ok(Arrival::End) => return run.finish(),
            // What was read still arrives, but no receiver takes it for the whole.
            Err(failure) => return run.pad().and(Err(failure)),
        }
    }
}
