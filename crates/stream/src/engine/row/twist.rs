//! A different shuffle of the symbols at each position, so that an inverted row is no row.
//!
//! Inverting a link adds the same word of ones everywhere. If the inner decoder takes that for a
//! symbol u, the row gains the constant u, which is a Reed–Solomon codeword: a perfect row of
//! another message. The twist adds a pseudorandom even mask to each *odd* symbol. That is linear
//! over GF(2), undoes itself, and keeps every distance. For every inner code u is odd, so what the
//! row gains is pseudorandom instead of constant.

use fearless_simd::dispatch;
use streamcode_field::{Symbol, simd_level};

/// Twists, or untwists, `symbols` of `bits` bits, which start at position `first` of their row.
pub(super) fn apply<S: Symbol>(bits: u32, first: usize, symbols: &mut [S]) {
    dispatch!(simd_level(), _ => {
        let mut position = first as u16;
        for symbol in symbols {
            let if_odd = (symbol.index() as u16 & 1).wrapping_neg();
            *symbol ^= S::from_index(usize::from(mask(bits, position) & if_odd));
            position = position.wrapping_add(1);
        }
    });
}

/// In 16-bit arithmetic, which every vector unit has.
#[inline(always)]
fn mask(bits: u32, position: u16) -> u16 {
    let spread = position.wrapping_add(1).wrapping_mul(0x9e37);
    let mixed = (spread ^ spread >> 7).wrapping_mul(0x6a09);
    mixed >> (u16::BITS - bits) & !1
}
