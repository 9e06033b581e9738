//! The [butterflies](crate::butterflies) of the additive FFT, on vectors.

use bytemuck::cast_slice_mut;

use super::leaves::Leaves;
use super::tables::Tables;
use crate::Symbol;
use crate::butterflies::{Transform, butterfly};
use crate::field::plain;
use crate::simd::lanes::{Matrix, PIECE, Packed, each_vector};
use crate::simd::unit::Unit;

/// Halves of up to this many symbols are not worth a vector.
const SHORT: usize = 4;

/// The transform on vectors. `unit` must be able to multiply in the tables' field.
#[inline(always)]
pub(super) fn vector<U: Unit, S: Symbol, T: Tables<Symbol = S>>(
    unit: U,
    tables: &T,
    data: &mut [S],
    job: Transform<'_, S>,
) {
    let leaves = match tables.products() {
        Some(field) if const { T::HAS_PRODUCTS } && job.width == 1 && data.len() > SHORT => {
            Some(Leaves::new(unit, tables, field, job.basis))
        }
        _ => None,
    };
    job.walk(
        data,
        if leaves.is_some() { Leaves::<U, T>::LEVELS } else { 0 },
        #[inline(always)]
        |low, high, twiddle| {
            if low.len() <= SHORT {
                return plain::halves(tables, low, high, twiddle, job.inverse);
            }
            if twiddle == S::ZERO {
                return high.iter_mut().zip(low).for_each(|(high, low)| *high ^= *low);
            }
            let matrix = tables.multiplier(unit, twiddle);
            if T::acts_on_bytes(twiddle) {
                let (low, high) = (cast_slice_mut(low), cast_slice_mut(high));
                return vector_halves::<U, u8>(unit, matrix, low, high, job.inverse);
            }
            vector_halves(unit, matrix, low, high, job.inverse);
        },
        #[inline(always)]
        |block, twiddles| {
            if const { T::HAS_PRODUCTS }
                && let Some(leaves) = &leaves
            {
                leaves.transform(block, twiddles, job.inverse);
            }
        },
    );
}

#[inline(always)]
fn vector_halves<U: Unit, S: Symbol>(
    unit: U,
    twiddle: Matrix<U>,
    low: &mut [S],
    high: &mut [S],
    inverse: bool,
) {
    let times_twiddle = {
        #[inline(always)]
        |high: Packed<U, S>| high.split().map(twiddle).join()
    };
    each_vector::<U>(
        low.len().min(high.len()),
        #[inline(always)]
        |at| {
            let (low, high) = (&mut low[at.clone()], &mut high[at]);
            // Without masks, part of a vector is far quicker to move as pieces that overlap.
            if !U::MASKS && low.len() < U::LANES && size_of_val(low) >= PIECE {
                let old =
                    (Packed::load_overlapping(unit, low), Packed::load_overlapping(unit, high));
                let new = butterfly(old.0, old.1, inverse, times_twiddle);
                new.0.store_overlapping(low);
                return new.1.store_overlapping(high);
            }
            let old = (Packed::load(unit, low), Packed::load(unit, high));
            let new = butterfly(old.0, old.1, inverse, times_twiddle);
            new.0.store(low);
            new.1.store(high);
        },
    );
}
