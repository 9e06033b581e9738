//! The whole experiment: the attack, its trials, and the controls that make a defeat mean something.

use std::fmt;

use super::{Channel, Error, Settings, Strategy, Victim, decode};
use crate::Jammer;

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
    /// What a deletion was.
    pub channel: Channel,
    /// The length of each block's interval.
    pub step_bytes: u64,
    /// The blocks that the stream was cut into.
    pub blocks: u64,
    /// The blocks whose sets covered their intervals.
    pub covered_blocks: u64,
    /// The bits that the attack was allowed to damage.
    pub budget_bits: u64,
    /// The bits that deleting every covered block would take.
    pub needed_bits: u64,
    /// The bits that it damaged: never more than the budget.
    pub spent_bits: u64,
    /// The decoders that read the attacked stream, and again those that read a noisy one.
    pub trials: u32,
    /// The trials in which the attacked stream did not give the message.
    pub victim_failures: u32,
    /// The trials in which `spent_bits` random flips did as much.
    pub noise_failures: u32,
    /// Whether the clean stream gave the message.
    pub decodes_clean: bool,
}

/// Attacks `victim`, and runs the trials on the attacked stream and on random noise of its weight.
pub fn attack<V: Victim>(victim: &V, settings: &Settings) -> Result<Outcome, Error> {
    let strategy = Strategy::find(victim, settings)?;
    let (message, clean) = (strategy.message(), &strategy.clean);
    let (mut victim_failures, mut noise_failures) = (0, 0);
    for trial in 0..settings.trials {
        victim_failures += u32::from(strategy.trial(victim, trial, |_, _| ())? != message);
        let mut noisy = clean.clone();
        Jammer::noise(clean.len() as u64, strategy.spent_bits, settings.sample_seed(trial))?
            .jam(&mut noisy);
        noise_failures += u32::from(decode(victim, &noisy, settings.trial_seed(trial))? != message);
    }
    Ok(Outcome {
        message_bytes: message.len() as u64,
        memory_bytes: victim.memory_bytes(),
        stream_bytes: clean.len() as u64,
        channel: settings.channel,
        step_bytes: strategy.step as u64,
        blocks: strategy.blocks().len() as u64,
        covered_blocks: strategy.blocks().iter().filter(|block| block.is_covered).count() as u64,
        budget_bits: strategy.budget_bits(),
        needed_bits: strategy.needed_bits,
        spent_bits: strategy.spent_bits,
        trials: settings.trials,
        victim_failures,
        noise_failures,
        decodes_clean: decode(victim, clean, settings.trial_seed(0))? == message,
    })
}

impl Outcome {
    /// Whether the budget paid for every deletion that the proof asks for.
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

    fn fraction(&self, bits: u64) -> f64 {
        bits as f64 / (8 * self.stream_bytes).max(1) as f64
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { message_bytes, memory_bytes, stream_bytes, blocks, trials, .. } = self;
        let verb = if self.channel == Channel::Erasures { "erased" } else { "flipped" };
        let percent = |bits| {
            let value = 100.0 * self.fraction(bits);
            let zeros = if value > 0.0 { (-value.log10()).clamp(0.0, 9.0) as usize } else { 0 };
            format!("{value:.0$}%", 2 + zeros)
        };
        let (needed, budget) = (percent(self.needed_bits), percent(self.budget_bits));
        writeln!(
            f,
            "victim    {message_bytes} bytes in a stream of {stream_bytes}, with {memory_bytes} of memory"
        )?;
        write!(
            f,
            "attack    delete {} of {blocks} blocks: {needed} of the bits, ",
            self.covered_blocks
        )?;
        if self.is_within_budget() {
            writeln!(f, "within the budget of {budget}")?;
        } else {
            writeln!(f, "which exceeds the budget of {budget}; spent what fits")?;
        }
        writeln!(
            f,
            "clean     {}",
            if self.decodes_clean { "decodes" } else { "does not decode" }
        )?;
        let spent = percent(self.spent_bits);
        writeln!(f, "noise     {spent} flipped: fails {} of {trials} trials", self.noise_failures)?;
        write!(f, "attacked  {spent} {verb}: fails {} of {trials} trials", self.victim_failures)
    }
}
