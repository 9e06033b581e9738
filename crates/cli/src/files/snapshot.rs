//! A regular file that is read several times, and is the same each time without being held.
//!
//! A stream is named by the hash of its content. If the file changed between two readings, a
//! receiver could join packets of both versions, and under a key a nonce could be used twice.

use std::io::Read;

use streamcode_stream::packet::{Digest, Identifier, Key};

use super::Input;
use crate::console;
use crate::failure::{Result, refuse};

/// A piece is checked before any of it is used. Its hash takes 16 bytes, so 64 KiB for each GiB.
const PIECE_BYTES: usize = 256 * 1024;

/// A hash of a message. Without a key only its first four bytes are used.
pub(crate) type Name = [u8; 16];

#[derive(Clone)]
enum Hasher {
    Plain(Identifier),
    Keyed(Digest),
}

impl Hasher {
    /// Takes a piece, and gives the hash of all the pieces so far.
    fn extend(&mut self, piece: &[u8]) -> Name {
        match self {
            Self::Plain(identifier) => {
                identifier.update(piece);
                u128::from(identifier.finish()).to_le_bytes()
            }
            Self::Keyed(digest) => {
                digest.update(piece);
                digest.finish()
            }
        }
    }
}

pub(crate) struct Snapshot {
    input: Input,
    pub(crate) length: u64,
    /// The hasher before the first piece, and the hash of the content up to the end of each piece.
    hasher: Hasher,
    hashes: Vec<Name>,
    piece: Vec<u8>,
}

impl Snapshot {
    /// Reads `input` to its end. Bytes that are appended later are no part of the snapshot.
    pub(crate) fn take(mut input: Input, key: Option<&Key>) -> Result<Self> {
        let progress = console::progress("reading", input.length().unwrap_or(0));
        let hasher =
            key.map_or(Hasher::Plain(Identifier::new()), |key| Hasher::Keyed(key.digest()));
        let mut running = hasher.clone();
        let mut hashes = Vec::new();
        let mut piece = Vec::with_capacity(PIECE_BYTES);
        let mut length = 0;
        loop {
            read_piece(&mut input, PIECE_BYTES as u64, &mut piece)?;
            hashes.push(running.extend(&piece));
            length += piece.len() as u64;
            progress.set_position(length);
            if piece.len() < PIECE_BYTES {
                return Ok(Self { input, length, hasher, hashes, piece });
            }
        }
    }

    pub(crate) fn input(&self) -> &Input {
        &self.input
    }

    /// The hash of the whole content.
    pub(crate) fn name(&self) -> Name {
        self.hashes[self.hashes.len() - 1]
    }

    /// Gives the whole content again, piece by piece.
    pub(crate) fn replay(&mut self, mut visit: impl FnMut(&[u8]) -> Result) -> Result {
        // The one piece of a short file is still here. Files in /proc never read the same twice.
        if self.hashes.len() == 1 {
            return visit(&self.piece);
        }
        self.input.step_back(self.length)?;
        let mut running = self.hasher.clone();
        let mut left = self.length;
        for hash in &self.hashes {
            let bytes = left.min(PIECE_BYTES as u64);
            read_piece(&mut self.input, bytes, &mut self.piece)?;
            if self.piece.len() as u64 != bytes || running.extend(&self.piece) != *hash {
                refuse!("{} changed while it was being sent", self.input.title());
            }
            visit(&self.piece)?;
            left -= bytes;
        }
        Ok(())
    }
}

fn read_piece(input: &mut Input, bytes: u64, piece: &mut Vec<u8>) -> Result {
    piece.clear();
    input.by_ref().take(bytes).read_to_end(piece).map(drop).map_err(|error| input.failure(&error))
}
