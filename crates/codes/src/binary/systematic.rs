//! Encoding, and decoding of the words whose systematic bits are right, by table look-ups.

use fearless_simd::dispatch;
use streamcode_field::{Symbol, simd_level};

use super::BinaryCode;
use super::packing::{Packer, load, store};

/// One limb of the codeword of each value of each digit of a symbol.
struct Digits<const BASE: usize, const COUNT: usize>([[u64; BASE]; COUNT]);

/// Half the look-ups.
type Bytes = Digits<256, 2>;
/// An eighth of the stack, which receivers are short of.
type Nibbles = Digits<16, 4>;

impl<const BASE: usize, const COUNT: usize> Digits<BASE, COUNT> {
    const BITS: usize = BASE.ilog2() as usize;

    #[inline(always)]
    fn new(code: &BinaryCode, limb: usize) -> Self {
        let mut tables = [[0; BASE]; COUNT];
        let digits = code.generator.chunks(Self::BITS * code.limbs());
        for (table, rows) in tables.iter_mut().zip(digits) {
            for bit in 0..rows.len() / code.limbs() {
                let (row, (below, above)) =
                    (rows[bit * code.limbs() + limb], table.split_at_mut(1 << bit));
                above.iter_mut().zip(below).for_each(|(above, below)| *above = *below ^ row);
            }
        }
        Self(tables)
    }

    #[inline(always)]
    fn encode<S: Symbol>(&self, symbol: S) -> u64 {
        let digit = |place: usize| (symbol.index() >> (Self::BITS * place)) % BASE;
        (0..S::BITS as usize / Self::BITS).fold(0, |sum, place| sum ^ self.0[place][digit(place)])
    }
}

pub(super) fn encode<S: Symbol>(code: &BinaryCode, symbols: &[S], packed: &mut [u8]) {
    let word_bytes = code.length / 8;
    if !code.length.is_multiple_of(8) {
        return match Packer::WIDEST / code.length {
            4.. => encode_unaligned::<S, 4>(code, symbols, packed),
            2.. => encode_unaligned::<S, 2>(code, symbols, packed),
            _ => encode_unaligned::<S, 1>(code, symbols, packed),
        };
    }
    for limb in 0..code.limbs() {
        let table = Bytes::new(code, limb);
        // A short word spills zeros into the next, which is written after it.
        for (word, &symbol) in symbols.iter().enumerate() {
            store(packed, word * word_bytes + 8 * limb, table.encode(symbol));
        }
    }
}

/// Each push waits for the one before, so it takes `WORDS` words at once.
fn encode_unaligned<S: Symbol, const WORDS: usize>(
    code: &BinaryCode,
    symbols: &[S],
    packed: &mut [u8],
) {
    let table = Bytes::new(code, 0);
    let mut packer = Packer::new(packed);
    let (groups, rest) = symbols.as_chunks::<WORDS>();
    for group in groups {
        let words =
            group.iter().rfold(0, |later, &symbol| later << code.length | table.encode(symbol));
        packer.push(words, WORDS * code.length);
    }
    for &symbol in rest {
        packer.push(table.encode(symbol), code.length);
    }
}

/// Takes each word's systematic bits for its symbol. The margin is 0 unless they are right.
pub(super) fn decode(code: &BinaryCode, packed: &[u8], symbols: &mut [u16], margins: &mut [u8]) {
    // The dispatch is for the instruction that counts bits.
    dispatch!(simd_level(), _ => count_errors(code, packed, symbols, margins));
}

#[inline(always)]
fn count_errors(code: &BinaryCode, packed: &[u8], symbols: &mut [u16], margins: &mut [u8]) {
    let (length, distance, mask) = (code.length, code.distance, code.limb_mask());
    let nibbles = Nibbles::new(code, 0);
    // The loop only counts errors, and reads nothing that it has written.
    for (word, (symbol, errors)) in symbols.iter_mut().zip(&mut *margins).enumerate() {
        let received = load(packed, word * length) & mask;
        let value = received as u16 & code.symbol_mask();
        (*symbol, *errors) = (value, (received ^ nibbles.encode(value)).count_ones() as u8);
    }
    for limb in 1..code.limbs() {
        let nibbles = Nibbles::new(code, limb);
        for (word, (&symbol, errors)) in symbols.iter().zip(&mut *margins).enumerate() {
            let received = load(packed, word * length + 64 * limb);
            *errors = errors.saturating_add((received ^ nibbles.encode(symbol)).count_ones() as u8);
        }
    }
    for errors in margins {
        *errors = distance.saturating_sub(*errors).saturating_sub(*errors);
    }
}
