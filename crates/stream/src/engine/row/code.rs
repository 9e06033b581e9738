//! The parameters of a row's code, and the sizes that follow from them.

use streamcode_codes::binary::BinaryCode;

/// Reed–Solomon over a binary inner code: the code of each row of a product stream.
///
/// It is also an ordinary block code, which a [`RowReader`](super::RowReader) decodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RowCode {
    pub(crate) inner: &'static BinaryCode,
    /// In words, each of which is one symbol under the inner code.
    pub(crate) length: u64,
    pub(crate) dimension: u64,
    /// See [`twist`](super::twist).
    pub(crate) is_twisted: bool,
}

impl RowCode {
    /// The row of format 1 with `length` inner words, of which the first `dimension` are the
    /// message. `None` unless 1 ≤ `dimension` ≤ `length` ≤ the number of inner codewords.
    pub fn new(inner: &'static BinaryCode, length: u64, dimension: u64) -> Option<Self> {
        Some(Self { inner, length, dimension, is_twisted: false }).filter(|code| code.is_code())
    }

    /// The bytes in a row.
    pub fn bytes(self) -> u64 {
        (self.length * self.inner.length() as u64).div_ceil(8)
    }

    /// The least number of bits in which two rows differ.
    pub fn distance(self) -> u64 {
        (self.length - self.dimension + 1) * u64::from(self.inner.distance())
    }

    pub(crate) fn is_code(self) -> bool {
        1 <= self.dimension && self.dimension <= self.length && self.length <= self.order()
    }

    /// The size of the row's field.
    pub(crate) fn order(self) -> u64 {
        1 << self.symbol_bits()
    }

    pub(crate) fn symbol_bits(self) -> u32 {
        self.inner.dimension() as u32
    }

    /// The bytes that hold a row's symbols in a decoder.
    pub(crate) fn value_bytes(self) -> u64 {
        self.length * u64::from(self.symbol_bits().div_ceil(8))
    }

    /// The bytes that decoding a row takes on top of those: GMD needs two symbols a word.
    pub(crate) fn scratch_bytes(self) -> u64 {
        2 * self.value_bytes()
    }
}
