//! Erasure decoding of one missing slice at a time, at one multiplication per symbol for each.
//!
//! A slice whose point is wanted only moves to its place. Each other one is a *stand-in* for a
//! missing slice, and is exchanged for it. That changes each weight wᵢ by one quotient, and the
//! weights of 0, 1, 2, … are known, so a group that misses little costs little. A common factor in
//! the weights does no harm: the formula for the constant 1 shows that 1/Λ(x) = Σ wᵢ/(x − pᵢ).

use streamcode_codes::interpolate::sum;
use streamcode_field::fft::prefix_weights;
use streamcode_field::{Field, Points, Symbol};

use super::Due;
use crate::engine::groups::Stagger;

/// What exchanging a point costs for each weight, in multiplications.
const EXCHANGE_PRODUCTS: u64 = 4;

/// A `slot` is the first that the stage has not looked at.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::engine::groups) enum Stage {
    #[default]
    Sort,
    WeighWanted,
    WeighStandIn {
        slot: usize,
    },
    Restore {
        slot: usize,
    },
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
        let need = u64::from(self.stagger.need);
        let symbols = need * u64::from(self.stagger.lanes);
        let exchange = need * EXCHANGE_PRODUCTS;
        match stage {
            Stage::Sort => {
                self.sort();
                // A constant has the same slice at every point.
                let is_whole = need == 1 || self.stand_in_from(0).is_none();
                ((!is_whole).then_some(Stage::WeighWanted), symbols + exchange)
            }
            Stage::WeighWanted => {
                prefix_weights(self.field, self.weights);
                (Some(Stage::WeighStandIn { slot: 0 }), exchange * u64::from(need.count_ones()))
            }
            Stage::WeighStandIn { slot } => match self.stand_in_from(slot) {
                Some(slot) => {
                    self.weigh_stand_in(slot);
                    (Some(Stage::WeighStandIn { slot: slot + 1 }), exchange)
                }
                None => (Some(Stage::Restore { slot: 0 }), 0),
            },
            Stage::Restore { slot } => match self.stand_in_from(slot) {
                Some(slot) => {
                    self.restore(slot);
                    (Some(Stage::Restore { slot: slot + 1 }), symbols + exchange)
                }
                None => (None, 0),
            },
        }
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
                self.stagger.swap(self.cells, self.index, slot, home);
            }
        }
    }

    fn stand_in_from(&self, first: usize) -> Option<usize> {
        (first..self.points.len()).find(|&slot| self.points[slot].index() != slot)
    }

    /// The weights are those of the true points before `slot`, and of the wanted ones from there on.
    /// This takes them one slot further.
    fn weigh_stand_in(&mut self, slot: usize) {
        let wanted = F::Symbol::from_index(slot);
        let stand_in = self.points[slot];
        let (before, onward) = self.weights.split_at_mut(slot);
        for (weights, points) in
            [(before, Points::Listed(self.points)), (onward, Points::From(wanted))]
        {
            self.field.div_by_differences(weights, points, stand_in);
            self.field.mul_by_differences(weights, points, wanted);
        }
        self.fill_in_weight(slot);
    }

    /// Exchanges the stand-in at `slot` for the slice that belongs there.
    fn restore(&mut self, slot: usize) {
        let wanted = F::Symbol::from_index(slot);
        let stand_in = self.points[slot];
        self.field.div_by_differences(self.weights, Points::Listed(self.points), wanted);
        self.combine_into(slot);
        self.field.mul_by_differences(self.weights, Points::Listed(self.points), stand_in);
        self.points[slot] = wanted;
        self.fill_in_weight(slot);
    }

    /// An exchange leaves its own slot's weight at zero. Two or more weights sum to zero.
    fn fill_in_weight(&mut self, slot: usize) {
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
            let weights = &self.weights[stretch.slices.clone()];
            if stretch.slices.contains(&slot) {
                let (earlier, onward) = weights.split_at(slot - stretch.slices.start);
                self.field.mul_add_rows(slice, earlier, &before[stretch.start..], lanes);
                self.field.mul_add_rows(slice, &onward[1..], after, lanes);
            } else if stretch.start < cell.start {
                self.field.mul_add_rows(slice, weights, &before[stretch.start..], lanes);
            } else {
                self.field.mul_add_rows(slice, weights, &after[stretch.start - cell.end..], lanes);
            }
        }
        self.field.scale(slice, self.field.inv(sum(self.weights)));
    }
}
