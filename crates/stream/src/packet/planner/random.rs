//! A bound on the chance that independent losses pass a plan's allowance.
//!
//! Let S(t) be the losses among the t packets from a word's first. The plan fails only if, for some
//! word and some t of at least a span, S(t) > spare + rate·(t − span). For any tilt θ > 0,
//! exp(θ·(S(t) − rate·t)) grows in expectation by a factor M = (1 − p + p·e^θ)·e^(−θ·rate) with each
//! packet. If M ≤ 1, Ville's inequality from t = span bounds the chance by
//! (1 − p + p·e^θ)^span · e^(−θ·spare), which sharpens Kingman's bound. If M > 1, Doob's inequality
//! gives that times M to the power of the packets that remain. Then add up over the words.

use core::f64::consts::LN_2;

use libm::{expm1, log, log1p};

/// A plan fails with probability at most 2^−`SAFETY_BITS`.
const SAFETY_BITS: f64 = 30.0;
/// The tilts tried are a geometric series, which ends at about 25.
const LEAST_TILT: f64 = 2e-4;
const TILT_RATIO: f64 = 1.13;
const TILTS: usize = 97;

pub(super) struct RandomLoss {
    /// θ and ln(1 − p + p·e^θ).
    tilts: [(f64, f64); TILTS],
}

/// What a plan leaves for random losses.
pub(super) struct Allowance {
    /// The losses in a span.
    pub(super) spare: f64,
    /// The losses for each further packet.
    pub(super) rate: f64,
    pub(super) span: f64,
    /// The longest run that the promise covers. An endless stream's has no limit.
    pub(super) packets: f64,
    /// The words that such a run may start at.
    pub(super) words: f64,
}

impl RandomLoss {
    pub(super) fn new(chance: f64) -> Self {
        let mut tilt = LEAST_TILT / TILT_RATIO;
        let tilts = core::array::from_fn(|_| {
            tilt *= TILT_RATIO;
            (tilt, log1p(chance * expm1(tilt)))
        });
        Self { tilts }
    }

    pub(super) fn stays_within(&self, allowance: &Allowance) -> bool {
        let Allowance { spare, rate, span, packets, words } = *allowance;
        let target = -log_inverse_risk(words);
        self.tilts.iter().any(|&(tilt, log_moment)| {
            let growth = log_moment - tilt * rate;
            let drift = if growth > 0.0 { (packets - span) * growth } else { 0.0 };
            span * log_moment - tilt * spare + drift <= target
        })
    }

    /// The least of `cost(slope, margin)` over the tilts. Except with probability e^−`log_risk`, a
    /// run of t packets loses at most slope·t + margin. `cost` must be quasi-convex in the tilt.
    pub(super) fn minimize(&self, log_risk: f64, cost: impl Fn(f64, f64) -> f64) -> f64 {
        let at = |index: usize| {
            let (tilt, log_moment) = self.tilts[index];
            cost(log_moment / tilt, log_risk / tilt)
        };
        let (mut low, mut high) = (0, TILTS - 1);
        while low < high {
            let middle = low.midpoint(high);
            if at(middle + 1) < at(middle) { low = middle + 1 } else { high = middle }
        }
        at(low)
    }
}

/// −ln of the probability of failure that each of `words` is allowed, by the union bound.
pub(super) fn log_inverse_risk(words: f64) -> f64 {
    SAFETY_BITS * LN_2 + log(words)
}
