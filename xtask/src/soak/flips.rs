//! A random plan of the product code, under mixed attacks that share its whole budget.

use std::ops::Range;

use anyhow::{Result, ensure};
use rand::RngExt;
use rand::seq::IteratorRandom;
use streamcode_adversary::{Attack, Orders};
use streamcode_stream::product::{Layout, Way};
use streamcode_stream::{Format, Plan, Purpose, Request, Tolerance};

use super::{DECODES_PER_PLAN, Generator, between, draw};
use crate::trial::{Trial, layout};

const LONGEST_STREAM: u64 = 300_000;
/// A linear plan's memory covers any range of this many bytes.
const SHORT_RANGE_BYTES: u64 = 32;

pub(super) fn soak(format: Format, way: Way, seed: u64, rng: &mut Generator) -> Result<()> {
    let plan = draw(|| random_plan(format, way, rng))?;
    let mut trial = Trial::new(plan, seed);
    let clean = trial.encode()?;
    for _ in 0..DECODES_PER_PLAN {
        let stream = trial.jam(&clean, &random_attacks(&plan, rng))?;
        let reception = match rng.random_range(0..4) {
            0 => trial.decode(random_range(&plan, rng), &stream[..]),
            1 => trial.query(&stream[..]),
            _ => trial.receive(&stream[..]),
        };
        ensure!(reception?.report.flips_to_fool > plan.budget_flips(), "{plan} committed early");
    }
    Ok(())
}

/// The plan for a random request, if it is short and of this kind.
fn random_plan(format: Format, way: Way, rng: &mut Generator) -> Option<Plan> {
    let plan = Plan::new(&random_request(way, rng).with_format(format)).ok()?;
    let plan = if way == Way::Voting { with_voting_windows(&plan, rng)? } else { plan };
    (layout(&plan).reading() == way && plan.stream_bytes() <= LONGEST_STREAM).then_some(plan)
}

/// A request whose plan is likely to be read this way.
fn random_request(way: Way, rng: &mut Generator) -> Request {
    // Tight memory gives the plans with the most parts.
    let [message_bytes, tolerance, room] = match way {
        Way::TwoPhases => [(500.0, 10_000.0), (0.003, 0.08), (1.1, 2.5)],
        Way::Staggered => [(300.0, 30_000.0), (0.0005, 0.08), (1.3, 8.0)],
        Way::Linear => [(1.0, 30_000.0), (0.001, 0.2), (1.0, 20.0)],
        _ => [(1.0, 10_000.0), (0.001, 0.23), (1.5, 50.0)],
    }
    .map(|(low, high)| between(rng, low, high));
    let memory_bytes = room * least_memory(way, message_bytes, tolerance);
    let purpose = if way == Way::Linear { Purpose::Linear } else { Purpose::Message };
    let tolerance = Tolerance::from_fraction(tolerance).unwrap_or_default();
    Request::new(message_bytes as u64 - 1, memory_bytes as u64, tolerance).with_purpose(purpose)
}

/// A rough fit to the least memory that has a plan. A refusal is slow, since it searches for what
/// would work.
fn least_memory(way: Way, message_bytes: f64, tolerance: f64) -> f64 {
    let fixed = 200.0;
    let growing = if way == Way::Linear { 0.0 } else { 100.0 * (message_bytes * tolerance).sqrt() };
    (fixed + growing) / (1.0 - 4.0 * tolerance)
}

/// The planner seldom takes voting windows. So this rewrites the ticket of a plan with one window:
/// more rows, a random window, and the greatest tolerance that the ticket's check then allows.
fn with_voting_windows(plan: &Plan, rng: &mut Generator) -> Option<Plan> {
    let layout: &Layout = Some(layout(plan)).filter(|layout| layout.reading() == Way::OneWindow)?;
    let height = layout.levels()[0].dimension;
    let window = rng.random_range(height..=layout.rows());
    let rows = rng.random_range(2 * window..=5 * window);
    let ticket = plan.to_string();
    let (fields, _checksum) = ticket.rsplit_once('-')?;
    let rewritten = |billionths: u32| {
        let rewrite = |field: &str| match field.as_bytes()[0] {
            b't' => format!("t{billionths}"),
            b'c' => format!("c{rows}.{height}"),
            b'w' => format!("w{window}"),
            _ => field.to_owned(),
        };
        let fields = fields.split('-').map(rewrite).collect::<Vec<_>>().join("-");
        format!("{fields}-{:08x}", crc32c::crc32c(fields.as_bytes())).parse::<Plan>().ok()
    };
    let with_bit = |sound: u32, bit: u32| {
        let greater = sound | 1 << bit;
        if rewritten(greater).is_some() { greater } else { sound }
    };
    rewritten((0..u32::BITS).rev().fold(0, with_bit))
}

fn random_range(plan: &Plan, rng: &mut Generator) -> Range<u64> {
    let end = plan.message_bytes();
    let widest = if plan.purpose() == Purpose::Linear { SHORT_RANGE_BYTES } else { end };
    let start = rng.random_range(0..=end);
    start..rng.random_range(start..=end.min(start + widest))
}

/// Up to three attacks that share the whole budget, and usually a target.
fn random_attacks(plan: &Plan, rng: &mut Generator) -> Vec<Orders> {
    let target = (0..8 * plan.message_bytes()).choose(rng).filter(|_| rng.random_bool(0.8));
    let mut flips_left = plan.budget_flips();
    let orders = (0..rng.random_range(1..=3)).rev().map(|others| {
        let flips = if others == 0 { flips_left } else { rng.random_range(0..=flips_left) };
        flips_left -= flips;
        let attack = Attack::against(plan).choose(rng).unwrap_or(Attack::Noise);
        let mut orders = Orders::new(attack).with_flips(flips).with_seed(rng.random());
        orders.target_bit = target;
        orders
    });
    orders.collect()
}
