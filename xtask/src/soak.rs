//! Many decodes of the product code: random plans and messages, and mixed attacks within the budget.

use std::collections::BTreeMap;

use anyhow::{Context, ensure};
use indicatif::ProgressBar;
use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use streamcode_adversary::{Attack, Orders};
use streamcode_stream::{Plan, Purpose, Request, Scheme, Tolerance};

use crate::trial::Trial;

const DECODES_PER_PLAN: u64 = 40;
const LONGEST_STREAM: u64 = 400_000;

pub(crate) fn run(decodes: u64, first_seed: u64) -> anyhow::Result<()> {
    let plans = decodes.div_ceil(DECODES_PER_PLAN);
    let progress = ProgressBar::new(plans * DECODES_PER_PLAN);
    let soak_one = |index| {
        let seed = first_seed.wrapping_add(index);
        let plan = soak(seed).with_context(|| format!("at seed {seed}"))?;
        progress.inc(DECODES_PER_PLAN);
        Ok(kind(&plan))
    };
    let kinds = (0..plans).into_par_iter().map(soak_one).collect::<anyhow::Result<Vec<_>>>()?;
    progress.finish_and_clear();
    let mut counts = BTreeMap::new();
    kinds.into_iter().for_each(|kind| *counts.entry(kind).or_insert(0) += DECODES_PER_PLAN);
    counts.iter().for_each(|(kind, count)| println!("{count:>8} {kind}"));
    println!("{:>8} decodes of {plans} plans: no failure, no wrong byte", plans * DECODES_PER_PLAN);
    Ok(())
}

fn soak(seed: u64) -> anyhow::Result<Plan> {
    let coins = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
    let plan = random_plan(coins);
    let mut trial = Trial::new(plan, seed);
    let clean = trial.encode()?;
    for _ in 0..DECODES_PER_PLAN {
        let stream = trial.jam(&clean, &random_attacks(&plan, coins))?;
        let widest = if plan.purpose() == Purpose::Linear { 32 } else { plan.message_bytes() };
        let start = coins.random_range(0..=plan.message_bytes());
        let range = start..coins.random_range(start..=plan.message_bytes().min(start + widest));
        let reception = match coins.random_range(0..4) {
            0 => trial.decode(range, &stream[..]),
            1 => trial.query(&stream[..]),
            _ => trial.receive(&stream[..]),
        };
        ensure!(reception?.report.flips_to_fool > plan.budget_flips(), "{plan} committed early");
    }
    Ok(plan)
}

fn random_plan(coins: &mut Xoshiro256PlusPlus) -> Plan {
    let purpose = if coins.random_bool(0.3) { Purpose::Linear } else { Purpose::Message };
    // Tight memory gives the plans with the most parts.
    let is_tight = coins.random_bool(0.7);
    loop {
        let mut between = |low: f64, high: f64| low * (high / low).powf(coins.random());
        let (message, memory, tolerance) = if is_tight {
            (between(1000.0, 10_000.0), between(300.0, 1500.0), between(0.003, 0.05))
        } else {
            (between(1.0, 10_000.0) - 1.0, between(100.0, 20_000.0), between(0.001, 0.23))
        };
        let tolerance = Tolerance::from_fraction(tolerance).unwrap_or_default();
        let request = Request::new(message as u64, memory as u64, tolerance);
        match Plan::new(&request.with_purpose(purpose)) {
            Ok(plan) if plan.stream_bytes() <= LONGEST_STREAM => return plan,
            _ => {}
        }
    }
}

/// Up to three attacks that share the whole budget, and usually a target.
fn random_attacks(plan: &Plan, coins: &mut Xoshiro256PlusPlus) -> Vec<Orders> {
    let target = (0..8 * plan.message_bytes()).choose(coins).filter(|_| coins.random_bool(0.8));
    let mut flips_left = plan.budget_flips();
    let orders = (0..coins.random_range(1..=3)).rev().map(|others| {
        let flips = if others == 0 { flips_left } else { coins.random_range(0..=flips_left) };
        flips_left -= flips;
        let attack = Attack::against(plan).choose(coins).unwrap_or(Attack::Noise);
        let mut orders = Orders::new(attack).with_flips(flips).with_seed(coins.random());
        orders.target_bit = target;
        orders
    });
    orders.collect()
}

fn kind(plan: &Plan) -> String {
    let Scheme::Product(layout) = plan.scheme() else { return plan.code().to_string() };
    match plan.purpose() {
        Purpose::Linear => format!("linear, depth {}", layout.levels().len() + 1),
        _ if layout.stall().is_some() => "message, two phases".into(),
        _ if layout.window_rows() < layout.rows() => "message, voting windows".into(),
        _ => "message, one window".into(),
    }
}
