//! The search for the live plan that asks least of the link.
//!
//! It tries each width, some lengths of slice and some dimensions. A slice's length gives the tick,
//! and bisection gives the fewest extra packets that withstand the loss.

use alloc::vec::Vec;
use core::time::Duration;

use super::random::{Allowance, RandomLoss};
use crate::base::Format;
use crate::base::search::boundary;
use crate::packet::framing::Framing;
use crate::packet::live::{Cadence, Live, SliceHeader};
use crate::packet::plan::{NUMBERS, Plan};
use crate::packet::request::{Loss, Request};
use crate::packet::shape::{POINTS, SYMBOL_BYTES, Shape};

/// A plan sends at least `width` times its source, so a wider one would be of no use.
const MAX_WIDTH: u64 = 32;
const LEAST_SLICE_BYTES: u64 = SliceHeader::BYTES as u64 + SYMBOL_BYTES;
/// A slow source's slices are cut below this only if nothing else fits, since a line that does not
/// fit one slice waits for another tick.
const ROOMY_SLICE_BYTES: u64 = 256;
/// Each packet is charged the headers of UDP and IPv6, so that short packets are not favoured.
const LINK_HEADER_BYTES: u64 = 48;
/// Of the plans that cost at most this times the least, the one with the least delay is taken.
const COST_SLACK: f64 = 1.02;

/// The plan with the least of every parameter, or why the request's terms do not go together.
pub(super) fn smallest(request: &Request, terms: &Live) -> Result<Plan, &'static str> {
    let has_loss = match request.loss {
        Loss::Share(share) => share.billionths() > 0,
        Loss::Bytes(bytes) => bytes > 0,
    };
    let conflicts = [
        (request.message_bytes.is_some(), "a live plan is for an endless stream, with no length"),
        (has_loss, "a live plan measures loss in seconds: give an outage, not a share or a size"),
        (request.bare, "a live plan needs frames, and bare packets have none"),
        (request.format < Format::Three, "a live plan needs format 3"),
        (
            request.is_coded(),
            "a live plan cannot repair flipped bits, since its frames vary in length and coded frames do not",
        ),
        (terms.source_rate == Some(0), "a source's rate must be above zero"),
    ];
    if let Some(&(_, reason)) = conflicts.iter().find(|(applies, _)| *applies) {
        return Err(reason);
    }
    let cadence = Cadence::of(&Live { source_rate: None, ..*terms }, LEAST_SLICE_BYTES)
        .ok_or("the latency must be from 1 ms to 60 s")?;
    let shape = Shape::new(1, LEAST_SLICE_BYTES, 1, 1, 1);
    let framing = Framing::of(request)?;
    Ok(Plan {
        message_bytes: None,
        shape,
        framing,
        lean: true,
        content: request.content,
        cadence: Some(cadence),
    })
}

pub(super) fn find(request: &Request) -> Option<Plan> {
    let terms = request.live?;
    let chance = request.random_loss.fraction();
    let search = Search {
        request,
        terms,
        smallest: smallest(request, &terms).ok()?,
        random: (chance > 0.0).then(|| RandomLoss::new(chance)),
    };
    // The slices of a fast source are full at any length, and shorter ones make longer words.
    let in_latency = terms.source_rate.unwrap_or(0) as f64 * terms.latency.as_secs_f64();
    let is_slow = in_latency < 2.0 * request.packet_bytes as f64;
    is_slow.then(|| search.run(true)).flatten().or_else(|| search.run(false))
}

struct Search<'a> {
    request: &'a Request,
    terms: Live,
    smallest: Plan,
    random: Option<RandomLoss>,
}

