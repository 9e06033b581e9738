//! The product Λ(y) = Π (y − x) over points x that are mostly consecutive, with no scratch.
//!
//! The product over an aligned block of 2^i points is a GF(2)-linear function of y, so it costs one
//! pass over the values, as a single point does. A range of n points is O(log n) blocks, and a range
//! with h points missing is those blocks divided by h single factors. The points that survive a
//! burst of losses therefore take O(log n) passes, and each scattered loss adds one.
//!
//! A factor that would vanish is left out, which gives Λ′(y) where y is one of the points.

use core::iter::successors;
use core::ops::Range;

use streamcode_field::{Field, LinearMap, Points, Symbol};

use crate::interpolate::position;

/// After this many missing points, starting a new range is cheaper than dividing by each.
const LONGEST_HOLE: usize = 24;

/// The work of multiplying by a block of points, in passes for a single point.
const BLOCK_PASSES: usize = 3;

/// The symbols of a block's factor that are on the stack at a time.
const CHUNK: usize = 256;

/// The product of y − x over one aligned block of points x, as a factor or a divisor of a locator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Factor {
    first: usize,
    size: usize,
    is_divisor: bool,
}

/// The factors and divisors of the locator of distinct `points`. They are fewest if the points ascend.
pub fn locator_factors<S: Symbol>(points: &[S]) -> impl Iterator<Item = Factor> {
    let is_near = |a: &S, b: &S| b.index().wrapping_sub(a.index() + 1) <= LONGEST_HOLE;
    points.chunk_by(is_near).flat_map(|near| {
        let hull = near[0].index()..near[near.len() - 1].index() + 1;
        let passes: usize = blocks(hull.clone()).map(Factor::passes).sum();
        let by_hull = passes + hull.len() - near.len() < near.len();
        let (hull, dense, sparse) =
            if by_hull { (hull, near, &[][..]) } else { (0..0, &[][..], near) };
        let holes = dense.windows(2).flat_map(|pair| pair[0].index() + 1..pair[1].index());
        let single = |is_divisor| move |first| Factor { first, size: 1, is_divisor };
        let points = sparse.iter().map(|point| point.index());
        blocks(hull).chain(holes.map(single(true))).chain(points.map(single(false)))
    })
}

/// The fewest aligned blocks that make up `range`.
fn blocks(range: Range<usize>) -> impl Iterator<Item = Factor> {
    let from = move |first: usize| {
        let level = (range.end - first).checked_ilog2()?.min(first.trailing_zeros());
        Some(Factor { first, size: 1 << level, is_divisor: false })
    };
    successors(from(range.start), move |block| from(block.first + block.size))
}

impl Factor {
    /// Whether the locator is divided by this product, not multiplied.
    pub fn is_divisor(self) -> bool {
        self.is_divisor
    }

    /// The work of [`Self::multiply`], in lane-by-lane multiplications for each value.
    pub fn passes(self) -> usize {
        self.size.min(BLOCK_PASSES)
    }

    /// Multiplies each of `values` by this product at its point, leaving out a factor that is zero.
    pub fn multiply<F: Field>(
        self,
        field: &F,
        values: &mut [F::Symbol],
        points: Points<'_, F::Symbol>,
    ) {
        if self.size > BLOCK_PASSES {
            return self.multiply_by_block(field, values, points);
        }
        for root in (self.first..self.first + self.size).map(F::Symbol::from_index) {
            let own = position(field, points, root).and_then(|at| Some((at, *values.get(at)?)));
            field.mul_by_differences(values, points, root);
            if let Some((at, value)) = own {
                values[at] = value;
            }
        }
    }

    fn multiply_by_block<F: Field>(
        self,
        field: &F,
        values: &mut [F::Symbol],
        points: Points<'_, F::Symbol>,
    ) {
        let (vanishing, derivative) = subspace_polynomial(field, self.size.ilog2());
        let first = F::Symbol::from_index(self.first);
        let mut room = [F::Symbol::ZERO; CHUNK];
        for (start, values) in (0..).step_by(CHUNK).zip(values.chunks_mut(CHUNK)) {
            let factors = &mut room[..values.len()];
            for (at, factor) in (start..).zip(&mut *factors) {
                *factor = points.get(at, field.order()).unwrap_or_default() ^ first;
            }
            vanishing.apply_slice(factors);
            for factor in &mut *factors {
                *factor = if *factor == F::Symbol::ZERO { derivative } else { *factor };
            }
            field.mul_each(values, factors);
        }
    }
}

/// The monic polynomial whose roots are the first 2^`level` symbols, and its constant derivative.
fn subspace_polynomial<F: Field>(field: &F, level: u32) -> (LinearMap<F::Symbol>, F::Symbol) {
    let mut images: [F::Symbol; 16] =
        core::array::from_fn(|bit| F::Symbol::from_index((1 << bit) % field.order()));
    let mut derivative = F::Symbol::ONE;
    for done in 0..level as usize {
        // Twice the roots: W(x) · W(x − 2^done).
        let step = images[done];
        derivative = field.mul(derivative, step);
        images[done..].iter_mut().for_each(|image| *image = field.mul(*image, *image ^ step));
    }
    (LinearMap::from_fn(|bit: F::Symbol| images[bit.index().ilog2() as usize]), derivative)
}
