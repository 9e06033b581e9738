//! A vector times a matrix of bytes in ordinary registers, with no multiplication for each entry.
//!
//! Rows whose factors share a nibble are summed first, eight bytes at a time, into one of 32
//! *buckets*. Folding the buckets gives, for each bit of a factor, the sum of the rows that have it.
//! Horner's rule then needs only seven multiplications by x, which are shifts.

use crate::simd::byte_tables::ByteField;

/// The columns that are summed in one pass over the rows.
const COLUMNS: usize = 32;

type Words = [u64; COLUMNS / 8];

/// The lowest bit of each byte.
const ONES: u64 = u64::MAX / 0xff;

/// [`Field::mul_add_rows`](crate::Field::mul_add_rows), where every row is whole.
pub(crate) fn mul_add_rows(
    field: &ByteField,
    dst: &mut [u8],
    factors: &[u8],
    rows: &[u8],
    stride: usize,
) {
    for (start, dst) in (0..).step_by(COLUMNS).zip(dst.chunks_mut(COLUMNS)) {
        let mut buckets = [[Words::default(); 16]; 2];
        for (row, &factor) in factors.iter().enumerate() {
            // Columns past the end of `dst` may belong to the next row. They are never stored.
            let words = load(&rows[row * stride + start..]);
            add(&mut buckets[0][usize::from(factor & 15)], words);
            add(&mut buckets[1][usize::from(factor >> 4)], words);
        }
        let mut sum = Words::default();
        for buckets in buckets.iter_mut().rev() {
            for half in [8, 4, 2, 1] {
                sum = sum.map(|word| times_x(field, word));
                for index in 0..half {
                    let with_bit = buckets[half + index];
                    add(&mut sum, with_bit);
                    add(&mut buckets[index], with_bit);
                }
            }
        }
        let bytes = sum.map(u64::to_le_bytes);
        dst.iter_mut().zip(bytes.as_flattened()).for_each(|(dst, byte)| *dst ^= byte);
    }
}

/// The first [`COLUMNS`] of `bytes`, padded with zeros.
#[inline(always)]
fn load(bytes: &[u8]) -> Words {
    let mut words = [[0; 8]; COLUMNS / 8];
    match bytes.first_chunk::<COLUMNS>() {
        Some(whole) => words.as_flattened_mut().copy_from_slice(whole),
        None => words.as_flattened_mut()[..bytes.len()].copy_from_slice(bytes),
    }
    words.map(u64::from_le_bytes)
}

#[inline(always)]
fn add(sum: &mut Words, term: Words) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum ^= term);
}

/// Multiplies each byte of `word` by x.
#[inline(always)]
fn times_x(field: &ByteField, word: u64) -> u64 {
    let top = field.bits - 1;
    let (carries, overflow) = (word >> top & ONES, field.shifts[0].apply(1 << top));
    (word ^ carries << top) << 1 ^ (carries * u64::from(overflow))
}
