//! The slice methods of [`Field`](crate::Field) on vector instructions.
//!
//! | Module | Job |
//! |---|---|
//! | [`products`], [`small`] | lane-by-lane products of two vectors |
//! | [`tables`] | what a field provides to the loops |
//! | [`vector`] | the loops, written once for every unit |
//! | [`leaves`], [`transform`] | the FFT's butterflies |
//! | [`buckets`] | a vector times a matrix of bytes, with no vector instructions |
//! | [`select`] | the choice between a vector loop and the portable one |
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

mod buckets;
mod leaves;
pub(crate) mod products;
mod select;
pub(crate) mod small;
mod tables;
#[cfg(test)]
pub(crate) mod tests;
mod transform;
mod vector;

pub(crate) use buckets::mul_add_rows as mul_add_rows_by_buckets;
pub(crate) use select::{Kernels, apply_to_bytes, apply_to_pairs, forward_kernels};
pub(crate) use tables::Tables;
