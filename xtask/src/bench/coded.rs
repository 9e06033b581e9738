//! The speed of coded frames.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_stream::packet::{self, Event, Listener, Loss, Options, Plan, Request};
use streamcode_stream::{Progress, Tolerance};
use tempfile::NamedTempFile;

use super::peer::{Expected, race};
use crate::trial::{KIB, MIB, random_bytes, size};

/// The message, the memory, the noise, the share of frames lost, and the longest frame.
type Terms = (u64, u64, &'static str, &'static str, u64);

/// The documented plans, and then one with a long inner code.
const AGAINST_NOISE: [Terms; 5] = [
    (200 * KIB, 16 * KIB, "0.1%", "10%", 222),
    (200 * KIB, 16 * KIB, "1%", "10%", 222),
    (MIB, 64 * KIB, "1%", "1%", 1200),
    (MIB, 64 * KIB, "5%", "1%", 1200),
    (256 * KIB, 64 * KIB, "20%", "1%", 1200),
];

/// The goal for decoding the documented plans under noise, with `STREAMCODE_SIMD=avx2`.
const TARGET: f64 = 25.0;

pub(super) fn print_noise(runs: u32) -> Result<()> {
    println!("\n| Against noise | Encode | Clean | Noise and loss |");
    println!("|---|--:|--:|--:|");
    for terms in AGAINST_NOISE {
        let (message, memory, noise, ..) = terms;
        let [encode, clean, noisy] = measure(terms, runs)?;
        let label = format!("{} in {} at {noise}", size(message), size(memory));
        println!("| {label} | {encode:.1} | {clean:.1} | {noisy:.1} |");
    }
    println!("| Target, with `avx2` | | | {TARGET:.0} |");
    Ok(())
}

fn measure((length, memory, noise, loss, frame): Terms, runs: u32) -> Result<[f64; 3]> {
    let (noise, loss): (Tolerance, Tolerance) = (noise.parse()?, loss.parse()?);
    let request = Request::new(Some(length), memory).with_noise(noise).with_packet_bytes(frame);
    let plan = Plan::new(&request.with_loss(Loss::Share(loss)))?;
    let (message, file) = (random_bytes(length, 0), NamedTempFile::new()?);
    let decode = || receive(&plan, file.path(), &message);

    let mut stream = packet::encode(&plan, &message)?;
    fs::write(&file, &stream)?;
    let encode = race(file.path(), runs, || {
        Ok(Expected(&stream).write_all(&packet::encode(&plan, &message)?)?)
    })?;
    let clean = race(file.path(), runs, decode)?;

    // The first frames become random data, so that the receiver searches them and then lags.
    let frames = stream.len() as u64 / plan.packet_bytes();
    let ruined = (frames as f64 * loss.fraction()) as usize * plan.packet_bytes() as usize;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    for (at, byte) in stream.iter_mut().enumerate() {
        let chance = if at < ruined { 0.5 } else { noise.fraction() };
        *byte ^= (0..8).map(|bit| u8::from(random.random_bool(chance)) << bit).sum::<u8>();
    }
    fs::write(&file, &stream)?;
    Ok([encode, clean, race(file.path(), runs, decode)?])
}

fn receive(plan: &Plan, stream: &Path, message: &[u8]) -> Result<()> {
    let mut listener = Listener::new(&Options::new().with_plan(plan))?;
    let mut stream = BufReader::with_capacity(64 * KIB as usize, File::open(stream)?);
    let (mut expected, mut is_right) = (Expected(message), true);
    loop {
        let piece = stream.fill_buf()?;
        ensure!(!piece.is_empty(), "the stream ended before the message");
        let length = piece.len();
        let progress = listener.push(piece, |event| {
            if let Event::Data { bytes, .. } = event {
                is_right &= expected.write_all(bytes).is_ok();
            }
        })?;
        if progress == Progress::Done {
            ensure!(is_right && expected.0.is_empty(), "the listener gave another message");
            return Ok(());
        }
        stream.consume(length);
    }
}
