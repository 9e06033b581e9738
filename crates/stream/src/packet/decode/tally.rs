//! Counts the packets that are lost or repeated. Nothing in the decoder depends on it.

use crate::packet::report::Report;

/// A packet that comes at most this late is told exactly from a duplicate.
const WINDOW: u64 = 256;

#[derive(Clone, Debug, Default)]
pub(super) struct Tally {
    /// One past the latest packet of this lap.
    next: u64,
    /// Whether each of the [`WINDOW`] packets before `next` has come, by its number modulo that.
    seen: [u32; WINDOW as usize / 32],
    /// A packet from far ahead, or from the start of another lap. It may be a stray or a duplicate,
    /// so it counts only if the next packet follows it.
    pending: Option<u64>,
}

impl Tally {
    pub(super) fn starting_at(next: u64) -> Self {
        Self { next, seen: [u32::MAX; _], pending: None }
    }

    /// Counts packet `number` of a stream that repeats after `lap` packets, if it is finite. A
    /// packet that the decoder kept is neither a stray nor a duplicate.
    pub(super) fn count(&mut self, number: u64, lap: Option<u64>, is_kept: bool, to: &mut Report) {
        to.packets_received += 1;
        match self.pending.take() {
            Some(pending) if pending == number => {
                to.packets_repeated += 1;
                self.pending = Some(pending);
                return;
            }
            Some(pending) if pending < number && number - pending < WINDOW => {
                if pending >= self.next {
                    self.advance(pending, to);
                } else if number < self.next && !self.is_missing(number) {
                    to.packets_repeated -= 1;
                    self.begin_lap(lap.unwrap_or(0), to);
                    self.advance(pending, to);
                }
            }
            _ => {}
        }
        if number >= self.next {
            if is_kept || number - self.next < WINDOW {
                self.advance(number, to);
            } else {
                self.pending = Some(number);
            }
            return;
        }
        let is_nearer_in_next_lap = lap.is_some_and(|lap| lap < 2 * (self.next - number));
        let is_beyond_window = self.next - number > WINDOW;
        if self.is_missing(number) || is_kept && is_beyond_window && !is_nearer_in_next_lap {
            to.packets_lost = to.packets_lost.saturating_sub(1);
            if !is_beyond_window {
                self.mark(number, true);
            }
        } else {
            to.packets_repeated += 1;
            self.pending = is_nearer_in_next_lap.then_some(number);
        }
    }

    /// Starts a new lap. The `sent` packets since the start of the old one are over.
    pub(super) fn begin_lap(&mut self, sent: u64, to: &mut Report) {
        if let Some(pending) = self.pending.filter(|&pending| pending >= self.next) {
            self.advance(pending, to);
        }
        to.packets_lost = to.packets_lost.saturating_add(sent.saturating_sub(self.next));
        *self = Self::starting_at(0);
    }

    fn advance(&mut self, number: u64, to: &mut Report) {
        to.packets_lost = to.packets_lost.saturating_add(number - self.next);
        for missing in self.next.max(number.saturating_sub(WINDOW))..number {
            self.mark(missing, false);
        }
        self.mark(number, true);
        self.next = number + 1;
    }

    /// Whether a packet before `next` is known not to have come.
    fn is_missing(&self, number: u64) -> bool {
        let (word, bit) = place(number);
        self.next - number <= WINDOW && self.seen[word] & bit == 0
    }

    fn mark(&mut self, number: u64, has_come: bool) {
        let (word, bit) = place(number);
        self.seen[word] = if has_come { self.seen[word] | bit } else { self.seen[word] & !bit };
    }
}

fn place(number: u64) -> (usize, u32) {
    ((number % WINDOW / 32) as usize, 1 << (number % 32))
}
