//! XChaCha20's keystream, always drawn four blocks at a time.
//!
//! The library's vector code makes four blocks in about the time of one, but only when it is asked
//! for all four at once. Its AEAD asks for the Poly1305 key alone, and then for each block at the end
//! of the payload alone, which for a frame is a large part of the work. The bytes are the same.

use bytemuck::{cast_slice, cast_slice_mut};
use chacha20::XChaCha20;
use chacha20::cipher::consts::{U24, U32};
use chacha20::cipher::{
    InOutBuf, Iv, IvSizeUser, Key, KeyIvInit, KeySizeUser, OverflowError, SeekNum, StreamCipher,
    StreamCipherError, StreamCipherSeek,
};
use zeroize::Zeroizing;

const BLOCK_BYTES: u8 = 64;
const BATCH_BYTES: usize = 4 * BLOCK_BYTES as usize;

pub(super) struct Batched {
    /// Its position is the end of `batch`.
    cipher: XChaCha20,
    /// Words are quicker to wipe than bytes.
    batch: Zeroizing<[u64; BATCH_BYTES / 8]>,
    /// The bytes at the end of `batch` that have not been used.
    unused: usize,
}

impl Batched {
    fn position(&self) -> u64 {
        self.cipher.current_pos::<u64>() - self.unused as u64
    }

    /// Applies unused keystream to the start of `bytes`, and returns the rest of them.
    fn use_up<'i, 'o>(&mut self, bytes: InOutBuf<'i, 'o, u8>) -> InOutBuf<'i, 'o, u8> {
        let count = bytes.len().min(self.unused);
        let (mut start, rest) = bytes.split_at(count);
        start.xor_in2out(&cast_slice(&*self.batch)[BATCH_BYTES - self.unused..][..count]);
        self.unused -= count;
        rest
    }
}

impl KeySizeUser for Batched {
    type KeySize = U32;
}

impl IvSizeUser for Batched {
    type IvSize = U24;
}

impl KeyIvInit for Batched {
    fn new(key: &Key<Self>, nonce: &Iv<Self>) -> Self {
        Self { cipher: XChaCha20::new(key, nonce), batch: Zeroizing::default(), unused: 0 }
    }
}

impl StreamCipher for Batched {
    fn check_remaining(&self, bytes: usize) -> Result<(), StreamCipherError> {
        self.cipher.check_remaining(bytes.saturating_add(BATCH_BYTES))
    }

    fn unchecked_apply_keystream_inout(&mut self, bytes: InOutBuf<'_, '_, u8>) {
        let rest = self.use_up(bytes);
        let whole = rest.len() - rest.len() % BATCH_BYTES;
        let (batches, tail) = rest.split_at(whole);
        self.cipher.unchecked_apply_keystream_inout(batches);
        if !tail.is_empty() {
            self.cipher.unchecked_write_keystream(cast_slice_mut(&mut *self.batch));
            self.unused = BATCH_BYTES;
            self.use_up(tail);
        }
    }

    fn unchecked_write_keystream(&mut self, bytes: &mut [u8]) {
        bytes.fill(0);
        self.unchecked_apply_keystream(bytes);
    }
}

impl StreamCipherSeek for Batched {
    fn try_current_pos<T: SeekNum>(&self) -> Result<T, OverflowError> {
        // A position is stated as the next block to make, and the bytes used of the one before.
        let (position, block) = (self.position(), u64::from(BLOCK_BYTES));
        let used = position.wrapping_sub(1) % block + 1;
        T::from_block_byte(position.div_ceil(block), used as u8, BLOCK_BYTES)
    }

    fn try_seek<T: SeekNum>(&mut self, position: T) -> Result<(), StreamCipherError> {
        let (block, byte): (u32, u8) = position.into_block_byte(BLOCK_BYTES)?;
        let position = u64::from(block) * u64::from(BLOCK_BYTES) + u64::from(byte);
        match position.checked_sub(self.position()) {
            Some(skipped) if skipped <= self.unused as u64 => self.unused -= skipped as usize,
            _ => {
                self.cipher.try_seek(position)?;
                self.unused = 0;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use chacha20poly1305::{AeadInOut, ChaChaPoly1305, KeyInit, XChaCha20Poly1305};

    use super::*;

    #[test]
    fn the_aead_gives_the_bytes_of_the_plain_one_at_every_length() {
        let (key, nonce) = (&[3; 32].into(), &[5; 24].into());
        for length in 0..5 * BATCH_BYTES {
            let [mut ours, mut plain] = [vec![7; length], vec![7; length]];
            let batched = ChaChaPoly1305::<Batched, U24>::new(key);
            let tag = batched.encrypt_inout_detached(nonce, b"header", (&mut ours[..]).into());
            let aead = XChaCha20Poly1305::new(key);
            let expected = aead.encrypt_inout_detached(nonce, b"header", (&mut plain[..]).into());
            assert_eq!((ours, tag), (plain, expected));
        }
    }

    #[test]
    fn a_seek_in_either_direction_lands_on_the_plain_keystream() {
        let (key, nonce) = (&[3; 32].into(), &[5; 24].into());
        let (mut batched, mut plain) = (Batched::new(key, nonce), XChaCha20::new(key, nonce));
        for position in [0u64, 64, 100, 30, 255, 256, 1000, 1, 1270] {
            let [mut ours, mut theirs] = [[0; 28]; 2];
            batched.seek(position);
            assert_eq!(batched.current_pos::<u64>(), position);
            batched.write_keystream(&mut ours);
            plain.seek(position);
            plain.write_keystream(&mut theirs);
            assert_eq!(ours, theirs);
        }
    }
}
