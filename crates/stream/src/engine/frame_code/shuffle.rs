//! Frames against jamming: a secret permutation of the codeword's bits, and a pad that hides it.
//!
//! The receiver runs an inside-out Fisher–Yates shuffle. It puts arriving bit i at place i, and
//! swaps it with a place drawn uniformly from 0 to i. So it needs no table. The sender makes the
//! same swaps in reverse order.

use chacha20::ChaCha12Rng;
use rand::{Rng, SeedableRng};

use super::code::Seed;
use super::room::{Accept, Input, KEYSTREAM_BYTES, Room, Stream};

const KEYSTREAM_WORDS: u32 = KEYSTREAM_BYTES as u32 / 4;
const BLOCK_WORDS: u32 = 16;

/// One frame's keystream: ChaCha12 with the frame's position for its nonce.
pub(super) struct Keystream<'a> {
    pub(super) key: &'a Seed,
    pub(super) position: u64,
    /// The 32-bit words drawn so far.
    pub(super) drawn: u32,
    /// The blocks that hold the last word drawn.
    pub(super) blocks: &'a mut [u8; KEYSTREAM_BYTES],
}

impl Keystream<'_> {
    #[inline(always)]
    fn word(&mut self) -> u32 {
        let index = self.drawn % KEYSTREAM_WORDS;
        if index == 0 {
            generate(self.key, self.position, self.drawn / BLOCK_WORDS, self.blocks);
        }
        self.drawn += 1;
        u32::from_le_bytes(self.blocks.as_chunks().0[index as usize])
    }

    /// The pad of the next eight bits.
    #[inline(always)]
    fn pad(&mut self) -> u8 {
        self.word() as u8
    }

    /// A number from 0 to `last`, by Lemire's method. Rejecting 2³² mod (`last` + 1) of the words
    /// leaves equally many for each result, so there is no bias.
    #[inline(always)]
    pub(super) fn up_to(&mut self, last: u32) -> u32 {
        let count = last + 1;
        loop {
            let product = u64::from(self.word()) * u64::from(count);
            if product as u32 >= count || product as u32 >= count.wrapping_neg() % count {
                return (product >> 32) as u32;
            }
        }
    }
}

#[inline(never)]
fn generate(key: &Seed, position: u64, first_block: u32, blocks: &mut [u8; KEYSTREAM_BYTES]) {
    let mut cipher = ChaCha12Rng::from_seed(*key);
    cipher.set_stream(position);
    cipher.set_block_pos(first_block.into());
    cipher.fill_bytes(blocks);
}

/// Shuffles and pads `codeword`, which is lost, into `frame`. `indices` has room for one a bit.
pub(super) fn write_frame(
    key: &Seed,
    position: u64,
    codeword: &mut [u8],
    indices: &mut [u32],
    frame: &mut [u8],
) {
    let mut keystream = Keystream { key, position, drawn: 0, blocks: &mut [0; KEYSTREAM_BYTES] };
    for ((pad, indices), first) in frame.iter_mut().zip(indices.chunks_mut(8)).zip((0..).step_by(8))
    {
        *pad = keystream.pad();
        indices.iter_mut().zip(first..).for_each(|(index, place)| *index = keystream.up_to(place));
    }
    for (at, indices) in indices.chunks_exact(8).enumerate().rev() {
        let mut byte = codeword[at];
        for bit in (0..8).rev() {
            swap(&mut codeword[..at], &mut byte, bit, indices[bit]);
        }
        frame[at] ^= byte.reverse_bits();
    }
}

/// Swaps `bit` of `byte` with the bit at place `other`. Bits are packed lowest first, and `byte`
/// follows `earlier`. It is kept apart so that it stays in a register.
#[inline(always)]
fn swap(earlier: &mut [u8], byte: &mut u8, bit: usize, other: u32) {
    let shift = other % 8;
    if let Some(other) = earlier.get_mut(other as usize / 8) {
        let difference = (*other >> shift ^ *byte >> bit) & 1;
        *other ^= difference << shift;
        *byte ^= difference << bit;
    } else {
        let difference = (*byte >> shift ^ *byte >> bit) & 1;
        *byte ^= difference << shift ^ difference << bit;
    }
}

