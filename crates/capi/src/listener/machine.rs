//! The Rust receivers that can live in a C listener.

use core::mem::ManuallyDrop;

use streamcode_stream::Progress;
use streamcode_stream::packet::{self, Checkpoint, Lent, Report};

use super::events::Events;
use crate::status::{Result, Status, outcome};

/// A receiver behind a pointer, so that a program links only the kind that it starts. Every method
/// here is then linked, so what only [`Full`] can do is reached through [`Self::full`] instead.
pub(crate) trait Listen {
    /// Takes a packet. The receiver must not be busy.
    fn offer_bare(&mut self, number: u32, payload: &[u8], events: &mut Events) -> Result<()>;
    fn is_busy(&self) -> bool;
    fn work(&mut self, limit: u64, events: &mut Events) -> Result<Progress>;
    fn finish(&mut self, events: &mut Events) -> Result<()>;
    fn report(&self) -> Report;
    fn checkpoint(&self) -> Option<Checkpoint>;
    fn full(&mut self) -> Result<&mut Full>;
}

impl dyn Listen {
    /// What C is told after a call that may have left work.
    pub(crate) fn status(&mut self, events: &mut Events) -> Result {
        if self.is_busy() {
            return Ok(Status::WORK_DUE);
        }
        // With no work due, this only gives the progress.
        match self.work(0, events)? {
            Progress::More => Ok(Status::OK),
            Progress::Done => self.conclude(events),
        }
    }

    /// The status of a stream that has ended.
    pub(super) fn conclude(&self, events: &mut Events) -> Result {
        events.flush();
        outcome(&self.report())
    }
}

/// The listener with every feature.
pub(crate) struct Full {
    pub(crate) listener: &'static mut packet::Listener<Lent<'static>>,
    /// False for bare packets and for soft input, when Rust's `offer` would discard the bytes.
    pub(super) takes_bytes: bool,
}

impl Full {
    pub(super) fn offer(&mut self, input: &[u8], events: &mut Events) -> Result<usize> {
        if !self.takes_bytes {
            return Err(Status::ERROR_WRONG_PLAN);
        }
        Ok(self.listener.offer(input, events.sink()))
    }
}

impl Listen for Full {
    fn offer_bare(&mut self, number: u32, payload: &[u8], events: &mut Events) -> Result<()> {
        Ok(self.listener.offer_bare(number, payload, events.sink()).map(drop)?)
    }

    fn is_busy(&self) -> bool {
        self.listener.is_busy()
    }

    fn work(&mut self, limit: u64, events: &mut Events) -> Result<Progress> {
        Ok(self.listener.work(limit, events.sink())?)
    }

    fn finish(&mut self, events: &mut Events) -> Result<()> {
        Ok(self.listener.finish(events.sink()).map(drop)?)
    }

    fn report(&self) -> Report {
        self.listener.report()
    }

    fn checkpoint(&self) -> Option<Checkpoint> {
        self.listener.checkpoint()
    }

    fn full(&mut self) -> Result<&mut Full> {
        Ok(self)
    }
}

/// The smallest receiver. None of its methods for frames is called here, so none is linked. It is
/// kept in a [`ManuallyDrop`], because its destructor would link `free`.
pub(super) type Bare = packet::Receiver<'static>;

impl Listen for ManuallyDrop<Bare> {
    fn offer_bare(&mut self, number: u32, payload: &[u8], _: &mut Events) -> Result<()> {
        Ok(Bare::offer_bare(self, number, payload).map(drop)?)
    }

    fn is_busy(&self) -> bool {
        Bare::is_busy(self)
    }

    fn work(&mut self, limit: u64, events: &mut Events) -> Result<Progress> {
        Ok(self.work_at(limit, |offset, bytes| events.write(offset, bytes))?)
    }

    fn finish(&mut self, events: &mut Events) -> Result<()> {
        Listen::work(self, u64::MAX, events)?;
        Ok(Bare::finish(self).map(drop)?)
    }

    fn report(&self) -> Report {
        Bare::report(self)
    }

    fn checkpoint(&self) -> Option<Checkpoint> {
        Bare::checkpoint(self)
    }

    fn full(&mut self) -> Result<&mut Full> {
        Err(Status::ERROR_WRONG_PLAN)
    }
}
