//! A random plan of coded frames: against noise, with loss and slips, or against jamming.

use anyhow::{Result, ensure};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};
use streamcode_adversary::keyed_jam::{self, Jammer};
use streamcode_adversary::link::Link;
use streamcode_adversary::loss::{self, Dropper};
use streamcode_adversary::noise::{Noise, Slips};
use streamcode_adversary::trial::{Session, Trial};
use streamcode_stream::packet::{Loss, Plan, Request};

use super::{DECODES_PER_PLAN, Generator, between, draw, share};
use crate::trial::METER;

/// Coded frames take longer for each byte than plain ones.
const LONGEST_STREAM: u64 = 100_000;
/// An endless stream carries a message of this length.
const ENDLESS_BYTES: u64 = 5000;

pub(super) fn soak_noise(rng: &mut Generator) -> Result<()> {
    let (request, plan) = draw(|| {
        let mut request = random_request(rng).with_keyed(rng.random());
        if rng.random_bool(0.25) {
            request.message_bytes = None;
        }
        let outage = Loss::Bytes(between(rng, 1.0, 5000.0) as u64);
        short_plan(request.with_loss(outage).with_noise(share(between(rng, 0.0001, 0.2))))
    })?;
    // The rest of the plan's budget is for the frames that the noise destroys.
    let Loss::Bytes(outage) = request.loss else { unreachable!("the request is for an outage") };
    let lost = outage.div_ceil(plan.packet_bytes()) + 1;
    let refill = share(if request.message_bytes.is_some() { 0.0 } else { 0.01 });
    for _ in 0..DECODES_PER_PLAN {
        let attack = *loss::Attack::ALL.choose(rng).unwrap_or(&loss::Attack::Worst);
        let orders = loss::Orders::new(attack).with_seed(rng.random());
        let dropper = Dropper::new(&plan, orders.with_share(refill).with_budget(lost));
        let noise = Noise::new(request.noise, rng.random());
        let noise = if rng.random() { noise.inverting() } else { noise };
        match rng.random() {
            true => check(&plan, (Slips::new(dropper, rng.random()), noise), rng)?,
            false => check(&plan, (dropper, noise), rng)?,
        }
    }
    Ok(())
}

pub(super) fn soak_jamming(rng: &mut Generator) -> Result<()> {
    let (_, plan) = draw(|| {
        let request = random_request(rng).with_keyed(true);
        short_plan(request.with_tolerance(share(between(rng, 0.0001, 0.2))))
    })?;
    for _ in 0..DECODES_PER_PLAN {
        let attack = *keyed_jam::Attack::ALL.choose(rng).unwrap_or(&keyed_jam::Attack::JustEnough);
        let word = rng.random_range(0..plan.words().unwrap_or(1));
        let wiped = if rng.random() { rng.random_range(0..=plan.budget_packets()) } else { 0 };
        let orders = keyed_jam::Orders::new(attack).with_start(word * plan.shape().step);
        let orders = orders.with_wiped_frames(wiped).with_seed(rng.random());
        check(&plan, Jammer::new(&plan, orders)?, rng)?;
    }
    Ok(())
}

fn random_request(rng: &mut Generator) -> Request {
    let message_bytes = between(rng, 1.0, 30_000.0) as u64 - 1;
    Request::new(Some(message_bytes), between(rng, 1000.0, 20_000.0) as u64)
        .with_packet_bytes(between(rng, 60.0, 1000.0) as u64)
}

fn short_plan(request: Request) -> Option<(Request, Plan)> {
    let plan = Plan::new(&request).ok()?;
    let endless =
        plan.delay_packets() * plan.packet_bytes() + ENDLESS_BYTES * plan.expansion() as u64;
    (plan.stream_bytes().unwrap_or(endless) <= LONGEST_STREAM).then_some((request, plan))
}

fn check(plan: &Plan, link: impl Link, rng: &mut Generator) -> Result<()> {
    let mut message = vec![0; plan.message_bytes().unwrap_or(ENDLESS_BYTES) as usize];
    rng.fill_bytes(&mut message);
    let session = Session::new(plan, rng.random());
    let reception = Trial::new(&message).with_meter(METER).run_link(&session, link)?;
    ensure!(reception.is_exact && reception.result.is_ok(), "{plan}: {reception:?}");
    ensure!(reception.peak_bytes <= plan.memory_bytes(), "{plan} took too much memory");
    Ok(())
}
