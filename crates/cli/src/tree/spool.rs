//! The directory that is sent: which of its files are complete, and have not been sent as they are.
//!
//! Nothing here opens a file for writing, or follows a link out of the directory.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::{Duration, Instant, SystemTime};

use cap_std::fs::{Dir, Metadata};

use super::message::Entry;
use super::name::Name;
use super::reserved::Reserved;
use super::system;
use crate::console;
use crate::failure::{Failure, Result};

pub(crate) struct Spool {
    root: Dir,
    reserved: Reserved,
    /// How long a file must have been left alone.
    settle: Duration,
    known: HashMap<Name, Known>,
    scans: u64,
    /// The files and folders that should have been sent, and could not be.
    pub(crate) failures: u64,
}

/// What was last seen under a name.
struct Known {
    stamp: Stamp,
    /// When it was first seen with this stamp, unless it has been dealt with.
    waiting_since: Option<Instant>,
    scan: u64,
}

/// What changes when a file does.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Stamp {
    size: u64,
    modified: i64,
    version: (u64, i64, i64),
}

/// A complete file, or an empty folder. The sender gives the entry its number.
pub(crate) struct Ready {
    pub(crate) entry: Entry,
    pub(crate) file: Option<File>,
    stamp: Stamp,
}

/// Sends a file. The inner result says whether it was read whole and unchanged.
type Sender<'a> = &'a mut dyn FnMut(Ready) -> Result<io::Result<bool>>;

impl Spool {
    pub(crate) fn open(path: &Path, reserved: Reserved, settle: Duration) -> Result<Self> {
        let root = Dir::open_ambient_dir(path, cap_std::ambient_authority())
            .and_then(|root| root.entries().map(|_| root))
            .map_err(|error| Failure::reading(format_args!("`{}`", path.display()), &error))?;
        Ok(Self { root, reserved, settle, known: HashMap::new(), scans: 0, failures: 0 })
    }

    /// Gives `send` each file that is complete and is new or changed, in the order of their names.
    pub(crate) fn scan(&mut self, send: Sender<'_>) -> Result {
        self.scans += 1;
        let listed = self.root.try_clone().and_then(|root| Ok((list(&root)?, root)));
        let (parts, root) = listed.map_err(|error| Failure::reading("the directory", &error))?;
        self.visit_all(&root, &Name::default(), &parts, send)?;
        self.known.retain(|_, known| known.scan == self.scans);
        Ok(())
    }

    /// The files that the last scan found still being written.
    pub(crate) fn waiting(&self) -> impl Iterator<Item = &Name> {
        self.known.iter().filter(|(_, known)| known.waiting_since.is_some()).map(|(name, _)| name)
    }

    /// Makes every file new again.
    pub(crate) fn forget(&mut self) {
        self.known.clear();
    }

    fn visit_all(
        &mut self,
        folder: &Dir,
        name: &Name,
        parts: &[OsString],
        send: Sender<'_>,
    ) -> Result {
        for part in parts {
            let name = name.join(part.as_encoded_bytes());
            match self.visit(folder, Path::new(part), &name, send)? {
                Err(error) if error.kind() != ErrorKind::NotFound => self.fail(&name, error),
                _ => {}
            }
        }
        Ok(())
    }

    /// The outer failure ends the command. The inner one concerns only this name.
    fn visit(
        &mut self,
        folder: &Dir,
        part: &Path,
        name: &Name,
        send: Sender<'_>,
    ) -> Result<io::Result<()>> {
        let checked = name.to_path().map_err(io::Error::other);
        let (path, metadata) =
            match checked.and_then(|path| Ok((path, folder.symlink_metadata(part)?))) {
                Ok(found) => found,
                Err(error) => return Ok(Err(error)),
            };
        if self.reserved.has_path(&path) {
            self.pass_over(name, OWN_FILE);
        } else if metadata.is_file() {
            return self.visit_file(folder, part, name, Stamp::of(&metadata), send);
        } else if !metadata.is_dir() {
            self.pass_over(name, "links, devices, pipes and sockets are not sent");
        } else {
            match folder.open_dir(part).and_then(|inner| Ok((list(&inner)?, inner))) {
                Ok((parts, _)) if parts.is_empty() && self.is_news(name, Stamp::EMPTY_FOLDER) => {
                    return send(Ready::new(name, &metadata, None)).map(|sent| sent.map(drop));
                }
                Ok((parts, inner)) => self.visit_all(&inner, name, &parts, send)?,
                Err(error) => return Ok(Err(error)),
            }
        }
        Ok(Ok(()))
    }

