//! Decoding to the nearest codeword, by a Walsh–Hadamard transform over the 2^k symbols.
//!
//! Bit j of the codeword of symbol u is the parity of u & cⱼ, where cⱼ is column j of the generator.
//! Let yⱼ be positive for a received 0 and negative for a 1. The word's correlation with that
//! codeword is Σ yⱼ·(−1)^(u·cⱼ), which is the transform, at u, of the array that has each yⱼ added
//! at index cⱼ. So any linear code is decoded in about k·2^k additions, whatever its length.

use core::array::from_fn;

use fearless_simd::dispatch;
use streamcode_field::{Symbol, simd_level};

use super::packing::load;
use super::{BinaryCode, BinaryError, expect, systematic};

/// The correlations in one block. The transform within a block is a look-up in [`Sum::SIGNS`].
const LANES: usize = 16;

impl BinaryCode {
    /// The scratch space that [`Self::decode_nearest`] and [`Self::decode_soft`] need, in elements.
    pub fn transform_len(&self) -> usize {
        (1 << self.dimension) + self.length
    }

    /// Decodes each word to the symbol of its nearest codeword, however far that is.
    ///
    /// Every other codeword is at least `margin` bits further. The margin is 0 exactly if two
    /// codewords tie, and the symbol is then one of the nearest.
    ///
    /// ```
    /// use streamcode_codes::binary::catalogue::N128_K8_D64 as CODE;
    ///
    /// let mut word = [0; 16];
    /// CODE.encode(b"x", &mut word)?;
    /// // Forty flips are nine more than `decode` corrects.
    /// word[..5].iter_mut().for_each(|byte| *byte = !*byte);
    ///
    /// let (mut symbol, mut margin) = ([0], [0]);
    /// CODE.decode_nearest(&word, &mut symbol, &mut margin, &mut [0; 256 + 128])?;
    /// assert!(symbol == *b"x" && margin[0] > 0);
    /// # Ok::<(), streamcode_codes::binary::BinaryError>(())
    /// ```
    pub fn decode_nearest<S: Symbol>(
        &self,
        packed: &[u8],
        symbols: &mut [S],
        margins: &mut [u8],
        scratch: &mut [i16],
    ) -> Result<(), BinaryError> {
        self.check(symbols, packed)?;
        expect("margins", symbols.len(), margins.len())?;
        let mut transform = Transform::new(self, scratch)?;
        self.in_batches(packed, symbols, margins, |packed, symbols, margins| {
            // A word whose systematic bits are right, and which has few errors, needs no transform.
            systematic::decode(self, packed, symbols, margins);
            transform.decode_undecided(packed, symbols, margins);
        });
        Ok(())
    }

    /// Decodes each word of soft bits to the symbol whose codeword correlates best with it. On a
    /// Gaussian channel that is the most likely symbol.
    ///
    /// `soft` has one value for each bit of each codeword, in order: positive for a 0, negative for
    /// a 1, larger if surer, and 0 if erased. A codeword's cost is the sum of the magnitudes that
    /// contradict it, and the margin is the runner-up's cost less the winner's, up to 65,535.
    ///
    /// ```
    /// use streamcode_codes::binary::catalogue::N9_K8_D2 as PARITY;
    ///
    /// // The parity fails, so the least certain bit is taken to be wrong.
    /// let soft = [-90, 80, -5, 70, 99, 60, 85, 75, -95];
    /// let (mut symbol, mut margin) = ([0_u8], [0]);
    /// PARITY.decode_soft(&soft, &mut symbol, &mut margin, &mut [0; 256 + 9])?;
    /// assert_eq!((symbol, margin), ([0b1], [60 - 5]));
    /// # Ok::<(), streamcode_codes::binary::BinaryError>(())
    /// ```
    pub fn decode_soft<S: Symbol>(
        &self,
        soft: &[i8],
        symbols: &mut [S],
        margins: &mut [u16],
        scratch: &mut [i32],
    ) -> Result<(), BinaryError> {
        self.check_width::<S>()?;
        expect("soft bits", symbols.len().saturating_mul(self.length), soft.len())?;
        expect("margins", symbols.len(), margins.len())?;
        let mut transform = Transform::new(self, scratch)?;
        for ((word, symbol), margin) in soft.chunks(self.length).zip(symbols).zip(margins) {
            let (best, lead) =
                dispatch!(simd_level(), _ => transform.best(#[inline(always)] |bit| word[bit]));
            *symbol = S::from_index(best.into());
            *margin = lead.try_into().unwrap_or(u16::MAX);
        }
        Ok(())
    }
}

/// An integer that holds correlations: 16 bits for hard decisions, and 32 for soft ones. Neither
/// overflows, and wrapping arithmetic spares a debug build the checks that would stop vectorising.
trait Sum: Copy + Ord + Default + From<i8> + From<i16> + Into<i32> + 'static {
    const MIN: Self;
    /// Row c holds (−1)^(u·c) for each u.
    const SIGNS: &'static [[Self; LANES]; LANES];

    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
}

macro_rules! sums {
    ($($type:ty),*) => {$(
        impl Sum for $type {
            const MIN: Self = Self::MIN;
            const SIGNS: &'static [[Self; LANES]; LANES] = &{
                let mut signs = [[0; LANES]; LANES];
                let mut entry = 0;
                while entry < LANES * LANES {
                    let (row, lane) = (entry / LANES, entry % LANES);
                    signs[row][lane] = 1 - 2 * ((row & lane).count_ones() % 2) as Self;
                    entry += 1;
                }
                signs
            };

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn times(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }
        }
    )*};
}

