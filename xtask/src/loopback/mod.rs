//! The processor time of sending a file over loopback UDP, beside plain loops that move datagrams of
//! the same number and length, and do nothing with them.

mod dropper;
mod plain;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use streamcode_stream::packet::{Plan, Request};

use crate::shell::{build_command, execute};
use crate::transfer::{Receiver, message_file};
use crate::trial::{KIB, MIB};
use dropper::{Dropper, LOSS_PERCENT};
use plain::Traffic;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The length of the message.
    #[arg(long, default_value_t = 1024)]
    mebibytes: u64,
    /// The receiver's memory, in KiB.
    #[arg(long, default_value_t = 128)]
    memory: u64,
    /// The senders' rate, in MiB a second.
    #[arg(long, default_value_t = 50)]
    rate: u64,
    /// How many times to run each entrant.
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..))]
    turns: u8,
    /// Run this build of the command, instead of making a release build.
    #[arg(long)]
    binary: Option<PathBuf>,
}

/// The first is the unit.
const ENTRANTS: [&str; 4] = [
    "Plain `send` and `recv`",
    "The same in one thread, which never sleeps",
    "`encode` and `decode`",
    "The same with `STREAMCODE_NO_OFFLOAD=1`",
];

pub(crate) fn run(options: &Options) -> Result<()> {
    let binary = options.binary.clone().map_or_else(build_command, Ok)?;
    let request = Request::new(Some(options.mebibytes * MIB), options.memory * KIB)
        .with_random_loss(format!("{LOSS_PERCENT}%").parse()?);
    let plan = Plan::new(&request)?;
    let traffic = Traffic {
        datagrams: plan.packets().context("the plan is finite")?,
        length: plan.packet_bytes() as usize,
        bytes_a_second: options.rate * MIB,
    };
    let file = message_file(options.mebibytes)?;
    println!("{plan}: {} datagrams of {} bytes\n", traffic.datagrams, traffic.length);

    let mut turns = Vec::new();
    for _ in 0..options.turns {
        let transfer = |offloads| transfer(options, &binary, file.path(), &plan, offloads);
        turns.push([
            retry(|| plain::in_two_threads(traffic))?,
            plain::in_one_thread(traffic)?,
            retry(|| transfer(true))?,
            retry(|| transfer(false))?,
        ]);
    }
    println!("| | Sender, s | Receiver, s | Both, s | Time ÷ the plain loop's |");
    println!("|---|--:|--:|--:|--:|");
    for (row, name) in ENTRANTS.iter().enumerate() {
        let both = |ends: [f64; 2]| ends[0] + ends[1];
        let median = |figure: &dyn Fn(&[[f64; 2]; 4]) -> f64| {
            let mut figures: Vec<_> = turns.iter().map(figure).collect();
            figures.sort_by(f64::total_cmp);
            figures[figures.len() / 2]
        };
        let [sender, receiver] = [0, 1].map(|end| median(&|turn| turn[row][end]));
        let sum = median(&|turn| both(turn[row]));
        let ratio = median(&|turn| both(turn[row]) / both(turn[0]));
        println!("| {name} | {sender:.2} | {receiver:.2} | {sum:.2} | {ratio:.2} |");
    }
    Ok(())
}

/// A busy spell can overflow a socket. That adds to the loss, so the run does not count.
fn retry(run: impl Fn() -> Result<Option<[f64; 2]>>) -> Result<[f64; 2]> {
    for _ in 0..3 {
        match run()? {
            Some(seconds) => return Ok(seconds),
            None => println!("A run lost more than the dropper dropped, and does not count."),
        }
    }
    bail!("the machine cannot keep up; lower --rate")
}

/// Sends `file` through a dropper, and gives the seconds of the two commands.
fn transfer(
    options: &Options,
    binary: &Path,
    file: &Path,
    plan: &Plan,
    offloads: bool,
) -> Result<Option<[f64; 2]>> {
    let command = || {
        let mut command = Command::new(binary);
        command.env("STREAMCODE_NO_OFFLOAD", if offloads { "" } else { "1" });
        command
    };
    let start = seconds_of_children()?;
    let receiver = Receiver::start(command(), options.mebibytes)?;
    let dropper = Dropper::start(receiver.address)?;
    let mut encode = command();
    encode.arg("encode").arg(file).args(["--quiet", "--plan", &plan.to_string()]);
    encode.args(["--rate", &format!("{}MiB", options.rate)]);
    execute(encode.args(["-o", &format!("udp://{}", dropper.address)]))?;
    let after_sender = seconds_of_children()?;
    let (status, said) = receiver.finish()?;
    let seconds = [after_sender - start, seconds_of_children()? - after_sender];

    let passed = dropper.finish(plan.packets().context("the plan is finite")?)?;
    if !status.success() {
        eprintln!("{said}");
    }
    Ok((passed.is_some() && status.success()).then_some(seconds))
}

/// The user and system time of the children that have been waited for.
fn seconds_of_children() -> Result<f64> {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    Ok((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
}
