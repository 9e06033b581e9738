//! What files need from a Unix system. `windows/` offers the same names.

mod access;
mod descriptor;
mod port;

use std::ffi::CString;
use std::fs::{File, OpenOptions};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::Path;

pub(super) use access::{copy_access, create_new};
pub(super) use descriptor::{
    close, inherited, is_written_in_place, unbuffered, wait_to_read, wait_to_write,
};
pub(super) use port::{
    drain, is_hang_up, is_raw, is_terminal, is_users_terminal, make_raw, set_speed,
};

use crate::cleanup;

/// Sets `O_NOCTTY`. Otherwise a port could become the controlling terminal, and its hang-up would
/// kill the process.
pub(super) fn options() -> OpenOptions {
    let mut options = OpenOptions::new();
    options.custom_flags(libc::O_NOCTTY);
    options
}

/// Opens a path for which [`is_written_in_place`] holds. Another process's descriptor may be a
/// regular file, whose content must be kept.
pub(super) fn open_in_place(path: &Path) -> io::Result<File> {
    options().append(true).open(path)
}

pub(super) fn is_regular(file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.is_file())
}

pub(super) fn is_open_to_others(file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.mode() & 0o044 != 0)
}

/// Whether what is written to `file` waits in a cache for a disk.
pub(super) fn is_stored(file: &File) -> bool {
    is_regular(file) || file.metadata().is_ok_and(|metadata| metadata.file_type().is_block_device())
}

/// The device and inode of `file`. Terminals, sockets and `/dev/null` give `None`, since one of
/// them may safely be both the input and the output.
pub(super) fn identity(file: &File) -> Option<same_file::Handle> {
    let kind = file.metadata().ok()?.file_type();
    if kind.is_char_device() || kind.is_socket() {
        return None;
    }
    same_file::Handle::from_file(file.try_clone().ok()?).ok()
}

/// Makes the entries of `folder` durable, if the user may open it.
pub(super) fn sync_folder(folder: &Path) -> io::Result<()> {
    File::open(folder).map_or(Ok(()), |folder| sync(&folder))
}

/// Removes a temporary file at exit, even if no destructor runs.
pub(super) fn remove_at_exit(path: &Path) {
    if let Ok(path) = CString::new(path.as_os_str().as_bytes()) {
        cleanup::register(move || _ = rustix::fs::unlink(path.as_c_str()));
    }
}

/// Waits until `file` is on its disk, unless the file system cannot promise that.
pub(super) fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if matches!(error.raw_os_error(), Some(libc::EINVAL | libc::ENOTSUP)) => Ok(()),
        synced => synced,
    }
}
