//! Long codes, on the additive FFT.
//!
//! | Module | Computes | Multiplications, for n points |
//! |---|---|---|
//! | [`grid`] | a polynomial's values on one run of points from those on another | n·log n |
//! | [`cauchy`] | Σ g(x)/(y − x), for every y | n·log n + n²/1024 |
//! | [`roots`] | ∏ (x − root), for every x | n·log² n |
//! | [`rational`] | the fraction of least degree through given values | n·log² n |
//! | [`decode`] | errors and erasures, from those three | n·log² n |

mod cauchy;
mod decode;
mod grid;
mod rational;
mod roots;
#[cfg(test)]
mod tests;

pub(super) use decode::Decoder;
pub(super) use grid::{BLOCK, Grid};
