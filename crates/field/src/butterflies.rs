//! The order and the twiddles of the butterflies in an additive FFT of 2^k points.
//!
//! At level i, a block of 2^(i+1) coefficients stands for g + Wᵢ·h, where g and h are its two
//! halves. On the first half of the block's points Wᵢ is a constant t, the *twiddle*, and on the
//! second half it is t + 1. So a butterfly replaces (g, h) with (g + t·h, g + t·h + h).

use crate::Symbol;

/// The most levels that a field has.
pub(crate) const LEVELS: usize = 16;

/// Entry `[j][i]` is Wᵢ(2^j).
pub(crate) type Basis<S> = [[S; LEVELS]; LEVELS];

/// One transform, of vectors of `width` symbols at the points from `first`.
#[derive(Clone, Copy, Debug)]
pub struct Transform<'a, S> {
    pub(crate) basis: &'a Basis<S>,
    pub(crate) width: usize,
    pub(crate) first: usize,
    /// From values to coefficients.
    pub(crate) inverse: bool,
}

impl<S: Symbol> Transform<'_, S> {
    /// Calls `halves` for each block's butterflies, depth first, so that a block is finished while
    /// it is in the cache.
    ///
    /// A block of the lowest `leaf_levels` levels goes to `leaf` whole, with the twiddle of each
    /// level.
    #[inline(always)]
    pub(crate) fn walk<T>(
        self,
        data: &mut [T],
        leaf_levels: usize,
        halves: impl Fn(&mut [T], &mut [T], S),
        leaf: impl Fn(&mut [T], &[S; LEVELS]),
    ) {
        let Self { basis, width, first, inverse } = self;
        let levels = (data.len() / width).ilog2() as usize;
        // Without leaves, every block still starts at an even point.
        let step = leaf_levels.max(1).min(levels);
        let (leaves, lowest) = (1 << (levels - step), leaf_levels.min(levels));
        let (mut point, mut twiddles) = (0, [S::ZERO; LEVELS]);
        for index in 0..leaves {
            let start = (if inverse { leaves - 1 - index } else { index }) << step;
            while point != first + start {
                let bit = (point ^ (first + start)).trailing_zeros() as usize;
                twiddles.iter_mut().zip(basis[bit]).for_each(|(twiddle, term)| *twiddle ^= term);
                point ^= 1 << bit;
            }
            let (data, top) = (&mut data[start * width..], levels.min(start.trailing_zeros() as _));
            // The blocks that start here, from the greatest down to the leaf, or back.
            for turn in lowest..top + 1 {
                let size = if inverse { turn } else { top + lowest - turn };
                let block = &mut data[..width << size];
                if size == lowest {
                    leaf(block, &twiddles);
                } else {
                    let (low, high) = block.split_at_mut(width << (size - 1));
                    halves(low, high, twiddles[size - 1]);
                }
            }
        }
    }
}

#[inline(always)]
pub(crate) fn butterfly<T: Copy + core::ops::BitXor<Output = T>>(
    low: T,
    high: T,
    inverse: bool,
    times_twiddle: impl Fn(T) -> T,
) -> (T, T) {
    if inverse {
        (low ^ times_twiddle(low ^ high), low ^ high)
    } else {
        let low = low ^ times_twiddle(high);
        (low, low ^ high)
    }
}
