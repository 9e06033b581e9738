//! A file's path inside a directory that is sent. At the receiver it is input from the network.

use std::fmt::{self, Write};
use std::path::PathBuf;

const MAX_BYTES: usize = 4096;
const MAX_PART_BYTES: usize = 255;
const MAX_PARTS: usize = 128;
/// The start of each name that this command uses for a file that is not finished.
pub(crate) const STAGING_PREFIX: &str = ".streamcode-";

/// Parts between slashes, in any encoding. It is displayed with escapes, so that it is safe in a log.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Name(pub(crate) Vec<u8>);

impl Name {
    pub(crate) fn join(&self, part: &[u8]) -> Self {
        Self(if self.0.is_empty() { part.to_vec() } else { [&self.0, &b"/"[..], part].concat() })
    }

    /// The path, of ordinary components only, or why this system may have no such file.
    pub(crate) fn to_path(&self) -> Result<PathBuf, &'static str> {
        if self.0.len() > MAX_BYTES {
            return Err("its path has over 4,096 bytes");
        }
        let parts = || self.0.split(|&byte| byte == b'/');
        if parts().count() > MAX_PARTS {
            return Err("its path has over 128 parts");
        }
        parts().map(component).collect()
    }
}

fn component(part: &[u8]) -> Result<PathBuf, &'static str> {
    let prefix = part.get(..STAGING_PREFIX.len());
    if matches!(part, b"" | b"." | b"..") {
        Err("its path is absolute, or has a part that is empty, `.` or `..`")
    } else if part.len() > MAX_PART_BYTES {
        Err("a part of its path has over 255 bytes")
    } else if part.contains(&0) {
        Err("its path has a zero byte")
    } else if prefix.is_some_and(|prefix| prefix.eq_ignore_ascii_case(STAGING_PREFIX.as_bytes())) {
        Err("names that start with `.streamcode-` are kept for unfinished files")
    } else {
        native(part).ok_or("Windows cannot have a file of that name")
    }
}

#[cfg(unix)]
fn native(part: &[u8]) -> Option<PathBuf> {
    Some(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(part).into())
}

/// Refuses what Windows would read as a separator, a stream, or another name for some file.
/// `cap-std` refuses the names of devices.
#[cfg(not(unix))]
fn native(part: &[u8]) -> Option<PathBuf> {
    let part = str::from_utf8(part).ok()?;
    let is_short_alias = part.as_bytes().windows(2).any(|pair| matches!(pair, [b'~', b'0'..=b'9']));
    let is_odd = part.contains(['\\', ':']) || part.ends_with(['.', ' ']) || is_short_alias;
    (!is_odd).then(|| part.into())
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('`')?;
        for chunk in self.0[..self.0.len().min(MAX_BYTES)].utf8_chunks() {
            for character in chunk.valid().chars() {
                match character {
                    '\'' | '"' => f.write_char(character)?,
                    '`' => f.write_str("\\`")?,
                    _ => write!(f, "{}", character.escape_debug())?,
                }
            }
            chunk.invalid().iter().try_for_each(|byte| write!(f, "\\x{byte:02x}"))?;
        }
        f.write_str(if self.0.len() > MAX_BYTES { "`..." } else { "`" })
    }
}
