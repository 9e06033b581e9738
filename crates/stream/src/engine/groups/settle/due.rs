//! The view of the buffer that both methods of erasure decoding work on.

use streamcode_field::{Field, Symbol};

use crate::engine::groups::Stagger;

/// The group that is being decoded. Each *slot* has a slice and a point.
pub(in crate::engine::groups) struct Due<'a, F: Field> {
    pub(in crate::engine::groups) field: &'a F,
    pub(in crate::engine::groups) stagger: Stagger,
    pub(in crate::engine::groups) index: u64,
    pub(in crate::engine::groups) cells: &'a mut [F::Symbol],
    pub(in crate::engine::groups) points: &'a mut [F::Symbol],
}

impl<F: Field> Due<'_, F> {
    pub(super) fn shift_points(&mut self, shift: u64) {
        let mask = self.field.order() - 1;
        for point in self.points.iter_mut() {
            *point = F::Symbol::from_index(point.index().wrapping_add(shift as usize) & mask);
        }
    }

    /// How many of the points 0, 1, 2, … below `need` have no slice.
    pub(super) fn missing(&self) -> usize {
        self.points.iter().filter(|point| point.index() >= self.need()).count()
    }

    pub(super) fn need(&self) -> usize {
        self.points.len()
    }
}
