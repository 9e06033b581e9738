//! Chores and long experiments: `cargo xtask --help`.

mod inner_codes;

use clap::Parser;

/// Chores and long experiments.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Derive the generator matrices of the binary inner codes.
    InnerCodes {
        /// Fail if the committed tables differ, and write nothing.
        #[arg(long)]
        check: bool,
    },
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::InnerCodes { check } => inner_codes::run(check),
    }
}
