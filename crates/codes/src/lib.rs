#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

pub mod binary;
#[doc(hidden)]
pub mod cauchy;
mod concatenation;
mod error;
pub mod gmd;
mod inner;
pub mod interpolate;
pub mod list;
mod reed_solomon;
pub mod shards;
mod verdict;

pub use concatenation::{BaseCode, Concatenation, Match, OuterCode};
pub use error::Error;
pub use inner::{Hadamard, InnerCode, LinearCode, Received};
pub use reed_solomon::{
    CcsdsDual, Cyclic, FrameWorkspace, Interleaved, ReedSolomon, Roots, Workspace,
};
pub use verdict::{Evidence, Verdict};
