//! The documented plans of coded frames, each decoded at its full budget and within its memory.

use anyhow::{Context, Result, ensure};
use streamcode_adversary::keyed_jam::{Attack, Jammer, Orders};
use streamcode_adversary::link::Link;
use streamcode_adversary::loss::{self, Dropper};
use streamcode_adversary::noise::{Noise, Slips};
use streamcode_adversary::trial::{Session, Trial};
use streamcode_stream::Tolerance;
use streamcode_stream::packet::{Loss, Plan, Request};

use crate::plans::Terms;
use crate::report::{Table, rewrite, row};
use crate::trial::{KIB, METER, MIB, random_bytes, size};

/// The keyed plans against flipped bits that the manual measures.
pub(crate) const AGAINST_JAMMING: [Terms; 7] = [
    (MIB, 64 * KIB, "0.1%"),
    (MIB, 128 * KIB, "1%"),
    (200 * KIB, 16 * KIB, "1%"),
    (256 * KIB, 64 * KIB, "5%"),
    (64 * KIB, 32 * KIB, "10%"),
    (MIB, 104 * KIB, "24%"),
    (256 * KIB, 128 * KIB, "30%"),
];

/// The message, the memory, the noise, the share of frames lost, and the longest frame.
pub(crate) type NoiseTerms = (u64, u64, &'static str, &'static str, u64);

/// The plans against noise that the manual measures.
pub(crate) const AGAINST_NOISE: [NoiseTerms; 4] = [
    (200 * KIB, 16 * KIB, "0.1%", "10%", 222),
    (200 * KIB, 16 * KIB, "1%", "10%", 222),
    (MIB, 64 * KIB, "1%", "1%", 1200),
    (MIB, 64 * KIB, "5%", "1%", 1200),
];

/// A longer stream faces only `just-enough`.
const LONGEST_FOR_ALL_JAMMERS: u64 = 16 * MIB;

pub(crate) fn run() -> Result<()> {
    let mut table = Table::with_columns(
        "Message, Memory, Damage, Strongest attack, Frames lost, Frames that may be lost, Peak bytes",
    );
    for terms in AGAINST_NOISE {
        table.push(under_noise(terms)?);
    }
    for terms in AGAINST_JAMMING {
        table.push(under_jamming(terms)?);
    }
    println!("{}", table.markdown());
    rewrite("coded-frames.md", "coded", &table.markdown())
}

pub(crate) fn plan_against_jamming((message, memory, tolerance): Terms) -> Result<Plan> {
    let request = Request::new(Some(message), memory).with_keyed(true);
    Ok(Plan::new(&request.with_tolerance(tolerance.parse()?))?)
}

pub(crate) fn plan_against_noise(
    (message, memory, noise, loss, frame): NoiseTerms,
) -> Result<Plan> {
    let request = Request::new(Some(message), memory).with_packet_bytes(frame);
    Ok(Plan::new(&request.with_noise(noise.parse()?).with_loss(Loss::Share(loss.parse()?)))?)
}

/// What an attack did to a receiver that wrote the whole message. The greatest is the strongest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Outcome {
    frames_lost: u64,
    peak_bytes: u64,
    attack: String,
}

fn under_jamming(terms: Terms) -> Result<Vec<String>> {
    let (_, memory, tolerance) = terms;
    let plan = plan_against_jamming(terms)?;
    let is_short = plan.stream_bytes() <= Some(LONGEST_FOR_ALL_JAMMERS);
    let asked = tolerance.parse::<Tolerance>()?.flips_in(plan.stream_bytes().unwrap_or(0));
    let mut outcomes = Vec::new();
    for &attack in if is_short { Attack::ALL } else { &[Attack::JustEnough] } {
        let mut jammer = Jammer::new(&plan, Orders::new(attack))?;
        outcomes.push(send(&plan, memory, format!("`{attack}`"), &mut jammer)?);
        ensure!(jammer.flipped() >= asked, "{attack} flipped less than {tolerance} of {plan}");
    }
    summary(&plan, memory, format!("Key; any {tolerance} of the bits"), outcomes)
}

fn under_noise(terms: NoiseTerms) -> Result<Vec<String>> {
    let (_, memory, noise, lost, _) = terms;
    let plan = plan_against_noise(terms)?;
    let mut outcomes = Vec::new();
    for &attack in loss::Attack::ALL {
        let dropper = Dropper::new(&plan, loss::Orders::new(attack).with_share(lost.parse()?));
        let radio = Noise::new(noise.parse()?, 1);
        let slipping = (Slips::new(dropper.clone(), 2), radio.clone().inverting());
        outcomes.push(send(&plan, memory, format!("`{attack}`, as slips"), slipping)?);
        outcomes.push(send(&plan, memory, format!("`{attack}`"), (dropper, radio))?);
    }
    summary(&plan, memory, format!("{noise} noise; any {lost} of the frames"), outcomes)
}

fn send(plan: &Plan, memory: u64, attack: String, link: impl Link) -> Result<Outcome> {
    let message = random_bytes(plan.message_bytes().unwrap_or(0), 0);
    let reception =
        Trial::new(&message).with_meter(METER).run_link(&Session::new(plan, 0), link)?;
    let report = reception.result.with_context(|| format!("{attack} defeated {plan}"))?;
    let (frames_lost, peak_bytes) = (report.packets_lost, reception.peak_bytes);
    ensure!(reception.is_exact, "{attack} changed the output of {plan}");
    ensure!(peak_bytes <= memory, "{plan} took {peak_bytes} bytes");
    eprintln!("{plan} lost {frames_lost} frames to {attack}, and decoded in {peak_bytes} bytes");
    Ok(Outcome { frames_lost, peak_bytes, attack })
}

fn summary(
    plan: &Plan,
    memory: u64,
    damage: String,
    outcomes: Vec<Outcome>,
) -> Result<Vec<String>> {
    let peak_bytes = outcomes.iter().map(|outcome| outcome.peak_bytes).max().unwrap_or(0);
    let Outcome { frames_lost, attack, .. } =
        outcomes.into_iter().max().context("no attack ran")?;
    let message = size(plan.message_bytes().unwrap_or(0));
    Ok(row![message, size(memory), damage, attack, frames_lost, plan.budget_packets(), peak_bytes])
}
