//! The file of `--state`: one short record that outlives the process.
//!
//! The file first appears whole, by a rename. After that the record is rewritten in place, with one
//! write of one length inside one disk sector, and the file is locked against other commands.

use std::fs::{File, TryLockError};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use super::{Input, Output, system};
use crate::failure::{Failure, Result, refuse};

const MAX_BYTES: u64 = 512;

pub(crate) struct StateFile {
    path: PathBuf,
    place: Place,
    /// The record that the file held when it was opened, if there was a file.
    pub(crate) record: Option<Vec<u8>>,
}

enum Place {
    /// There is no file yet. Staging one now shows at once whether it can be written.
    Staged(Option<Output>),
    Locked(File),
}

impl StateFile {
    /// Opens the state at `path`, which must be neither one of the `inputs` nor the `output`.
    pub(crate) fn open(path: &Path, inputs: &[&Input], output: &Path) -> Result<Self> {
        let staged = Output::create(path, inputs)?;
        if !staged.is_staged() {
            refuse!("the state {staged} must be a regular file");
        }
        if is_same_place(path, output) {
            refuse!("the output and the state {staged} are the same file");
        }
        if !path.exists() {
            return Ok(Self {
                path: path.into(),
                place: Place::Staged(Some(staged)),
                record: None,
            });
        }
        let file = lock(path)?;
        let mut record = Vec::new();
        io::Read::read_to_end(&mut io::Read::take(&file, MAX_BYTES), &mut record)
            .map_err(|error| Failure::reading(name(path), &error))?;
        Ok(Self { path: path.into(), place: Place::Locked(file), record: Some(record) })
    }

    /// The refusal of a record that cannot be read. Starting afresh would let old streams replay.
    pub(crate) fn damaged(&self, cause: impl std::fmt::Display) -> Failure {
        Failure::Refused(format!("cannot use {}: {cause}", name(&self.path)))
    }

    /// Replaces the record, so that it survives the process. If `is_durable`, it survives a power cut too.
    pub(crate) fn save(&mut self, record: &[u8], is_durable: bool) -> Result {
        match &mut self.place {
            Place::Staged(staged) => {
                if let Some(output) = staged.take() {
                    output.put(record)?;
                    output.finish()?;
                }
                self.place = Place::Locked(lock(&self.path)?);
                Ok(())
            }
            Place::Locked(file) => file
                .rewind()
                .and_then(|()| file.write_all(record))
                .and_then(|()| if is_durable { system::sync(file) } else { Ok(()) })
                .map_err(|error| Failure::writing(name(&self.path), &error)),
        }
    }
}

fn lock(path: &Path) -> Result<File> {
    let opened = system::options().read(true).write(true).open(path);
    let file = opened.map_err(|error| Failure::reading(name(path), &error))?;
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        refuse!("{} is in use by another command", name(path));
    }
    Ok(file)
}

/// Whether two paths name one file, which need not exist yet.
fn is_same_place(one: &Path, other: &Path) -> bool {
    let is_same = |one: &Path, other: &Path| same_file::is_same_file(one, other).unwrap_or(false);
    let folder = |path: &Path| Path::new(".").join(path.parent().unwrap_or(path));
    // Only regular files are opened to compare them, since opening a FIFO would wait.
    one.is_file() && other.is_file() && is_same(one, other)
        || one.file_name() == other.file_name() && is_same(&folder(one), &folder(other))
}

fn name(path: &Path) -> String {
    format!("the state `{}`", path.display())
}
