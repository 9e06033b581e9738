//! GF(2^16) on long vectors whose low and high bytes are stored apart: the kernels of shard codes.
//!
//! A vector kernel on `u16` must separate the bytes of its symbols, and join them again, around
//! every multiplication. A [`Tile`] keeps them separate. [`Gf256`](crate::Gf256) is a subfield of
//! [`Gf65536`], so a factor below 256 multiplies each byte of a tile alone, for half the work.
//!
//! This module serves `streamcode-codes`, and is not part of the stable interface.
#![cfg_attr(
    not(any(
        target_arch = "x86",
        target_arch = "x86_64",
        all(target_arch = "aarch64", target_endian = "little"),
        all(target_arch = "wasm32", target_feature = "simd128")
    )),
    allow(
        dead_code,
        unused_imports,
        unused_variables,
        reason = "this target has only the portable path"
    )
)]

use crate::butterflies::{Transform, butterfly};
use crate::fft::Fft;
use crate::simd::backend::{Backend, dispatch};
use crate::simd::unit::Unit;
use crate::{Field, Gf256, Gf65536};

#[cfg(test)]
mod tests;
mod vector;

pub use vector::{TILE_BYTES, Tile};

/// The most outputs of one [`combine`]. Their sums fill half of AVX2's registers.
pub const MOST_OUTPUTS: usize = 4;

/// `dst[i] += factor · src[i]`, up to the end of the shorter slice.
pub fn mul_add(dst: &mut [Tile], factor: u16, src: &[Tile]) {
    multiply::<true>(Backend::best(), dst, factor, src);
}

/// `dst[i] = factor · src[i]`, up to the end of the shorter slice.
pub fn mul(dst: &mut [Tile], factor: u16, src: &[Tile]) {
    multiply::<false>(Backend::best(), dst, factor, src);
}

/// The additive FFT, or its `inverse`, of rows of `width` tiles at the points from `first`.
///
/// # Panics
/// Unless the number of rows is a power of two that divides `first`, and the points are in the field.
pub fn transform(fft: &Fft<Gf65536>, rows: &mut [Tile], width: usize, first: usize, inverse: bool) {
    check_points(rows.len() / width, first);
    transform_on(Backend::best(), rows, Transform { basis: fft.basis(), width, first, inverse });
}

/// Sets `rows` to the inverse [`transform`] of `inputs`, which has a slice for each row. That is faster
/// than copying first, since the wait for memory overlaps the first butterflies.
///
/// # Panics
/// As [`transform`] does, or if an input is shorter than a row.
pub fn interpolate(fft: &Fft<Gf65536>, rows: &mut [Tile], first: usize, inputs: &[&[Tile]]) {
    check_points(inputs.len(), first);
    let width = rows.len() / inputs.len();
    let job = Transform { basis: fft.basis(), width, first, inverse: true };
    interpolate_on(Backend::best(), rows, job, inputs);
}

/// `outputs[i] = Σ factors[i · stride + j] · inputs[j]`, or `+=` if `adds`: a matrix times a vector
/// of shards, which reads each input once.
///
/// # Panics
/// If there are more than [`MOST_OUTPUTS`] outputs, or a slice is shorter than the first output.
pub fn combine(
    outputs: &mut [&mut [Tile]],
    factors: &[u16],
    stride: usize,
    inputs: &[&[Tile]],
    adds: bool,
) {
    combine_on(Backend::best(), outputs, factors, stride, inputs, adds);
}

fn check_points(points: usize, first: usize) {
    assert!(points.is_power_of_two() && first.is_multiple_of(points) && first + points <= 1 << 16);
}

fn multiply<const ADDS: bool>(backend: Backend, dst: &mut [Tile], factor: u16, src: &[Tile]) {
    dispatch!(
        backend,
        true,
        unit => vector::multiply::<_, ADDS>(unit, dst, factor, src),
        for (dst, src) in dst.iter_mut().zip(src) {
            let product = times(factor, src);
            *dst = if ADDS { (Sum(*dst) ^ product).0 } else { product.0 };
        }
    );
}

