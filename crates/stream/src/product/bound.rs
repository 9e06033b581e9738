//! How many rows outlast every attack within the budget. `docs/how-it-works.md` has the proofs.

use super::layout::Layout;
use super::method::{Fingerprints, Keep, Method};

/// 2⁻³⁰.
pub(super) const MAX_FAILURE_PROBABILITY: f64 = 1.0 / (1u64 << 30) as f64;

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

/// The distance of a repetition vote over windows of rows.
#[derive(Clone, Copy, Debug)]
struct Vote {
    window: u64,
    dimension: u64,
    row_distance: u64,
}

impl Vote {
    /// Each row of a window adds its distance, except the first `dimension` − 1.
    fn distance(self, rows: u64) -> u64 {
        let whole = rows / self.window * (self.window - self.dimension + 1);
        (whole + (rows % self.window + 1).saturating_sub(self.dimension)) * self.row_distance
    }

    /// The fewest rows whose distance exceeds `distance`.
    fn rows_past(self, distance: u64) -> u64 {
        let useful = distance / self.row_distance + 1;
        let windows = useful.div_ceil(self.window - self.dimension + 1);
        useful.saturating_add(windows.saturating_mul(self.dimension - 1))
    }

    /// The first row at which the vote is counted and its distance exceeds `distance`.
    fn count_past(self, distance: u64, step: u64) -> u64 {
        let before = self.rows_past(distance) - 1;
        let offset = before % self.window;
        (before - offset).saturating_add((offset + 1).next_multiple_of(step).min(self.window))
    }
}

impl Layout {
    /// The distance of one symbol of the code at `level`: that of everything beneath it.
    pub(super) fn symbol_distance(&self, keep: Keep, level: usize) -> u64 {
        let beneath = self.levels()[level + 1..].iter();
        beneath.fold(self.row_distance(), |distance, level| {
            distance.saturating_mul(level.length - keep.dimension(level.dimension) + 1)
        })
    }

    fn vote(&self, Method { window, keep }: Method) -> Vote {
        let dimension = keep.dimension(self.levels[0].dimension);
        Vote { window, dimension, row_distance: self.symbol_distance(keep, 0) }
    }

    /// Keeps columns over the shortest window whose distance exceeds twice the budget. The stream
    /// or the field may have fewer rows than that.
    pub(super) fn one_window(&self) -> Method {
        let spare = 2 * self.budget() / self.symbol_distance(Keep::Columns, 0);
        Method { window: self.levels[0].dimension + spare, keep: Keep::Columns }
    }

    /// The rows of the outermost level that a decoder reads at worst. Counting may stop once they
    /// exceed the segment's.
    pub(super) fn rows_needed(&self, method: Method) -> u64 {
        match method.keep {
            Keep::Fingerprints(prints) => self.longest_stall(method, prints).rows,
            Keep::Columns | Keep::Functions(_) => self.vote(method).rows_past(2 * self.budget()),
        }
    }

    pub(super) fn outlasts_budget(&self, method: Method) -> bool {
        method.window <= self.order() && self.rows_needed(method) <= self.levels[0].length
    }

    /// Tries each count of the vote as the one that commits.
    pub(super) fn longest_stall(&self, method: Method, prints: Fingerprints) -> Stall {
        let (vote, budget, dimension) =
            (self.vote(method), self.budget(), self.levels[0].dimension);
        let good_rows = self.row.dimension.div_ceil(prints.chunk) * dimension;
        let mut longest = Stall::default();
        // No vote commits before its distance exceeds the budget. To pass a count after that, the
        // attacker must have spent the excess.
        let mut distance = budget;
        while distance <= 2 * budget {
            let delay_flips = distance - budget;
            let commit_rows = vote.count_past(distance, prints.step);
            let lost = (budget - delay_flips) / vote.row_distance.div_ceil(2);
            // A chunk that outlives a period of the points meets those that it holds again.
            let repeated = (lost / (self.order() - dimension + 1)).saturating_mul(dimension - 1);
            let rows = commit_rows.saturating_add(good_rows + lost).saturating_add(repeated);
            if rows > longest.rows {
                longest = Stall { delay_flips, commit_rows, rows };
            }
            if commit_rows > self.levels[0].length {
                break;
            }
            distance = vote.distance(commit_rows);
        }
        longest
    }

    /// The rows of the outermost level that are read from an undamaged stream before any output.
    pub(super) fn rows_to_first_output(&self) -> u64 {
        let (vote, level) = (self.vote(self.method), self.levels[0]);
        match self.method.keep {
            Keep::Fingerprints(prints) => {
                vote.count_past(self.budget(), prints.step) + level.dimension
            }
            Keep::Columns | Keep::Functions(_) => {
                vote.count_past(self.budget(), vote.window).min(level.length)
            }
        }
    }

    /// Each row gives at most two candidates, and a wrong one matches a fingerprint of `symbols`
    /// symbols with probability exactly `order`^−`symbols`.
    pub(super) fn collision_probability(&self, symbols: u64) -> f64 {
        let candidates = 2.0 * self.rows() as f64 * self.segments as f64;
        (0..symbols).fold(candidates, |probability, _| probability / self.order() as f64)
    }
}
