//! Maps that are linear over GF(2).

use core::fmt;
use core::marker::PhantomData;

use crate::{FieldError, Symbol};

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

/// A map on two bytes. Block `[i][j]` takes byte j of the input to byte i of the output.
pub(crate) type Blocks = [[ByteMap; 2]; 2];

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
        let (low, high) = (symbol.index() as u8, (symbol.index() >> 8) as u8);
        if S::BITS == 8 {
            return S::from_index(self.blocks[0][0].apply(low).into());
        }
        let byte = |row: &[ByteMap; 2]| usize::from(row[0].apply(low) ^ row[1].apply(high));
        S::from_index(byte(&self.blocks[0]) | byte(&self.blocks[1]) << 8)
    }

    /// Replaces each symbol with its image, on vector kernels.
    pub fn apply_slice(&self, symbols: &mut [S]) {
        S::apply_slice(self, symbols);
    }

    /// The map that undoes this one on its image.
    ///
    /// High bits that all map to zero are left out, as they are in a field narrower than its
    /// symbol type. Fails if the images of the other bits are dependent.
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

/// A linear map on one byte, in the two forms that vector instructions take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ByteMap {
    /// The images of the low nibble, and of the high nibble.
    pub(crate) nibbles: [[u8; 16]; 2],
    /// GFNI's layout: byte 7 − i selects the input bits that sum to output bit i.
    pub(crate) matrix: u64,
}

impl ByteMap {
    pub(crate) const ZERO: Self = Self { nibbles: [[0; 16]; 2], matrix: 0 };

    /// The map that takes bit i to `columns[i]`.
    pub(crate) const fn new(columns: [u8; 8]) -> Self {
        let mut map = Self::ZERO;
        let mut nibble = 1usize;
        while nibble < 16 {
            let (bit, rest) = (nibble.trailing_zeros() as usize, nibble & (nibble - 1));
            map.nibbles[0][nibble] = map.nibbles[0][rest] ^ columns[bit];
            map.nibbles[1][nibble] = map.nibbles[1][rest] ^ columns[bit + 4];
            nibble += 1;
        }
        let mut bit = 0;
        while bit < 8 {
            // The product gathers one bit of each column in the top byte.
            let spread = u64::from_le_bytes(columns) >> bit & 0x0101_0101_0101_0101;
            map.matrix = map.matrix << 8 | spread.wrapping_mul(0x0102_0408_1020_4080) >> 56;
            bit += 1;
        }
        map
    }

    #[inline(always)]
    pub(crate) const fn apply(&self, byte: u8) -> u8 {
        self.nibbles[0][(byte & 15) as usize] ^ self.nibbles[1][(byte >> 4) as usize]
    }
}
