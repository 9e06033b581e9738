//! The Rust receivers that can live in a C listener.

use streamcode_stream::Progress;
use streamcode_stream::packet::{self, Checkpoint, Lent, Minimal, Report};

use super::events::Events;
use crate::status::{Result, Status, outcome};

/// A receiver behind a pointer, so that a program links only the kind that it starts. Every method
/// here is then linked, so what only a [`Full`] listener can do is reached through [`Self::full`] instead.
///
/// A receiver must not be busy when it is offered a packet or a datagram.
pub(crate) trait Listen {
    fn is_busy(&self) -> bool;
    fn work(&mut self, limit: u64, events: &mut Events) -> Result<Progress>;
    fn finish(&mut self, events: &mut Events) -> Result<()>;
    fn checkpoint(&self) -> Option<Checkpoint>;
    /// The report, and the frames taken.
    fn report(&self) -> (Report, u64);

    fn offer_bare(&mut self, _number: u32, _payload: &[u8], _: &mut Events) -> Result<()> {
        Err(Status::ERROR_WRONG_PLAN)
    }

    /// Returns how many bytes it took.
    fn offer(&mut self, _input: &[u8], _: &mut Events) -> Result<usize> {
        Err(Status::ERROR_WRONG_PLAN)
    }

    fn offer_datagram(&mut self, _datagram: &[u8], _: &mut Events) -> Result<()> {
        Err(Status::ERROR_WRONG_PLAN)
    }

    fn skip(&mut self, _bytes: u64, _: &mut Events) -> Result<()> {
        Err(Status::ERROR_WRONG_PLAN)
    }

    fn full(&mut self) -> Result<&mut Full> {
        Err(Status::ERROR_WRONG_PLAN)
    }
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
        outcome(&self.report().0)
    }
}

/// The listener with every feature, and those for keyed frames alone, coded or not.
pub(super) type Full = packet::Listener<Lent<'static>>;
pub(super) type Keyed<const CODED: bool> = packet::Listener<Minimal<'static, CODED>>;

/// A listener of either kind.
pub(super) struct Framed<L: 'static> {
    pub(super) listener: &'static mut L,
    /// False for bare packets and for soft input, when Rust's `offer` would discard the bytes.
    pub(super) takes_bytes: bool,
}

/// The methods that both kinds have. The trait that joins the kinds is private to their crate.
macro_rules! forward_to_listener {
    () => {
        fn is_busy(&self) -> bool {
            self.listener.is_busy()
        }

        fn work(&mut self, limit: u64, events: &mut Events) -> Result<Progress> {
            Ok(self.listener.work(limit, events.sink())?)
        }

        fn finish(&mut self, events: &mut Events) -> Result<()> {
            Ok(self.listener.finish(events.sink()).map(drop)?)
        }

        fn checkpoint(&self) -> Option<Checkpoint> {
            self.listener.checkpoint()
        }

        fn report(&self) -> (Report, u64) {
            (self.listener.report(), self.listener.frames_taken())
        }

        fn offer(&mut self, input: &[u8], events: &mut Events) -> Result<usize> {
            if !self.takes_bytes {
                return Err(Status::ERROR_WRONG_PLAN);
            }
            Ok(self.listener.offer(input, events.sink()))
        }

        fn offer_datagram(&mut self, datagram: &[u8], events: &mut Events) -> Result<()> {
            Ok(self.listener.offer_datagram(datagram, events.sink()).map(drop)?)
        }

        fn skip(&mut self, bytes: u64, events: &mut Events) -> Result<()> {
            Ok(self.listener.skip(bytes, events.sink()).map(drop)?)
        }
    };
}

impl<const CODED: bool> Listen for Framed<Keyed<CODED>> {
    forward_to_listener!();
}

impl Listen for Framed<Full> {
    forward_to_listener!();

    fn offer_bare(&mut self, number: u32, payload: &[u8], events: &mut Events) -> Result<()> {
        Ok(self.listener.offer_bare(number, payload, events.sink()).map(drop)?)
    }

    fn full(&mut self) -> Result<&mut Full> {
        Ok(self.listener)
    }
}

/// The smallest receiver. None of its methods for frames is called here, so none is linked. Its
/// machine is a reference, because its own destructor would link `free`.
pub(super) type Bare = packet::Receiver<'static>;

impl Listen for &mut Bare {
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

    fn report(&self) -> (Report, u64) {
        let report = Bare::report(self);
        (report, report.packets_received)
    }

    fn checkpoint(&self) -> Option<Checkpoint> {
        Bare::checkpoint(self)
    }
}
