//! The header of each word of a stream whose plan does not fix the message's length.

use crate::base::checksum::crc32c;

/// Where a word's bytes belong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Header {
    /// The bytes of the message in earlier words.
    pub(super) offset: u64,
    /// The bytes of the message in this one, fewer than 2³¹. The rest is padding.
    pub(super) used: u32,
    /// Whether the message ends with this word.
    pub(super) is_last: bool,
}

const LAST: u32 = 1 << 31;

impl Header {
    /// The fields, and then a checksum over them and the bytes used.
    ///
    /// Packet numbers wrap, and start again with the sender, so they cannot show that the slices
    /// of a word belong together. The checksum does.
    pub(super) const BYTES: usize = 16;

    /// The header's bytes, for a word that holds these bytes of the message.
    pub(super) fn seal(self, message: &[u8]) -> [u8; Self::BYTES] {
        self.with_checksum(crc32c(message, self.checksum_of_fields()))
    }

    pub(super) fn with_checksum(self, checksum: u32) -> [u8; Self::BYTES] {
        let mut bytes = [0; Self::BYTES];
        bytes[..12].copy_from_slice(&self.fields());
        bytes[12..].copy_from_slice(&checksum.to_le_bytes());
        bytes
    }

    /// The header, the [checksum of its fields](Self::checksum_of_fields), and the checksum that it states.
    pub(super) fn read(bytes: &[u8; Self::BYTES]) -> (Self, u32, u32) {
        let whole = u128::from_le_bytes(*bytes);
        let flagged = (whole >> 64) as u32;
        let header =
            Self { offset: whole as u64, used: flagged & !LAST, is_last: flagged & LAST != 0 };
        (header, crc32c(&bytes[..12], 0), (whole >> 96) as u32)
    }

    /// What the checksum continues from, over the bytes used.
    pub(super) fn checksum_of_fields(self) -> u32 {
        crc32c(&self.fields(), 0)
    }

    fn fields(self) -> [u8; 12] {
        let flagged = if self.is_last { self.used | LAST } else { self.used };
        let mut bytes = [0; 12];
        bytes[..8].copy_from_slice(&self.offset.to_le_bytes());
        bytes[8..].copy_from_slice(&flagged.to_le_bytes());
        bytes
    }
}
