//! A bound on the chance that random bits pass for a row.
//!
//! The budget says nothing of streams that were never sent, but users expect noise, a dead link or
//! another plan's stream to be refused, not decoded. So the planner only takes rows that garbage
//! fails. A codeword's score is a sum of independent terms, one for each inner word, and
//! Chernoff's bound over all q^k codewords gives q^k · M(λ)^n · exp(−λ·(k − 1)·d).

use libm::{exp, log, pow};
use streamcode_codes::binary::BinaryCode;

use crate::product::bound::MAX_FAILURE_PROBABILITY;
use crate::product::layout::Level;

const TILTS: usize = 24;

pub(super) struct Garbage {
    log_order: f64,
    /// λ·d and ln M(λ), for a spread of λ.
    tilts: [(f64, f64); TILTS],
}

impl Garbage {
    pub(super) fn new(inner: &BinaryCode) -> Self {
        let (length, distance) = (inner.length() as f64, f64::from(inner.distance()));
        let order = pow(2.0, inner.dimension() as f64);
        let tilts = core::array::from_fn(|i| {
            // The best λ·d lies between ln q and a little over the log of the number of words.
            let spread = (i + 1) as f64 / TILTS as f64;
            let tilt = log(order) * pow(1.4 * length / inner.dimension() as f64, spread * spread);
            // The chance of lying `errors` bits from one given inner codeword.
            let (mut chance, mut moment) = (pow(2.0, -length), 1.0);
            for errors in (0..inner.distance().div_ceil(2)).map(f64::from) {
                let gain = exp(tilt * (1.0 - 2.0 * errors / distance));
                moment += chance * (gain + (order - 1.0) / gain - order);
                chance *= (length - errors) / (errors + 1.0);
            }
            (tilt, log(moment))
        });
        Self { log_order: log(order), tilts }
    }

    pub(super) fn is_refused(&self, row: Level) -> bool {
        let (n, k, target) =
            (row.length as f64, row.dimension as f64, log(MAX_FAILURE_PROBABILITY));
        self.tilts.iter().any(|&(tilt, log_moment)| {
            k * self.log_order + n * log_moment - tilt * (k - 1.0) <= target
        })
    }
}
