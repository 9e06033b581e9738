//! `streamcode decode`.

mod delivery;
mod flips;
mod packets;
mod reception;
mod tuner;

use std::fmt::Display;
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use clap::Args;

use super::receive::StreamArguments;
use crate::any_plan::AnyPlan;
use crate::args::forbid;
use crate::failure::{Failure, Result};
use crate::files::{Input, Output, PlanSource};
use crate::human::{counted, rounded};
use crate::link::{Address, Route};
use crate::size::{self, ByteRange};
use crate::values;

const LINK: &str = "The link";

const EXAMPLES: &str = "\
Examples:
  streamcode decode udp://:9000 -o photo.jpg --timeout 60
  streamcode decode udp://239.1.2.3:9000 -o - --resume
  streamcode decode photo.sc -o photo.jpg
  streamcode decode table.sc -o - --range 4096..4128
  streamcode decode /dev/ttyUSB0 -o photo.jpg --plan photo.sc.plan";

/// Recover the message, or some of its bytes, in one pass over a stream
///
/// Reading stops as soon as the output is complete. A file appears only then, unless the stream is
/// endless; a pipe gets each byte as soon as it is certain. Over UDP the sender tells the plan.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("stream", |arg| {
    arg.help("The stream: a file, a port, udp://HOST:PORT, or - for standard input")
}))]
pub(crate) struct Arguments {
    /// Where to write the message, or - for standard output
    #[arg(short, long)]
    output: PathBuf,
    #[command(flatten)]
    stream: StreamArguments,
    /// The most memory to use [default: the plan's, or 64MiB for a plan that comes over UDP]
    #[arg(long, value_name = "M", value_parser = size::parse, allow_hyphen_values = true)]
    memory: Option<u64>,
    /// Only these bytes of the message, counted from 0, end excluded
    #[arg(long, value_name = "START..END", value_parser = size::parse_range)]
    #[arg(allow_hyphen_values = true)]
    range: Option<ByteRange>,

    /// Give up when nothing of the stream has come for this long [default: wait for ever]
    #[arg(long, value_name = "SECONDS", value_parser = values::time_limit)]
    #[arg(allow_hyphen_values = true, help_heading = LINK)]
    timeout: Option<Duration>,
    /// After loss past the budget, or on joining late, report the gap and go on; the status is 3
    #[arg(long, help_heading = LINK)]
    resume: bool,
    /// The network interface for multicast or broadcast, by name or address
    #[arg(long, value_name = "NAME", help_heading = LINK)]
    interface: Option<String>,
    /// The speed of the stream's serial port, in bits a second [default: as the port is set]
    #[arg(long, value_name = "SPEED", value_parser = values::baud, allow_hyphen_values = true)]
    #[arg(help_heading = LINK)]
    baud: Option<NonZeroU32>,
}

impl Arguments {
    pub(crate) fn run(self) -> Result {
        if let Some(address) = Address::named(&self.stream.stream)? {
            forbid(&[("--baud", self.baud.is_some())], "needs a serial port")?;
            let route = Route { address, interface: self.interface.as_deref() };
            return packets::receive_datagrams(&self, route);
        }
        let for_udp = [("--interface", self.interface.is_some())];
        forbid(&for_udp, "needs a stream such as udp://HOST:PORT")?;
        let (stream, source) = self.open()?;
        let stream = stream.with_baud(self.baud)?;
        match &source.plan {
            AnyPlan::Flips(plan) => flips::receive(&self, plan, &source, stream),
            AnyPlan::Packets(plan) => packets::receive_bytes(&self, plan, &source, stream),
        }
    }

    /// Opening a FIFO waits for a writer, and a modem for its carrier, so the time-out covers it.
    fn open(&self) -> Result<(Input, PlanSource)> {
        let Some(timeout) = self.timeout.filter(|_| !self.stream.stream.is_file()) else {
            return self.stream.open();
        };
        let (sender, opened) = mpsc::channel();
        let path = self.stream.stream.clone();
        let source = PlanSource::for_stream(&path, self.stream.plan.as_deref())?;
        let name = format!("the stream `{}`", path.display());
        thread::Builder::new()
            .spawn(move || sender.send(Input::open_stream(&path)))
            .map_err(|error| Failure::no_thread(&name, &error))?;
        let stream = opened.recv_timeout(timeout).map_err(|_| {
            Failure::Undecoded(format!("{}it never opened", silence(Some(timeout), &name)))
        })?;
        Ok((stream?, source))
    }
}

/// How the cause of a failure begins, if the source with this `name` fell silent.
fn silence(silent_for: Option<Duration>, name: &str) -> String {
    silent_for.map_or_else(String::new, |timeout| {
        format!("timed out after {} s of silence from {name}: ", rounded(timeout.as_secs_f64()))
    })
}

/// A decoder's failure: its `cause`, and what became of the `prefix` that it had `written`.
fn gave_up(cause: impl Display, written: u64, prefix: &str, output: &Output) -> Failure {
    let mut result = format!("decoded {}", counted(written, "byte"));
    if written > 0 {
        result += &format!(", {prefix}");
    }
    if output.is_staged() {
        result += &format!("; {output} was not written");
        if written > 0 {
            result += " (-o - gives the prefix)";
        }
    }
    Failure::Undecoded(format!("{cause}\n{result}"))
}
