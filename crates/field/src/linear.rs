//! Maps that are linear over GF(2).

use core::fmt;
use core::marker::PhantomData;

use bytemuck::cast_slice_mut;

use crate::simd::byte_map::{self, Blocks, ByteMap};
use crate::{FieldError, Symbol, kernels};

/// A GF(2)-linear map on the bits of a symbol: a change of basis, a trace, a constant multiplier.
///
/// It takes 160 bytes and no heap.
///
/// ```
/// use streamcode_field::LinearMap;
///
/// let gray = LinearMap::from_fn(|bit: u8| bit ^ bit >> 1);
/// let mut bytes = [0, 1, 2, 3];
/// gray.apply_slice(&mut bytes);
/// assert_eq!(bytes, [0, 1, 3, 2]);
/// assert_eq!(gray.inverse()?.apply(2), 3);
/// # Ok::<(), streamcode_field::FieldError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct LinearMap<S> {
    pub(crate) blocks: Blocks,
    symbol: PhantomData<S>,
}

impl<S: Symbol> LinearMap<S> {
    /// The linear map that agrees with `image` on the symbols 1, 2, 4, 8, …
    pub fn from_fn(mut image: impl FnMut(S) -> S) -> Self {
        let mut columns = [[[0; 8]; 2]; 2];
        for bit in 0..S::BITS as usize {
            let image = image(S::from_index(1 << bit)).index();
            columns[0][bit / 8][bit % 8] = image as u8;
            columns[1][bit / 8][bit % 8] = (image >> 8) as u8;
        }
        Self { blocks: columns.map(|row| row.map(ByteMap::new)), symbol: PhantomData }
    }

    /// The image of `symbol`.
    #[inline]
    pub fn apply(&self, symbol: S) -> S {
        byte_map::apply(&self.blocks, symbol)
    }

    /// Replaces each symbol with its image, on vector kernels.
    pub fn apply_slice(&self, symbols: &mut [S]) {
        match S::BITS {
            8 => kernels::apply_to_bytes(&self.blocks, cast_slice_mut(symbols)),
            _ => kernels::apply_to_pairs(&self.blocks, cast_slice_mut(symbols)),
        }
    }

    /// The inverse of this map on its image.
    ///
    /// If the top bits of a symbol all map to zero, as in a field narrower than its symbol type,
    /// they are left out of the domain. Fails if the images of the remaining bits are linearly
    /// dependent.
    pub fn inverse(&self) -> Result<Self, FieldError> {
        let image = |bit: usize| self.apply(S::from_index(1 << bit)).index() as u16;
        let used = (0..S::BITS as usize).rfind(|&bit| image(bit) != 0).map_or(1, |top| top + 1);
        // Entry i is an image whose top bit is i, with its source.
        let mut pivots = [(0u16, 0u16); 16];
        let reduce = |pivots: &[(u16, u16); 16], start: (u16, u16)| {
            (0..16).rfold(start, |(rest, source), bit| match rest >> bit & 1 {
                0 => (rest, source),
                _ => (rest ^ pivots[bit].0, source ^ pivots[bit].1),
            })
        };
        for position in 0..used {
            let (rest, source) = reduce(&pivots, (image(position), 1 << position));
            let top = rest.checked_ilog2().ok_or(FieldError::Dependent { position })?;
            pivots[top as usize] = (rest, source);
        }
        Ok(Self::from_fn(|bit| S::from_index(reduce(&pivots, (bit.index() as u16, 0)).1.into())))
    }
}

impl<S: Symbol> fmt::Debug for LinearMap<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries((0..S::BITS).map(|bit| self.apply(S::from_index(1 << bit)))).finish()
    }
}
