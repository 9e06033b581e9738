//! The parameters of Algorithm 1, and the bounds that they must meet.
//!
//! Damage is measured in *loads*. A block's load is its flips divided by the inner distance, capped
//! at 1, and the load of a curve or a copy is the mean over its blocks. A copy that was turned into
//! another codeword has a load near 1.

use libm::{log, log1p, pow, sqrt};
use streamcode_ldc::{AdvisedQuery, Search};

use super::shape::Shape;
use crate::base::TicketError;
use crate::base::ticket::require;

/// The probability allowed to each of a wrong commit, a wrong symbol, and a misleading checksum.
const RISK: f64 = 1.0 / (1 << 21) as f64;
/// Decoded symbols wait until all earlier ones are known. There is room for this many times the
/// symbols that are read from one copy.
pub(super) const LOOKAHEAD_FACTOR: u64 = 8;
pub(super) const MAX_CONFIRMATIONS: u64 = 64;
/// The most blocks asked of one copy.
pub(super) const MAX_QUERIES: u64 = 1 << 22;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Copies {
    pub(super) copies: u64,
    /// The random symbols learned first. They are both the advice and the checksum.
    pub(super) advice: u64,
    /// The curves along which each advice symbol is decoded in each copy.
    pub(super) curves: u64,
    /// The symbols of the message that are asked of one copy.
    pub(super) symbols: u64,
    /// The curves that must agree on each message symbol.
    pub(super) confirmations: u64,
    /// The constraints of the list decoder, or 0 for unique decoding.
    pub(super) constraints: u64,
}

impl Copies {
    /// Checks the parameters, then the promise. Each step keeps the next from overflowing.
    pub(super) fn check(self, shape: Shape, bytes: u64, budget: u64) -> Result<(), TicketError> {
        require(
            shape.symbols_for(bytes) <= shape.dimension(),
            "its code is too small for its message",
        )?;
        require(
            (1..=MAX_CONFIRMATIONS).contains(&self.confirmations)
                && (2 * self.confirmations..=1024).contains(&self.advice)
                && (1..=16).contains(&self.curves)
                && (1..=shape.dimension()).contains(&self.symbols)
                && self.constraints <= 32 * shape.curve_points(),
            "its advice, curves, symbols or constraints are out of range",
        )?;
        require(
            self.queries(shape) <= MAX_QUERIES.min(16 * shape.positions()),
            "it asks too many blocks of each copy",
        )?;
        require(
            self.wrong_symbol_risk(shape, bytes) <= RISK,
            "too few curves confirm each symbol",
        )?;
        require(
            self.copies_needed(shape, bytes, budget) <= self.copies as f64,
            "its stream is too short for its tolerance",
        )
    }

    /// The most blocks asked of one copy, in either phase.
    pub(super) fn queries(self, shape: Shape) -> u64 {
        let reading = (self.curves + self.symbols * self.confirmations) * shape.curve_points();
        (self.advice * self.curves * shape.curve_points()).max(self.advice + reading)
    }

    pub(super) fn memory_bytes(self, shape: Shape) -> u64 {
        let pending = AdvisedQuery::memory_bytes(self.confirmations) + 8 + 2 * LOOKAHEAD_FACTOR;
        shape.fixed_bytes()
            + self.queries(shape) * (8 + shape.block_bytes())
            + self.advice * 48
            + self.symbols * pending
            + self.search(shape).memory_bytes(shape.degree as usize, &shape.inner())
    }

    /// Proved: the chance that flips within the budget lead to a wrong byte.
    pub(super) fn failure_probability(self, shape: Shape, bytes: u64) -> f64 {
        RISK + self.wrong_symbol_risk(shape, bytes)
    }

    /// A union bound over every symbol and copy. One symbol's curves share no advice, so they err
    /// independently.
    fn wrong_symbol_risk(self, shape: Shape, bytes: u64) -> f64 {
        let chances = self.copies as f64 * shape.symbols_for(bytes) as f64;
        chances * pow(self.curve_risk(shape), self.confirmations as f64)
    }

    fn curve_risk(self, shape: Shape) -> f64 {
        self.search(shape).error_probability(shape.degree as usize, &shape.inner())
    }

    /// The fewest confirmations that are safe, which may be past the limit.
    pub(super) fn least_confirmations(self, shape: Shape, bytes: u64) -> u64 {
        let chances = self.copies as f64 * shape.symbols_for(bytes).max(1) as f64;
        (log(chances / RISK) / log(1.0 / self.curve_risk(shape))).min(1e3) as u64 + 1
    }

    /// Proved: except with chance [`RISK`], no advice symbol's curves ever overstate the damage by
    /// this many flips.
    ///
    /// The curves are independent, and their loads lie in 0..=1. The points of each are pairwise
    /// independent, so its variance is at most its mean over its length. Bennett's inequality, in
    /// its maximal form, then bounds an excess a by exp(−V·h(a/V)), with V the total variance and
    /// h(x) = (1 + x)·ln(1 + x) − x.
    pub(super) fn sampling_error(self, shape: Shape, budget: u64) -> u64 {
        if budget == 0 {
            return 0;
        }
        let curve_flips = copy_flips(shape) / self.curves as f64;
        let variance = budget as f64 / curve_flips / shape.curve_points() as f64;
        let exponent = log(self.advice as f64 / RISK) / variance;
        // Bernstein's bound is a start above the root, and h is convex, so Newton stays above it.
        let mut x = 2.0 * exponent / 3.0 + sqrt(2.0 * exponent);
        for _ in 0..6 {
            x = (x + exponent) / log1p(x) - 1.0;
        }
        // The scaling of the vote rounds down.
        (x * variance * curve_flips) as u64 + 3
    }

