//! Lower bounds on the costs of every valid plan in a region.
//!
//! The conditions of [`Problem::is_met_by`] are linear in the span. Each is solved here over the
//! reals, with every parameter at the most favourable end of its interval. Counts of packets are in
//! units of `need`, so that a wide interval of `need` loosens the bounds only where `need` matters.

use libm::{ceil, floor};

use super::candidate::{Problem, build, overhead_bytes};
use super::cost::{Costs, Profile};
use super::random::{RandomLoss, log_inverse_risk};
use super::region::{Interval, Region, Wrapping};
use crate::packet::plan::{NUMBERS, Plan, REFILL_PERIOD};
use crate::packet::request::Loss;
use crate::packet::shape::{POINTS, SYMBOL_BYTES, Shape};

/// Keeps a rounding error from carrying a bound past an integer.
const ROUNDING: f64 = 1.0 - 1e-9;
/// How many times the bound on repeated points is refined.
const REPEAT_ROUNDS: usize = 6;

pub(super) struct LowerBounds {
    pub(super) costs: Costs,
    pub(super) span: u64,
}

/// `None` if no plan in the region meets the request.
pub(super) fn of(problem: &Problem<'_>, region: &Region) -> Option<LowerBounds> {
    let request = problem.request;
    let Region { family, slots, lanes, word_symbols, need, words } = *region;
    let slice_bytes = lanes.min * SYMBOL_BYTES;
    let shape = Shape { need: need.min, slice_bytes, gap: need.min, step: 1, width: slots.min };
    let corner = build(request, shape, family.lean);
    let overhead = overhead_bytes(&corner);
    let room = request.packet_bytes.checked_sub(overhead)?;
    let payload = room.min(slots.max * lanes.max * SYMBOL_BYTES);
    if slots.min * slice_bytes > payload {
        return None;
    }
    let gap = least_gap(region, &corner, request.memory_bytes)?;
    let redundancy = Demand::new(problem, region, gap, payload, overhead).least_redundancy()?;

    let framing = 1.0 + overhead as f64 / payload as f64;
    let per_payload = match request.message_bytes {
        Some(bytes) => {
            let padded = (words.min * word_symbols.min * SYMBOL_BYTES).max(bytes);
            let staggered = if family.wide {
                redundancy + (words.min - 1) as f64 * gap
            } else {
                redundancy * (1.0 + (slots.min - 1) as f64 / words.max as f64)
            };
            staggered * padded as f64 / bytes.max(1) as f64
        }
        None => {
            let word_bytes = word_symbols.max * SYMBOL_BYTES;
            redundancy * word_bytes as f64 / (word_bytes - corner.header_bytes()) as f64
        }
    };
    let expansion = framing * per_payload;
    let stream_bytes = expansion * request.message_bytes.unwrap_or(0) as f64;
    if stream_bytes * ROUNDING > (NUMBERS * (payload + overhead)) as f64 {
        return None;
    }
    let profile = Profile {
        expansion,
        packet_bytes: payload + overhead,
        redundancy,
        need,
        lanes: lanes.max,
        spans: region.most_spans(),
        lean: family.lean,
    };
    let costs = profile.costs(request);
    Some(LowerBounds { costs, span: round_up(redundancy * need.min as f64) as u64 })
}

fn round_up(value: f64) -> f64 {
    ceil(value * ROUNDING)
}

/// The least `gap` ÷ `need` that fits the memory. `corner` has the least of every parameter, and
/// one word in flight.
fn least_gap(region: &Region, corner: &Plan, memory_bytes: u64) -> Option<f64> {
    let Region { family, slots, word_symbols, need, .. } = *region;
    let word_bytes = word_symbols.min * SYMBOL_BYTES;
    let beside_word = corner.memory_bytes() - need.min * corner.shape.slice_bytes;
    let spare = memory_bytes.checked_sub(beside_word + word_bytes)?;
    // With several words in flight, a lean receiver also needs a copy of the points.
    let copy_bytes = if family.lean { (need.min - 1) * SYMBOL_BYTES } else { 0 };
    let capacity = 1.0 + spare.saturating_sub(copy_bytes) as f64 / word_bytes as f64;
    // T words in flight take T − gap·T(T − 1)/2 words of memory. The T that asks most of the gap
    // is the integer between 2·capacity − 1 and 2·capacity.
    let in_flight = floor(2.0 * capacity).min(slots.min as f64);
    let gap = if family.wrapping == Wrapping::Single && slots.min > 1 {
        1.0
    } else if in_flight > capacity {
        2.0 * (in_flight - capacity) / (in_flight * (in_flight - 1.0))
    } else {
        0.0
    };
    Some(gap.max(round_up(gap * need.min as f64).max(1.0) / need.max as f64))
}

