//! Short binary linear codes for symbols of 8, 10, 12 and 16 bits.
//!
//! They decode to half their distance, or [to the nearest codeword](BinaryCode::decode_nearest),
//! or from [soft bits](BinaryCode::decode_soft).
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

pub mod catalogue;
mod codebook;
mod nearest;
mod packing;
mod search;
mod syndromes;
mod systematic;

use core::fmt;

use streamcode_field::Symbol;

/// Words decoded together. They share the set-up of a search, and fill the lanes of its later stages.
const BATCH: usize = 128;

/// A systematic binary linear code from a fixed [`catalogue`]. It needs no heap.
///
/// Its length, dimension and distance name it: the catalogue never has two codes with all three alike.
pub struct BinaryCode {
    length: usize,
    dimension: usize,
    /// `minimum_distance`, or as much of it as a margin holds.
    distance: u8,
    minimum_distance: u16,
    /// One codeword a message bit, each as 64-bit limbs.
    generator: &'static [u64],
    /// Only through this are a decoder and its tables linked, so a program pays for the codes it names.
    decode_batch: fn(&Self, packed: &[u8], symbols: &mut [u16], margins: &mut [u8]),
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
    /// The longest word, in limbs of 64 bits.
    const MOST_LIMBS: usize = 8;

    /// The codes of stream format 2. This list never changes, so the codes that only coded frames
    /// use are reached by their names in [`catalogue`].
    pub fn catalogue() -> &'static [&'static Self] {
        &catalogue::EVERY
    }

    /// The code with these three parameters, if [`Self::catalogue`] has one.
    pub fn with_distance(length: usize, dimension: usize, distance: u8) -> Option<&'static Self> {
        let wanted = (length, dimension, distance);
        Self::catalogue().iter().copied().find(|code| code.parameters() == wanted)
    }

    /// The codes of stream format 1, whose symbols are one byte or two. This list never changes.
    pub fn format_1() -> &'static [Self] {
        &catalogue::FORMAT_1
    }

    /// The 13 codes of [`Self::format_1`], not the whole catalogue.
    #[deprecated(note = "use `format_1` for the same 13 codes, or `catalogue` for every code")]
    pub fn all() -> &'static [Self] {
        Self::format_1()
    }

    /// The code of this length and dimension, if [`Self::format_1`] has one.
    pub fn find(length: usize, dimension: usize) -> Option<&'static Self> {
        Self::format_1().iter().find(|code| (code.length, code.dimension) == (length, dimension))
    }

    /// Bits in a codeword.
    pub fn length(&self) -> usize {
        self.length
    }

    /// Bits in a symbol. A symbol of 8 is a `u8`, and a wider one a `u16`.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The distance that margins are out of: [`Self::minimum_distance`], or 255 if that is less.
    pub fn distance(&self) -> u8 {
        self.distance
    }

    /// The least distance between two codewords.
    pub fn minimum_distance(&self) -> usize {
        self.minimum_distance.into()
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
        let largest = symbols.iter().copied().fold(S::ZERO, S::max).index();
        if largest >> self.dimension != 0 {
            return expect("bits in a symbol", self.dimension, largest.ilog2() as usize + 1);
        }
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
        self.in_batches(packed, symbols, margins, |packed, symbols, margins| {
            (self.decode_batch)(self, packed, symbols, margins);
        });
        Ok(())
    }

    /// Has `decode` turn each batch of words into margins and 16-bit symbols, and narrows those.
    fn in_batches<S: Symbol>(
        &self,
        packed: &[u8],
        symbols: &mut [S],
        margins: &mut [u8],
        mut decode: impl FnMut(&[u8], &mut [u16], &mut [u8]),
    ) {
        let mut decoded = [0; BATCH];
        let batches = symbols.chunks_mut(BATCH).zip(margins.chunks_mut(BATCH));
        for ((symbols, margins), packed) in batches.zip(packed.chunks(BATCH / 8 * self.length)) {
            decode(packed, &mut decoded[..symbols.len()], margins);
            for (symbol, &value) in symbols.iter_mut().zip(&decoded) {
                *symbol = S::from_index(value.into());
            }
        }
    }

    fn parameters(&self) -> (usize, usize, u8) {
        (self.length, self.dimension, self.distance)
    }

    /// Stands in for `Clone`, which users have no need of.
    const fn copy(&self) -> Self {
        Self { ..*self }
    }

    fn symbol_mask(&self) -> u16 {
        u16::MAX >> (16 - self.dimension)
    }

    fn limbs(&self) -> usize {
        self.length.div_ceil(64)
    }

    /// The bits of a limb that belong to its word.
    fn limb_mask(&self) -> u64 {
        u64::MAX >> (64 - self.length.min(64))
    }

    fn check<S: Symbol>(&self, symbols: &[S], packed: &[u8]) -> Result<(), BinaryError> {
        self.check_width::<S>()?;
        expect("packed bytes", self.packed_len(symbols.len()), packed.len())
    }

    fn check_width<S: Symbol>(&self) -> Result<(), BinaryError> {
        if self.dimension.div_ceil(8) != size_of::<S>() {
            return expect("bits in a symbol", self.dimension, 8 * size_of::<S>());
        }
        Ok(())
    }
}

fn expect(what: &'static str, expected: usize, found: usize) -> Result<(), BinaryError> {
    if expected == found { Ok(()) } else { Err(BinaryError { what, expected, found }) }
}

impl PartialEq for BinaryCode {
    fn eq(&self, other: &Self) -> bool {
        self.parameters() == other.parameters()
    }
}

impl Eq for BinaryCode {}

impl fmt::Debug for BinaryCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{},{},{}]", self.length, self.dimension, self.minimum_distance)
    }
}

/// A code and its decoder, `by_syndrome`, `by_search` or `by_codebook`. Tables are built at compile time.
macro_rules! binary_code {
    ($length:literal, $dimension:literal, $distance:literal, $method:ident, $generator:expr) => {{
        const GENERATOR: &[u64] = &$generator;
        BinaryCode {
            length: $length,
            dimension: $dimension,
            distance: if $distance > 255_u16 { u8::MAX } else { $distance as u16 as u8 },
            minimum_distance: $distance,
            generator: GENERATOR,
            decode_batch: binary_code!(@$method $length, $dimension, $distance),
        }
    }};
    (@by_syndrome $length:literal, $dimension:literal, $distance:literal) => {{
        use super::syndromes::Table;
        static TABLE: Table<[u16; 1 << ($length - $dimension)]> = Table::new(GENERATOR, $distance);
        |code, packed, symbols, margins| Table::<[u16]>::decode(&TABLE, code, packed, symbols, margins)
    }};
    (@by_codebook $length:literal, $dimension:literal, $distance:literal) => {
        super::codebook::decode
    };
    (@by_search $length:literal, $dimension:literal, $distance:literal) => {{
        use super::search::{decode, unit_messages};
        const LIMBS: usize = GENERATOR.len() / $dimension;
        static UNITS: [u16; $length / $dimension * $dimension] = unit_messages(GENERATOR, $dimension);
        |code, packed, symbols, margins| decode::<LIMBS>(code, &UNITS, packed, symbols, margins)
    }};
}
use binary_code;
