//! Frames against noise: a sync word and a whitened codeword, found at any bit, in either polarity.
//!
//! The search holds a little more than a frame, and examines a start only once the whole frame from
//! there has arrived. It examines every start, whatever came of the others. So a false start hides
//! nothing, and neither does a frame that lost bits and therefore overlaps the next.

use fearless_simd::dispatch;
use streamcode_field::simd_level;

use super::code::Seed;
use super::room::{Accept, Input, Room, Stream};
use super::sync::{SyncWord, WINDOW_BYTES};
use crate::base::buffer::shift_down;
use crate::engine::whitening::Whitening;

fn whitening(seed: &Seed) -> Whitening {
    Whitening::new(u64::from_le_bytes(core::array::from_fn(|i| seed[i])))
}

pub(super) fn write_frame(word: SyncWord, seed: &Seed, codeword: &[u8], frame: &mut [u8]) {
    let (head, body) = frame.split_at_mut(word.bytes() as usize);
    word.write(head);
    body.copy_from_slice(codeword);
    whitening(seed).apply(0, body);
}

/// Where a receiver is in a stream of frames with sync words. Its numbers are bits of [`Room::held`].
#[derive(Clone, Debug)]
pub(super) struct Search {
    word: SyncWord,
    filled: usize,
    /// The first start that has not been examined.
    next: usize,
    /// The next start that is a whole number of frames after the last good frame. It is tried even
    /// if its sync word is ruined, in that frame's polarity.
    expected: usize,
    is_inverted: bool,
}

impl Search {
    pub(super) fn new(word: SyncWord) -> Self {
        Self { word, filled: 0, next: 0, expected: 0, is_inverted: false }
    }

    /// See [`FrameReader::read`](super::FrameReader::read).
    pub(super) fn read(
        &mut self,
        stream: &Stream,
        room: &mut Room<'_>,
        input: &mut Input<'_>,
        accept: Accept<'_>,
    ) -> bool {
        let frame_bits = 8 * stream.code.frame_bytes() as usize;
        loop {
            while let Some((start, is_inverted)) = self.next_candidate(room.held, frame_bits) {
                let codeword = start + 8 * self.word.bytes() as usize;
                if decode(stream, codeword, is_inverted, room, accept) {
                    self.expected = start + frame_bits;
                    self.is_inverted = is_inverted;
                    return true;
                }
            }
            if input.len() == 0 {
                return false;
            }
            self.take(room, input);
        }
    }

    /// The next start to decode from, and its polarity, among those whose whole frame is held.
    fn next_candidate(&mut self, held: &[u8], frame_bits: usize) -> Option<(usize, bool)> {
        let end = (self.filled + 1).saturating_sub(frame_bits).min(self.expected + 1);
        if self.next >= end {
            return None;
        }
        // The dispatch is for the instruction that counts bits.
        let found = dispatch!(simd_level(), _ => self.word.find(held, self.next..end));
        self.next = found.map_or(end, |(start, _)| start + 1);
        if self.next <= self.expected {
            return found;
        }
        let expected = (self.expected, self.is_inverted);
        self.expected += frame_bits;
        found.or(Some(expected))
    }

    /// Takes as much of `input` as there is room for, once every start has been examined.
    fn take(&mut self, room: &mut Room<'_>, input: &mut Input<'_>) {
        // The last window stays empty, so that loads near the end need no care.
        let capacity = 8 * (room.held.len() - WINDOW_BYTES);
        if self.filled == capacity {
            let dropped = self.next - self.next % 8;
            shift_down(&mut room.held[..capacity / 8], dropped / 8);
            if !room.soft.is_empty() {
                shift_down(&mut room.soft[..capacity], dropped);
            }
            for place in [&mut self.filled, &mut self.next, &mut self.expected] {
                *place -= dropped;
            }
        }
        let free = capacity - self.filled;
        match input {
            Input::Hard(bytes) => {
                let taken;
                (taken, *bytes) = bytes.split_at(bytes.len().min(free / 8));
                room.held[self.filled / 8..][..taken.len()].copy_from_slice(taken);
                self.filled += 8 * taken.len();
            }
            Input::Soft(values) => {
                let taken;
                (taken, *values) = values.split_at(values.len().min(free));
                for (place, &value) in (self.filled..).zip(taken) {
                    // Every value then has a negative, so that unwhitening can be undone.
                    room.soft[place] = value.max(-i8::MAX);
                    let (byte, bit) = (&mut room.held[place / 8], 0x80 >> (place % 8));
                    *byte = if value < 0 { *byte | bit } else { *byte & !bit };
                }
                self.filled += taken.len();
            }
        }
    }
}

/// Decodes the codeword from bit `start` by its signs, and if that fails, by its soft values.
fn decode(
    stream: &Stream,
    start: usize,
    is_inverted: bool,
    room: &mut Room<'_>,
    accept: Accept<'_>,
) -> bool {
    let Stream { code, decoder, ref seed } = *stream;
    let polarity = if is_inverted { u8::MAX } else { 0 };
    let codeword = room.workspace.codeword(code);
    let held = &room.held[start / 8..];
    for ((byte, &high), &low) in codeword.iter_mut().zip(held).zip(&held[1..]) {
        *byte = (u16::from_be_bytes([high, low]) >> (8 - start % 8)) as u8 ^ polarity;
    }
    whitening(seed).apply(0, codeword);
    decoder.take_hard(&mut room.workspace);
    let is_accepted = stream.offer(0, room, accept);
    if is_accepted || room.soft.is_empty() {
        return is_accepted;
    }

    let masks = room.workspace.codeword(code);
    masks.fill(polarity);
    whitening(seed).apply(0, masks);
    let soft = &mut room.soft[start..][..8 * masks.len()];
    // The values are unwhitened and reordered in place, and put back for the starts that overlap.
    negate(soft, masks);
    reverse_each_byte(soft);
    decoder.take_soft(soft, room.transform, &mut room.workspace);
    reverse_each_byte(soft);
    negate(soft, room.workspace.codeword(code));
    stream.offer(0, room, accept)
}

/// Negates the values whose bits are set in `masks`, the most significant first.
fn negate(soft: &mut [i8], masks: &[u8]) {
    for (values, mask) in soft.chunks_exact_mut(8).zip(masks) {
        for (bit, value) in values.iter_mut().enumerate() {
            *value = if mask << bit & 0x80 == 0 { *value } else { -*value };
        }
    }
}

/// A byte is sent from its most significant bit, and a codeword fills it from its least.
fn reverse_each_byte(soft: &mut [i8]) {
    soft.chunks_exact_mut(8).for_each(<[i8]>::reverse);
}
