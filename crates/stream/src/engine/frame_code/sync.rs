//! Sync words, and how to spot one among wrong bits.

use core::num::NonZeroU8;
use core::ops::Range;

/// Every sync word is a prefix of this, which is made of CCSDS markers of low autocorrelation.
const MARKER: u128 = 0x0347_76c7_2728_95b0_1acf_fc1d_352e_0000;
/// The bytes that the search loads to examine the eight starts in a byte.
pub(super) const WINDOW_BYTES: usize = 15;

/// The first bytes of [`MARKER`], and how many of their bits may be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SyncWord {
    bytes: NonZeroU8,
    errors: u8,
}

impl SyncWord {
    /// The longest that fits the window at every bit offset.
    pub(crate) const MOST_BYTES: u64 = 14;

    /// `None` if it is too long, or so tolerant that an idle line would match it at every bit.
    pub(crate) fn new(bytes: u64, errors: u64) -> Option<Self> {
        let bits = (1..=Self::MOST_BYTES).contains(&bytes).then(|| 8 * bytes)?;
        let ones = u64::from((MARKER >> (128 - bits)).count_ones());
        (errors < ones.min(bits - ones))
            .then_some(Self { bytes: NonZeroU8::new(bytes as u8)?, errors: errors as u8 })
    }

    pub(crate) fn bytes(self) -> u64 {
        self.bytes.get().into()
    }

    pub(crate) fn errors(self) -> u64 {
        self.errors.into()
    }

    pub(super) fn write(self, head: &mut [u8]) {
        head.copy_from_slice(&MARKER.to_be_bytes()[..self.bytes.get().into()]);
    }

    /// The first of `starts` at which the word lies in `held`, and whether it is inverted there.
    #[inline(always)]
    pub(super) fn find(self, held: &[u8], starts: Range<usize>) -> Option<(usize, bool)> {
        let (bits, errors) = (8 * u32::from(self.bytes.get()), u32::from(self.errors));
        let mask = !(u128::MAX >> bits);
        // Two halves of seven bytes each fit 64 bits at every offset. Most words have only one.
        let half =
            |index: u32| [MARKER, mask].map(|word| (word << (56 * index) >> 64) as u64 & !0xff);
        let [first, second] = [half(0), half(1)];
        for byte in starts.start / 8..starts.end.div_ceil(8) {
            let window: &[u8; WINDOW_BYTES] = held[byte..].first_chunk()?;
            let wrong_in = |at: usize, [marker, mask]: [u64; 2], offset: usize| {
                let bits = u64::from_be_bytes(core::array::from_fn(|i| window[at + i]));
                ((bits << offset ^ marker) & mask).count_ones()
            };
            for offset in 0..8 {
                let rest = if bits > 56 { wrong_in(7, second, offset) } else { 0 };
                let wrong = wrong_in(0, first, offset) + rest;
                // One comparison finds both too few wrong bits, which wrap, and too many.
                let is_match = wrong.wrapping_sub(errors + 1) >= bits - 2 * errors - 1;
                if is_match && starts.contains(&(8 * byte + offset)) {
                    return Some((8 * byte + offset, wrong > errors));
                }
            }
        }
        None
    }
}
