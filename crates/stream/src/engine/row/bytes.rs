//! A short cut for rows of bytes, which are so short that GMD's set-up would be most of their time.
//!
//! Most rows have no error and few erasures. Let wᵢ be the barycentric weights of the row's n
//! points, and Π the polynomial with a root at each of its e erasures. The wᵢ are the values of the
//! polynomial that vanishes from n to the next power of two, N. So the row's other values yᵢ lie on
//! a codeword exactly if the polynomial through wᵢ·yᵢ·Π(i), with zeros up to N, has degree below
//! k + e + N − n. That takes one transform.
//!
//! The same products restore the erasures. Let Πₜ have only the first t roots. Then Σ wᵢ·yᵢ·Πₜ(i)
//! is zero over a whole codeword, and has no term for the first t erasures: a triangular system.

use bytemuck::cast_slice_mut;
use streamcode_codes::gmd::Gmd;
use streamcode_codes::{Evidence, interpolate};
use streamcode_field::fft::prefix_weights;
use streamcode_field::{Field, Gf256, Points};

use super::{Row, RowCode, RowDecoder};

const LONGEST: usize = 256;

/// A row with more erasures than this is likely to have an error too.
const FEW_ERASURES: usize = 16;

/// The decoder of one code over [`Gf256`].
#[derive(Clone, Debug)]
pub(crate) struct ByteRows {
    gmd: Gmd<Gf256>,
    /// Zero past the row's length.
    weights: [u8; LONGEST],
}

impl ByteRows {
    pub(super) fn new(code: RowCode) -> Self {
        let mut weights = [0; LONGEST];
        prefix_weights(&Gf256, &mut weights[..code.length as usize]);
        Self { gmd: Gmd::new(Gf256), weights }
    }

    /// Fills the erasures of a whole row if its other values lie on a codeword, and says whether
    /// they do. There must be k of them.
    fn fill_if_right(&self, row: &mut Row<'_>, scratch: &mut [u8]) -> bool {
        let length = row.margins.len();
        let values = &mut cast_slice_mut(row.values)[..length];
        let product = &mut scratch[..length.next_power_of_two()];
        let erasures = &mut [0; FEW_ERASURES][..row.tally.erasures];
        let erased = (0..=u8::MAX).zip(&*row.margins).filter(|&(_, &margin)| margin == 0);
        erasures.iter_mut().zip(erased).for_each(|(erasure, (point, _))| *erasure = point);

        product[..length].copy_from_slice(values);
        Gf256.mul_each(product, &self.weights);
        let mut sums = [0; FEW_ERASURES];
        for (sum, &erasure) in sums.iter_mut().zip(&*erasures) {
            *sum = interpolate::sum(product);
            Gf256.mul_by_differences(product, Points::From(0), erasure);
        }
        self.gmd.fft().to_coefficients(product, 0).expect("a power of two of bytes");
        let checks = length - row.code.dimension as usize - erasures.len();
        if product[product.len() - checks..] != [0; LONGEST][..checks] {
            return false;
        }
        self.correct(values, erasures, &mut sums);
        true
    }

    /// `sums[t]` is Σ wᵢ·yᵢ·Πₜ(i) over the `values` as they are, so only the errors count in it.
    fn correct(&self, values: &mut [u8], erasures: &[u8], sums: &mut [u8]) {
        for (last, &point) in erasures.iter().enumerate().rev() {
            // Dividing by each factor of Π in turn gives this error's term in the sum before.
            let mut term = sums[last];
            for (sum, &earlier) in sums[..last].iter_mut().zip(erasures).rev() {
                term = Gf256.div(term, point ^ earlier);
                *sum ^= term;
            }
            values[usize::from(point)] ^= Gf256.div(term, self.weights[usize::from(point)]);
        }
    }
}

impl RowDecoder for ByteRows {
    fn decode_words(&self, row: &mut Row<'_>, bytes: &[u8], words: usize) {
        self.gmd.decode_words(row, bytes, words);
    }

    fn fill_erasures(&self, row: &mut Row<'_>, scratch: &mut [u32]) {
        RowDecoder::fill_erasures(&self.gmd, row, scratch);
    }

    fn repair(&self, row: &mut Row<'_>, scratch: &mut [u32]) -> Evidence {
        let is_whole = row.tally.words == row.margins.len();
        if is_whole
            && row.tally.erasures <= FEW_ERASURES
            && self.fill_if_right(row, cast_slice_mut(scratch))
        {
            return row.evidence_if_right();
        }
        self.gmd.repair(row, scratch)
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;
    use streamcode_codes::binary::catalogue::N13_K8_D4;

    use super::super::{Tally, row_encoder};
    use super::*;

    fn decode(code: RowCode, decoder: &dyn RowDecoder, mut bytes: &[u8]) -> (Evidence, Vec<u8>) {
        let mut row = Row {
            code,
            decoder,
            values: &mut [0; LONGEST / 4],
            margins: &mut [0; LONGEST][..code.length as usize],
            tally: &mut Tally::default(),
        };
        while let Some(want) = row.wanted() {
            row.absorb(bytes.split_off(..want.bytes.count()).unwrap());
        }
        let scratch = &mut [u32::MAX; LONGEST / 2][..code.length.div_ceil(2) as usize];
        let evidence = row.decode(scratch);
        let count = if evidence.margin() > 0 { code.dimension as usize } else { 0 };
        (evidence, row.message(count, scratch).to_vec())
    }

    #[test]
    fn the_short_cut_gives_the_verdict_of_gmd() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut restored = 0;
        for length in (1..=LONGEST as u64).flat_map(|length| [length; 12]) {
            let code = RowCode::new(&N13_K8_D4, length, rng.random_range(1..=length)).unwrap();
            let message: Vec<u8> = (0..code.dimension).map(|_| rng.random()).collect();
            let mut bytes = Vec::new();
            row_encoder(code, 0).unwrap().encode(&message, message.len(), &mut bytes);
            // Two flips erase a word, and three may make it wrong.
            let most_flips = rng.random_range(2..=3);
            for _ in 0..rng.random_range(0..2 * FEW_ERASURES) {
                let start = 13 * rng.random_range(0..length as usize) + rng.random_range(0..10);
                for bit in start..start + rng.random_range(1..=most_flips) {
                    bytes[bit / 8] ^= 1 << (bit % 8);
                }
            }
            let verdict = decode(code, &ByteRows::new(code), &bytes);
            assert_eq!(verdict, decode(code, &Gmd::new(Gf256), &bytes), "{code:?}");
            restored += usize::from(verdict.1 == message);
        }
        assert!(restored > 2000, "{restored}");
    }
}
