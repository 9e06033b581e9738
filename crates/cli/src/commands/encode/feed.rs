//! An endless stream and its timers: padding when the source pauses, a heartbeat while it is idle, and
//! the ticks of a live plan.

use std::thread;
use std::time::{Duration, Instant};

use rand::RngExt;
use streamcode_stream::packet::record::Writer;
use streamcode_stream::packet::{Content, Plan, Transmitter};

use super::keying::Keying;
use super::outlet::Totals;
use super::run::{Run, Setup};
use crate::args::forbid;
use crate::cleanup::{self, STOP_POLL};
use crate::commands::receive::secret_rng;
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
    /// The origin of a live plan's clock.
    started: Instant,
    /// The sender's state stays locked while the run lasts.
    _keying: Option<Keying>,
}

impl Feed {
    /// Starts a stream of `plan`. From here on a signal to stop is only noted.
    pub(super) fn start(setup: Setup<'_>, plan: Plan, input: Option<&Input>) -> Result<Self> {
        let arguments = setup.arguments;
        setup.check(&plan)?;
        if plan.is_live() {
            let timers = [
                ("--flush", arguments.flush.is_some()),
                ("--heartbeat", arguments.heartbeat.is_some()),
            ];
            forbid(&timers, "cannot be used with a live plan, which keeps its own time")?;
        }
        let keying = arguments.keying.open(input, &arguments.output)?;
        let run = setup.start(&plan, keying.as_ref(), input, secret_rng()?.random())?;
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
            started: Instant::now(),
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

    /// Gives the transmitter all that has been added. It waits while a live plan is congested.
    pub(super) fn send(&mut self) -> Result {
        if !self.pending.is_empty() {
            self.run.send(&self.pending)?;
            self.offset += self.pending.len() as u64;
            self.pending.clear();
            (self.active, self.is_padded) = (Instant::now(), false);
        }
        self.tick_while(Transmitter::is_congested)
    }

    /// Writes the frames that wait, and returns how long the caller may then wait for its source.
    pub(super) fn patience(&mut self) -> Result<Duration> {
        self.run.outlet.flush()?;
        let padding = self.timer().map(|timer| timer.saturating_sub(self.active.elapsed()));
        Ok(padding.into_iter().chain(self.time_to_tick()).fold(STOP_POLL, Duration::min))
    }

    /// Does what is due, given that the source has nothing. A live plan ticks only here and when it
    /// is congested, so that a sender which is late does not spend its ticks on empty slices.
    pub(super) fn idle(&mut self) -> Result {
        self.tick()?;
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
        if self.plan.is_live() {
            self.run.end_lap()?;
            self.tick_while(|_| true)?;
        }
        self.run.finish()
    }

    /// Ends the command with `failure`. What was read still arrives, but no receiver takes it for the whole.
    pub(super) fn break_off(mut self, failure: Failure) -> Result {
        self.send()?;
        self.pad()?;
        self.tick_while(|frames| !frames.is_flushed())?;
        self.run.outlet.finish(self.run.frames.frames_sent()).and(Err(failure))
    }

    fn time_to_tick(&self) -> Option<Duration> {
        self.run.frames.deadline().map(|deadline| deadline.saturating_sub(self.started.elapsed()))
    }

    fn tick(&mut self) -> Result {
        let Run { frames, outlet } = &mut self.run;
        frames.tick(self.started.elapsed(), |frame| outlet.send(frame))?;
        outlet.flush()
    }

    /// Sends a live plan's frames as they fall due, while it has more and `condition` holds.
    fn tick_while(&mut self, condition: impl Fn(&Transmitter) -> bool) -> Result {
        // A live frame must not wait in a batch while the sender sleeps or scans a directory.
        if self.plan.is_live() {
            self.run.outlet.flush()?;
        }
        while let Some(wait) = self.time_to_tick().filter(|_| condition(&self.run.frames)) {
            thread::sleep(wait);
            self.tick()?;
        }
        Ok(())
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
        outlet.flush()
    }
}
