//! One run: a source, the two commands, a relay between them, and a sink.

use std::io::{BufRead, BufReader, Write};
use std::net::{Ipv4Addr, SocketAddr, UdpSocket};
use std::path::Path;
use std::process::{ChildStderr, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, ScopedJoinHandle};
use std::time::{Duration, Instant};

use anyhow::{Context, anyhow, ensure};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use socket2::SockRef;

use super::hosts::Network;
use super::{Options, Row};
use crate::network::Process;

const PORT: u16 = 9000;
/// Each record starts with its number, in this many decimal digits.
const DIGITS: usize = 8;
/// How long a socket must stay silent, after the commands have ended, before its reader stops.
const QUIET: Duration = Duration::from_millis(200);

/// What the relay drops: each frame with this `chance`, and all in an `outage` in each `period`.
#[derive(Clone, Copy)]
pub(super) struct Damage {
    pub(super) chance: f64,
    pub(super) outage: Duration,
    pub(super) period: Duration,
}

pub(super) struct Outcome {
    /// The bytes of frames ÷ those of records, from the sender's start to its end.
    pub(super) cost: f64,
    /// The share of the frames that the relay dropped.
    pub(super) frames_lost: f64,
    pub(super) records: usize,
    /// The delay of each record that arrived, in rising order.
    pub(super) delays: Vec<Duration>,
}

impl Outcome {
    pub(super) fn lost(&self) -> usize {
        self.records - self.delays.len()
    }

    pub(super) fn median(&self) -> Duration {
        self.delays.get(self.delays.len() / 2).copied().unwrap_or(Duration::MAX)
    }
}

type Arrivals = Vec<(Instant, Vec<u8>)>;

pub(super) fn measure(
    network: &Network,
    binary: &Path,
    options: &Options,
    row: &Row,
    damage: Damage,
) -> anyhow::Result<Outcome> {
    let (near, far) = (&network.sender, &network.receiver);
    let [source, relay, sink] =
        [bind(near.gateway)?, bind(Ipv4Addr::UNSPECIFIED)?, bind(far.gateway)?];
    let (mut encode, mut decode) = (near.command(binary), far.command(binary));
    let relay_address = format!("udp://{}:{}", near.gateway, relay.local_addr()?.port());
    encode.args(["encode", "-o", &relay_address]).args(terms(row));
    decode.args(["decode", &format!("udp://:{PORT}"), "--resume", "--timeout", "5", "-o"]);
    if row.is_of_lines {
        encode.args(["-", "--lines"]);
        decode.arg("-");
    } else {
        encode.arg(format!("udp://:{PORT}"));
        decode.arg(format!("udp://{}", sink.local_addr()?));
    }
    let folder = tempfile::tempdir()?;
    if options.keyed {
        let key = folder.path().join("link.key");
        let made = Command::new(binary).args(["--quiet", "keygen", "-o"]).arg(&key).status()?;
        ensure!(made.success(), "keygen failed");
        encode.arg("--key").arg(&key);
        decode.arg("--key").arg(&key);
    }

    let records = (options.seconds * row.source_rate) as usize / row.record_bytes;
    let has_ended = &AtomicBool::new(false);
    let (mut receiver, _receiver_log) = start(&mut decode, "listening on")?;
    let output = receiver.0.stdout.take().context("no output")?;
    thread::scope(|scope| {
        let target = SocketAddr::from((far.address, PORT));
        let relayed = scope.spawn(move || pass_on(&relay, target, damage, has_ended));
        let arrivals = scope.spawn(move || {
            let mut arrivals = Arrivals::new();
            if row.is_of_lines {
                for line in BufReader::new(output).lines() {
                    arrivals.push((Instant::now(), (line? + "\n").into_bytes()));
                }
            } else {
                each_datagram(&sink, has_ended, |bytes| {
                    arrivals.push((Instant::now(), bytes.to_vec()));
                    Ok(())
                })?;
            }
            anyhow::Ok(arrivals)
        });
        let sent = feed(&mut encode, row, records, &source, (near.address, PORT).into());
        let status = receiver.0.wait();
        has_ended.store(true, Ordering::Relaxed);
        let (sent, status) = (sent?, status?);
        ensure!(matches!(status.code(), Some(0 | 3)), "the receiver ended with {status}");
        let (bytes, frames_lost) = join(relayed)?;
        let cost = bytes as f64 / (records * row.record_bytes) as f64;
        Ok(Outcome { cost, frames_lost, records, delays: delays(row, &sent, &join(arrivals)?)? })
    })
}

fn terms(row: &Row) -> [String; 6] {
    [
        "--memory=4MiB".to_owned(),
        format!("--latency={}", row.latency.as_secs_f64()),
        format!("--source-rate={}", row.source_rate),
        format!("--outage={}", row.outage.as_secs_f64()),
        format!("--random-loss={}", row.random_loss),
        format!("--max-delay={}", row.max_delay.as_secs_f64()),
    ]
}

