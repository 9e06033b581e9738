//! The loops over tiles, on any unit. As in [`kernels`](crate::kernels), everything is inlined.

use core::cell::Cell;

use fearless_simd::prelude::*;

use crate::butterflies::Transform;
use crate::fields::fixed::TIMES_NORM;
use crate::simd::byte_tables::MULTIPLIERS;
use crate::simd::unit::{Map, Unit, Vector};

/// The bytes in a [`Tile`].
pub const TILE_BYTES: usize = 128;

/// 64 symbols of GF(2^16): their low bytes, and then their high bytes.
pub type Tile = [u8; TILE_BYTES];

const HALF: usize = TILE_BYTES / 2;

/// The kinds of factor that have loops of their own: 0, 1, an element of GF(2^8), and any other.
const ZERO: u8 = 0;
const ONE: u8 = 1;
pub(super) const BYTE: u8 = 2;
pub(super) const ANY: u8 = 3;

/// The low and the high bytes of [`Unit::LANES`] symbols.
type Pair<U> = [Vector<U>; 2];

/// Multiplication by a factor a₀ + a₁y of a given kind, in registers.
#[derive(Clone, Copy)]
struct Times<U: Unit, const KIND: u8> {
    unit: U,
    /// Multiplication of bytes by a₀, by a₁ times the norm of y, and by a₀ + a₁.
    maps: [Map<U>; 3],
}

impl<U: Unit, const KIND: u8> Times<U, KIND> {
    #[inline(always)]
    fn new(unit: U, factor: u16) -> Self {
        let [a0, a1] = factor.to_le_bytes();
        let first = unit.prepare(&MULTIPLIERS[usize::from(a0)]);
        if const { KIND != ANY } {
            return Self { unit, maps: [first; 3] };
        }
        let second = unit.prepare(&MULTIPLIERS[usize::from(TIMES_NORM[usize::from(a1)])]);
        let third = unit.prepare(&MULTIPLIERS[usize::from(a0 ^ a1)]);
        Self { unit, maps: [first, second, third] }
    }

    /// `sum` plus the product. Karatsuba's method takes three multiplications of bytes, not four.
    #[inline(always)]
    fn add_to(self, sum: Pair<U>, [low, high]: Pair<U>) -> Pair<U> {
        let Self { unit, maps: [first, second, third] } = self;
        if const { KIND == ZERO } {
            sum
        } else if const { KIND == ONE } {
            add::<U>(sum, [low, high])
        } else if const { KIND == BYTE } {
            add::<U>(sum, [unit.apply(first, low), unit.apply(first, high)])
        } else {
            let shared = unit.apply(first, low);
            let rest = [unit.apply(second, high), unit.apply_to_sum(third, low, high)];
            add::<U>(add::<U>(sum, [shared; 2]), rest)
        }
    }

    /// The inverse butterfly with this factor as its twiddle.
    #[inline(always)]
    fn inverse(self, low: Pair<U>, high: Pair<U>) -> (Pair<U>, Pair<U>) {
        let sum = add::<U>(low, high);
        (self.add_to(low, sum), sum)
    }
}

#[inline(always)]
fn add<U: Unit>(a: Pair<U>, b: Pair<U>) -> Pair<U> {
    [a[0] ^ b[0], a[1] ^ b[1]]
}

/// The symbols of vector number `part` of a tile.
#[inline(always)]
fn load<U: Unit>(unit: U, tile: &Tile, part: usize) -> Pair<U> {
    let at = part * U::LANES;
    [
        Vector::<U>::from_slice(unit.simd(), &tile[at..][..U::LANES]),
        Vector::<U>::from_slice(unit.simd(), &tile[HALF + at..][..U::LANES]),
    ]
}

#[inline(always)]
fn store<U: Unit>([low, high]: Pair<U>, tile: &mut Tile, part: usize) {
    let at = part * U::LANES;
    low.store_slice(&mut tile[at..][..U::LANES]);
    high.store_slice(&mut tile[HALF + at..][..U::LANES]);
}

#[inline(always)]
pub(super) fn multiply<U: Unit, const ADDS: bool>(
    unit: U,
    dst: &mut [Tile],
    factor: u16,
    src: &[Tile],
) {
    match factor {
        1 => multiply_by::<U, ONE, ADDS>(Times::new(unit, factor), dst, src),
        0 | 2..256 => multiply_by::<U, BYTE, ADDS>(Times::new(unit, factor), dst, src),
        _ => multiply_by::<U, ANY, ADDS>(Times::new(unit, factor), dst, src),
    }
}

#[inline(always)]
fn multiply_by<U: Unit, const KIND: u8, const ADDS: bool>(
    times: Times<U, KIND>,
    dst: &mut [Tile],
    src: &[Tile],
) {
    let unit = times.unit;
    for (dst, src) in dst.iter_mut().zip(src) {
        for part in 0..HALF / U::LANES {
            let sum = if ADDS { load(unit, dst, part) } else { [unit.splat(0); 2] };
            store::<U>(times.add_to(sum, load(unit, src, part)), dst, part);
        }
    }
}

