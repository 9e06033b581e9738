//! The result of an experiment, and its report.

use std::fmt;

use streamcode_stream::Tolerance;

use super::condition::{Condition, refuted_stream_bytes};
use super::settings::Channel;

/// The proof assumes that the message is more than this many times the memory.
const LEAST_MEMORIES: u64 = 100;

/// What happened to a victim. It displays as a report of a few lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The paper's n, in bytes.
    pub message_bytes: u64,
    /// The paper's s, in bytes.
    pub memory_bytes: u64,
    /// The paper's m, in bytes.
    pub stream_bytes: u64,
    /// Whether deleted blocks were zeroed or erased.
    pub channel: Channel,
    /// The length of a packet, or 1 if the stream has none.
    pub packet_bytes: u64,
    /// The share of the stream that the attack was allowed to damage: the paper's ρ.
    pub tolerance: Tolerance,
    /// The length of each block's interval.
    pub step_bytes: u64,
    /// The blocks that the stream was cut into.
    pub blocks: u64,
    /// The blocks that the attack wanted deleted.
    pub covered_blocks: u64,
    /// The covered blocks that were [added](super::Block::is_added) beyond the proof's rule.
    pub added_blocks: u64,
    /// The bits that the attack was allowed to damage.
    pub budget_bits: u64,
    /// The bits that deleting every covered block would take.
    pub needed_bits: u64,
    /// The bits that the attack damaged: never more than the budget.
    pub spent_bits: u64,
    /// The number of decoders that read the attacked stream. As many again read a noisy stream.
    pub trials: u32,
    /// The trials in which the attacked stream did not give the message.
    pub victim_failures: u32,
    /// The trials in which the decoder got past an interval with no wrong byte.
    pub overtakes: u32,
    /// The trials that failed under `spent_bits` random flips, or random packet loss of that size.
    pub noise_failures: u32,
    /// Whether the clean stream gave the message.
    pub decodes_clean: bool,
}

impl Outcome {
    /// Whether the budget paid for every deletion that the attack wanted.
    pub fn is_within_budget(&self) -> bool {
        self.needed_bits <= self.budget_bits
    }

    /// The fraction of the stream's bits that were flipped, or erased.
    pub fn flipped_fraction(&self) -> f64 {
        self.fraction(self.spent_bits)
    }

    /// The fraction that all the deletions would take.
    pub fn needed_fraction(&self) -> f64 {
        self.fraction(self.needed_bits)
    }

    /// The conditions of the proof that did not hold in this experiment.
    pub fn unmet_conditions(&self) -> impl Iterator<Item = Condition> + use<> {
        let outcome = *self;
        Condition::ALL.iter().copied().filter(move |&condition| !outcome.meets(condition))
    }

    fn meets(&self, condition: Condition) -> bool {
        match condition {
            Condition::SmallMemory => {
                self.memory_bytes.saturating_mul(LEAST_MEMORIES) < self.message_bytes
            }
            Condition::ShortStream => self.stream_bytes <= self.refuted_stream_bytes(),
            Condition::LongStep => self.step_bytes >= self.memory_bytes,
            Condition::Silence => self.added_blocks == 0,
            Condition::Barrier => self.overtakes == 0 || !self.is_within_budget(),
        }
    }

    fn refuted_stream_bytes(&self) -> u64 {
        refuted_stream_bytes(self.tolerance, self.message_bytes, self.memory_bytes)
    }

    pub(super) fn loses_packets(&self) -> bool {
        self.channel == Channel::Erasures && self.packet_bytes > 1
    }

    fn fraction(&self, bits: u64) -> f64 {
        bits as f64 / (8 * self.stream_bytes).max(1) as f64
    }

    /// `bits` as a share of the stream, to at least two significant figures.
    fn percent(&self, bits: u64) -> String {
        let value = 100.0 * self.fraction(bits);
        let zeros = if value > 0.0 { (-value.log10()).clamp(0.0, 9.0) as usize } else { 0 };
        format!("{value:.0$}%", 2 + zeros)
    }

    /// How the experiment falls short of a condition.
    fn shortfall(&self, condition: Condition) -> String {
        match condition {
            Condition::SmallMemory => "the memory is not below a hundredth of the message".into(),
            Condition::ShortStream => format!(
                "the stream is longer than ρn²/10⁴s, which is {} bytes here",
                self.refuted_stream_bytes()
            ),
            Condition::LongStep => {
                format!("the step of {} bytes is shorter than the memory", self.step_bytes)
            }
            Condition::Silence => format!(
                "the victim writes during deleted blocks, so the attack deletes {} more",
                self.added_blocks
            ),
            Condition::Barrier => format!(
                "the victim got past the intervals in {} of {} trials",
                self.overtakes, self.trials
            ),
        }
    }

    fn write_attack(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { covered_blocks, blocks, .. } = self;
        let needed = self.percent(self.needed_bits);
        let budget = self.percent(self.budget_bits);
        let unit = if self.loses_packets() { "packets" } else { "bits" };
        write!(
            f,
            "attack    delete {covered_blocks} of {blocks} blocks: {needed} of the {unit}, "
        )?;
        if self.is_within_budget() {
            writeln!(f, "within the budget of {budget}")
        } else {
            writeln!(f, "which exceeds the budget of {budget}; spent what fits")
        }
    }

    fn write_conditions(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.unmet_conditions().next().is_none() {
            return writeln!(f, "proof     its conditions hold");
        }
        writeln!(f, "proof     its conditions do not hold, so only the trials count:")?;
        self.unmet_conditions()
            .try_for_each(|condition| writeln!(f, "          - {}", self.shortfall(condition)))
    }

    fn write_trials(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { trials, noise_failures, victim_failures, .. } = self;
        let clean = if self.decodes_clean { "decodes" } else { "does not decode" };
        let (random, aimed) = match self.channel {
            _ if self.loses_packets() => ("lost", "lost"),
            Channel::Erasures => ("flipped", "erased"),
            Channel::Flips => ("flipped", "flipped"),
        };
        let spent = self.percent(self.spent_bits);
        writeln!(f, "clean     {clean}")?;
        writeln!(f, "noise     {spent} {random}: fails {noise_failures} of {trials} trials")?;
        write!(f, "attacked  {spent} {aimed}: fails {victim_failures} of {trials} trials")
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { message_bytes, memory_bytes, stream_bytes, .. } = self;
        write!(f, "victim    {message_bytes} bytes in a stream of {stream_bytes}, ")?;
        writeln!(f, "with {memory_bytes} of memory")?;
        self.write_attack(f)?;
        self.write_conditions(f)?;
        self.write_trials(f)
    }
}
