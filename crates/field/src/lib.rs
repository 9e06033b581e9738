#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

pub mod checked;
mod error;
pub mod fft;
mod field;
mod fixed;
mod linear;
mod points;
pub mod poly;
mod subfield;
mod symbol;
mod table;
mod trace;

pub use error::FieldError;
pub use field::{Field, simd_level};
pub use fixed::{Gf256, Gf65536};
pub use linear::LinearMap;
pub use points::Points;
pub use subfield::Subfield;
pub use symbol::Symbol;
pub use table::Gf;
pub use trace::{dual_basis, dual_map, trace};
