//! The product code: Reed–Solomon ⊗ Reed–Solomon over a binary inner code.
//!
//! A segment of the message fills a matrix column by column. Each column is a polynomial, and row t
//! of the stream holds their values at point t, under a Reed–Solomon code and then the inner code.
//! A linear plan may have further [`Level`]s, so that a row is itself such a stream.
//!
//! Most programs need only [`Plan`](crate::Plan). The [`Layout`] is for those who attack or study a stream.

mod bound;
mod decode;
mod encode;
mod footprint;
mod layout;
mod method;
mod planner;
mod reading;

pub use bound::Stall;
pub(crate) use decode::Receiver;
pub(crate) use encode::source;
pub use layout::{Layout, Level};
pub(crate) use planner::search;
pub(crate) use reading::Reading;
