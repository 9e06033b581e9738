//! The product code's speed, as ratios to `md5sum` of the same stream in the same run.
//!
//! Both read the stream from a file in the page cache, on one thread. Every answer is checked.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use streamcode_adversary::{Attack, Orders};
use streamcode_stream::Encoder;
use streamcode_stream::Purpose::{Linear, Message};

use crate::trial::{KIB, MIB, Trial, plan, size};

pub(crate) fn run(runs: u32) -> anyhow::Result<()> {
    let (file, few) = (tempfile::NamedTempFile::new()?, [Attack::Noise, Attack::Slowest]);
    for (purpose, message, memory, attacks) in [
        (Message, 256 * KIB, 64 * KIB, Attack::ALL),
        (Message, 2560 * KIB, 640 * KIB, &few),
        (Linear, MIB, 64 * KIB, &few),
        (Linear, 10 * MIB, 200 * KIB, &[Attack::Noise]),
    ] {
        let mut trial = Trial::new(plan(purpose, message, memory, "5%")?, 0);
        let (plan, clean) = (trial.plan, trial.encode()?);
        println!("\n{} in {}: {plan}\n", size(message), size(memory));
        println!("| Work | Time ÷ md5sum | ns per stream byte | Peak bytes |\n|---|--:|--:|--:|");
        let print = |work: &str, (ours, theirs): (Duration, Duration), peak: &str| {
            let per_byte = ours.as_nanos() as f64 / clean.len() as f64;
            println!("| {work} | {:.2} | {per_byte:.2} | {peak} |", ours.div_duration_f64(theirs));
        };

        fs::write(&file, &clean)?;
        let encode = || {
            let start = Instant::now();
            io::copy(&mut Encoder::new(&plan, &trial.message)?, &mut io::sink())?;
            Ok(start.elapsed())
        };
        print("encode", race(runs, file.path(), encode)?, "");

        let attacks = Attack::against(&plan).filter(|attack| attacks.contains(attack));
        for attack in [None].into_iter().chain(attacks.map(Some)) {
            fs::write(&file, trial.jam(&clean, attack.map(Orders::new).as_slice())?)?;
            let mut peak = 0;
            let times = race(runs, file.path(), || {
                let reception = trial.receive(File::open(&file)?)?;
                peak = reception.peak_bytes;
                Ok(reception.time)
            })?;
            print(attack.map_or("clean", Attack::name), times, &peak.to_string());
        }
    }
    Ok(())
}

/// The best times of `work` and of `md5sum`, run in turns.
fn race(
    runs: u32,
    stream: &Path,
    mut work: impl FnMut() -> anyhow::Result<Duration>,
) -> anyhow::Result<(Duration, Duration)> {
    let (began, mut ours, mut theirs) = (Instant::now(), Duration::MAX, Duration::MAX);
    // Slow work is repeated less, to keep the whole to a few minutes.
    for _ in (0..runs.max(1)).take_while(|_| began.elapsed() < Duration::from_secs(10)) {
        let start = Instant::now();
        let peer = Command::new("md5sum").arg(stream).output().context("cannot run md5sum")?;
        theirs = theirs.min(start.elapsed());
        ensure!(peer.status.success(), "md5sum failed");
        ours = ours.min(work()?);
    }
    Ok((ours, theirs))
}
