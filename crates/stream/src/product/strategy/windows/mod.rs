//! One phase: keep the columns that hold the output, and GMD-decode them over a window of rows.
//!
//! If the memory holds a window whose distance exceeds twice the budget, that window decides.
//! Otherwise shorter windows take a weighted vote.

mod bounds;
mod decode;
mod sizing;
mod ticket;

pub(in crate::product) use bounds::Windows;
