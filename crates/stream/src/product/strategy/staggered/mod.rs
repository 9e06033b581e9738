//! One phase, staggered: each run of columns is one window, and the runs end at different rows.
//!
//! The decoder then holds about half of a segment at any time. This strategy changes where the
//! message lies in the stream: see [`runs`](crate::product::runs).

mod bounds;
mod decode;
mod sizing;
mod ticket;

pub(super) use bounds::Staggered;
