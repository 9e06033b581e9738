//! Files, pipes and devices, opened so that a failure destroys nothing.

mod input;
mod output;
mod plans;
mod staged;

use std::fs::File;
use std::io;
use std::path::Path;

pub(crate) use input::Input;
pub(crate) use output::Output;
pub(crate) use plans::{PlanSource, StreamOutput};

/// Whether `path` stands for standard input or output.
fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A standard stream without the standard library's buffers, which would read ahead of the
/// decoder and cut binary output at line ends.
#[cfg(not(windows))]
fn unbuffered(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// What tells `file` from all others, whatever links or redirections led to it. Terminals,
/// sockets and `/dev/null` have none, since writing to them does not change what they give.
fn identity(file: &File) -> Option<same_file::Handle> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::FileTypeExt;
        let kind = file.metadata().ok()?.file_type();
        if kind.is_char_device() || kind.is_socket() {
            return None;
        }
    }
    same_file::Handle::from_file(file.try_clone().ok()?).ok()
}
