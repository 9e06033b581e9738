//! The parameters of Algorithm 2, and the model that they must meet.

use libm::{log, pow, sqrt};
use streamcode_ldc::least_overlap;

use super::shape::{MAX_POSITION_BITS, Shape};
use crate::base::TicketError;
use crate::base::ticket::require;

pub(super) const MAX_DEPTH: u64 = 4;
pub(super) const MAX_REPEATS: u64 = 1024;
/// The most symbols that the calls of one level ask for.
const MAX_QUERIES: u64 = 1 << 24;
/// The standard deviations allowed to the majority of the repeats.
const DEVIATIONS: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Recursion {
    /// The factors of the tensor code.
    pub(super) depth: u64,
    /// The curves from which each term of a call's sum is decoded.
    pub(super) curves: u64,
    /// The independent repetitions of the whole recursion, which run side by side.
    pub(super) repeats: u64,
}

impl Recursion {
    /// Checks the parameters, then the promise. Each step keeps the next from overflowing.
    pub(super) fn check(self, shape: Shape, bytes: u64, budget: u64) -> Result<(), TicketError> {
        require(
            (1..=64).contains(&self.curves) && (1..=MAX_REPEATS).contains(&self.repeats),
            "its curves or repeats are out of range",
        )?;
        require(
            self.call_queries(shape) <= shape.positions(),
            "its query lists overfill its code",
        )?;
        let lanes = shape.dimension().pow(self.depth as u32 - 1);
        require(
            shape.symbols_for(bytes) <= lanes * shape.dimension(),
            "its code is too small for its message",
        )?;
        require(
            lanes * shape.positions() <= 1 << MAX_POSITION_BITS,
            "its encoder is past the limit of 2^28 symbols",
        )?;
        require(
            self.level_queries(shape, self.depth - 1) <= MAX_QUERIES
                && self.distance(shape, self.depth - 1) <= u32::MAX.into(),
            "its recursion is past the limit of 2^24 queries or of distance 2^32",
        )?;
        require(self.outlasts(shape, budget), "its distance is too small for its tolerance")
    }

    /// The blocks in the stream.
    pub(super) fn blocks(self, shape: Shape) -> u64 {
        shape.positions().saturating_pow(self.depth.min(64) as u32)
    }

    /// The symbols that one call asks for.
    pub(super) fn call_queries(self, shape: Shape) -> u64 {
        shape.dimension() * self.curves * shape.curve_points()
    }

    /// The most lists of one call that share a position.
    pub(super) fn overlap(self, shape: Shape) -> u8 {
        least_overlap(1 << shape.bits, shape.positions(), shape.dimension() * self.curves)
            .expect("the lists fit the code once over")
    }

    /// The most calls that run side by side at `level`, where 0 is outermost.
    pub(super) fn calls(self, shape: Shape, level: u64) -> u64 {
        self.repeats * u64::from(self.overlap(shape)).pow(level as u32)
    }

    pub(super) fn level_queries(self, shape: Shape, level: u64) -> u64 {
        self.calls(shape, level) * self.call_queries(shape)
    }

    /// The distance against which a call's margin is measured, if the call spans this many levels.
    pub(super) fn distance(self, shape: Shape, levels: u64) -> u64 {
        shape.block_distance() * (self.curves * shape.curve_distance()).pow(levels as u32)
    }

    /// The memory for `lanes` functions at once. The innermost level holds symbols, which they share.
    pub(super) fn memory_bytes(self, shape: Shape, lanes: u64) -> u64 {
        let level_bytes = |level| {
            let lanes = if level + 1 == self.depth { 1 } else { lanes };
            let queries = self.level_queries(shape, level).saturating_mul(12 + lanes);
            queries.saturating_add(16 * self.calls(shape, level))
        };
        let shared = shape.fixed_bytes() + shape.positions() + 3 * lanes;
        (0..self.depth).map(level_bytes).fold(shared, u64::saturating_add)
    }

    /// Measured: the flips by which the vote may overstate the damage.
    ///
    /// A call is as weak as the worst of its indices, so each level adds the expected maximum of
    /// their sampling errors. The outermost adds the error of the majority too. An attacker divides
    /// one variance among the levels, and Cauchy–Schwarz gives the worst division.
    pub(super) fn sampling_error(self, shape: Shape, budget: u64) -> u64 {
        if budget == 0 {
            return 0;
        }
        let full = (self.blocks(shape) * shape.block_distance()) as f64;
        let load = (budget as f64 / full).min(0.5);
        let (points, repeats) = ((self.curves * shape.curve_points()) as f64, self.repeats as f64);
        // The expected maximum of that many normal deviates, to within a tenth.
        let indices = log(shape.dimension() as f64);
        let worst = sqrt(2.0 * indices - log(1.0 + 3.0 * indices));
        let outermost = worst + DEVIATIONS / sqrt(repeats);
        let spread = (self.depth - 1) as f64 * worst * worst + outermost * outermost;
        let skew = DEVIATIONS * DEVIATIONS / (3.0 * points * repeats);
        (full * (sqrt(load * (1.0 - load) / points * spread) + skew)) as u64
    }

    /// Whether the budget and the sampling error stay below half the distance along curves.
    pub(super) fn outlasts(self, shape: Shape, budget: u64) -> bool {
        let full = (self.blocks(shape) * shape.block_distance()) as f64;
        let distance = full * pow(shape.relative_distance(), self.depth as f64);
        2.0 * (budget + self.sampling_error(shape, budget) + 1) as f64 <= distance
    }
}
