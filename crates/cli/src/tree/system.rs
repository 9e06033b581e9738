//! What directories need that differs between operating systems.

use std::fs::File;
use std::io;
use std::path::Path;

use cap_std::fs::{Dir, Metadata, OpenOptions};

/// Opens a file or a folder to read it, without waiting if a FIFO has taken its place.
pub(super) fn open(folder: &Dir, name: impl AsRef<Path>) -> io::Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    cap_std::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NONBLOCK | libc::O_NOCTTY);
    folder.open_with(name, options.read(true)).map(cap_std::fs::File::into_std)
}

/// Creates a file with the permissions that the umask leaves.
pub(super) fn create(folder: &Dir, name: &str, is_executable: bool) -> io::Result<File> {
    let mut options = OpenOptions::new();
    cfg_select! {
        unix => {
            let mode = if is_executable { 0o777 } else { 0o666 };
            cap_std::fs::OpenOptionsExt::mode(&mut options, mode);
        }
        _ => {
            let _ = is_executable;
        }
    }
    folder.open_with(name, options.write(true).create_new(true)).map(cap_std::fs::File::into_std)
}

pub(super) fn is_executable(metadata: &Metadata) -> bool {
    cfg_select! {
        unix => metadata.is_file() && cap_std::fs::MetadataExt::mode(metadata) & 0o100 != 0,
        _ => {
            let _ = metadata;
            false
        }
    }
}

/// Changes with the file, even if a program sets the file's time back.
pub(super) fn version(metadata: &Metadata) -> (u64, i64, i64) {
    cfg_select! {
        unix => {
            use cap_std::fs::MetadataExt;
            (metadata.ino(), metadata.ctime(), metadata.ctime_nsec())
        }
        _ => {
            let _ = metadata;
            (0, 0, 0)
        }
    }
}

/// Makes the entries of `folder` durable, where the system can.
pub(super) fn sync_folder(folder: &Dir) {
    // The files are already in place, and a failure would not take them back.
    let _ = open(folder, ".").and_then(|folder| folder.sync_all());
}

/// Puts everything on the file system of `folder` on its disk at once, and returns whether it did.
pub(super) fn sync_all_files(folder: &Dir) -> bool {
    cfg_select! {
        target_os = "linux" => open(folder, ".").is_ok_and(|any| rustix::fs::syncfs(any).is_ok()),
        _ => {
            let _ = folder;
            false
        }
    }
}

/// Whether some process is known to have `file` open for writing. Linux refuses a read lease on such
/// a file, though it says so only to the file's owner or to a process with `CAP_LEASE`.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "no safe interface takes a lease")]
pub(super) fn has_writer(file: &File) -> bool {
    /// The same on every architecture but PA-RISC. `libc` lacks it for some.
    const F_SETSIG: libc::c_int = 10;
    let descriptor = std::os::fd::AsRawFd::as_raw_fd(file);
    // SAFETY: The descriptor is open, and the commands below take an integer and touch no memory.
    let control = |command, value: libc::c_int| unsafe { libc::fcntl(descriptor, command, value) };
    // A writer that comes while the lease is held raises a signal. This one is ignored by default.
    if control(F_SETSIG, libc::SIGURG) != 0 {
        return false;
    }
    if control(libc::F_SETLEASE, libc::F_RDLCK) == 0 {
        control(libc::F_SETLEASE, libc::F_UNLCK);
        return false;
    }
    // A network file system gives the same answer whenever it holds no delegation.
    const NETWORKED: [u32; 3] = [0x6969, 0xff53_4d42, 0xfe53_4d42];
    io::Error::last_os_error().kind() == io::ErrorKind::WouldBlock
        && rustix::fs::fstatfs(file).is_ok_and(|found| !NETWORKED.contains(&(found.f_type as u32)))
}

#[cfg(not(target_os = "linux"))]
pub(super) fn has_writer(_: &File) -> bool {
    false
}
