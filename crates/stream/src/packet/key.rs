//! The secret that a sender shares with its receivers, its text form, and the subkeys that it gives.

use core::fmt;
use core::hash::Hasher;

use chacha20::XChaCha20;
use chacha20::cipher::{KeyIvInit, StreamCipher};
use siphasher::sip128::{Hasher128, SipHasher24};
use zeroize::Zeroizing;

use crate::base::checksum::crc32c;

/// The first word of a key's text. Its digit is the version of that text.
const PREFIX: &[u8] = b"sckey1";
const KEY_DIGITS: usize = 2 * Key::BYTES;
const CHECKSUM_DIGITS: usize = 8;

/// A shared secret of 32 bytes, which is wiped when it is dropped. One key serves one sender.
///
/// Whoever holds it can both read and forge that sender's frames.
///
/// ```
/// use streamcode_stream::packet::Key;
///
/// // Real keys come from the system's generator, or from `streamcode keygen`.
/// let key = Key::from_bytes(&[7; 32]);
/// let line = key.reveal().to_string();
/// assert_eq!(Key::from_text(line.as_bytes())?.as_bytes(), key.as_bytes());
/// # Ok::<(), streamcode_stream::packet::KeyError>(())
/// ```
pub struct Key(Zeroizing<[u8; Self::BYTES]>);

/// Why a text is not a key. No message repeats any of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum KeyError {
    /// The text has no key's outline.
    #[error("it holds no key, which is one line that starts with `sckey1-`, or 64 hex digits")]
    NoKey,
    /// The key was altered.
    #[error("the key's checksum does not match: it was mistyped or cut short")]
    Checksum,
    /// The text does not say which key is meant.
    #[error("it holds several keys; keep only one")]
    Several,
}

/// What a subkey is for. No two purposes share one.
#[derive(Clone, Copy, Debug)]
pub(super) enum Purpose {
    Payload,
    HeaderCheck,
    Identifier,
    Digest,
    Shuffle,
}

impl Purpose {
    /// The nonce under which the key's ChaCha20 stream is the subkey.
    fn label(self) -> &'static [u8; 24] {
        match self {
            Self::Payload => b"streamcode 3 payload    ",
            Self::HeaderCheck => b"streamcode 3 header     ",
            Self::Identifier => b"streamcode 3 identifier ",
            Self::Digest => b"streamcode 3 digest     ",
            Self::Shuffle => b"streamcode 3 shuffle    ",
        }
    }
}

impl Key {
    /// The length of a key.
    pub const BYTES: usize = 32;

    /// The key with these bytes, which must be uniformly random. A password will not do.
    pub fn from_bytes(bytes: &[u8; Self::BYTES]) -> Self {
        Self(Zeroizing::new(*bytes))
    }

    /// Reads what [`Key::reveal`] wrote, or 64 hexadecimal digits. Allocates nothing.
    ///
    /// The text may be in UTF-8, UTF-16, UTF-32 or a code page, in either case, wrapped or quoted.
    /// Lines that start with `#` are ignored.
    pub fn from_text(text: &[u8]) -> Result<Self, KeyError> {
        let mut letters = letters(text);
        if !skip_past_prefix(&mut letters) {
            let mut letters = self::letters(text);
            let key = Self::from_digits(&mut letters).filter(|_| letters.next().is_none());
            return key.ok_or(KeyError::NoKey);
        }
        let key = Self::from_digits(&mut letters).ok_or(KeyError::Checksum)?;
        let mut stated = [0; CHECKSUM_DIGITS / 2];
        read_hex(&mut letters, &mut stated).ok_or(KeyError::Checksum)?;
        if u32::from_be_bytes(stated) != key.checksum() {
            return Err(KeyError::Checksum);
        }
        if skip_past_prefix(&mut letters) { Err(KeyError::Several) } else { Ok(key) }
    }

    /// The secret itself.
    pub fn as_bytes(&self) -> &[u8; Self::BYTES] {
        &self.0
    }

