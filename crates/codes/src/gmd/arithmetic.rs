//! Polynomials at consecutive points, moved between values and coefficients with no scratch.

use core::ops::Range;

use fearless_simd::dispatch;
use streamcode_field::fft::Fft;
use streamcode_field::{Field, Locators, Symbol, simd_level};

/// A *short* polynomial has this many coefficients, and is evaluated on aligned runs of this many
/// points. It sets the stack that a decoder needs, which small targets are short of.
pub(super) const RUN: usize = if cfg!(target_pointer_width = "64") { 64 } else { 16 };

/// The same for a *long* polynomial, which gathers the work of many short ones.
pub(super) const LONG_RUN: usize = 1024;

/// Whether a word of this `length` gains from long polynomials. They take about 24 KiB of stack,
/// so only 64-bit hosts use them, and firmware does not link their code.
pub(super) const fn is_long(length: usize) -> bool {
    cfg!(all(target_pointer_width = "64", not(target_os = "none"))) && length >= 5 * LONG_RUN
}

/// A field and its FFT.
#[derive(Clone, Debug)]
pub(super) struct Arithmetic<F: Field> {
    pub(super) field: F,
    pub(super) fft: Fft<F>,
}

/// The positions of a word whose points lie in one aligned run of `N` points.
#[derive(Clone, Copy)]
pub(super) struct Run<const N: usize> {
    first_position: usize,
    first_point: usize,
    length: usize,
}

impl<const N: usize> Run<N> {
    pub(super) fn positions(self) -> Range<usize> {
        self.first_position..self.first_position + self.length
    }

    /// Where those positions lie among the run's points.
    pub(super) fn within(self) -> Range<usize> {
        let start = self.first_point % N;
        start..start + self.length
    }
}

/// The runs of `count` positions at the points from `first`, in a field of at least `N` elements.
pub(super) fn runs<const N: usize>(
    first: impl Symbol,
    count: usize,
    order: usize,
) -> impl Iterator<Item = Run<N>> {
    let mut position = 0;
    core::iter::from_fn(move || {
        let first_point = (first.index() + position) & (order - 1);
        let length = (N - first_point % N).min(count - position);
        let run = Run { first_position: position, first_point, length };
        position += length;
        (length > 0).then_some(run)
    })
}

impl<F: Field> Arithmetic<F> {
    /// The values of a short or long polynomial at all the points of `run`.
    pub(super) fn evaluate_on<const N: usize>(
        &self,
        coefficients: &[F::Symbol; N],
        run: Run<N>,
    ) -> [F::Symbol; N] {
        let mut values = *coefficients;
        self.to_values(&mut values, run.first_point / N * N);
        values
    }

    /// Turns the values at the points from `first` into as many coefficients. `first` is a multiple
    /// of a power of two that is no less than their number.
    ///
    /// Write f = g + (W − W(first))·h, where W is constant on blocks. Then f is g on the first block
    /// and g + h on the next, so the values left over are a smaller problem for h.
    pub(super) fn interpolate(&self, data: &mut [F::Symbol], first: usize) {
        let (g, h) = data.split_at_mut(Fft::<F>::block(data.len()));
        self.to_coefficients(g, first);
        if !h.is_empty() {
            self.add_values(g, first + g.len(), h);
            self.interpolate(h, first + g.len());
            self.field.mul_add(g, self.constant_on_block(g.len(), first), h);
        }
    }

    /// Undoes [`Self::interpolate`].
    fn evaluate(&self, data: &mut [F::Symbol], first: usize) {
        let (g, h) = data.split_at_mut(Fft::<F>::block(data.len()));
        if !h.is_empty() {
            self.field.mul_add(g, self.constant_on_block(g.len(), first), h);
            self.evaluate(h, first + g.len());
            self.add_values(g, first + g.len(), h);
        }
        self.to_values(g, first);
    }

    /// Replaces a polynomial's values at the points from 0 with its derivative's.
    pub(super) fn differentiate(&self, values: &mut [F::Symbol]) {
        self.interpolate(values, 0);
        let outcome = self.fft.differentiate(values);
        assert!(outcome.is_ok(), "the word has been checked");
        self.evaluate(values, 0);
    }

    /// The field's tables for locators, if it has any and a word of this `length` gains from them.
    #[inline]
    pub(super) fn locators(&self, length: usize) -> Option<&'static Locators> {
        self.field.locators().filter(|_| length >= 4 * Locators::FEWEST_POINTS)
    }

    /// Adds the values of `g` at the points from `first` to `sums`, and leaves `g` as it was.
    fn add_values(&self, g: &mut [F::Symbol], first: usize, sums: &mut [F::Symbol]) {
        let half = g.len() / 2;
        if g.len() <= RUN {
            let copy = &mut [F::Symbol::ZERO; RUN][..g.len()];
            copy.copy_from_slice(g);
            self.to_values(copy, first);
            add(sums, copy);
        } else if sums.len() <= half {
            // On at most half a block the top W is a constant, so the upper coefficients fold into
            // the lower.
            let (low, high) = g.split_at_mut(half);
            let constant = self.constant_on_block(half, first);
            self.field.mul_add(low, constant, high);
            self.add_values(low, first, sums);
            self.field.mul_add(low, constant, high);
        } else {
            self.to_values(g, first);
            add(sums, g);
            self.to_coefficients(g, first);
        }
    }

    /// The value, on the block of `size` points from `first`, of the W that vanishes on the first block.
    fn constant_on_block(&self, size: usize, first: usize) -> F::Symbol {
        self.fft.subspace_polynomial(size.ilog2(), F::Symbol::from_index(first))
    }

    fn to_coefficients(&self, block: &mut [F::Symbol], first: usize) {
        let outcome = self.fft.to_coefficients(block, first);
        assert!(outcome.is_ok(), "blocks are aligned, and the word has been checked");
    }

    fn to_values(&self, block: &mut [F::Symbol], first: usize) {
        let outcome = self.fft.to_values(block, first);
        assert!(outcome.is_ok(), "blocks are aligned, and the word has been checked");
    }
}

/// `sums[i] += terms[i]`.
pub(super) fn add<S: Symbol>(sums: &mut [S], terms: &[S]) {
    dispatch!(simd_level(), _ => sums.iter_mut().zip(terms).for_each(|(sum, &term)| *sum ^= term));
}
