//! Inner codes: short codes that each protect one symbol.

mod catalogue;
mod greedy;
mod hadamard;
mod linear;
mod table;

use alloc::vec;

use crate::error::{check_length, check_range};
use crate::{Error, Evidence, Verdict};
pub(crate) use greedy::GreedyCode;
pub use hadamard::Hadamard;
pub use linear::LinearCode;

/// A received word of an inner code, or several, with optional erasures.
///
/// The symbols of an inner code's alphabet are called *letters*, to tell them from the outer code's
/// symbols. Binary letters are packed eight to a byte, lowest bit first, and each inner codeword,
/// or *block*, is padded to whole bytes. Padding bits are ignored. Letters of a larger alphabet
/// take a byte each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Received<'a> {
    letters: &'a [u8],
    erased: Option<&'a [u8]>,
}

impl<'a> Received<'a> {
    /// Letters with no erasures.
    pub fn new(letters: &'a [u8]) -> Self {
        Self { letters, erased: None }
    }

    /// Letters with a mask in the same layout, whose non-zero letters mark the erasures.
    /// An erased letter may hold anything.
    pub fn with_erasures(letters: &'a [u8], erased: &'a [u8]) -> Result<Self, Error> {
        check_length("bytes in the erasure mask", erased.len(), letters.len())?;
        Ok(Self { letters, erased: Some(erased) })
    }

    /// The letters.
    pub fn letters(self) -> &'a [u8] {
        self.letters
    }

    /// The erasure mask, if there is one.
    pub fn erased(self) -> Option<&'a [u8]> {
        self.erased
    }

    /// The consecutive blocks of `bytes` bytes.
    pub(crate) fn blocks(self, bytes: usize) -> impl Iterator<Item = Self> {
        self.letters.chunks_exact(bytes).enumerate().map(move |(i, letters)| Self {
            letters,
            erased: self.erased.map(|mask| &mask[i * bytes..][..bytes]),
        })
    }

    /// Checks that this is `blocks` blocks of `code`.
    pub(crate) fn check(
        self,
        code: &(impl InnerCode + ?Sized),
        blocks: usize,
    ) -> Result<(), Error> {
        check_length("bytes of letters", self.letters.len(), blocks * code.block_bytes())?;
        if code.letter_bits() == 1 {
            return Ok(());
        }
        let order = 1 << code.letter_bits();
        let is_erased = |position: usize| self.erased.is_some_and(|mask| mask[position] != 0);
        let mut letters = self.letters.iter().map(|&letter| usize::from(letter)).enumerate();
        match letters.find(|&(position, letter)| letter >= order && !is_erased(position)) {
            Some((position, symbol)) => Err(Error::Symbol { position, symbol, order }),
            None => Ok(()),
        }
    }

    /// The number of erased letters in this block of `code`.
    pub(crate) fn erasures(self, code: &(impl InnerCode + ?Sized)) -> u32 {
        self.erased.map_or(0, |mask| weight(code, mask.iter().copied()))
    }

    /// Twice the errors, plus the erasures, that turn `codeword` into this block.
    pub(crate) fn cost(self, code: &(impl InnerCode + ?Sized), codeword: &[u8]) -> u32 {
        let differences = self.letters.iter().zip(codeword).map(|(a, b)| a ^ b);
        match self.erased {
            None => 2 * weight(code, differences),
            Some(mask) => {
                2 * weight(code, differences.zip(mask).map(|(d, m)| d | m)) - self.erasures(code)
            }
        }
    }
}

/// The number of non-zero letters in a block.
fn weight(code: &(impl InnerCode + ?Sized), bytes: impl Iterator<Item = u8>) -> u32 {
    if code.letter_bits() > 1 {
        return bytes.map(|letter| u32::from(letter != 0)).sum();
    }
    let (all, last) = bytes.fold((0, 0), |(all, _), byte| (all + byte.count_ones(), byte));
    all - (u32::from(last) >> (code.length().wrapping_sub(1) % 8 + 1)).count_ones()
}

/// A code that maps a symbol of up to 16 bits to a block of letters, laid out as in [`Received`].
///
/// The *cost* of a symbol is 2·errors + erasures, counted between its codeword and the received
/// block.
///
/// An implementation needs only its sizes and its encoder. The decoders provided search all
/// symbols.
pub trait InnerCode {
    /// The bits in a symbol, from 1 to 16.
    fn symbol_bits(&self) -> u32;

    /// The bits in a letter, from 1 to 8.
    fn letter_bits(&self) -> u32;

