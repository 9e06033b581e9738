//! Where the stream has got to, as far as its packet numbers tell.

use crate::packet::follow::RUN;
use crate::packet::plan::Plan;

/// An endless stream's number is read as late only within 1/`LATE_SHARE` of its period. So nearly
/// any outage reads as a leap ahead.
const LATE_SHARE: u64 = 16;

#[derive(Clone, Debug, Default)]
pub(super) struct Track {
    /// One past the latest packet that was believed.
    pub(super) expected: u64,
    /// One past the latest packet of this lap that was kept.
    pub(super) frontier: u64,
    /// The last packet from beyond the oldest word, and how many such have come in a row.
    last_ahead: u64,
    ahead_run: u8,
    /// Whether the stream is known to have passed the oldest word, and no packet has been kept since.
    pub(super) has_passed: bool,
}

impl Track {
    /// Extends a 32-bit number to 64, by serial arithmetic. `None` if no such packet was ever sent.
    pub(super) fn extend(&self, plan: &Plan, number: u64) -> Option<u64> {
        if let Some(packets) = plan.packets() {
            return (number < packets).then_some(number);
        }
        let period = plan.number_period();
        let earliest = self.expected.saturating_sub(period / LATE_SHARE);
        (number < period).then(|| earliest + (number + period - earliest % period) % period)
    }

    /// Believes that packet `number` was sent.
    pub(super) fn advance(&mut self, number: u64) {
        self.expected = self.expected.max(number + 1);
    }

    /// Notes a packet that is not beyond the oldest word.
    pub(super) fn note_in_reach(&mut self, number: u64, is_kept: bool) {
        self.ahead_run = 0;
        if is_kept {
            self.frontier = self.frontier.max(number + 1);
            if core::mem::take(&mut self.has_passed) {
                self.expected = self.frontier;
            }
        }
        self.advance(number);
    }

    /// Notes a packet from beyond the oldest word, of which the stream has `beyond` in all. Returns
    /// whether enough have come to believe that the stream has passed that word.
    pub(super) fn note_ahead(&mut self, number: u64, beyond: u64) -> bool {
        if core::mem::replace(&mut self.last_ahead, number) != number || self.ahead_run == 0 {
            self.ahead_run = self.ahead_run.saturating_add(1);
        }
        let is_believed = u64::from(self.ahead_run) >= RUN.min(beyond);
        self.has_passed |= is_believed;
        is_believed
    }

    /// Whether the last packet heard was from beyond the oldest word.
    pub(super) fn is_ahead(&self) -> bool {
        self.ahead_run > 0
    }
}
