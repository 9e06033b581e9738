//! A regular file that replaces its target in one step, or not at all.

use std::fs::{File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

const TEMPORARY_PREFIX: &str = ".streamcode-";

pub(super) struct Staged {
    file: File,
    /// Where the system allows, the file has no name yet, so even a killed process leaves nothing.
    temporary: Option<TempPath>,
    target: PathBuf,
    replaces: bool,
}

impl Staged {
    /// A file beside `target`, with the permissions and, if allowed, the owner of the `old` one.
    pub(super) fn new(target: PathBuf, old: Option<&Metadata>) -> io::Result<Self> {
        let (file, temporary) = match unnamed::create(folder(&target)) {
            Some(file) => (file, None),
            None => named(&target, |path| File::create_new(path))
                .map(|(file, path)| (file, Some(path)))?,
        };
        if let Some(old) = old {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                // Most users may keep the group but cannot give a file away.
                let _ = fchown(&file, Some(old.uid()), Some(old.gid()))
                    .or_else(|_| fchown(&file, None, Some(old.gid())));
            }
            if file.metadata()?.permissions() != old.permissions() {
                file.set_permissions(old.permissions())?;
            }
        }
        Ok(Self { file, temporary, target, replaces: old.is_some() })
    }

    pub(super) fn file(&self) -> &File {
        &self.file
    }

    pub(super) fn publish(self) -> io::Result<()> {
        // Otherwise a power cut could take the old file without leaving the new one.
        if self.replaces {
            self.file.sync_all()?;
        }
        let temporary = match self.temporary {
            Some(temporary) => temporary,
            None => named(&self.target, |path| unnamed::link(&self.file, path))?.1,
        };
        Ok(temporary.persist(&self.target)?)
    }
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Has `make` create a file under a fresh name beside `target`, which is removed when dropped.
fn named<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    Ok(Builder::new().prefix(TEMPORARY_PREFIX).make_in(folder(target), make)?.into_parts())
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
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
