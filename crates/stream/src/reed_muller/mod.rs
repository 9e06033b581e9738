//! The paper's own schemes, on its locally decodable Reed–Muller codes.
//!
//! A plan for the whole message repeats one codeword, and is read by the paper's Algorithm 1. A
//! linear plan is a tensor power of the code, and is read by its Algorithm 2. Both tolerate more
//! damage than the product code, but only short messages give streams of a practical length.
//!
//! Most programs need only [`Plan`](crate::Plan). The [`Layout`] is for those who attack or study a stream.

mod copies;
mod decode;
mod encode;
mod layout;
mod planner;
mod recursion;
mod shape;

pub(crate) use decode::LocalDecoder;
pub(crate) use encode::source;
pub use layout::Layout;
pub(crate) use planner::{probes, search};
