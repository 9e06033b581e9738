//! Short binary linear codes for bytes and 16-bit symbols, decoded to half their distance.
//!
//! Codewords are packed end to end, lowest bit first, and each starts with its symbol.
//!
//! ```
//! use streamcode_codes::binary::BinaryCode;
//!
//! let code = BinaryCode::find(40, 16).unwrap();
//! let mut packed = [0; 10];
//! code.encode(&[0xbeef_u16, 7], &mut packed)?;
//! packed[0] ^= 0b1_1111;
//!
//! let (mut symbols, mut margins) = ([0_u16; 2], [0; 2]);
//! code.decode(&packed, &mut symbols, &mut margins)?;
//! assert_eq!((symbols, margins), ([0xbeef, 7], [12 - 2 * 5, 12]));
//! # Ok::<(), streamcode_codes::binary::BinaryError>(())
//! ```

mod packing;
mod search;
mod systematic;
mod tables;

use core::fmt;

use fearless_simd::dispatch;
use streamcode_field::{Symbol, simd_level};

use search::BATCH;

/// A systematic binary linear code from a fixed catalogue. It needs no heap.
#[derive(PartialEq, Eq)]
pub struct BinaryCode {
    length: usize,
    dimension: usize,
    distance: u8,
    /// One codeword a message bit, each as 64-bit limbs.
    generator: &'static [u64],
    /// For each coordinate of an information set, the message whose codeword has that bit and no
    /// other of the set.
    unit_messages: &'static [u16],
}

/// Why slices do not fit a [`BinaryCode`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected {expected} {what}, found {found}")]
#[non_exhaustive]
pub struct BinaryError {
    /// What was counted.
    pub what: &'static str,
    /// The count that the code needs.
    pub expected: usize,
    /// The count given.
    pub found: usize,
}

impl BinaryCode {
    /// Every code of the catalogue.
    pub fn all() -> &'static [Self] {
        &tables::CODES
    }

    /// The code of this length and dimension, if the catalogue has one.
    pub fn find(length: usize, dimension: usize) -> Option<&'static Self> {
        Self::all().iter().find(|code| (code.length, code.dimension) == (length, dimension))
    }

    /// Bits in a codeword.
    pub fn length(&self) -> usize {
        self.length
    }

    /// Bits in a symbol: 8 or 16.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The least distance between two codewords.
    pub fn distance(&self) -> u8 {
        self.distance
    }

    /// The bytes that `words` packed codewords take.
    pub fn packed_len(&self, words: usize) -> usize {
        (words / 8)
            .saturating_mul(self.length)
            .saturating_add((words % 8 * self.length).div_ceil(8))
    }

    /// Writes the codewords of `symbols`. Spare bits of the last byte are zero.
    pub fn encode<S: Symbol>(&self, symbols: &[S], packed: &mut [u8]) -> Result<(), BinaryError> {
        self.check(symbols, packed)?;
        systematic::encode(self, symbols, packed);
        Ok(())
    }

    /// Decodes each word to a symbol and a margin: d − 2e if it lies e < d/2 bits from a codeword,
    /// and otherwise 0, beside the word's own systematic bits.
    pub fn decode<S: Symbol>(
        &self,
        packed: &[u8],
        symbols: &mut [S],
        margins: &mut [u8],
    ) -> Result<(), BinaryError> {
        self.check(symbols, packed)?;
        expect("margins", symbols.len(), margins.len())?;
        dispatch!(simd_level(), _ => systematic::decode(self, packed, symbols, margins));
        let batches = symbols.chunks_mut(BATCH).zip(margins.chunks_mut(BATCH));
        for ((symbols, margins), packed) in batches.zip(packed.chunks(BATCH / 8 * self.length)) {
            if margins.contains(&0) {
                let mut errors = [0; BATCH];
                search::search(self, packed, &mut errors, margins);
                for (symbol, error) in symbols.iter_mut().zip(errors) {
                    *symbol ^= S::from_index(error.into());
                }
            }
        }
        Ok(())
    }

    fn limbs(&self) -> usize {
        self.length.div_ceil(64)
    }

    /// The bits of a limb that belong to its word.
    fn limb_mask(&self) -> u64 {
        u64::MAX >> (64 - self.length.min(64))
    }

    fn check<S: Symbol>(&self, symbols: &[S], packed: &[u8]) -> Result<(), BinaryError> {
        expect("bits in a symbol", self.dimension, 8 * size_of::<S>())?;
        expect("packed bytes", self.packed_len(symbols.len()), packed.len())
    }
}

fn expect(what: &'static str, expected: usize, found: usize) -> Result<(), BinaryError> {
    if expected == found { Ok(()) } else { Err(BinaryError { what, expected, found }) }
}

impl fmt::Debug for BinaryCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{},{},{}]", self.length, self.dimension, self.distance)
    }
}

macro_rules! binary_code {
    ($length:literal, $dimension:literal, $distance:literal, $generator:expr) => {{
        const GENERATOR: &[u64] = &$generator;
        BinaryCode {
            length: $length,
            dimension: $dimension,
            distance: $distance,
            generator: GENERATOR,
            unit_messages: &const {
                super::unit_messages::<{ $length / $dimension * $dimension }>(GENERATOR, $dimension)
            },
        }
    }};
}
use binary_code;

/// Inverts the generator on each information set. A singular set fails the build.
const fn unit_messages<const COORDINATES: usize>(
    generator: &[u64],
    dimension: usize,
) -> [u16; COORDINATES] {
    let limbs = generator.len() / dimension;
    let mut messages = [0; COORDINATES];
    let mut start = 0;
    while start < COORDINATES {
        // Gauss–Jordan elimination, with the set's bits below the message that gives them.
        let mut rows = [0u32; 16];
        let mut i = 0;
        while i < dimension {
            let bits = generator[i * limbs + start / 64] >> (start % 64);
            rows[i] = (bits & ((1 << dimension) - 1)) as u32 | 1 << (16 + i);
            i += 1;
        }
        let mut column = 0;
        while column < dimension {
            let mut pivot = column;
            while rows[pivot] >> column & 1 == 0 {
                pivot += 1;
            }
            rows.swap(column, pivot);
            i = 0;
            while i < dimension {
                if i != column && rows[i] >> column & 1 == 1 {
                    rows[i] ^= rows[column];
                }
                i += 1;
            }
            column += 1;
        }
        i = 0;
        while i < dimension {
            messages[start + i] = (rows[i] >> 16) as u16;
            i += 1;
        }
        start += dimension;
    }
    messages
}
