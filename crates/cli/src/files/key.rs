//! A file that holds a key. No message shows any of its content.

use std::io::{self, Write};
use std::path::Path;

use streamcode_stream::packet::{Key, KeyError};
use zeroize::Zeroizing;

use super::place::is_standard;
use super::{Input, system};
use crate::console;
use crate::failure::{Failure, Result, refuse};

/// Room for a key in UTF-32, with comments.
const MAX_BYTES: usize = 16 * 1024;

pub(crate) struct KeyFile {
    pub(crate) key: Key,
    /// Kept so that no output overwrites it.
    pub(crate) input: Input,
}

impl KeyFile {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let argument = Key::from_text(path.as_os_str().as_encoded_bytes());
        if !matches!(argument, Err(KeyError::NoKey)) && !path.exists() {
            refuse!(
                "--key takes the name of a file, never the key itself, since other users can see a \
                 command's arguments; make a new key with `streamcode keygen`"
            );
        }
        let mut input = Input::open_text(path, "key")?;
        // With room to spare the vector never moves, so it leaves no copy behind.
        let mut text = Zeroizing::new(Vec::with_capacity(2 * MAX_BYTES));
        if !input.read_within(MAX_BYTES as u64, &mut text)? {
            refuse!(
                "cannot use {input} as a key: it is over {MAX_BYTES} bytes, and a key is one line"
            );
        }
        let key = Key::from_text(&text)
            .map_err(|error| Failure::Refused(format!("cannot use {input} as a key: {error}")))?;
        if input.is_open_to_others() {
            console::warn(format_args!(
                "other users can read the key {input}; run `chmod 600` on it"
            ));
        }
        Ok(Self { key, input })
    }

    /// Writes `key` to a new file that only its owner can read.
    pub(crate) fn create(path: &Path, key: &Key) -> Result {
        if is_standard(path) {
            refuse!("a key is written only to a file; name one with -o");
        }
        let name = format!("`{}`", path.display());
        let mut file = system::create_new(path, true).map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => {
                Failure::Refused(format!("{name} exists, and keygen never overwrites a file"))
            }
            _ => Failure::writing(&name, &error),
        })?;
        let mut line = Zeroizing::new(Vec::with_capacity(MAX_BYTES));
        let written = writeln!(line, "{}", key.reveal())
            .and_then(|()| file.write_all(&line))
            .and_then(|()| system::sync(&file));
        written.map_err(|error| {
            // Half a key would block the next attempt.
            let _ = std::fs::remove_file(path);
            Failure::writing(&name, &error)
        })
    }
}
