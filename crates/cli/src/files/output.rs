//! A file to write, or standard output.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::num::NonZeroU32;
use std::path::Path;
use std::{fmt, mem};

use indicatif::ProgressBar;

use super::place::Place;
use super::staged::Staged;
use super::{Input, baud, system};
use crate::console;
use crate::failure::{Failure, Result, refuse};

pub(crate) struct Output {
    name: String,
    file: File,
    kind: Kind,
}

enum Kind {
    /// A regular file, which appears under its name only when it is published.
    Staged(Staged),
    /// A serial port: any terminal but the user's. It is raw until the process ends.
    Port,
    UsersTerminal,
    /// A pipe, a device, or a file that is already published. A failure cannot undo its writes.
    Direct,
}

impl Output {
    /// Opens `path`, unless it is one of the command's `inputs`.
    pub(crate) fn create(path: &Path, inputs: &[&Input]) -> Result<Self> {
        Self::open(path, inputs, false)
    }

    /// The same, but a regular file keeps what it has, and each write goes to its end.
    pub(crate) fn append(path: &Path, inputs: &[&Input]) -> Result<Self> {
        Self::open(path, inputs, true)
    }

    fn open(path: &Path, inputs: &[&Input], appends: bool) -> Result<Self> {
        let name = Place::name(path, "standard output");
        let failure = |error: io::Error| Failure::writing(&name, &error);
        let (existing, target) = match Place::find(path, || system::unbuffered(io::stdout())) {
            Place::Inherited(file) => (file.map(Some), None),
            Place::Fixed => (system::open_in_place(path).map(Some), None),
            Place::Named(_) if appends => {
                (system::options().append(true).create(true).open(path).map(Some), None)
            }
            Place::Named(target) => (open_existing(path), Some(target)),
        };
        let existing = existing.map_err(failure)?;
        let is_overwritten = |input: &&&Input| existing.iter().any(|file| input.is_same_as(file));
        if let Some(input) = inputs.iter().find(is_overwritten) {
            let role = input.role;
            refuse!("the output {name} and the {role} {input} are the same file");
        }
        let target = target.filter(|_| existing.as_ref().is_none_or(system::is_regular));
        let (file, kind) = match (existing, target) {
            (old, Some(target)) => {
                let (file, staged) = Staged::create(target, old.as_ref()).map_err(failure)?;
                (file, Kind::Staged(staged))
            }
            (Some(file), None) => {
                let kind = prepare_in_place(&file).map_err(failure)?;
                (file, kind)
            }
            (None, None) => return Err(failure(io::ErrorKind::NotFound.into())),
        };
        Ok(Self { name, file, kind })
    }

    /// Sets the speed of a serial port, if one is given.
    pub(super) fn set_baud(&self, baud: Option<NonZeroU32>) -> Result {
        baud::set(&self.file, self, baud)
    }

    /// Whether the output stays invisible until [`Output::finish`].
    pub(crate) fn is_staged(&self) -> bool {
        matches!(self.kind, Kind::Staged(_))
    }

    pub(super) fn is_users_terminal(&self) -> bool {
        matches!(self.kind, Kind::UsersTerminal)
    }

    /// A progress bar. It is hidden if the output is the user's terminal, or a pipe whose reader
    /// may draw its own.
    pub(crate) fn progress(&self, label: &'static str, length: Option<u64>) -> ProgressBar {
        let is_ours_to_show = match self.kind {
            Kind::Staged(_) | Kind::Port => true,
            Kind::UsersTerminal => false,
            Kind::Direct => (&self.file).stream_position().is_ok(),
        };
        match length {
            _ if !is_ours_to_show => ProgressBar::hidden(),
            Some(length) => console::progress(label, length),
            None => console::counter(label),
        }
    }

    pub(crate) fn put(&self, bytes: &[u8]) -> Result {
        let mut writer = self;
        writer.write_all(bytes).map_err(|error| self.failure(&error))
    }