    /// The copies that an undamaged stream takes to commit.
    pub(super) fn copies_to_commit(self, shape: Shape, budget: u64) -> u64 {
        let threshold = (budget + self.sampling_error(shape, budget)) as f64 / copy_flips(shape);
        (threshold / shape.relative_distance()) as u64 + 1
    }

    /// Measured: the copies that outlast the budget. Losing a copy costs an attacker less than
    /// delaying the commit by one, so the worst case spends everything after the commit.
    pub(super) fn copies_needed(self, shape: Shape, bytes: u64, budget: u64) -> f64 {
        let reading = shape.symbols_for(bytes).div_ceil(self.symbols);
        let lost = match budget {
            0 => 0.0,
            _ => budget as f64 / copy_flips(shape) / self.losing_load(shape) + 2.0,
        };
        (self.copies_to_commit(shape, budget) + reading) as f64 + lost
    }

    /// The load at which half of a copy's symbols still decode: the decoding radius of a curve,
    /// less the expected excess load on the worst of a symbol's curves.
    pub(super) fn losing_load(self, shape: Shape) -> f64 {
        let reach = self.reach(shape);
        let variance = reach * (1.0 - reach) / shape.curve_points() as f64;
        (reach - sqrt(variance * log(self.confirmations as f64))).max(f64::MIN_POSITIVE)
    }

    /// The load up to which a curve's search finds the true polynomial. Unique decoding's share is
    /// proved. List decoding needs the received word's correlation with the true polynomial to
    /// exceed two bounds: one set by the number of interpolation constraints, and one by the
    /// degree. The cheapest attacks found come within a few percent of that correlation, so this
    /// asks for a tenth more.
    fn reach(self, shape: Shape) -> f64 {
        let (points, distance) = (shape.curve_points() as f64, shape.relative_distance());
        let correlation = sqrt((points / self.constraints as f64).max(2.0 * (1.0 - distance)));
        (1.0 - 1.1 * correlation).max(distance / 2.0)
    }

    pub(super) fn search(self, shape: Shape) -> Search {
        if self.constraints == 0 {
            return Search::UNIQUE;
        }
        // A block may have more flips than its load shows, so the radius is a little wider.
        let radius = (self.reach(shape) + 1.0 / sqrt(shape.curve_points() as f64)) / 2.0;
        Search::list(self.constraints as usize, radius.min(0.5))
            .expect("the constraints were checked")
    }

    /// Whether a copy whose checksum has this load is past the reach of its curves, by Chernoff's
    /// bound. The same positions serve every copy, so a false alarm could lose them all.
    pub(super) fn fails_checksum(self, shape: Shape, load: f64) -> bool {
        let reach = self.reach(shape);
        let term = |seen: f64, mean: f64| if seen > 0.0 { seen * log(seen / mean) } else { 0.0 };
        let divergence = term(load, reach) + term(1.0 - load, 1.0 - reach);
        load > reach && self.advice as f64 * divergence >= -log(RISK)
    }
}

/// The flips in a copy of load 1.
pub(super) fn copy_flips(shape: Shape) -> f64 {
    (shape.positions() * shape.block_distance()) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    const SHAPE: Shape = Shape { bits: 8, variables: 2, degree: 31 };
    const METHOD: Copies = Copies {
        copies: 380,
        advice: 24,
        curves: 2,
        symbols: 12,
        confirmations: 10,
        constraints: 0,
    };

    #[test]
    fn the_sampling_error_is_where_bennetts_bound_meets_the_risk() {
        for budget_copies in [1e-4, 0.1, 76.0, 1e6] {
            let budget = (budget_copies * copy_flips(SHAPE)) as u64;
            let excess = 2.0 * METHOD.sampling_error(SHAPE, budget) as f64 / copy_flips(SHAPE);
            let variance = 2.0 * budget as f64 / copy_flips(SHAPE) / 255.0;
            let x = excess / variance;
            let risk = 24.0 * libm::exp(-variance * ((1.0 + x) * log1p(x) - x));
            assert!((0.99 * RISK..=RISK).contains(&risk), "{budget_copies}: {}", risk / RISK);
        }
    }

    #[test]
    fn the_checksum_fails_another_codeword_and_rarely_a_copy_within_reach() {
        let fails = |damaged: u64| METHOD.fails_checksum(SHAPE, damaged as f64 / 24.0);
        assert!(fails(22) && fails(24) && !fails(0));
        let reach = METHOD.reach(SHAPE);
        let chance = |damaged: u64| {
            let ways: f64 = (0..damaged).map(|i| (24 - i) as f64 / (i + 1) as f64).product();
            ways * pow(reach, damaged as f64) * pow(1.0 - reach, (24 - damaged) as f64)
        };
        assert!((0..=24).filter(|&damaged| fails(damaged)).map(chance).sum::<f64>() <= RISK);
    }
}
