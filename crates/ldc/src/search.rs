//! The list-decoding effort that is spent on each curve, with its error probability and its memory.

use streamcode_codes::InnerCode;
use streamcode_codes::list::{Candidate, Plan};

use crate::Error;

/// The most interpolation constraints. One list then takes about a second.
const MAX_CONSTRAINTS: usize = 1 << 14;

/// Which candidate polynomials on a curve are checked against the advice.
///
/// The one that unique decoding finds always comes first. After it come the lists of Koetter–Vardy
/// decoding, with four times as many interpolation constraints each time, so light damage stays
/// cheap.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Search {
    constraints: usize,
    radius: f64,
}

impl Search {
    /// Unique decoding alone, which reaches half a curve's distance.
    pub const UNIQUE: Self = Self { constraints: 0, radius: 0.0 };

    /// List decoding with up to `constraints` constraints, at most 16,384, which keeps the
    /// polynomials within `radius`, a fraction of the curve's bits up to ½.
    ///
    /// The lists are not proved complete. On a curve of n points, a list with C constraints
    /// typically reaches a radius of (1 − √(n/C))/2, up to the limit that the polynomials' degree
    /// sets.
    pub fn list(constraints: usize, radius: f64) -> Result<Self, Error> {
        crate::error::check_range("constraints", constraints as u64, MAX_CONSTRAINTS as u64 + 1)?;
        if !(0.0..=0.5).contains(&radius) {
            return Err(Error::Radius);
        }
        Ok(Self { constraints, radius })
    }

    /// The constraints of the last list, or 0 if there are no lists.
    pub fn constraints(self) -> usize {
        self.constraints
    }

    /// The radius of the lists.
    pub fn radius(self) -> f64 {
        self.radius
    }

    /// A bound on the probability that one curve gives a wrong symbol, for a code of this `degree`
    /// over this `inner` code. It holds for every word that does not depend on the advice
    /// positions.
    ///
    /// The advice lies at two random points of a random curve, and a wrong polynomial agrees with
    /// the true one at no more than 2d points.
    pub fn error_probability(self, degree: usize, inner: &impl InnerCode) -> f64 {
        let (points, shared) = (points(inner) as f64, 2.0 * degree as f64);
        let matches = shared * (shared - 1.0).max(0.0) / (points * (points - 1.0));
        let distance = (1.0 - shared / points) * inner.distance() as f64 / inner.length() as f64;
        let gap = libm::pow(1.0 - 2.0 * self.radius, 2.0) - (1.0 - 2.0 * distance);
        let johnson = if gap > 0.0 { 2.0 * distance / gap } else { f64::INFINITY };
        let listed: f64 = self.plans(degree, inner).map(|plan| plan.list_size() as f64).sum();
        // A constant polynomial that is wrong anywhere matches no advice, so degree 0 gives 0.
        ((1.0 + listed.min(libm::floor(johnson))) * matches).min(1.0)
    }

    /// A bound on the bytes that one call of
    /// [`decode_with_advice`](crate::BinaryDecoder::decode_with_advice) allocates.
    pub fn memory_bytes(self, degree: usize, inner: &impl InnerCode) -> u64 {
        let Some(plan) = self.plans(degree, inner).last() else { return 0 };
        let (order, symbol) = (points(inner) as u64 + 1, inner.symbol_bits().div_ceil(8).into());
        // The candidates are held in a growing vector, then sorted, weighed and queued.
        let candidates = (2 * plan.constraints() + order) * 5 * size_of::<Candidate<u16>>() as u64;
        let list = (plan.list_size() + 16) * (2 * order * symbol + 256);
        candidates + list + plan.memory_symbols().saturating_mul(symbol)
    }

    /// The numbers of constraints to try on a curve of `points` points, least first.
    pub(crate) fn ladder(self, points: usize) -> impl Iterator<Item = usize> {
        let steps = (0..8).rev().map(move |step| (step, self.constraints >> (2 * step)));
        steps
            .filter(move |&(step, constraints)| {
                constraints > 0 && (step == 0 || constraints >= points / 2)
            })
            .map(|(_, constraints)| constraints)
    }

    fn plans(self, degree: usize, inner: &impl InnerCode) -> impl Iterator<Item = Plan> {
        let dimension = degree.saturating_mul(2).saturating_add(1);
        self.ladder(points(inner))
            .filter_map(move |constraints| Plan::for_constraints(dimension, constraints).ok())
    }
}

fn points(inner: &impl InnerCode) -> usize {
    (1 << inner.symbol_bits()) - 1
}
