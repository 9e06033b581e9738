//! Jammers. An attack writes a pattern of errors, and the [`Jammer`] applies it and enforces the
//! budget.

mod attack;
pub(crate) mod bits;
mod generic;
mod pattern;
mod product;
mod reed_muller;

use std::fmt;
use std::io::{self, Read};

use rand::{RngExt, SeedableRng};
use streamcode_stream::{Code, Plan, SetupError};

pub use attack::{Attack, UnknownAttack};
use pattern::{Brief, JammerRng, Pattern, Piece};

/// What a [`Jammer`] is to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Orders {
    /// How to spend the flips.
    pub attack: Attack,
    /// How many bits to flip. The default is the plan's budget.
    pub flips: Option<u64>,
    /// The seed of the jammer's own random choices.
    pub seed: u64,
    /// The bit of the message to change, lowest bit of each byte first. Targeted attacks spend the
    /// whole budget on that bit's segment. To change a parity, name a bit of its mask.
    pub target_bit: Option<u64>,
}

impl Orders {
    /// The plan's whole budget, with seed 0 and a target of the jammer's choice.
    pub fn new(attack: Attack) -> Self {
        Self { attack, flips: None, seed: 0, target_bit: None }
    }

    /// The same orders with this many flips, which may exceed the plan's budget.
    #[must_use]
    pub fn with_flips(self, flips: u64) -> Self {
        Self { flips: Some(flips), ..self }
    }

    /// The same orders with another seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The same orders aimed at this bit of the message.
    #[must_use]
    pub fn with_target_bit(self, bit: u64) -> Self {
        Self { target_bit: Some(bit), ..self }
    }

    fn choose_target(&self, message_bytes: u64, rng: &mut JammerRng) -> Result<u64, JamError> {
        let last_bit = (8 * message_bytes).saturating_sub(1);
        match self.target_bit {
            Some(bit) if bit / 8 >= message_bytes => Err(JamError::Target { bit, message_bytes }),
            Some(bit) => Ok(bit),
            // Only a stall of the last segment delays the end of the output.
            None if self.attack == Attack::Stall => Ok(last_bit),
            None => Ok(rng.random_range(0..=last_bit)),
        }
    }
}

/// Why a [`Jammer`] could not start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum JamError {
    /// The attack is aimed at another code.
    #[error("the {attack} attack does not apply to the {code} code")]
    Code { attack: Attack, code: Code },
    /// There are more flips than bits.
    #[error("cannot flip {flips} bits in a stream of {stream_bytes} bytes")]
    Flips { flips: u64, stream_bytes: u64 },
    /// The target is past the message.
    #[error("bit {bit} is outside a message of {message_bytes} bytes")]
    Target { bit: u64, message_bytes: u64 },
    /// The other message's stream could not be encoded.
    #[error(transparent)]
    Setup(#[from] SetupError),
}

fn check_flips(flips: u64, stream_bytes: u64) -> Result<(), JamError> {
    if flips.div_ceil(8) > stream_bytes {
        return Err(JamError::Flips { flips, stream_bytes });
    }
    Ok(())
}

/// Flips an exact number of bits in a stream as it goes by.
///
/// The codes are linear, so a jammer needs only the plan. It is told neither the message nor the
/// receiver's random seed. If an attack needs fewer flips than were ordered, the rest fall on the
/// end of the stream.
pub struct Jammer {
    pattern: Pattern,
    /// The errors of the current piece, and how many of their bytes have been applied.
    errors: Vec<u8>,
    applied: usize,
    next_piece: u64,
    /// What remains after the bytes that have been jammed.
    bytes_left: u64,
    flips_left: u64,
    flipped: u64,
}

impl Jammer {
    /// A jammer of `plan`'s streams.
    pub fn new(plan: &Plan, orders: Orders) -> Result<Self, JamError> {
        let attack = orders.attack;
        if !Attack::against(plan).any(|suited| suited == attack) {
            return Err(JamError::Code { attack, code: plan.code() });
        }
        let stream_bytes = plan.stream_bytes();
        let flips = orders.flips.unwrap_or(plan.budget_flips());
        check_flips(flips, stream_bytes)?;
        let mut rng = JammerRng::seed_from_u64(orders.seed);
        let target_bit = orders.choose_target(plan.message_bytes(), &mut rng)?;
        let pattern = attack.pattern(Brief { plan, flips, target_bit, rng })?;
        Ok(Self::with_pattern(pattern, stream_bytes, flips))
    }

    /// Random noise on any stream, of any code or none.
    pub fn noise(stream_bytes: u64, flips: u64, seed: u64) -> Result<Self, JamError> {
        check_flips(flips, stream_bytes)?;
        let pattern = generic::noise_between(0..stream_bytes, JammerRng::seed_from_u64(seed));
        Ok(Self::with_pattern(pattern, stream_bytes, flips))
    }

    fn with_pattern(pattern: Pattern, bytes_left: u64, flips_left: u64) -> Self {
        let errors = Vec::new();
        Self { pattern, errors, applied: 0, next_piece: 0, bytes_left, flips_left, flipped: 0 }
    }

    /// Damages the next bytes of the stream. The result does not depend on how they are sliced,
    /// and bytes past the stream's end are left alone.
    pub fn jam(&mut self, mut bytes: &mut [u8]) {
        while !bytes.is_empty() && self.flips_left > 0 {
            if self.applied == self.errors.len() {
                self.draw_piece();
            }
            let (now, later) =
                bytes.split_at_mut(bytes.len().min(self.errors.len() - self.applied));
            self.apply(now);
            bytes = later;
        }
    }

    /// How many bits have been flipped so far.
    pub fn flipped(&self) -> u64 {
        self.flipped
    }

    /// A reader that damages `stream` as it is read.
    pub fn over<R: Read>(&mut self, stream: R) -> Jammed<'_, R> {
        Jammed { jammer: self, stream }
    }

    fn draw_piece(&mut self) {
        let errors = &mut self.errors;
        errors.clear();
        errors.resize(self.pattern.piece_bytes.min(self.bytes_left) as usize, 0);
        (self.pattern.write)(Piece { index: self.next_piece, errors, flips_left: self.flips_left });
        self.applied = 0;
        self.next_piece += 1;
    }

    /// Damages the next bytes of the current piece, within the budget.
    fn apply(&mut self, bytes: &mut [u8]) {
        let errors = &mut self.errors[self.applied..][..bytes.len()];
        self.applied += bytes.len();
        self.bytes_left -= bytes.len() as u64;
        if self.pattern.overwrites {
            bits::add(errors, bytes);
        }
        // The flips for which the rest of the stream has no room must fall here.
        let unavoidable = self.flips_left.saturating_sub(self.bytes_left.saturating_mul(8));
        let flips = bits::clamp_weight(errors, unavoidable, self.flips_left);
        bits::add(bytes, errors);
        self.flips_left -= flips;
        self.flipped += flips;
    }
}

impl fmt::Debug for Jammer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Jammer").field("flipped", &self.flipped).finish_non_exhaustive()
    }
}

/// A stream as it comes out of a [`Jammer`].
#[derive(Debug)]
pub struct Jammed<'a, R> {
    jammer: &'a mut Jammer,
    stream: R,
}

impl<R: Read> Read for Jammed<'_, R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(out)?;
        self.jammer.jam(&mut out[..count]);
        Ok(count)
    }
}
