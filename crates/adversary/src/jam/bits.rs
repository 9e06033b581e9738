//! Strings of bits, lowest bit of each byte first.

use std::ops::Range;

use rand::RngExt;

use super::pattern::JammerRng;

pub(super) fn get(bytes: &[u8], bit: usize) -> bool {
    bytes[bit / 8] >> (bit % 8) & 1 == 1
}

pub(crate) fn flip(bytes: &mut [u8], bit: usize) {
    bytes[bit / 8] ^= 1 << (bit % 8);
}

pub(crate) fn add(bytes: &mut [u8], other: &[u8]) {
    bytes.iter_mut().zip(other).for_each(|(byte, other)| *byte ^= other);
}

pub(super) fn weight(bytes: &[u8]) -> u64 {
    let (words, tail) = bytes.as_chunks();
    let words = words.iter().map(|&word| u64::from_le_bytes(word).count_ones());
    words.chain(tail.iter().map(|byte| byte.count_ones())).map(u64::from).sum()
}

/// Sets `count` bits, chosen uniformly from a `range` in which none is set.
pub(crate) fn scatter(bytes: &mut [u8], range: Range<usize>, count: usize, rng: &mut JammerRng) {
    // Drawing whichever are fewer, the set bits or the clear ones, keeps repeated draws rare.
    let is_dense = 2 * count > range.len();
    if is_dense {
        range.clone().for_each(|bit| flip(bytes, bit));
    }
    let mut left = if is_dense { range.len() - count } else { count };
    while left > 0 {
        let bit = rng.random_range(range.clone());
        // No branch, because it could not be predicted.
        let is_new = get(bytes, bit) == is_dense;
        bytes[bit / 8] ^= u8::from(is_new) << (bit % 8);
        left -= usize::from(is_new);
    }
}

/// Clears all but the first `most` bits that are set in `range`, and returns how many stay.
pub(crate) fn keep_first(bytes: &mut [u8], range: Range<usize>, most: usize) -> usize {
    let mut seen = 0;
    for bit in range {
        seen += usize::from(get(bytes, bit));
        bytes[bit / 8] &= !(u8::from(seen > most) << (bit % 8));
    }
    seen.min(most)
}

/// Sets or clears the last bits until the weight is from `least` to `most`, and returns it.
pub(crate) fn clamp_weight(bytes: &mut [u8], least: u64, most: u64) -> u64 {
    let found = weight(bytes);
    let wanted = found.clamp(least, most);
    let mut bit = 8 * bytes.len();
    let mut changes = found.abs_diff(wanted);
    while changes > 0 {
        bit -= 1;
        if get(bytes, bit) == (found > wanted) {
            flip(bytes, bit);
            changes -= 1;
        }
    }
    wanted
}
