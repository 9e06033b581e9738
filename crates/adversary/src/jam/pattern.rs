//! What an attack is told, and what it hands back.

use rand::Rng;
use streamcode_stream::{Encoder, Plan, SetupError, Whitening};

pub(super) type JammerRng = rand_xoshiro::Xoshiro256PlusPlus;

/// Everything that an attack knows.
pub(super) struct Brief<'a> {
    pub(super) plan: &'a Plan,
    pub(super) flips: u64,
    /// A bit of the message, or 0 if it is empty.
    pub(super) target_bit: u64,
    pub(super) rng: JammerRng,
}

/// One piece of the stream, for an attack to mark. The last may be short.
pub(super) struct Piece<'a> {
    pub(super) index: u64,
    /// Zero on entry. Bits set beyond the budget are cleared afterwards.
    pub(super) errors: &'a mut [u8],
    pub(super) flips_left: u64,
}

/// The errors of a whole stream. Every piece is asked for in order, until the flips run out.
pub(super) struct Pattern {
    pub(super) piece_bytes: u64,
    pub(super) write: Box<dyn FnMut(Piece<'_>) + Send>,
    /// Whether the pattern gives the bytes that the stream is to become, instead of the bits to
    /// flip.
    pub(super) overwrites: bool,
}

impl Pattern {
    pub(super) fn new(piece_bytes: u64, write: impl FnMut(Piece<'_>) + Send + 'static) -> Self {
        Self { piece_bytes, write: Box::new(write), overwrites: false }
    }
}

pub(super) fn blank_message(plan: &Plan) -> Result<Vec<u8>, SetupError> {
    let bytes = plan.message_bytes();
    let length = usize::try_from(bytes).unwrap_or(usize::MAX);
    let mut message = Vec::new();
    message.try_reserve_exact(length).map_err(|_| SetupError::Allocation { bytes })?;
    message.resize(length, 0);
    Ok(message)
}

/// The bits in which the streams of two messages differ: the bare codeword of their difference.
///
/// A stream is linear in its message and tags together, but tags are not linear in the message.
/// So the difference leaves the tags unchanged, and flips nothing outside the targeted columns.
pub(super) struct Difference {
    encoder: Encoder<Vec<u8>>,
    whitening: Whitening,
    position: u64,
}

impl Difference {
    /// `choose` sets the bits in which the messages differ.
    pub(super) fn new(plan: &Plan, choose: impl FnOnce(&mut [u8])) -> Result<Self, SetupError> {
        let mut message = blank_message(plan)?;
        choose(&mut message);
        let encoder = Encoder::untagged(plan, message)?;
        Ok(Self { encoder, whitening: plan.whitening(), position: 0 })
    }

    /// Towards the message that differs in the target bit alone.
    pub(super) fn one_bit(brief: &Brief<'_>) -> Result<Self, SetupError> {
        Self::new(brief.plan, |message| {
            if let Some(byte) = message.get_mut((brief.target_bit / 8) as usize) {
                *byte = 1 << (brief.target_bit % 8);
            }
        })
    }

    /// Towards a random message that differs in the target bit.
    pub(super) fn random(brief: &mut Brief<'_>) -> Result<Self, SetupError> {
        Self::new(brief.plan, |message| {
            brief.rng.fill_bytes(message);
            if let Some(byte) = message.get_mut((brief.target_bit / 8) as usize) {
                *byte |= 1 << (brief.target_bit % 8);
            }
        })
    }

    /// Writes the next bytes.
    pub(super) fn fill(&mut self, out: &mut [u8]) {
        self.encoder.fill(out);
        self.whitening.apply(self.position, out);
        self.position += out.len() as u64;
    }
}
