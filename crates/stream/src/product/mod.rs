//! The product code: Reed–Solomon ⊗ Reed–Solomon over a binary inner code.
//!
//! A segment of the message fills a matrix column by column. Each column is a polynomial, and row t
//! of the stream holds the columns' values at point t, encoded by a [`RowCode`]. A linear plan may
//! have further [`Level`]s, so that a row is itself such a stream.
//!
//! Most programs need only [`Plan`](crate::Plan). The [`Layout`] is for those who attack or study a
//! stream, and the [`NamedDecoder`] for firmware that is short of flash.

// Each module uses only those in earlier paragraphs, or in its own.

// The stream's dimensions, and where the message lies in it.
mod geometry;
mod runs;
mod tags;

// What the decoding strategies share.
mod footprint;
mod pipeline;
mod sizing;
mod vote;

pub(crate) mod strategy;

// A geometry together with the strategy that it is planned for.
mod layout;
mod planner;
mod ticket;
mod work;

mod decode;
mod encode;

pub use crate::engine::row::{RowCode, RowReader};
pub(crate) use decode::{AnyDecoder, Choice};
pub use decode::{ColumnField, NamedDecoder, RowField, ways};
pub(crate) use encode::source;
pub use geometry::Level;
pub use layout::Layout;
pub(crate) use planner::{probes, search, search_quicker};
#[doc(hidden)]
pub use strategy::Stall;
pub use strategy::Way;
pub(crate) use ticket::InnerName;
pub(crate) use work::work_per_byte;
