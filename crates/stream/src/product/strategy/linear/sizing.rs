//! Planning for linear functions. Each number of levels gets a search of its own.

use alloc::vec::Vec;

use super::bounds::Linear;
use crate::base::{Purpose, Terms};
use crate::product::geometry::{Geometry, MAX_LEVELS};
use crate::product::sizing::{Ceiling, Profile, Shape, Solver, shape_penalty};
use crate::product::strategy::traits::{Bounds, Sizing};
use crate::product::vote::LaneKind;

/// Every row reads the whole mask, damaged or not, so height costs this many times more than width.
const MASK_WEIGHT: f64 = 16.0;

impl Sizing for Linear {
    type Variant = ();

    fn variants(terms: Terms) -> Vec<((), Profile)> {
        let profile = |levels| Profile {
            levels,
            lane: LaneKind::Product,
            segment_memories: None,
            has_segments: false,
            ..Profile::ONE_PHASE
        };
        (1..=MAX_LEVELS)
            .filter(|_| terms.purpose == Purpose::Linear)
            .map(|levels| ((), profile(levels)))
            .collect()
    }

    fn fit((): (), solver: &Solver, shape: Shape, ceiling: Ceiling) -> Option<(Geometry, Self)> {
        let strategy = Self { functions: 1 };
        let (mut geometry, mut room) = solver.promising_outline(shape, 1, ceiling.bytes)?;
        room.most_rows = room.most_rows.min(solver.order());
        let dimension = LaneKind::Product.dimension(geometry.levels[0].dimension);
        solver.lengthen(&mut geometry, dimension, 2.0, room, |it| strategy.rows_needed(it))?;
        Some((geometry, strategy))
    }

    fn work_penalty(&self, geometry: &Geometry) -> f64 {
        shape_penalty(geometry.columns as f64, MASK_WEIGHT * geometry.height() as f64)
    }
}
