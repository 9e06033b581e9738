//! The decoder of a row: inner words as they arrive, then GMD.

use bytemuck::{cast_slice, cast_slice_mut};
use fearless_simd::dispatch;
use streamcode_codes::Evidence;
use streamcode_codes::gmd::{Gmd, SoftWord};
use streamcode_field::{Field, Points, Symbol, simd_level};

use super::{RowCode, packing, twist};
use crate::engine::driver::Want;
use crate::engine::output::from_little_endian;

/// A hopeless row is dropped at a multiple of this many words, however the input was sliced.
const CHECKPOINT: usize = 256;

/// What has arrived of a row.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub(crate) words: usize,
    pub(crate) erasures: usize,
    /// How far the words' margins fall short of the inner distance, in all.
    deficit: u64,
}

/// A row as it arrives. Its symbols lie in words of the buffer, and only `decoder` knows their type.
pub(crate) struct Row<'a> {
    pub(crate) code: RowCode,
    pub(crate) decoder: &'a dyn RowDecoder,
    pub(crate) values: &'a mut [u32],
    pub(crate) margins: &'a mut [u8],
    pub(crate) tally: &'a mut Tally,
}

impl Row<'_> {
    /// The next bytes of the row, unless it is complete or hopeless.
    pub(crate) fn wanted(&self) -> Option<Want> {
        self.wanted_towards(self.margins.len())
    }

    /// The same, but not many more than make `words` words.
    pub(crate) fn wanted_towards(&self, words: usize) -> Option<Want> {
        let inner = self.code.inner;
        let arrived = self.tally.words;
        let length = self.margins.len();
        if arrived == length || arrived.is_multiple_of(CHECKPOINT) && self.is_hopeless() {
            return None;
        }
        // The fewest words that end on a byte.
        let unit = 8 >> inner.length().trailing_zeros().min(3);
        let checkpoint = (arrived + 1).next_multiple_of(CHECKPOINT);
        let end = words.min(checkpoint).next_multiple_of(unit).min(length);
        let bytes = inner.packed_len(arrived) as u64..inner.packed_len(end) as u64;
        Some(Want { bytes, unit: inner.packed_len(unit) })
    }

    /// Takes some of the bytes wanted, in whole units.
    pub(crate) fn absorb(&mut self, bytes: &[u8]) {
        let words = 8 * bytes.len() / self.code.inner.length();
        self.decoder.decode_words(self, bytes, words);
        self.count(words);
    }

    /// Takes the next `bytes` of those wanted as lost.
    pub(super) fn erase(&mut self, bytes: usize) {
        let words = 8 * bytes / self.code.inner.length();
        self.margins[self.tally.words..][..words].fill(0);
        self.count(words);
    }

    /// Takes the first k words that are not erased for the truth. They must have arrived.
    pub(crate) fn guess(&mut self, scratch: &mut [u32]) {
        if self.tally.erasures > 0 {
            self.decoder.fill_erasures(self, scratch);
        }
    }

    /// Decodes what has arrived. A row that was cut short has less distance.
    pub(crate) fn decode(&mut self, scratch: &mut [u32]) -> Evidence {
        if self.is_hopeless() {
            Evidence::new(0, self.code.distance())
        } else if (self.tally.words as u64) < self.code.dimension {
            Evidence::NONE
        } else {
            self.decoder.repair(self, scratch)
        }
    }

    /// The row's message, once it has been guessed or decoded, as `count` symbols of the caller's
    /// kind, low byte first. It is put in `scratch` unless it lies ready.
    pub(crate) fn message<'s, S: Symbol>(
        &'s self,
        count: usize,
        scratch: &'s mut [u32],
    ) -> &'s [S] {
        message(self.code, self.values, count, scratch)
    }

    /// The evidence for a codeword that agrees with every word of a whole row but its erasures.
    pub(super) fn evidence_if_right(&self) -> Evidence {
        Evidence::new(self.code.distance() - self.tally.deficit, self.code.distance())
    }

    /// A lower bound on the flips in the words that have arrived.
    pub(crate) fn flips_seen(&self) -> u64 {
        self.tally.deficit.div_ceil(2)
    }

    /// Forgets the row, to take the next.
    pub(crate) fn clear(&mut self) {
        *self.tally = Tally::default();
    }

    /// Adds the next `words` margins, at most a checkpoint's worth, to the tally.
    fn count(&mut self, words: usize) {
        let margins = &self.margins[self.tally.words..][..words];
        // A checkpoint's worth fits 16 bits, in which these sums are vectorised best.
        let (total, erasures) = dispatch!(simd_level(), _ => (
            margins.iter().map(|&margin| u16::from(margin)).sum::<u16>(),
            margins.iter().map(|&margin| u16::from(margin == 0)).sum::<u16>(),
        ));
        let most = words as u64 * u64::from(self.code.inner.distance());
        self.tally.deficit += most - u64::from(total);
        self.tally.erasures += usize::from(erasures);
        self.tally.words += words;
    }

    /// No codeword can have a positive margin, whatever the other words say.
    fn is_hopeless(&self) -> bool {
        self.tally.deficit >= self.code.distance()
    }

    fn word<S: Symbol>(&mut self) -> SoftWord<'_, S, u8> {
        SoftWord {
            points: Points::From(S::ZERO),
            dimension: self.code.dimension as usize,
            values: &mut cast_slice_mut(self.values)[..self.tally.words],
            margins: &self.margins[..self.tally.words],
            symbol_distance: self.code.inner.distance().into(),
        }
    }
}

