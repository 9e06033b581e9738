//! The C interface. `cbindgen` writes `include/streamcode.h` from these modules, so their public
//! items are documented for C. What every function asks of its caller is in `cbindgen.toml`, which
//! holds the head of the header.

#![cfg_attr(target_os = "none", no_std)]
#![allow(unsafe_code, reason = "this crate is the boundary with C")]
#![allow(clippy::missing_safety_doc, reason = "the head of the header has the one contract")]
#![allow(missing_debug_implementations, reason = "no Rust program sees these types")]

extern crate alloc;

// The boundary.
/// cbindgen:ignore
#[cfg(target_os = "none")]
mod bare_metal;
mod pointer;
mod resident;
pub mod status;

// The interface, in the order of the header.
pub mod sink;

pub mod key;

pub mod checkpoint;

pub mod receiver;

pub mod listener;

pub mod sender;

pub mod transmitter;

pub mod carousel;

pub mod decoder;

pub mod named;

pub mod encoder;

pub mod plan;

pub mod live;

pub mod record;

pub mod reed_solomon;

pub mod shards;

#[cfg(test)]
mod tests;