/// Record `number`: that number, then seeded bytes. A line has only letters, and ends in a newline.
fn record(row: &Row, number: usize) -> Vec<u8> {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(number as u64);
    let range = if row.is_of_lines { b'a'..=b'z' } else { 0..=u8::MAX };
    let mut record = format!("{number:0DIGITS$}").into_bytes();
    record.resize_with(row.record_bytes - 1, || generator.random_range(range.clone()));
    record.push(b'\n');
    record
}

/// Starts a command, and waits until it says that it is `ready`. Its log must stay open while it runs.
fn start(command: &mut Command, ready: &str) -> anyhow::Result<(Process, BufReader<ChildStderr>)> {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut end = Process(command.spawn()?);
    let (mut log, mut said) =
        (BufReader::new(end.0.stderr.take().context("no log")?), String::new());
    while !said.contains(ready) {
        ensure!(log.read_line(&mut said)? > 0, "a command ended at once: {said}");
    }
    Ok((end, log))
}

/// Runs the sender on an even source, and returns when each of the `records` was given to it.
fn feed(
    encode: &mut Command,
    row: &Row,
    records: usize,
    source: &UdpSocket,
    target: SocketAddr,
) -> anyhow::Result<Vec<Instant>> {
    let (mut sender, _log) =
        start(encode, if row.is_of_lines { "sending to" } else { "listening on" })?;
    let mut pipe = sender.0.stdin.take().context("no input")?;
    // The source is a thousandth slow, so that its records come at every phase of the sender's tick.
    let period = Duration::from_secs_f64(1.001 * row.record_bytes as f64 / row.source_rate as f64);
    let (first, mut sent) = (Instant::now(), Vec::new());
    for number in 0..records {
        let record = record(row, number);
        thread::sleep((period * number as u32).saturating_sub(first.elapsed()));
        sent.push(Instant::now());
        match row.is_of_lines {
            true => pipe.write_all(&record)?,
            false => drop(source.send_to(&record, target)?),
        }
    }
    drop(pipe);
    if !row.is_of_lines {
        thread::sleep(QUIET);
        Command::new("sh").args(["-c", &format!("kill -TERM {}", sender.0.id())]).status()?;
    }
    let status = sender.0.wait()?;
    ensure!(status.success(), "the sender ended with {status}");
    Ok(sent)
}

/// Relays frames, and returns the bytes that came and the share of the frames that were dropped.
fn pass_on(
    socket: &UdpSocket,
    target: SocketAddr,
    damage: Damage,
    has_ended: &AtomicBool,
) -> anyhow::Result<(usize, f64)> {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(0);
    let (first, mut bytes, mut frames, mut dropped) = (Instant::now(), 0, 0, 0);
    each_datagram(socket, has_ended, |frame| {
        let phase = (first.elapsed() + damage.period / 2).as_nanos() % damage.period.as_nanos();
        (bytes, frames) = (bytes + frame.len(), frames + 1);
        if phase < damage.outage.as_nanos() || generator.random_bool(damage.chance) {
            dropped += 1;
        } else {
            socket.send_to(frame, target)?;
        }
        Ok(())
    })?;
    Ok((bytes, f64::from(dropped) / f64::from(frames)))
}

/// The delay of each arrival, in rising order. Each must be a record that was sent, after the last.
fn delays(row: &Row, sent: &[Instant], arrivals: &Arrivals) -> anyhow::Result<Vec<Duration>> {
    let (mut delays, mut next) = (Vec::new(), 0);
    for (time, bytes) in arrivals {
        let number =
            bytes.get(..DIGITS).and_then(|digits| str::from_utf8(digits).ok()?.parse().ok());
        let number = number.filter(|number| (next..sent.len()).contains(number));
        let number = number.context("a record is damaged, repeated or out of order")?;
        ensure!(*bytes == record(row, number), "record {number} is damaged");
        delays.push(*time - sent[number]);
        next = number + 1;
    }
    delays.sort();
    Ok(delays)
}

fn bind(address: Ipv4Addr) -> anyhow::Result<UdpSocket> {
    let socket = UdpSocket::bind((address, 0))?;
    // A repaired word leaves the receiver all at once.
    SockRef::from(&socket).set_recv_buffer_size(8 << 20)?;
    socket.set_read_timeout(Some(QUIET))?;
    Ok(socket)
}

fn each_datagram(
    socket: &UdpSocket,
    has_ended: &AtomicBool,
    mut take: impl FnMut(&[u8]) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let mut datagram = [0; 2048];
    loop {
        match socket.recv(&mut datagram) {
            Ok(length) => take(&datagram[..length])?,
            Err(_) if has_ended.load(Ordering::Relaxed) => return Ok(()),
            Err(_) => {}
        }
    }
}

fn join<T>(thread: ScopedJoinHandle<'_, anyhow::Result<T>>) -> anyhow::Result<T> {
    thread.join().map_err(|_| anyhow!("a thread panicked"))?
}