/// See [`Row::message`].
pub(super) fn message<'s, S: Symbol>(
    code: RowCode,
    values: &'s [u32],
    count: usize,
    scratch: &'s mut [u32],
) -> &'s [S] {
    let bits = code.symbol_bits();
    if bits.is_multiple_of(8) && cfg!(target_endian = "little") {
        return &cast_slice(values)[..count];
    }
    let message = &mut cast_slice_mut(scratch)[..count];
    match bits {
        8 => packing::pack::<u8>(cast_slice(values), bits, cast_slice_mut(message)),
        _ => packing::pack::<u16>(cast_slice(values), bits, cast_slice_mut(message)),
    }
    from_little_endian(message);
    message
}

/// The steps that depend on the row's field. A receiver links only the fields that it names.
pub(crate) trait RowDecoder {
    /// Turns `bytes` into the row's next `words` symbols and margins.
    fn decode_words(&self, row: &mut Row<'_>, bytes: &[u8], words: usize);

    /// Fills the erasures in the row's message from the first words that are not erased.
    fn fill_erasures(&self, row: &mut Row<'_>, scratch: &mut [u32]);

    /// Corrects the message of a row that is not hopeless, and returns the evidence for it.
    fn repair(&self, row: &mut Row<'_>, scratch: &mut [u32]) -> Evidence;
}

impl<F: Field> RowDecoder for Gmd<F> {
    fn decode_words(&self, row: &mut Row<'_>, bytes: &[u8], words: usize) {
        let first = row.tally.words;
        let values: &mut [F::Symbol] = &mut cast_slice_mut(row.values)[first..][..words];
        let margins = &mut row.margins[first..][..words];
        row.code.inner.decode(bytes, values, margins).expect("pieces are whole words");
        if row.code.is_twisted {
            twist::apply(self.field().bits(), first, values);
        }
    }

    fn fill_erasures(&self, row: &mut Row<'_>, scratch: &mut [u32]) {
        Gmd::fill_erasures(self, row.word(), cast_slice_mut(scratch))
            .expect("k words have arrived");
    }

    fn repair(&self, row: &mut Row<'_>, scratch: &mut [u32]) -> Evidence {
        let mut decoded =
            self.decode(row.word(), cast_slice_mut(scratch)).expect("k words have arrived");
        decoded.repair();
        decoded.evidence()
    }
}
