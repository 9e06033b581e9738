//! Chores and long experiments: `cargo xtask --help`.

mod conformance;
mod inner_codes;

use std::path::PathBuf;

use clap::Parser;

/// Chores and long experiments.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Check the Reed–Solomon codes against a folder of test vectors.
    Conformance {
        /// The folder that holds rs-encoding.json and rs-decoding.json.
        dir: PathBuf,
    },
    /// Derive the generator matrices of the binary inner codes.
    InnerCodes {
        /// Fail if the committed tables differ, and write nothing.
        #[arg(long)]
        check: bool,
    },
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Conformance { dir } => conformance::run(&dir),
        Task::InnerCodes { check } => inner_codes::run(check),
    }
}
