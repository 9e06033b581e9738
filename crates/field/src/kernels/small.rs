//! Products of two vectors in GF(16) and GF(32), whose logarithms fit a byte shuffle or two.

use fearless_simd::prelude::*;

use crate::logs::Logs;
use crate::simd::unit::{Unit, Vector};

/// A saturating sum with this stays above 127, an index for which every platform's shuffle gives
/// zero.
const LOG_OF_ZERO: u8 = 0xf0;

/// The field of 16·`RUNS` elements, for one or two runs.
pub(crate) struct SmallField<const RUNS: usize> {
    logs: Table<RUNS>,
    /// The logarithms of the inverses.
    negated_logs: Table<RUNS>,
    powers: Table<RUNS>,
}

impl<const RUNS: usize> SmallField<RUNS> {
    const PERIOD: usize = 16 * RUNS - 1;

    pub(crate) const fn new<const ORDER: usize>(field: &Logs<ORDER>) -> Self {
        assert!(ORDER == 16 * RUNS);
        let mut logs = [LOG_OF_ZERO; ORDER];
        let mut negated_logs = [LOG_OF_ZERO; ORDER];
        let mut powers = [0; ORDER];
        let mut exponent = 0;
        while exponent < Self::PERIOD {
            let power = field.power(exponent);
            powers[exponent] = power;
            logs[power as usize] = exponent as u8;
            negated_logs[field.inv(power) as usize] = exponent as u8;
            exponent += 1;
        }
        Self {
            logs: Table::new(&logs),
            negated_logs: Table::new(&negated_logs),
            powers: Table::new(&powers),
        }
    }

    /// Once this is inlined, products that share a factor share its logarithm.
    #[inline(always)]
    pub(crate) fn mul<U: Unit>(&self, unit: U, a: Vector<U>, b: Vector<U>) -> Vector<U> {
        self.power_of_sum(unit, self.logs.at(unit, a), self.logs.at(unit, b))
    }

    /// Zero where `b` is zero.
    #[inline(always)]
    pub(crate) fn div<U: Unit>(&self, unit: U, a: Vector<U>, b: Vector<U>) -> Vector<U> {
        self.power_of_sum(unit, self.logs.at(unit, a), self.negated_logs.at(unit, b))
    }

    #[inline(always)]
    fn power_of_sum<U: Unit>(&self, unit: U, a: Vector<U>, b: Vector<U>) -> Vector<U> {
        let sum = a.saturating_add(b);
        // A sum below the period wraps to a large number here, and so is kept.
        let reduced = sum.min(sum - unit.splat(Self::PERIOD as u8));
        self.powers.at(unit, reduced)
    }
}

/// The first 16 entries, and then the XOR of each of the next 16 with the entry 16 before it.
struct Table<const RUNS: usize>([[u8; 16]; RUNS]);

impl<const RUNS: usize> Table<RUNS> {
    const fn new(entries: &[u8]) -> Self {
        assert!(RUNS <= 2);
        let mut runs = [[0; 16]; RUNS];
        let mut index = 0;
        while index < entries.len() {
            let below = if index < 16 { 0 } else { entries[index - 16] };
            runs[index / 16][index % 16] = entries[index] ^ below;
            index += 1;
        }
        Self(runs)
    }

    /// The entries at `indices`, and zero for an index of 144 or more.
    #[inline(always)]
    fn at<U: Unit>(&self, unit: U, indices: Vector<U>) -> Vector<U> {
        let (first, last) = (&self.0[0], &self.0[RUNS - 1]);
        if RUNS == 1 {
            return unit.look_up(first, indices);
        }
        unit.look_up(first, indices & unit.splat(!16))
            ^ unit.look_up(last, indices - unit.splat(16))
    }
}
