//! COM ports and the console. `unix/port.rs` documents the same names.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::windows::io::AsRawHandle;

use windows_sys::Win32::Devices::Communication::{
    COMMTIMEOUTS, DCB, GetCommState, SetCommState, SetCommTimeouts,
};

/// `fBinary` among a `DCB`'s flags.
const BINARY: u32 = 1;
/// `fOutX`, `fInX`, `fErrorChar`, `fNull` and `fAbortOnError`, which drop, add or alter bytes.
const TRANSLATING: u32 = 1 << 8 | 1 << 9 | 1 << 10 | 1 << 11 | 1 << 14;

pub(crate) fn is_terminal(file: &File) -> bool {
    file.is_terminal() || is_raw(file)
}

pub(crate) fn is_users_terminal(file: &File) -> bool {
    file.is_terminal()
}

/// A COM port has no line editing, and the console always has.
pub(crate) fn is_raw(file: &File) -> bool {
    winapi_util::file::typ(file).is_ok_and(|kind| kind.is_char()) && state(file).is_ok()
}

/// The settings are not restored: Windows lets one process open a port, and each sets its own.
#[expect(unsafe_code, reason = "the standard library has no interface to COM ports")]
pub(crate) fn make_raw(port: &File) -> io::Result<()> {
    let mut settings = state(port)?;
    settings._bitfield = settings._bitfield & !TRANSLATING | BINARY;
    settings.ByteSize = 8;
    set_state(port, &settings)?;
    // A port keeps the time-outs of its last user. Those may make a read wait for a full buffer, or
    // return no bytes, which reads as end of file. With these, a read returns as soon as one byte
    // has arrived, or after 49 days, and a write never times out.
    let timeouts = COMMTIMEOUTS {
        ReadIntervalTimeout: u32::MAX,
        ReadTotalTimeoutMultiplier: u32::MAX,
        ReadTotalTimeoutConstant: u32::MAX - 1,
        WriteTotalTimeoutMultiplier: 0,
        WriteTotalTimeoutConstant: 0,
    };
    // SAFETY: The handle is open, and the call only reads `timeouts`.
    check(unsafe { SetCommTimeouts(port.as_raw_handle(), &timeouts) })
}

pub(crate) fn set_speed(port: &File, baud: u32) -> io::Result<u32> {
    set_state(port, &DCB { BaudRate: baud, ..state(port)? })?;
    Ok(state(port)?.BaudRate)
}

pub(crate) fn is_hang_up(_: &io::Error) -> bool {
    false
}

/// `FlushFileBuffers` waits until a COM port has transmitted its output.
pub(crate) fn drain(port: &File) -> io::Result<()> {
    // Some virtual ports do not implement the call, and have no output to wait for.
    _ = port.sync_all();
    Ok(())
}

#[expect(unsafe_code, reason = "the standard library has no interface to COM ports")]
fn state(port: &File) -> io::Result<DCB> {
    let mut settings = DCB { DCBlength: size_of::<DCB>() as u32, ..DCB::default() };
    // SAFETY: The handle is open, and `settings` is a `DCB` that the call may fill.
    check(unsafe { GetCommState(port.as_raw_handle(), &mut settings) }).map(|()| settings)
}

#[expect(unsafe_code, reason = "the standard library has no interface to COM ports")]
fn set_state(port: &File, settings: &DCB) -> io::Result<()> {
    // SAFETY: The handle is open, and the call only reads `settings`.
    check(unsafe { SetCommState(port.as_raw_handle(), settings) })
}

fn check(succeeded: i32) -> io::Result<()> {
    if succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
