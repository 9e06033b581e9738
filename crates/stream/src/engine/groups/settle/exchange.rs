//! Erasure decoding of one missing slice at a time, at one multiplication per symbol for each.
//!
//! A slice whose point is wanted only moves to its place. Each other one is a *stand-in* for a
//! missing slice, and is exchanged for it. That changes each weight wᵢ by one quotient, so a group
//! that misses little costs little. A common factor in the weights does no harm: the formula for the
//! constant 1 shows that 1/Λ(x) = Σ wᵢ/(x − pᵢ).

use streamcode_codes::interpolate::sum;
use streamcode_field::{Field, Points, Symbol};

use super::Due;
use super::weights::invert;
use crate::engine::groups::Stagger;

/// What exchanging a point costs for each weight, in multiplications.
const EXCHANGE_PRODUCTS: u64 = 3;

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::engine::groups) enum Stage {
    #[default]
    Sort,
    /// Restores the missing slice whose stand-in is at `slot`.
    Restore { slot: usize },
}

pub(super) fn do_stage<F: Field>(
    group: &mut Due<'_, F>,
    scratch: &mut [F::Symbol],
    stage: Stage,
) -> (Option<Stage>, u64) {
    let need = group.need();
    let (weights, spare) = scratch.split_at_mut(need);
    // Exchanges use up the points, so they work on a copy if younger groups still need them.
    let points = if group.stagger.is_single() {
        &mut *group.points
    } else {
        if matches!(stage, Stage::Sort) {
            spare[..need].copy_from_slice(group.points);
        }
        &mut spare[..need]
    };
    let Due { field, stagger, index, .. } = *group;
    Exchange { field, stagger, index, cells: group.cells, points, weights }.do_stage(stage)
}

struct Exchange<'a, F: Field> {
    field: &'a F,
    stagger: Stagger,
    index: u64,
    cells: &'a mut [F::Symbol],
    points: &'a mut [F::Symbol],
    weights: &'a mut [F::Symbol],
}

impl<F: Field> Exchange<'_, F> {
    fn do_stage(&mut self, stage: Stage) -> (Option<Stage>, u64) {
        let next = match stage {
            Stage::Sort => {
                self.sort();
                // A constant has the same slice at every point.
                if self.points.len() == 1 { 1 } else { 0 }
            }
            Stage::Restore { slot } => {
                self.restore(slot);
                slot + 1
            }
        };
        let slot = (next..self.points.len()).find(|&slot| self.points[slot].index() != slot);
        let spent =
            u64::from(self.stagger.need) * (u64::from(self.stagger.lanes) + EXCHANGE_PRODUCTS);
        (slot.map(|slot| Stage::Restore { slot }), spent)
    }

    /// Moves each slice at a wanted point to the slot of that number.
    fn sort(&mut self) {
        for slot in 0..self.points.len() {
            loop {
                let home = self.points[slot].index();
                if home == slot || home >= self.points.len() {
                    break;
                }
                self.points.swap(slot, home);
                self.weights.swap(slot, home);
                self.stagger.swap(self.cells, self.index, slot, home);
            }
        }
    }

    /// Exchanges the stand-in at `slot` for the slice that belongs there.
    fn restore(&mut self, slot: usize) {
        let wanted = F::Symbol::from_index(slot);
        let stand_in = self.points[slot];
        self.field.div_by_differences(self.weights, Points::Listed(self.points), wanted);
        self.combine_into(slot);
        self.field.mul_by_differences(self.weights, Points::Listed(self.points), stand_in);
        self.points[slot] = wanted;
        // The exchange has left this slot's weight at zero. Two or more weights sum to zero.
        self.weights[slot] = sum(self.weights);
    }

    /// Replaces the slice at `slot` with the mean of all the slices under the current weights.
    fn combine_into(&mut self, slot: usize) {
        let lanes = self.stagger.lanes as usize;
        let cell = self.stagger.cell(self.index, slot);
        let (before, rest) = self.cells.split_at_mut(cell.start);
        let (slice, after) = rest.split_at_mut(lanes);
        self.field.scale(slice, self.weights[slot]);
        for stretch in self.stagger.stretches(self.index) {
            let mut weights = &self.weights[stretch.slices.clone()];
            let mut start = stretch.start;
            if stretch.slices.contains(&slot) {
                let (earlier, onward) = weights.split_at(slot - stretch.slices.start);
                self.field.mul_add_rows(slice, earlier, &before[start..], lanes);
                (weights, start) = (&onward[1..], cell.end);
            }
            let rows =
                if start < cell.start { &before[start..] } else { &after[start - cell.end..] };
            self.field.mul_add_rows(slice, weights, rows, lanes);
        }
        let scale = &mut [sum(self.weights)];
        invert(self.field, scale);
        self.field.scale(slice, scale[0]);
    }
}
