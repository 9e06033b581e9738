//! Two phases. The first learns a secret fingerprint of every row, by a vote. In the second, a row
//! that fails its fingerprint is only an erasure, so groups of columns are erasure-decoded from the
//! rows that match, one group after another.

mod bounds;
mod decode;
mod fingerprint;
mod sizing;
mod ticket;

pub use bounds::Stall;
pub(in crate::product) use bounds::TwoPhases;
