//! Where a stream of packets ends up: in a file or a pipe, in datagrams, or in a directory.

use std::path::{self, Path};
use std::thread;

use indicatif::ProgressBar;
use streamcode_stream::packet::Content;
use streamcode_stream::packet::record::Record;

use super::Arguments;
use super::delivery::Delivery;
use crate::args::forbid;
use crate::console;
use crate::failure::{Failure, Result, refuse};
use crate::files::{Input, Output};
use crate::link::{Address, Pace, Route, Transmitter, UDP_RATE};
use crate::tree::Unpacker;

/// Records wait in a sink until it is flushed, so that the state can be saved first.
pub(super) enum Sink {
    Output { delivery: Delivery, records: Vec<u8>, ends_lines: bool },
    Socket { transmitter: Transmitter, pace: Pace, records: Vec<Vec<u8>> },
    Folder(Box<Unpacker>),
}

/// Only a path that ends with a separator lets the sender choose names.
pub(super) fn names_folder(output: &Path) -> bool {
    let text = output.to_string_lossy();
    text.ends_with(path::is_separator) && !text.contains("://")
}

impl Sink {
    pub(super) fn open(arguments: &Arguments, inputs: &[&Input]) -> Result<Self> {
        let Arguments { output: path, service, keying, stream, .. } = arguments;
        let for_files =
            [("--append", service.append), ("--lines", service.lines), ("--fill", arguments.fill)];
        if let Some(address) = Address::named(path)? {
            forbid(&for_files, "cannot be used with a UDP output")?;
            let transmitter = Transmitter::open(Route { address, interface: None }, None)?;
            let pace = Pace::new(service.rate.or(Some(UDP_RATE)));
            return Ok(Self::Socket { transmitter, pace, records: Vec::new() });
        }
        forbid(&[("--rate", service.rate.is_some())], "needs an output such as udp://HOST:PORT")?;
        if names_folder(path) {
            forbid(&for_files, "cannot be used with a directory")?;
            let flagged = [&keying.key, &keying.state, &service.status, &stream.plan];
            let own: Vec<&Path> =
                flagged.into_iter().flatten().chain([&stream.stream]).map(AsRef::as_ref).collect();
            let failure = |error| {
                Failure::writing(format_args!("the directory `{}`", path.display()), &error)
            };
            return Ok(Self::Folder(Box::new(Unpacker::open(path, &own).map_err(failure)?)));
        }
        let output = if service.append {
            Output::append(path, inputs)
        } else {
            Output::create(path, inputs)
        };
        Ok(Self::Output {
            delivery: Delivery::new(output?),
            records: Vec::new(),
            ends_lines: service.lines,
        })
    }

    /// Refuses a stream whose `content` has no meaning here.
    pub(super) fn check(&self, content: Content) -> Result {
        match (self, content) {
            (Self::Folder(_), Content::Files)
            | (Self::Output { .. } | Self::Socket { .. }, Content::Records)
            | (Self::Output { ends_lines: false, .. }, Content::Bytes) => Ok(()),
            (_, Content::Files) => {
                refuse!("the stream carries a directory; give -o DIR/, with the slash")
            }
            (Self::Folder(_), _) => refuse!(
                "the output is a directory, but the stream carries no files; name a file with -o"
            ),
            _ => refuse!(
                "the stream carries plain bytes, and no records; encode with --lines, or from udp://HOST:PORT"
            ),
        }
    }

    pub(super) fn output(&self) -> Option<&Output> {
        if let Self::Output { delivery, .. } = self { Some(&delivery.output) } else { None }
    }

    pub(super) fn delivery(&mut self) -> Option<&mut Delivery> {
        if let Self::Output { delivery, .. } = self { Some(delivery) } else { None }
    }

    pub(super) fn unpacker(&mut self) -> Option<&mut Unpacker> {
        if let Self::Folder(unpacker) = self { Some(unpacker) } else { None }
    }

    pub(super) fn progress(&self, length: Option<u64>) -> ProgressBar {
        const LABEL: &str = "receiving";
        self.output()
            .map_or_else(|| console::counter(LABEL), |output| output.progress(LABEL, length))
    }

    /// Takes a record, and returns `false` if it is too long for this sink.
    pub(super) fn accept(&mut self, Record { bytes, missed, .. }: Record<'_>) -> bool {
        match self {
            Self::Output { records, ends_lines, .. } => {
                records.extend_from_slice(bytes);
                records.extend((*ends_lines && !bytes.ends_with(b"\n")).then_some(b'\n'));
            }
            Self::Socket { .. } if Transmitter::check_length(bytes.len() as u64).is_err() => {
                return false;
            }
            Self::Socket { records, .. } => records.push(bytes.to_vec()),
            Self::Folder(unpacker) => unpacker.take(bytes, missed > 0),
        }
        true
    }

    /// Passes on all that was accepted.
    pub(super) fn flush(&mut self) -> Result {
        match self {
            Self::Output { delivery, records, .. } => {
                delivery.flush()?;
                let written = delivery.output.put_whole(records);
                records.clear();
                written
            }
            Self::Socket { transmitter, pace, records } => {
                records.drain(..).try_for_each(|record| {
                    // A repaired word gives many datagrams at once, which would overflow their reader's socket.
                    pace.delay_for(record.len()).into_iter().for_each(thread::sleep);
                    transmitter.send(&record)
                })
            }
            Self::Folder(unpacker) => {
                unpacker.release();
                Ok(())
            }
        }
    }

    pub(super) fn finish(self) -> Result {
        if let Self::Output { delivery, .. } = self { delivery.output.finish() } else { Ok(()) }
    }
}
