//! How many rows a stream needs. The budget grows with the rows, so this is a fixed point.

use super::solver::{Shape, Solver};
use crate::base::search::boundary;
use crate::product::footprint::Footprint;
use crate::product::geometry::Geometry;

/// The layouts that are of interest to a search.
#[derive(Clone, Copy)]
pub(in crate::product) struct Ceiling {
    /// The longest stream.
    pub(in crate::product) bytes: u64,
    /// A layout whose length times work penalty exceeds this may be left out.
    pub(in crate::product) cost: f64,
}

/// What limits the rows of an outline, whose outermost level has one row so far.
#[derive(Clone, Copy)]
pub(in crate::product) struct Room {
    /// The rows of the longest stream that is of interest.
    pub(in crate::product) most_rows: u64,
    /// The budget that each row brings, as a share of the distance that it brings.
    pub(in crate::product) load: f64,
    /// The request's number of flips, divided by the distance of a row.
    pub(in crate::product) flip_rows: f64,
}

impl Room {
    pub(in crate::product) fn of(solver: &Solver, outline: &Geometry, longest: u64) -> Self {
        let bytes_per_row = outline.stream_bytes();
        let flips_per_row = 8.0 * outline.terms.tolerance.fraction() * bytes_per_row as f64;
        let distance = solver.profile.lane.symbol_distance(outline, 0) as f64;
        Self {
            most_rows: longest / bytes_per_row,
            load: flips_per_row / distance,
            flip_rows: solver.flips as f64 / distance,
        }
    }

    /// About the rows that hold `rows` rows on top of `budgets` budgets' worth.
    pub(in crate::product) fn estimate(self, rows: u64, budgets: f64) -> f64 {
        (rows as f64 / (1.0 - budgets * self.load)).max(rows as f64 + budgets * self.flip_rows)
    }

    /// Whether there may be room for `rows` rows on top of `budgets` budgets' worth.
    pub(in crate::product) fn may_hold(self, rows: u64, budgets: f64) -> bool {
        budgets * self.load < 1.0 && self.estimate(rows, budgets) < self.most_rows as f64
    }
}

impl Solver {
    /// The outline, unless even one phase with no limit on memory would be too long.
    pub(in crate::product) fn promising_outline(
        &self,
        shape: Shape,
        runs: u64,
        longest: u64,
    ) -> Option<(Geometry, Room)> {
        let geometry = self.outline(shape, runs)?;
        let lane = self.profile.lane;
        let room = Room::of(self, &geometry, longest);
        room.may_hold(lane.dimension(geometry.levels[0].dimension) - 1, 2.0)
            .then_some((geometry, room))
    }

    /// The most rows that the outermost window of `footprint` can have.
    pub(in crate::product) fn longest_window(
        &self,
        geometry: &Geometry,
        mut footprint: Footprint,
    ) -> Option<u64> {
        boundary(geometry.height(), self.order() + 1, |rows| {
            footprint.windows[0].rows = rows;
            footprint.voting_bytes() <= self.memory_bytes
        })
    }

    /// Lengthens the outermost level until it outlasts the budget, which may grow with it. The rows
    /// needed are at least about `fixed` plus `budgets` budgets' worth.
    pub(in crate::product) fn lengthen(
        &self,
        geometry: &mut Geometry,
        fixed: u64,
        budgets: f64,
        room: Room,
        rows_needed: impl Fn(&Geometry) -> u64,
    ) -> Option<()> {
        /// The share of the extrapolated distance that one step covers. It is below 1 so as not to
        /// overshoot the fewest rows that work.
        const CAUTION: f64 = 0.7;
        let slope = budgets * room.load;
        if slope >= 1.0 {
            return None;
        }
        let mut rows =
            fixed.max(room.estimate(fixed - 1, budgets) as u64).max(geometry.levels[0].length);
        while rows <= room.most_rows {
            self.set_rows(geometry, rows);
            let missing = rows_needed(geometry).saturating_sub(rows);
            if missing == 0 {
                return Some(());
            }
            let step = (CAUTION * missing as f64 / (1.0 - slope)) as u64;
            rows = rows.saturating_add(missing.max(step));
        }
        None
    }
}

/// A window's rows, divided by those among them that add distance.
pub(in crate::product) fn stretch(geometry: &Geometry, window: u64) -> f64 {
    window as f64 / (window - geometry.height() + 1) as f64
}
