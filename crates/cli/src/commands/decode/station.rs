//! The receiver's loop: from the inbox, through the library's listener, to the reception.

use std::time::{Duration, Instant};

use streamcode_stream::Progress;
use streamcode_stream::packet::Listener;

use super::bare::BareFile;
use super::reception::Reception;
use crate::cleanup::{self, STOP_POLL};
use crate::failure::Result;
use crate::link::{Arrival, Inbox, LINK_BYTES};

/// A larger receiver decodes a word for longer, so the queue before it may grow in proportion.
const QUEUE_OVER_MEMORY: u64 = 16;
const MAX_QUEUE_BYTES: u64 = 256 << 20;
/// A receiver that is behind takes this much input before it writes, and syncs, all at once.
const BATCH_BYTES: usize = 256 << 10;

pub(super) struct Station {
    pub(super) listener: Listener,
    /// A listener to coded frames hears no others. If their plan may have been planted, this one
    /// listens for frames that state their own, until either has taken a frame.
    pub(super) standby: Option<Listener>,
    /// Numbers the packets, if they are bare.
    pub(super) bare: Option<BareFile>,
    pub(super) inbox: Inbox,
    /// The listener's clock, which a recording lacks. It runs only while the inbox is empty, so a
    /// packet is never given up while it may be waiting there.
    pub(super) clock: Option<Duration>,
    pub(super) reception: Reception,
}

/// Why a station stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// The listener is done or has given up.
    Decided,
    EndOfInput,
    TimeOut,
    Signal,
}

impl Station {
    pub(super) fn run(&mut self, timeout: Option<Duration>) -> Result<Ending> {
        loop {
            if cleanup::is_stopping() {
                self.inbox.close();
            }
            let left =
                timeout.map(|timeout| timeout.saturating_sub(self.reception.monitor.silence()));
            let taken = self.listener.frames_taken();
            let ending = self.hear_batch(left.map_or(STOP_POLL, |left| left.min(STOP_POLL)))?;
            self.reception.flush(&mut self.listener)?;
            // A flood of other traffic never leaves the inbox empty, so only frames that are taken count.
            let is_late = left == Some(Duration::ZERO) && self.listener.frames_taken() == taken;
            if let Some(ending) = ending.or(is_late.then_some(Ending::TimeOut)) {
                return Ok(ending);
            }
        }
    }

    /// Waits up to `patience` for input, and hears it with whatever has queued behind it.
    fn hear_batch(&mut self, mut patience: Duration) -> Result<Option<Ending>> {
        let mut bytes = 0;
        while bytes < BATCH_BYTES {
            let arrival = self.wait(std::mem::take(&mut patience))?;
            bytes += if matches!(arrival, Arrival::Silence) { BATCH_BYTES } else { arrival.cost() };
            let is_end = matches!(arrival, Arrival::End);
            match self.hear(arrival) {
                Some(Progress::More) if !is_end => {}
                Some(Progress::More) if cleanup::is_stopping() => return Ok(Some(Ending::Signal)),
                Some(Progress::More) => return Ok(Some(Ending::EndOfInput)),
                _ => return Ok(Some(Ending::Decided)),
            }
        }
        Ok(None)
    }

    /// The next arrival within `patience`, or by the listener's deadline if that comes sooner.
    fn wait(&mut self, patience: Duration) -> Result<Arrival> {
        let Some(clock) = &mut self.clock else { return self.inbox.take(Some(patience)) };
        let due = self.listener.deadline().map(|deadline| deadline.saturating_sub(*clock));
        let start = Instant::now();
        let arrival = self.inbox.take(Some(due.map_or(patience, |due| due.min(patience))))?;
        *clock += start.elapsed();
        Ok(arrival)
    }

    /// Gives the listener an arrival. Returns its progress, unless it has failed.
    fn hear(&mut self, arrival: Arrival) -> Option<Progress> {
        let Self { listener, standby, bare, reception, .. } = self;
        let ticked = listener.tick(self.clock.unwrap_or_default(), |event| reception.note(event));
        let progress = match arrival {
            Arrival::Datagrams(batch) => batch
                .datagrams()
                .filter(|datagram| !datagram.is_empty())
                .map(|bytes| listener.push_datagram(bytes, |event| reception.note(event)).ok())
                .find(|&progress| progress != Some(Progress::More))
                .unwrap_or(Some(Progress::More)),
            Arrival::Bytes(bytes) => push_to_either(listener, standby, |listener| match bare {
                Some(file) => file.push(listener, &bytes, |event| reception.note(event)),
                None => listener.push(&bytes, |event| reception.note(event)).ok(),
            }),
            Arrival::Silence | Arrival::End => ticked.ok(),
        };
        reception.reach(listener);
        reception.monitor.tell_of_laps(listener);
        if let Some(bytes) = reception.take_memory_heard().filter(|_| self.inbox.is_of_a_link()) {
            let bytes = (QUEUE_OVER_MEMORY * bytes).min(MAX_QUEUE_BYTES);
            self.inbox.set_capacity(LINK_BYTES.max(bytes as usize));
        }
        progress
    }
}

/// Gives input to the `standby` and then the `listener`. The first to take a frame stays on as the listener.
fn push_to_either(
    listener: &mut Listener,
    standby: &mut Option<Listener>,
    mut push: impl FnMut(&mut Listener) -> Option<Progress>,
) -> Option<Progress> {
    if let Some(mut other) = standby.take().filter(|_| listener.frames_taken() == 0) {
        let progress = push(&mut other);
        if other.frames_taken() > 0 {
            *listener = other;
            return progress;
        }
        *standby = Some(other);
    }
    push(listener)
}
