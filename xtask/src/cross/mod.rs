//! Builds for other targets, and runs the results under emulators.

mod board;
mod calls;
mod cortex_m0;
mod cortex_m4;
mod flash;
mod hosted;
mod tools;
mod updates;

use anyhow::Result;
use clap::{Args, ValueEnum};

use tools::Tools;

#[derive(Args)]
pub(crate) struct Options {
    /// The targets to run. The default is all of them.
    targets: Vec<Target>,
    /// Install the missing tools with apt-get, instead of naming them.
    #[arg(long)]
    install: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// The tests in C, and the examples held to their limits on flash, stack and instructions.
    CortexM4,
    /// An update from bare packets in 16 KiB of RAM, with power cuts.
    CortexM0,
    /// The tests of the field's kernels and the stored streams, on NEON.
    Aarch64,
    /// The stored streams, with and without SIMD128.
    Wasm32,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let tools = Tools::new(options.install)?;
    let all = Target::value_variants();
    for target in if options.targets.is_empty() { all } else { &options.targets } {
        match target {
            Target::CortexM4 => cortex_m4::run(&tools)?,
            Target::CortexM0 => cortex_m0::run(&tools)?,
            Target::Aarch64 => hosted::aarch64(&tools)?,
            Target::Wasm32 => hosted::wasm32(&tools)?,
        }
    }
    Ok(())
}
