//! One field inside another.

use core::iter::successors;
use core::marker::PhantomData;

use crate::{Field, FieldError, LinearMap, Symbol, checked};

/// An embedding of GF(2^j), with symbols `K`, in GF(2^k), with symbols `S`. It takes no heap.
///
/// Coordinates are in the basis 1, g, g², …, where g is the larger field's generator.
///
/// ```
/// use streamcode_field::{Field, Gf, Gf256, Subfield};
///
/// let nibbles = Gf::<u8>::with_bits(4)?;
/// let inside = Subfield::new(&nibbles, &Gf256)?;
/// assert_eq!(Gf256.mul(inside.embed(6), inside.embed(7)), inside.embed(nibbles.mul(6, 7)));
///
/// let coordinates: Vec<u8> = inside.coordinates(0xc5).collect();
/// assert_eq!(inside.combine(&coordinates)?, 0xc5);
/// # Ok::<(), streamcode_field::FieldError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subfield<K: Symbol, S: Symbol> {
    bits: usize,
    degree: usize,
    /// From coordinates, packed `bits` apiece, to the element.
    combine: LinearMap<S>,
    split: LinearMap<S>,
    trace: LinearMap<S>,
    small: PhantomData<K>,
}

impl<K: Symbol, S: Symbol> Subfield<K, S> {
    /// Embeds `small` = GF(2^j) in `large` = GF(2^k). Fails unless j divides k.
    ///
    /// There are j embeddings. If one of them maps the generator of `small` to the symbol with the
    /// same integer value, it is chosen. Otherwise the one that gives the least symbol is. So a
    /// field embeds in itself, and [`Gf256`](crate::Gf256) in [`Gf65536`](crate::Gf65536), with no
    /// symbol changed.
    pub fn new(
        small: &impl Field<Symbol = K>,
        large: &impl Field<Symbol = S>,
    ) -> Result<Self, FieldError> {
        let refusal = FieldError::NotSubfield { small: small.bits(), large: large.bits() };
        if !large.bits().is_multiple_of(small.bits()) {
            return Err(refusal);
        }
        let (bits, degree) = (small.bits() as usize, (large.bits() / small.bits()) as usize);
        let embed = embedding(small, large)?.ok_or(refusal)?;
        let combine = on_bits(large.bits(), |i| {
            let power = large.pow(large.generator(), (i / bits) as u64);
            large.mul(embed.apply(S::from_index(1 << (i % bits))), power)
        });
        let split = combine.inverse()?;
        let trace = on_bits(large.bits(), |i| {
            let a = S::from_index(1 << i);
            split.apply((1..degree).fold(a, |sum, _| large.pow(sum, 1 << bits) ^ a))
        });
        Ok(Self { bits, degree, combine, split, trace, small: PhantomData })
    }

    /// The number of coordinates, k / j.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// `a` as an element of the larger field.
    #[inline]
    pub fn embed(&self, a: K) -> S {
        self.combine.apply(S::from_index(a.index() & self.mask()))
    }

    /// `a` as an element of the smaller field, if it is one.
    #[inline]
    pub fn restrict(&self, a: S) -> Option<K> {
        let first = K::from_index(self.split.apply(a).index());
        (self.embed(first) == a).then_some(first)
    }

    /// The [`Self::degree`] coordinates of `a` over the smaller field.
    #[inline]
    pub fn coordinates(&self, a: S) -> impl ExactSizeIterator<Item = K> + use<K, S> {
        let (packed, bits, mask) = (self.split.apply(a).index(), self.bits, self.mask());
        (0..self.degree).map(move |i| K::from_index(packed >> (i * bits) & mask))
    }

    /// The element with these coordinates. Fails unless they are [`Self::degree`] elements.
    pub fn combine(&self, coordinates: &[K]) -> Result<S, FieldError> {
        checked::length(self.degree, coordinates.len())?;
        let mut packed = 0;
        for (position, coordinate) in coordinates.iter().enumerate() {
            let value = coordinate.index();
            if value > self.mask() {
                return Err(FieldError::Symbol { position, value, order: 1 << self.bits });
            }
            packed |= value << (position * self.bits);
        }
        Ok(self.combine.apply(S::from_index(packed)))
    }

    /// The relative trace a + a^q + a^(q²) + …, where q = 2^j.
    #[inline]
    pub fn trace(&self, a: S) -> K {
        K::from_index(self.trace.apply(a).index())
    }

    fn mask(&self) -> usize {
        (1 << self.bits) - 1
    }
}

/// Sends the generator of `small` to a root in `large` of its minimal polynomial.
fn embedding<K: Field, F: Field>(
    small: &K,
    large: &F,
) -> Result<Option<LinearMap<F::Symbol>>, FieldError> {
    let own = |i: usize| F::Symbol::from_index(small.pow(small.generator(), i as u64).index());
    let in_powers = on_bits(small.bits(), own).inverse()?;
    let minimal = in_powers.apply(own(small.bits() as usize)).index() | small.order();
    let is_root = |&x: &F::Symbol| {
        let step = |sum, i| large.mul(sum, x) ^ F::Symbol::from_index(minimal >> i & 1);
        (0..=small.bits()).rfold(F::Symbol::ZERO, step) == F::Symbol::ZERO
    };
    let units = small.order() - 1;
    let step = large.pow(large.generator(), ((large.order() - 1) / units) as u64);
    let found = successors(Some(step), |&x| Some(large.mul(x, step))).take(units).find(is_root);
    let roots = successors(found, |&x| Some(large.mul(x, x))).take(small.bits() as usize);
    Ok(roots.min_by_key(|&root| (root != own(1), root)).map(|root| {
        let powers = on_bits(small.bits(), |i| large.pow(root, i as u64));
        LinearMap::from_fn(|a| powers.apply(in_powers.apply(a)))
    }))
}

/// The map that takes bit i to `image(i)` below `bits`, and to zero above.
fn on_bits<S: Symbol>(bits: u32, image: impl Fn(usize) -> S) -> LinearMap<S> {
    LinearMap::from_fn(|bit: S| match bit.index().ilog2() {
        i if i < bits => image(i as usize),
        _ => S::ZERO,
    })
}
