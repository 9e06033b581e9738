//! The flags of `jam`, and the names of all the attacks.

use std::path::PathBuf;

use clap::Args;
use clap::builder::TypedValueParser;
use streamcode_adversary::{Attack, loss, tamper};
use streamcode_stream::Tolerance;

use crate::args::one_of;
use crate::commands::receive::StreamArguments;

const EXAMPLES: &str = "\
Examples:
  streamcode jam photo.sc -o jammed.sc --attack stall
  streamcode jam photo.sc -o - --attack noise --fraction 2% --seed 7 |
      streamcode decode - -o photo.jpg --plan photo.sc.plan
  streamcode jam packets.sc -o thinned.sc --attack burst --start 0
  streamcode jam keyed.sc -o forged.sc --attack rollback --recording yesterday.sc";

/// Flip bits, drop packets or forge frames in a stream, as an attacker would
///
/// The plan says which attacks apply, and none is needed if the frames state theirs. By default the
/// attack takes all that the plan allows, and never more. It has no key. The same seed does the same
/// damage. The plan is copied to OUTPUT.plan, unless the output is a pipe or a device.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// Where to write the damaged stream, or - for standard output
    #[arg(short, long)]
    pub(super) output: PathBuf,
    /// How to spend the budget
    #[arg(long, value_name = "NAME", value_parser = attacks(), ignore_case = true)]
    pub(super) attack: &'static str,
    #[command(flatten)]
    pub(super) stream: StreamArguments,
    /// The fraction of the bits to flip or packets to drop, such as 0.05 or 5% [default: the plan's]
    #[arg(long, value_name = "RHO", allow_hyphen_values = true)]
    pub(super) fraction: Option<Tolerance>,
    /// How many packets may be dropped at once [default: the plan's budget]
    #[arg(long, value_name = "COUNT")]
    pub(super) packets: Option<u64>,
    /// The packet at which burst, periodic or worst begins, counted from 0
    #[arg(long, value_name = "PACKET")]
    pub(super) start: Option<u64>,
    /// How an attack that sends false frames drops true ones [default: worst]
    #[arg(long, value_name = "NAME", value_parser = droppers(), ignore_case = true)]
    pub(super) drop: Option<loss::Attack>,
    /// The stream of an earlier run, for rollback and barrage to replay
    #[arg(long, value_name = "FILE")]
    pub(super) recording: Option<PathBuf>,
    /// The seed of the attacker's random choices
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub(super) seed: u64,
}

/// The attacks on bits, then those on packets. `burst` is both.
fn attacks() -> impl TypedValueParser<Value = &'static str> {
    let on_bits = Attack::ALL.iter().map(|&attack| match attack {
        Attack::Burst => (attack.name(), "One run of random data, or of lost packets"),
        _ => (attack.name(), attack.description()),
    });
    let dropping = loss::Attack::ALL.iter().filter(|&&attack| attack != loss::Attack::Burst);
    let all = on_bits
        .chain(dropping.map(|attack| (attack.name(), attack.description())))
        .chain(tamper::Attack::ALL.iter().map(|attack| (attack.name(), attack.description())));
    one_of(all.map(|(name, description)| (name, description.trim_end_matches('.'))))
}

fn droppers() -> impl TypedValueParser<Value = loss::Attack> {
    one_of(
        loss::Attack::ALL
            .iter()
            .map(|&attack| (attack, attack.description().trim_end_matches('.'))),
    )
}
