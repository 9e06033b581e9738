//! Two phases: vote on private fingerprints of the rows, then gather groups of columns from the
//! rows that match.

use core::ops::Range;

use super::columns::columns_touched;
use super::vote::{Lane, Vote};
use super::{Bounds, Way};
use crate::engine::groups::Stagger;
use crate::product::footprint::{Footprint, WindowSize};
use crate::product::layout::Layout;

/// A plan fails with probability at most 2 to the minus this.
pub(crate) const FAILURE_BITS: u64 = 30;
pub(crate) const MAX_PRINT_SYMBOLS: u64 = 16;
/// Keeps the check of a ticket, which visits each count of the vote, quick.
pub(crate) const MAX_COUNTS: u64 = 1 << 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TwoPhases {
    pub(crate) window: u64,
    /// The length of a fingerprint.
    pub(crate) print_symbols: u64,
    /// The vote is counted after every this many rows of a window, and at its end.
    pub(crate) stride: u64,
    /// The columns in a group.
    pub(crate) width: u64,
    /// The good rows from the start of one group to that of the next. If that is the height of a
    /// column, as always in format 1, groups do not overlap.
    pub(crate) gap: u64,
}

/// The split of the budget that keeps a decoder of two phases reading longest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stall {
    /// The flips that delay the commit. The others each go towards losing a row after it.
    pub delay_flips: u64,
    /// The rows of the segment that are read by the commit.
    pub commit_rows: u64,
    /// The rows of the segment that are read by its last output.
    pub rows: u64,
}

impl TwoPhases {
    /// The groups in a segment.
    pub(crate) fn groups(self, layout: &Layout) -> u64 {
        layout.columns.div_ceil(self.width)
    }

    /// The good rows that finish every group of a segment.
    pub(crate) fn gathering_rows(self, layout: &Layout) -> u64 {
        (self.groups(layout) - 1) * self.gap + layout.height()
    }

    /// The delay lines for gathering so many columns.
    pub(crate) fn stagger(self, layout: &Layout, columns: u64) -> Stagger {
        let groups = columns.div_ceil(self.width);
        Stagger::new(layout.height(), self.gap, self.width.min(columns), groups)
    }

    /// Tries each count of the vote as the one that commits.
    pub(crate) fn longest_stall(self, layout: &Layout) -> Stall {
        let vote = self.vote(layout);
        let budget = layout.budget();
        let stall_past = self.stalls(layout);
        let mut longest = Stall::default();
        // The longest stall is at least as long as the last one.
        let to_beat = stall_past(2 * budget).rows - 1;
        // No vote commits before its distance exceeds the budget.
        let mut distance_passed = budget;
        while distance_passed <= 2 * budget {
            let stall = stall_past(distance_passed);
            if stall.rows > longest.rows {
                longest = stall;
            }
            if stall.commit_rows > layout.rows() {
                break;
            }
            // A later commit leaves fewer flips to destroy rows with. So a count that is at most
            // `shortfall` rows later cannot be the worst, and is skipped.
            let shortfall = longest.rows.max(to_beat) - stall.rows;
            let skipped = stall.commit_rows + shortfall.min(layout.rows() - stall.commit_rows);
            distance_passed = vote.distance(vote.last_count(skipped, self.stride));
        }
        longest
    }

    /// A quick lower bound on the rows of [`Self::longest_stall`], and a close one: the attacker
    /// spends nothing, or everything, on delaying the commit.
    pub(crate) fn least_rows_needed(self, layout: &Layout) -> u64 {
        let stall_past = self.stalls(layout);
        stall_past(layout.budget()).rows.max(stall_past(2 * layout.budget()).rows)
    }

    /// The attack that keeps the vote from committing up to a given distance, which lies between
    /// one and two budgets. Doing so costs the excess over one budget.
    fn stalls(self, layout: &Layout) -> impl Fn(u64) -> Stall {
        let vote = self.vote(layout);
        let (budget, order) = (layout.budget(), layout.order());
        let good_rows = self.gathering_rows(layout);
        let stagger = self.stagger(layout, layout.columns);
        let flips_to_lose_a_row = vote.row_distance.div_ceil(2);
        move |distance_passed| {
            let delay_flips = distance_passed - budget;
            let commit_rows = vote.count_past(distance_passed, self.stride);
            let lost = (budget - delay_flips) / flips_to_lose_a_row;
            let repeats = stagger.repeats(lost, order).unwrap_or(u64::MAX);
            let rows = commit_rows.saturating_add(good_rows + lost).saturating_add(repeats);
            Stall { delay_flips, commit_rows, rows }
        }
    }

    /// The rows that may be tested against a fingerprint, and the bits in one. Each row of the
    /// stream gives at most two candidates, and a wrong one matches with probability exactly 2^−bits.
    pub(crate) fn candidates_and_bits(self, layout: &Layout) -> (u64, u64) {
        (2 * layout.rows() * layout.segments, 8 * layout.symbol_bytes * self.print_symbols)
    }

    /// Whether a wrong row passes with probability at most 2^−[`FAILURE_BITS`].
    pub(crate) fn is_fingerprint_enough(self, layout: &Layout) -> bool {
        let (candidates, bits) = self.candidates_and_bits(layout);
        u64::from(candidates.next_power_of_two().ilog2()) + FAILURE_BITS <= bits
    }

    fn vote(self, layout: &Layout) -> Vote {
        Vote::new(layout, Lane::Column, self.window)
    }
}

impl Bounds for TwoPhases {
    fn way(&self, _: &Layout) -> Way {
        Way::TwoPhases
    }

    fn window(&self, _: &Layout) -> u64 {
        self.window
    }

    fn rows_needed(&self, layout: &Layout) -> u64 {
        self.longest_stall(layout).rows
    }

    fn rows_to_first_output(&self, layout: &Layout) -> u64 {
        self.vote(layout).count_past(layout.budget(), self.stride) + layout.height()
    }

    fn footprint(&self, layout: &Layout, positions: &Range<u64>) -> Footprint {
        let [columns, ..] = columns_touched(layout, positions);
        let mut footprint = Footprint {
            key: layout.columns + self.print_symbols - 1,
            leader: self.print_symbols * layout.height(),
            groups: Some(self.stagger(layout, columns)),
            ..Footprint::of_row(layout)
        };
        footprint.windows[0] =
            WindowSize { rows: self.window, lanes: self.print_symbols, basis: 0 };
        footprint
    }
}
