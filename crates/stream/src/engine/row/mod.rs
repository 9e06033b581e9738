//! The code of one row: bytes in, verdict out. It knows nothing of columns.
//!
//! ```text
//! bytes ─ packing ─▶ k symbols ─ Reed–Solomon ─▶ n symbols ─ twist ─ inner code ─▶ n words
//! ```
//!
//! A symbol has as many bits as the inner code's dimension, and that names the row's field.

mod any;
mod bytes;
mod code;
mod decode;
mod encode;
pub(super) mod packing;
mod reader;
mod twist;
pub(crate) mod work;

pub(crate) use any::AnyRowDecoder;
pub use code::RowCode;
pub(crate) use decode::{Row, RowDecoder, Tally};
pub(crate) use encode::{ENCODER_BYTES, RowEncoder, row_encoder};
pub use reader::RowReader;