#[inline(always)]
pub(super) fn transform<U: Unit>(unit: U, rows: &mut [Tile], job: Transform<'_, u16>) {
    job.walk(
        rows,
        0,
        #[inline(always)]
        |low, high, twiddle| butterflies(unit, low, high, twiddle, job.inverse),
        |_, _| (),
    );
}

/// There must be at least four `inputs`.
#[inline(always)]
pub(super) fn interpolate<U: Unit>(
    unit: U,
    rows: &mut [Tile],
    job: Transform<'_, u16>,
    inputs: &[&[Tile]],
) {
    // An inverse transform takes its leaves from the last to the first.
    let unread = Cell::new(inputs);
    job.walk(
        rows,
        2,
        #[inline(always)]
        |low, high, twiddle| butterflies(unit, low, high, twiddle, true),
        #[inline(always)]
        |rows, twiddles| {
            let (rest, inputs) = unread.get().split_last_chunk().expect("each row has an input");
            unread.set(rest);
            let twiddles = [twiddles[0], twiddles[0] ^ job.basis[1][0], twiddles[1]];
            if twiddles.iter().all(|&twiddle| twiddle < 256) {
                interpolate_four::<U, BYTE>(unit, rows, twiddles, inputs);
            } else {
                interpolate_four::<U, ANY>(unit, rows, twiddles, inputs);
            }
        },
    );
}

/// The two lowest levels in registers. The `twiddles` are those of each pair, and then of all four.
#[inline(always)]
fn interpolate_four<U: Unit, const KIND: u8>(
    unit: U,
    rows: &mut [Tile],
    twiddles: [u16; 3],
    inputs: &[&[Tile]; 4],
) {
    let first = Times::<U, KIND>::new(unit, twiddles[0]);
    let second = Times::<U, KIND>::new(unit, twiddles[1]);
    let both = Times::<U, KIND>::new(unit, twiddles[2]);
    let width = rows.len() / 4;
    let (low, high) = rows.split_at_mut(2 * width);
    let ((row0, row1), (row2, row3)) = (low.split_at_mut(width), high.split_at_mut(width));
    let [in0, in1, in2, in3] = inputs.map(|input| &input[..width]);
    for tile in 0..width {
        for part in 0..HALF / U::LANES {
            let (a, b) = first.inverse(load(unit, &in0[tile], part), load(unit, &in1[tile], part));
            let (c, d) = second.inverse(load(unit, &in2[tile], part), load(unit, &in3[tile], part));
            let (b, d) = both.inverse(b, d);
            store::<U>(b, &mut row1[tile], part);
            store::<U>(d, &mut row3[tile], part);
            let (a, c) = both.inverse(a, c);
            store::<U>(a, &mut row0[tile], part);
            store::<U>(c, &mut row2[tile], part);
        }
    }
}

#[inline(always)]
fn butterflies<U: Unit>(unit: U, low: &mut [Tile], high: &mut [Tile], twiddle: u16, inverse: bool) {
    match twiddle {
        0 => halves::<U, ZERO>(Times::new(unit, twiddle), low, high, false),
        1..256 => halves::<U, BYTE>(Times::new(unit, twiddle), low, high, inverse),
        _ => halves::<U, ANY>(Times::new(unit, twiddle), low, high, inverse),
    }
}

#[inline(always)]
fn halves<U: Unit, const KIND: u8>(
    twiddle: Times<U, KIND>,
    low: &mut [Tile],
    high: &mut [Tile],
    inverse: bool,
) {
    let unit = twiddle.unit;
    if inverse {
        for (low, high) in low.iter_mut().zip(high) {
            for part in 0..HALF / U::LANES {
                let (g, h) = twiddle.inverse(load(unit, low, part), load(unit, high, part));
                store::<U>(h, high, part);
                store::<U>(g, low, part);
            }
        }
    } else {
        for (low, high) in low.iter_mut().zip(high) {
            for part in 0..HALF / U::LANES {
                let h = load(unit, high, part);
                let g = twiddle.add_to(load(unit, low, part), h);
                store::<U>(g, low, part);
                store::<U>(add::<U>(g, h), high, part);
            }
        }
    }
}

/// Keeps the sums of all outputs in registers, so that an input is loaded and cut into nibbles once.
#[inline(always)]
pub(super) fn combine<U: Unit, const KIND: u8, const COUNT: usize>(
    unit: U,
    outputs: &mut [&mut [Tile]],
    rows: [&[u16]; COUNT],
    inputs: &[&[Tile]],
    adds: bool,
) {
    for tile in 0..outputs[0].len() {
        for part in 0..HALF / U::LANES {
            let mut sums = [[unit.splat(0); 2]; COUNT];
            if adds {
                for row in 0..COUNT {
                    sums[row] = load(unit, &outputs[row][tile], part);
                }
            }
            for (column, input) in inputs.iter().enumerate() {
                let symbols = load(unit, &input[tile], part);
                for row in 0..COUNT {
                    sums[row] =
                        Times::<U, KIND>::new(unit, rows[row][column]).add_to(sums[row], symbols);
                }
            }
            for row in 0..COUNT {
                store::<U>(sums[row], &mut outputs[row][tile], part);
            }
        }
    }
}
