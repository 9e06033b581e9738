//! The bits that each attack would like to flip in a frame.

use rand::seq::SliceRandom;
use rand::{Rng, RngExt};
use rand_xoshiro::Xoshiro256PlusPlus as JammerRng;
use streamcode_stream::SetupError;
use streamcode_stream::packet::Plan;

use super::attack::Attack;
use super::orders::Orders;
use super::rehearsal::cheapest_weight;
use crate::jam::bits;

/// `slowest` spreads one part in this many of its flips over all frames.
const SPREAD_PARTS: u64 = 8;
/// `adaptive` drops one part in this many of a pattern that worked.
const STEP_PARTS: usize = 400;
/// It adds this many such steps to a pattern that failed, so about one frame in 17 survives.
const STEPS_UP: usize = 16;

/// One frame, for a tactic to mark.
pub(super) struct Target<'a> {
    pub(super) frame: &'a [u8],
    pub(super) number: u64,
    /// Whether the stream has reached the start of the attack.
    pub(super) has_started: bool,
    /// The flips that remain, and the frames of the lap that remain with this one.
    pub(super) flips_left: u64,
    pub(super) frames_left: u64,
}

#[derive(Debug)]
pub(super) enum Tactic {
    Even,
    Random,
    /// The first `weight` bits in which the frame differs from the other stream's.
    Toward {
        weight: usize,
        recording: Vec<u8>,
        previous: Vec<u8>,
    },
    /// A run of `weight` bits, which only the shuffle spreads. Every other frame gets `floor` bits.
    Run {
        weight: usize,
        floor: usize,
    },
    /// The first `weight` bits of `order`.
    Pattern {
        weight: usize,
        order: Vec<usize>,
    },
}

impl Tactic {
    pub(super) fn new(
        plan: &Plan,
        orders: &Orders<'_>,
        flips_a_frame: u64,
        rng: &mut JammerRng,
    ) -> Result<Self, SetupError> {
        let frame_bits = 8 * plan.packet_bytes() as usize;
        let toward = |weight| Self::Toward {
            weight,
            recording: orders.recording.to_vec(),
            previous: Vec::new(),
        };
        Ok(match orders.attack {
            Attack::Noise => Self::Even,
            Attack::Burst => Self::Random,
            Attack::ForgedPrefix => toward(frame_bits),
            Attack::Toward => toward(cheapest_weight(plan, rng)?),
            Attack::JustEnough => Self::Run { weight: cheapest_weight(plan, rng)?, floor: 0 },
            Attack::Slowest => {
                let floor = (flips_a_frame / SPREAD_PARTS) as usize;
                Self::Run { weight: cheapest_weight(plan, rng)?, floor }
            }
            Attack::Adaptive => {
                let mut order: Vec<usize> = (0..frame_bits).collect();
                order.shuffle(rng);
                Self::Pattern { weight: cheapest_weight(plan, rng)?, order }
            }
        })
    }

    /// Sets bits in `errors`, which is zero on entry. Those beyond the budget are cleared afterwards.
    pub(super) fn mark(&mut self, target: &Target<'_>, errors: &mut [u8], rng: &mut JammerRng) {
        let frame_bits = 8 * errors.len();
        match self {
            Self::Even => {
                let share = (target.flips_left / target.frames_left).min(frame_bits as u64);
                bits::scatter(errors, 0..frame_bits, share as usize, rng);
            }
            Self::Run { weight, floor } => {
                let reserved = *floor as u64 * (target.frames_left - 1);
                let is_affordable = target.flips_left >= reserved + *weight as u64;
                let flips = if target.has_started && is_affordable { *weight } else { *floor };
                errors[..flips.div_ceil(8).min(frame_bits / 8)].fill(u8::MAX);
                bits::clamp_weight(errors, 0, flips as u64);
                errors.rotate_right(rng.random_range(0..frame_bits / 8));
            }
            _ if !target.has_started => {}
            Self::Random => rng.fill_bytes(errors),
            Self::Toward { weight, recording, previous } => {
                let recorded = recording.chunks_exact(errors.len()).nth(target.number as usize);
                bits::add(errors, recorded.unwrap_or(previous));
                bits::add(errors, target.frame);
                bits::keep_first(errors, 0..frame_bits, *weight);
                target.frame.clone_into(previous);
            }
            Self::Pattern { weight, order } => {
                let pattern = order[..*weight].iter().filter(|&&bit| bit < frame_bits);
                pattern.for_each(|&bit| bits::flip(errors, bit));
            }
        }
    }

    /// Learns whether the receiver took the frame that was last marked.
    pub(super) fn learn(&mut self, has_survived: bool, rng: &mut JammerRng) {
        let Self::Pattern { weight, order } = self else { return };
        // Rounding at random keeps the mean step right when it is less than one bit.
        let steps = if has_survived { STEPS_UP } else { 1 };
        let change = (steps * *weight + rng.random_range(0..STEP_PARTS)) / STEP_PARTS;
        if has_survived {
            *weight = order.len().min(*weight + change);
            return;
        }
        // The bits dropped go just past the pattern, so they are the first to be put back.
        for _ in 0..change.min(*weight - 1) {
            order.swap(rng.random_range(0..*weight), *weight - 1);
            *weight -= 1;
        }
    }
}
