//! A frame code's figures, for those who study, test or attack one.

use streamcode_codes::binary::BinaryCode;

use super::bound::WordBound;
use super::code::FrameCode;
use super::jamming::{JammingBound, SAFETY_BITS};
use crate::base::Tolerance;

impl FrameCode {
    /// A jammer destroys more than [`Self::frames_lost_to`] with at most this probability, 2⁻³¹.
    pub const JAMMING_RISK: f64 = 1.0 / (1u64 << SAFETY_BITS as u32) as f64;

    /// The inner code. This links every inner code's tables.
    pub fn inner(self) -> &'static BinaryCode {
        self.inner.code()
    }

    /// The Reed–Solomon check symbols. A frame is repaired if 2 × wrong words + erased words is
    /// at most this.
    pub fn checks(self) -> u64 {
        self.checks.into()
    }

    /// The bytes in the sync word, and how many of its bits may be wrong. `None` against jamming.
    pub fn sync_word(self) -> Option<(u64, u64)> {
        self.sync.map(|word| (word.bytes(), word.errors()))
    }

    /// A proved bound on the chance of losing a frame, if all bits flip independently, with one
    /// chance of at most `noise`.
    pub fn loss_to_noise(self, noise: Tolerance) -> f64 {
        self.loss(&WordBound::new(self.inner), noise.fraction())
    }

    /// A proved bound on the chance of losing a frame in which a jammer flips at most `flips` bits.
    /// This and the next two are `None` unless the code is against jamming.
    pub fn loss_to_flips(self, flips: u64) -> Option<f64> {
        self.sync.is_none().then(|| self.loss_with_flips(&WordBound::new(self.inner), flips))
    }

    /// The most frames that a jammer destroys with `flips` flips in all, however it adapts.
    pub fn frames_lost_to(self, flips: u64) -> Option<u64> {
        self.jamming().map(|bound| bound.frames_lost(flips))
    }

    /// The most flips that destroy at most `frames` frames.
    pub fn flips_within(self, frames: u64) -> Option<u64> {
        self.jamming().map(|bound| bound.flips_within(frames))
    }

    fn jamming(self) -> Option<JammingBound> {
        self.sync.is_none().then(|| JammingBound::new(self, &WordBound::new(self.inner)))
    }
}
