//! Puts staged files on the disk and gives them their names, on a thread of its own.
//!
//! A one-way link does not wait for a disk, so the thread syncs all the files that have come
//! meanwhile at once. Every path is opened part by part beneath the directory, and no link is followed.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender};

use cap_std::fs::{Dir, Metadata};

use super::message::Entry;
use super::name::STAGING_PREFIX;
use super::reserved::Reserved;
use super::system;

/// More files than this are synced together with their whole file system.
const MAX_SINGLE_SYNCS: usize = 8;
const MAX_BATCH: usize = 4096;

pub(super) enum Job {
    /// The file is whole, under this name in the staging folder.
    Publish(Entry, String),
    /// The file did not arrive, for this reason.
    Miss(Entry, io::Error),
}

/// What became of a file. Each job has one, in order.
pub(crate) enum Outcome {
    Written(Entry),
    /// The directory already had it.
    Present(Entry),
    Lost(Entry, io::Error),
}

/// The output directory, with a hidden folder for files that are not yet published.
pub(super) struct Destination {
    root: Dir,
    pub(super) staging: Dir,
    reserved: Reserved,
    /// Keeps other receivers out of the staging folder.
    _lock: Option<File>,
}

impl Destination {
    pub(super) fn open(path: &Path, own_files: &[&Path]) -> io::Result<Self> {
        fs::create_dir_all(path)?;
        let root = Dir::open_ambient_dir(path, cap_std::ambient_authority())?;
        let lock = system::open(&root, ".").ok();
        if let Some(Err(TryLockError::WouldBlock)) = lock.as_ref().map(File::try_lock) {
            return Err(io::Error::other("another receiver is writing to it"));
        }
        // A receiver that was killed has left its unfinished files here.
        match root.remove_dir_all(staging_name()) {
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            _ => root.create_dir(staging_name())?,
        }
        let staging = root.open_dir(staging_name())?;
        Ok(Self { root, staging, reserved: Reserved::new(path, own_files), _lock: lock })
    }

    /// Does the `jobs` until there are no more, and then removes the staging folder.
    pub(super) fn serve(self, jobs: &Receiver<Job>, outcomes: &Sender<Outcome>) {
        while let Ok(first) = jobs.recv() {
            let batch: Vec<Job> =
                [first].into_iter().chain(jobs.try_iter()).take(MAX_BATCH).collect();
            let is_synced = batch.len() > MAX_SINGLE_SYNCS && system::sync_all_files(&self.staging);
            let done: Vec<Outcome> =
                batch.into_iter().map(|job| self.run(job, is_synced)).collect();
            if is_synced {
                system::sync_all_files(&self.staging);
            }
            // The command may have ended with a failure of its own.
            done.into_iter().for_each(|outcome| _ = outcomes.send(outcome));
        }
        drop(self.staging);
        let _ = self.root.remove_dir_all(staging_name());
    }

    fn run(&self, job: Job, is_synced: bool) -> Outcome {
        match job {
            Job::Miss(entry, _) if self.has(&entry).unwrap_or(false) => Outcome::Present(entry),
            Job::Miss(entry, cause) => Outcome::Lost(entry, cause),
            Job::Publish(entry, staged) => {
                let published = self.publish(&entry, &staged, is_synced);
                if !matches!(published, Ok(true)) {
                    let _ = self.staging.remove_file(&staged);
                }
                match published {
                    Ok(true) => Outcome::Written(entry),
                    Ok(false) => Outcome::Present(entry),
                    Err(cause) => Outcome::Lost(entry, cause),
                }
            }
        }
    }

    /// Whether the directory has a file that looks like `entry`.
    fn has(&self, entry: &Entry) -> io::Result<bool> {
        let (folder, name) = self.locate(entry, false)?;
        Ok(resembles(&folder.symlink_metadata(name)?, entry))
    }

    /// Returns `false` if the same file was already there.
    fn publish(&self, entry: &Entry, staged: &str, is_synced: bool) -> io::Result<bool> {
        let (folder, name) = self.locate(entry, true)?;
        match folder.symlink_metadata(&name) {
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            Err(error) => return Err(error),
            Ok(old) if entry.is_folder && old.is_dir() => return Ok(false),
            Ok(old) if entry.is_folder || !old.is_file() => {
                return Err(io::Error::other("something of another kind has that name"));
            }
            Ok(old) => {
                let (old_file, new_file) =
                    (system::open(&folder, &name)?, system::open(&self.staging, staged)?);
                if self.reserved.has_file(&old_file) {
                    return Err(io::Error::other(OWN_FILE));
                }
                // The staged file's time was rounded as this file system rounds the old one's.
                let new = Metadata::from_file(&new_file)?;
                if traits(&old) == traits(&new) && is_same_content(old_file, new_file)? {
                    return Ok(false);
                }
            }
        }
        if entry.is_folder {
            folder.create_dir(&name)?;
            let _ = self.staging.remove_file(staged);
        } else {
            if !is_synced {
                self.staging
                    .open_with(staged, cap_std::fs::OpenOptions::new().write(true))?
                    .sync_all()?;
            }
            self.staging.rename(staged, &folder, &name)?;
        }
        if !is_synced {
            system::sync_folder(&folder);
        }
        Ok(true)
    }

    /// The folder that `entry` belongs in, and its name there.
    fn locate(&self, entry: &Entry, creates: bool) -> io::Result<(Dir, PathBuf)> {
        let path = entry.name.to_path().map_err(io::Error::other)?;
        if self.reserved.has_path(&path) {
            return Err(io::Error::other(OWN_FILE));
        }
        let mut parts = path.iter();
        let name = parts.next_back().unwrap_or_default().into();
        let mut folder = self.root.try_clone()?;
        for part in parts {
            match folder.symlink_metadata(part) {
                Ok(found) if found.is_dir() => {}
                Ok(_) => return Err(io::Error::other("its path goes through a link or a file")),
                Err(error) if error.kind() == ErrorKind::NotFound && creates => {
                    folder.create_dir(part)?
                }
                Err(error) => return Err(error),
            }
            folder = folder.open_dir(part)?;
        }
        Ok((folder, name))
    }
}

const OWN_FILE: &str = "it would replace this command's key, state, stream or log";

fn staging_name() -> String {
    format!("{STAGING_PREFIX}staging")
}

/// All that a stream says of a file, other than its name and its bytes.
fn traits(metadata: &Metadata) -> (u64, Option<i64>, bool) {
    let modified = metadata.modified().ok().map(|time| Entry::nanoseconds(time.into_std()));
    (metadata.len(), modified, system::is_executable(metadata))
}

fn resembles(found: &Metadata, entry: &Entry) -> bool {
    let (size, modified, _) = traits(found);
    match entry.is_folder {
        true => found.is_dir(),
        false => found.is_file() && (size, modified) == (entry.size, Some(entry.modified)),
    }
}

/// Compares two files of one length.
fn is_same_content(one: File, mut other: File) -> io::Result<bool> {
    let mut room = vec![0; 64 * 1024];
    let mut one = BufReader::with_capacity(room.len(), one);
    loop {
        let piece = one.fill_buf()?;
        let length = piece.len();
        other.read_exact(&mut room[..length])?;
        if length == 0 || *piece != room[..length] {
            return Ok(length == 0);
        }
        one.consume(length);
    }
}
