//! Tags, which turn an accident past the budget into a failure instead of wrong bytes.
//!
//! Two versions of a file, sent under one ticket, are both valid streams, and a splice of the two
//! is valid almost everywhere. So the payload starts with an identifier of the message, and each
//! run ends with a checksum that depends on the identifier. Anyone can compute both, so tags are
//! not authentication, and no proof uses them.

use xxhash_rust::xxh32::Xxh32;
use xxhash_rust::xxh64::xxh64;

pub(super) const IDENTIFIER_BYTES: usize = size_of::<u64>();
pub(super) const CHECKSUM_BYTES: usize = size_of::<u32>();

pub(super) type Identifier = [u8; IDENTIFIER_BYTES];

/// A hash, and not a CRC: all firmware images that end in their own CRC have the same CRC.
pub(super) fn identifier(message: &[u8]) -> Identifier {
    xxh64(message, 0).to_le_bytes()
}

/// The checksum of one run's payload.
pub(super) struct Checksum(Xxh32);

impl Checksum {
    pub(super) fn new(identifier: Identifier, run: u64) -> Self {
        let mut hash = Xxh32::new(0);
        hash.update(&identifier);
        hash.update(&run.to_le_bytes());
        Self(hash)
    }

    pub(super) fn update(&mut self, payload: &[u8]) {
        self.0.update(payload);
    }

    pub(super) fn finish(&self) -> [u8; CHECKSUM_BYTES] {
        self.0.digest().to_le_bytes()
    }
}
