//! What is found by going through every codeword.

use super::packing::load;
use super::{BinaryCode, systematic};

type Limbs = [u64; BinaryCode::MOST_LIMBS];

impl BinaryCode {
    /// The number of ones in each of the 2^k codewords, in no particular order.
    pub fn weights(&self) -> impl Iterator<Item = usize> {
        self.distances_from(Limbs::default()).map(|(_, distance)| distance)
    }

    /// Each symbol, with the distance of its codeword from `word`. The symbols come in Gray's
    /// order, so each codeword differs from the one before by one row of the generator.
    fn distances_from(&self, mut word: Limbs) -> impl Iterator<Item = (u16, usize)> {
        (0..1u32 << self.dimension).map(move |step| {
            let row = self.generator.chunks(self.limbs()).nth(step.trailing_zeros() as usize);
            word.iter_mut().zip(row.unwrap_or_default()).for_each(|(limb, row)| *limb ^= row);
            let distance: u32 = word.iter().map(|limb| limb.count_ones()).sum();
            ((step ^ step >> 1) as u16, distance as usize)
        })
    }
}

/// Decodes a batch to half the distance, for a code of whole limbs that has few codewords.
pub(super) fn decode(code: &BinaryCode, packed: &[u8], symbols: &mut [u16], margins: &mut [u8]) {
    systematic::decode(code, packed, symbols, margins);
    let distance = usize::from(code.distance);
    for ((word, symbol), margin) in packed.chunks(code.length / 8).zip(symbols).zip(margins) {
        if *margin > 0 {
            continue;
        }
        let mut limbs = Limbs::default();
        limbs.iter_mut().zip(word.chunks(8)).for_each(|(limb, bytes)| *limb = load(bytes, 0));
        if let Some((near, errors)) = code.distances_from(limbs).find(|near| 2 * near.1 < distance)
        {
            (*symbol, *margin) = (near, (distance - 2 * errors) as u8);
        }
    }
}
