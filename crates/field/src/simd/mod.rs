//! Arithmetic on vector registers, and the choice of instructions. Nothing here knows of
//! [`Field`](crate::Field).
//!
//! | Module | Job |
//! |---|---|
//! | [`byte_map`], [`byte_tables`] | multiplication by a constant, as nibble tables and bit matrices |
//! | [`unit`](mod@unit), `gfni` | arithmetic on a vector of bytes, by table shuffles or by GFNI |
//! | [`lanes`] | vectors of one-byte or two-byte symbols, on any unit |
//! | `cap`, [`backend`] | which unit runs on this machine |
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

pub(crate) mod backend;
pub(crate) mod byte_map;
pub(crate) mod byte_tables;
#[cfg(feature = "std")]
pub(crate) mod cap;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod gfni;
pub(crate) mod lanes;
pub(crate) mod unit;
