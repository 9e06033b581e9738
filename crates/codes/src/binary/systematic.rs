//! Encoding, and decoding of the words whose systematic bits are right, by tables of nibbles.

use streamcode_field::Symbol;

use super::BinaryCode;
use super::packing::{Packer, load, store};

/// One limb of the codeword of each nibble of a symbol.
struct Nibbles([[u64; 16]; 4]);

impl Nibbles {
    #[inline(always)]
    fn new(code: &BinaryCode, limb: usize) -> Self {
        let mut tables = [[0; 16]; 4];
        for (table, rows) in tables.iter_mut().zip(code.generator.chunks_exact(4 * code.limbs())) {
            for bit in 0..4 {
                let row = rows[bit * code.limbs() + limb];
                (0..1 << bit).for_each(|below| table[1 << bit | below] = table[below] ^ row);
            }
        }
        Self(tables)
    }

    #[inline(always)]
    fn encode<S: Symbol>(&self, symbol: S) -> u64 {
        let nibbles = 0..2 * size_of::<S>();
        nibbles.fold(0, |sum, nibble| sum ^ self.0[nibble][symbol.index() >> (4 * nibble) & 15])
    }
}

pub(super) fn encode<S: Symbol>(code: &BinaryCode, symbols: &[S], packed: &mut [u8]) {
    let word_bytes = code.length / 8;
    if !code.length.is_multiple_of(8) {
        let (nibbles, mut packer) = (Nibbles::new(code, 0), Packer::new(packed));
        return symbols.iter().for_each(|&symbol| packer.push(nibbles.encode(symbol), code.length));
    }
    for limb in 0..code.limbs() {
        let nibbles = Nibbles::new(code, limb);
        // A short word spills zeros into the next, which is written after it.
        for (word, &symbol) in symbols.iter().enumerate() {
            store(&mut packed[word * word_bytes + 8 * limb..], nibbles.encode(symbol));
        }
    }
}

/// Takes each word's systematic bits for its symbol. The margin is 0 unless they are right.
#[inline(always)]
pub(super) fn decode<S: Symbol>(
    code: &BinaryCode,
    packed: &[u8],
    symbols: &mut [S],
    margins: &mut [u8],
) {
    let mask = code.limb_mask();
    for limb in 0..code.limbs() {
        let nibbles = Nibbles::new(code, limb);
        for (word, (symbol, margin)) in symbols.iter_mut().zip(&mut *margins).enumerate() {
            let received = load(packed, word * code.length + 64 * limb) & mask;
            if limb == 0 {
                (*symbol, *margin) = (S::from_index(received as usize), code.distance);
            }
            let errors = (received ^ nibbles.encode(*symbol)).count_ones();
            *margin = margin.saturating_sub(2 * errors as u8);
        }
    }
}
