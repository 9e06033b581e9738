//! `streamcode encode`.

mod directory;
mod endless;
mod feed;
mod flips;
mod keying;
mod outlet;
mod packets;
mod run;

use std::num::{NonZeroU32, NonZeroU64};
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use streamcode_stream::AnyPlan;

use crate::args::{Terms, forbid};
use crate::console;
use crate::failure::Result;
use crate::files::{Input, PlanSource};
use crate::link::{Address, Route, Transmitter};
use crate::values::{self, Laps};
use keying::KeyArguments;
use run::Setup;

/// A longer stream is more often a slip than a wish.
const MAX_UNFORCED_BYTES: u64 = 4 << 30;

const LINK: &str = "The link";
const SERVICE: &str = "Records, directories and services";

const USAGE: &str = "streamcode encode [OPTIONS] <INPUT> -o <STREAM> --memory <M> <--tolerate <RHO>|--flips <N>|--burst <SIZE>|--expansion <X>>
       streamcode encode [OPTIONS] <INPUT> -o <STREAM> --memory <M> [--lose <AMOUNT>] [--random-loss <P>] [--noise <P>]
       streamcode encode [OPTIONS] <INPUT> -o <STREAM> --memory <M> --latency <SECONDS> [--source-rate <SIZE>] [--outage <SECONDS>] [--random-loss <P>]
       streamcode encode [OPTIONS] <INPUT> -o <STREAM> --plan <PLAN>";

const EXAMPLES: &str = "\
Examples:
  streamcode encode photo.jpg -o udp://192.168.1.20:9000 --memory 128KiB --lose 10% --rate 1MiB
  streamcode encode photo.jpg -o udp://192.168.1.20:9000 --memory 128KiB --lose 10% --key link.key
  tail -f log | streamcode encode - -o udp://239.1.2.3:9000 --memory 64KiB --lose 64KiB
  streamcode encode outgoing --watch -o udp://192.168.1.20:9000 --memory 1MiB --lose 2MiB
  streamcode encode udp://:5004 -o udp://192.168.1.20:9000 --memory 2MiB --latency 20ms --source-rate 500kB --outage 1
  streamcode encode photo.jpg -o photo.sc --memory 64KiB --tolerate 0.1%
  streamcode encode photo.jpg -o photo.sc --memory 64KiB --tolerate 5% --key link.key
  streamcode encode photo.jpg -o /dev/ttyUSB0 --memory 16KiB --noise 1% --lose 5% --packet 222
  streamcode encode table.bin -o table.sc --memory 64KiB --tolerate 5% --for linear
  streamcode encode photo.jpg -o /dev/ttyUSB0 --plan photo.sc.plan";

/// Turn a file or a live source into a stream
///
/// Frames of 200 bytes or more state their plan, unless they are against noise or jamming. Any other
/// stream's receiver needs the ticket, which is written to STREAM.plan, or to standard error if the
/// stream goes to a pipe or a device.
/// Packets from a pipe with no --size and no --plan make an endless stream.
#[derive(Args)]
#[command(after_help = EXAMPLES, override_usage = USAGE)]
#[command(mut_arg("memory", |arg| arg.required_unless_present("plan")))]
pub(crate) struct Arguments {
    /// The message: a file, - for standard input, a directory, or udp://HOST:PORT for datagrams
    input: PathBuf,
    /// Where to write the stream: a file, a port, udp://HOST:PORT, or - for standard output
    #[arg(short, long, value_name = "STREAM")]
    output: PathBuf,
    /// A ticket, or a file that holds one
    #[arg(long, conflicts_with = "Terms")]
    plan: Option<PathBuf>,
    /// Go on even if the stream is longer than 4 GiB
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    terms: Terms,

    /// The most bytes to send a second [default: 10MiB over UDP, else no limit]
    #[arg(long, value_name = "SIZE", value_parser = values::rate, allow_hyphen_values = true)]
    #[arg(help_heading = LINK)]
    rate: Option<NonZeroU64>,
    /// How many times to send a finite stream of packets, or `forever`
    #[arg(long, value_name = "COUNT", value_parser = values::laps, allow_hyphen_values = true)]
    #[arg(default_value = "1", help_heading = LINK)]
    repeat: Laps,
    /// How long a live source may pause before what it gave is padded and sent [default: 0.5]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, allow_hyphen_values = true)]
    #[arg(help_heading = LINK)]
    flush: Option<Duration>,
    /// The network interface for multicast or broadcast, by name or address
    #[arg(long, value_name = "NAME", help_heading = LINK)]
    interface: Option<String>,
    /// The hop limit of each datagram [default: the system's, which is 1 for multicast]
    #[arg(long, value_name = "HOPS", help_heading = LINK)]
    ttl: Option<u8>,
    /// The speed of the stream's serial port, in bits a second [default: as the port is set]
    #[arg(long, value_name = "SPEED", value_parser = values::baud, allow_hyphen_values = true)]
    #[arg(help_heading = LINK)]
    baud: Option<NonZeroU32>,
    #[command(flatten)]
    keying: KeyArguments,

