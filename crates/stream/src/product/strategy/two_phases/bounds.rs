//! The rows and the memory that this strategy needs.

use core::ops::Range;

use crate::engine::groups::Stagger;
use crate::product::footprint::{Footprint, WindowSize, columns_touched};
use crate::product::geometry::Geometry;
use crate::product::sizing::FAILURE_BITS;
use crate::product::strategy::traits::Bounds;
use crate::product::strategy::way::Way;
use crate::product::vote::{LaneKind, Vote};

pub(super) const MAX_FINGERPRINT_SYMBOLS: u64 = 16;
/// Keeps the check of a ticket, which visits each count of the vote, quick.
pub(super) const MAX_COUNTS: u64 = 1 << 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::product) struct TwoPhases {
    pub(super) window: u64,
    /// The length of a fingerprint, in symbols.
    pub(super) fingerprint_symbols: u64,
    /// The vote is counted every `stride` rows of a window, and at the window's end.
    pub(super) stride: u64,
    /// The columns in a group.
    pub(super) width: u64,
    /// The good rows from the start of one group to that of the next. If that is the height of a
    /// column, as always in format 1, groups do not overlap.
    pub(super) gap: u64,
}

/// The split of the budget that keeps a two-phase decoder reading longest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stall {
    /// The flips spent on delaying the commit. The rest of the budget destroys rows after the commit.
    pub delay_flips: u64,
    /// The rows of the segment that are read by the commit.
    pub commit_rows: u64,
    /// The rows of the segment that are read by its last output.
    pub rows: u64,
}

impl TwoPhases {
    pub(in crate::product) fn with_width(self, width: u64) -> Self {
        Self { width, ..self }
    }

    /// The groups in a segment.
    pub(in crate::product) fn groups(self, geometry: &Geometry) -> u64 {
        geometry.columns.div_ceil(self.width)
    }

    /// The good rows that finish every group of a segment.
    pub(in crate::product) fn gathering_rows(self, geometry: &Geometry) -> u64 {
        (self.groups(geometry) - 1) * self.gap + geometry.height()
    }

    /// The delay lines for gathering `columns` columns.
    pub(super) fn stagger(self, geometry: &Geometry, columns: u64) -> Stagger {
        let groups = columns.div_ceil(self.width);
        Stagger::new(geometry.height(), self.gap, self.width.min(columns), groups)
    }

    /// The worst attack. Tries each count of the vote as the one that commits, with the rest of the
    /// budget spent on destroying rows of the second phase.
    pub(in crate::product) fn longest_stall(self, geometry: &Geometry) -> Stall {
        let vote = self.vote(geometry);
        let budget = geometry.budget();
        let stall_past = self.stalls(geometry);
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
            if stall.commit_rows > geometry.rows() {
                break;
            }
            // A later commit leaves fewer flips to destroy rows with. So a count that is at most
            // `shortfall` rows later cannot be the worst, and is skipped.
            let shortfall = longest.rows.max(to_beat) - stall.rows;
            let skipped = stall.commit_rows + shortfall.min(geometry.rows() - stall.commit_rows);
            distance_passed = vote.distance(vote.last_count(skipped, self.stride));
        }
        longest
    }

    /// A quick lower bound on the rows of [`Self::longest_stall`], and a close one: the attacker
    /// spends nothing, or everything, on delaying the commit.
    pub(in crate::product) fn least_rows_needed(self, geometry: &Geometry) -> u64 {
        let stall_past = self.stalls(geometry);
        stall_past(geometry.budget()).rows.max(stall_past(2 * geometry.budget()).rows)
    }

    /// The attack that keeps the vote from committing up to a given distance, which lies between
    /// one and two budgets. Doing so costs the excess over one budget.
    fn stalls(self, geometry: &Geometry) -> impl Fn(u64) -> Stall {
        let vote = self.vote(geometry);
        let (budget, order) = (geometry.budget(), geometry.order());
        let good_rows = self.gathering_rows(geometry);
        let stagger = self.stagger(geometry, geometry.columns);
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

    /// The rows that may be tested against a fingerprint, and the bits in a fingerprint. Each row of the
    /// stream gives at most two candidates, and a wrong one matches with probability exactly 2^−bits.
    fn candidates_and_bits(self, geometry: &Geometry) -> (u64, u64) {
        (
            2 * geometry.rows() * geometry.segments,
            8 * geometry.symbol_bytes * self.fingerprint_symbols,
        )
    }

    /// Whether a wrong row passes with probability at most 2^−[`FAILURE_BITS`].
    pub(super) fn is_fingerprint_enough(self, geometry: &Geometry) -> bool {
        let (candidates, bits) = self.candidates_and_bits(geometry);
        u64::from(candidates.next_power_of_two().ilog2()) + FAILURE_BITS <= bits
    }

    fn vote(self, geometry: &Geometry) -> Vote {
        Vote::new(geometry, LaneKind::Column, self.window)
    }
}

impl Bounds for TwoPhases {
    fn way(&self, _: &Geometry) -> Way {
        Way::TwoPhases
    }

    fn window(&self, _: &Geometry) -> u64 {
        self.window
    }

    fn rows_needed(&self, geometry: &Geometry) -> u64 {
        self.longest_stall(geometry).rows
    }

    fn rows_to_first_output(&self, geometry: &Geometry) -> u64 {
        self.vote(geometry).count_past(geometry.budget(), self.stride) + geometry.height()
    }

    fn footprint(&self, geometry: &Geometry, positions: &Range<u64>) -> Footprint {
        let [columns, ..] = columns_touched(geometry, positions);
        let mut footprint = Footprint {
            key: geometry.columns + self.fingerprint_symbols - 1,
            leader: self.fingerprint_symbols * geometry.height(),
            groups: Some(self.stagger(geometry, columns)),
            ..Footprint::of_row(geometry)
        };
        footprint.windows[0] =
            WindowSize { rows: self.window, lanes: self.fingerprint_symbols, basis: 0 };
        footprint
    }

    fn failure_probability(&self, geometry: &Geometry) -> f64 {
        let (candidates, bits) = self.candidates_and_bits(geometry);
        libm::ldexp(candidates as f64, -(bits as i32))
    }
}
