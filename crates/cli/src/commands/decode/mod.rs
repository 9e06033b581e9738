//! `streamcode decode`.

mod bare;
mod delivery;
mod flips;
mod keying;
mod monitor;
mod packets;
mod reception;
mod sink;
mod station;
mod totals;

use std::fmt::Display;
use std::num::{NonZeroU32, NonZeroU64};
use std::path::PathBuf;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use clap::{ArgGroup, Args};
use streamcode_stream::AnyPlan;
use streamcode_stream::packet::Options;

use super::receive::{NO_UDP_AGAINST_JAMMING, StreamArguments};
use crate::args::forbid;
use crate::failure::{Failure, Result, refuse};
use crate::files::{self, Input, Output, PlanSource};
use crate::human::{counted, rounded};
use crate::link::{Address, Route};
use crate::size::{self, ByteRange};
use crate::trace::{Page, Tracer};
use crate::values;
use keying::KeyArguments;
use packets::{Carrier, Foreknowledge};

const LINK: &str = "The link";
const SERVICE: &str = "Records, directories and services";

const EXAMPLES: &str = "\
Examples:
  streamcode decode udp://:9000 -o photo.jpg --timeout 60
  streamcode decode udp://:9000 -o photo.jpg --key link.key --state receiver.state
  streamcode decode udp://239.1.2.3:9000 -o - --resume
  streamcode decode udp://:9000 -o incoming/ --follow --status status.jsonl
  streamcode decode photo.sc -o photo.jpg
  streamcode decode photo.sc -o photo.jpg --trace decode.html
  streamcode decode table.sc -o - --range 4096..4128
  streamcode decode /dev/ttyUSB0 -o photo.jpg --plan photo.sc.plan";

/// Recover the message, or some of its bytes, in one pass over a stream
///
/// Reading stops as soon as the output is complete. A file appears only then, unless the stream is
/// endless; a pipe gets each byte as soon as it is certain. Most frames state their plan, and
/// then none need be given.
#[derive(Args)]
#[command(after_help = EXAMPLES, group(ArgGroup::new("resuming").multiple(true)))]
#[command(mut_arg("stream", |arg| {
    arg.help("The stream: a file, a port, udp://HOST:PORT, or - for standard input")
}))]
pub(crate) struct Arguments {
    /// Where to write the message: a file, - for standard output, DIR/ for a directory, or
    /// udp://HOST:PORT for datagrams
    #[arg(short, long)]
    output: PathBuf,
    #[command(flatten)]
    stream: StreamArguments,
    /// The most memory to use [default: the plan's, or 64MiB for a plan that comes with the stream]
    #[arg(long, value_name = "M", value_parser = size::parse, allow_hyphen_values = true)]
    memory: Option<u64>,
    /// Only these bytes of the message, counted from 0, end excluded
    #[arg(long, value_name = "START..END", value_parser = size::parse_range)]
    #[arg(allow_hyphen_values = true)]
    range: Option<ByteRange>,
    /// Also write a web page that replays the decode
    #[arg(long, value_name = "PAGE")]
    trace: Option<PathBuf>,
    #[arg(skip)]
    tracer: Tracer,

    /// Give up when nothing of the stream has come for this long [default: wait for ever]
    #[arg(long, value_name = "SECONDS", value_parser = values::time_limit)]
    #[arg(allow_hyphen_values = true, help_heading = LINK)]
    timeout: Option<Duration>,
    /// After loss past the budget, or on joining late, report the gap and go on; the status is 3
    #[arg(long, group = "resuming", help_heading = LINK)]
    resume: bool,
    /// Write zeros for each gap, so that later bytes keep their offsets
    #[arg(long, requires = "resuming", help_heading = LINK)]
    fill: bool,
    /// How many packets to hold while an earlier one is missing, in memory beside the plan's
    #[arg(long, value_name = "COUNT", default_value_t = 256, allow_hyphen_values = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(Options::MAX_REORDER)))]
    #[arg(help_heading = LINK)]
    reorder: u32,
    /// The network interface for multicast or broadcast, by name or address
    #[arg(long, value_name = "NAME", help_heading = LINK)]
    interface: Option<String>,
    /// The speed of the stream's serial port, in bits a second [default: as the port is set]
    #[arg(long, value_name = "SPEED", value_parser = values::baud, allow_hyphen_values = true)]
    #[arg(help_heading = LINK)]
    baud: Option<NonZeroU32>,
    #[command(flatten)]
    keying: KeyArguments,
    #[command(flatten)]
    service: ServiceArguments,
}

#[derive(Args)]
struct ServiceArguments {
    /// Resume, and keep running when a sender ends or restarts, until SIGTERM
    #[arg(long, group = "resuming", help_heading = SERVICE)]
    follow: bool,
    /// Add to the end of the output file
    #[arg(long, help_heading = SERVICE)]
    append: bool,
    /// End each record with a newline, unless it has one
    #[arg(long, help_heading = SERVICE)]
    lines: bool,
    /// The most bytes a second for a UDP output [default: 10MiB]
    #[arg(long, value_name = "SIZE", value_parser = values::rate, allow_hyphen_values = true)]
    #[arg(help_heading = SERVICE)]
    rate: Option<NonZeroU64>,
    /// Append a line of JSON to this file each second, and for each gap and file
    #[arg(long, value_name = "FILE", help_heading = SERVICE)]
    status: Option<PathBuf>,
}

