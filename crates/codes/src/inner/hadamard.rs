//! Hadamard and first-order Reed–Muller codes, decoded by the fast Walsh–Hadamard transform.

use alloc::vec;

use super::{InnerCode, Received, check_costs, check_encode, verdict};
use crate::error::check_range;
use crate::{Error, Verdict};

/// Correlations of the longest code still fit an `i16`.
const MOST_VARIABLES: usize = 14;

/// Codes of up to this many bytes are transformed on the stack.
const STACK_BYTES: usize = 32;

/// Eight correlations: one vector register on every machine that has them.
type Lanes = [i16; 8];

/// The transform of each byte, with its bits read as +1 and −1. It replaces three rounds.
static BYTE_SPECTRA: [Lanes; 256] = {
    let mut spectra = [[0; 8]; 256];
    let mut i = 0;
    while i < 256 * 8 {
        let differences = (i / 8) as u8 ^ linear_byte(i % 8);
        spectra[i / 8][i % 8] = 8 - 2 * differences.count_ones() as i16;
        i += 1;
    }
    spectra
};

/// The values of a linear function at the points 0 to 7.
const fn linear_byte(function: usize) -> u8 {
    [0x00, 0xaa, 0xcc, 0x66, 0xf0, 0x5a, 0x3c, 0x96][function % 8]
}

/// The binary code of all linear, or all affine, functions of m bits. Its length is 2^m and its
/// distance is half that.
///
/// Both kinds are systematic: bit i of a symbol is letter 2^i, and the extra top bit of the
/// augmented code is letter 0. Decoding takes m·2^m additions, and finds every symbol's cost.
///
/// ```
/// use streamcode_codes::{Hadamard, InnerCode, Received};
///
/// let code = Hadamard::augmented(6)?; // [32,6,16]
/// let mut block = [0; 4];
/// code.encode(45, &mut block)?;
/// block[1] ^= 0b0111;
///
/// let verdict = code.decode(Received::new(&block))?;
/// assert_eq!((verdict.value, verdict.evidence.margin()), (45, 16 - 2 * 3));
/// # Ok::<(), streamcode_codes::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Hadamard {
    variables: u32,
    augmented: bool,
}

impl Hadamard {
    /// The Hadamard code [2^bits, bits, 2^(bits − 1)], for `bits` from 1 to 14.
    pub fn new(bits: u32) -> Result<Self, Error> {
        check_range("the number of symbol bits", bits as usize, 1, MOST_VARIABLES)?;
        Ok(Self { variables: bits, augmented: false })
    }

    /// The first-order Reed–Muller code [2^(bits − 1), bits, 2^(bits − 2)], for `bits` from 2 to
    /// 15: the Hadamard code with the complement of each word.
    pub fn augmented(bits: u32) -> Result<Self, Error> {
        check_range("the number of symbol bits", bits as usize, 2, MOST_VARIABLES + 1)?;
        Ok(Self { variables: bits - 1, augmented: true })
    }

    /// Passes `read` the block's correlation, agreements minus errors, with each linear function.
    #[inline]
    fn correlate<T>(&self, block: Received<'_>, read: impl FnOnce(&[i16]) -> T) -> T {
        let (mut stack, mut heap);
        let spectrum: &mut [Lanes] = if block.letters.len() <= STACK_BYTES {
            stack = [[0; 8]; STACK_BYTES];
            &mut stack[..block.letters.len()]
        } else {
            heap = vec![[0; 8]; block.letters.len()];
            &mut heap
        };
        let padding = self.padding();
        if block.erased.is_none() && padding == 0 {
            for (lanes, &byte) in spectrum.iter_mut().zip(block.letters) {
                *lanes = BYTE_SPECTRA[usize::from(byte)];
            }
        } else {
            // An erased bit counts as the mean of a 0 and a 1.
            for (i, (lanes, &byte)) in spectrum.iter_mut().zip(block.letters).enumerate() {
                let mask = block.erased.map_or(0, |mask| mask[i]) | padding;
                let [low, high] =
                    [byte & !mask, byte | mask].map(|b| &BYTE_SPECTRA[usize::from(b)]);
                *lanes = core::array::from_fn(|lane| (low[lane] + high[lane]) >> 1);
            }
        }
        for round in 0..spectrum.len().ilog2() {
            for group in spectrum.chunks_exact_mut(2 << round) {
                let (left, right) = group.split_at_mut(1 << round);
                for (left, right) in left.iter_mut().zip(right) {
                    let (a, b) = (*left, *right);
                    *left = core::array::from_fn(|lane| a[lane].wrapping_add(b[lane]));
                    *right = core::array::from_fn(|lane| a[lane].wrapping_sub(b[lane]));
                }
            }
        }
        read(&spectrum.as_flattened()[..self.length()])
    }

    /// The bits of a byte that lie past the end of a very short code.
    fn padding(&self) -> u8 {
        (0xff_u32 << self.length().min(8)) as u8
    }
}

impl InnerCode for Hadamard {
    fn symbol_bits(&self) -> u32 {
        self.variables + u32::from(self.augmented)
    }

    fn letter_bits(&self) -> u32 {
        1
    }

    fn length(&self) -> usize {
        1 << self.variables
    }

    fn distance(&self) -> usize {
        self.length() / 2
    }

    fn encode(&self, symbol: u16, block: &mut [u8]) -> Result<(), Error> {
        check_encode(self, symbol, block)?;
        // Complementing a codeword complements its symbol, since the code is systematic.
        let complemented = usize::from(symbol) >= self.length();
        let function = usize::from(if complemented { !symbol } else { symbol });
        block[0] = (linear_byte(function) ^ if complemented { 0xff } else { 0 }) & !self.padding();
        for round in 0..block.len().ilog2() {
            let flip = if function >> (round + 3) & 1 == 1 { 0xff } else { 0 };
            let (known, next) = block.split_at_mut(1 << round);
            next.iter_mut().zip(known).for_each(|(next, known)| *next = *known ^ flip);
        }
        Ok(())
    }

    fn costs(&self, block: Received<'_>, costs: &mut [u32]) -> Result<(), Error> {
        check_costs(self, block, costs)?;
        let length = self.length() as i32;
        let (plain, complements) = costs.split_at_mut(self.length());
        self.correlate(block, |spectrum| {
            for (cost, &correlation) in plain.iter_mut().zip(spectrum) {
                *cost = (length - i32::from(correlation)) as u32;
            }
            for (cost, &correlation) in complements.iter_mut().zip(spectrum.iter().rev()) {
                *cost = (length + i32::from(correlation)) as u32;
            }
        });
        Ok(())
    }

    fn decode(&self, block: Received<'_>) -> Result<Verdict<u16>, Error> {
        block.check(self, 1)?;
        let (symbol, correlation) = self.correlate(block, |spectrum| {
            let strength = |c: i16| if self.augmented { c.max(c.wrapping_neg()) } else { c };
            let best = spectrum.iter().fold(i16::MIN, |best, &c| best.max(strength(c)));
            // A maximum vectorises where a search for the position does not.
            let function = (spectrum.iter().zip(0..i16::MAX))
                .fold(0, |found, (&c, i)| found.max(if strength(c) == best { i } else { 0 }))
                as usize;
            let complemented = spectrum[function] != best;
            (if complemented { 2 * self.length() - 1 - function } else { function }, best)
        });
        Ok(verdict(self, symbol as u16, (self.length() as i32 - i32::from(correlation)) as u32))
    }
}
