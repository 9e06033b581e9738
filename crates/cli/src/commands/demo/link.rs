//! The message over a link that loses packets: the packet code, a block code and a carousel.

use streamcode_adversary::baseline::{Kind, PacketBaseline};
use streamcode_adversary::loss::{Attack, Dropper, Orders};
use streamcode_adversary::trial::{Reception, Trial};
use streamcode_stream::packet::{Loss, Plan, Request};
use streamcode_stream::{Code, Tolerance};

use super::sample;
use super::trial::METER;
use crate::console::print;
use crate::failure::{Failure, Result};
use crate::human::{count, percent, size};

const LOST_BILLIONTHS: u32 = 100_000_000;
/// The longest payload of LoRaWAN. A receiver with more memory gets UDP's frames instead.
const SHORT_FRAME_BYTES: u64 = 222;
const ROOMY_MEMORY_BYTES: u64 = 64 << 10;
pub(super) const WHOLE: &str = "whole";

/// How much of the `message` was written, in a word.
pub(super) fn arrival<T, E>(
    reception: &Reception<std::result::Result<T, E>>,
    message: &[u8],
) -> String {
    match reception.result {
        _ if reception.is_wrong => "WRONG".to_owned(),
        Ok(_) if reception.is_exact => WHOLE.to_owned(),
        _ => percent(reception.correct_bytes, message.len() as u64),
    }
}

/// One line of the table.
#[derive(Default)]
struct Line {
    peak_bytes: u64,
    /// What arrived under each attack.
    arrivals: Vec<String>,
}

impl Line {
    fn send(
        &mut self,
        message: &[u8],
        plan: &Plan,
        laps: u64,
        losses: impl Iterator<Item = bool>,
    ) -> Result {
        let reception = Trial::new(message).with_meter(METER).run_packets(plan, laps, losses)?;
        self.peak_bytes = self.peak_bytes.max(reception.peak_bytes);
        self.arrivals.push(arrival(&reception, message));
        Ok(())
    }

    fn print(&self, scheme: &str, stream_bytes: u64) -> Result {
        let arrivals = self.arrivals.iter().map(String::as_str);
        row(scheme, &size(stream_bytes), &size(self.peak_bytes), arrivals)
    }
}

pub(super) fn compare(message: &[u8]) -> Result {
    let share = lost_share();
    let plan = Plan::new(&request(message))?;
    print(format_args!(
        "\nThe message over a link that loses {share} of its packets, of {} bytes each.\n\
         Each column shows how much of it is written. `worst` is aimed at each scheme.\n",
        count(plan.packet_bytes())
    ))?;
    row("Scheme", "Stream", "Peak memory", Attack::ALL.iter().map(|attack| attack.name()))?;
    send_packets(message, &plan, share)?;
    for kind in [Kind::Blocks, Kind::Carousel] {
        match PacketBaseline::beside(kind, &plan) {
            Ok(baseline) => send_baseline(message, &plan, share, kind, &baseline)?,
            Err(error) => print(format_args!("{kind:<10}{error}"))?,
        }
    }
    Ok(())
}

pub(super) fn lost_share() -> Tolerance {
    Tolerance::from_billionths(LOST_BILLIONTHS).unwrap_or_default()
}

/// The terms of the lossy link.
pub(super) fn request(message: &[u8]) -> Request {
    let message_bytes = message.len() as u64;
    let memory_bytes = sample::memory_bytes(message_bytes, Code::Product);
    let request =
        Request::new(Some(message_bytes), memory_bytes).with_loss(Loss::Share(lost_share()));
    if memory_bytes < ROOMY_MEMORY_BYTES {
        request.with_packet_bytes(SHORT_FRAME_BYTES)
    } else {
        request
    }
}

pub(super) fn dropper(plan: &Plan, attack: Attack, share: Tolerance) -> Dropper {
    Dropper::new(plan, Orders::new(attack).with_share(share))
}

fn send_packets(message: &[u8], plan: &Plan, share: Tolerance) -> Result {
    let mut line = Line::default();
    for &attack in Attack::ALL {
        line.send(message, plan, 1, dropper(plan, attack, share))?;
    }
    line.print("packets", plan.stream_bytes().unwrap_or(0))?;
    if line.peak_bytes > plan.memory_bytes() || line.arrivals.iter().any(|cell| cell != WHOLE) {
        return Err(broken_promise(plan));
    }
    Ok(())
}

pub(super) fn broken_promise(plan: &Plan) -> Failure {
    Failure::Undecoded(format!("the plan {plan} broke its promise; this is a bug"))
}

/// The baseline loses the very packets that the plan did, but for the worst case, which is its own.
fn send_baseline(
    message: &[u8],
    plan: &Plan,
    share: Tolerance,
    kind: Kind,
    baseline: &PacketBaseline,
) -> Result {
    let packets = baseline.stream_bytes() / baseline.plan().packet_bytes();
    let budget = (share.fraction() * packets as f64) as u64;
    let mut line = Line::default();
    for &attack in Attack::ALL {
        let losses: Box<dyn Iterator<Item = bool>> = match attack {
            Attack::Worst => Box::new(baseline.aimed_losses(budget)),
            _ => Box::new(dropper(plan, attack, share)),
        };
        line.send(message, baseline.plan(), baseline.laps(), losses)?;
    }
    line.print(&kind.to_string(), baseline.stream_bytes())
}

fn row<'a>(
    scheme: &str,
    stream: &str,
    memory: &str,
    cells: impl Iterator<Item = &'a str>,
) -> Result {
    let cells: String = cells.map(|cell| format!("{cell:>9}")).collect();
    print(format_args!("{scheme:<8}{stream:>12}{memory:>13} {cells}"))
}
