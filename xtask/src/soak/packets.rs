//! A random packet plan, under droppers that take all that it allows. Under a key, the attacker
//! also sends false frames.

use anyhow::{Result, ensure};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};
use streamcode_adversary::loss::{Attack, Dropper, Orders};
use streamcode_adversary::tamper::{self, Tamperer};
use streamcode_adversary::trial::{Session, Trial};
use streamcode_stream::Format;
use streamcode_stream::packet::{Loss, Plan, Request};

use super::{DECODES_PER_PLAN, Generator, between, draw, share};
use crate::trial::METER;

/// Long enough for points to wrap twice, in short packets.
const MOST_PACKETS: u64 = 150_000;
const LONGEST_STREAM: u64 = 2_500_000;
const POINTS: u64 = 1 << 16;

/// A kind of packet plan. Only the last two are endless.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stream {
    Format2,
    Format3,
    Keyed,
    KeyedShort,
    Bare,
    Wrapped,
    Endless,
    EndlessKeyed,
}

impl Stream {
    fn of(plan: &Plan) -> Self {
        match plan.message_bytes() {
            None if plan.is_keyed() => Self::EndlessKeyed,
            None => Self::Endless,
            _ if plan.delay_packets() > POINTS => Self::Wrapped,
            _ if plan.is_bare() => Self::Bare,
            _ if plan.is_keyed() && plan.needs_ticket() => Self::KeyedShort,
            _ if plan.is_keyed() => Self::Keyed,
            _ if plan.needs_ticket() => Self::Format2,
            _ => Self::Format3,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Format2 => "format 2",
            Self::Format3 => "format 3",
            Self::Keyed => "keyed, among false frames",
            Self::KeyedShort => "keyed and short, among false frames",
            Self::Bare => "bare",
            Self::Wrapped => "wrapped points",
            Self::Endless => "endless",
            Self::EndlessKeyed => "endless and keyed, among false frames",
        }
    }

    fn is_keyed(self) -> bool {
        matches!(self, Self::Keyed | Self::KeyedShort | Self::EndlessKeyed)
    }

    fn is_endless(self) -> bool {
        matches!(self, Self::Endless | Self::EndlessKeyed)
    }
}

pub(super) fn soak(stream: Stream, rng: &mut Generator) -> Result<()> {
    let (plan, message_bytes) = draw(|| random_plan(stream, rng))?;
    let mut message = vec![0; message_bytes as usize];
    rng.fill_bytes(&mut message);
    let trial = Trial::new(&message).with_meter(METER);
    for _ in 0..DECODES_PER_PLAN {
        let attack = *Attack::ALL.choose(rng).unwrap_or(&Attack::Worst);
        let mut orders = Orders::new(attack).with_seed(rng.random());
        if rng.random_bool(0.5) {
            orders = orders.with_start(rng.random_range(0..packets(&plan, message_bytes)));
        }
        let session = Session::new(&plan, rng.random()).with_datagrams(rng.random());
        let tampering = tamper::Attack::ALL.choose(rng).filter(|_| plan.is_keyed());
        let reception = match tampering {
            Some(&tampering) => {
                // The recording is of the same message, or of one that differs in every byte.
                let change = rng.random_range(0..2);
                let earlier: Vec<u8> = message.iter().map(|byte| byte ^ change).collect();
                let recording = session.recording(&earlier)?;
                let orders =
                    tamper::Orders::new(tampering).with_loss(orders).with_recording(&recording);
                trial.run_link(&session, Tamperer::new(&plan, orders)?)?
            }
            None => trial.run_link(&session, Dropper::new(&plan, orders))?,
        };
        ensure!(
            reception.is_exact && reception.result.is_ok(),
            "{plan}, {orders:?}, {tampering:?}: {reception:?}"
        );
        ensure!(reception.peak_bytes <= plan.memory_bytes(), "{plan} took too much memory");
    }
    Ok(())
}

/// The plan for a random request, if it is short and of this kind, and the length of a message.
fn random_plan(stream: Stream, rng: &mut Generator) -> Option<(Plan, u64)> {
    let message_bytes = between(rng, 1.0, 100_000.0) as u64 - 1;
    let memory_bytes = between(rng, 100.0, 20_000.0) as u64;
    let longest_packet = if stream == Stream::Wrapped { 24.0 } else { 1400.0 };
    let packet_bytes = between(rng, 8.0, longest_packet) as u64;
    let random_loss = if rng.random_bool(0.3) { between(rng, 0.001, 0.3) } else { 0.0 };
    let request = Request::new((!stream.is_endless()).then_some(message_bytes), memory_bytes)
        .with_loss(aimed_loss(stream, packet_bytes, rng))
        .with_random_loss(share(random_loss))
        .with_packet_bytes(packet_bytes)
        .with_format(if stream.is_keyed() || rng.random() { Format::Three } else { Format::Two })
        .with_keyed(stream.is_keyed())
        .with_bare(!stream.is_keyed() && rng.random());
    let plan = Plan::new(&request).ok()?;
    let packets = packets(&plan, message_bytes);
    let is_short = packets <= MOST_PACKETS && packets * plan.packet_bytes() <= LONGEST_STREAM;
    (is_short && Stream::of(&plan) == stream).then_some((plan, message_bytes))
}

fn aimed_loss(stream: Stream, packet_bytes: u64, rng: &mut Generator) -> Loss {
    match stream {
        Stream::Wrapped => Loss::Bytes(packet_bytes * rng.random_range(POINTS..2 * POINTS)),
        _ if !stream.is_endless() && rng.random_bool(0.6) => {
            Loss::Share(share(between(rng, 0.003, 0.6)))
        }
        _ => Loss::Bytes(between(rng, 1.0, 100_000.0) as u64),
    }
}

/// About how many packets the message takes, on an endless stream too.
fn packets(plan: &Plan, message_bytes: u64) -> u64 {
    message_bytes / plan.word_bytes() * plan.shape().step + plan.delay_packets()
}
