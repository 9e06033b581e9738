//! Random curves of degree 2, which are the only queries that any decoder here makes.

use alloc::vec::Vec;

use chacha20::ChaCha8Rng;
use rand::{Rng, RngExt, SeedableRng};
use streamcode_field::{Field, Symbol};

use crate::ReedMuller;
use crate::error::{Error, check_range, reserve};

/// A curve P(λ) = target + b·λ + c·λ² in GF(q)^m.
///
/// A codeword restricts to a polynomial of degree at most 2d in λ. When b and c are uniform, the
/// q − 1 points other than P(0) are uniform and pairwise independent, whatever the target.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Curve {
    target: u64,
    bits: u32,
    /// P(2^(i + 1) − 1) − target. Squaring is additive, so this is also the step between two
    /// neighbouring λ that differ in their i + 1 lowest bits.
    steps: [u64; 16],
}

impl Curve {
    /// The position P(0), whose symbol the curve is drawn to decode.
    pub fn target(&self) -> u64 {
        self.target
    }

    /// The q − 1 positions to read, for λ from q − 1 down to 1. They may repeat.
    ///
    /// In this order they form a Reed–Solomon word at the points 0, 1, …, q − 2, and the target is
    /// the point q − 1.
    pub fn positions(&self) -> impl ExactSizeIterator<Item = u64> + Clone + '_ {
        let mut position = self.target ^ self.steps[self.bits as usize - 1];
        (1..1u32 << self.bits).map(move |next| {
            let here = position;
            position ^= self.steps[next.trailing_zeros() as usize];
            here
        })
    }
}

/// The curves that one run of smooth decoding reads. They are fixed before anything is read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    pub(crate) curves: Vec<Curve>,
}

impl Query {
    /// The curves.
    pub fn curves(&self) -> &[Curve] {
        &self.curves
    }

    /// The positions to read, in the order in which the decoder takes them.
    pub fn positions(&self) -> impl Iterator<Item = u64> + Clone + '_ {
        self.curves.iter().flat_map(Curve::positions)
    }
}

/// ChaCha8's output, seeded by the caller's generator. Curves drawn straight from a linear
/// generator would obey relations that an attacker can know without knowing the seed.
pub(crate) fn expand(rng: &mut (impl Rng + ?Sized)) -> ChaCha8Rng {
    ChaCha8Rng::from_rng(rng)
}

impl<F: Field> ReedMuller<F> {
    /// A uniformly random position.
    pub fn random_position(&self, rng: &mut (impl Rng + ?Sized)) -> u64 {
        self.uniform_position(&mut expand(rng))
    }

    /// A uniformly random curve through `target`.
    pub fn curve(&self, target: u64, rng: &mut (impl Rng + ?Sized)) -> Result<Curve, Error> {
        check_range("position", target, self.length())?;
        let mut rng = expand(rng);
        let linear = self.uniform_position(&mut rng);
        let quadratic = self.uniform_position(&mut rng);
        Ok(self.curve_from(target, linear, quadratic))
    }

    /// Independent random curves through `target`, for smooth decoding or correcting.
    pub fn query(
        &self,
        target: u64,
        curves: usize,
        rng: &mut (impl Rng + ?Sized),
    ) -> Result<Query, Error> {
        let mut query = Query { curves: reserve("curves", curves as u64)? };
        for _ in 0..curves {
            query.curves.push(self.curve(target, rng)?);
        }
        Ok(query)
    }

    /// A curve through `target` that meets `others` at two random values of λ, and the indices of
    /// those two points in [`Curve::positions`].
    pub(crate) fn curve_through(
        &self,
        target: u64,
        others: [u64; 2],
        rng: &mut ChaCha8Rng,
    ) -> Result<(Curve, [usize; 2]), Error> {
        check_range("position", target.max(others[0]).max(others[1]), self.length())?;
        let (field, last) = (self.field(), self.field().order() as u32 - 1);
        if last < 2 {
            return Err(Error::FieldTooSmall);
        }
        let first = rng.random_range(0..last);
        let places = [first, (first + rng.random_range(1..last)) % last];
        let [s, t] = places.map(|place| F::Symbol::from_index((place ^ last) as usize));
        // (P(λ) − target) / λ = b + c·λ is a line through two known values.
        let at_s = self.scale(others[0] ^ target, field.inv(s));
        let at_t = self.scale(others[1] ^ target, field.inv(t));
        let quadratic = self.scale(at_s ^ at_t, field.inv(s ^ t));
        let curve = self.curve_from(target, at_s ^ self.scale(quadratic, s), quadratic);
        Ok((curve, places.map(|place| place as usize)))
    }

    fn uniform_position(&self, rng: &mut ChaCha8Rng) -> u64 {
        rng.next_u64() & (self.length() - 1)
    }

    fn curve_from(&self, target: u64, linear: u64, quadratic: u64) -> Curve {
        let (bits, mut steps) = (self.field().bits(), [0; 16]);
        for (i, step) in steps.iter_mut().enumerate().take(bits as usize) {
            let lambda = F::Symbol::from_index((2 << i) - 1);
            *step = self.scale(linear ^ self.scale(quadratic, lambda), lambda);
        }
        Curve { target, bits, steps }
    }

    /// The position of a point multiplied by `factor`.
    fn scale(&self, position: u64, factor: F::Symbol) -> u64 {
        let (field, mask) = (self.field(), self.field().order() - 1);
        (0..self.variables()).map(|axis| axis * field.bits()).fold(0, |scaled, shift| {
            let coordinate = F::Symbol::from_index((position >> shift) as usize & mask);
            scaled | (field.mul(coordinate, factor).index() as u64) << shift
        })
    }
}
