//! A dense mask's rows at several adjacent points, for little more than the price of one.
//!
//! One row takes a multiplication for every symbol of the mask. [`CauchySum`] evaluates Lagrange's
//! formula on a whole aligned block of B points for 2 + ½·log₂ B multiplications per symbol. The B rows
//! wait in scratch space that is idle until the window is decoded, so B grows with the height of the columns.

use streamcode_codes::cauchy::CauchySum;
use streamcode_field::fft::{Fft, prefix_weights};
use streamcode_field::{Field, Symbol};

use crate::engine::transpose::Transposition;

/// The mask is read in *tiles* of this many columns, and as many symbols of each, on the stack.
const SIDE: usize = 64;

/// Fewer rows than this are quicker one at a time.
const FEWEST_POINTS: usize = 4;

/// Given a column and an index, fills a slice with the column's symbols from there.
type Read<'a, S> = &'a dyn Fn(usize, usize, &mut [S]);

/// The rows at one block of points, past those that hold the mask itself.
pub(super) struct MaskRows<'a, F: Field> {
    pub(super) field: &'a F,
    pub(super) fft: &'a Fft<F>,
    pub(super) columns: usize,
    pub(super) height: usize,
    pub(super) first_point: usize,
    pub(super) points: usize,
}

/// The points in a block, if `room` symbols hold enough rows of a mask to pay.
pub(in crate::product) fn points_that_fit(room: usize, columns: usize) -> Option<usize> {
    // Firmware is short of stack, and has no vectors for a transform to gain by.
    let most = if cfg!(target_os = "none") { 0 } else { SIDE };
    let points = most.min(room / columns);
    (points >= FEWEST_POINTS).then(|| 1 << points.ilog2())
}

impl<F: Field> MaskRows<'_, F> {
    /// Fills `rows`, a strip of [`SIDE`] columns after another, and in each strip point by point.
    /// `weights` is scratch, as high as a column.
    #[inline(never)]
    pub(super) fn fill(
        &self,
        read: Read<'_, F::Symbol>,
        weights: &mut [F::Symbol],
        rows: &mut [F::Symbol],
    ) {
        prefix_weights(self.field, weights);
        // The constant 1 shows what each point's sum must be divided by.
        let divisors = &mut [F::Symbol::ZERO; SIDE][..self.points];
        self.sum_strip(&|_, _, ones| ones.fill(F::Symbol::ONE), weights, divisors);
        divisors.iter_mut().for_each(|divisor| *divisor = self.field.inv(*divisor));

        let strips = rows[..self.columns * self.points].chunks_mut(SIDE * self.points);
        for (first, strip) in (0..).step_by(SIDE).zip(strips) {
            self.sum_strip(&|lane, index, out| read(first + lane, index, out), weights, strip);
            self.scale_slices(strip, strip.len() / self.points, divisors);
        }
    }

    /// The dot product of `message` with the one of the `rows` that is at `point`.
    pub(super) fn dot(&self, rows: &[F::Symbol], point: usize, message: &[F::Symbol]) -> F::Symbol {
        let mut sum = F::Symbol::ZERO;
        for (part, strip) in message.chunks(SIDE).zip(rows.chunks(SIDE * self.points)) {
            sum ^= self.field.dot(part, &strip[(point - self.first_point) * part.len()..]);
        }
        sum
    }

    /// Writes Σ wᵢ·mᵢ/(x − i) for each point x and each of a few columns.
    fn sum_strip(&self, read: Read<'_, F::Symbol>, weights: &[F::Symbol], sums: &mut [F::Symbol]) {
        let lanes = sums.len() / self.points;
        let cauchy: CauchySum<'_, F> = CauchySum::new(self.field, self.fft, self.points, lanes);
        let by_columns = &mut [F::Symbol::ZERO; SIDE * SIDE];
        let by_points = &mut [F::Symbol::ZERO; SIDE * SIDE];
        sums.fill(F::Symbol::ZERO);
        for (start, weights) in (0..self.height).step_by(SIDE).zip(weights.chunks(SIDE)) {
            let count = weights.len();
            for (lane, column) in by_columns.chunks_exact_mut(count).take(lanes).enumerate() {
                read(lane, start, column);
            }
            let tile = &mut by_points[..count.next_multiple_of(self.points) * lanes];
            Transposition { rows: lanes, columns: count, from_stride: count, to_stride: lanes }
                .apply(by_columns, tile);
            tile[count * lanes..].fill(F::Symbol::ZERO);
            self.scale_slices(tile, lanes, weights);
            for (first, block) in (start..).step_by(self.points).zip(tile.chunks_mut(sums.len())) {
                cauchy.add(first, F::Symbol::ONE, block, [(self.first_point, &mut *sums)]);
            }
        }
        cauchy.finish(self.first_point, sums);
    }

    fn scale_slices(&self, slices: &mut [F::Symbol], lanes: usize, factors: &[F::Symbol]) {
        for (slice, &factor) in slices.chunks_exact_mut(lanes).zip(factors) {
            self.field.scale(slice, factor);
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec;
    use alloc::vec::Vec;

    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;
    use streamcode_codes::interpolate;
    use streamcode_field::{Gf256, Gf65536, Points};

    use super::*;

    fn check<F: Field>(field: &F, columns: usize, height: usize, points: usize) {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut random = |count| -> Vec<_> {
            (0..count).map(|_| F::Symbol::from_index(rng.random_range(0..field.order()))).collect()
        };
        let (mask, message) = (random(columns * height), random(columns));
        let read = |column: usize, index: usize, out: &mut [F::Symbol]| {
            out.copy_from_slice(&mask[column * height + index..][..out.len()]);
        };
        let fft = &Fft::new(field.clone());
        for first_point in [height.next_multiple_of(points), field.order() - points] {
            let block = MaskRows { field, fft, columns, height, first_point, points };
            let (mut weights, mut rows) = (random(height), random(columns * points));
            block.fill(&read, &mut weights, &mut rows);

            let (prefix, mut basis) =
                (Points::From(F::Symbol::ZERO), vec![F::Symbol::ZERO; height]);
            interpolate::weights(field, prefix, &mut weights);
            for point in first_point..first_point + points {
                interpolate::basis(
                    field,
                    prefix,
                    &weights,
                    F::Symbol::from_index(point),
                    &mut basis,
                );
                let row: Vec<_> =
                    mask.chunks(height).map(|column| field.dot(column, &basis)).collect();
                assert_eq!(block.dot(&rows, point, &message), field.dot(&row, &message));
            }
        }
    }

    #[test]
    fn a_block_of_rows_matches_lagranges_formula() {
        for (columns, height) in [(1, 1), (3, 5), (64, 64), (65, 130), (150, 77)] {
            for points in [4, 16, 64] {
                check(&Gf256, columns, height, points);
                check(&Gf65536, columns, height, points);
            }
        }
    }
}
