#![doc = include_str!("../README.md")]

mod args;
mod cleanup;
mod commands;
mod console;
mod describe;
mod failure;
mod files;
mod heap;
mod human;
mod link;
mod size;
mod status;
mod timing;
mod trace;
mod tree;
mod values;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    let _cleanup = cleanup::Guard::install();
    match commands::Cli::parse().run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure::Failure::Stopped) => cleanup::die_of_stop(),
        Err(failure) => {
            console::report(&failure);
            ExitCode::from(failure.status())
        }
    }
}
