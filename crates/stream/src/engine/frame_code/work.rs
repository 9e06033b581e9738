//! A model of the time that one frame takes to repair, in the units of [`crate::engine::row::work`].

use super::code::FrameCode;
use crate::engine::row::work::Word;

/// Finding a bit's place in a shuffled frame, and searching for a sync word at a bit.
const SHUFFLED_BIT: f64 = 3.0;
const SEARCHED_BIT: f64 = 1.0;
/// One entry of the Hadamard transform that decodes a long inner word.
const TRANSFORM_ENTRY: f64 = 0.2;

impl FrameCode {
    /// The work of a frame that needs all of its check symbols.
    pub(crate) fn work(self) -> f64 {
        let bit = if self.sync.is_some() { SEARCHED_BIT } else { SHUFFLED_BIT };
        let entries = if self.inner.is_long() { self.inner.transform_len() } else { 0 };
        let word = Word::new(self.words(), self.inner.dimension());
        bit * 8.0 * self.frame_bytes() as f64
            + TRANSFORM_ENTRY * (entries * self.words()) as f64
            + word.correction(self.checks.into())
    }
}
