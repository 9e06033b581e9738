//! A bound on the frames that a jammer can destroy with a budget of flips. Only planners use it.
//!
//! The shuffle sends any w flips in a frame of b bits to a uniformly random set of w places. The
//! [bound](super::bound) on the loss rises with each flip, and a binomial with mean w is at least w
//! half of the time. So the frame is lost with chance at most q(w) = 2·tail(w/b).
//!
//! Each frame is charged for the flips that it takes. For a tilt θ > 0, let the *price* λ be such
//! that 1 + q(w)·(e^θ − 1) ≤ e^(λw) for every w. Then exp(θ·lost frames − λ·flips) is a
//! supermartingale, however the jammer adapts. By Markov's inequality, E flips destroy
//! (λE + ln(1/δ))/θ frames or more with chance at most δ.

use core::f64::consts::LN_2;

use libm::{expm1, log1p, pow};

use super::bound::WordBound;
use super::code::FrameCode;
use crate::base::search::boundary;

/// The jammer does better than the bound with chance at most 2 to the minus this.
pub(super) const SAFETY_BITS: f64 = 31.0;
/// The tilts tried run from the least, in this ratio, to about 40.
const LEAST_TILT: f64 = 0.004;
const TILT_RATIO: f64 = 1.25;
const TILTS: usize = 42;
/// The values of w tried are at least one part in this many apart.
const FINEST_STEP: u64 = 1000;

/// What flips can do to the frames of one shuffled code.
#[derive(Clone, Debug)]
pub(crate) struct JammingBound {
    /// No frame is lost with fewer flips than this.
    fewest_flips: u64,
    /// θ and λ.
    prices: [(f64, f64); TILTS],
}

impl JammingBound {
    pub(crate) fn new(code: FrameCode, words: &WordBound) -> Self {
        let bits = 8 * code.codeword_bytes();
        let fewest_flips = words.fewest_fatal_flips(code.checks.into());
        let chance = |flips: u64| code.loss_with_flips(words, flips);
        // From here up q is taken as 1, and the most that a flip can gain is at the lowest w.
        let certain =
            boundary(bits, fewest_flips - 1, |flips| chance(flips) >= 1.0).unwrap_or(bits);
        let mut prices: [_; TILTS] = core::array::from_fn(|i| {
            let tilt = LEAST_TILT * pow(TILT_RATIO, i as f64);
            (tilt, tilt / certain as f64)
        });
        let gains = prices.map(|(tilt, _)| expm1(tilt));
        // Each stretch of w is charged the chance at its top for the flips at its bottom. The
        // stretches lengthen as the chance falls.
        let (mut end, mut stretches) = (certain, 0);
        while end > fewest_flips {
            let start = end.saturating_sub(1 + end * stretches / FINEST_STEP).max(fewest_flips);
            let chance = chance(end - 1);
            for ((_, price), gain) in prices.iter_mut().zip(gains) {
                if chance * gain > *price * start as f64 {
                    *price = price.max(log1p(chance * gain) / start as f64);
                }
            }
            (end, stretches) = (start, stretches + 1);
        }
        Self { fewest_flips, prices }
    }

    /// The most frames that `flips` flips destroy, except with probability 2^−[`SAFETY_BITS`].
    pub(crate) fn frames_lost(&self, flips: u64) -> u64 {
        let (per_flip, margin) = self.tangent(flips);
        (per_flip * flips as f64 + margin) as u64
    }

    /// Each tilt bounds the frames lost by a line, and so does `fewest_flips`. This is the line that
    /// is lowest at `flips`: the frames for each flip, and a margin.
    pub(crate) fn tangent(&self, flips: u64) -> (f64, f64) {
        let lines =
            self.prices.iter().map(|&(tilt, price)| (price / tilt, SAFETY_BITS * LN_2 / tilt));
        let height = |(slope, margin): (f64, f64)| slope * flips as f64 + margin;
        let certain = ((1.0 + 4.0 * f64::EPSILON) / self.fewest_flips as f64, 0.0);
        lines.fold(certain, |least, line| if height(line) < height(least) { line } else { least })
    }

    /// The most flips that destroy at most `frames` frames.
    pub(crate) fn flips_within(&self, frames: u64) -> u64 {
        boundary(0, u64::MAX, |flips| self.frames_lost(flips) <= frames).unwrap_or(0)
    }
}

impl FrameCode {
    /// q(w): a bound on the chance of losing a shuffled frame that takes at most `flips` flips.
    pub(crate) fn loss_with_flips(self, words: &WordBound, flips: u64) -> f64 {
        (2.0 * self.loss(words, flips as f64 / (8 * self.codeword_bytes()) as f64)).min(1.0)
    }
}
