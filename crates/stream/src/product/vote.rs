//! The distance of a vote over windows of rows, which decides when a decoder can commit.

use crate::product::geometry::Geometry;

/// What a decoder tracks across the rows. Each kind is a polynomial in the row's point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LaneKind {
    /// A column, or a fixed combination of columns. The decoder wants its first `height` values.
    Column,
    /// A sum of products of two columns. The decoder wants the sum of its first `height` values.
    Product,
}

impl LaneKind {
    /// The dimension of the lane's code, if that of a column is `height`.
    pub(super) fn dimension(self, height: u64) -> u64 {
        match self {
            Self::Column => height,
            Self::Product => 2 * height - 1,
        }
    }

    /// The distance of one of the lane's symbols at `level`: the product of the distances of the
    /// row code and the levels beneath.
    pub(super) fn symbol_distance(self, geometry: &Geometry, level: usize) -> u64 {
        geometry.levels()[level + 1..].iter().fold(geometry.row_distance(), |distance, level| {
            distance.saturating_mul(level.length - self.dimension(level.dimension) + 1)
        })
    }

    /// The fewest rows of one window whose distance exceeds twice the budget.
    pub(super) fn deciding_rows(self, geometry: &Geometry) -> u64 {
        let spare_rows = 2 * geometry.budget() / self.symbol_distance(geometry, 0);
        self.dimension(geometry.levels[0].dimension) + spare_rows
    }
}

/// Windows of the outermost level, each a Reed–Solomon word, as repetitions of one value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Vote {
    window: u64,
    dimension: u64,
    pub(super) row_distance: u64,
}

impl Vote {
    pub(super) fn new(geometry: &Geometry, lane: LaneKind, window: u64) -> Self {
        let dimension = lane.dimension(geometry.levels[0].dimension);
        Self { window, dimension, row_distance: lane.symbol_distance(geometry, 0) }
    }

    /// The distance after `rows` rows. Each row of a window adds `row_distance`, except the first
    /// `dimension` − 1.
    pub(super) fn distance(self, rows: u64) -> u64 {
        let in_ended_windows = rows / self.window * self.useful_rows();
        let in_open_window = (rows % self.window + 1).saturating_sub(self.dimension);
        (in_ended_windows + in_open_window) * self.row_distance
    }

    /// The fewest rows whose distance exceeds `distance`.
    pub(super) fn rows_past(self, distance: u64) -> u64 {
        let useful = distance / self.row_distance + 1;
        let windows = useful.div_ceil(self.useful_rows());
        useful.saturating_add(windows.saturating_mul(self.dimension - 1))
    }

    /// The rows read at the first count whose distance exceeds `distance`. The vote is counted
    /// every `stride` rows of a window, and at its end.
    pub(super) fn count_past(self, distance: u64, stride: u64) -> u64 {
        let last_row = self.rows_past(distance) - 1;
        let offset = last_row % self.window;
        (last_row - offset).saturating_add((offset + 1).next_multiple_of(stride).min(self.window))
    }

    /// The rows read at the last count that comes within `rows` rows.
    pub(super) fn last_count(self, rows: u64, stride: u64) -> u64 {
        rows - rows % self.window % stride
    }

    fn useful_rows(self) -> u64 {
        self.window - self.dimension + 1
    }
}
