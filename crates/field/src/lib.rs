#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

pub mod fft;
mod field;
mod fixed;
mod points;
mod symbol;
mod table;

pub use field::{Field, simd_level};
pub use fixed::{Gf256, Gf65536};
pub use points::Points;
pub use symbol::Symbol;
pub use table::{FieldError, Gf};
