//! What a plan costs in length and in decoding work, and how the planner trades one for the other.

use libm::pow;

use super::region::Interval;
use crate::packet::plan::Plan;
use crate::packet::request::Request;
use crate::packet::shape::{POINTS, SYMBOL_BYTES, Shape};

/// What a link is taken to add to each packet, so that short packets are not chosen for nothing.
const LINK_BYTES: f64 = 16.0;

/// The erasure decoder's costs for each point, in multiplications of a symbol: of solving for one
/// missing slice, beside its lanes; of one pass over the weights; and of one lane's FFT.
const EXCHANGE_COST: f64 = 80.0;
const WEIGHT_COST: f64 = 4.0;
const FFT_COST: f64 = 70.0;
/// About how many aligned blocks of points lie between two losses.
const BLOCKS_PER_LOSS: f64 = 4.0;
/// A plan is slow if its worst loss takes more multiplications than this for each byte of stream.
const SLOW_WORK: f64 = 400.0;
/// The most length that is given up to avoid a slow plan. It is reached at twice [`SLOW_WORK`].
const SLOW_PREMIUM: f64 = 0.21;

/// Handling a slice costs about as much as this many more symbols in it.
const SLICE_SYMBOLS: f64 = 32.0;
/// Among plans that are not slow, one may be 0.7% longer for each halving of its words' length.
const WORD_EXPONENT: f64 = 0.01;
/// A lean plan is costed without the FFT, and must be this much shorter to be preferred.
const LEAN_PENALTY: f64 = 1.05;

/// The costs of a plan, or lower bounds on them over a region.
#[derive(Clone, Copy, Debug)]
pub(super) struct Costs {
    /// Stream ÷ message. Bare packets are charged [`LINK_BYTES`], in place of a frame.
    pub(super) length: f64,
    /// Multiplications for each byte of the message, under the worst loss.
    work: f64,
    /// The factor by which lesser preferences count against the plan.
    handicap: f64,
    /// `need`, weighted against narrow slices. The sender's work and the delay grow with it.
    word_weight: f64,
}

/// What the costs follow from. For a region, each field is at its most favourable.
pub(super) struct Profile {
    /// Stream ÷ message.
    pub(super) expansion: f64,
    pub(super) packet_bytes: u64,
    /// Span ÷ `need`.
    pub(super) redundancy: f64,
    pub(super) need: Interval,
    pub(super) lanes: u64,
    /// About the stream's length in spans, or 1 if it is endless.
    pub(super) spans: f64,
    pub(super) lean: bool,
}

impl Profile {
    /// The erasure decoder's multiplications for each byte of a word, under the worst loss.
    fn work(&self, request: &Request) -> f64 {
        let (need, lanes) = (self.need.min as f64, self.lanes as f64);
        let budget = need * (self.redundancy - 1.0);
        // After a burst the receiver lags, so every later word misses as many slices.
        let by_exchanges = budget.min(need) * (lanes + EXCHANGE_COST);
        // Each loss cuts a run of held points into blocks, and the weights take a pass for each
        // block. Adversarial losses are shared among the spans, but random ones recur in each.
        let spans = if request.random_loss.billionths() > 0 { 1.0 } else { self.spans };
        let passes = need.min(BLOCKS_PER_LOSS * budget / spans);
        let coset_points = self.need.max.next_power_of_two() as f64;
        let cosets = ((need + budget).min(POINTS as f64) / coset_points).max(1.0);
        let by_fft = passes * WEIGHT_COST + (lanes + 1.0) * (cosets + 1.0) * FFT_COST;
        let per_slice = if self.lean { by_exchanges } else { by_exchanges.min(by_fft) };
        per_slice / (lanes * SYMBOL_BYTES as f64)
    }

    pub(super) fn costs(&self, request: &Request) -> Costs {
        let link_factor = 1.0 + LINK_BYTES / self.packet_bytes as f64;
        let (in_length, in_handicap) =
            if request.bare { (link_factor, 1.0) } else { (1.0, link_factor) };
        Costs {
            length: self.expansion * in_length,
            work: self.work(request),
            handicap: in_handicap * if self.lean { LEAN_PENALTY } else { 1.0 },
            word_weight: self.need.min as f64 * (1.0 + SLICE_SYMBOLS / self.lanes as f64),
        }
    }
}

impl Costs {
    pub(super) fn of(plan: &Plan, request: &Request) -> Self {
        let Shape { need, slice_bytes, .. } = plan.shape;
        let profile = Profile {
            expansion: plan.expansion(),
            packet_bytes: plan.packet_bytes(),
            redundancy: plan.delay_packets() as f64 / need as f64,
            need: Interval::point(need),
            lanes: slice_bytes / SYMBOL_BYTES,
            spans: 1.0 + (plan.words().unwrap_or(1) - 1) as f64 / plan.slots() as f64,
            lean: plan.lean,
        };
        profile.costs(request)
    }

    pub(super) fn is_slow(&self) -> bool {
        self.work > SLOW_WORK * self.length
    }

    /// The length, plus a premium if the plan is slow. It rises with both length and work.
    pub(super) fn charged_length(&self) -> f64 {
        let excess = (self.work / SLOW_WORK - self.length).clamp(0.0, self.length);
        self.length + SLOW_PREMIUM * excess
    }

    /// Ranks plans of acceptable length, lowest first: slow plans by work, and others by length.
    pub(super) fn rank(&self) -> f64 {
        self.length.max(self.work / SLOW_WORK)
            * self.handicap
            * pow(self.word_weight, WORD_EXPONENT)
    }
}