/// What the losses demand of a region's *redundancy*, which is span ÷ `need`.
struct Demand<'a> {
    problem: &'a Problem<'a>,
    region: &'a Region,
    gap: f64,
    /// The most bytes of payload in a packet, and the least of its frame.
    payload: u64,
    overhead: u64,
    /// The stream has `spans` × redundancy + `lead` packets for each of `need`. An endless stream's
    /// promise is for each span.
    spans: f64,
    lead: f64,
}

impl<'a> Demand<'a> {
    fn new(
        problem: &'a Problem<'a>,
        region: &'a Region,
        gap: f64,
        payload: u64,
        overhead: u64,
    ) -> Self {
        let later_words = (region.words.min - 1) as f64;
        let (spans, lead) = if region.family.wide {
            (1.0, later_words * gap)
        } else {
            (1.0 + later_words / region.slots.max as f64, 0.0)
        };
        Self { problem, region, gap, payload, overhead, spans, lead }
    }

    fn is_endless(&self) -> bool {
        self.problem.request.message_bytes.is_none()
    }

    /// `None` if the span or the stream would be past its limit.
    fn least_redundancy(&self) -> Option<f64> {
        let Region { family, slots, need, .. } = *self.region;
        let (least_need, most_need) = (need.min as f64, need.max as f64);
        let refill = if self.is_endless() { 1.0 / REFILL_PERIOD as f64 } else { 0.0 };
        let mut redundancy = slots.min as f64 * self.gap / (1.0 - refill);
        let mut longest_span = POINTS;
        if family.wrapping == Wrapping::None {
            redundancy = redundancy.max(self.against_losses(1.0, 0.0));
            if redundancy * most_need > POINTS as f64 && self.least_span() > POINTS as f64 {
                return None;
            }
        } else {
            redundancy = self.against_repeats(redundancy.max(POINTS as f64 / most_need));
            longest_span = NUMBERS;
        }
        let packets = |redundancy: f64| (self.spans * redundancy + self.lead) * least_need;
        if packets(redundancy) * ROUNDING > NUMBERS as f64 {
            return None;
        }
        // Losses and steps are whole numbers, which matters when they are few.
        let whole_packets = round_up(packets(redundancy)) as u64;
        let burst = self.problem.burst_packets(whole_packets, self.payload + self.overhead);
        redundancy = redundancy.max(1.0 + burst as f64 / most_need);
        if !family.wide {
            let step = round_up(redundancy * least_need / slots.max as f64);
            redundancy = redundancy.max(slots.min as f64 * step / most_need);
        }
        (redundancy * least_need * ROUNDING <= longest_span as f64).then_some(redundancy)
    }

    /// The greatest `need` gives the least redundancy, but the least `need` gives the least span.
    fn least_span(&self) -> f64 {
        let need = self.region.need.min;
        let region = &Region { need: Interval::point(need), ..*self.region };
        Demand { region, ..*self }.against_losses(1.0, 0.0) * need as f64 * ROUNDING
    }

    /// With wrapped points, each `period` losses also waste `repeats` packets. Raises `known`, a
    /// lower bound on the redundancy, to allow for that.
    fn against_repeats(&self, known: f64) -> f64 {
        let Region { family, need, .. } = *self.region;
        let per_need = if family.wrapping == Wrapping::Single { 1 } else { 2 };
        let repeats = (per_need * need.min).saturating_sub(2 * per_need - 1) as f64;
        let period = POINTS as f64 - repeats;
        if period <= 0.0 {
            return f64::INFINITY;
        }
        // Without rounding down the number of periods, the waste is overstated by at most `repeats`.
        let (factor, rebate) = (POINTS as f64 / period, repeats / need.min as f64);
        let linear = self.against_losses(factor, -rebate);
        let mut redundancy = known.max(linear);
        let mut lost = (self.share() * (self.spans * redundancy + self.lead))
            .max(if linear > 0.0 { (linear - 1.0 + rebate) / factor } else { 0.0 });
        let mut wasted = -1.0;
        for _ in 0..REPEAT_ROUNDS {
            let periods = floor(lost * need.min as f64 * ROUNDING / period);
            let now_wasted = periods * repeats / need.max as f64;
            if now_wasted <= wasted || redundancy.is_infinite() {
                break;
            }
            wasted = now_wasted;
            let exact = self.against_losses(1.0, wasted);
            (redundancy, lost) = (redundancy.max(exact), lost.max(exact - 1.0 - wasted));
        }
        // If losses and their waste grow faster than the span, a longer span cannot make up a deficit.
        let growth = factor * self.share() * self.spans;
        let is_hopeless = growth > 1.0 && redundancy * (growth - 1.0) > rebate - 1.0;
        if is_hopeless { f64::INFINITY } else { redundancy }
    }

