//! GF(2)-linear maps on one byte, from which every multiplication by a constant is built.

use crate::Symbol;

/// A map on two bytes. Block `[i][j]` takes byte j of the input to byte i of the output.
pub(crate) type Blocks = [[ByteMap; 2]; 2];

/// The image of `symbol` under `blocks`.
#[inline(always)]
pub(crate) fn apply<S: Symbol>(blocks: &Blocks, symbol: S) -> S {
    let (low, high) = (symbol.index() as u8, (symbol.index() >> 8) as u8);
    if S::BITS == 8 {
        return S::from_index(blocks[0][0].apply(low).into());
    }
    let byte = |row: &[ByteMap; 2]| usize::from(row[0].apply(low) ^ row[1].apply(high));
    S::from_index(byte(&blocks[0]) | byte(&blocks[1]) << 8)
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
