//! The sums Σ g(x)/(y − x), for whole blocks of points x and y at a time.
//!
//! Cut the field into aligned *blocks* of B = 2^i points, and let W be the subspace polynomial that
//! vanishes on the first block. Let P be the polynomial of degree below B that equals g on one block
//! S. By Lagrange's formula, the terms from S add up to
//!
//! ```text
//! P(y) · W′/W(y − x)   for y in another block,        P′(y)   for y in S with g(y) = 0.
//! ```
//!
//! W′ is a constant, and W(y − x) depends only on the two blocks. So the contributions of all source
//! blocks to a target block can be added as coefficients. The cost is one inverse FFT for each source,
//! one multiply-add for each pair of blocks, and one FFT for each target.

use core::marker::PhantomData;

use streamcode_field::fft::Fft;
use streamcode_field::tiles::{self, Tile};
use streamcode_field::{Field, Gf65536, Symbol};

/// How the vectors g(x) lie in memory, and the kernels for that layout.
pub trait Layout<F: Field> {
    /// One or more lanes of a vector.
    type Item;

    /// The FFT, or its `inverse`, of a block of vectors of `width` items.
    fn transform(fft: &Fft<F>, block: &mut [Self::Item], width: usize, first: usize, inverse: bool);

    /// `dst[i] += factor · src[i]`.
    fn mul_add(field: &F, dst: &mut [Self::Item], factor: F::Symbol, src: &[Self::Item]);

    /// Differentiates a block of coefficients in place and returns `true`, if the layout has a kernel
    /// for that `width`.
    fn differentiate(_fft: &Fft<F>, _block: &mut [Self::Item], _width: usize) -> bool {
        false
    }
}

/// Vectors of plain symbols, of any width from 1.
#[derive(Clone, Copy, Debug)]
pub struct Symbols;

/// Vectors of [`Tile`]s, which are faster where the lanes are many.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tiles;

impl<F: Field> Layout<F> for Symbols {
    type Item = F::Symbol;

    fn transform(fft: &Fft<F>, block: &mut [F::Symbol], width: usize, first: usize, inverse: bool) {
        let outcome = if inverse {
            fft.interpolate_run(block, width, first)
        } else {
            fft.evaluate_in_place(block, width, first)
        };
        assert!(outcome.is_ok(), "a block is aligned, and holds elements");
    }

    fn mul_add(field: &F, dst: &mut [F::Symbol], factor: F::Symbol, src: &[F::Symbol]) {
        field.mul_add(dst, factor, src);
    }

    fn differentiate(fft: &Fft<F>, block: &mut [F::Symbol], width: usize) -> bool {
        width == 1 && fft.differentiate(block).is_ok()
    }
}

impl Layout<Gf65536> for Tiles {
    type Item = Tile;

    fn transform(
        fft: &Fft<Gf65536>,
        block: &mut [Tile],
        width: usize,
        first: usize,
        inverse: bool,
    ) {
        tiles::transform(fft, block, width, first, inverse);
    }

    fn mul_add(_: &Gf65536, dst: &mut [Tile], factor: u16, src: &[Tile]) {
        tiles::mul_add(dst, factor, src);
    }
}

/// Computes Σ g(x)/(y − x), where each g(x) is a vector of `width` items.
///
/// Start each target block at zero, [`add`](Self::add) every source block to it, and then
/// [`finish`](Self::finish) it. The result at y means nothing unless g(y) is zero.
#[derive(Debug)]
pub struct CauchySum<'a, F: Field, L = Symbols> {
    field: &'a F,
    fft: &'a Fft<F>,
    level: u32,
    width: usize,
    /// The constant derivative of each subspace polynomial, up to that of a block.
    slopes: [F::Symbol; 17],
    layout: PhantomData<L>,
}

impl<'a, F: Field, L: Layout<F>> CauchySum<'a, F, L> {
    /// For blocks of `block` points, a power of two that is at most the order of the field.
    pub fn new(field: &'a F, fft: &'a Fft<F>, block: usize, width: usize) -> Self {
        let level = block.ilog2();
        let mut slopes = [F::Symbol::ONE; 17];
        for next in 1..(level + 1).min(field.bits()) {
            // Wᵢ₊₁ is Wᵢ·(Wᵢ + 1), scaled to be 1 at the point 2^(i+1).
            let value = fft.subspace_polynomial(next - 1, F::Symbol::from_index(1 << next));
            let scale = field.mul(value, value ^ F::Symbol::ONE);
            slopes[next as usize] = field.div(slopes[next as usize - 1], scale);
        }
        Self { field, fft, level, width, slopes, layout: PhantomData }
    }

    /// Adds `scale` times the `terms` g(x) of the block that starts at the point `source`.
    ///
    /// `targets` gives each target block's first point and its sums. `terms` is overwritten.
    pub fn add<'s>(
        &self,
        source: usize,
        scale: F::Symbol,
        terms: &mut [L::Item],
        targets: impl IntoIterator<Item = (usize, &'s mut [L::Item])>,
    ) where
        L::Item: 's,
    {
        L::transform(self.fft, terms, self.width, source, true);
        let mut own_sums = None;
        for (target, sums) in targets {
            if target == source {
                own_sums = Some(sums);
            } else {
                let factor = self.field.mul(scale, self.coupling(source ^ target));
                L::mul_add(self.field, sums, factor, terms);
            }
        }
        let Some(sums) = own_sums else { return };
        if L::differentiate(self.fft, terms, self.width) {
            L::mul_add(self.field, sums, scale, terms);
        } else {
            let slopes = self.slopes.map(|slope| self.field.mul(scale, slope));
            self.add_derivative(sums, &slopes[..self.level as usize], terms);
        }
    }

    /// Turns the coefficients that [`Self::add`] left in `sums` into the sums at the points from `target`.
    pub fn finish(&self, target: usize, sums: &mut [L::Item]) {
        L::transform(self.fft, sums, self.width, target, false);
    }

    /// W′/W at `point`, which is Σ 1/(`point` − v) over the first block. Zero inside that block.
    pub(crate) fn coupling(&self, point: usize) -> F::Symbol {
        let value = self.fft.subspace_polynomial(self.level, F::Symbol::from_index(point));
        self.field.div(self.slopes[self.level as usize], value)
    }

    /// (g + W·h)′ = g′ + W′·h + W·h′. The recursion finishes each half while it is in the cache.
    fn add_derivative(&self, sums: &mut [L::Item], slopes: &[F::Symbol], terms: &[L::Item]) {
        let Some((&slope, lower_slopes)) = slopes.split_last() else { return };
        let (g, h) = terms.split_at(terms.len() / 2);
        let (low, high) = sums.split_at_mut(g.len());
        self.add_derivative(low, lower_slopes, g);
        L::mul_add(self.field, low, slope, h);
        self.add_derivative(high, lower_slopes, h);
    }
}
