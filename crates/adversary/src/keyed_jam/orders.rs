//! The settings of a jammer.

use super::attack::Attack;

/// What a [`Jammer`](super::Jammer) is to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Orders<'a> {
    /// How to spend the flips.
    pub attack: Attack,
    /// How many bits to flip. The default is all that the plan allows beside the `wiped_frames`.
    pub flips: Option<u64>,
    /// How many frames to replace with zeros first, at no cost in flips. They stand for an outage.
    pub wiped_frames: u64,
    /// The frame at which the attack begins. The default is the first, except that `slowest` chooses
    /// its own. `noise` covers the whole stream.
    pub start: Option<u64>,
    /// The seed of the jammer's own random choices.
    pub seed: u64,
    /// Another run's stream, for the attacks that move toward one. It is empty if none was recorded.
    pub recording: &'a [u8],
}

impl<'a> Orders<'a> {
    /// The plan's whole budget, with seed 0.
    pub fn new(attack: Attack) -> Self {
        Self { attack, flips: None, wiped_frames: 0, start: None, seed: 0, recording: &[] }
    }

    /// The same orders with this many flips, which may exceed the plan's budget.
    #[must_use]
    pub fn with_flips(self, flips: u64) -> Self {
        Self { flips: Some(flips), ..self }
    }

    /// The same orders after an outage of this many frames.
    #[must_use]
    pub fn with_wiped_frames(self, wiped_frames: u64) -> Self {
        Self { wiped_frames, ..self }
    }

    /// The same orders, from this frame.
    #[must_use]
    pub fn with_start(self, frame: u64) -> Self {
        Self { start: Some(frame), ..self }
    }

    /// The same orders with another seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The same orders, for a jammer who recorded another run.
    #[must_use]
    pub fn with_recording(self, recording: &'a [u8]) -> Self {
        Self { recording, ..self }
    }
}
