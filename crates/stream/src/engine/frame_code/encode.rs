//! The sender's side: a message in, a frame out.

use alloc::boxed::Box;
use alloc::vec::Vec;

use zeroize::Zeroizing;

use super::code::{FrameCode, Seed};
use super::{search, shuffle};
use crate::base::SetupError;
use crate::base::buffer::zeroed;
use crate::engine::row::{ENCODER_BYTES, RowEncoder, row_encoder};

/// Encodes the frames of one stream.
pub(crate) struct FrameEncoder {
    code: FrameCode,
    seed: Zeroizing<Seed>,
    rows: Box<dyn RowEncoder>,
    codeword: Vec<u8>,
    /// The shuffle's index for each bit. It is empty against noise.
    indices: Vec<u32>,
    frame: Vec<u8>,
}

impl FrameEncoder {
    pub(crate) fn new(code: FrameCode, seed: Zeroizing<Seed>) -> Result<Self, SetupError> {
        Ok(Self {
            code,
            seed,
            rows: row_encoder(code.row(code.inner.code()), 0)?,
            codeword: zeroed(padded_codeword_bytes(code))?,
            indices: zeroed(index_count(code))?,
            frame: zeroed(code.frame_bytes())?,
        })
    }

    /// A bound on what [`Self::new`] allocates.
    pub(crate) fn memory_bytes(code: FrameCode) -> u64 {
        let symbols = 2 * code.message_symbols() + code.words().next_multiple_of(8);
        let rows = symbols * code.inner.dimension().div_ceil(8) + ENCODER_BYTES;
        rows + padded_codeword_bytes(code) + 4 * index_count(code) + code.frame_bytes()
    }

    /// The frame of `message`. `position` counts the stream's earlier frames.
    pub(crate) fn encode(&mut self, position: u64, message: &[u8]) -> &[u8] {
        debug_assert_eq!(message.len(), usize::from(self.code.message_bytes));
        let Self { seed, codeword, indices, frame, .. } = self;
        self.rows.encode(message, message.len(), codeword);
        match self.code.sync {
            Some(word) => search::write_frame(word, seed, codeword, frame),
            None => shuffle::write_frame(seed, position, codeword, indices, frame),
        }
        frame
    }
}

/// Leaves out the seed, which may be a key.
impl core::fmt::Debug for FrameEncoder {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("FrameEncoder").field("code", &self.code).finish_non_exhaustive()
    }
}

/// The row encoder works in whole eights of words.
fn padded_codeword_bytes(code: FrameCode) -> u64 {
    code.words().div_ceil(8) * code.inner.length()
}

fn index_count(code: FrameCode) -> u64 {
    if code.sync.is_none() { 8 * code.codeword_bytes() } else { 0 }
}
