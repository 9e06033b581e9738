//! A file to write, or standard output.

use std::fmt;
use std::fs::{self, File, OpenOptions};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use indicatif::ProgressBar;

use super::staged::Staged;
use super::{Input, is_standard, unbuffered};
use crate::console;
use crate::failure::{Failure, Result, refuse};

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

pub(crate) struct Output {
    name: String,
    sink: Sink,
}

enum Sink {
    /// A pipe, a device, or a file that the caller opened. What is written there stays.
    Direct(File),
    /// A regular file, which appears under its name only when it is complete.
    Staged(Staged),
}

impl Output {
    /// Opens `path`, unless it is one of the command's `inputs`.
    pub(crate) fn create(path: &Path, inputs: &[&Input]) -> Result<Self> {
        let name = match is_standard(path) {
            true => "standard output".to_owned(),
            false => format!("`{}`", path.display()),
        };
        let failure = |error: io::Error| Failure::writing(&name, &error);
        let target = follow_links(path);
        let existing = open_existing(path, target.is_none()).map_err(failure)?;
        let is_overwritten = |input: &&&Input| existing.iter().any(|file| input.is_same_as(file));
        if let Some(input) = inputs.iter().find(is_overwritten) {
            let role = input.role;
            refuse!("the output {name} and the {role} {input} are the same file");
        }
        let old = existing.as_ref().and_then(|file| file.metadata().ok());
        let sink = match (existing, target) {
            (Some(file), None) => Sink::Direct(file),
            (Some(file), _) if !old.as_ref().is_some_and(|old| old.is_file()) => Sink::Direct(file),
            (_, Some(target)) => Sink::Staged(Staged::new(target, old.as_ref()).map_err(failure)?),
            (None, None) => return Err(failure(io::ErrorKind::NotFound.into())),
        };
        Ok(Self { name, sink })
    }

    /// Whether nothing shows until [`Output::finish`].
    pub(crate) fn is_staged(&self) -> bool {
        matches!(self.sink, Sink::Staged(_))
    }

    pub(super) fn is_terminal(&self) -> bool {
        self.file().is_terminal()
    }

    /// A bar, unless the output is a terminal, or a pipe whose reader may draw its own.
    pub(crate) fn progress(&self, label: &'static str, length: u64) -> ProgressBar {
        match io::Seek::stream_position(&mut self.file()) {
            Ok(_) if !self.is_terminal() => console::progress(label, length),
            _ => ProgressBar::hidden(),
        }
    }

    pub(crate) fn put(&self, bytes: &[u8]) -> Result {
        self.file().write_all(bytes).map_err(|error| self.failure(&error))
    }

    /// Makes the output final. Dropping it instead leaves a regular file as it was.
    pub(crate) fn finish(self) -> Result {
        match self.sink {
            Sink::Direct(_) => Ok(()),
            Sink::Staged(staged) => {
                staged.publish().map_err(|error| Failure::writing(&self.name, &error))
            }
        }
    }

    pub(crate) fn file(&self) -> &File {
        match &self.sink {
            Sink::Direct(file) => file,
            Sink::Staged(staged) => staged.file(),
        }
    }

    pub(crate) fn failure(&self, error: &io::Error) -> Failure {
        Failure::writing(self, error)
    }
}

impl fmt::Display for Output {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// Opens what is at `path` without changing it, which also tests the permission to write it.
fn open_existing(path: &Path, is_descriptor: bool) -> io::Result<Option<File>> {
    if is_standard(path) {
        return unbuffered(io::stdout()).map(Some);
    }
    let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
    match OpenOptions::new().write(true).append(is_descriptor).open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound && !names_folder => Ok(None),
        opened => opened.map(Some),
    }
}

/// The name to replace, so that symbolic links survive. There is none if `path` stands for a
/// descriptor that the caller opened, as `/dev/stdout` does.
fn follow_links(path: &Path) -> Option<PathBuf> {
    if is_standard(path) {
        return None;
    }
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let is_descriptor = path.starts_with("/dev/fd")
            || path.starts_with("/proc") && path.parent()?.ends_with("fd");
        match fs::read_link(&path) {
            _ if is_descriptor => return None,
            Ok(link) => path.set_file_name(link),
            Err(_) => break,
        }
    }
    Some(path)
}
