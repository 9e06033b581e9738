#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod butterflies;
pub mod checked;
mod error;
pub mod fft;
mod field;
mod fields;
mod kernels;
mod linear;
mod locator;
mod logs;
mod modular;
mod points;
pub mod poly;
mod simd;
mod subfield;
mod symbol;
#[doc(hidden)]
pub mod tiles;
mod trace;

pub use error::FieldError;
pub use field::Field;
pub use fields::{Erased, Gf, Gf256, Gf1024, Gf4096, Gf65536};
pub use linear::LinearMap;
#[doc(hidden)]
pub use locator::Locators;
pub use points::Points;
pub use simd::backend::simd_level;
#[cfg(feature = "std")]
pub use simd::cap::{SimdCapError, check_simd_cap};
pub use subfield::Subfield;
pub use symbol::Symbol;
pub use trace::{dual_basis, dual_map, trace};
