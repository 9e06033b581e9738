//! The attack's budget, and the proof's constants as parameters.

use streamcode_stream::Tolerance;

use crate::victim::{Error, Victim};

/// What deleting a block does to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Channel {
    /// The block becomes zeros. The budget pays for the bits that change.
    #[default]
    Flips,
    /// The block is [marked as lost](Victim::push_erased). The budget pays for all of its bits.
    Erasures,
}

impl Channel {
    /// What deleting these bytes costs the budget.
    pub(super) fn cost_bits(self, bytes: &[u8]) -> u64 {
        match self {
            Self::Flips => bytes.iter().map(|byte| u64::from(byte.count_ones())).sum(),
            Self::Erasures => 8 * bytes.len() as u64,
        }
    }

    /// Gives a decoder deleted bytes, represented by `zeros` of the same length.
    pub(super) fn push_deleted<V: Victim>(
        self,
        state: &mut V::State,
        zeros: &[u8],
        output: &mut Vec<u8>,
    ) {
        match self {
            Self::Flips => V::push(state, zeros, output),
            Self::Erasures => V::push_erased(state, zeros, output),
        }
    }
}

/// How to attack. Start from [`Settings::new`], and change any field.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The fraction of the stream's bits that the attack may damage.
    pub tolerance: Tolerance,
    /// What a deletion is.
    pub channel: Channel,
    /// The seed of the message and of every decoder's randomness. The default is 0.
    pub seed: u64,
    /// How many fresh decoders read the attacked stream. The default is 20.
    pub trials: u32,
    /// The length of each block's interval, as a multiple of s. The proof has 10, the default is 2.
    pub step: f64,
    /// The step shrinks if it would leave fewer blocks than this. The default is 32.
    pub least_blocks: u32,
    /// The share of the message that the intervals take. The proof has 0.1, the default is 0.5.
    pub span: f64,
    /// An output joins its block's set if its new positions exceed this share of a step. The proof
    /// has 0.3, as does the default.
    pub slack: f64,
    /// A block is deleted if its set holds this share of its interval. The proof has 0.5, as does
    /// the default.
    pub cover: f64,
    /// How many decoder seeds the attack samples. The default is 2.
    pub coins: u32,
    /// The most decoder states that are followed at once, for each seed. The default is 4.
    pub states: u32,
    /// The most offsets at which the attack is simulated before one is chosen. The default is 3.
    pub rehearsals: u32,
}

impl Settings {
    /// The defaults for this budget.
    pub fn new(tolerance: Tolerance) -> Self {
        Self {
            tolerance,
            channel: Channel::default(),
            seed: 0,
            trials: 20,
            step: 2.0,
            least_blocks: 32,
            span: 0.5,
            slack: 0.3,
            cover: 0.5,
            coins: 2,
            states: 4,
            rehearsals: 3,
        }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        let counts = [self.trials, self.least_blocks, self.coins, self.states, self.rehearsals];
        let rules = [
            (self.step > 0.0 && self.step.is_finite(), "the step must be a positive number"),
            (self.span > 0.0 && self.span < 1.0, "the span must lie between 0 and 1"),
            (
                self.slack >= 0.0 && self.cover > 0.0 && self.slack + self.cover <= 1.0,
                "the slack and the cover must be shares of a step that add up to at most 1",
            ),
            (
                counts.iter().all(|count| (1..=1_000_000).contains(count)),
                "trials, blocks, coins, states and rehearsals must each number 1 to 1000000",
            ),
        ];
        match rules.into_iter().find(|(holds, _)| !holds) {
            Some((_, broken)) => Err(Error::Setting(broken)),
            None => Ok(()),
        }
    }

    /// Sampled decoders get even seeds and trials get odd ones, so the attack never sees the
    /// randomness of a decoder that it is scored against.
    pub(super) fn sample_seed(&self, index: u32) -> u64 {
        (self.seed.rotate_left(21) ^ u64::from(index)) << 1
    }

    pub(super) fn trial_seed(&self, index: u32) -> u64 {
        self.sample_seed(index) | 1
    }
}
