//! What the readers of both kinds of frame work with: their input, their buffer and their stream.

use zeroize::Zeroizing;

use super::code::{FrameCode, Seed};
use super::decode::{Decoder, Workspace};
use super::sync::WINDOW_BYTES;
use crate::base::buffer::{Arena, part_bytes};

/// The four ChaCha blocks that the cipher makes at once.
pub(super) const KEYSTREAM_BYTES: usize = 256;

/// What remains of the received bits. A reader with soft [`Room`] takes only soft input, and any
/// other only hard input.
#[derive(Debug)]
pub(crate) enum Input<'a> {
    /// Eight bits to a byte, the most significant first.
    Hard(&'a [u8]),
    /// One value for each bit: positive for a 0, negative for a 1, and 0 if it is erased.
    Soft(&'a [i8]),
}

impl Input<'_> {
    /// The bytes or values left.
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Hard(bytes) => bytes.len(),
            Self::Soft(values) => values.len(),
        }
    }
}

/// Checks a decoded message, given the position of its frame, and says whether it is a true one.
/// Against noise the position is unknown, and is 0.
pub(crate) type Accept<'a> = &'a mut dyn FnMut(u64, &mut [u8]) -> bool;

/// A reader's parts of a buffer. They keep their contents between calls.
pub(crate) struct Room<'a> {
    pub(super) workspace: Workspace<'a>,
    /// The bits that the search has not finished with, or the shuffle's keystream.
    pub(super) held: &'a mut [u8],
    /// The soft value of each bit that is held, or of each bit of the shuffled codeword. It and
    /// `transform` are empty for hard input.
    pub(super) soft: &'a mut [i8],
    pub(super) transform: &'a mut [i32],
}

impl<'a> Room<'a> {
    pub(crate) fn new(code: FrameCode, is_soft: bool, arena: &mut Arena<'a>) -> Self {
        let [held, soft, transform] = Self::lengths(code, is_soft);
        Self {
            workspace: Workspace::new(code, arena),
            held: arena.take(held),
            soft: arena.take(soft),
            transform: arena.take(transform),
        }
    }

    /// The message that was last accepted.
    pub(crate) fn into_message(self, code: FrameCode) -> &'a mut [u8] {
        self.workspace.into_message(code)
    }

    /// What [`Self::new`] takes from the arena.
    pub(crate) fn bytes(code: FrameCode, is_soft: bool) -> u64 {
        let [held, soft, transform] = Self::lengths(code, is_soft);
        Workspace::bytes(code) + part_bytes(held) + part_bytes(soft) + 4 * transform
    }

    fn lengths(code: FrameCode, is_soft: bool) -> [u64; 3] {
        let (held, soft_bytes) = match code.sync {
            Some(_) => (held_bytes(code), held_bytes(code)),
            None => (KEYSTREAM_BYTES as u64, code.codeword_bytes()),
        };
        if is_soft { [held, 8 * soft_bytes, code.inner.transform_len()] } else { [held, 0, 0] }
    }
}

/// The bytes that a search holds. With a quarter of a frame to spare, it moves each byte at most
/// about four times, and never holds two frames that follow one another.
fn held_bytes(code: FrameCode) -> u64 {
    code.frame_bytes() + code.frame_bytes() / 4 + WINDOW_BYTES as u64
}

/// What stays the same from frame to frame.
#[derive(Clone)]
pub(super) struct Stream {
    pub(super) code: FrameCode,
    pub(super) decoder: Decoder,
    pub(super) seed: Zeroizing<Seed>,
}

impl Stream {
    /// Repairs the words that the decoder has taken, and offers their message.
    pub(super) fn offer(&self, position: u64, room: &mut Room<'_>, accept: Accept<'_>) -> bool {
        let message = self.decoder.message(self.code, &mut room.workspace);
        message.is_some_and(|message| accept(position, message))
    }
}
