//! `streamcode query`.

use std::path::{Path, PathBuf};

use clap::Args;
use streamcode_stream::{AnyPlan, LinearFunction, Mask, Query, io};

use super::receive::{StreamArguments, at_least, check_damage, check_length, damage, secret_rng};
use crate::console;
use crate::failure::{Failure, Result, refuse};
use crate::files::{Input, Output};
use crate::human::count;

const EXAMPLES: &str = "\
Examples:
  streamcode encode table.bin -o table.sc --memory 64KiB --tolerate 5% --for linear
  streamcode query table.sc --mask secret.bin";

/// Compute a parity of the message in one pass over a stream
///
/// Prints 0 or 1: the parity of the bits set in both the message and the mask. The sender need not
/// know the mask. An undecided query prints nothing and exits with status 1.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// A binary file exactly as long as the message, or - for standard input
    #[arg(long, value_name = "FILE")]
    mask: PathBuf,
    #[command(flatten)]
    stream: StreamArguments,
}

impl Arguments {
    pub(crate) fn run(self) -> Result {
        let (mut stream, source) = self.stream.open()?;
        let AnyPlan::Flips(plan) = &source.plan else {
            refuse!("a stream of packets answers no queries; `decode` gives its message");
        };
        let mut mask = Input::open(&self.mask, "mask")?;
        let inputs = source.inputs_with(&[&stream, &mask]);
        let output = Output::create(Path::new("-"), &inputs)?;
        let mask = mask.read_exactly(plan.message_bytes())?;
        let functions = [LinearFunction::Parity(Mask::Dense(&mask))];
        let mut query = Query::new(plan, &functions, None, &mut secret_rng()?)?;
        check_length(&stream, stream.length(), plan);

        let progress = console::progress("querying", plan.stream_bytes());
        let answers = io::query(&mut query, progress.wrap_read(&mut stream));
        progress.finish_and_clear();
        let answers = answers.map_err(|error| match error {
            io::Error::Read(error) => stream.failure(&error),
            error => Failure::Undecoded(format!("the query is undecided: {error}")),
        })?;
        output.put(format!("{}\n", answers.values()[0]).as_bytes())?;
        output.finish()?;
        let report = answers.report();
        check_damage(report, plan)?;
        // The parity of an empty message has no cost to state, and an unproved plan no certificate.
        if plan.message_bytes() > 0 && plan.failure_probability() < 1.0 {
            let (damage, cost) = (damage(report, plan), count(report.flips_to_fool));
            console::note(format_args!(
                "{damage}; a wrong answer would take {} {cost}",
                at_least(plan)
            ));
        }
        Ok(())
    }
}
