//! The two ways in which a frame of format 3 is checked: by a checksum, or under a key.

use core::fmt;

use chacha20poly1305::{AeadInOut, KeyInit};
use siphasher::sip::SipHasher24;
use zeroize::Zeroizing;

use super::opened::Stamp;
use crate::base::checksum::crc32c;
use crate::engine::whitening::Whitening;
use crate::packet::key::{Key, Purpose};

/// Batches pay only where the cipher has vector code. Elsewhere they would cost time and flash.
#[cfg(target_arch = "x86_64")]
type XChaCha20Poly1305 =
    chacha20poly1305::ChaChaPoly1305<super::keystream::Batched, chacha20poly1305::consts::U24>;
#[cfg(not(target_arch = "x86_64"))]
type XChaCha20Poly1305 = chacha20poly1305::XChaCha20Poly1305;

/// Each method is given the `header` without its check, and with the plan even if the frame leaves
/// that out. The trait is used as an object, so that firmware without a key links no cipher.
pub(in crate::packet) trait Protection {
    fn is_keyed(&self) -> bool;

    /// The header holds the low bytes of this.
    fn header_check(&self, header: &[u8]) -> u32;

    /// Turns `payload` into what is sent, and fills `trailer`.
    fn seal(&self, stamp: Stamp, header: &[u8], payload: &mut [u8], trailer: &mut [u8]);

    /// Undoes [`Self::seal`]. If the check fails it returns `false` and changes nothing, since a
    /// true frame may overlap the false one.
    fn open(&self, stamp: Stamp, header: &[u8], payload: &mut [u8], trailer: &[u8]) -> bool;
}

/// CRC-32C. The payload is whitened, so that if the message is itself a stream, its frames are not
/// taken for the link's.
#[derive(Clone, Copy, Debug)]
pub(in crate::packet) struct Checksum;

impl Protection for Checksum {
    fn is_keyed(&self) -> bool {
        false
    }

    fn header_check(&self, header: &[u8]) -> u32 {
        crc32c(header, 0)
    }

    fn seal(&self, stamp: Stamp, header: &[u8], payload: &mut [u8], trailer: &mut [u8]) {
        Whitening::new(stamp.short()).apply(0, payload);
        trailer.copy_from_slice(&crc32c(payload, crc32c(header, 0)).to_le_bytes());
    }

    fn open(&self, stamp: Stamp, header: &[u8], payload: &mut [u8], trailer: &[u8]) -> bool {
        let is_intact = *trailer == crc32c(payload, crc32c(header, 0)).to_le_bytes();
        if is_intact {
            Whitening::new(stamp.short()).apply(0, payload);
        }
        is_intact
    }
}

/// XChaCha20-Poly1305 for the frame, and SipHash-2-4 for the header's own check. Both subkeys are
/// wiped on drop.
pub(in crate::packet) struct Cipher {
    aead: XChaCha20Poly1305,
    header_key: Zeroizing<[u8; 16]>,
    /// Only through this pointer is the cipher linked, so only by a program that makes one.
    as_protection: fn(&Self) -> &dyn Protection,
}

impl Cipher {
    pub(in crate::packet) fn new(key: &Key) -> Self {
        Self {
            aead: XChaCha20Poly1305::new((&*key.subkey::<32>(Purpose::Payload)).into()),
            header_key: key.subkey(Purpose::HeaderCheck),
            as_protection: |cipher| cipher,
        }
    }

    /// The protection of a sender or receiver that may have a `cipher`.
    pub(in crate::packet) fn or_checksum(cipher: Option<&Self>) -> &dyn Protection {
        cipher.map_or(&Checksum, |cipher| (cipher.as_protection)(cipher))
    }
}

impl Protection for Cipher {
    fn is_keyed(&self) -> bool {
        true
    }

    fn header_check(&self, header: &[u8]) -> u32 {
        SipHasher24::new_with_key(&self.header_key).hash(header) as u32
    }

    fn seal(&self, stamp: Stamp, header: &[u8], payload: &mut [u8], trailer: &mut [u8]) {
        let tag = self.aead.encrypt_inout_detached(&stamp.nonce().into(), header, payload.into());
        trailer.copy_from_slice(&tag.expect("a payload is far below the cipher's limit"));
    }

    fn open(&self, stamp: Stamp, header: &[u8], payload: &mut [u8], trailer: &[u8]) -> bool {
        trailer.try_into().is_ok_and(|tag| {
            let nonce = stamp.nonce().into();
            self.aead.decrypt_inout_detached(&nonce, header, payload.into(), tag).is_ok()
        })
    }
}

impl fmt::Debug for Cipher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Cipher")
    }
}
