//! What files need from Windows. `unix/` offers the same names, and explains them.

mod port;

use std::fs::{File, OpenOptions};
use std::io;
use std::os::windows::io::AsHandle;
use std::path::{self, Component, Path, Prefix};

pub(super) use port::{
    drain, is_hang_up, is_raw, is_terminal, is_users_terminal, make_raw, set_speed,
};

pub(super) fn unbuffered(stream: impl AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

pub(super) fn options() -> OpenOptions {
    OpenOptions::new()
}

/// Append mode drops `FILE_WRITE_DATA`, which a named pipe or a port needs. On a pipe, the append
/// right is the right to create another instance.
pub(super) fn open_in_place(path: &Path) -> io::Result<File> {
    options().write(true).open(path)
}

/// A pipe's metadata calls it a file, so only the type of its handle tells.
pub(super) fn is_regular(file: &File) -> bool {
    is_stored(file) && file.metadata().is_ok_and(|metadata| metadata.is_file())
}

pub(super) fn is_stored(file: &File) -> bool {
    winapi_util::file::typ(file).is_ok_and(|kind| kind.is_disk())
}

/// Only files on a disk are numbered: all pipes would compare equal.
pub(super) fn identity(file: &File) -> Option<same_file::Handle> {
    is_stored(file).then(|| same_file::Handle::from_file(file.try_clone().ok()?).ok())?
}

/// Whether `path` names a device or a pipe. Even asking whether a pipe is a link connects to it.
pub(super) fn is_written_in_place(path: &Path) -> bool {
    let Ok(path) = path::absolute(path) else { return false };
    let Some(Component::Prefix(prefix)) = path.components().next() else { return false };
    match prefix.kind() {
        // `\\.\C:\file` is an ordinary file.
        Prefix::DeviceNS(device) => !device.to_string_lossy().ends_with(':'),
        Prefix::Verbatim(share) | Prefix::UNC(_, share) | Prefix::VerbatimUNC(_, share) => {
            share.eq_ignore_ascii_case("pipe")
        }
        Prefix::Disk(_) | Prefix::VerbatimDisk(_) => false,
    }
}

pub(super) fn inherited(_: &Path) -> Option<io::Result<File>> {
    None
}

pub(super) fn wait_to_read(_: &File) -> io::Result<()> {
    Err(io::ErrorKind::WouldBlock.into())
}

pub(super) fn wait_to_write(_: &File) -> io::Result<()> {
    Err(io::ErrorKind::WouldBlock.into())
}

pub(super) fn sync(file: &File) -> io::Result<()> {
    file.sync_all()
}

pub(super) fn sync_folder(_: &Path) -> io::Result<()> {
    Ok(())
}

pub(super) fn close(_: File) -> io::Result<()> {
    Ok(())
}

pub(super) fn remove_at_exit(_: &Path) {}

pub(super) fn create_new(path: &Path, _private: bool) -> io::Result<File> {
    File::create_new(path)
}

pub(super) fn copy_access(old: &File, new: &File) -> io::Result<()> {
    new.set_permissions(old.metadata()?.permissions())
}

/// Access control lists are not read, so no file is known to be open to others.
pub(super) fn is_open_to_others(_: &File) -> bool {
    false
}
