//! The outline of the command line, and a module for each command: its arguments, help and work.

mod completions;
mod decode;
mod demo;
mod encode;
mod jam;
mod keygen;
mod lower_bound;
mod plan;
mod query;
mod receive;

use clap::{CommandFactory, Parser, Subcommand};

use crate::console;
use crate::failure::Result;

const AFTER_HELP: &str = "\
Examples:
  streamcode demo
  streamcode decode udp://:9000 -o copy.jpg --timeout 60
  streamcode encode photo.jpg -o udp://192.168.1.20:9000 --memory 128KiB --lose 10%
  streamcode encode photo.jpg -o photo.sc --memory 64KiB --tolerate 0.1%
  streamcode jam photo.sc -o jammed.sc --attack stall
  streamcode decode jammed.sc -o copy.jpg

Exit status:
  0  done
  1  could not decode
  2  bad arguments, plan, file or address, or out of memory
  3  decoded, but the stream was damaged beyond its budget";

/// Send files over lossy or jammed one-way links to a receiver with little memory.
#[derive(Parser)]
#[command(name = "streamcode", version, after_help = AFTER_HELP)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Show no notes or progress, only results, warnings and errors
    #[arg(short, long, global = true, display_order = 100)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    Plan(plan::Arguments),
    Encode(encode::Arguments),
    Decode(decode::Arguments),
    Keygen(keygen::Arguments),
    Query(query::Arguments),
    Jam(jam::Arguments),
    LowerBound(lower_bound::Arguments),
    Demo(demo::Arguments),
    Completions(completions::Arguments),
}

impl Cli {
    pub(crate) fn run(self) -> Result {
        console::set_quiet(self.quiet);
        streamcode_field::check_simd_cap()?;
        match self.command {
            Command::Plan(args) => args.run(),
            Command::Encode(args) => args.run(),
            Command::Decode(args) => args.run(),
            Command::Keygen(args) => args.run(),
            Command::Query(args) => args.run(),
            Command::Jam(args) => args.run(),
            Command::LowerBound(args) => args.run(),
            Command::Demo(args) => args.run(),
            Command::Completions(args) => args.run(Self::command()),
        }
    }
}
