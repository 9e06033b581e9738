//! The rows and the memory that this strategy needs.

use core::ops::Range;

use crate::engine::groups::Stagger;
use crate::product::footprint::{Footprint, WindowSize};
use crate::product::geometry::Geometry;
use crate::product::runs::Runs;
use crate::product::strategy::traits::Bounds;
use crate::product::strategy::way::Way;
use crate::product::vote::LaneKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::product) struct Staggered {
    pub(in crate::product) bands: u64,
}

impl Staggered {
    /// The delay lines for the runs that hold these positions.
    fn stagger(self, geometry: &Geometry, positions: &Range<u64>) -> Stagger {
        let runs = Runs::of(geometry);
        let indices = runs.indices_at(positions);
        let count = indices.end - indices.start;
        let wanted = indices.map(|index| runs.columns_at(&runs.get(index), positions));
        let lanes = match count {
            0..=2 => wanted.map(|columns| columns.end - columns.start).max().unwrap_or(1),
            _ => runs.width,
        };
        let rows = geometry.rows();
        Stagger::new(rows, rows / self.bands, lanes, count.clamp(1, self.bands))
    }
}

impl Bounds for Staggered {
    fn way(&self, _: &Geometry) -> Way {
        Way::Staggered
    }

    fn window(&self, geometry: &Geometry) -> u64 {
        geometry.rows()
    }

    /// Every column has the same spare rows, shortened or not.
    fn rows_needed(&self, geometry: &Geometry) -> u64 {
        LaneKind::Column.deciding_rows(geometry)
    }

    fn rows_to_first_output(&self, geometry: &Geometry) -> u64 {
        let (first_run, _) = Runs::of(geometry).find(0);
        first_run.rows.end
    }

    /// The window holds one column at a time, copied out of the delay lines.
    fn footprint(&self, geometry: &Geometry, positions: &Range<u64>) -> Footprint {
        let mut footprint = Footprint::of_row(geometry);
        footprint.delay_lines = Some(self.stagger(geometry, positions));
        footprint.windows[0] = WindowSize { rows: geometry.rows(), lanes: 1, basis: 0 };
        footprint
    }

    fn failure_probability(&self, _: &Geometry) -> f64 {
        0.0
    }
}
