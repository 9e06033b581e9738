//! The sums Σ g(x)/(y − x) at any consecutive points y of the grid, with no memory but the stack.

use streamcode_field::{Field, Symbol};

use super::grid::{BLOCK, Grid};
use crate::cauchy::CauchySum;

impl<F: Field> Grid<F> {
    /// Writes the sums for y from `first` on. Where g(y) is not zero, the result means nothing.
    ///
    /// g is zero from the point `count` on. Below that, `terms` writes it from a given point.
    #[inline(never)]
    pub(in crate::reed_solomon) fn cauchy_sums(
        &self,
        count: usize,
        terms: impl Fn(usize, &mut [F::Symbol]),
        first: usize,
        out: &mut [F::Symbol],
    ) {
        let to_boundary = first.next_multiple_of(self.block) - first;
        let (head, rest) = out.split_at_mut(to_boundary.min(out.len()));
        let (whole, tail) = rest.split_at_mut(rest.len() - rest.len() % self.block);
        let whole_first = first + head.len();
        let tail_first = whole_first + whole.len();
        if !whole.is_empty() {
            self.sums_on_blocks(count, &terms, whole_first, whole);
        }
        for (first, part) in [(first, head), (tail_first, tail)] {
            if !part.is_empty() {
                let block = &mut [F::Symbol::ZERO; BLOCK][..self.block];
                let offset = first % self.block;
                self.sums_on_blocks(count, &terms, first - offset, block);
                part.copy_from_slice(&block[offset..][..part.len()]);
            }
        }
    }

    fn sums_on_blocks(
        &self,
        count: usize,
        terms: &impl Fn(usize, &mut [F::Symbol]),
        first: usize,
        out: &mut [F::Symbol],
    ) {
        let cauchy: CauchySum<'_, F> = CauchySum::new(&self.field, &self.fft, self.block, 1);
        let starts = |first: usize| (first..).step_by(self.block);
        let block = &mut [F::Symbol::ZERO; BLOCK][..self.block];
        out.fill(F::Symbol::ZERO);
        for source in starts(0).take_while(|&source| source < count) {
            let (given, beyond) = block.split_at_mut(self.block.min(count - source));
            terms(source, given);
            beyond.fill(F::Symbol::ZERO);
            let targets = starts(first).zip(out.chunks_exact_mut(self.block));
            cauchy.add(source, F::Symbol::ONE, block, targets);
        }
        for (target, sums) in starts(first).zip(out.chunks_exact_mut(self.block)) {
            cauchy.finish(target, sums);
        }
    }
}
