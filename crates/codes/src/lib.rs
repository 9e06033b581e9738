#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

pub mod binary;
pub mod gmd;
pub mod interpolate;
mod verdict;

pub use verdict::{Evidence, Verdict};
