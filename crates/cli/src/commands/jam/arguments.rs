//! The flags of `jam`, and the names of all the attacks.

use std::collections::HashSet;
use std::path::PathBuf;

use clap::Args;
use clap::builder::TypedValueParser;
use streamcode_adversary::{Attack, keyed_jam, loss, tamper};
use streamcode_stream::Tolerance;

use crate::args::{forbid, one_of};
use crate::commands::receive::StreamArguments;
use crate::failure::Result;
use crate::values;

const RADIO: &str = "A noisy link, for frames";

const EXAMPLES: &str = "\
Examples:
  streamcode jam photo.sc -o jammed.sc --attack stall
  streamcode jam photo.sc -o - --attack noise --fraction 2% --seed 7 |
      streamcode decode - -o photo.jpg --plan photo.sc.plan
  streamcode jam packets.sc -o thinned.sc --attack burst --start 0
  streamcode jam keyed.sc -o forged.sc --attack rollback --recording yesterday.sc
  streamcode jam radio.sc -o noisy.sc --noise 1% --attack random --fraction 10% --slip";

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
    #[arg(required_unless_present_any = ["noise", "invert"])]
    pub(super) attack: Option<&'static str>,
    #[command(flatten)]
    pub(super) stream: StreamArguments,
    /// The fraction of the bits to flip or packets to drop, such as 0.05 or 5% [default: the plan's]
    #[arg(long, value_name = "RHO", allow_hyphen_values = true)]
    pub(super) fraction: Option<Tolerance>,
    /// How many packets may be dropped at once [default: the plan's budget], or beside a jammer, wiped
    #[arg(long, value_name = "COUNT")]
    pub(super) packets: Option<u64>,
    /// The packet at which the attack begins, counted from 0
    #[arg(long, value_name = "PACKET")]
    pub(super) start: Option<u64>,
    /// How an attack that sends false frames drops true ones [default: worst]
    #[arg(long, value_name = "NAME", value_parser = droppers(), ignore_case = true)]
    pub(super) drop: Option<loss::Attack>,
    /// The stream of an earlier run, for rollback, barrage, forged-prefix and toward
    #[arg(long, value_name = "FILE")]
    pub(super) recording: Option<PathBuf>,
    /// The seed of the attacker's random choices
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub(super) seed: u64,

    /// After any attack, flip each bit with this chance, such as 0.01 or 1%
    #[arg(long, value_name = "P", value_parser = values::share, allow_hyphen_values = true)]
    #[arg(help_heading = RADIO)]
    pub(super) noise: Option<Tolerance>,
    /// Lose or insert a few bits in each packet that the attack would drop
    #[arg(long, requires = "attack", help_heading = RADIO)]
    pub(super) slip: bool,
    /// Invert every bit, as a link of reversed polarity does
    #[arg(long, help_heading = RADIO)]
    pub(super) invert: bool,
}

impl Arguments {
    /// Refuses the first flag that was given and is not `allowed`, since `subject` has no use for it.
    pub(super) fn allow_only(&self, allowed: &[&str], subject: &str) -> Result {
        let flags = [
            ("--fraction", self.fraction.is_some()),
            ("--packets", self.packets.is_some()),
            ("--start", self.start.is_some()),
            ("--drop", self.drop.is_some()),
            ("--recording", self.recording.is_some()),
            ("--noise", self.noise.is_some()),
            ("--slip", self.slip),
            ("--invert", self.invert),
        ];
        let flags = flags.map(|(flag, is_given)| (flag, is_given && !allowed.contains(&flag)));
        forbid(&flags, &format!("does not apply to {subject}"))
    }
}

/// The jammers of keyed plans that can do without a receiver to watch.
pub(super) fn keyed_jammers() -> impl Iterator<Item = keyed_jam::Attack> {
    keyed_jam::Attack::ALL.iter().copied().filter(|&attack| attack != keyed_jam::Attack::Adaptive)
}

/// A name that several kinds of plan share is listed once.
fn attacks() -> impl TypedValueParser<Value = &'static str> {
    let on_bits = Attack::ALL.iter().map(|&attack| match attack {
        Attack::Burst => (attack.name(), "One run of random data, or of lost packets"),
        _ => (attack.name(), attack.description()),
    });
    let all = on_bits
        .chain(keyed_jammers().map(|attack| (attack.name(), attack.description())))
        .chain(loss::Attack::ALL.iter().map(|attack| (attack.name(), attack.description())))
        .chain(tamper::Attack::ALL.iter().map(|attack| (attack.name(), attack.description())));
    let mut listed = HashSet::new();
    let distinct = all.filter(|(name, _)| listed.insert(*name));
    one_of(distinct.map(|(name, help)| (name, help.trim_end_matches('.'))).collect::<Vec<_>>())
}

fn droppers() -> impl TypedValueParser<Value = loss::Attack> {
    one_of(
        loss::Attack::ALL
            .iter()
            .map(|&attack| (attack, attack.description().trim_end_matches('.'))),
    )
}
