//! The rows and the memory that this strategy needs.

use core::ops::Range;

use crate::product::footprint::{Footprint, WindowSize};
use crate::product::geometry::Geometry;
use crate::product::strategy::traits::Bounds;
use crate::product::strategy::way::Way;
use crate::product::vote::LaneKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::product) struct Linear {
    /// How many functions are evaluated in the one pass.
    pub(in crate::product) functions: u64,
}

impl Bounds for Linear {
    fn way(&self, _: &Geometry) -> Way {
        Way::Linear
    }

    fn window(&self, geometry: &Geometry) -> u64 {
        geometry.levels[0].length
    }

    fn rows_needed(&self, geometry: &Geometry) -> u64 {
        LaneKind::Product.deciding_rows(geometry)
    }

    fn rows_to_first_output(&self, geometry: &Geometry) -> u64 {
        self.window(geometry)
    }

    fn footprint(&self, geometry: &Geometry, _: &Range<u64>) -> Footprint {
        let mut footprint = Footprint { leader: self.functions, ..Footprint::of_row(geometry) };
        for (window, level) in footprint.windows.iter_mut().zip(geometry.levels()) {
            *window =
                WindowSize { rows: level.length, lanes: self.functions, basis: level.dimension };
        }
        footprint
    }

    fn failure_probability(&self, _: &Geometry) -> f64 {
        0.0
    }
}
