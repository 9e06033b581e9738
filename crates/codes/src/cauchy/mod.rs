//! Erasure decoding as a product with a Cauchy matrix, by the additive FFT.
//!
//! Lagrange's formula gives a polynomial f at a missing point y from its values at the points x:
//!
//! ```text
//! f(y) = Λ(y) · Σ g(x)/(y − x),   where Λ(y) = Π (y − x) and g(x) = f(x)/Λ′(x).
//! ```
//!
//! [`CauchySum`] computes the sum, and [`visit_locator_factors`] gives the values of Λ and Λ′.
//! Neither allocates. This module serves `streamcode-stream`, and is not part of the stable
//! interface.

mod locator;
mod sum;
#[cfg(test)]
mod tests;

pub use locator::{Factor, visit_locator_factors};
pub(crate) use sum::Tiles;
pub use sum::{CauchySum, Layout, Symbols};
