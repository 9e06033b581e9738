//! Between bytes and symbols of up to 16 bits, each lowest bit first.

use streamcode_field::Symbol;

use crate::engine::output::read_symbols;

/// Cuts `bytes` into symbols of `bits` bits, with zeros past their end.
pub(super) fn unpack<S: Symbol>(bytes: &[u8], bits: u32, symbols: &mut [S]) {
    if bits == S::BITS {
        return read_symbols(bytes, symbols);
    }
    let mask = (1 << bits) - 1;
    let cut = |index: usize| {
        let held = load(bytes.get(index * quartet_bytes(bits)..).unwrap_or_default());
        [0, 1, 2, 3].map(|place| S::from_index((held >> (place * bits) & mask) as usize))
    };
    let (quartets, rest) = symbols.as_chunks_mut();
    quartets.iter_mut().enumerate().for_each(|(index, quartet)| *quartet = cut(index));
    rest.copy_from_slice(&cut(quartets.len())[..rest.len()]);
}

/// Fills `bytes` from symbols of `bits` bits, which must be enough. Spare bits are dropped.
pub(crate) fn pack<S: Symbol>(symbols: &[S], bits: u32, bytes: &mut [u8]) {
    let join =
        |quartet: &[S]| quartet.iter().rfold(0, |held, next| held << bits | next.index() as u64);
    let (quartets, rest) = symbols.as_chunks::<4>();
    let joined = quartets.iter().map(|quartet| join(quartet)).chain([join(rest)]);
    for (start, held) in (0..bytes.len()).step_by(quartet_bytes(bits)).zip(joined) {
        // This spills zeros into the next quartet, which is written after it.
        store(held, &mut bytes[start..]);
    }
}

/// Four symbols of an even number of bits are whole bytes.
fn quartet_bytes(bits: u32) -> usize {
    bits as usize / 2
}

/// The first eight bytes, with zeros past the end.
#[inline(always)]
fn load(bytes: &[u8]) -> u64 {
    match bytes.first_chunk() {
        Some(&eight) => u64::from_le_bytes(eight),
        None => bytes.iter().rfold(0, |held, &byte| held << 8 | u64::from(byte)),
    }
}

/// Writes as much of `held` as fits.
#[inline(always)]
fn store(held: u64, bytes: &mut [u8]) {
    match bytes.first_chunk_mut() {
        Some(eight) => *eight = held.to_le_bytes(),
        None => bytes.copy_from_slice(&held.to_le_bytes()[..bytes.len()]),
    }
}
