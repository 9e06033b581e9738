//! The `width` words that a live receiver holds, in its buffer.
//!
//! A word has `need` *cells*, each with a slice and its point. Slice i of new data lies in cell i, so
//! that it can be written before the word is complete. A parity slice stands in for a missing one.
//!
//! ```text
//! │ marks │ counts of each word │ cells and points of each word │ scratch space │
//! ```

use streamcode_field::Gf65536;

use crate::base::buffer::{ALIGNMENT, Arena};
use crate::engine::groups::{Flight, Groups, Stagger};
use crate::engine::output::from_little_endian;
use crate::packet::shape::{SYMBOL_BYTES, Shape};

/// The point of an empty cell. A live plan's span ends before it.
const EMPTY: u16 = u16::MAX;

/// A word's slices, and how many of those are parity.
type Counts = [u32; 2];
const HELD: usize = 0;
const PARITY: usize = 1;

pub(in crate::packet) struct Window<'a> {
    shape: Shape,
    marks: &'a mut [u32],
    counts: &'a mut [Counts],
    /// Cells hold a frame's bytes as they came. They are symbols only while their word is decoded.
    words: &'a mut [u32],
    scratch: &'a mut [u16],
}

/// One word's part of the buffer.
struct Cells<'a> {
    slices: &'a mut [u8],
    points: &'a mut [u16],
}

impl<'a> Window<'a> {
    const MARK_WORDS: u64 = 4;

    /// The layout of one word.
    fn stagger(shape: Shape) -> Stagger {
        shape.stagger(1)
    }

    /// What [`Self::new`] takes from a buffer, beside the scratch space.
    pub(in crate::packet) fn bytes(shape: Shape) -> u64 {
        let word = size_of::<Counts>() as u64 + Self::stagger(shape).bytes(SYMBOL_BYTES);
        Self::MARK_WORDS * ALIGNMENT + shape.width * word
    }

    /// The window in `arena`, which must be the same bytes every time.
    pub(in crate::packet) fn new(shape: Shape, mut arena: Arena<'a>) -> Self {
        Self {
            shape,
            marks: arena.take(Self::MARK_WORDS),
            counts: arena.take(shape.width),
            words: arena.take(shape.width * Self::stagger(shape).bytes(SYMBOL_BYTES) / ALIGNMENT),
            scratch: arena.rest(),
        }
    }

    /// Two numbers that the decoder keeps here, since a `Receiver` has no room for them.
    pub(in crate::packet) fn marks(&self) -> [u64; 2] {
        bytemuck::pod_read_unaligned(bytemuck::cast_slice(self.marks))
    }

    pub(in crate::packet) fn set_marks(&mut self, marks: [u64; 2]) {
        self.marks.copy_from_slice(bytemuck::cast_slice(&marks));
    }

    /// Empties the place of `word`, which it shares with every `width`th word.
    pub(in crate::packet) fn clear(&mut self, word: u64) {
        self.counts[self.place(word)] = [0; 2];
        self.cells(word).points.fill(EMPTY);
    }

    /// The slices that `word` still needs.
    pub(in crate::packet) fn lacking(&self, word: u64) -> u64 {
        self.shape.need - u64::from(self.counts[self.place(word)][HELD])
    }

    /// Whether `word` is complete, and has yet to be decoded.
    pub(in crate::packet) fn is_due(&self, word: u64) -> bool {
        self.lacking(word) == 0 && self.counts[self.place(word)][PARITY] > 0
    }

    /// Keeps the slice of `word` at `point`, whose missing end is zeros, if the word needs it.
    pub(in crate::packet) fn keep(&mut self, word: u64, point: u16, bytes: &[u8]) -> bool {
        if self.lacking(word) == 0 {
            return false;
        }
        let slice_bytes = self.shape.slice_bytes as usize;
        let Cells { slices, points } = self.cells(word);
        let is_parity = usize::from(point) >= points.len();
        // A word that lacks a slice has an empty cell. The last is the least likely to be claimed.
        let empty = |points: &[u16]| points.iter().rposition(|&held| held == EMPTY).unwrap_or(0);
        let cell = if is_parity { empty(points) } else { point.into() };
        if points[cell] == point || is_parity && points.contains(&point) {
            return false;
        }
        if points[cell] != EMPTY {
            // The slice came late, and a parity slice had taken its cell.
            let free = empty(points);
            points[free] = points[cell];
            slices.copy_within(cell * slice_bytes..(cell + 1) * slice_bytes, free * slice_bytes);
        }
        points[cell] = point;
        let (filled, rest) = slices[cell * slice_bytes..][..slice_bytes].split_at_mut(bytes.len());
        filled.copy_from_slice(bytes);
        rest.fill(0);
        let counts = &mut self.counts[self.place(word)];
        counts[HELD] += 1;
        counts[PARITY] += u32::from(is_parity);
        true
    }

    /// Slice `index` of the new data of `word`, if it has arrived or been restored.
    pub(in crate::packet) fn slice(&mut self, word: u64, index: u64) -> Option<&[u8]> {
        let slice_bytes = self.shape.slice_bytes as usize;
        let Cells { slices, points } = self.cells(word);
        let is_held = u64::from(points[index as usize]) == index;
        is_held.then(|| &slices[index as usize * slice_bytes..][..slice_bytes])
    }

    /// Readies a `word` that [is due](Self::is_due), and returns what [`Self::decode`] is to be given.
    pub(in crate::packet) fn begin_decoding(&mut self, word: u64) -> Flight {
        self.swap_byte_order(word);
        self.flight(word)
    }

    /// How far `word` has come.
    pub(in crate::packet) fn flight(&self, word: u64) -> Flight {
        Flight::holding(word, self.counts[self.place(word)][HELD])
    }

    /// Restores the missing slices of the word in `flight`, and returns `false` if the
    /// multiplications in `work` ran out first. Until it returns `true`, no slice may be read.
    pub(in crate::packet) fn decode(&mut self, flight: &mut Flight, work: &mut u64) -> bool {
        let (word, stagger) = (flight.oldest(), Self::stagger(self.shape));
        let (place, length) = (self.place(word), self.words.len() / self.counts.len());
        let mut arena = Arena::new(&mut self.words[place * length..]);
        if !Groups::new(&Gf65536, stagger, flight, &mut arena).settle(0, self.scratch, work) {
            return false;
        }
        self.swap_byte_order(word);
        self.cells(word).points.iter_mut().zip(0..).for_each(|(point, index)| *point = index);
        self.counts[place][PARITY] = 0;
        true
    }

    fn swap_byte_order(&mut self, word: u64) {
        from_little_endian::<u16>(bytemuck::cast_slice_mut(self.cells(word).slices));
    }

    fn place(&self, word: u64) -> usize {
        (word % self.shape.width) as usize
    }

    /// These lie as [`Groups::new`] expects.
    fn cells(&mut self, word: u64) -> Cells<'_> {
        let start = self.place(word) * (self.words.len() / self.counts.len());
        let mut arena = Arena::new(&mut self.words[start..]);
        let Shape { need, slice_bytes, .. } = self.shape;
        Cells { slices: arena.take(need * slice_bytes), points: arena.take(need) }
    }
}
