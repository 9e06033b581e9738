//! Chores and long experiments: `cargo xtask --help`.

mod bench;
#[cfg(test)]
mod chain;
mod coded;
mod conformance;
mod cross;
mod inner_codes;
mod install;
mod live;
#[cfg(target_os = "linux")]
mod loopback;
mod network;
mod plans;
mod reed_muller;
mod relay;
mod report;
mod service;
mod shell;
mod soak;
mod transfer;
mod trial;

use std::path::PathBuf;

use clap::Parser;

/// Chores and long experiments.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Time the product code against md5sum of the same stream.
    Bench(bench::Options),
    /// Build for a Cortex-M4, aarch64 and wasm32, and test and measure under emulators.
    Cross(cross::Options),
    /// Find the documented plans, and decode each under every jammer.
    Plans,
    /// Decode each documented plan of coded frames at its full budget.
    Coded,
    /// Decode random plans under mixed attacks within the budget.
    Soak {
        /// How many decodes to run.
        #[arg(long, default_value_t = 100_000)]
        decodes: u64,
        /// The seed of the first plan.
        #[arg(long, default_value_t = 0)]
        seed: u64,
    },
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
    /// Run the Reed–Muller decoders against every jammer.
    ReedMuller(reed_muller::Options),
    /// Send a gigabyte over loopback UDP, through a relay that drops bursts, and watch the memory.
    Relay(relay::Options),
    /// Compare the processor time of a gigabyte over loopback UDP with that of a plain socket loop.
    #[cfg(target_os = "linux")]
    Loopback(loopback::Options),
    /// Run the command as a service between network namespaces: a large tree, and restarts.
    Service(service::Options),
    /// Run live plans over real sockets between network namespaces, and measure cost, delay and loss.
    Live(live::Options),
    /// Package the last commit, install it from git and from the packages, and run each demo.
    Install,
    /// Run the experiments, and rewrite docs/plots and their figures in the manual.
    Report {
        /// The parts to run. The default is all of them.
        #[arg(ignore_case = true)]
        parts: Vec<report::Part>,
        /// The seed of every message, jammer and decoder.
        #[arg(long, default_value_t = 0)]
        seed: u32,
    },
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Bench(options) => bench::run(&options),
        Task::Cross(options) => cross::run(&options),
        Task::Plans => plans::run(),
        Task::Coded => coded::run(),
        Task::Soak { decodes, seed } => soak::run(decodes, seed),
        Task::Conformance { dir } => conformance::run(&dir),
        Task::InnerCodes { check } => inner_codes::run(check),
        Task::ReedMuller(options) => reed_muller::run(&options),
        Task::Relay(options) => relay::run(&options),
        #[cfg(target_os = "linux")]
        Task::Loopback(options) => loopback::run(&options),
        Task::Service(options) => service::run(&options),
        Task::Live(options) => live::run(&options),
        Task::Install => install::run(),
        Task::Report { parts, seed } => report::run(&parts, seed),
    }
}
