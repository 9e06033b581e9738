//! The speed of coded frames.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_adversary::keyed_jam::{Attack, Jammer, Orders};
use streamcode_adversary::link::Carried;
use streamcode_stream::packet::{self, Event, Key, Listener, Options, Plan};
use streamcode_stream::{Progress, Tolerance};
use tempfile::NamedTempFile;

use super::peer::{Expected, race};
use crate::coded::{
    AGAINST_JAMMING, AGAINST_NOISE, NoiseTerms, plan_against_jamming, plan_against_noise,
};
use crate::plans::Terms;
use crate::trial::{KIB, MIB, random_bytes, size};

/// Beside the documented plans, one with a long inner code.
const HEAVY_NOISE: NoiseTerms = (256 * KIB, 64 * KIB, "20%", "1%", 1200);
/// A short stream with the inner code of the two documented ones that are too long to race.
const HEAVY_JAMMING: Terms = (16 * KIB, 32 * KIB, "24%");
const LONGEST_STREAM: u64 = 16 * MIB;
const SERIAL: u64 = 1;

/// The goal for decoding the documented plans under noise, with `STREAMCODE_SIMD=avx2`.
const TARGET: f64 = 25.0;
/// The same under the slowest jammer.
const JAMMED_TARGET: f64 = 70.0;

pub(super) fn print_noise(runs: u32) -> Result<()> {
    println!("\n| Against noise | Encode | Clean | Noise and loss |");
    println!("|---|--:|--:|--:|");
    for terms in AGAINST_NOISE.into_iter().chain([HEAVY_NOISE]) {
        let (message, memory, noise, ..) = terms;
        let [encode, clean, noisy] = measure(terms, runs)?;
        let label = format!("{} in {} at {noise}", size(message), size(memory));
        println!("| {label} | {encode:.1} | {clean:.1} | {noisy:.1} |");
    }
    println!("| Target, with `avx2` | | | {TARGET:.0} |");
    Ok(())
}

pub(super) fn print_jamming(runs: u32) -> Result<()> {
    println!("\n| Against jamming | Encode | Clean | Slowest jammer | Which |");
    println!("|---|--:|--:|--:|---|");
    for terms in AGAINST_JAMMING.into_iter().chain([HEAVY_JAMMING]) {
        let plan = plan_against_jamming(terms)?;
        if plan.stream_bytes() <= Some(LONGEST_STREAM) {
            print!("| {} in {} at {} ", size(terms.0), size(terms.1), terms.2);
            print_jammed(&plan, runs)?;
        }
    }
    println!("| Target, with `avx2` | | | {JAMMED_TARGET:.0} | |");
    Ok(())
}

fn print_jammed(plan: &Plan, runs: u32) -> Result<()> {
    let (key, file) = (Key::from_bytes(&[7; Key::BYTES]), NamedTempFile::new()?);
    let message = random_bytes(plan.message_bytes().unwrap_or(0), 0);
    let options = Options::new().with_plan(plan).with_key(&key).with_serial(SERIAL);
    let decode = |stream: &[u8], runs| {
        fs::write(&file, stream)?;
        race(file.path(), runs, || receive(&options, file.path(), &message))
    };
    let send = || packet::encode_keyed(plan, &key, SERIAL, &message);

    let stream = send()?;
    let clean = decode(&stream, runs)?;
    let encode = race(file.path(), runs, || Ok(Expected(&stream).write_all(&send()?)?))?;
    let mut slowest = (0.0, Attack::Slowest);
    let others = Attack::ALL.iter().copied().filter(|&attack| attack != Attack::Slowest);
    for attack in [Attack::Slowest].into_iter().chain(others) {
        let mut jammed = Vec::new();
        let jammer = Jammer::new(plan, Orders::new(attack))?;
        Carried::new(plan, jammer, &stream[..]).read_to_end(&mut jammed)?;
        // One run rules most of the others out.
        if attack == Attack::Slowest || decode(&jammed, 1)? > slowest.0 {
            let ratio = decode(&jammed, runs)?;
            if ratio > slowest.0 {
                slowest = (ratio, attack);
            }
        }
    }
    println!("| {encode:.1} | {clean:.1} | {:.1} | `{}` |", slowest.0, slowest.1);
    Ok(())
}

fn measure(terms: NoiseTerms, runs: u32) -> Result<[f64; 3]> {
    let (length, _, noise, loss, _) = terms;
    let (noise, loss): (Tolerance, Tolerance) = (noise.parse()?, loss.parse()?);
    let plan = plan_against_noise(terms)?;
    let (message, file) = (random_bytes(length, 0), NamedTempFile::new()?);
    let decode = || receive(&Options::new().with_plan(&plan), file.path(), &message);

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

fn receive(options: &Options<'_>, stream: &Path, message: &[u8]) -> Result<()> {
    let mut listener = Listener::new(options)?;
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
