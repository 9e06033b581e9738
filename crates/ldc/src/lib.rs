#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod advice;
mod binary;
mod curve;
mod error;
mod lists;
mod reed_muller;
mod search;
mod smooth;

pub use advice::AdvisedQuery;
pub use binary::{BinaryDecoder, BinaryReedMuller, Bit, split_into_symbols};
pub use curve::{Curve, Query};
pub use error::Error;
pub use lists::{QueryLists, least_overlap};
pub use reed_muller::{ReedMuller, monomials};
pub use search::Search;
pub use smooth::{SmoothDecoder, confidence};
