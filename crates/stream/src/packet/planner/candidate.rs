//! Building one plan, and checking it exactly. Only this file decides that a plan meets a request:
//! a mistake in the search's bounds can cost length, but never the guarantee.

use super::random::{Allowance, RandomLoss};
use super::region::{Region, Wrapping};
use crate::base::search::boundary;
use crate::packet::framing::Framing;
use crate::packet::plan::{NUMBERS, Plan, REFILL_PERIOD};
use crate::packet::request::{Loss, Request};
use crate::packet::shape::{POINTS, SYMBOL_BYTES, Shape};

/// The plan of this shape for `request`. Every plan that the planner tries is built here.
pub(super) fn build(request: &Request, shape: Shape, lean: bool) -> Plan {
    let framing = Framing::of(request).expect("`Plan::new` has checked the request");
    let Request { message_bytes, content, .. } = *request;
    Plan { message_bytes, shape, framing, lean, content, cadence: None }
}

/// The bytes that a frame adds to its payload. The planner learns them only here, and assumes only
/// that they do not shrink as a plan's parameters grow.
pub(super) fn overhead_bytes(plan: &Plan) -> u64 {
    plan.packet_bytes() - plan.payload_bytes()
}

/// The plan with the least of every parameter, and so the least overhead.
pub(super) fn smallest(request: &Request) -> Plan {
    build(request, Shape { need: 1, slice_bytes: SYMBOL_BYTES, gap: 1, step: 1, width: 1 }, true)
}

/// A request, with the table that its random loss needs.
pub(super) struct Problem<'a> {
    pub(super) request: &'a Request,
    pub(super) random: Option<RandomLoss>,
    /// Whole packets of this length in all are lost beside the request's loss.
    pub(super) extra_bytes: u64,
    /// The fewest symbols in a slice.
    pub(super) least_lanes: u64,
}

impl<'a> Problem<'a> {
    pub(super) fn new(request: &'a Request) -> Self {
        let chance = request.random_loss.fraction();
        let random = (chance > 0.0).then(|| RandomLoss::new(chance));
        Self { request, random, extra_bytes: 0, least_lanes: 1 }
    }

    /// The shortest valid plan for a region of one point, whose span is at least `least_span`.
    pub(super) fn complete(&self, point: &Region, least_span: u64) -> Option<Plan> {
        let Region { family, slots, lanes, need, .. } = *point;
        let (need, slots, slice_bytes) = (need.min, slots.min, lanes.min * SYMBOL_BYTES);
        let plan = |gap: u64, step: u64, width: u64| {
            build(self.request, Shape { need, slice_bytes, gap, step, width }, family.lean)
        };
        // A smaller gap refills the budget faster and allows a smaller step, but takes more memory.
        let fits = |gap: u64| plan(gap, gap, slots).memory_bytes() <= self.request.memory_bytes;
        let too_small = if family.wrapping == Wrapping::Single { need - 1 } else { 0 };
        let gap = boundary(need, too_small, fits)?;
        let longest_span = if family.wrapping == Wrapping::None { POINTS } else { NUMBERS };
        if family.wide {
            let least_width = least_span.div_ceil(gap).max(slots);
            self.first_valid(least_width, longest_span / gap, |width| plan(gap, gap, width))
        } else {
            let least_step = least_span.div_ceil(slots).max(gap);
            self.first_valid(least_step, longest_span / slots, |step| plan(gap, step, slots))
        }
    }

    /// Exponential search from `least` to `most`, since the answer is usually close to `least`.
    fn first_valid(&self, least: u64, most: u64, plan: impl Fn(u64) -> Plan) -> Option<Plan> {
        let is_valid = |value: u64| self.is_met_by(&plan(value));
        let mut invalid = least - 1;
        while invalid < most {
            let probe = (invalid + (invalid + 1 - least).max(1)).min(most);
            if let Some(value) = boundary(probe, invalid, is_valid) {
                return Some(plan(value));
            }
            invalid = probe;
        }
        None
    }

    /// The same plan with the greatest gap that still meets the request, and so the least memory.
    pub(super) fn with_widest_gap(&self, plan: Plan) -> Plan {
        let Shape { need, gap, step, .. } = plan.shape;
        let with = |gap: u64| build(self.request, Shape { gap, ..plan.shape }, plan.lean);
        boundary(gap, need.min(step) + 1, |gap| self.is_met_by(&with(gap))).map_or(plan, with)
    }

    pub(super) fn is_met_by(&self, plan: &Plan) -> bool {
        let Request { packet_bytes, memory_bytes, .. } = *self.request;
        plan.check().is_ok()
            && plan.packet_bytes() <= packet_bytes
            && plan.memory_bytes() <= memory_bytes
            && self.survives_losses(plan)
    }

    fn survives_losses(&self, plan: &Plan) -> bool {
        let span = plan.delay_packets();
        let packets = plan.packets().unwrap_or(NUMBERS);
        let burst = self.burst_packets(packets, plan.packet_bytes());
        // An endless stream's adversarial loss refills, and does so while a burst is going by.
        let refills = plan.message_bytes.is_none() && burst > 0;
        let adversarial =
            burst.saturating_add(if refills { span.div_ceil(REFILL_PERIOD) } else { 0 });
        let adversarial_rate = if refills { 1.0 / REFILL_PERIOD as f64 } else { 0.0 };
        plan.bound().survives(adversarial)
            && self.random.as_ref().is_none_or(|random| {
                random.stays_within(&Allowance {
                    spare: (plan.budget_packets() - adversarial) as f64,
                    rate: plan.refill_rate() - adversarial_rate,
                    span: span as f64,
                    packets: plan.packets().map_or(f64::INFINITY, |packets| packets as f64),
                    words: packets.div_ceil(plan.shape.step) as f64,
                })
            })
    }

    /// The packets that the request's adversarial loss takes from a stream of `packets`.
    pub(super) fn burst_packets(&self, packets: u64, packet_bytes: u64) -> u64 {
        let lost = match self.request.loss {
            Loss::Share(share) => share.of_rounded_up(packets),
            Loss::Bytes(bytes) if self.request.bare || bytes == 0 => bytes.div_ceil(packet_bytes),
            // In a byte stream, an outage may begin with the last byte of a frame.
            Loss::Bytes(bytes) => 1 + (bytes - 1).div_ceil(packet_bytes),
        };
        lost.saturating_add(self.extra_bytes.div_ceil(packet_bytes))
    }
}