    /// The share of the packets that is lost adversarially, beside a burst.
    fn share(&self) -> f64 {
        match self.problem.request.loss {
            Loss::Share(share) => share.fraction(),
            Loss::Bytes(1..) if self.is_endless() => 1.0 / REFILL_PERIOD as f64,
            Loss::Bytes(_) => 0.0,
        }
    }

    /// The packets that an outage of a given size takes, ÷ `need`.
    fn burst(&self) -> f64 {
        let Region { slots, word_symbols, need, .. } = *self.region;
        let outage = if let Loss::Bytes(bytes) = self.problem.request.loss { bytes } else { 0 };
        let bytes = outage.saturating_add(self.problem.extra_bytes);
        let packets = self.problem.burst_packets(0, self.payload + self.overhead);
        // `need` packets hold a word in each slot, however the word is cut into slices.
        let per_word = slots.max * word_symbols.max * SYMBOL_BYTES + need.max * self.overhead;
        (packets as f64 / need.max as f64).max(bytes as f64 / per_word as f64)
    }

    /// The least redundancy that is at least 1 + `wasted` + `factor` × the losses.
    fn against_losses(&self, factor: f64, wasted: f64) -> f64 {
        let Region { family, slots, need, .. } = *self.region;
        let per_need = 1.0 / need.max as f64;
        let burst = self.burst();
        let share = self.share();
        let refills = family.wrapping == Wrapping::None && !family.wide;
        // Random losses are at most `slope` × t + `margin` in every run of t packets.
        let solve = |slope: f64, margin: f64| {
            let fixed = burst + margin * per_need;
            let base = 1.0 + wasted + factor * (fixed + (share + slope) * self.lead);
            if !refills {
                return quotient(base, 1.0 - factor * (share + slope) * self.spans);
            }
            let in_first_span = quotient(base, 1.0 - share * self.spans - slope);
            // Over the whole stream the receiver must keep `need` packets for the last word, and
            // `gap` for each other word.
            let kept =
                |spans: f64| base / spans + (1.0 - 1.0 / spans) * slots.min as f64 * self.gap;
            let kept = if self.is_endless() {
                kept(f64::INFINITY)
            } else {
                kept(self.spans).min(kept(self.region.most_spans()))
            };
            in_first_span.max(quotient(kept, 1.0 - share - slope))
        };
        let Some(random) = &self.problem.random else { return solve(0.0, 0.0) };
        self.against_random_loss(random, solve)
    }

    /// The risk is shared among the steps of the stream, whose number depends on the answer. So a
    /// first answer assumes too few steps, and a second corrects it.
    fn against_random_loss(&self, random: &RandomLoss, solve: impl Fn(f64, f64) -> f64) -> f64 {
        let Region { family, slots, need, words, .. } = *self.region;
        let least = |steps: f64| random.minimize(log_inverse_risk(steps), &solve);
        if self.is_endless() {
            let steps = |span: f64| (NUMBERS * slots.min) as f64 / span.min(POINTS as f64);
            let first = least(steps(POINTS as f64));
            // The second answer is a little above the first, which the factor allows for.
            return least(steps(1.25 * first * need.max as f64));
        }
        let later_words = (words.min - 1) as f64;
        let first = least(later_words + slots.min as f64);
        if !family.wide || first.is_infinite() || need.min < need.max {
            return first;
        }
        least(later_words + first.max(1.0))
    }
}

/// The least x ≥ 0 with x × `coefficient` ≥ `constant`.
fn quotient(constant: f64, coefficient: f64) -> f64 {
    if constant <= 0.0 {
        0.0
    } else if coefficient > 0.0 {
        constant / coefficient
    } else {
        f64::INFINITY
    }
}