    /// Like [`Output::put`], but if a regular file takes only some of `bytes`, cuts those off again.
    pub(crate) fn put_whole(&self, bytes: &[u8]) -> Result {
        let (mut rest, mut writer) = (bytes, self);
        while !rest.is_empty() {
            match writer.write(rest) {
                Ok(count) if count > 0 => rest = &rest[count..],
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                failed => {
                    let written = (bytes.len() - rest.len()) as i64;
                    if written > 0 && self.is_regular() {
                        // The failure to write is the one to report.
                        let _ = (&self.file)
                            .seek(io::SeekFrom::Current(-written))
                            .and_then(|end| self.file.set_len(end));
                    }
                    return Err(
                        self.failure(&failed.err().unwrap_or(io::ErrorKind::WriteZero.into()))
                    );
                }
            }
        }
        Ok(())
    }

    /// Writes `bytes` zeros. A staged file only gets a hole, which takes no time and no room.
    pub(crate) fn put_zeros(&self, bytes: u64) -> Result {
        let (mut file, mut writer) = (&self.file, self);
        let written = match self.kind {
            Kind::Staged(_) => {
                file.seek(io::SeekFrom::Current(bytes as i64)).and_then(|end| file.set_len(end))
            }
            _ => io::copy(&mut io::Read::take(io::repeat(0), bytes), &mut writer).map(drop),
        };
        written.map_err(|error| self.failure(&error))
    }

    /// Waits until what has been written would survive a power cut, if it is visible and on a disk.
    pub(crate) fn sync(&self) -> Result {
        if self.is_staged() || !system::is_stored(&self.file) {
            return Ok(());
        }
        system::sync(&self.file).map_err(|error| self.failure(&error))
    }

    /// Publishes a regular file now, and appends to it from then on, since a live stream has no end.
    pub(crate) fn go_live(&mut self) -> Result {
        match mem::replace(&mut self.kind, Kind::Direct) {
            Kind::Staged(staged) => {
                staged.publish(&mut self.file).map_err(|error| self.failure(&error))
            }
            other => {
                self.kind = other;
                Ok(())
            }
        }
    }

    /// Adds to the regular file that this output, which is still empty, would have replaced.
    pub(crate) fn keep_old(&mut self) -> Result {
        if let Kind::Staged(staged) = &self.kind {
            let opened = system::options().append(true).create(true).open(staged.target());
            (self.file, self.kind) = (opened.map_err(|error| self.failure(&error))?, Kind::Direct);
        }
        Ok(())
    }

    /// Whether what is written takes up room on a disk.
    pub(crate) fn is_regular(&self) -> bool {
        system::is_regular(&self.file)
    }

    /// Makes the output final. Dropping it instead leaves a regular file as it was.
    pub(crate) fn finish(mut self) -> Result {
        let finished = match self.kind {
            Kind::Staged(staged) => staged.publish(&mut self.file),
            Kind::Port => system::drain(&self.file),
            Kind::Direct if system::is_stored(&self.file) => {
                system::sync(&self.file).and_then(|()| system::close(self.file))
            }
            Kind::Direct | Kind::UsersTerminal => Ok(()),
        };
        finished.map_err(|error| Failure::writing(&self.name, &error))
    }

    pub(crate) fn failure(&self, error: &io::Error) -> Failure {
        Failure::writing(self, error)
    }
}

impl Write for &Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        loop {
            match (&self.file).write(bytes) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    system::wait_to_write(&self.file)?;
                }
                result => return result,
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl fmt::Display for Output {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// Opens what is at `path` without changing it, which also tests the permission to write it.
fn open_existing(path: &Path) -> io::Result<Option<File>> {
    let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
    match system::options().write(true).open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound && !names_folder => Ok(None),
        opened => opened.map(Some),
    }
}

fn prepare_in_place(file: &File) -> io::Result<Kind> {
    if !system::is_terminal(file) {
        Ok(Kind::Direct)
    } else if system::is_users_terminal(file) {
        Ok(Kind::UsersTerminal)
    } else {
        system::make_raw(file).map(|()| Kind::Port)
    }
}
