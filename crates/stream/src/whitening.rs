//! The fixed sequence that every stream is XORed with.

use fearless_simd::dispatch;
use streamcode_field::simd_level;

/// XORs the whitening sequence onto `bytes`, which start at byte `position` of a stream.
///
/// The codes are linear, so without it a dead link's zeros would be a perfect stream. Encoders and
/// decoders apply it themselves; a second application recovers the bare codeword.
pub fn whiten(position: u64, bytes: &mut [u8]) {
    let offset = (position % 8) as usize;
    let (head, body) = bytes.split_at_mut(bytes.len().min((8 - offset) % 8));
    xor_part(head, position / 8, offset);
    let first = position.div_ceil(8);
    let (words, tail) = body.as_chunks_mut();
    xor_part(tail, first + words.len() as u64, 0);
    dispatch!(simd_level(), _ => {
        for (i, word) in words.iter_mut().enumerate() {
            *word = (u64::from_le_bytes(*word) ^ split_mix(first + i as u64)).to_le_bytes();
        }
    });
}

fn xor_part(bytes: &mut [u8], word: u64, offset: usize) {
    bytes
        .iter_mut()
        .zip(&split_mix(word).to_le_bytes()[offset..])
        .for_each(|(byte, mask)| *byte ^= mask);
}

/// Output `index` of SplitMix64 from seed 0, which can be computed from any position.
#[inline(always)]
fn split_mix(index: u64) -> u64 {
    let z = (index + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ z >> 31
}
