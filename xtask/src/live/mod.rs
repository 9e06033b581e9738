//! Runs live plans through the command and real sockets, and measures cost, delay and loss.
//!
//! ```text
//! sender's namespace         this process's namespace          receiver's namespace
//!  encode ◀── records ────── source      sink ◀────── records ── decode
//!         ─── frames ──────▶ relay, which drops some ── frames ─▶
//! ```
//!
//! The source and the sink share a clock. It needs Linux, root, util-linux and iproute2.

mod hosts;
mod run;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::ensure;

use hosts::Network;
use run::{Damage, Outcome};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// How long each of the eight runs lasts.
    #[arg(long, default_value_t = 30, value_parser = clap::value_parser!(u64).range(10..=600))]
    seconds: u64,
    /// Encrypt the frames. The targets for the cost are for frames without a key.
    #[arg(long)]
    keyed: bool,
    /// Run this build of the command, instead of making a release build.
    #[arg(long)]
    binary: Option<PathBuf>,
}

/// A source, and the terms of its plan.
struct Row {
    name: &'static str,
    /// Whether the records are lines through pipes, and not datagrams.
    is_of_lines: bool,
    record_bytes: usize,
    source_rate: u64,
    latency: Duration,
    outage: Duration,
    random_loss: f64,
    max_delay: Duration,
    /// The most that may be sent for each byte of the source.
    target: f64,
}

const LINES: Row = Row {
    name: "Ten lines a second",
    is_of_lines: true,
    record_bytes: 100,
    source_rate: 1000,
    latency: Duration::from_millis(50),
    outage: Duration::from_secs(1),
    random_loss: 0.05,
    max_delay: Duration::from_secs(4),
    target: 7.5,
};

const QUICK_VIDEO: Row = Row {
    name: "4 Mbit/s, no outage",
    is_of_lines: false,
    record_bytes: 1316,
    source_rate: 500_000,
    latency: Duration::from_millis(20),
    outage: Duration::ZERO,
    random_loss: 0.02,
    max_delay: Duration::from_millis(100),
    target: 1.8,
};

const VIDEO: Row = Row {
    name: "4 Mbit/s, outages",
    outage: Duration::from_secs(1),
    max_delay: Duration::from_secs(3),
    target: 2.5,
    ..QUICK_VIDEO
};

const HEAVY_LOSS: f64 = 0.15;

pub(crate) fn run(options: &Options) -> anyhow::Result<()> {
    let binary = options.binary.clone().map_or_else(crate::shell::build_command, Ok)?;
    let Some(network) = Network::enter(options.binary.is_none().then_some(&*binary))? else {
        return Ok(());
    };
    println!(
        "| Source | Link | Sent ÷ source | Frames lost | Records lost | Median delay | Worst delay |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|");
    let mut faults = Vec::new();
    for row in [LINES, QUICK_VIDEO, VIDEO] {
        let measure = |link: &str, chance: f64, outage: Duration| {
            let damage = Damage { chance, outage, period: outage + row.max_delay };
            let outcome = run::measure(&network, &binary, options, &row, damage)?;
            print_row(&row, link, &outcome);
            anyhow::Ok(outcome)
        };
        let clean = measure("No loss", 0.0, Duration::ZERO)?;
        let lossy = measure("Its terms", row.random_loss, row.outage)?;
        let mut checks = vec![
            (clean.lost() + lossy.lost() == 0, "a record was lost within the terms"),
            (clean.median() <= row.latency, "the median delay is over the latency"),
            (clean.cost <= row.target || options.keyed, "too much was sent"),
        ];
        if !row.is_of_lines {
            let heavy = measure("15% at random", HEAVY_LOSS, Duration::ZERO)?;
            checks.push((2 * heavy.lost() < heavy.records, "most records were lost at 15%"));
        }
        let failed = checks.into_iter().filter(|(holds, _)| !holds);
        faults.extend(failed.map(|(_, fault)| format!("{}: {fault}", row.name)));
    }
    ensure!(faults.is_empty(), "{}", faults.join("\n"));
    println!("\nNo record was damaged, repeated or out of order.");
    Ok(())
}

fn print_row(row: &Row, link: &str, outcome: &Outcome) {
    let millis = |delay: Duration| 1000.0 * delay.as_secs_f64();
    println!(
        "| {} | {link} | {:.2} | {:.1}% | {} of {} | {:.1} ms | {:.0} ms |",
        row.name,
        outcome.cost,
        100.0 * outcome.frames_lost,
        outcome.lost(),
        outcome.records,
        millis(outcome.median()),
        millis(outcome.delays.last().copied().unwrap_or_default()),
    );
}
