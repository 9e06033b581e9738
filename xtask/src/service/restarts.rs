//! Either end is killed at random, while a relay replays old frames to each new receiver.
//!
//! The source is lines that count upwards. So the link has recovered when a number arrives that was
//! written after the kill, and nothing old was accepted if the numbers in the output only rise.

use std::io::{self, Read, Write};
use std::net::UdpSocket;
use std::process::Stdio;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{env, thread};

use anyhow::{Context, Result, ensure};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use socket2::SockRef;

use super::{Site, wait_until};
use crate::network::{ADDRESS, Process};

const TAP: &str = "127.0.0.1:9001";
const TERMS: &str = "--memory 32KiB --lose 16KiB --random-loss 2% --flush 0.05 --rate 2MiB";
const RECEIVER: &str = "-o copy --follow --append --state receiver.state";
/// How many frames are replayed from the end of the recording, and from a random place in it.
const REPLAYED: usize = 300;

pub(super) fn run(site: &Site, kills: u32) -> Result<()> {
    let mut tap = site.link.sender(env::current_exe()?);
    let mut tap =
        Process(tap.args(["service", "tap"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?);
    let (mut orders, mut answers) =
        tap.0.stdin.take().zip(tap.0.stdout.take()).context("no pipe")?;
    let mut replay = |order: &str| -> io::Result<()> {
        writeln!(orders, "{order}")?;
        if order == "all" { answers.read_exact(&mut [0]) } else { Ok(()) }
    };
    let encode = || site.encode(&format!("- --lines -o udp://{TAP} --state sender.state {TERMS}"));
    let (mut receiver, mut sender) = (site.decode(RECEIVER)?, encode()?);
    let (mut rng, mut written) = (Xoshiro256PlusPlus::seed_from_u64(0), 0);
    let mut recoveries = [Vec::new(), Vec::new()];
    for _ in 0..kills {
        for _ in 0..rng.random_range(0..30) {
            write_line(&mut sender, &mut written)?;
            thread::sleep(Duration::from_millis(rng.random_range(0..20)));
        }
        let kills_sender: bool = rng.random();
        if kills_sender {
            drop(sender);
            sender = encode()?;
        } else {
            drop(receiver);
            receiver = site.decode(RECEIVER)?;
            replay("some")?;
        }
        let (first, mut polls) = (written, 0);
        recoveries[usize::from(kills_sender)].push(wait_until("the link recovers", || {
            // The source pauses for longer than `--flush`, so each line is sent at once.
            if polls % 10 == 0 {
                write_line(&mut sender, &mut written)?;
            }
            polls += 1;
            Ok(numbers(site, "copy")?.last() >= Some(&first))
        })?);
    }
    for (end, mut times) in ["receiver", "sender"].into_iter().zip(recoveries) {
        times.sort();
        let (median, worst) =
            times.get(times.len() / 2).zip(times.last()).context("too few kills")?;
        println!(
            "The {end} was killed {} times. A new line came in a median of {median:.2?}, at worst {worst:.2?}.",
            times.len()
        );
    }

    drop((sender, receiver));
    let receiver = site.decode(RECEIVER)?;
    replay("all")?;
    let lines = site.events("receiver", "status").len();
    wait_until(
        "the replay is counted",
        || Ok(site.events("receiver", "status").len() > lines + 1),
    )?;
    let stale = site.count("receiver", "packets_stale");
    ensure!(stale > 0, "the replay did not arrive");
    let copy = numbers(site, "copy")?;
    ensure!(copy.is_sorted_by(|earlier, later| earlier < later), "an old line was written again");
    println!(
        "{} of {written} lines arrived, each once and in order. A last receiver refused {stale} replayed frames.",
        copy.len()
    );

    drop(receiver);
    let _stateless = site.decode("-o control --follow")?;
    // A partial replay may hold too little of any word that has a line in it.
    replay("all")?;
    wait_until("the control is deceived", || Ok(!numbers(site, "control")?.is_empty()))?;
    println!("As a control, a receiver with no state took replayed lines.");
    Ok(())
}

fn write_line(sender: &mut Process, written: &mut u64) -> Result<()> {
    let source = sender.0.stdin.as_mut().context("no pipe")?;
    source.write_all(format!("{written:099}\n").as_bytes()).context("the sender ended")?;
    *written += 1;
    Ok(())
}

/// The whole lines of an output.
fn numbers(site: &Site, output: &str) -> Result<Vec<u64>> {
    let text = site.read(output);
    let lines = text.split_inclusive('\n').filter_map(|line| line.strip_suffix('\n'));
    lines
        .map(|line| line.parse().ok().filter(|_| line.len() == 99).context("a line is damaged"))
        .collect()
}

/// Passes the sender's frames on and records them. Each line of input asks for a replay, and
/// a line of output says that a replay of all is over.
pub(super) fn tap() -> Result<()> {
    let (inlet, outlet) = (UdpSocket::bind(TAP)?, Arc::new(UdpSocket::bind("10.0.1.1:0")?));
    SockRef::from(&inlet).set_recv_buffer_size(8 << 20)?;
    let target = ADDRESS.trim_start_matches("udp://");
    let recording = Arc::new(Mutex::new(Vec::<Vec<u8>>::new()));
    let (recorded, onward) = (Arc::clone(&recording), Arc::clone(&outlet));
    thread::spawn(move || -> io::Result<()> {
        let mut frame = [0; 2000];
        loop {
            let length = inlet.recv(&mut frame)?;
            onward.send_to(&frame[..length], target)?;
            recorded.lock().expect("no holder panics").push(frame[..length].to_vec());
        }
    });
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for order in io::stdin().lines() {
        let mut frames = recording.lock().expect("no holder panics").clone();
        let is_partial = order? == "some";
        if is_partial {
            let older = frames.iter().skip(rng.random_range(0..=frames.len())).take(REPLAYED);
            frames = frames
                .iter()
                .skip(frames.len().saturating_sub(REPLAYED))
                .chain(older)
                .cloned()
                .collect();
        }
        for burst in frames.chunks(50) {
            burst.iter().try_for_each(|frame| outlet.send_to(frame, target).map(drop))?;
            thread::sleep(Duration::from_millis(1));
        }
        if !is_partial {
            println!();
        }
    }
    Ok(())
}
