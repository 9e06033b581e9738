//! Products of two vectors of symbols.

use crate::Symbol;
use crate::simd::byte_tables::{ByteField, NORM_OF_Y};
use crate::simd::lanes::{Lanes, each_vector};
use crate::simd::unit::{Unit, Vector};

/// A field in which vectors multiply lane by lane.
///
/// Products and inverses are taken in a *working basis* that suits the field and the unit, between
/// [`Self::enter`] and [`Self::leave`]. Both of those are linear over GF(2).
pub(crate) trait Products<S: Symbol>: Sized {
    /// Whether, without GFNI, a lane-by-lane multiplication costs as much as six by constants.
    const SLOW_ON_SHUFFLES: bool = false;

    #[inline(always)]
    fn enter<U: Unit>(&self, lanes: Lanes<U, S>) -> Lanes<U, S> {
        lanes
    }

    #[inline(always)]
    fn leave<U: Unit>(&self, lanes: Lanes<U, S>) -> Lanes<U, S> {
        lanes
    }

    fn mul<U: Unit>(&self, a: Lanes<U, S>, b: Lanes<U, S>) -> Lanes<U, S>;

    /// Zero for zero.
    fn inv<U: Unit>(&self, lanes: Lanes<U, S>) -> Lanes<U, S>;

    /// A vector whose lanes add up to the dot product, all in the field's own basis.
    #[inline(always)]
    fn dot<U: Unit>(&self, unit: U, a: &[S], b: &[S]) -> Lanes<U, S> {
        dot_by_products(self, unit, a, b)
    }
}

#[inline(always)]
fn dot_by_products<U: Unit, S: Symbol>(
    field: &impl Products<S>,
    unit: U,
    a: &[S],
    b: &[S],
) -> Lanes<U, S> {
    let mut sum = Lanes::splat(unit, S::ZERO);
    each_vector::<U>(
        a.len().min(b.len()),
        #[inline(always)]
        |at| {
            let a = field.enter(Lanes::load(unit, &a[at.clone()]));
            let b = field.enter(Lanes::load(unit, &b[at]));
            sum = sum ^ field.mul(a, b);
        },
    );
    field.leave(sum)
}

/// A symbol of one byte lies in the field itself. Two bytes make an element of [`crate::Gf65536`].
impl<S: Symbol> Products<S> for ByteField {
    const SLOW_ON_SHUFFLES: bool = true;

    #[inline(always)]
    fn enter<U: Unit>(&self, Lanes { unit, low, high, .. }: Lanes<U, S>) -> Lanes<U, S> {
        Lanes::new(unit, unit.enter(self, low), unit.enter(self, high))
    }

    #[inline(always)]
    fn leave<U: Unit>(&self, Lanes { unit, low, high, .. }: Lanes<U, S>) -> Lanes<U, S> {
        Lanes::new(unit, unit.leave(self, low), unit.leave(self, high))
    }

    #[inline(always)]
    fn mul<U: Unit>(&self, a: Lanes<U, S>, b: Lanes<U, S>) -> Lanes<U, S> {
        let unit = a.unit;
        let low = unit.mul(self, a.low, b.low);
        if const { S::BITS == 8 } {
            return Lanes::new(unit, low, low);
        }
        let high = unit.mul(self, a.high, b.high);
        let mixed = unit.mul(self, a.low ^ a.high, b.low ^ b.high);
        karatsuba(self, unit, [low, high, mixed])
    }

    /// For two bytes, the conjugate over the norm.
    #[inline(always)]
    fn inv<U: Unit>(&self, Lanes { unit, low, high, .. }: Lanes<U, S>) -> Lanes<U, S> {
        if const { S::BITS == 8 } {
            return Lanes::new(unit, unit.inv(self, low), high);
        }
        let square = unit.mul(self, high, high);
        let norm = unit.mul(self, low, low ^ high) ^ unit.scale(self, square, NORM_OF_Y);
        let inverse = unit.inv(self, norm);
        Lanes::new(unit, unit.mul(self, inverse, low ^ high), unit.mul(self, inverse, high))
    }

    #[inline(always)]
    fn dot<U: Unit>(&self, unit: U, a: &[S], b: &[S]) -> Lanes<U, S> {
        if U::MULTIPLIES {
            return dot_by_products(self, unit, a, b);
        }
        let [mut low, mut high, mut mixed] = [BitSums::new(unit); 3];
        each_vector::<U>(
            a.len().min(b.len()),
            #[inline(always)]
            |at| {
                let a = Lanes::load(unit, &a[at.clone()]);
                let b = Lanes::load(unit, &b[at]);
                low.add(a.low, b.low);
                if const { S::BITS == 16 } {
                    high.add(a.high, b.high);
                    mixed.add(a.low ^ a.high, b.low ^ b.high);
                }
            },
        );
        let low = low.total(self);
        if const { S::BITS == 8 } {
            return Lanes::new(unit, low, low);
        }
        karatsuba(self, unit, [low, high.total(self), mixed.total(self)])
    }
}

/// The product of two symbols, from those of their low bytes, their high bytes, and their sums.
#[inline(always)]
fn karatsuba<U: Unit, S: Symbol>(
    field: &ByteField,
    unit: U,
    [low, high, mixed]: [Vector<U>; 3],
) -> Lanes<U, S> {
    Lanes::new(unit, low ^ unit.scale(field, high, NORM_OF_Y), low ^ mixed)
}

/// A sum of products a·b of bytes, with no multiplication until the end.
#[derive(Clone, Copy)]
struct BitSums<U: Unit> {
    unit: U,
    /// Entry i is the sum of the a whose b has bit i set.
    sums: [Vector<U>; 8],
}

impl<U: Unit> BitSums<U> {
    #[inline(always)]
    fn new(unit: U) -> Self {
        Self { unit, sums: [unit.splat(0); 8] }
    }

    #[inline(always)]
    fn add(&mut self, a: Vector<U>, b: Vector<U>) {
        for (bit, sum) in self.sums.iter_mut().enumerate() {
            *sum ^= a & self.unit.has_bit(b, bit);
        }
    }

    /// Σ xⁱ·`sums[i]`, by halves.
    #[inline(always)]
    fn total(mut self, field: &ByteField) -> Vector<U> {
        for half in [4, 2, 1] {
            let shift = self.unit.prepare(&field.shifts[half - 1]);
            for bit in 0..half {
                self.sums[bit] ^= self.unit.apply(shift, self.sums[bit + half]);
            }
        }
        self.sums[0]
    }
}
