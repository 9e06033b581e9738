//! `streamcode plan`.

mod csv;
mod header;
mod json;
mod sweep;
mod text;
mod work;

use std::num::NonZeroU64;

use clap::Args;
use streamcode_stream::AnyPlan;

use crate::args::Terms;
use crate::failure::{Result, refuse};
use crate::{console, values};

const USAGE: &str = "streamcode plan [OPTIONS] --size <N> --memory <M> <--tolerate <RHO>|--flips <N>|--burst <SIZE>|--expansion <X>>
       streamcode plan [OPTIONS] [--size <N>] --memory <M> [--lose <AMOUNT>] [--random-loss <P>] [--noise <P>]
       streamcode plan [OPTIONS] --memory <M> --latency <SECONDS> [--source-rate <SIZE>] [--outage <SECONDS>] [--random-loss <P>]";

const EXAMPLES: &str = "\
Examples:
  streamcode plan --size 1MiB --memory 128KiB --lose 10%
  streamcode plan --size 1GiB --memory 16MiB --outage 1 --rate 10MiB --random-loss 1%
  streamcode plan --memory 2MiB --latency 20ms --source-rate 500kB --outage 1 --random-loss 2% > live.plan
  streamcode plan --size 7980 --memory 4KiB --lose 9% --packet 51 --bare --c-header > plan.h
  streamcode plan --size 1MiB --memory 64KiB --tolerate 0.1%
  streamcode plan --size 1MiB --memory 64KiB --expansion 3
  streamcode plan --size 200KiB --memory 16KiB --noise 1% --lose 10% --packet 222
  streamcode plan --size 1MiB --memory 128KiB --keyed --tolerate 1% --lose 1%
  streamcode plan --size 1MiB --memory 64KiB --tolerate 5% --for linear --json
  streamcode plan --size 1MiB --memory 16KiB --memory 64KiB --tolerate 1% --tolerate 5% --csv
  streamcode plan --size 10 --memory 4MiB --tolerate 20% --code reed-muller > short.plan";

/// Find the shortest stream for a message, a memory and the damage to survive
///
/// The plan depends on the message's length, never on its content. A stream of packets with no
/// --size is endless. The plan's ticket, or this command's saved output, is what the other commands
/// take as --plan.
#[derive(Args)]
#[command(after_help = EXAMPLES, override_usage = USAGE)]
#[command(mut_arg("memory", |arg| arg.required(true)))]
pub(crate) struct Arguments {
    #[command(flatten)]
    terms: sweep::Sweep,
    /// The most bytes that will be sent a second, for --outage or --latency
    #[arg(long, value_name = "SIZE", value_parser = values::rate, allow_hyphen_values = true)]
    rate: Option<NonZeroU64>,
    /// Print a JSON object
    #[arg(long)]
    json: bool,
    /// Print a C header that defines the ticket and the size of the receiver's buffer
    #[arg(long, conflicts_with = "json")]
    c_header: bool,
    /// Print a table with a row for each combination of the terms, which may then be repeated
    #[arg(long, conflicts_with_all = ["json", "c_header"])]
    csv: bool,
}

impl Arguments {
    pub(crate) fn run(self) -> Result {
        let find = |terms: &Terms| find(&terms.clone().with_rate(self.rate));
        if self.csv {
            return csv::print(&self.terms, find);
        }
        let terms = &self.terms.single()?;
        let plan = find(terms)?;
        match &plan {
            AnyPlan::Flips(plan) => work::warn_if_slow(plan.work_per_byte(), plan.is_slow()),
            AnyPlan::Packets(plan) => work::warn_if_slow(plan.work_per_byte(), plan.is_slow()),
            _ => {}
        }
        if self.json {
            console::print_json(&json::Record::new(&plan))
        } else if self.c_header {
            header::print(&plan)
        } else {
            text::print(&plan, terms)
        }
    }
}

fn find(terms: &Terms) -> Result<AnyPlan> {
    Ok(match terms.size {
        size if terms.is_for_packets() => AnyPlan::Packets(terms.plan_for_packets(size)?),
        Some(size) => AnyPlan::Flips(terms.plan_for_flips(size)?),
        None => refuse!("give the message's length with --size; only packets can be endless"),
    })
}