    /// The secret as one line of text, for a file that only its owner can read.
    pub fn reveal(&self) -> impl fmt::Display {
        fmt::from_fn(|f| {
            PREFIX.iter().try_for_each(|&letter| write!(f, "{}", char::from(letter)))?;
            f.write_str("-")?;
            self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))?;
            write!(f, "-{:08x}", self.checksum())
        })
    }

    /// Starts a keyed hash of a message, by which a [`Transmitter`](super::Transmitter) names it.
    pub fn digest(&self) -> Digest {
        Digest(SipHasher24::new_with_key(&self.subkey(Purpose::Digest)))
    }

    pub(super) fn subkey<const BYTES: usize>(&self, purpose: Purpose) -> Zeroizing<[u8; BYTES]> {
        keystream(self.as_bytes(), purpose.label())
    }

    /// The key that shuffles the frames of the run that `run` names.
    pub(super) fn shuffle_key(&self, run: &[u8; 24]) -> Zeroizing<[u8; Self::BYTES]> {
        keystream(&self.subkey(Purpose::Shuffle), run)
    }

    fn from_digits(letters: &mut impl Iterator<Item = u8>) -> Option<Self> {
        let mut key = Self::from_bytes(&[0; KEY_DIGITS / 2]);
        read_hex(letters, &mut *key.0).map(|()| key)
    }

    fn checksum(&self) -> u32 {
        crc32c(self.as_bytes(), 0)
    }
}

fn keystream<const BYTES: usize>(
    key: &[u8; Key::BYTES],
    nonce: &[u8; 24],
) -> Zeroizing<[u8; BYTES]> {
    let mut bytes = Zeroizing::new([0; BYTES]);
    XChaCha20::new(key.into(), nonce.into()).apply_keystream(&mut *bytes);
    bytes
}

/// Shows nothing of the secret.
impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Key")
    }
}

/// The ASCII letters and digits outside comments, in lower case. In UTF-16 and UTF-32 such a
/// character is its ASCII byte beside zeros, so the encoding need not be known.
fn letters(text: &[u8]) -> impl Iterator<Item = u8> {
    let is_comment = |line: &[u8]| line.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'#');
    let lines = text.split(|&byte| byte == b'\n' || byte == b'\r');
    let bytes = lines.filter(move |line| !is_comment(line)).flatten();
    bytes.filter(|byte| byte.is_ascii_alphanumeric()).map(u8::to_ascii_lowercase)
}

fn skip_past_prefix(letters: &mut impl Iterator<Item = u8>) -> bool {
    // No letter of the prefix repeats, so after a mismatch a match can begin only at that letter.
    let mut matched = 0;
    letters.any(|letter| {
        matched =
            if letter == PREFIX[matched] { matched + 1 } else { (letter == PREFIX[0]).into() };
        matched == PREFIX.len()
    })
}

fn read_hex(letters: &mut impl Iterator<Item = u8>, bytes: &mut [u8]) -> Option<()> {
    let mut digit = || char::from(letters.next()?).to_digit(16);
    for byte in bytes {
        *byte = (digit()? << 4 | digit()?) as u8;
    }
    Some(())
}

/// A keyed 128-bit hash (SipHash-2-4) of the bytes so far, from [`Key::digest`].
///
/// Without the key nobody can find two messages with one digest. So a sender that reads a file
/// twice can compare the digests of each prefix, and notice a change before it encrypts it.
#[derive(Clone)]
pub struct Digest(SipHasher24);

impl Digest {
    /// Takes the next bytes of the message.
    pub fn update(&mut self, bytes: &[u8]) {
        self.0.write(bytes);
    }

    /// The hash of the bytes so far. More may follow.
    pub fn finish(&self) -> [u8; 16] {
        self.0.finish128().as_bytes()
    }
}

/// The hasher holds its subkey, and has no wiping of its own.
impl Drop for Digest {
    fn drop(&mut self) {
        self.0 = SipHasher24::new();
        core::hint::black_box(&mut self.0);
    }
}

impl fmt::Debug for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Digest")
    }
}
