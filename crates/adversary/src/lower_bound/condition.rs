//! The proof's assumptions, which an experiment may not meet.

use streamcode_stream::Tolerance;

/// The proof refutes streams of up to ρn²/s bits divided by this constant.
const PROOF_CONSTANT: f64 = 1e4;

/// The longest stream that the proof refutes: ρn²/10⁴s, which has the same form in bytes as in bits.
pub(super) fn refuted_stream_bytes(
    tolerance: Tolerance,
    message_bytes: u64,
    memory_bytes: u64,
) -> u64 {
    let square = (message_bytes as f64).powi(2);
    (tolerance.fraction() * square / (PROOF_CONSTANT * memory_bytes.max(1) as f64)) as u64
}

/// A condition of the proof. If one fails, the theorem does not apply, and the trials are the only
/// evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Condition {
    /// The memory is below a hundredth of the message.
    SmallMemory,
    /// The stream is at most ρn²/10⁴s bits long. The proof needs this to show that the deletions
    /// fit the budget.
    ShortStream,
    /// A step is at least the memory, so that no decoder can write a whole interval out of memory.
    LongStep,
    /// The decoder does not output past an interval during a deleted block. Where it would, the
    /// attack [also deletes](super::Block::is_added) earlier blocks.
    Silence,
    /// If the budget covers every deletion, no trial's decoder gets past an interval. This can fail
    /// because the proof ranges over all good states, while the attack only samples them.
    Barrier,
}

impl Condition {
    /// Every condition.
    pub const ALL: &[Self] =
        &[Self::SmallMemory, Self::ShortStream, Self::LongStep, Self::Silence, Self::Barrier];

    /// The condition's name, such as `small-memory`.
    pub fn name(self) -> &'static str {
        match self {
            Self::SmallMemory => "small-memory",
            Self::ShortStream => "short-stream",
            Self::LongStep => "long-step",
            Self::Silence => "silence",
            Self::Barrier => "barrier",
        }
    }
}
