//! `--baud`, the speed of a serial port.

use std::fmt::Display;
use std::fs::File;
use std::num::NonZeroU32;

use super::system;
use crate::failure::{Result, refuse};

/// A UART samples in the middle of each bit, so it tolerates a clock that is off by about 1 in 30.
const TOLERANCE_DIVISOR: u32 = 30;

/// Sets the speed of `file`, if one is given. The file must be a port that is already raw.
pub(super) fn set(file: &File, name: impl Display, baud: Option<NonZeroU32>) -> Result {
    let Some(baud) = baud.map(NonZeroU32::get) else { return Ok(()) };
    if !system::is_terminal(file) || system::is_users_terminal(file) {
        refuse!("--baud needs a serial port, and {name} is not one");
    }
    match system::set_speed(file, baud) {
        Ok(actual) if actual.abs_diff(baud) <= baud / TOLERANCE_DIVISOR => Ok(()),
        Ok(actual) => refuse!("cannot set {name} to {baud} baud: its driver chose {actual}"),
        Err(error) => refuse!("cannot set {name} to {baud} baud: {error}"),
    }
}
