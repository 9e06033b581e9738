//! What the planner minimises: the length, plus a little for each doubling of the decoder's work.
//!
//! Work for each byte grows with the sides of the matrix, and many shapes are nearly the shortest.

use libm::{pow, sqrt};

use crate::product::layout::Layout;
use crate::product::method::Method;

/// Twice the work from a lopsided matrix is worth 0.7% of the length.
const SHAPE_EXPONENT: f64 = 0.01;
/// Every row of a linear plan reads the whole mask, damaged or not, so height costs this much more.
const MASK_WEIGHT: f64 = 16.0;
/// Settling a group costs as much as this many more columns in it would.
const GROUP_OVERHEAD: f64 = 16.0;
/// Twice the work from narrow groups is worth 7% of the length.
const GROUP_EXPONENT: f64 = 0.1;

/// At least 1. It does not depend on the number of rows.
pub(super) fn penalty(layout: &Layout) -> f64 {
    let width = layout.columns as f64;
    let height = layout.height() as f64;
    let imbalance = |height: f64| (width + height) / (2.0 * sqrt(width * height));
    match layout.method {
        Method::Columns(_) | Method::Staggered(_) => 1.0,
        Method::Functions(_) => pow(imbalance(MASK_WEIGHT * height), SHAPE_EXPONENT),
        Method::TwoPhases(method) => {
            let overlaps = method.gap < layout.height();
            let overhead = if overlaps { GROUP_OVERHEAD / method.width as f64 } else { 0.0 };
            pow(imbalance(height), SHAPE_EXPONENT) * pow(1.0 + overhead, GROUP_EXPONENT)
        }
    }
}
