//! The decoding strategies: how a receiver gets through a product stream in little memory.
//!
//! Each has a folder with one file for each of the four [`traits`], and one entry in the [`list`].
//! The planner, the ticket check and the decoder all use the same `bounds.rs`, so they cannot
//! disagree. `docs/how-it-works.md` has the proofs.

mod traits;
mod way;

mod linear;
mod staggered;
mod two_phases;
mod windows;

mod list;

pub(super) use linear::{Linear, points_that_fit as mask_points_that_fit};

pub(super) use list::{Approach, Every, FIRMWARE_NAMES, Kind, Linked, Running, Strategy};
pub(super) use traits::{Bounds, Masks};
pub use two_phases::Stall;
pub(super) use two_phases::TwoPhases;
pub use way::Way;
pub(super) use windows::Windows;
