//! The product code: Reed–Solomon ⊗ Reed–Solomon over a binary inner code.
//!
//! A segment of the message fills a matrix column by column. Each column is a polynomial, and row t
//! of the stream holds their values at point t, under a [`RowCode`]. A linear plan may have further
//! [`Level`]s, so that a row is itself such a stream.
//!
//! Most programs need only [`Plan`](crate::Plan). The [`Layout`] is for those who attack or study a
//! stream, and the [`NamedDecoder`] for firmware that is short of flash.

// The stream, and where the message lies in it.
mod layout;
mod runs;
mod tags;

// The promise: what each way of reading needs, and the plans that give it.
mod footprint;
mod method;
mod planner;
mod reading;
mod ticket;

mod decode;
mod encode;

pub use crate::engine::row::{RowCode, RowReader};
pub(crate) use decode::Receiver;
pub use decode::{ColumnField, NamedDecoder, RowField, ways};
pub(crate) use encode::source;
pub use layout::{Layout, Level};
pub use method::{Stall, Way};
pub(crate) use planner::{probes, search};
pub(crate) use reading::Reading;
pub(crate) use ticket::InnerName;
