//! Which packets carry which words, and how much loss that withstands. `docs/packets.md` has the proof.

use core::ops::Range;

use crate::base::search::boundary;
use crate::engine::groups::Stagger;

/// The size of GF(2¹⁶). A word that is carried for more packets repeats its evaluation points.
pub(super) const POINTS: u64 = 1 << 16;
pub(super) const SYMBOL_BYTES: u64 = size_of::<u16>() as u64;

/// Fills `bytes` from the first of `symbols`, low byte first.
pub(super) fn write_symbols(symbols: &[u16], bytes: &mut [u8]) {
    bytes.copy_from_slice(&bytemuck::cast_slice(symbols)[..bytes.len()]);
    if cfg!(target_endian = "big") {
        bytes.chunks_exact_mut(SYMBOL_BYTES as usize).for_each(<[u8]>::reverse);
    }
}

/// The parameters of a packet code. Here `width` is 3 and `step` is 2:
///
/// ```text
/// packet    0  1  2  3  4  5  6  7  8  9
/// slot 0    a0 a1 a2 a3 a4 a5 d0 d1 d2 d3      a0 is word a's slice at point 0
/// slot 1          b0 b1 b2 b3 b4 b5 e0 e1
/// slot 2                c0 c1 c2 c3 c4 c5
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shape {
    /// The Reed–Solomon dimension: any `need` packets that carry a word are enough to recover it.
    pub need: u64,
    /// The bytes in a slice, an even number.
    pub slice_bytes: u64,
    /// The receiver starts on a word only once it holds `gap` slices of the word before. A greater
    /// gap takes less memory. It is at most `step` and at most `need`.
    pub gap: u64,
    /// The packets from the first that carries one word to the first that carries the next.
    pub step: u64,
    /// The interleaving depth: a word is carried for `width` steps, so a packet carries at most
    /// `width` words. With 1, the code is an ordinary block code.
    pub width: u64,
}

impl Shape {
    /// The code with these parameters, which [`Plan::with_shape`](super::Plan::with_shape) checks.
    pub fn new(need: u64, slice_bytes: u64, gap: u64, step: u64, width: u64) -> Self {
        Self { need, slice_bytes, gap, step, width }
    }

    /// How many packets carry a word.
    pub(super) fn span(&self) -> u64 {
        self.width * self.step
    }

    /// The packets that carry `word`.
    pub(super) fn packets_of(&self, word: u64) -> Range<u64> {
        let first = word * self.step;
        first..first + self.span()
    }

    /// The words that `packet` carries, if the message is long enough to have them.
    pub(super) fn words_of(&self, packet: u64) -> Range<u64> {
        let end = packet / self.step + 1;
        end.saturating_sub(self.width)..end
    }

    /// The slices in a packet, for a message of `words` words.
    pub(super) fn slots(&self, words: u64) -> u64 {
        self.width.min(words)
    }

    pub(super) fn stagger(&self, words: u64) -> Stagger {
        Stagger::new(self.need, self.gap, self.slice_bytes / SYMBOL_BYTES, self.slots(words))
    }
}

/// The losses that a shape withstands, over a field of some number of points.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bound<'a> {
    shape: &'a Shape,
    stagger: Stagger,
    points: u64,
}

impl<'a> Bound<'a> {
    pub(super) fn new(shape: &'a Shape, words: u64, points: u64) -> Self {
        Self { shape, stagger: shape.stagger(words), points }
    }

    /// Whether a word meets the same point twice.
    pub(super) fn wraps(&self) -> bool {
        self.shape.span() > self.points
    }

    /// Whether a word has `need` usable packets left after `lost` losses in all.
    pub(super) fn survives(&self, lost: u64) -> bool {
        let repeats = if self.wraps() { self.stagger.repeats(lost, self.points) } else { Some(0) };
        repeats.is_some_and(|repeats| {
            lost.saturating_add(repeats).saturating_add(self.shape.need) <= self.shape.span()
        })
    }

    /// The most losses that every word survives.
    pub(super) fn budget(&self) -> u64 {
        if !self.wraps() {
            return self.shape.span() - self.shape.need;
        }
        boundary(0, self.shape.span(), |lost| self.survives(lost)).unwrap_or(0)
    }

    /// The losses that the receiver makes up for in each step. Repeats are bounded only over the
    /// whole stream, so with wrapped points none is promised.
    pub(super) fn refill(&self) -> u64 {
        if self.wraps() { 0 } else { self.shape.step - self.shape.gap }
    }

    /// Whether `run` successive packets may lose `lost` of them.
    pub(super) fn allows(&self, lost: u64, run: u64) -> bool {
        let beyond_span = u128::from(run.saturating_sub(self.shape.span()));
        let refilled = beyond_span * u128::from(self.refill()) / u128::from(self.shape.step);
        self.survives(lost.saturating_sub(refilled as u64))
    }
}
