//! The polynomial that a decoder has found, held as the positions at which the word is right.

use streamcode_field::{Field, Points, Symbol};

use super::arithmetic::{Arithmetic, RUN};
use super::gaps;
use super::locator::mul_by_locator;
use super::word::SoftWord;
use crate::{Evidence, interpolate};

/// With at most this many gaps in the message, a pass for each is quicker than the FFT.
const FEW_GAPS: usize = 8;

/// The outcome of [`Gmd::decode`](super::Gmd::decode): the evidence, and access to the polynomial found.
#[derive(Debug)]
pub struct Decoded<'a, F: Field> {
    evidence: Evidence,
    arithmetic: &'a Arithmetic<F>,
    /// The word's points, less `origin`.
    points: Points<'a, F::Symbol>,
    origin: F::Symbol,
    dimension: usize,
    values: &'a mut [F::Symbol],
    /// Non-zero at `dimension` or more positions whose values are the polynomial's. It is longer
    /// than the message only if that has gaps, and empty if no polynomial was found.
    trusted: &'a mut [F::Symbol],
    /// Whether the non-zero entries of `trusted` are the barycentric weights. They are computed on
    /// first use.
    is_weighed: bool,
    spare: &'a mut [F::Symbol],
}

impl<'a, F: Field> Decoded<'a, F> {
    /// The polynomial through the marked values, if at least k are marked. The second half of
    /// `scratch` starts with `marks` symbols, and a non-zero one marks its position.
    pub(super) fn new<M>(
        arithmetic: &'a Arithmetic<F>,
        word: SoftWord<'a, F::Symbol, M>,
        origin: F::Symbol,
        evidence: Evidence,
        scratch: &'a mut [F::Symbol],
        marks: usize,
    ) -> Self {
        let SoftWord { points, dimension, values, .. } = word;
        let half = values.len();
        let span = match gaps::span(&scratch[half..][..marks], dimension) {
            None => 0,
            Some(span) if span == dimension => span,
            // Transforms and weights take a pass for each bit that is set in their length.
            Some(span) => span.next_multiple_of(RUN).min(marks),
        };
        // A locator of gaps is quickest in a power of two of symbols, so the spare room is made one piece.
        let start = if span > dimension { scratch.len() - span } else { half };
        if start > half {
            scratch.copy_within(half..half + span, start);
        }
        let (spare, trusted) = scratch[..start + span].split_at_mut(start);
        Self {
            evidence,
            arithmetic,
            points,
            origin,
            dimension,
            values,
            trusted,
            is_weighed: false,
            spare,
        }
    }

    /// The evidence for the polynomial.
    pub fn evidence(&self) -> Evidence {
        self.evidence
    }

    /// Whether [`Self::repair`] would write anything.
    pub fn needs_repair(&self) -> bool {
        self.trusted.len() > self.dimension
    }

    /// The polynomial's value at any `x`, or zero if the margin is 0.
    pub fn value_at(&mut self, x: F::Symbol) -> F::Symbol {
        let x = x ^ self.origin;
        match interpolate::position(&self.arithmetic.field, self.points, x) {
            Some(i) if self.trusted.get(i).is_some_and(|&mark| mark != F::Symbol::ZERO) => {
                self.values[i]
            }
            _ => self.interpolate_at(x),
        }
    }

    /// Corrects the word's first k values, the message of a systematic code. Does nothing if the
    /// margin is 0.
    pub fn repair(&mut self) {
        if !self.needs_repair() {
            return;
        }
        let has_many_gaps = gaps::count_zeros(&self.trusted[..self.dimension]) > FEW_GAPS;
        if has_many_gaps && self.points == Points::From(F::Symbol::ZERO) {
            gaps::fill(self.arithmetic, self.values, self.dimension, self.trusted, self.spare);
        } else {
            self.repair_one_by_one();
        }
        // The message alone now fixes the polynomial.
        self.trusted = &mut core::mem::take(&mut self.trusted)[..self.dimension];
        self.trusted.fill(F::Symbol::ONE);
        self.is_weighed = false;
    }

    fn repair_one_by_one(&mut self) {
        let mut next = 0;
        loop {
            let Some(distance) = gaps::zeros(&self.trusted[next..self.dimension]).next() else {
                return;
            };
            let gap = next + distance;
            let point = self.points.get(gap, self.arithmetic.field.order()).unwrap_or_default();
            self.values[gap] = self.interpolate_at(point);
            next = gap + 1;
        }
    }

    /// The barycentric formula, at a point that is not trusted.
    fn interpolate_at(&mut self, x: F::Symbol) -> F::Symbol {
        if !self.is_weighed {
            self.weigh();
        }
        let field = &self.arithmetic.field;
        // The Lagrange basis, up to the factor that makes it sum to one.
        let basis = &mut self.spare[..self.trusted.len()];
        basis.copy_from_slice(self.trusted);
        field.div_by_differences(basis, self.points, x);
        field.div(field.dot(basis, self.values), interpolate::sum(basis))
    }

    /// The weights of all the points, times the locator of the gaps, are those of the trusted points.
    fn weigh(&mut self) {
        let weights = &mut self.spare[..self.trusted.len()];
        interpolate::weights(&self.arithmetic.field, self.points, weights);
        mul_by_locator(self.arithmetic, weights, self.points, &mut gaps::zeros(self.trusted));
        for (mark, &weight) in self.trusted.iter_mut().zip(&*weights) {
            *mark = if *mark == F::Symbol::ZERO { F::Symbol::ZERO } else { weight };
        }
        self.is_weighed = true;
    }
}
