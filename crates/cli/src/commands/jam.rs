//! `streamcode jam`.

use std::io;
use std::path::PathBuf;

use clap::Args;
use clap::builder::TypedValueParser;
use streamcode_adversary::loss::{self, Dropper};
use streamcode_adversary::{Attack, Jammer, Orders};
use streamcode_stream::{AnyPlan, Plan, Tolerance, packet};

use super::receive::{BARE, StreamArguments, check_length};
use crate::args::one_of;
use crate::console;
use crate::failure::{Failure, Result, refuse};
use crate::files::{Input, PlanSource, StreamOutput};
use crate::human::{count, counted};

const EXAMPLES: &str = "\
Examples:
  streamcode jam photo.sc -o jammed.sc --attack stall
  streamcode jam photo.sc -o - --attack noise --fraction 2% --seed 7 |
      streamcode decode - -o photo.jpg --plan photo.sc.plan
  streamcode jam packets.sc -o thinned.sc --attack burst --start 0";

/// Flip bits or drop packets in a stream, as an attacker would
///
/// The plan says which. By default the attack takes all that the plan allows, and never more. The
/// same seed does the same damage. The plan is copied to OUTPUT.plan, unless the output is a pipe
/// or a device.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// Where to write the damaged stream, or - for standard output
    #[arg(short, long)]
    output: PathBuf,
    /// How to spend the budget
    #[arg(long, value_name = "NAME", value_parser = attacks(), ignore_case = true)]
    attack: &'static str,
    #[command(flatten)]
    stream: StreamArguments,
    /// The fraction of the bits to flip or packets to drop, such as 0.05 or 5% [default: the plan's]
    #[arg(long, value_name = "RHO", allow_hyphen_values = true)]
    fraction: Option<Tolerance>,
    /// How many packets may be dropped at once [default: the plan's budget]
    #[arg(long, value_name = "COUNT")]
    packets: Option<u64>,
    /// The packet at which burst, periodic or worst begins, counted from 0
    #[arg(long, value_name = "PACKET")]
    start: Option<u64>,
    /// The seed of the jammer's coins
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
}

/// The names of the attacks on bits, then of those on packets. `burst` is both.
fn attacks() -> impl TypedValueParser<Value = &'static str> {
    let on_bits = Attack::ALL.iter().map(|&attack| match attack {
        Attack::Burst => (attack.name(), "One run of garbage, or of lost packets"),
        _ => (attack.name(), attack.description()),
    });
    let on_packets = loss::Attack::ALL.iter().filter(|&&attack| attack != loss::Attack::Burst);
    let all = on_bits.chain(on_packets.map(|attack| (attack.name(), attack.description())));
    one_of(all.map(|(name, description)| (name, description.trim_end_matches('.'))))
}

impl Arguments {
    pub(crate) fn run(self) -> Result {
        let (stream, source) = self.stream.open()?;
        match &source.plan {
            AnyPlan::Flips(plan) => self.flip(plan, &source, stream),
            AnyPlan::Packets(plan) => self.thin(plan, &source, stream),
            plan => Err(Failure::unknown_kind(plan)),
        }
    }

    fn flip(&self, plan: &Plan, source: &PlanSource, mut stream: Input) -> Result {
        let mut jammer = Jammer::new(plan, self.orders_for_flips(plan)?)?;
        let output = StreamOutput::create(&self.output, source, &[&stream])?;
        let unreadable = unreadable(&stream);
        let length = output.write_from("jamming", jammer.over(&mut stream), unreadable)?;
        check_length(&stream, Some(length), plan);
        console::note(format_args!(
            "flipped {} with the {} attack; the budget is {}",
            counted(jammer.flipped(), "bit"),
            self.attack,
            count(plan.budget_flips())
        ));
        Ok(())
    }

    fn orders_for_flips(&self, plan: &Plan) -> Result<Orders> {
        if self.packets.is_some() || self.start.is_some() {
            refuse!("--packets and --start count packets, and this plan is for flipped bits");
        }
        let Some(attack) = Attack::against(plan).find(|attack| attack.name() == self.attack) else {
            let names: Vec<&str> = Attack::against(plan).map(Attack::name).collect();
            refuse!(
                "the {} attack does not apply to the {} code; those that do are {}",
                self.attack,
                plan.code(),
                names.join(", ")
            );
        };
        let flips = self.fraction.unwrap_or(plan.tolerance()).flips_in(plan.stream_bytes());
        Ok(Orders::new(attack).with_flips(flips).with_seed(self.seed))
    }

    fn thin(&self, plan: &packet::Plan, source: &PlanSource, mut stream: Input) -> Result {
        let mut dropper = Dropper::new(plan, self.orders_for_packets(plan)?);
        check_whole_frames(&stream, plan);
        let output = StreamOutput::create(&self.output, source, &[&stream])?;
        let unreadable = unreadable(&stream);
        let written = output.write_from("dropping", dropper.over(&mut stream), unreadable);
        if dropper.packets() > 0 && dropper.dropped() == dropper.packets() {
            refuse!(
                "the {} attack dropped every packet, so there is no stream to write",
                self.attack
            );
        }
        written?;
        console::note(format_args!(
            "dropped {} of {} with the {} attack; the budget is {}{}",
            count(dropper.dropped()),
            counted(dropper.packets(), "packet"),
            self.attack,
            count(plan.budget_packets()),
            if plan.refill_rate() > 0.0 { ", and it refills" } else { "" }
        ));
        Ok(())
    }

    fn orders_for_packets(&self, plan: &packet::Plan) -> Result<loss::Orders> {
        if plan.is_bare() {
            refuse!("{BARE}");
        }
        let attack = self.attack.parse()?;
        match (self.start, plan.packets()) {
            (Some(_), _) if matches!(attack, loss::Attack::Random | loss::Attack::Bursty) => {
                refuse!("the {attack} attack has no --start");
            }
            (Some(start), Some(packets)) if start >= packets => {
                refuse!("--start {start} is past the stream's {}", counted(packets, "packet"));
            }
            _ => {}
        }
        let mut orders = loss::Orders::new(attack).with_seed(self.seed);
        orders.share = self.fraction;
        orders.budget_packets = self.packets;
        orders.start = self.start;
        Ok(orders)
    }
}

/// A dropper counts frames by their length, and would cut across those of another plan.
fn check_whole_frames(stream: &Input, plan: &packet::Plan) {
    if let Some(length) = stream.length().filter(|length| length % plan.packet_bytes() != 0) {
        console::warn(format_args!(
            "{stream} has {}, which is not a whole number of the plan's frames of {}",
            counted(length, "byte"),
            count(plan.packet_bytes())
        ));
    }
}

fn unreadable(stream: &Input) -> impl Fn(&io::Error) -> Failure + use<> {
    let name = format!("the stream {stream}");
    move |error| Failure::reading(&name, error)
}
