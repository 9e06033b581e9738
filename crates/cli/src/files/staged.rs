//! A temporary file that replaces its target atomically, or not at all.

use std::fs::File;
use std::io::{self, ErrorKind, Seek};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use super::system;

const TEMPORARY_PREFIX: &str = ".streamcode-";

/// The temporary and final names of a file that is being written.
pub(super) struct Staged {
    /// `None` under `O_TMPFILE`: the file has no name yet, so even a killed process leaves nothing.
    temporary: Option<TempPath>,
    target: PathBuf,
}

impl Staged {
    /// Creates a file in `target`'s folder, with the owner and permissions of the `old` target.
    pub(super) fn create(target: PathBuf, old: Option<&File>) -> io::Result<(File, Self)> {
        let (file, temporary) = match unnamed::create(folder(&target)) {
            Some(file) => (file, None),
            None => {
                let (file, path) = named(&target, |path| system::create_new(path, old.is_some()))?;
                (file, Some(path))
            }
        };
        if let Some(old) = old {
            system::copy_access(old, &file)?;
        }
        Ok((file, Self { temporary, target }))
    }

    pub(super) fn target(&self) -> &Path {
        &self.target
    }

    /// Syncs `file` and renames it over the target. Afterwards `file` is open on the target, at its
    /// end.
    pub(super) fn publish(self, file: &mut File) -> io::Result<()> {
        flush(file)?;
        let temporary = match self.temporary {
            Some(temporary) => temporary,
            None => named(&self.target, |path| unnamed::link(file, path))?.1,
        };
        match temporary.persist(&self.target) {
            Ok(()) => system::sync_folder(folder(&self.target)),
            Err(refused) if refused.error.kind() == ErrorKind::ResourceBusy => {
                overwrite(&self.target, file)
            }
            Err(refused) => Err(refused.error),
        }
    }
}

/// Copies `file` into `target`, and replaces the handle. A file that is a mount point, as when one
/// file is mounted into a container, cannot be renamed over.
fn overwrite(target: &Path, file: &mut File) -> io::Result<()> {
    let mut mounted = system::options().write(true).truncate(true).open(target)?;
    file.rewind()?;
    io::copy(file, &mut mounted)?;
    *file = mounted;
    flush(file)
}

/// Puts `file` on its disk, and reports the errors that a network file system defers to `close`.
fn flush(file: &File) -> io::Result<()> {
    system::sync(file)?;
    // Closing a duplicate of the descriptor reports the same errors as closing the last one.
    system::close(file.try_clone()?)
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Calls `make` with a fresh name in `target`'s folder. Dropping the `TempPath` removes the file.
fn named<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    let made = Builder::new().prefix(TEMPORARY_PREFIX).make_in(folder(target), make)?;
    system::remove_at_exit(made.path());
    Ok(made.into_parts())
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        descriptor_path(&file).exists().then_some(file)
    }

    pub(super) fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, descriptor_path(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn descriptor_path(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub(super) fn create(_: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
