//! The file of `--state`: one short record that outlives the process.
//!
//! The file first appears whole, by a link. After that the record is rewritten in place, with one
//! write of one length inside one disk sector. It is locked for as long as the command runs.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::place::Place;
use super::{Input, Output, system};
use crate::failure::{Failure, Result, refuse};

const MAX_BYTES: u64 = 512;

pub(crate) struct StateFile {
    name: String,
    file: File,
    /// The record that the file held when it was opened.
    pub(crate) record: Vec<u8>,
}

impl StateFile {
    /// Opens the state at `path`, which must be neither one of the `inputs` nor the `output`. If there
    /// is none, it starts as `blank`, which has the length of every record.
    pub(crate) fn open(
        path: &Path,
        blank: &[u8],
        inputs: &[&Input],
        output: &Path,
    ) -> Result<Self> {
        let name = format!("the state `{}`", path.display());
        if !Output::create(path, inputs)?.is_staged() {
            refuse!("{name} must be a regular file");
        }
        if is_same_place(path, output) {
            refuse!("the output and {name} are the same file");
        }
        if !path.exists() {
            create(path, blank).map_err(|error| Failure::writing(&name, &error))?;
        }
        let unreadable = |error: io::Error| Failure::reading(&name, &error);
        let file = system::options().read(true).write(true).open(path).map_err(unreadable)?;
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            refuse!("{name} is in use by another command");
        }
        let mut record = Vec::new();
        (&file).take(MAX_BYTES).read_to_end(&mut record).map_err(unreadable)?;
        Ok(Self { name, file, record })
    }

    /// The refusal of a record that cannot be read. Starting afresh would let old streams replay.
    pub(crate) fn damaged(&self, cause: impl std::fmt::Display) -> Failure {
        Failure::Refused(format!("cannot use {}: {cause}", self.name))
    }

    /// Replaces the record, so that it survives the process. If `is_durable`, it survives a power cut too.
    pub(crate) fn save(&mut self, record: &[u8], is_durable: bool) -> Result {
        let file = &mut self.file;
        file.rewind()
            .and_then(|()| file.write_all(record))
            .and_then(|()| if is_durable { system::sync(file) } else { Ok(()) })
            .map_err(|error| Failure::writing(&self.name, &error))
    }
}

/// Makes a file that holds `record`. One that another command made meanwhile is left as it is.
fn create(path: &Path, record: &[u8]) -> io::Result<()> {
    let folder = folder(path);
    let mut file = NamedTempFile::with_prefix_in(".streamcode-", &folder)?;
    file.write_all(record)?;
    system::sync(file.as_file())?;
    match file.persist_noclobber(path).map_err(|failure| failure.error) {
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => Err(error),
        _ => system::sync_folder(&folder),
    }
}

fn folder(path: &Path) -> PathBuf {
    Path::new(".").join(path.parent().unwrap_or(path))
}

/// Whether two paths name one file, which need not exist yet.
pub(crate) fn is_same_place(one: &Path, other: &Path) -> bool {
    let target = |path: &Path| match Place::find(path, || Err(io::ErrorKind::Unsupported.into())) {
        Place::Named(target) => target,
        Place::Inherited(_) | Place::Fixed => path.to_owned(),
    };
    let (one, other) = (&target(one), &target(other));
    let is_same = |one: &Path, other: &Path| same_file::is_same_file(one, other).unwrap_or(false);
    // Only regular files are opened to compare them, since opening a FIFO would wait.
    one.is_file() && other.is_file() && is_same(one, other)
        || one.file_name() == other.file_name() && is_same(&folder(one), &folder(other))
}
