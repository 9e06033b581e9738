//! The rows and the memory that this strategy needs.

use core::ops::Range;

use crate::product::footprint::{Footprint, WindowSize, columns_touched};
use crate::product::geometry::Geometry;
use crate::product::strategy::traits::Bounds;
use crate::product::strategy::way::Way;
use crate::product::vote::{LaneKind, Vote};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::product) struct Windows {
    pub(in crate::product) window: u64,
}

impl Windows {
    /// The shortest window whose distance exceeds twice the budget, so that it decides without a
    /// vote. The stream or the field may have fewer rows than that.
    pub(in crate::product) fn single(geometry: &Geometry) -> Self {
        Self { window: LaneKind::Column.deciding_rows(geometry) }
    }

    fn votes(self, geometry: &Geometry) -> bool {
        self.window < Self::single(geometry).window
    }
}

impl Bounds for Windows {
    fn way(&self, geometry: &Geometry) -> Way {
        if self.votes(geometry) { Way::Voting } else { Way::OneWindow }
    }

    fn window(&self, _: &Geometry) -> u64 {
        self.window
    }

    fn rows_needed(&self, geometry: &Geometry) -> u64 {
        Vote::new(geometry, LaneKind::Column, self.window).rows_past(2 * geometry.budget())
    }

    fn rows_to_first_output(&self, geometry: &Geometry) -> u64 {
        let vote = Vote::new(geometry, LaneKind::Column, self.window);
        vote.count_past(geometry.budget(), self.window).min(geometry.levels[0].length)
    }

    fn footprint(&self, geometry: &Geometry, positions: &Range<u64>) -> Footprint {
        let mut footprint = Footprint::of_row(geometry);
        let lanes = columns_touched(geometry, positions);
        for ((window, level), lanes) in
            footprint.windows.iter_mut().zip(geometry.levels()).zip(lanes)
        {
            *window = WindowSize { rows: level.length, lanes, basis: 0 };
        }
        footprint.windows[0].rows = self.window;
        if self.votes(geometry) {
            footprint.leader = lanes[0] * geometry.levels[0].dimension;
        }
        footprint
    }

    fn failure_probability(&self, _: &Geometry) -> f64 {
        0.0
    }
}
