//! Berlekamp–Massey: the shortest linear feedback shift register that generates the syndromes.
//!
//! The connection polynomial Λ, and its product with the syndrome series S, obey the same update
//! rule. So they are stored side by side: one multiply-add updates both, and each discrepancy is a
//! coefficient of Λ·S that needs no computing.
//!
//! ```text
//! | zeros | Λ: capacity + 1 terms | Λ·S: a term for each syndrome | padding | stale |
//!         ▲ start
//! ```
//!
//! The previous register lies likewise. Moving a start into the zeros multiplies by x, and neither
//! register is ever copied: a common factor does no harm, so the two can trade places.

use core::mem::swap;

use streamcode_field::{Field, Symbol};

/// The symbols in a vector, as far as the layout is concerned.
pub(super) const VECTOR: usize = 32;

pub(super) struct Register<'a, S> {
    current: Terms<'a, S>,
    /// The register as it was before it last grew, times x for each step since.
    previous: Terms<'a, S>,
    /// The terms in each, with the padding.
    width: usize,
    /// The most damaged positions that the syndromes can locate.
    capacity: usize,
    syndromes: usize,
    erased: usize,
    length: usize,
}

struct Terms<'a, S> {
    room: &'a mut [S],
    start: usize,
}

impl<S> Terms<'_, S> {
    #[inline]
    fn first(&mut self, count: usize) -> &mut [S] {
        &mut self.room[self.start..][..count]
    }
}

/// The fraction ω/σ whose expansion begins with the syndromes. Constant terms come first.
pub(super) struct Fraction<'a, S> {
    /// σ, whose roots are the damaged points.
    pub(super) locator: &'a mut [S],
    /// ω, with one coefficient fewer.
    pub(super) evaluator: &'a [S],
}

impl<'a, S: Symbol> Register<'a, S> {
    /// The most symbols that [`Self::new`] takes from its buffer.
    pub(super) fn room(syndromes: usize) -> usize {
        2 * (syndromes + (2 * syndromes + 1).next_multiple_of(VECTOR))
    }

    /// The register of length 0, for a word with `erased` erasures.
    pub(super) fn new(buffer: &'a mut [S], syndromes: usize, erased: usize) -> Self {
        let capacity = (syndromes + erased) / 2;
        let terms = capacity + 1 + syndromes;
        // Kernels are quickest on whole vectors, unless most of one would be padding.
        let width = if 3 * terms > 2 * VECTOR { terms.next_multiple_of(VECTOR) } else { terms };
        let buffer = &mut buffer[..2 * (syndromes + width)];
        buffer.fill(S::ZERO);
        buffer[syndromes] = S::ONE;
        let (current, previous) = buffer.split_at_mut(syndromes + width);
        let [current, previous] = [current, previous].map(|room| Terms { room, start: syndromes });
        Self { current, previous, width, capacity, syndromes, erased, length: 0 }
    }

    /// Λ·S. While Λ is 1, this is where the syndromes go.
    pub(super) fn series(&mut self) -> &mut [S] {
        &mut self.current.first(self.width)[self.capacity + 1..][..self.syndromes]
    }

    /// Makes an erased `point` a root of the locator.
    pub(super) fn erase(&mut self, field: &impl Field<Symbol = S>, point: S) {
        let current = self.current.first(self.width);
        let old = self.previous.first(self.width);
        old.copy_from_slice(current);
        field.mul_add(&mut current[1..], point, old);
        self.length += 1;
    }

    /// Grows the register until it generates every syndrome, or gives `None` past its capacity.
    pub(super) fn solve(mut self, field: &impl Field<Symbol = S>) -> Option<Fraction<'a, S>> {
        self.previous.first(self.width).copy_from_slice(self.current.first(self.width));
        let mut previous_discrepancy = S::ONE;
        let mut previous_inverse = S::ONE;
        for step in self.erased..self.syndromes {
            self.previous.start -= 1;
            let current = self.current.first(self.width);
            let previous = self.previous.first(self.width);
            let discrepancy = current[self.capacity + 1 + step];
            if discrepancy == S::ZERO {
                continue;
            }
            if 2 * self.length > step + self.erased {
                field.mul_add(current, field.mul(previous_inverse, discrepancy), previous);
                continue;
            }
            self.length = step + 1 + self.erased - self.length;
            if self.length > self.capacity {
                return None;
            }
            let inverse = field.inv(discrepancy);
            field.mul_add(previous, field.mul(previous_discrepancy, inverse), current);
            swap(&mut self.current, &mut self.previous);
            previous_discrepancy = discrepancy;
            previous_inverse = inverse;
        }
        Some(self.into_fraction())
    }

    /// Λ and Λ·S are σ and ω in the variable 1/x.
    fn into_fraction(self) -> Fraction<'a, S> {
        let Terms { room, start } = self.current;
        let (locator, evaluator) = room[start..].split_at_mut(self.capacity + 1);
        let locator = &mut locator[..=self.length];
        let evaluator = &mut evaluator[..self.length];
        locator.reverse();
        evaluator.reverse();
        Fraction { locator, evaluator }
    }
}
