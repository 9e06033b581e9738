//! An endless stream and its timers: padding when the source pauses, and a heartbeat while it is idle.

use std::time::{Duration, Instant};

use rand::RngExt;
use streamcode_stream::packet::record::Writer;
use streamcode_stream::packet::{Content, Plan};

use super::keying::Keying;
use super::outlet::Totals;
use super::run::{Run, Setup};
use crate::cleanup::{self, STOP_POLL};
use crate::commands::receive::coins;
use crate::failure::{Failure, Result};
use crate::files::Input;
use crate::status::Status;

const FLUSH: Duration = Duration::from_millis(500);
const HEARTBEAT: Duration = Duration::from_secs(1);

pub(super) struct Feed {
    run: Run,
    pub(super) plan: Plan,
    writer: Writer,
    /// Records that have not yet been given to the transmitter.
    pending: Vec<u8>,
    /// The bytes that have.
    pub(super) offset: u64,
    /// How long the source may pause before what it gave is padded and sent.
    pause: Option<Duration>,
    heartbeat: Option<Duration>,
    /// When the source last gave something, or the last frame left without it.
    active: Instant,
    is_padded: bool,
    /// The sender's state stays locked while the run lasts.
    _keying: Option<Keying>,
}

impl Feed {
    /// Starts a stream of `plan`. From here on a signal to stop is only noted.
    pub(super) fn start(setup: Setup<'_>, plan: Plan, input: Option<&Input>) -> Result<Self> {
        let arguments = setup.arguments;
        setup.check(&plan)?;
        let keying = arguments.keying.open(input, &arguments.output)?;
        let run = setup.start(&plan, keying.as_ref(), input, coins()?.random())?;
        // Heartbeats are packets, and a receiver of plain bytes may count on an idle link using none.
        let usual =
            (plan.content() != Content::Bytes && !run.outlet.is_regular()).then_some(HEARTBEAT);
        let may_pause = !input.is_some_and(Input::is_regular);
        cleanup::defer_stop();
        Ok(Self {
            run,
            plan,
            writer: Writer::new(),
            pending: Vec::new(),
            offset: 0,
            pause: may_pause.then(|| arguments.flush.unwrap_or(FLUSH)),
            heartbeat: arguments.heartbeat.or(usual).filter(|interval| !interval.is_zero()),
            active: Instant::now(),
            is_padded: true,
            _keying: keying,
        })
    }

    pub(super) fn is_to_a_file(&self) -> bool {
        self.run.outlet.is_regular()
    }

    pub(super) fn totals(&mut self) -> &mut Totals {
        &mut self.run.outlet.totals
    }

    pub(super) fn status(&mut self) -> &mut Status {
        &mut self.run.outlet.status
    }

    pub(super) fn add_bytes(&mut self, bytes: &[u8]) {
        self.pending.extend_from_slice(bytes);
    }

    pub(super) fn add_record(&mut self, record: &[u8]) {
        self.writer.write(record, &mut self.pending);
        self.totals().records_sent += 1;
    }

    /// Counts records that the source gave too fast, so that receivers count them as missed too.
    pub(super) fn drop_records(&mut self, count: u64) {
        self.writer.skip(count);
        self.totals().records_dropped += count;
    }

    /// Gives the transmitter all that has been added.
    pub(super) fn send(&mut self) -> Result {
        if !self.pending.is_empty() {
            self.run.send(&self.pending)?;
            self.offset += self.pending.len() as u64;
            self.pending.clear();
            (self.active, self.is_padded) = (Instant::now(), false);
        }
        Ok(())
    }

    /// Writes the frames that wait, and returns how long the caller may then wait for its source.
    pub(super) fn patience(&mut self) -> Result<Duration> {
        self.run.outlet.flush()?;
        self.run.outlet.report();
        Ok(self
            .timer()
            .map_or(STOP_POLL, |timer| timer.saturating_sub(self.active.elapsed()).min(STOP_POLL)))
    }

    /// Does what is due, given that the source has nothing.
    pub(super) fn idle(&mut self) -> Result {
        if self.timer().is_none_or(|timer| self.active.elapsed() < timer) {
            return Ok(());
        }
        if self.is_padded {
            let Run { frames, outlet } = &mut self.run;
            frames.heartbeat(|frame| outlet.send(frame))?;
        }
        self.pad()
    }

    /// Ends the stream.
    pub(super) fn finish(mut self) -> Result {
        self.send()?;
        self.run.finish()
    }

    /// Ends the command with `failure`. What was read still arrives, but no receiver takes it for the whole.
    pub(super) fn break_off(mut self, failure: Failure) -> Result {
        self.send()?;
        self.pad()?;
        self.run.outlet.finish(self.run.frames.frames_sent()).and(Err(failure))
    }

    /// How long after the last activity the next padding is due.
    fn timer(&self) -> Option<Duration> {
        if self.is_padded { self.heartbeat } else { self.pause }
    }

    /// Sends all that protects the bytes so far.
    fn pad(&mut self) -> Result {
        let Run { frames, outlet } = &mut self.run;
        frames.flush(|frame| outlet.send(frame))?;
        (self.active, self.is_padded) = (Instant::now(), true);
        Ok(())
    }
}