    fn visit_file(
        &mut self,
        folder: &Dir,
        part: &Path,
        name: &Name,
        stamp: Stamp,
        send: Sender<'_>,
    ) -> Result<io::Result<()>> {
        let settle = self.settle;
        let Some(since) = self.see(name, stamp).waiting_since else { return Ok(Ok(())) };
        let age = Entry::nanoseconds(SystemTime::now()).saturating_sub(stamp.modified);
        // A file's time may lie in the future, so the spool also keeps its own.
        if since.elapsed().max(Duration::from_nanos(age.max(0).cast_unsigned())) < settle {
            return Ok(Ok(()));
        }
        let opened =
            system::open(folder, part).and_then(|file| Ok((Metadata::from_file(&file)?, file)));
        let sent = match opened {
            Ok((metadata, file)) if Stamp::of(&metadata) != stamp || system::has_writer(&file) => {
                Ok(false)
            }
            Ok((_, file)) if self.reserved.has_file(&file) => {
                console::warn(format_args!("not sending {name}: {OWN_FILE}"));
                Ok(true)
            }
            Ok((metadata, file)) => send(Ready::new(name, &metadata, Some(file)))?,
            Err(error) => Err(error),
        };
        match &sent {
            Ok(false) => return Ok(Ok(())),
            Err(error) if error.kind() != ErrorKind::NotFound => self.tell_of_failure(name, error),
            _ => {}
        }
        self.see(name, stamp).waiting_since = None;
        Ok(Ok(()))
    }

    /// Notes that this scan found `name` with `stamp`.
    fn see(&mut self, name: &Name, stamp: Stamp) -> &mut Known {
        let fresh = || Known { stamp, waiting_since: Some(Instant::now()), scan: 0 };
        let known = self.known.entry(name.clone()).or_insert_with(fresh);
        if known.stamp != stamp {
            *known = fresh();
        }
        known.scan = self.scans;
        known
    }

    /// Whether earlier scans have not already dealt with `name` as it is.
    fn is_news(&mut self, name: &Name, stamp: Stamp) -> bool {
        self.see(name, stamp).waiting_since.take().is_some()
    }

    fn pass_over(&mut self, name: &Name, reason: &str) {
        if self.is_news(name, Stamp::default()) {
            console::warn(format_args!("not sending {name}: {reason}"));
        }
    }

    fn fail(&mut self, name: &Name, cause: impl Display) {
        if self.is_news(name, Stamp::default()) {
            self.tell_of_failure(name, cause);
        }
    }

    fn tell_of_failure(&mut self, name: &Name, cause: impl Display) {
        self.failures += 1;
        console::warn(format_args!("cannot send {name}: {cause}"));
    }
}

const OWN_FILE: &str = "it is this command's key, state, stream or log";

impl Stamp {
    /// A folder's own time changes with each file that passes through it, so it is left out.
    const EMPTY_FOLDER: Self = Self { size: u64::MAX, modified: 0, version: (0, 0, 0) };

    fn of(metadata: &Metadata) -> Self {
        let modified = metadata.modified().map_or(0, |time| Entry::nanoseconds(time.into_std()));
        Self { size: metadata.len(), modified, version: system::version(metadata) }
    }
}

impl Ready {
    fn new(name: &Name, metadata: &Metadata, file: Option<File>) -> Self {
        let stamp = Stamp::of(metadata);
        let entry = Entry {
            number: 0,
            size: if file.is_some() { stamp.size } else { 0 },
            modified: stamp.modified,
            is_executable: system::is_executable(metadata),
            is_folder: file.is_none(),
            is_withdrawn: false,
            name: name.clone(),
        };
        Self { entry, file, stamp }
    }

    /// Whether the file is still as it was when it was opened.
    pub(crate) fn is_unchanged(&self) -> io::Result<bool> {
        let Some(file) = &self.file else { return Ok(true) };
        Ok(Stamp::of(&Metadata::from_file(file)?) == self.stamp)
    }
}

fn list(folder: &Dir) -> io::Result<Vec<OsString>> {
    let parts = folder.entries()?.map(|entry| entry.map(|entry| entry.file_name()));
    let mut parts = parts.collect::<io::Result<Vec<OsString>>>()?;
    parts.sort_unstable();
    Ok(parts)
}