/// Where a receiver is in a stream of shuffled frames.
#[derive(Clone, Debug, Default)]
pub(super) struct Unshuffler {
    position: u64,
    /// The bits of this frame that have arrived, and the keystream words that they took.
    arrived: u32,
    drawn: u32,
    /// The pad of the current byte, since soft input may stop within one.
    pad: u8,
}

impl Unshuffler {
    pub(super) fn jump(&mut self, frames: u64) {
        self.position = self.position.saturating_add(frames);
    }

    /// See [`FrameReader::read`](super::FrameReader::read).
    pub(super) fn read(
        &mut self,
        stream: &Stream,
        room: &mut Room<'_>,
        input: &mut Input<'_>,
        accept: Accept<'_>,
    ) -> bool {
        while input.len() > 0 {
            let codeword = room.workspace.codeword(stream.code);
            let blocks = room.held.try_into().expect("the room holds the keystream");
            let mut keystream =
                Keystream { key: &stream.seed, position: self.position, drawn: self.drawn, blocks };
            match input {
                Input::Hard(bytes) => self.take_hard(&mut keystream, bytes, codeword),
                Input::Soft(values) => self.take_soft(&mut keystream, values, codeword, room.soft),
            }
            self.drawn = keystream.drawn;
            if self.arrived as usize == 8 * codeword.len() {
                let position = self.position;
                *self = Self { position: position.saturating_add(1), ..Self::default() };
                if decode(stream, position, room, accept) {
                    return true;
                }
            }
        }
        false
    }

    #[inline(always)]
    fn take_hard(&mut self, keystream: &mut Keystream<'_>, bytes: &mut &[u8], codeword: &mut [u8]) {
        let first = self.arrived as usize / 8;
        let taken;
        (taken, *bytes) = bytes.split_at(bytes.len().min(codeword.len() - first));
        for (at, &byte) in (first..).zip(taken) {
            let mut byte = (byte ^ keystream.pad()).reverse_bits();
            for bit in 0..8 {
                swap(&mut codeword[..at], &mut byte, bit, keystream.up_to((8 * at + bit) as u32));
            }
            codeword[at] = byte;
        }
        self.arrived += 8 * taken.len() as u32;
    }

    /// The signs are taken before the pad comes off. An erased bit then reads as a 0 on the link,
    /// which is a flip or no flip, and the proof for hard input applies to `codeword` unchanged.
    fn take_soft(
        &mut self,
        keystream: &mut Keystream<'_>,
        values: &mut &[i8],
        codeword: &mut [u8],
        soft: &mut [i8],
    ) {
        let first = self.arrived as usize;
        let taken;
        (taken, *values) = values.split_at(values.len().min(soft.len() - first));
        for (place, &value) in (first..).zip(taken) {
            if place % 8 == 0 {
                self.pad = keystream.pad();
                codeword[place / 8] = 0;
            }
            let pad = self.pad >> (7 - place % 8) & 1;
            let other = keystream.up_to(place as u32);
            let (earlier, rest) = codeword.split_at_mut(place / 8);
            rest[0] |= (u8::from(value < 0) ^ pad) << (place % 8);
            swap(earlier, &mut rest[0], place % 8, other);
            soft[place] = if pad == 1 { value.saturating_neg() } else { value };
            soft.swap(place, other as usize);
        }
        self.arrived += taken.len() as u32;
    }
}

/// Decodes a whole frame from its signs, and if that fails, from its soft values.
fn decode(stream: &Stream, position: u64, room: &mut Room<'_>, accept: Accept<'_>) -> bool {
    stream.decoder.take_hard(&mut room.workspace);
    let is_accepted = stream.offer(position, room, accept);
    if is_accepted || room.soft.is_empty() {
        return is_accepted;
    }
    stream.decoder.take_soft(room.soft, room.transform, &mut room.workspace);
    stream.offer(position, room, accept)
}
