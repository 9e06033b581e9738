//! A file to read, or standard input.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::num::NonZeroU32;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use super::place::{Place, is_standard};
use super::{baud, system};
use crate::console;
use crate::failure::{Failure, Result, refuse};

static STANDARD_INPUT_TAKEN: AtomicBool = AtomicBool::new(false);

pub(crate) struct Input {
    file: File,
    name: String,
    /// What the file is to the command, such as "mask".
    pub(super) role: &'static str,
    length: Option<u64>,
    is_terminal: bool,
    /// Whether a connection reset counts as end of file, and not as an error.
    may_break_off: bool,
}

impl Input {
    /// Opens a file whose every byte matters, such as a message or a mask.
    pub(crate) fn open(path: &Path, role: &'static str) -> Result<Self> {
        let input = Self::open_text(path, role)?;
        if input.is_terminal && !system::is_users_terminal(&input.file) {
            system::make_raw(&input.file).map_err(|error| input.failure(&error))?;
        }
        Ok(input)
    }

    /// Opens a stream, which a decoder may finish even if it is cut short.
    pub(crate) fn open_stream(path: &Path) -> Result<Self> {
        let mut input = Self::open(path, "stream")?;
        if input.is_terminal && !system::is_raw(&input.file) {
            refuse!(
                "{input} is this command's own terminal, which alters the bytes of a stream; name \
                 a file or a port, or first run `stty raw -echo` on it"
            );
        }
        input.may_break_off = true;
        Ok(input)
    }

    /// Opens a file that may be typed, so a terminal keeps its settings.
    pub(super) fn open_text(path: &Path, role: &'static str) -> Result<Self> {
        if is_standard(path) && STANDARD_INPUT_TAKEN.swap(true, Ordering::Relaxed) {
            refuse!("the {role} cannot come from standard input, which is already in use");
        }
        let name = Place::name(path, "standard input");
        let failure =
            |error: io::Error| Failure::reading(format_args!("the {role} {name}"), &error);
        let mut file = match Place::find(path, || system::unbuffered(io::stdin())) {
            Place::Inherited(file) => file,
            Place::Fixed | Place::Named(_) => system::options().read(true).open(path),
        }
        .map_err(failure)?;
        if file.metadata().is_ok_and(|metadata| metadata.is_dir()) {
            return Err(failure(io::ErrorKind::IsADirectory.into()));
        }
        let is_terminal = system::is_terminal(&file);
        if is_terminal && system::is_users_terminal(&file) {
            console::note(format_args!("reading the {role} from the terminal"));
        }
        let length = bytes_left(&mut file);
        Ok(Self { file, name, role, length, is_terminal, may_break_off: false })
    }

    /// Sets the speed of a serial port, if one is given.
    pub(crate) fn with_baud(self, baud: Option<NonZeroU32>) -> Result<Self> {
        baud::set(&self.file, &self, baud).map(|()| self)
    }

    /// The length that the file system stated when the file was opened.
    pub(crate) fn length(&self) -> Option<u64> {
        self.length
    }

    /// Whether the input is a regular file, and so can be read again.
    pub(crate) fn is_regular(&self) -> bool {
        system::is_regular(&self.file)
    }

    /// Whether the input is a terminal or a serial port, which loses bytes that are read too late.
    pub(crate) fn is_port(&self) -> bool {
        self.is_terminal
    }

    /// Whether the input is a regular file that users other than its owner may read.
    pub(super) fn is_open_to_others(&self) -> bool {
        self.is_regular() && system::is_open_to_others(&self.file)
    }

    /// How messages name the input, such as "the mask `a.bin`".
    pub(crate) fn title(&self) -> String {
        format!("the {} {self}", self.role)
    }

    /// Goes back over the last `bytes` that were read from a regular file.
    pub(super) fn step_back(&mut self, bytes: u64) -> Result {
        self.file.seek_relative(-(bytes as i64)).map_err(|error| self.failure(&error))
    }

    /// Copies up to `limit` bytes to a temporary file, and goes on to read that instead.
    pub(crate) fn spool(&mut self, limit: u64) -> Result {
        let copied = tempfile::tempfile().and_then(|mut copy| {
            let length = io::copy(&mut self.by_ref().take(limit), &mut copy)?;
            copy.rewind().map(|()| (copy, length))
        });
        let (copy, length) = copied.map_err(|error| {
            Failure::Refused(format!("cannot copy {} to a temporary file: {error}", self.title()))
        })?;
        self.file = copy;
        self.length = Some(length);
        self.is_terminal = false;
        Ok(())
    }

    pub(super) fn is_same_as(&self, other: &File) -> bool {
        system::identity(&self.file).is_some_and(|own| Some(own) == system::identity(other))
    }

    /// Appends to `bytes` until end of file, or until it holds more than `limit` bytes. Returns
    /// whether the whole input fitted.
    pub(crate) fn read_within(&mut self, limit: u64, bytes: &mut Vec<u8>) -> Result<bool> {
        // One byte more tells a file of just this length from a longer one.
        let missing = |total: u64| (total + 1).saturating_sub(bytes.len() as u64);
        let wanted = missing(limit);
        let expected = missing(self.length.unwrap_or(0).min(limit));
        if bytes.try_reserve_exact(usize::try_from(expected).unwrap_or(usize::MAX)).is_err() {
            return Err(self.failure(&io::ErrorKind::OutOfMemory.into()));
        }
        self.by_ref().take(wanted).read_to_end(bytes).map_err(|error| self.failure(&error))?;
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
        Err(self.wrong_length(found, message_bytes))
    }

    pub(crate) fn wrong_length(&self, found: impl fmt::Display, message_bytes: u64) -> Failure {
        let title = self.title();
        Failure::Refused(format!("{title} has {found} bytes, but the plan is for {message_bytes}"))
    }

    pub(crate) fn failure(&self, error: &io::Error) -> Failure {
        Failure::reading(self.title(), error)
    }

    /// Whether `error` only says that the other end has gone.
    fn is_end(&self, error: &io::Error) -> bool {
        use io::ErrorKind::{ConnectionAborted, ConnectionReset};
        let broke_off = matches!(error.kind(), ConnectionReset | ConnectionAborted);
        (self.is_terminal && system::is_hang_up(error)) || (self.may_break_off && broke_off)
    }
}

/// The unread length of a regular file. A length of 0 is unknown, since files in /proc report it.
fn bytes_left(file: &mut File) -> Option<u64> {
    let length = file.metadata().ok()?.len();
    if length == 0 || !system::is_regular(file) {
        return None;
    }
    length.checked_sub(file.stream_position().ok()?)
}

impl Read for Input {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.file.read(out) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    system::wait_to_read(&self.file)?;
                }
                Err(error) if self.is_end(&error) => return Ok(0),
                result => return result,
            }
        }
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