impl Arguments {
    pub(crate) fn run(self) -> Result {
        let Some(path) = &self.trace else { return self.receive() };
        let Self { output, stream: StreamArguments { stream, plan }, keying, service, .. } = &self;
        let beside = files::plan_beside(stream);
        let named = [plan, &keying.key, &keying.state, &service.status].into_iter().flatten();
        let page =
            Page::create(path, named.chain([output, stream, &beside]).map(PathBuf::as_path))?;
        self.tracer.finish(page, &stream.to_string_lossy(), self.receive())
    }

    fn receive(&self) -> Result {
        let key = self.keying.read_key()?;
        if let Some(address) = Address::named(&self.stream.stream)? {
            forbid(&[("--baud", self.baud.is_some())], "needs a serial port")?;
            let known = match self.given_plan()? {
                Some(PlanSource { plan: AnyPlan::Flips(_), .. }) => {
                    refuse!("UDP needs a stream of packets; plan with --lose or --random-loss")
                }
                Some(PlanSource { plan: AnyPlan::Packets(plan), .. }) if plan.needs_serial() => {
                    refuse!("{NO_UDP_AGAINST_JAMMING}")
                }
                given => given.map_or(Foreknowledge::Nothing(None), Foreknowledge::Given),
            };
            let route = Route { address, interface: self.interface.as_deref() };
            return packets::receive(self, known, key, Carrier::Datagrams(route));
        }
        let for_udp = [("--interface", self.interface.is_some())];
        forbid(&for_udp, "needs a stream such as udp://HOST:PORT")?;
        let (stream, known) = self.open()?;
        let stream = stream.with_baud(self.baud)?;
        match known {
            Foreknowledge::Given(
                ref source @ PlanSource { plan: AnyPlan::Flips(ref plan), .. },
            ) => {
                let ServiceArguments { follow, append, lines, rate, status } = &self.service;
                let for_packets = [
                    ("--follow", *follow),
                    ("--append", *append),
                    ("--lines", *lines),
                    ("--rate", rate.is_some()),
                    ("--status", status.is_some()),
                ];
                forbid(&for_packets, "needs a stream of packets")?;
                flips::receive(self, plan, source, stream)
            }
            known => packets::receive(self, known, key, Carrier::Bytes(stream)),
        }
    }

    fn given_plan(&self) -> Result<Option<PlanSource>> {
        let given = self.stream.plan.as_deref().map(PlanSource::named).transpose()?;
        given.map(|source| self.check_key(source)).transpose()
    }

    /// The plan for a stream of bytes: the one given, or else the one beside it.
    fn foreknowledge(&self) -> Result<Foreknowledge> {
        if let Some(given) = self.given_plan()? {
            return Ok(Foreknowledge::Given(given));
        }
        let path = &self.stream.stream;
        let Some(beside) = PlanSource::beside(path) else {
            let absence = PlanSource::absence(path);
            return if self.range.is_some() {
                Err(absence)
            } else {
                Ok(Foreknowledge::Nothing(Some(absence)))
            };
        };
        match beside.and_then(|source| self.check_key(source)) {
            Ok(source) => Ok(match source.plan {
                AnyPlan::Packets(plan) if plan.is_keyed() || !plan.needs_ticket() => {
                    Foreknowledge::Beside(source)
                }
                _ => Foreknowledge::Given(source),
            }),
            // An attacker may have replaced the file, which must not shut out authentic frames.
            Err(refusal) if self.keying.key.is_some() => Ok(Foreknowledge::Unusable(refusal)),
            Err(refusal) => Err(refusal),
        }
    }

    /// Checks that the flags suit the plan, and fixes the serial of a run against jamming.
    fn check_key(&self, mut source: PlanSource) -> Result<PlanSource> {
        source.check_key(self.keying.key.is_some())?;
        if matches!(source.plan, AnyPlan::Packets(plan) if plan.needs_serial()) {
            source.serial = Some(self.keying.jammed_serial(source.serial)?);
        }
        Ok(source)
    }

    /// Opening a FIFO waits for a writer, and a modem for its carrier, so the time-out covers it.
    fn open(&self) -> Result<(Input, Foreknowledge)> {
        let path = self.stream.stream.clone();
        let Some(timeout) = self.timeout.filter(|_| !path.is_file()) else {
            return Ok((Input::open_stream(&path)?, self.foreknowledge()?));
        };
        let (sender, opened) = mpsc::channel();
        let known = self.foreknowledge()?;
        let name = format!("the stream `{}`", path.display());
        thread::Builder::new()
            .spawn(move || sender.send(Input::open_stream(&path)))
            .map_err(|error| Failure::no_thread(&name, &error))?;
        let stream = opened.recv_timeout(timeout).map_err(|_| {
            Failure::Undecoded(format!("{}it never opened", silence(Some(timeout), &name)))
        })?;
        Ok((stream?, known))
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
