//! The decoders of the product code. Between pushes they keep one buffer and a few counters.

mod any;
mod choice;
mod named;
pub mod ways;

pub(crate) use any::AnyDecoder;
pub(crate) use choice::Choice;
pub use named::{ColumnField, NamedDecoder, RowField};
