//! Chores and long experiments: `cargo xtask --help`.

use clap::Parser;

/// Chores and long experiments.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {}

fn main() -> anyhow::Result<()> {
    match Task::parse() {}
}