fn transform_on(backend: Backend, rows: &mut [Tile], job: Transform<'_, u16>) {
    let plain_halves = move |low: &mut [Tile], high: &mut [Tile], twiddle| {
        for (low, high) in low.iter_mut().zip(high) {
            (Sum(*low), Sum(*high)) =
                butterfly(Sum(*low), Sum(*high), job.inverse, |high| times(twiddle, &high.0));
        }
    };
    dispatch!(
        backend,
        true,
        unit => vector::transform(unit, rows, job),
        job.walk(rows, 0, plain_halves, |_, _| ())
    );
}

fn interpolate_on(
    backend: Backend,
    rows: &mut [Tile],
    job: Transform<'_, u16>,
    inputs: &[&[Tile]],
) {
    let copy_first = |rows: &mut [Tile]| {
        for (row, input) in rows.chunks_exact_mut(job.width).zip(inputs) {
            row.copy_from_slice(&input[..job.width]);
        }
        transform_on(backend, rows, job);
    };
    if inputs.len() < 4 {
        return copy_first(rows);
    }
    dispatch!(backend, true, unit => vector::interpolate(unit, rows, job, inputs), copy_first(rows));
}

fn combine_on(
    backend: Backend,
    mut outputs: &mut [&mut [Tile]],
    mut factors: &[u16],
    stride: usize,
    inputs: &[&[Tile]],
    adds: bool,
) {
    assert!(outputs.len() <= MOST_OUTPUTS);
    while !outputs.is_empty() {
        let count = 1 << outputs.len().ilog2();
        let group = outputs.split_off_mut(..count).expect("the count is at most the length");
        match count {
            1 => combine_group::<1>(backend, group, factors, stride, inputs, adds),
            2 => combine_group::<2>(backend, group, factors, stride, inputs, adds),
            _ => combine_group::<4>(backend, group, factors, stride, inputs, adds),
        }
        factors = factors.get(count * stride..).unwrap_or_default();
    }
}

fn combine_group<const COUNT: usize>(
    backend: Backend,
    outputs: &mut [&mut [Tile]],
    factors: &[u16],
    stride: usize,
    inputs: &[&[Tile]],
    adds: bool,
) {
    let rows: [&[u16]; COUNT] =
        core::array::from_fn(|row| &factors[row * stride..][..inputs.len()]);
    let are_bytes = rows.iter().all(|row| row.iter().all(|&factor| factor < 256));
    dispatch!(
        backend,
        true,
        unit => if are_bytes {
            vector::combine::<_, { vector::BYTE }, COUNT>(unit, outputs, rows, inputs, adds)
        } else {
            vector::combine::<_, { vector::ANY }, COUNT>(unit, outputs, rows, inputs, adds)
        },
        for (output, row) in outputs.iter_mut().zip(rows) {
            if !adds {
                output.fill([0; TILE_BYTES]);
            }
            for (input, &factor) in inputs.iter().zip(row) {
                multiply::<true>(Backend::Portable, output, factor, &input[..output.len()]);
            }
        }
    );
}

/// A tile that can be added with `^`.
#[derive(Clone, Copy)]
struct Sum(Tile);

impl core::ops::BitXor for Sum {
    type Output = Self;

    fn bitxor(mut self, other: Self) -> Self {
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| *own ^= other);
        self
    }
}

/// Multiplies a tile a symbol at a time.
fn times(factor: u16, tile: &Tile) -> Sum {
    let mut product = *tile;
    match u8::try_from(factor) {
        Ok(1) => {}
        Ok(factor) => product.iter_mut().for_each(|byte| *byte = Gf256.mul(factor, *byte)),
        Err(_) => {
            let (lows, highs) = product.split_at_mut(TILE_BYTES / 2);
            for (low, high) in lows.iter_mut().zip(highs) {
                [*low, *high] =
                    Gf65536.mul(factor, u16::from_le_bytes([*low, *high])).to_le_bytes();
            }
        }
    }
    Sum(product)
}
