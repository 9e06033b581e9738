//! Concatenated codes: each symbol of an outer codeword is sent as a block of an inner code.

mod base;
mod list;
mod outer;

use alloc::vec;
use alloc::vec::Vec;

use streamcode_field::Symbol;

use crate::error::{check_length, check_range};
use crate::{Error, InnerCode, Received, Verdict};
pub use base::BaseCode;
pub use list::Match;
pub use outer::OuterCode;

/// The most letters in a word. Twice this must fit 32 bits, as a cost and as a `usize`.
const LONGEST: usize = i32::MAX as usize;

/// The concatenation of any outer code with any inner code for its symbols.
///
/// Its distance is at least the product of theirs. A word is the inner blocks in order, laid out
/// as in [`Received`]. The first blocks carry the message, so the code is systematic if the inner
/// code is.
///
/// ```
/// use streamcode_codes::list::Limit;
/// use streamcode_codes::{Concatenation, Hadamard, Received, ReedSolomon};
/// use streamcode_field::Gf256;
///
/// let code = Concatenation::new(ReedSolomon::new(Gf256, 64, 5)?, Hadamard::augmented(8)?)?;
/// let mut word = vec![0; code.word_bytes()];
/// code.encode(b"hello", &mut word)?;
///
/// word[..448].iter_mut().for_each(|byte| *byte ^= 0xaa); // 22% of the bits
/// let codeword = code.decode(Received::new(&word))?.decided().unwrap();
/// assert_eq!(&codeword[..5], b"hello");
///
/// word[448..576].iter_mut().for_each(|byte| *byte ^= 0xaa); // 28%: another codeword is nearer
/// let list = code.list_decode(Received::new(&word), 576 * 4, Limit::default())?;
/// assert_eq!((&list[0].codeword[..5], &list[1].codeword[..5]), (&b"idmmn"[..], &b"hello"[..]));
/// # Ok::<(), streamcode_codes::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Concatenation<O, I> {
    outer: O,
    inner: I,
}

impl<O: OuterCode, I: InnerCode> Concatenation<O, I> {
    /// Joins two codes whose symbols have the same number of bits.
    pub fn new(outer: O, inner: I) -> Result<Self, Error> {
        let (inner_bits, outer_bits) = (inner.symbol_bits() as usize, outer.symbol_bits() as usize);
        check_range("the number of symbol bits", outer_bits, 1, 8 * size_of::<O::Symbol>())?;
        check_length("bits in the inner code's symbols", inner_bits, outer_bits)?;
        check_range("the number of bits in a letter", inner.letter_bits() as usize, 1, 8)?;
        check_range("the outer code's dimension", outer.dimension(), 1, outer.length())?;
        let longest = LONGEST / outer.length();
        check_range("the inner code's length", inner.length(), 1, longest)?;
        check_range("the inner code's distance", inner.distance(), 1, inner.length())?;
        Ok(Self { outer, inner })
    }

    /// The outer code.
    pub fn outer(&self) -> &O {
        &self.outer
    }

    /// The inner code.
    pub fn inner(&self) -> &I {
        &self.inner
    }

    /// The letters in a word.
    pub fn length(&self) -> usize {
        self.outer.length() * self.inner.length()
    }

    /// The bytes in a word.
    pub fn word_bytes(&self) -> usize {
        self.outer.length() * self.inner.block_bytes()
    }

    /// The product of the two codes' distances, in letters.
    pub fn distance(&self) -> usize {
        self.outer.distance() * self.inner.distance()
    }

    /// The share of a word's bits that are message.
    pub fn rate(&self) -> f64 {
        let message_bits = self.outer.dimension() as f64 * f64::from(self.inner.symbol_bits());
        message_bits / (self.length() as f64 * f64::from(self.inner.letter_bits()))
    }

    /// Encodes a message of the outer code into the [`Self::word_bytes`] bytes of `word`.
    pub fn encode(&self, message: &[O::Symbol], word: &mut [u8]) -> Result<(), Error> {
        check_length("symbols in the message", message.len(), self.outer.dimension())?;
        check_length("bytes in the word", word.len(), self.word_bytes())?;
        let mut codeword = vec![O::Symbol::ZERO; self.outer.length()];
        codeword[..message.len()].copy_from_slice(message);
        self.outer.encode(&mut codeword)?;
        (codeword.iter().zip(word.chunks_exact_mut(self.inner.block_bytes())))
            .try_for_each(|(symbol, block)| self.inner.encode(symbol.index() as u16, block))
    }

    /// Decodes to half the product distance, by generalised minimum distance decoding.
    ///
    /// The value is the outer codeword, which starts with the message. It is right, and its margin
    /// is positive, whenever 2·errors + erasures is below [`Self::distance`].
    pub fn decode(&self, word: Received<'_>) -> Result<Verdict<Vec<O::Symbol>>, Error> {
        let length = self.outer.length();
        word.check(&self.inner, length)?;
        let (mut symbols, mut margins) = (Vec::with_capacity(length), Vec::with_capacity(length));
        for block in word.blocks(self.inner.block_bytes()) {
            let verdict = self.inner.decode(block)?;
            symbols.push(O::Symbol::from_index(verdict.value.into()));
            margins.push(verdict.evidence.margin() as u32);
        }
        self.outer.decode_margins(&symbols, &margins, self.inner.distance() as u32)
    }
}