sums!(i16, i32);

struct Transform<'a, T> {
    /// The generator's columns, each as the low 16 bits of an element.
    columns: &'a [T],
    /// One correlation for each symbol.
    blocks: &'a mut [[T; LANES]],
}

impl<'a, T: Sum> Transform<'a, T> {
    fn new(code: &BinaryCode, scratch: &'a mut [T]) -> Result<Self, BinaryError> {
        let needed = code.transform_len();
        expect("elements of scratch space", needed, scratch.len().min(needed))?;
        let (correlations, columns) = scratch[..needed].split_at_mut(1 << code.dimension);
        for (bit, column) in columns.iter_mut().enumerate() {
            let limbs = code.generator[bit / 64..].iter().step_by(code.limbs());
            let bits = limbs.rfold(0, |above, limb| above << 1 | (limb >> (bit % 64) & 1) as i16);
            *column = bits.into();
        }
        Ok(Self { columns, blocks: correlations.as_chunks_mut().0 })
    }

    /// The symbol that correlates best with the bits that `value` gives, and half its lead.
    #[inline(always)]
    fn best(&mut self, value: impl Fn(usize) -> i8) -> (u16, u32) {
        self.blocks.fill([T::default(); LANES]);
        for (bit, &column) in self.columns.iter().enumerate() {
            let column = usize::from(column.into() as u16);
            let (signs, value) = (T::SIGNS[column % LANES], T::from(value(bit)));
            let block = &mut self.blocks[column / LANES];
            *block = lanewise(*block, signs, |sum, sign| sum.plus(sign.times(value)));
        }
        // Every dimension is even, so the rounds between blocks go two at a time.
        let mut stride = 1;
        while stride < self.blocks.len() {
            for group in self.blocks.chunks_exact_mut(4 * stride) {
                two_rounds(group, stride);
            }
            stride *= 4;
        }
        self.winner()
    }

    #[inline(always)]
    fn winner(&self) -> (u16, u32) {
        let (mut best, mut second) = ([T::MIN; LANES], [T::MIN; LANES]);
        for &block in &*self.blocks {
            second = lanewise(second, lanewise(best, block, T::min), T::max);
            best = lanewise(best, block, T::max);
        }
        let lane = (0..LANES).max_by_key(|&lane| best[lane]).unwrap_or_default();
        let greatest = core::mem::replace(&mut best[lane], second[lane]);
        let runner_up = best.into_iter().fold(T::MIN, T::max);
        let block = self.blocks.iter().position(|block| block[lane] == greatest);
        (
            (block.unwrap_or_default() * LANES + lane) as u16,
            greatest.minus(runner_up).into() as u32 / 2,
        )
    }
}

impl Transform<'_, i16> {
    /// Decodes the words of a batch whose margin is 0.
    #[inline(never)]
    fn decode_undecided(&mut self, packed: &[u8], symbols: &mut [u16], margins: &mut [u8]) {
        let length = self.columns.len();
        for (word, (symbol, margin)) in symbols.iter_mut().zip(margins).enumerate() {
            if *margin > 0 {
                continue;
            }
            let mut limbs = [0; BinaryCode::MOST_LIMBS];
            for (limb, bits) in limbs[..length.div_ceil(64)].iter_mut().enumerate() {
                *bits = load(packed, word * length + 64 * limb);
            }
            let (best, lead) = dispatch!(simd_level(), _ => self.best(
                #[inline(always)]
                |bit| 1 - 2 * (limbs[bit / 64 % limbs.len()] >> (bit % 64) & 1) as i8
            ));
            (*symbol, *margin) = (best, lead.try_into().unwrap_or(u8::MAX));
        }
    }
}

/// Two rounds of butterflies among the four quarters of `group`, each of `stride` blocks.
#[inline(always)]
fn two_rounds<T: Sum>(group: &mut [[T; LANES]], stride: usize) {
    let (low, high) = group.split_at_mut(2 * stride);
    let ((a, b), (c, d)) = (low.split_at_mut(stride), high.split_at_mut(stride));
    for (((a, b), c), d) in a.iter_mut().zip(b).zip(c).zip(d) {
        let ((ab, a_b), (cd, c_d)) = (butterfly(*a, *b), butterfly(*c, *d));
        (*a, *c) = butterfly(ab, cd);
        (*b, *d) = butterfly(a_b, c_d);
    }
}

#[inline(always)]
fn butterfly<T: Sum>(a: [T; LANES], b: [T; LANES]) -> ([T; LANES], [T; LANES]) {
    (lanewise(a, b, T::plus), lanewise(a, b, T::minus))
}

#[inline(always)]
fn lanewise<T: Sum>(a: [T; LANES], b: [T; LANES], combine: impl Fn(T, T) -> T) -> [T; LANES] {
    from_fn(
        #[inline(always)]
        |lane| combine(a[lane], b[lane]),
    )
}
