#![doc = include_str!("../README.md")]

mod args;
mod commands;
mod console;
mod failure;
mod files;
mod human;
mod plan_file;
mod size;

use std::process::ExitCode;

use clap::Parser;

use crate::args::{Cli, Command};

fn main() -> ExitCode {
    let Cli { command, quiet } = Cli::parse();
    console::set_quiet(quiet);
    let result = match command {
        Command::Plan(args) => args.run(),
        Command::Encode(args) => args.run(),
        Command::Decode(args) => args.run(),
        Command::Query(args) => args.run(),
        Command::Jam(args) => args.run(),
        Command::LowerBound(args) => args.run(),
        Command::Demo(args) => args.run(),
        Command::Completions(args) => args.run(),
    };
    result.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
