//! What a decoder keeps between calls, and its view of itself during one.

use core::ops::Range;

use streamcode_field::Gf65536;

use super::rule::Rule;
use super::tally::Tally;
use super::track::Track;
use crate::engine::groups::Groups;
use crate::packet::error::ReceiveError;
use crate::packet::plan::Plan;
use crate::packet::report::{Event, Gap, Report};

/// Where a decoder's output goes. It gives only [`Event::Data`] and [`Event::Gap`].
pub(in crate::packet) type Events<'a> = &'a mut dyn FnMut(Event<'_>);

/// What lasts between calls, beside the buffer and the words in flight.
#[derive(Clone, Debug, Default)]
pub(super) struct State {
    pub(super) resumes: bool,
    pub(super) track: Track,
    pub(super) tally: Tally,
    pub(super) report: Report,
    /// The offset in the message of the next byte to write.
    pub(super) offset: u64,
    /// Whether a word has been given up since the last one was written.
    pub(super) is_in_gap: bool,
    /// Whether the latest packet was kept. Only an observer asks.
    pub(super) was_kept: bool,
    /// Set once the message is complete, or the decoder has given up.
    pub(super) outcome: Option<Result<(), ReceiveError>>,
}

impl State {
    pub(super) fn is_done(&self) -> bool {
        matches!(self.outcome, Some(Ok(())))
    }

    /// Why the oldest word cannot be finished, given whether any packet was ever kept.
    pub(super) fn loss(&self, plan: &Plan, has_started: bool) -> ReceiveError {
        let budget = plan.budget_packets();
        if has_started {
            ReceiveError::Lost { written: self.report.written, budget }
        } else {
            ReceiveError::JoinedLate { budget }
        }
    }

    /// Reports the bytes before `offset` that were never written. Words of padding leave no gap.
    pub(super) fn skip_to(&mut self, offset: u64, events: Events<'_>) {
        if offset > self.offset {
            let gap = Gap { offset: self.offset, bytes: offset - self.offset };
            self.report.gaps += 1;
            self.report.missed_bytes = self.report.missed_bytes.saturating_add(gap.bytes);
            self.report.last_gap = Some(gap);
            events(Event::Gap(gap));
        }
        self.offset = offset;
        self.is_in_gap = false;
    }
}

/// A decoder with its buffer cut into parts. `packets` and `words` have its methods.
pub(super) struct Decoding<'a> {
    pub(super) plan: &'a Plan,
    pub(super) rule: Rule,
    pub(super) state: &'a mut State,
    pub(super) groups: Groups<'a, Gf65536>,
    pub(super) scratch: &'a mut [u16],
}

impl Decoding<'_> {
    /// The packets that carry the first word not yet written or given up.
    pub(super) fn packets_of_oldest(&self) -> Range<u64> {
        self.plan.shape.packets_of(self.groups.flight().oldest())
    }
}
