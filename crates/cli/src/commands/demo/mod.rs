//! `streamcode demo`.

mod baselines;
mod coded;
mod forgery;
mod link;
mod replay;
mod sample;
mod trial;

use std::path::PathBuf;

use clap::Args;
use streamcode_adversary::Attack;
use streamcode_stream::{Code, Plan};

use crate::args::codes;
use crate::console::print;
use crate::describe::{budget, memory, stream_length};
use crate::failure::{Failure, Result};
use crate::human::{count, exact_size, size};
use crate::trace::Page;

/// The blocks of a larger plan take minutes to decode once they are attacked.
const MOST_COMPARED_BYTES: usize = 1 << 20;

const EXAMPLES: &str = "\
Examples:
  streamcode demo
  streamcode demo photo.jpg
  streamcode demo --trace demo.html
  streamcode demo --code reed-muller";

/// Send a sample through every jammer and over a lossy link, and decode it
///
/// Each jammer spends the plan's whole budget, and the link loses a tenth of its packets. Simpler
/// schemes face the same, with the same memory and length. Forgers then attack the link, without a
/// key and with one. Last, coded frames face jammers and noise. No file is written but the trace.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// A file to send instead of the built-in sample, or - for standard input
    file: Option<PathBuf>,
    /// The family of codes
    #[arg(long, value_parser = codes(), default_value_t, ignore_case = true)]
    code: Code,
    /// Also write a web page that replays the decode under each attack
    #[arg(long, value_name = "PAGE")]
    trace: Option<PathBuf>,
}

impl Arguments {
    pub(crate) fn run(self) -> Result {
        let page = self
            .trace
            .as_deref()
            .map(|path| Page::create(path, self.file.as_deref().into_iter()))
            .transpose()?;
        let (name, message) = match &self.file {
            Some(path) => sample::read(path, self.code)?,
            None => sample::built_in(self.code),
        };
        let plan = sample::plan(message.len() as u64, self.code)?;
        print(format_args!("Message   {name}, {}", exact_size(plan.message_bytes())))?;
        print(format_args!("Stream    {} code, {}", plan.code(), stream_length(&plan)))?;
        print(format_args!("Memory    {}", memory(&plan)))?;
        print(format_args!("Budget    {}\n", budget(&plan)))?;
        attack(&plan, &message)?;
        compare(plan, &message, page)
    }
}

fn compare(mut plan: Plan, mut message: &[u8], page: Option<Page>) -> Result {
    if message.len() > MOST_COMPARED_BYTES {
        let bytes = MOST_COMPARED_BYTES as u64;
        print(format_args!("\nTo save time, the rest is about the first {}.", size(bytes)))?;
        plan = sample::plan(bytes, plan.code())?;
        message = &message[..MOST_COMPARED_BYTES];
    }
    baselines::compare(&plan, message)?;
    if plan.code() == Code::Product {
        link::compare(message)?;
        forgery::compare(message)?;
        coded::jam(&plan, message)?;
        coded::add_noise(message)?;
    }
    page.map_or(Ok(()), |page| replay::write(page, &plan, message))
}

fn attack(plan: &Plan, message: &[u8]) -> Result {
    row(["Attack", "Bits flipped", "Peak memory", "Decoding", "Bytes"])?;
    let mut failed = Vec::new();
    for attack in Attack::against(plan) {
        let (flipped, reception) = trial::run(plan, message, attack)?;
        let peak = count(reception.peak_bytes) + " B";
        let time = format!("{:.3} s", reception.time.as_secs_f64());
        row([attack.name(), &count(flipped), &peak, &time, trial::verdict(&reception)])?;
        if !reception.result || !reception.is_exact || reception.peak_bytes > plan.memory_bytes() {
            failed.push(attack.name());
        }
    }
    if !failed.is_empty() {
        return Err(Failure::Undecoded(format!(
            "the plan {plan} broke its promise under {}; this is a bug",
            failed.join(", ")
        )));
    }
    print("\nEvery byte came back under every attack, within the plan's memory.")
}

fn row([attack, flipped, peak, time, bytes]: [&str; 5]) -> Result {
    print(format_args!("{attack:<16}{flipped:>14}{peak:>14}{time:>11}   {bytes}"))
}
