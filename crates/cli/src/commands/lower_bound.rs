//! `streamcode lower-bound`.

use clap::Args;
use clap::builder::TypedValueParser;
use serde::Serialize;
use streamcode_adversary::lower_bound::{Channel, Condition, Outcome, Settings, Sizes, Target};
use streamcode_stream::Tolerance;

use crate::args::one_of;
use crate::failure::Result;
use crate::{console, size};

const EXAMPLES: &str = "\
Examples:
  streamcode lower-bound --victim carousel --tolerate 5%
  streamcode lower-bound --victim carousel --tolerate 5% --revolutions 40 --erasures
  streamcode lower-bound --victim blocks --tolerate 10% --size 16MiB --memory 64
  streamcode lower-bound --victim product --tolerate 5% --json";

/// Run the proof of the paper's lower bound, as an attack on a decoder
///
/// The attack learns what the victim can output in each block of its stream, and deletes the blocks
/// that it needs. Fresh decoders then read the attacked stream, and random noise of the same weight.
/// The report names each condition of the proof that does not hold. The exit status is 0 whoever
/// wins. Sizes that are left out are chosen to suit the budget.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The scheme to attack
    #[arg(long, value_parser = targets(), ignore_case = true)]
    victim: Target,
    /// The fraction of the stream's bits that the attack may damage, such as 0.05 or 5%
    #[arg(long, value_name = "RHO", allow_hyphen_values = true)]
    tolerate: Tolerance,
    /// The length of the message
    #[arg(long, value_name = "N", value_parser = size::parse, allow_hyphen_values = true)]
    size: Option<u64>,
    /// The most memory that the victim may use
    #[arg(long, value_name = "M", value_parser = size::parse, allow_hyphen_values = true)]
    memory: Option<u64>,
    /// How many times a carousel goes round
    #[arg(long, value_name = "COUNT")]
    revolutions: Option<u64>,
    /// The longest stream for blocks or a carousel, which are then made as strong as it allows
    #[arg(long, value_name = "SIZE", value_parser = size::parse, allow_hyphen_values = true)]
    length: Option<u64>,
    /// The fewest blocks to cut the stream into
    #[arg(long, value_name = "COUNT", default_value_t = defaults().least_blocks)]
    blocks: u32,
    /// Mark deleted blocks as lost, instead of zeroing them
    #[arg(long)]
    erasures: bool,
    /// How many fresh decoders read the attacked stream
    #[arg(long, value_name = "COUNT", default_value_t = defaults().trials)]
    trials: u32,
    /// The seed of the message and of every decoder's randomness
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Print a JSON object
    #[arg(long)]
    json: bool,
}

fn defaults() -> Settings {
    Settings::new(Tolerance::default())
}

fn targets() -> impl TypedValueParser<Value = Target> {
    one_of([
        (Target::Blocks, "An error-correcting code on each block of the message"),
        (Target::Carousel, "Such blocks with checksums, sent again and again"),
        (Target::Product, "A stream of the product code, planned for the attack's budget"),
        (Target::Packets, "A stream of the packet code, likewise. Its deleted packets are lost"),
    ])
}

impl Arguments {
    pub(crate) fn run(self) -> Result {
        let bar = console::progress("attacking", 1);
        let (sizes, settings) = (self.sizes(), self.settings());
        let outcome = self.victim.attack_with_progress(sizes, &settings, |done, stages| {
            bar.set_length(stages);
            bar.set_position(done);
        });
        bar.finish_and_clear();
        let outcome = outcome?;
        if self.json {
            console::print_json(&self.record(&outcome))
        } else {
            console::print(outcome)
        }
    }

    fn settings(&self) -> Settings {
        let mut settings = Settings::new(self.tolerate);
        settings.channel = if self.erasures { Channel::Erasures } else { Channel::Flips };
        settings.least_blocks = self.blocks;
        settings.trials = self.trials;
        settings.seed = self.seed;
        settings
    }

    fn sizes(&self) -> Sizes {
        let mut sizes = Sizes::default();
        sizes.message_bytes = self.size;
        sizes.memory_bytes = self.memory;
        sizes.stream_bytes = self.length;
        sizes.revolutions = self.revolutions;
        sizes
    }

    fn record(&self, outcome: &Outcome) -> Record {
        Record {
            victim: self.victim.name(),
            tolerance: self.tolerate.fraction(),
            erasures: outcome.channel == Channel::Erasures,
            seed: self.seed,
            message_bytes: outcome.message_bytes,
            memory_bytes: outcome.memory_bytes,
            stream_bytes: outcome.stream_bytes,
            blocks: outcome.blocks,
            covered_blocks: outcome.covered_blocks,
            added_blocks: outcome.added_blocks,
            step_bytes: outcome.step_bytes,
            unmet_conditions: outcome.unmet_conditions().map(Condition::name).collect(),
            needed_fraction: outcome.needed_fraction(),
            within_budget: outcome.is_within_budget(),
            flipped_fraction: outcome.flipped_fraction(),
            trials: outcome.trials,
            victim_failures: outcome.victim_failures,
            noise_failures: outcome.noise_failures,
            decodes_clean: outcome.decodes_clean,
        }
    }
}

#[derive(Serialize)]
struct Record {
    victim: &'static str,
    tolerance: f64,
    erasures: bool,
    seed: u64,
    message_bytes: u64,
    memory_bytes: u64,
    stream_bytes: u64,
    blocks: u64,
    covered_blocks: u64,
    added_blocks: u64,
    step_bytes: u64,
    unmet_conditions: Vec<&'static str>,
    needed_fraction: f64,
    within_budget: bool,
    flipped_fraction: f64,
    trials: u32,
    victim_failures: u32,
    noise_failures: u32,
    decodes_clean: bool,
}
