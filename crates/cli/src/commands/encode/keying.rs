//! A sender's key, and the serial of its run.

use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use clap::Args;
use streamcode_stream::packet::{Identifier, Plan, Transmitter};

use crate::console;
use crate::failure::{Result, refuse};
use crate::files::{Input, KeyFile, Name, StateFile};
use crate::values;

const KEY: &str = "Under a key";
/// The first word of a sender's state. Its digit is the version.
const STATE_PREFIX: &str = "scserial1";

#[derive(Args)]
pub(super) struct KeyArguments {
    /// Encrypt and authenticate the frames with the key in this file, from `keygen`
    #[arg(long, value_name = "FILE", help_heading = KEY)]
    pub(super) key: Option<PathBuf>,
    /// This run's serial, above that of every earlier run [default: the time in microseconds]
    #[arg(long, value_name = "N", value_parser = values::serial, allow_hyphen_values = true)]
    #[arg(requires = "key", help_heading = KEY)]
    pub(super) serial: Option<u64>,
    /// Keep the last serial in this file, so that the next is higher even if the clock goes back
    #[arg(long, value_name = "FILE", requires = "key", help_heading = KEY)]
    pub(super) state: Option<PathBuf>,
}

/// What a run sends under.
pub(super) struct Keying {
    pub(super) file: KeyFile,
    pub(super) serial: u64,
    /// It stays locked while the run lasts.
    _state: Option<StateFile>,
}

impl KeyArguments {
    /// Reads the key, if there is one. The serial is in the state file before any frame uses it.
    pub(super) fn open(&self, input: Option<&Input>, output: &Path) -> Result<Option<Keying>> {
        let Some(path) = &self.key else { return Ok(None) };
        let file = KeyFile::read(path)?;
        let clock = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |age| age.as_micros());
        let mut serial = self.serial.unwrap_or(clock as u64);
        let inputs: Vec<&Input> = input.into_iter().chain([&file.input]).collect();
        let open =
            |path: &PathBuf| StateFile::open(path, state_record(0).as_bytes(), &inputs, output);
        let mut state = self.state.as_ref().map(open).transpose()?;
        if let Some(state) = &mut state {
            let last = last_serial(&state.record);
            let last = last.ok_or_else(|| state.damaged("it is damaged, or is not a sender's"))?;
            let Some(next) = last.checked_add(1) else { refuse!("the serials are used up") };
            if self.serial.is_some() && serial < next {
                refuse!(
                    "--serial {serial} is not above {last}, which the state says has been used"
                );
            }
            serial = serial.max(next);
            state.save(state_record(serial).as_bytes(), true)?;
        }
        Ok(Some(Keying { file, serial, _state: state }))
    }
}

/// The transmitter of a message with this `name`: its hash, or random bytes.
pub(super) fn transmitter(plan: &Plan, keying: Option<&Keying>, name: Name) -> Result<Transmitter> {
    let Some(Keying { file, serial, .. }) = keying else {
        return Ok(Transmitter::new(plan, u128::from_le_bytes(name) as u32)?);
    };
    let transmitter = Transmitter::keyed(plan, &file.key, *serial, &name)?;
    console::note(format_args!("this run's serial is {serial}"));
    Ok(transmitter)
}

/// A line of one length for every serial, so that it can be rewritten in place.
fn state_record(serial: u64) -> String {
    let body = format!("{STATE_PREFIX}-{serial:020}");
    format!("{body}-{:08x}\n", Identifier::of(body.as_bytes()))
}

fn last_serial(record: &[u8]) -> Option<u64> {
    let serial = str::from_utf8(record).ok()?.split('-').nth(1)?.parse().ok()?;
    (record == state_record(serial).as_bytes()).then_some(serial)
}
