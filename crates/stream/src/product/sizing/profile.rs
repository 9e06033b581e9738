//! What the shared part of the planner must know of a decoding strategy.

use libm::{pow, sqrt};

use crate::product::vote::LaneKind;

/// Doubling the decoder's work by a lopsided matrix counts as 0.7% more length.
const SHAPE_EXPONENT: f64 = 0.01;

/// The facts that bound the search for one variant of a strategy.
#[derive(Clone, Copy, Debug)]
pub(in crate::product) struct Profile {
    /// The Reed–Solomon codes across the rows.
    pub(in crate::product) levels: usize,
    /// What the decoder tracks across the rows.
    pub(in crate::product) lane: LaneKind,
    /// The distance that a segment needs, as a multiple of the budget.
    pub(in crate::product) budgets: f64,
    /// The longest segment, as a multiple of the memory, if the decoder holds a share of each segment.
    pub(in crate::product) segment_memories: Option<u64>,
    /// Whether the message may be cut into several segments.
    pub(in crate::product) has_segments: bool,
    /// Whether a segment may be a single row, which makes the stream an ordinary block code.
    pub(in crate::product) may_be_block_code: bool,
}

impl Profile {
    /// A strategy that holds a segment's columns, and decodes them up to half of their distance.
    pub(in crate::product) const ONE_PHASE: Self = Self {
        levels: 1,
        lane: LaneKind::Column,
        budgets: 2.0,
        segment_memories: Some(1),
        has_segments: true,
        may_be_block_code: false,
    };
}

/// The penalty for a matrix that is far from square. The work for each byte grows with the sum of
/// the sides, and many shapes are nearly the shortest, so a small penalty buys much speed.
pub(in crate::product) fn shape_penalty(width: f64, height: f64) -> f64 {
    pow((width + height) / (2.0 * sqrt(width * height)), SHAPE_EXPONENT)
}
