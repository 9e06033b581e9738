//! The Rust receivers that can live in a C listener.

use core::mem::ManuallyDrop;
use core::time::Duration;

use streamcode_stream::Progress;
use streamcode_stream::packet::{self, Checkpoint, Lent, Report};

use super::events::Events;
use crate::status::{Result, Status, outcome};

/// A receiver behind a pointer, so that a program links only the kind that it starts. Each is in a
/// [`ManuallyDrop`], because its destructor would link `free`.
pub(crate) trait Listen {
    fn offer(&mut self, input: &[u8], events: &mut Events) -> Result<usize>;
    /// The receiver must not be busy, here and in [`Self::offer_bare`].
    fn offer_datagram(&mut self, datagram: &[u8], events: &mut Events) -> Result<()>;
    fn offer_bare(&mut self, number: u32, payload: &[u8], events: &mut Events) -> Result<()>;
    fn push_soft(&mut self, values: &[i8], events: &mut Events) -> Result<()>;
    fn skip(&mut self, bytes: u64, events: &mut Events) -> Result<()>;
    fn is_busy(&self) -> bool;
    fn work(&mut self, limit: u64, events: &mut Events) -> Result<Progress>;
    fn set_clock(&mut self, now: Duration);
    fn deadline(&self) -> Option<Duration>;
    fn finish(&mut self, events: &mut Events) -> Result<()>;
    fn report(&self) -> Report;
    fn frames_taken(&self) -> u64;
    fn checkpoint(&self) -> Option<Checkpoint>;
}

impl dyn Listen {
    /// What C is told after a call that may have left work.
    pub(super) fn status(&mut self, events: &mut Events) -> Result {
        if self.is_busy() {
            return Ok(Status::WORK_DUE);
        }
        // With no work due, this only gives the progress.
        match self.work(0, events)? {
            Progress::More => Ok(Status::OK),
            Progress::Done => outcome(&self.report()),
        }
    }
}

/// The listener with every feature.
pub(super) struct Full {
    pub(super) listener: packet::Listener<Lent<'static>>,
    /// False for bare packets and for soft input. Rust's `offer` would then discard the bytes.
    pub(super) takes_bytes: bool,
}

impl Listen for ManuallyDrop<Full> {
    fn offer(&mut self, input: &[u8], events: &mut Events) -> Result<usize> {
        if !self.takes_bytes && !input.is_empty() {
            return Err(Status::ERROR_WRONG_PLAN);
        }
        Ok(self.listener.offer(input, events.sink()))
    }

    fn offer_datagram(&mut self, datagram: &[u8], events: &mut Events) -> Result<()> {
        Ok(self.listener.offer_datagram(datagram, events.sink()).map(drop)?)
    }

    fn offer_bare(&mut self, number: u32, payload: &[u8], events: &mut Events) -> Result<()> {
        Ok(self.listener.offer_bare(number, payload, events.sink()).map(drop)?)
    }

    fn push_soft(&mut self, values: &[i8], events: &mut Events) -> Result<()> {
        Ok(self.listener.push_soft(values, events.sink()).map(drop)?)
    }

    fn skip(&mut self, bytes: u64, events: &mut Events) -> Result<()> {
        Ok(self.listener.skip(bytes, events.sink()).map(drop)?)
    }

    fn is_busy(&self) -> bool {
        self.listener.is_busy()
    }

    fn work(&mut self, limit: u64, events: &mut Events) -> Result<Progress> {
        Ok(self.listener.work(limit, events.sink())?)
    }

    fn set_clock(&mut self, now: Duration) {
        self.listener.set_clock(now);
    }

    fn deadline(&self) -> Option<Duration> {
        self.listener.deadline()
    }

    fn finish(&mut self, events: &mut Events) -> Result<()> {
        Ok(self.listener.finish(events.sink()).map(drop)?)
    }

    fn report(&self) -> Report {
        self.listener.report()
    }

    fn frames_taken(&self) -> u64 {
        self.listener.frames_taken()
    }

    fn checkpoint(&self) -> Option<Checkpoint> {
        self.listener.checkpoint()
    }
}
