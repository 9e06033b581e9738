//! A file to read, or standard input.

use std::fmt;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{identity, is_standard, unbuffered};
use crate::console;
use crate::failure::{Failure, Result, refuse};

static STANDARD_INPUT_TAKEN: AtomicBool = AtomicBool::new(false);

pub(crate) struct Input {
    file: File,
    name: String,
    /// What the file is to the command, such as "mask".
    pub(super) role: &'static str,
    length: Option<u64>,
}

impl Input {
    pub(crate) fn open(path: &Path, role: &'static str) -> Result<Self> {
        let (file, name) = if is_standard(path) {
            if STANDARD_INPUT_TAKEN.swap(true, Ordering::Relaxed) {
                refuse!("the {role} cannot come from standard input, which is already in use");
            }
            (unbuffered(io::stdin()), "standard input".to_owned())
        } else {
            (File::open(path), format!("`{}`", path.display()))
        };
        let failure =
            |error: io::Error| Failure::reading(format_args!("the {role} {name}"), &error);
        let mut file = file.map_err(failure)?;
        let metadata = file.metadata().ok();
        if metadata.as_ref().is_some_and(|metadata| metadata.is_dir()) {
            return Err(failure(io::ErrorKind::IsADirectory.into()));
        }
        if file.is_terminal() {
            console::note(format_args!("reading the {role} from the terminal"));
        }
        // Files in /proc claim to be empty.
        let length = metadata
            .filter(|metadata| metadata.is_file() && metadata.len() > 0)
            .and_then(|metadata| metadata.len().checked_sub(file.stream_position().ok()?));
        Ok(Self { file, name, role, length })
    }

    /// The length that the file system stated when the file was opened.
    pub(crate) fn length(&self) -> Option<u64> {
        self.length
    }

    pub(super) fn is_same_as(&self, other: &File) -> bool {
        identity(&self.file).is_some_and(|own| Some(own) == identity(other))
    }

    /// Reads on until `bytes` holds everything, and then returns true, or more than `limit` bytes.
    pub(crate) fn read_within(&mut self, limit: u64, bytes: &mut Vec<u8>) -> Result<bool> {
        let missing = |total: u64| (total + 1).saturating_sub(bytes.len() as u64);
        let (wanted, expected) = (missing(limit), missing(self.length.unwrap_or(0).min(limit)));
        if bytes.try_reserve_exact(usize::try_from(expected).unwrap_or(usize::MAX)).is_err() {
            return Err(self.failure(&io::ErrorKind::OutOfMemory.into()));
        }
        (&self.file).take(wanted).read_to_end(bytes).map_err(|error| self.failure(&error))?;
        Ok(bytes.len() as u64 <= limit)
    }

    /// Reads a file that must be exactly as long as a plan's message.
    pub(crate) fn read_exactly(&mut self, message_bytes: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let found = match self.length() {
            Some(length) if length != message_bytes => length.to_string(),
            _ if !self.read_within(message_bytes, &mut bytes)? => {
                format!("more than {message_bytes}")
            }
            _ if bytes.len() as u64 == message_bytes => return Ok(bytes),
            _ => bytes.len().to_string(),
        };
        let role = self.role;
        refuse!("the {role} {self} has {found} bytes, but the plan is for {message_bytes}")
    }

    pub(crate) fn failure(&self, error: &io::Error) -> Failure {
        Failure::reading(format_args!("the {} {self}", self.role), error)
    }
}

impl Read for Input {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.file.read(out)
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