    /// The letters in a block.
    fn length(&self) -> usize;

    /// The fewest letters in which two codewords differ.
    fn distance(&self) -> usize;

    /// Writes the codeword of `symbol` to the [`Self::block_bytes`] bytes of `block`.
    fn encode(&self, symbol: u16, block: &mut [u8]) -> Result<(), Error>;

    /// The bytes in a block.
    fn block_bytes(&self) -> usize {
        if self.letter_bits() == 1 { self.length().div_ceil(8) } else { self.length() }
    }

    /// Writes the cost of every symbol to `costs`, which has 2^[`Self::symbol_bits`] entries.
    fn costs(&self, block: Received<'_>, costs: &mut [u32]) -> Result<(), Error> {
        check_costs(self, block, costs)?;
        let mut codeword = vec![0; self.block_bytes()];
        for (symbol, cost) in (0..=u16::MAX).zip(costs) {
            self.encode(symbol, &mut codeword)?;
            *cost = block.cost(self, &codeword);
        }
        Ok(())
    }

    /// Bounded-distance decoding: the symbol whose cost is below the distance, with the difference
    /// as its margin. If there is no such symbol, the margin is 0.
    fn decode(&self, block: Received<'_>) -> Result<Verdict<u16>, Error> {
        decode_by_search(self, block)
    }
}

impl<I: InnerCode + ?Sized> InnerCode for &I {
    fn symbol_bits(&self) -> u32 {
        I::symbol_bits(self)
    }

    fn letter_bits(&self) -> u32 {
        I::letter_bits(self)
    }

    fn length(&self) -> usize {
        I::length(self)
    }

    fn distance(&self) -> usize {
        I::distance(self)
    }

    fn encode(&self, symbol: u16, block: &mut [u8]) -> Result<(), Error> {
        I::encode(self, symbol, block)
    }

    fn costs(&self, block: Received<'_>, costs: &mut [u32]) -> Result<(), Error> {
        I::costs(self, block, costs)
    }

    fn decode(&self, block: Received<'_>) -> Result<Verdict<u16>, Error> {
        I::decode(self, block)
    }
}

fn decode_by_search(
    code: &(impl InnerCode + ?Sized),
    block: Received<'_>,
) -> Result<Verdict<u16>, Error> {
    let mut costs = vec![0; 1 << code.symbol_bits()];
    code.costs(block, &mut costs)?;
    let (cost, symbol) = costs.into_iter().zip(0..=u16::MAX).min().unwrap_or_default();
    Ok(verdict(code, symbol, cost))
}

/// Decodes errors and erasures in a binary block of at most 64 bytes, given a decoder of errors
/// alone.
///
/// It decodes once with the erased bits as zeros and once with them as ones. One filling gets at
/// most half of the erased bits wrong, so it has at most cost/2 errors.
fn decode_by_filling(
    code: &impl InnerCode,
    block: Received<'_>,
    decode_errors: impl Fn(&[u8]) -> Result<Verdict<u16>, Error>,
) -> Result<Verdict<u16>, Error> {
    const MOST_BYTES: usize = 64;
    let Some(mask) = block.erased else { return decode_errors(block.letters) };
    let mut best = (u32::MAX, 0);
    for fill in [0, 0xff] {
        let guess = &mut [0; MOST_BYTES][..mask.len()];
        for ((guess, &letters), &mask) in guess.iter_mut().zip(block.letters).zip(mask) {
            *guess = letters & !mask | fill & mask;
        }
        let symbol = decode_errors(guess)?.value;
        code.encode(symbol, guess)?;
        best = best.min((block.cost(code, guess), symbol));
    }
    let (cost, symbol) = best;
    Ok(verdict(code, symbol, cost))
}

fn verdict(code: &(impl InnerCode + ?Sized), symbol: u16, cost: u32) -> Verdict<u16> {
    let distance = code.distance() as u64;
    Verdict {
        value: symbol,
        evidence: Evidence::new(distance.saturating_sub(cost.into()), distance),
    }
}

fn check_encode(code: &impl InnerCode, symbol: u16, block: &[u8]) -> Result<(), Error> {
    check_range("the symbol", symbol.into(), 0, (1 << code.symbol_bits()) - 1)?;
    check_length("bytes in the block", block.len(), code.block_bytes())
}

fn check_costs(
    code: &(impl InnerCode + ?Sized),
    block: Received<'_>,
    costs: &[u32],
) -> Result<(), Error> {
    block.check(code, 1)?;
    check_length("costs", costs.len(), 1 << code.symbol_bits())
}
