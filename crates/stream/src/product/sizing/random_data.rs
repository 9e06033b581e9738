//! A bound on the probability that random bits pass for a row.
//!
//! The budget says nothing of streams that were never sent, but users expect noise, a dead link or
//! another plan's stream to be refused, not decoded. So the planner only takes row codes that
//! reject random data. A codeword's GMD score is a sum of independent terms, one for each inner word, and
//! Chernoff's bound on any of the q^k codewords scoring over s is q^k · M(λ)^n · exp(−λ·((k − 1)·d + s)).
//!
//! Format 1 takes s = 0. Format 2's short inner codes let random data score a little, so it allows a
//! row any margin that is too small to give a column a positive score.
//!
//! An inverted row is treated separately. Its inner words all have the same margin, and after the
//! twist of format 2 each symbol is off by one of q/2 values, as if at random.

use core::f64::consts::LN_2;

use libm::{exp, lgamma, log, pow};
use streamcode_codes::binary::BinaryCode;

use crate::base::Format;
use crate::engine::row::RowCode;
use crate::product::geometry::Geometry;
use crate::product::runs::Runs;

/// A plan fails, or accepts a row of random bits, with probability at most 2^−`FAILURE_BITS`.
pub(in crate::product) const FAILURE_BITS: u64 = 30;
/// How many values of λ are tried.
const TILTS: usize = 24;
const LOG_RISK: f64 = -(FAILURE_BITS as f64) * LN_2;

#[derive(Clone, Copy)]
pub(in crate::product) struct RandomData {
    log_order: f64,
    /// λ·d and ln M(λ), for a spread of λ.
    tilts: [(f64, f64); TILTS],
    /// The margin of a word of ones.
    inverted_margin: u8,
}

impl RandomData {
    pub(in crate::product) fn new(inner: &BinaryCode) -> Self {
        let log_order = inner.dimension() as f64 * LN_2;
        let expansion = inner.length() as f64 / inner.dimension() as f64;
        let tilts = core::array::from_fn(|i| {
            // The best λ·d lies between ln q and a little over the log of the number of words.
            let spread = (i + 1) as f64 / TILTS as f64;
            let tilt = log_order * pow(1.4 * expansion, spread * spread);
            (tilt, log(moment(inner, tilt)))
        });
        Self { log_order, tilts, inverted_margin: inverted_margin(inner) }
    }

    pub(in crate::product) fn is_refused(&self, geometry: &Geometry) -> bool {
        let row = geometry.row;
        if geometry.terms.format == Format::One {
            return self.refuses_random_bits(row, 0.0);
        }
        self.refuses_random_bits(row, harmless_share(geometry)) && self.refuses_inverted(row)
    }

    /// Whether the margin of a random row almost surely stays within `share` of the row's distance.
    fn refuses_random_bits(&self, row: RowCode, share: f64) -> bool {
        let n = row.length as f64;
        let k = row.dimension as f64;
        let threshold = k - 1.0 + share * (n - k + 1.0);
        self.tilts.iter().any(|&(tilt, log_moment)| {
            k * self.log_order + n * log_moment - tilt * threshold <= LOG_RISK
        })
    }

    /// A codeword with A agreements scores m·(2A − n) − (k − 1)·d. Any k of them fix it, and each
    /// other one has a chance of 2/q.
    fn refuses_inverted(&self, row: RowCode) -> bool {
        let margin = u64::from(self.inverted_margin);
        let handicap = (row.dimension - 1) * u64::from(row.inner.distance());
        if margin * row.length <= handicap {
            return true;
        }
        let agreements = ((handicap + margin * row.length) / (2 * margin) + 1) as f64;
        let n = row.length as f64;
        let log_chance = (agreements - row.dimension as f64) * (LN_2 - self.log_order);
        // There are fewer than 2^n choices of the agreements, and that cheap bound usually suffices.
        n * LN_2 + log_chance <= LOG_RISK
            || lgamma(n + 1.0) - lgamma(agreements + 1.0) - lgamma(n - agreements + 1.0)
                + log_chance
                <= LOG_RISK
    }
}

/// The share of its distance that every row can have as margin while no column has a positive
/// score. A column of height a over T rows starts from a score of −(a − 1)·D.
fn harmless_share(geometry: &Geometry) -> f64 {
    let share = |height: u64, rows: u64| (height - 1) as f64 / rows as f64;
    let innermost = geometry.levels[geometry.level_count - 1];
    let runs = Runs::of(geometry);
    let shortened =
        runs.shortened().map(|index| runs.get(index)).filter(|run| run.payload_bytes > 0);
    shortened
        .map(|run| share(run.height, run.rows.end - run.rows.start))
        .fold(share(innermost.dimension, innermost.length), f64::min)
}

/// M(λ): the mean of exp(λ·s) over random words, where s is a word's margin for or against one symbol.
fn moment(inner: &BinaryCode, tilt: f64) -> f64 {
    let length = inner.length() as f64;
    let distance = f64::from(inner.distance());
    let order = pow(2.0, inner.dimension() as f64);
    // The chance of lying `errors` bits from one given inner codeword.
    let mut chance = pow(2.0, -length);
    let mut moment = 1.0;
    for errors in (0..inner.distance().div_ceil(2)).map(f64::from) {
        let gain = exp(tilt * (1.0 - 2.0 * errors / distance));
        moment += chance * (gain + (order - 1.0) / gain - order);
        chance *= (length - errors) / (errors + 1.0);
    }
    moment
}

fn inverted_margin(inner: &BinaryCode) -> u8 {
    let ones = &[u8::MAX; 64][..inner.packed_len(1)];
    let mut margin = [0];
    match inner.dimension() {
        8 => inner.decode(ones, &mut [0_u8], &mut margin),
        _ => inner.decode(ones, &mut [0_u16], &mut margin),
    }
    .expect("that is one word");
    margin[0]
}
