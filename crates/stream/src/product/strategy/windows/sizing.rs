//! Planning for one window, and for windows that vote.

use alloc::vec;
use alloc::vec::Vec;

use super::bounds::Windows;
use crate::base::{Purpose, Terms};
use crate::product::footprint::Footprint;
use crate::product::geometry::Geometry;
use crate::product::runs::Runs;
use crate::product::sizing::{Ceiling, Profile, Shape, Solver, stretch};
use crate::product::strategy::traits::{Bounds, Sizing};

#[derive(Clone, Copy)]
pub(in crate::product) enum Variant {
    /// One window spans the segment.
    Single,
    /// The windows are as long as the memory allows.
    Voting,
}

impl Sizing for Windows {
    type Variant = Variant;

    fn variants(terms: Terms) -> Vec<(Variant, Profile)> {
        if terms.purpose != Purpose::Message {
            return Vec::new();
        }
        let single = Profile { may_be_block_code: true, ..Profile::ONE_PHASE };
        vec![(Variant::Single, single), (Variant::Voting, Profile::ONE_PHASE)]
    }

    fn fit(
        variant: Variant,
        solver: &Solver,
        shape: Shape,
        ceiling: Ceiling,
    ) -> Option<(Geometry, Self)> {
        let (mut geometry, mut room) = solver.promising_outline(shape, 1, ceiling.bytes)?;
        let (window, budgets) = match variant {
            Variant::Single => {
                room.most_rows = room.most_rows.min(solver.order());
                (solver.order(), 2.0)
            }
            Variant::Voting => {
                // The outline has hardly any budget yet, so its footprint would omit the leader.
                let everything = Runs::of(&geometry).all_positions();
                let footprint = Footprint {
                    leader: geometry.segment_symbols(),
                    ..Self { window: 0 }.footprint(&geometry, &everything)
                };
                let window = solver.longest_window(&geometry, footprint)?;
                (window, 2.0 * stretch(&geometry, window))
            }
        };
        let height = geometry.height();
        solver
            .lengthen(&mut geometry, height, budgets, room, |it| Self { window }.rows_needed(it))?;
        Some((geometry, Self { window: window.min(geometry.rows()) }))
    }

    fn work_penalty(&self, _: &Geometry) -> f64 {
        1.0
    }
}
