//! The locator of a word's *gaps*: the positions whose values are not to be used.
//!
//! The locator Π has a root at each gap. A polynomial f is unknown there, but f·Π is zero, and so
//! is known at consecutive points, where the FFT works. Its derivative at a gap is f·Π′.

use fearless_simd::dispatch;
use streamcode_field::{Field, Points, Symbol, simd_level};

use super::arithmetic::Arithmetic;
use super::locator::mul_by_locator;

/// Fills the gaps among the first `wanted` values of a polynomial at 0, 1, 2, …
///
/// `trusted` is zero at the gaps, and the other values fix the polynomial. `room` is as long
/// or longer. Both are used up.
pub(super) fn fill<F: Field>(
    arithmetic: &Arithmetic<F>,
    values: &mut [F::Symbol],
    wanted: usize,
    trusted: &mut [F::Symbol],
    room: &mut [F::Symbol],
) {
    let field = &arithmetic.field;
    let locator = locator(arithmetic, trusted, room);
    // Each gap stores Π′ until the derivative is ready to be divided by it.
    for gap in zeros(trusted) {
        let slope = core::mem::take(&mut locator[gap]);
        if gap < wanted {
            values[gap] = slope;
        }
    }

    let product = trusted;
    product.copy_from_slice(&values[..product.len()]);
    field.mul_each(product, locator);
    arithmetic.differentiate(product);

    for gap in zeros(&locator[..wanted]) {
        values[gap] = field.div(product[gap], values[gap]);
    }
}

/// Writes Π at the points of `trusted`, or Π′ at its zeros, to the start of `room`.
fn locator<'a, F: Field>(
    arithmetic: &Arithmetic<F>,
    trusted: &[F::Symbol],
    room: &'a mut [F::Symbol],
) -> &'a mut [F::Symbol] {
    let length = trusted.len();
    if let Some(locators) = arithmetic.locators(length)
        && let Some(marks) = room.get_mut(..length.next_power_of_two())
    {
        marks[length..].fill(F::Symbol::ZERO);
        for (mark, &trust) in marks.iter_mut().zip(trusted) {
            *mark = F::Symbol::from_index((trust == F::Symbol::ZERO).into());
        }
        locators.evaluate(marks);
    } else {
        let ones = &mut room[..length];
        ones.fill(F::Symbol::ONE);
        mul_by_locator(arithmetic, ones, Points::From(F::Symbol::ZERO), &mut zeros(trusted));
    }
    &mut room[..length]
}

/// The positions that hold zero.
pub(super) fn zeros<T: Default + PartialEq>(items: &[T]) -> impl Iterator<Item = usize> {
    let mut chunks = items.chunks(u32::BITS as usize).enumerate();
    let mut start = 0;
    let mut bits = 0;
    core::iter::from_fn(move || {
        // A microcontroller has no vectors to gain by, and mispredicts cheaply.
        if cfg!(target_os = "none") {
            start += 1 + items[start..].iter().position(|item| *item == T::default())?;
            return Some(start - 1);
        }
        while bits == 0 {
            let (index, chunk) = chunks.next()?;
            start = index * u32::BITS as usize;
            bits = zero_bits(chunk);
        }
        let position = start + bits.trailing_zeros() as usize;
        bits &= bits - 1;
        Some(position)
    })
}

/// Whether an item is zero is hard to predict, so it becomes a bit and not a branch.
#[inline(always)]
fn zero_bits<T: Default + PartialEq>(chunk: &[T]) -> u32 {
    let mut flags = [0; u32::BITS as usize];
    match chunk.as_array::<{ u32::BITS as usize }>() {
        // A constant length lets the loop be vectorised.
        Some(whole) => flag_zeros(&mut flags, whole),
        None => flag_zeros(&mut flags, chunk),
    }
    // The product gathers the low bit of each byte in the top one.
    let gather =
        |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rfold(0, |later, bytes| later << 8 | gather(bytes) as u32)
}

#[inline(always)]
fn flag_zeros<T: Default + PartialEq>(flags: &mut [u8], items: &[T]) {
    flags.iter_mut().zip(items).for_each(|(flag, item)| *flag = u8::from(*item == T::default()));
}

pub(super) fn count_zeros<T: Default + PartialEq>(items: &[T]) -> usize {
    let is_zero = |item: &T| u32::from(*item == T::default());
    dispatch!(simd_level(), _ => items.iter().map(is_zero).sum::<u32>()) as usize
}

/// The length of the shortest prefix of `items` with `count` non-zero entries, if there is one.
pub(super) fn span<T: Default + PartialEq>(items: &[T], count: usize) -> Option<usize> {
    let mut end = 0;
    let mut missing = count;
    while missing > 0 {
        let more = items.get(end..end + missing)?;
        end += missing;
        missing = count_zeros(more);
    }
    Some(end)
}