    /// Send each line as a record, which arrives whole or not at all
    #[arg(long, help_heading = SERVICE)]
    lines: bool,
    /// Go on sending the files that appear or change in the directory, until SIGTERM
    #[arg(long, conflicts_with = "repeat", help_heading = SERVICE)]
    watch: bool,
    /// How long a file of the directory must be left alone before it is sent [default: 2]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, allow_hyphen_values = true)]
    #[arg(help_heading = SERVICE)]
    settle: Option<Duration>,
    /// Send a frame this often while idle, or with 0 never [default: 1 for records and files]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, allow_hyphen_values = true)]
    #[arg(help_heading = SERVICE)]
    heartbeat: Option<Duration>,
    /// Append a line of JSON to this file each second, and for each file
    #[arg(long, value_name = "FILE", help_heading = SERVICE)]
    status: Option<PathBuf>,
}

impl Arguments {
    pub(crate) fn run(mut self) -> Result {
        let has_key = self.keying.key.is_some();
        forbid(&[("--keyed", self.terms.keyed && !has_key)], "needs --key")?;
        (self.terms.keyed, self.terms.rate) = (has_key, self.rate);
        let transmitter = self.transmitter()?;
        let source = Address::named(&self.input)?;
        let is_directory = source.is_none() && self.input.as_os_str() != "-" && self.input.is_dir();
        if !is_directory {
            forbid(
                &[("--watch", self.watch), ("--settle", self.settle.is_some())],
                "needs a directory",
            )?;
        }
        let is_stream = source.is_none() && !is_directory;
        let input = is_stream.then(|| Input::open(&self.input, "message")).transpose()?;
        let given = self.plan.as_deref().map(PlanSource::named).transpose()?;
        given.iter().try_for_each(|source| source.check_key(has_key))?;
        let is_of_packets = match &given {
            Some(source) => matches!(source.plan, AnyPlan::Packets(_)),
            None => self.terms.is_for_packets(),
        };
        let repeats = self.repeat != Laps::ONE;
        if !is_of_packets {
            let for_packets = [
                ("UDP", transmitter.is_some() || source.is_some()),
                ("a directory", is_directory),
                ("--repeat", repeats),
                ("--flush", self.flush.is_some()),
                ("--lines", self.lines),
                ("--heartbeat", self.heartbeat.is_some()),
                ("--status", self.status.is_some()),
            ];
            forbid(&for_packets, "needs a stream of packets; plan with --lose or --random-loss")?;
        }
        if self.lines || source.is_some() {
            forbid(&[("--repeat", repeats)], "cannot be used with lines or datagrams")?;
        }
        forbid(&[("--lines", self.lines && !is_stream)], "needs a file or a pipe")?;
        let setup = Setup { arguments: &self, given, transmitter };
        match (input, source) {
            (Some(input), _) if !is_of_packets => flips::send(&self, input, setup.given),
            (Some(input), _) if self.lines => endless::send_lines(setup, input),
            (Some(input), _) => packets::send(setup, input),
            (None, Some(address)) => {
                endless::send_datagrams(setup, Route { address, interface: None })
            }
            (None, None) => directory::send(setup),
        }
    }

    /// The socket to send from, if the output is an address.
    fn transmitter(&self) -> Result<Option<Transmitter>> {
        let Some(address) = Address::named(&self.output)? else {
            let for_udp =
                [("--interface", self.interface.is_some()), ("--ttl", self.ttl.is_some())];
            return forbid(&for_udp, "needs an output such as udp://HOST:PORT").map(|()| None);
        };
        forbid(&[("--baud", self.baud.is_some())], "needs a serial port")?;
        let route = Route { address, interface: self.interface.as_deref() };
        Transmitter::open(route, self.ttl).map(Some)
    }

    /// Prints a new plan's ticket. Even `--quiet` does, since the stream is useless without it.
    fn tell_ticket(&self, source: &PlanSource) {
        if self.plan.is_none() {
            console::say(format_args!("ticket: {}", source.plan));
        }
    }
}
