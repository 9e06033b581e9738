//! A small receiver checks a broadcast file against its own copy, through a jammer, with a checksum
//! that neither the sender nor the jammer knows.
//!
//! `cargo run --release --example private_checksum -- FILE`

use std::error::Error;
use std::io::Read;

use rand::rngs::{StdRng, SysRng};
use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;
use streamcode_adversary::{Attack, Jammer, Orders};
use streamcode_stream::{
    Answers, Encoder, LinearFunction, Mask, Plan, Purpose, Query, Request, io,
};

const MEMORY_BYTES: u64 = 16 * 1024;

fn main() -> Result<(), Box<dyn Error>> {
    let mut file = match std::env::args_os().nth(1) {
        Some(path) => std::fs::read(path)?,
        None => include_bytes!("private_checksum.rs").repeat(64),
    };
    // The plan's memory covers one function, so leave room for the others.
    let request = Request::new(file.len() as u64, MEMORY_BYTES * 3 / 4, "2%".parse()?);
    let plan = Plan::new(&request.with_purpose(Purpose::Linear))?;
    println!("{} bytes, sent as {}, read in {MEMORY_BYTES}", file.len(), plan.stream_bytes());

    let secret = StdRng::try_from_rng(&mut SysRng)?.random();
    let known = checksum(&plan, secret, Encoder::new(&plan, &file)?)?;
    println!("the receiver remembers {:04x?}", known.values());
    for (name, change) in [("the same file", 0), ("one bit changed", 1)] {
        file.iter_mut().take(1).for_each(|byte| *byte ^= change);
        let mut jammer = Jammer::new(&plan, Orders::new(Attack::SubBox))?;
        let heard = checksum(&plan, secret, jammer.over(Encoder::new(&plan, &file)?))?;
        let verdict = if heard.values() == known.values() { "matches" } else { "differs" };
        let report = heard.report();
        println!(
            "{name}: {:04x?} {verdict}; at least {} bits were flipped, and fooling it takes {}",
            heard.values(),
            report.flips_seen,
            report.flips_to_fool
        );
    }
    Ok(())
}

/// Two sums of the file's symbols, with weights that are computed from `secret` and never stored.
fn checksum(plan: &Plan, secret: [u64; 2], stream: impl Read) -> Result<Answers, Box<dyn Error>> {
    let weights = secret.map(|key| {
        move |offset: u64, out: &mut [u8]| {
            for (at, byte) in (offset..).zip(out) {
                *byte = SplitMix64::seed_from_u64(key ^ at).next_u64() as u8;
            }
        }
    });
    let functions = weights.each_ref().map(|weights| LinearFunction::Sum(Mask::Computed(weights)));
    let rng = &mut StdRng::try_from_rng(&mut SysRng)?;
    Ok(io::query(&mut Query::new(plan, &functions, Some(MEMORY_BYTES), rng)?, stream)?)
}
