//! Evaluates an erasure locator at all of the first n = 2^i symbols in O(n log n), for any number
//! of roots.
//!
//! The locator's logarithm at x is Σ log(x − r) over its roots r. Subtraction is XOR, so that sum
//! is a dyadic convolution of the roots' indicator with the table of logarithms. Two Walsh–Hadamard
//! transforms compute it, modulo the order of the multiplicative group. Taking log 0 as 0 leaves
//! out the factor that vanishes at a root, which gives the locator's derivative there.

use bytemuck::cast_slice_mut;
use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u16x16};

use crate::{Symbol, simd_level};

const LANES: usize = 16;

/// Constant tables that give locators in a field of 9 to 15 bits.
#[derive(Debug)]
pub struct Locators<Tables: ?Sized = [u16]> {
    /// The order of the multiplicative group.
    period: u16,
    /// For a field of q elements: first the q powers of a generator. Then, from index q + N for
    /// each power of two N, the Walsh–Hadamard transform of the first N logarithms, divided by N.
    tables: Tables,
}

impl<const THRICE_ORDER: usize> Locators<[u16; THRICE_ORDER]> {
    /// `times_generator` has the product of a generator with each element.
    pub(crate) const fn new<const ORDER: usize>(times_generator: [u16; ORDER]) -> Self {
        assert!(THRICE_ORDER == 3 * ORDER);
        let period = ORDER - 1;
        let mut tables = [1; THRICE_ORDER];
        let mut logs = [0_i64; ORDER];
        let mut exponent = 1;
        while exponent < period {
            tables[exponent] = times_generator[tables[exponent - 1] as usize];
            logs[tables[exponent] as usize] = exponent as i64;
            exponent += 1;
        }
        // After each level, the transform of a longer prefix is complete.
        let mut half = 1;
        while half < ORDER {
            let mut low = 0;
            while low < ORDER {
                let high = low + half;
                let a = logs[low];
                let b = logs[high];
                logs[low] = a + b;
                logs[high] = a - b;
                low = (high + 1) & !half;
            }
            half *= 2;
            let mut index = 0;
            while index < half {
                // The order is 1 modulo the period, so this divides by `half`.
                let scaled = logs[index] * (ORDER / half) as i64 % period as i64;
                tables[ORDER + half + index] =
                    (if scaled < 0 { scaled + period as i64 } else { scaled }) as u16;
                index += 1;
            }
        }
        Self { period: period as u16, tables }
    }

    /// Firmware has no flash to spare for the tables, or for the code that would use them.
    #[inline(always)]
    pub(crate) fn unless_firmware(&'static self) -> Option<&'static Locators> {
        if cfg!(target_os = "none") { None } else { Some(self) }
    }
}

impl Locators {
    /// The fewest points that [`Self::evaluate`] takes.
    pub const FEWEST_POINTS: usize = 2 * LANES;

    /// Replaces `marks`, which are 1 at the roots and 0 elsewhere, with the monic polynomial's
    /// values, and at each root its derivative's.
    ///
    /// # Panics
    /// Unless the symbols are the field's, and their number is a power of two from
    /// [`Self::FEWEST_POINTS`] to the field's order.
    pub fn evaluate<S: Symbol>(&self, marks: &mut [S]) {
        let values: &mut [u16] = cast_slice_mut(marks);
        assert!(values.len().is_power_of_two() && values.len() >= Self::FEWEST_POINTS);
        let (powers, spectra) = self.tables.split_at(usize::from(self.period) + 1);
        let spectrum = &spectra[values.len()..2 * values.len()];
        dispatch!(simd_level(), simd => {
            self.transform(simd, values);
            self.mul_each(values, spectrum);
            self.transform(simd, values);
        });
        values.iter_mut().for_each(|value| *value = powers[usize::from(*value)]);
    }

    #[inline(always)]
    fn mul_each(&self, values: &mut [u16], factors: &[u16]) {
        let period = self.period;
        let bits = period.count_ones();
        for (value, &factor) in values.iter_mut().zip(factors) {
            let product = u32::from(*value) * u32::from(factor);
            let folded = (product as u16 & period) + (product >> bits) as u16;
            *value = folded.min(folded.wrapping_sub(period));
        }
    }

    #[inline(always)]
    fn transform<V: Simd>(&self, simd: V, values: &mut [u16]) {
        let vectors = values.as_chunks_mut::<LANES>().0;
        // The levels inside a pair of vectors. Interleaving rotates the bits of a value's index, so
        // each bit in turn becomes the one that selects the vector.
        for [low, high] in vectors.as_chunks_mut().0 {
            let mut pair = (u16x16::load_array_ref(simd, low), u16x16::load_array_ref(simd, high));
            for _ in 0..Self::FEWEST_POINTS.ilog2() {
                let (sum, difference) = self.butterfly(pair.0, pair.1);
                pair = sum.interleave(difference);
            }
            (*low, *high) = (pair.0.to_array(), pair.1.to_array());
        }
        for level in 1..vectors.len().ilog2() {
            for block in vectors.chunks_exact_mut(2 << level) {
                let (lows, highs) = block.split_at_mut(1 << level);
                for (low, high) in lows.iter_mut().zip(highs) {
                    let (sum, difference) = self.butterfly(
                        u16x16::load_array_ref(simd, low),
                        u16x16::load_array_ref(simd, high),
                    );
                    (*low, *high) = (sum.to_array(), difference.to_array());
                }
            }
        }
    }

    /// The sum and the difference modulo the period. Of the two candidates for each, the unreduced
    /// one is the larger, as an unsigned number.
    #[inline(always)]
    fn butterfly<V: Simd>(&self, a: u16x16<V>, b: u16x16<V>) -> (u16x16<V>, u16x16<V>) {
        let (sum, difference) = (a + b, a - b);
        (sum.min(sum - self.period), difference.min(difference + self.period))
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec;
    use alloc::vec::Vec;

    use crate::{Field, Gf1024, Gf4096, Points};

    fn check(field: &impl Field<Symbol = u16>) {
        for (points, spacing) in
            (5..=field.bits()).flat_map(|log| [1, 3, 29].map(|it| (1 << log, it)))
        {
            let is_root = |point: &u16| (point.wrapping_mul(40_503) % 251).is_multiple_of(spacing);
            let mut expected = vec![1; usize::from(points)];
            for root in (0..points).filter(is_root) {
                let own = expected[usize::from(root)];
                field.mul_by_differences(&mut expected, Points::From(0), root);
                expected[usize::from(root)] = own;
            }
            let mut marks: Vec<u16> = (0..points).map(|point| is_root(&point).into()).collect();
            field.locators().unwrap().evaluate(&mut marks);
            assert!(marks == expected, "{field:?}, {points} points, one root in {spacing}");
        }
    }

    #[test]
    fn a_locator_is_the_product_of_its_factors() {
        check(&Gf1024);
        check(&Gf4096);
    }
}
