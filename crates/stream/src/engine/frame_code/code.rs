//! The parameters of a frame code, and the sizes that follow from them.

use streamcode_codes::binary::BinaryCode;

use super::inner::Inner;
use super::sync::SyncWord;
use crate::engine::row::RowCode;

/// The seed of a stream's whitening, in its first eight bytes, or the key of its shuffle.
pub(crate) type Seed = [u8; 32];

/// The code that repairs flipped bits inside each frame of a plan: Reed–Solomon, with each symbol
/// under a binary inner code.
// These are only numbers, so that a plan links no decoder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FrameCode {
    pub(crate) inner: Inner,
    pub(crate) message_bytes: u16,
    /// The Reed–Solomon check symbols.
    pub(crate) checks: u16,
    /// `None` against jamming, where frames are shuffled and are found by their position.
    pub(crate) sync: Option<SyncWord>,
}

impl FrameCode {
    /// Whether the Reed–Solomon code exists in the inner code's field.
    pub(crate) fn is_code(self) -> bool {
        self.message_bytes > 0 && self.words() <= 1 << self.inner.dimension()
    }

    /// The inner words in a frame, which is the length of the Reed–Solomon code.
    pub fn words(self) -> u64 {
        self.message_symbols() + u64::from(self.checks)
    }

    /// The length of a frame as it is sent.
    pub fn frame_bytes(self) -> u64 {
        self.sync.map_or(0, SyncWord::bytes) + self.codeword_bytes()
    }

    pub(super) fn message_symbols(self) -> u64 {
        (8 * u64::from(self.message_bytes)).div_ceil(self.inner.dimension())
    }

    pub(super) fn codeword_bytes(self) -> u64 {
        (self.words() * self.inner.length()).div_ceil(8)
    }

    /// `inner` is the code that `self.inner` names.
    pub(super) fn row(self, inner: &'static BinaryCode) -> RowCode {
        RowCode {
            inner,
            length: self.words(),
            dimension: self.message_symbols(),
            is_twisted: false,
        }
    }
}
