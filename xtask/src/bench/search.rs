//! A search for the slowest plan, among those for random requests.
//!
//! Timing every plan would take too long. So the plans are ranked by their model of work, and the
//! first few are timed. A random sample is timed too, which shows whether the model can be trusted.

use anyhow::Result;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_adversary::Attack;
use streamcode_stream::packet::{self, Loss};
use streamcode_stream::{Format, Plan, Purpose, Request, Tolerance};

use super::packets::under_slowest_dropper;
use super::{Bench, Options, find_slowest};
use crate::soak::between;
use crate::trial::{KIB, MIB, Trial};

/// The plans that are drawn of each kind.
const DRAWN: usize = 200;
/// How many of them are timed because the model ranks them first, and how many at random.
const FIRST: usize = 4;
const SAMPLE: usize = 16;
/// A shorter stream's time is mostly that of making a decoder, and a longer one is slow to time.
const STREAM_BYTES: std::ops::RangeInclusive<u64> = 16 * KIB..=32 * MIB;

type Generator = Xoshiro256PlusPlus;

/// Gives a ratio to `md5sum` under the slowest attack, and that attack's name.
type Timer = dyn Fn(&Options) -> Result<(f64, &'static str)>;

/// The plan for one request, of any family.
struct Candidate {
    request: String,
    stream_bytes: u64,
    work_per_byte: f64,
    is_slow: bool,
    time: Box<Timer>,
}

pub(super) fn print(options: &Options) -> Result<()> {
    print_kind("Packets", options, draw_packets)?;
    print_kind("The message", options, |rng| draw_product(Purpose::Message, rng))?;
    print_kind("A dense parity", options, |rng| draw_product(Purpose::Linear, rng))
}

/// `draw` gives `None` for a request that has no plan.
fn print_kind(
    title: &str,
    options: &Options,
    draw: impl Fn(&mut Generator) -> Option<Candidate>,
) -> Result<()> {
    let rng = &mut Generator::seed_from_u64(options.seed);
    let plans = std::iter::repeat_with(|| draw(rng)).flatten();
    let drawn: Vec<_> =
        plans.filter(|plan| STREAM_BYTES.contains(&plan.stream_bytes)).take(DRAWN).collect();
    let mut ranked: Vec<_> = drawn.iter().enumerate().collect();
    ranked.sort_by(|(_, a), (_, b)| b.work_per_byte.total_cmp(&a.work_per_byte));

    println!("\n| {title} | Rank | Model | Measured | Measured ÷ model | Slowest attack |");
    println!("|---|--:|--:|--:|--:|---|");
    let mut errors = Vec::new();
    let mut worst = (0.0, "");
    for (rank, &(index, plan)) in ranked.iter().enumerate() {
        // The plans are drawn independently, so the earliest are a random sample.
        if rank >= FIRST && index >= SAMPLE {
            continue;
        }
        let Candidate { request, work_per_byte: model, .. } = plan;
        let (measured, attack) = (plan.time)(options)?;
        let error = measured / model;
        println!(
            "| {request} | {} | {model:.1} | {measured:.1} | {error:.2} | `{attack}` |",
            rank + 1
        );
        errors.push(error);
        if measured > worst.0 {
            worst = (measured, request);
        }
    }
    errors.sort_by(f64::total_cmp);
    let [least, median, most] = [0, errors.len() / 2, errors.len() - 1].map(|at| errors[at]);
    let slow = drawn.iter().filter(|plan| plan.is_slow).count();
    println!("\nOf {DRAWN} plans, {slow} are slow by the model.");
    println!("The slowest that was timed takes {:.0}: {}.", worst.0, worst.1);
    println!("Measured ÷ model is from {least:.2} to {most:.2}, with a median of {median:.2}.");
    Ok(())
}

fn draw_product(purpose: Purpose, rng: &mut Generator) -> Option<Candidate> {
    let message = between(rng, 300.0, 8.0 * MIB as f64) as u64;
    let memory = between(rng, KIB as f64, 4.0 * MIB as f64) as u64;
    // Whole hundredths of a percent, so that the request can be typed again.
    let hundredths = between(rng, 1.0, 2200.0) as u32;
    let tolerance = Tolerance::from_billionths(100_000 * hundredths).ok()?;
    let format = if rng.random_bool(0.2) { Format::One } else { Format::Two };
    let request = Request::new(message, memory, tolerance).with_purpose(purpose);
    let plan = Plan::new(&request.with_format(format)).ok()?;
    let time = move |options: &Options| {
        let mut bench = Bench::new(Trial::new(plan, 0))?;
        let noise = bench.decode(Some(Attack::Noise), 1)?;
        find_slowest(&mut bench, noise, options).map(|(ratio, attack)| (ratio, attack.name()))
    };
    Some(Candidate {
        request: format!("{message} B in {memory} B at {tolerance}, format {}", format.number()),
        stream_bytes: plan.stream_bytes(),
        work_per_byte: plan.work_per_byte(),
        is_slow: plan.is_slow(),
        time: Box::new(time),
    })
}

fn draw_packets(rng: &mut Generator) -> Option<Candidate> {
    let message = between(rng, 4.0 * KIB as f64, 16.0 * MIB as f64) as u64;
    let memory = between(rng, 2.0 * KIB as f64, 4.0 * MIB as f64) as u64;
    let packet_bytes = between(rng, 50.0, 9000.0) as u64;
    let share = Tolerance::from_billionths(100_000 * between(rng, 10.0, 6000.0) as u32).ok()?;
    let request = packet::Request::new(Some(message), memory).with_packet_bytes(packet_bytes);
    let (request, loss) = match rng.random_bool(0.7) {
        true => (request.with_loss(Loss::Share(share)), "lost"),
        false => (request.with_random_loss(share), "lost at random"),
    };
    let (request, frames) = match rng.random_range(0..3) {
        0 => (request.with_bare(true), "bare packets"),
        1 => (request.with_keyed(true), "keyed frames"),
        _ => (request, "frames"),
    };
    let plan = packet::Plan::new(&request).ok()?;
    Some(Candidate {
        request: format!("{message} B in {memory} B, {share} {loss}, {frames} of {packet_bytes} B"),
        stream_bytes: plan.stream_bytes()?,
        work_per_byte: plan.work_per_byte(),
        is_slow: plan.is_slow(),
        time: Box::new(move |options| under_slowest_dropper(&plan, options.runs)),
    })
}