impl Search<'_> {
    fn run(&self, keeps_slices_long: bool) -> Option<Plan> {
        let mut found: Vec<(f64, Plan)> = Vec::new();
        let mut least = f64::INFINITY;
        for width in 1..=MAX_WIDTH {
            if width as f64 > least * COST_SLACK {
                break;
            }
            for slice_bytes in self.slice_lengths(width) {
                let Some(cadence) = Cadence::of(&self.terms, slice_bytes) else { break };
                let plan = |need: u64| {
                    self.build(cadence, Shape::new(need, slice_bytes, need, need, width))
                };
                let in_time = self.greatest_need(cadence, width);
                let fits = |need: u64| plan(need).memory_bytes() <= self.request.memory_bytes;
                let greatest =
                    if in_time == 0 { 0 } else { boundary(1, in_time + 1, fits).unwrap_or(0) };
                for plan in descending(greatest, 32).filter_map(|need| self.complete(plan(need))) {
                    least = least.min(self.cost(&plan));
                    found.push((self.cost(&plan), plan));
                }
                if keeps_slices_long && (greatest == in_time || slice_bytes < ROOMY_SLICE_BYTES) {
                    break;
                }
            }
        }
        let cheap = found.into_iter().filter(|&(cost, _)| cost <= least * COST_SLACK);
        let delay = |plan: &Plan| plan.cadence.map(|cadence| cadence.delay(plan.shape));
        let plan = cheap.map(|(_, plan)| plan).min_by_key(delay)?;
        let ample = Plan { lean: false, ..plan };
        Some(if ample.memory_bytes() <= self.request.memory_bytes { ample } else { plan })
    }

    fn build(&self, cadence: Cadence, shape: Shape) -> Plan {
        Plan { shape, cadence: Some(cadence), ..self.smallest }
    }

    /// The lengths of slice to try, from the longest that leaves room for any header.
    fn slice_lengths(&self, width: u64) -> impl Iterator<Item = u64> {
        let fits = |symbols: u64| {
            let slice_bytes = symbols * SYMBOL_BYTES;
            let unhurried = Live { source_rate: None, ..self.terms };
            let shape = Shape::new(POINTS, slice_bytes, POINTS, POINTS, width);
            Cadence::of(&unhurried, slice_bytes).is_some_and(|cadence| {
                self.build(cadence, shape).packet_bytes() <= self.request.packet_bytes
            })
        };
        let [least, most] =
            [LEAST_SLICE_BYTES, SliceHeader::MAX_SLICE_BYTES].map(|bytes| bytes / SYMBOL_BYTES);
        let longest = boundary(least, most + 1, fits).unwrap_or(least);
        descending(longest, 5)
            .take_while(move |&symbols| symbols >= least)
            .map(|symbols| symbols * SYMBOL_BYTES)
    }

    /// The greatest dimension that keeps the delay within its limit, and the span within the field.
    fn greatest_need(&self, cadence: Cadence, width: u64) -> u64 {
        let time = self.terms.delay_limit().saturating_sub(cadence.latency());
        let ticks = time.as_micros() / cadence.tick().as_micros();
        ticks.min(u128::from(POINTS - 1)) as u64 / width
    }

    /// `plan` with the fewest extra packets that withstand the loss.
    fn complete(&self, plan: Plan) -> Option<Plan> {
        let with = |step: u64| Plan { shape: Shape { step, ..plan.shape }, ..plan };
        let Shape { need, width, .. } = plan.shape;
        let step = boundary((POINTS - 1) / width, need - 1, |step| self.withstands(&with(step)))?;
        Some(with(step))
            .filter(|plan| plan.check().is_ok() && plan.packet_bytes() <= self.request.packet_bytes)
    }

    /// Whether a span has room for an outage, and beside it for random loss.
    fn withstands(&self, plan: &Plan) -> bool {
        let in_outage =
            plan.cadence.map(|cadence| cadence.packets_in(self.terms.outage, plan.shape));
        let Some(spare) = in_outage.and_then(|lost| plan.budget_packets().checked_sub(lost)) else {
            return false;
        };
        let span = plan.shape.span() as f64;
        let words = NUMBERS.div_ceil(plan.shape.step) as f64;
        // Each word stands alone, so the only run that matters is its span.
        let allowance = Allowance { spare: spare as f64, rate: 0.0, span, packets: span, words };
        self.random.as_ref().is_none_or(|random| random.stays_within(&allowance))
    }

    /// What the link carries for each byte of an even source, or of one that fills every slice.
    fn cost(&self, plan: &Plan) -> f64 {
        let Shape { need, step, slice_bytes, .. } = plan.shape;
        let rate = self.terms.source_rate;
        let tick = plan.cadence.map_or(Duration::ZERO, Cadence::tick).as_secs_f64();
        let full = (slice_bytes - SliceHeader::BYTES as u64) as f64;
        let carried = rate.map_or(full, |rate| rate as f64 * tick);
        let frame = plan.even_frame_bytes(rate.unwrap_or(u64::MAX)).unwrap_or(0);
        (step * (frame + LINK_HEADER_BYTES)) as f64 / (need as f64 * carried)
    }
}

/// The numbers from `first` down to 1, each less than the last by about 1/`fineness` of it.
fn descending(first: u64, fineness: u64) -> impl Iterator<Item = u64> {
    core::iter::successors(Some(first), move |&last| Some(last - last.div_ceil(fineness)))
        .take_while(|&number| number > 0)
}
