//! Scalar arithmetic in small fields, and their quadratic extensions, by logarithms.
//!
//! These tables are all that a target without vectors links, so they are small.

use crate::modular;

/// The field of `ORDER` ≤ 256 elements modulo a primitive polynomial.
pub(crate) struct Logs<const ORDER: usize> {
    /// Zero gets a logarithm so large that any sum with it indexes the zeros at the end of
    /// `powers`. Multiplication then needs no test for zero.
    logs: [u16; ORDER],
    /// Two periods of the powers of x, then zeros.
    powers: [[u8; ORDER]; 4],
}

impl<const ORDER: usize> Logs<ORDER> {
    const PERIOD: usize = ORDER - 1;
    const LOG_OF_ZERO: usize = 2 * ORDER - 1;

    pub(crate) const fn new(polynomial: u32) -> Self {
        let mut logs = [Self::LOG_OF_ZERO as u16; ORDER];
        let mut powers = [[0; ORDER]; 4];
        let mut power = 1;
        let mut exponent = 0;
        while exponent < Self::PERIOD {
            logs[power as usize] = exponent as u16;
            powers.as_flattened_mut()[exponent] = power as u8;
            powers.as_flattened_mut()[exponent + Self::PERIOD] = power as u8;
            power = modular::mul(power, 2, polynomial);
            exponent += 1;
        }
        Self { logs, powers }
    }

    /// The modulus and the mask change nothing for an element. They let the compiler drop the
    /// bounds checks.
    #[inline(always)]
    pub(crate) const fn log(&self, a: u8) -> usize {
        self.logs[a as usize % ORDER] as usize & Self::LOG_OF_ZERO
    }

    /// x to the power `exponent`, which is below two periods.
    #[inline(always)]
    pub(crate) const fn power(&self, exponent: usize) -> u8 {
        self.powers.as_flattened()[exponent]
    }

    /// All the work that depends on `a` alone comes first, so that loops can hoist it.
    #[inline(always)]
    pub(crate) const fn mul(&self, a: u8, b: u8) -> u8 {
        let (_, multiples) = self.powers.as_flattened().split_at(self.log(a));
        multiples[self.log(b)]
    }

    #[inline(always)]
    pub(crate) const fn inv(&self, a: u8) -> u8 {
        match Self::PERIOD.checked_sub(self.log(a)) {
            Some(exponent) => self.power(exponent),
            None => 0,
        }
    }
}

/// The polynomials a₀ + a₁y over a small field, modulo y² + y + `norm`. A symbol holds a₁ above a₀.
pub(crate) struct Quadratic<const ORDER: usize> {
    pub(crate) base: Logs<ORDER>,
    pub(crate) norm: u8,
}

impl<const ORDER: usize> Quadratic<ORDER> {
    const BITS: u32 = ORDER.ilog2();

    /// Multiplication by `a`, as a matrix over the base field.
    #[inline(always)]
    pub(crate) const fn matrix(&self, a: u16) -> [[u8; 2]; 2] {
        let [a0, a1] = Self::split(a);
        [[a0, self.base.mul(self.norm, a1)], [a1, a0 ^ a1]]
    }

    #[inline(always)]
    pub(crate) const fn mul(&self, a: u16, b: u16) -> u16 {
        let [low, high] = self.matrix(a);
        let [b0, b1] = Self::split(b);
        Self::join(
            self.base.mul(low[0], b0) ^ self.base.mul(low[1], b1),
            self.base.mul(high[0], b0) ^ self.base.mul(high[1], b1),
        )
    }

    #[inline(always)]
    pub(crate) const fn inv(&self, a: u16) -> u16 {
        self.div(1, a)
    }

    /// `a` times the conjugate of `b`, over the norm of `b`, which lies in the base field. The
    /// conjugate and the norm are made from the same three logarithms.
    #[inline(always)]
    pub(crate) const fn div(&self, a: u16, b: u16) -> u16 {
        let (base, [a0, a1], [b0, b1]) = (&self.base, Self::split(a), Self::split(b));
        let scaled = base.mul(self.norm, b1);
        let norm = base.mul(b0, b0 ^ b1) ^ base.mul(scaled, b1);
        let low = base.mul(a0, b0 ^ b1) ^ base.mul(scaled, a1);
        let high = base.mul(a0, b1) ^ base.mul(a1, b0);
        let scale = base.inv(norm);
        Self::join(base.mul(scale, low), base.mul(scale, high))
    }

    #[inline(always)]
    const fn split(a: u16) -> [u8; 2] {
        [(a as usize % ORDER) as u8, (a >> Self::BITS) as u8]
    }

    #[inline(always)]
    const fn join(a0: u8, a1: u8) -> u16 {
        a0 as u16 | (a1 as u16) << Self::BITS
    }
}
