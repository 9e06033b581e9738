//! The product Λ(y) = Π (y − x) over points x that are mostly consecutive, with no scratch.
//!
//! The product over an aligned block of 2^i points is a GF(2)-linear function of y, so it costs one
//! pass over the values, as a single point does. A range of n points is O(log n) blocks, and a range
//! with h points missing is those blocks divided by h single factors. The points that survive a
//! burst of losses therefore take O(log n) passes, and each scattered loss adds one.
//!
//! A factor that would vanish is left out, which gives Λ′(y) where y is one of the points.

use streamcode_field::{Field, LinearMap, Points, Symbol};

use crate::interpolate::position;

/// After this many missing points, starting a new range is cheaper than dividing by each.
const LONGEST_HOLE: usize = 24;

/// The work of multiplying by a block of points, in passes for a single point.
const BLOCK_PASSES: usize = 3;

/// The symbols of a block's factor that are on the stack at a time.
const CHUNK: usize = if IS_FIRMWARE { 32 } else { 256 };

/// Firmware is short of flash and stack, and has no vectors to gain by.
const IS_FIRMWARE: bool = cfg!(target_os = "none");

/// The product of y − x over one aligned block of points x, as a factor or a divisor of a locator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Factor {
    first: usize,
    size: usize,
    is_divisor: bool,
}

/// Visits the factors and divisors of the locator of distinct `points`. They are fewest if the
/// points ascend.
pub fn visit_locator_factors<S: Symbol>(points: &[S], visit: &mut dyn FnMut(Factor)) {
    let is_near = |a: &S, b: &S| b.index().wrapping_sub(a.index() + 1) <= LONGEST_HOLE;
    for near in points.chunk_by(is_near) {
        let (first, end) = (near[0].index(), near[near.len() - 1].index() + 1);
        let mut passes = end - first - near.len();
        visit_blocks(first, end, &mut |block| passes += block.passes());
        let by_hull = passes < near.len();
        if by_hull {
            visit_blocks(first, end, visit);
        }
        let mut next = first;
        for point in near.iter().map(|point| point.index()) {
            let singles = if by_hull { next..point } else { point..point + 1 };
            singles.for_each(|first| visit(Factor { first, size: 1, is_divisor: by_hull }));
            next = point + 1;
        }
    }
}

/// Visits the fewest aligned blocks that make up the points `first..end`.
fn visit_blocks(mut first: usize, end: usize, visit: &mut dyn FnMut(Factor)) {
    while let Some(level) = (end - first).checked_ilog2() {
        let size = 1 << level.min(first.trailing_zeros());
        visit(Factor { first, size, is_divisor: false });
        first += size;
    }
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

    /// Multiplies each of `values` by this product at its own one of `points`, leaving out a factor
    /// that is zero.
    pub fn multiply<F: Field>(self, field: &F, values: &mut [F::Symbol], points: &[F::Symbol]) {
        if IS_FIRMWARE {
            return self.multiply_by_block::<F, false>(field, values, points);
        }
        if self.size > BLOCK_PASSES {
            return self.multiply_by_block::<F, true>(field, values, points);
        }
        for root in (self.first..self.first + self.size).map(F::Symbol::from_index) {
            let own = position(field, Points::Listed(points), root).map(|at| (at, values[at]));
            field.mul_by_differences(values, Points::Listed(points), root);
            if let Some((at, value)) = own {
                values[at] = value;
            }
        }
    }

    /// The block's product is a linear function of the point, which is applied `ON_VECTORS` or else
    /// bit by bit.
    pub(super) fn multiply_by_block<F: Field, const ON_VECTORS: bool>(
        self,
        field: &F,
        values: &mut [F::Symbol],
        points: &[F::Symbol],
    ) {
        let vanishing = Vanishing::new(field, self.size.ilog2() as usize);
        let map = ON_VECTORS.then(|| LinearMap::from_fn(|bit| vanishing.at(bit)));
        let first = F::Symbol::from_index(self.first);
        let mut room = [F::Symbol::ZERO; CHUNK];
        let mut points = points.iter();
        for values in values.chunks_mut(CHUNK) {
            let factors = &mut room[..values.len()];
            for factor in &mut *factors {
                *factor = points.next().map_or(first, |&point| point ^ first);
            }
            match &map {
                Some(map) => map.apply_slice(factors),
                None if self.size == 1 => {}
                None => factors.iter_mut().for_each(|factor| *factor = vanishing.at(*factor)),
            }
            for factor in &mut *factors {
                *factor = if *factor == F::Symbol::ZERO { vanishing.derivative() } else { *factor };
            }
            field.mul_by_differences(values, Points::Listed(factors), F::Symbol::ZERO);
        }
    }
}

/// The monic polynomial whose roots are the first 2^level symbols. It is linear, so this holds its
/// value at each bit, and then its constant derivative.
struct Vanishing<S>([S; BITS + 1]);

const BITS: usize = 16;

impl<S: Symbol> Vanishing<S> {
    fn new(field: &impl Field<Symbol = S>, level: usize) -> Self {
        let mut values = [S::ONE; BITS + 1];
        for (bit, value) in values[..BITS].iter_mut().enumerate() {
            *value = S::from_index(1 << bit & (field.order() - 1));
        }
        for done in 0..level {
            // Twice the roots give W(x)·(W(x) − W(2^done)), whose derivative is W′·W(2^done).
            let (step, mut old) = (values[done], values);
            old[BITS] = S::ZERO;
            field.mul_by_differences(&mut values, Points::Listed(&old), step);
        }
        Self(values)
    }

    fn at(&self, point: S) -> S {
        let (mut bits, mut sum) = (point.index(), S::ZERO);
        while bits != 0 {
            sum ^= self.0[bits.trailing_zeros() as usize % BITS];
            bits &= bits - 1;
        }
        sum
    }

    fn derivative(&self) -> S {
        self.0[BITS]
    }
}
