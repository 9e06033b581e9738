//! Serial ports, which Unix treats as terminals.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::fd::AsFd;

use rustix::fs::{Dev, fstat};
use rustix::termios::{
    ControlModes, InputModes, LocalModes, OptionalActions, SpecialCodeIndex, Termios, isatty,
    tcgetattr, tcgetpgrp, tcsetattr,
};

use crate::cleanup;

/// Whether `file` is a terminal or a serial port.
pub(crate) fn is_terminal(file: &File) -> bool {
    file.is_terminal()
}

/// Whether a person works at `terminal`: it is the controlling terminal, or standard error.
pub(crate) fn is_users_terminal(terminal: &File) -> bool {
    tcgetpgrp(terminal).is_ok()
        || device(io::stderr()).is_some_and(|errors| Some(errors) == device(terminal))
}

fn device(terminal: impl AsFd) -> Option<Dev> {
    isatty(&terminal).then(|| fstat(&terminal).ok().map(|status| status.st_rdev))?
}

/// Whether `terminal` has line editing, echo and signal keys turned off.
pub(crate) fn is_raw(terminal: &File) -> bool {
    let editing = LocalModes::ICANON | LocalModes::ECHO | LocalModes::ISIG;
    tcgetattr(terminal).is_ok_and(|settings| !settings.local_modes.intersects(editing))
}

/// Makes `port` pass every byte unchanged. The old settings return when the process ends, unless
/// another command is still using the port, as on a full-duplex line.
pub(crate) fn make_raw(port: &File) -> io::Result<()> {
    let kept_open = port.try_clone()?;
    users::enter(port);
    let saved = tcgetattr(port)?;
    let raw = raw_settings(&saved);
    cleanup::register(move || {
        if users::is_alone(&kept_open) {
            _ = tcsetattr(&kept_open, OptionalActions::Now, &saved);
        }
    });
    Ok(tcsetattr(port, OptionalActions::Now, &raw)?)
}

/// The speed, parity, stop bits and hardware flow control describe the line, so they are kept.
fn raw_settings(saved: &Termios) -> Termios {
    let mut raw = saved.clone();
    raw.make_raw();
    // A byte with bad parity is delivered too: dropping it would shift all later bytes.
    raw.input_modes = InputModes::empty();
    raw.control_modes = saved.control_modes | ControlModes::CS8 | ControlModes::CREAD;
    // A read waits for one byte. Otherwise a pause on the line would read as end of file.
    raw.special_codes[SpecialCodeIndex::VMIN] = 1;
    raw.special_codes[SpecialCodeIndex::VTIME] = 0;
    raw
}

/// Asks the driver for `baud` in both directions, and returns the speed that the driver chose.
pub(crate) fn set_speed(port: &File, baud: u32) -> io::Result<u32> {
    let mut settings = tcgetattr(port)?;
    settings.set_speed(baud)?;
    tcsetattr(port, OptionalActions::Now, &settings)?;
    Ok(tcgetattr(port)?.output_speed())
}

/// Whether an error on a port means that the other end has hung up, or the device was unplugged.
pub(crate) fn is_hang_up(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::EIO | libc::ENXIO | libc::ENODEV))
}

/// Waits until `port` has transmitted all its output, which must precede a change of its settings.
pub(crate) fn drain(port: &File) -> io::Result<()> {
    match rustix::io::retry_on_intr(|| rustix::termios::tcdrain(port)).map_err(io::Error::from) {
        // A receiver that has all it needs may hang up first.
        Err(error) if is_hang_up(&error) => Ok(()),
        drained => drained,
    }
}

/// Tracks the commands that use a port: each holds an advisory lock on one byte of the device.
///
/// These are POSIX record locks, which belong to a process. `flock` could not tell apart two
/// commands that inherited one descriptor, and would clash with programs such as `picocom`.
mod users {
    use std::ffi::c_int;
    use std::fs::File;
    use std::mem;
    use std::os::fd::AsRawFd;

    /// The bytes that may be locked, which bounds the commands that can share a port.
    const SLOTS: libc::off_t = 64;

    /// Marks `port` as in use, until this process closes any descriptor of it.
    pub(super) fn enter(port: &File) {
        // A descriptor can take only the kind of lock that matches its access mode.
        let kinds = [libc::F_RDLCK as _, libc::F_WRLCK as _];
        let mut choices = (0..SLOTS).flat_map(|slot| kinds.map(|kind| (kind, slot)));
        choices.find(|&(kind, slot)| lock(port, libc::F_SETLK, kind, slot, 1).is_some());
    }

    /// Whether no other process has entered `port`. If the system cannot tell, the answer is no,
    /// since a port that is left raw harms nobody. Safe to call in a signal handler.
    pub(super) fn is_alone(port: &File) -> bool {
        lock(port, libc::F_GETLK, libc::F_WRLCK as _, 0, SLOTS) == Some(libc::F_UNLCK as _)
    }

    /// Runs an `fcntl` lock command, and returns the kind of lock that it reports.
    #[expect(unsafe_code, reason = "rustix cannot lock a range of bytes")]
    fn lock(
        port: &File,
        command: c_int,
        kind: libc::c_short,
        start: libc::off_t,
        length: libc::off_t,
    ) -> Option<libc::c_short> {
        // SAFETY: `flock` holds only integers, so all zeros are a valid value.
        let mut range: libc::flock = unsafe { mem::zeroed() };
        (range.l_type, range.l_whence) = (kind, libc::SEEK_SET as _);
        (range.l_start, range.l_len) = (start, length);
        // SAFETY: The descriptor is open, and both lock commands take a pointer to a `flock`.
        let status = unsafe { libc::fcntl(port.as_raw_fd(), command, &raw mut range) };
        (status != -1).then_some(range.l_type)
    }
}
