//! When each file's name is sent again, so that a receiver can name the files in a gap.
//!
//! A sender cannot know how long a gap was. So it repeats each name at growing distances, and the
//! first repeat that lies beyond the gap arrives.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::message::Entry;

/// A name is due after this many times the bytes in flight, or this many seconds if that is sooner.
const DISTANCES: [u32; 3] = [2, 16, 128];

pub(crate) struct Reminders {
    /// The bytes of the message that one packet's words hold.
    flight_bytes: u64,
    /// Whether a name is kept for [`Self::take_all`] after its last repeat.
    keeps_all: bool,
    /// Each entry, with the stream's offset and the time at which it was sent.
    log: VecDeque<(Entry, u64, Instant)>,
    /// For each distance, how many entries of the log have been repeated at it.
    repeated: [usize; DISTANCES.len()],
}

impl Reminders {
    pub(crate) fn new(flight_bytes: u64, keeps_all: bool) -> Self {
        Self { flight_bytes, keeps_all, log: VecDeque::new(), repeated: [0; _] }
    }

    pub(crate) fn note(&mut self, entry: Entry, offset: u64, now: Instant) {
        self.log.push_back((entry, offset, now));
    }

    /// The next entry to repeat, with the stream at `offset`.
    pub(crate) fn next_due(&mut self, offset: u64, now: Instant) -> Option<Entry> {
        let is_due = |level: &usize| {
            self.log.get(self.repeated[*level]).is_some_and(|(_, sent_at, time)| {
                let distance = DISTANCES[*level];
                offset - sent_at >= self.flight_bytes * u64::from(distance)
                    || now - *time >= Duration::from_secs(distance.into())
            })
        };
        // One repeat serves for all the shorter distances that are due with it.
        let level = (0..DISTANCES.len()).rev().find(is_due)?;
        let index = self.repeated[level];
        self.repeated[..=level].iter_mut().for_each(|count| *count = (index + 1).max(*count));
        if level + 1 < DISTANCES.len() || self.keeps_all {
            return Some(self.log[index].0.clone());
        }
        self.repeated = self.repeated.map(|count| count - 1);
        self.log.pop_front().map(|(entry, ..)| entry)
    }

    /// Takes every entry that is kept, for the end of the stream.
    pub(crate) fn take_all(&mut self) -> impl Iterator<Item = Entry> + use<> {
        self.repeated = [0; _];
        std::mem::take(&mut self.log).into_iter().map(|(entry, ..)| entry)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tree::message::Message;

    fn entry() -> Entry {
        let Some(Message::Start(entry)) = Message::read(&[1; 30]) else { unreachable!() };
        entry
    }

    #[test]
    fn a_name_comes_again_at_each_distance_in_bytes_or_in_time() {
        let start = Instant::now();
        for (keeps_all, bytes, seconds) in [(true, 1000, 0), (false, 0, 1)] {
            let mut reminders = Reminders::new(1000, keeps_all);
            reminders.note(entry(), 0, start);
            let is_due = |step: &u64| {
                let now = start + Duration::from_secs(step * seconds);
                reminders.next_due(step * bytes, now).is_some()
            };
            assert_eq!((0..1000).filter(is_due).collect::<Vec<_>>(), [2, 16, 128]);
            assert_eq!(reminders.take_all().count(), usize::from(keeps_all));
        }
    }

    #[test]
    fn distances_that_fall_due_together_share_one_repeat() {
        let (mut reminders, now) = (Reminders::new(1, false), Instant::now());
        (0..5).for_each(|offset| reminders.note(entry(), offset, now));
        assert_eq!(std::iter::from_fn(|| reminders.next_due(1000, now)).count(), 5);
    }
}
