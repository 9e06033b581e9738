//! The secret that a sender shares with its receivers.

use core::ffi::c_void;

use streamcode_stream::packet;
use zeroize::Zeroize;

use crate::pointer;
use crate::status::{Status, guard};

/// The length of a message's name, from `streamcode_key_digest`.
pub const STREAMCODE_NAME_BYTES: usize = 16;

/// A key for XChaCha20-Poly1305. Its bytes must be uniformly random: a password will not do. Each
/// sender needs its own key, and whoever holds a key can both read and forge that sender's frames.
///
/// An object that is given a key keeps only subkeys, so the key may be wiped after that call.
#[repr(C)]
pub struct Key {
    /// The secret.
    pub bytes: [u8; 32],
}

impl Key {
    pub(crate) fn open(&self) -> packet::Key {
        packet::Key::from_bytes(&self.bytes)
    }
}

/// Reads the contents of a key file from `streamcode keygen`, or 64 hexadecimal digits. The text may
/// be UTF-8, UTF-16 or UTF-32, in either case, and needs no terminator. Returns OK or ERROR_KEY_TEXT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_key_read(
    key: *mut Key,
    text: *const c_void,
    length: usize,
) -> Status {
    // SAFETY: the header's contract.
    guard(|| unsafe {
        let place = pointer::place(key)?;
        let read = packet::Key::from_text(pointer::array(text.cast(), length)?);
        place.write(Key { bytes: *read.as_ref().map_err(|_| Status::ERROR_KEY_TEXT)?.as_bytes() });
        Ok(Status::OK)
    })
}

/// Sets the STREAMCODE_NAME_BYTES at `name` to the keyed hash of a message, which is the name that
/// `streamcode_transmitter_new_keyed` takes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_key_digest(
    key: *const Key,
    message: *const c_void,
    length: usize,
    name: *mut u8,
) -> Status {
    // SAFETY: the header's contract.
    guard(|| unsafe {
        let mut digest = pointer::shared(key)?.open().digest();
        digest.update(pointer::array(message.cast(), length)?);
        pointer::place(name.cast::<[u8; STREAMCODE_NAME_BYTES]>())?.write(digest.finish());
        Ok(Status::OK)
    })
}

/// Overwrites a key with zeros, in a way that the compiler cannot optimise out. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_key_wipe(key: *mut Key) {
    // SAFETY: the header's contract.
    if let Ok(key) = unsafe { pointer::place(key) } {
        key.zeroize();
    }
}
