//! The file of `--status`: one JSON object on each line, for a program that watches the link.

use std::fmt::Write;
use std::path::Path;
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use serde_json::{Value, json};

use crate::console;
use crate::failure::{Result, refuse};
use crate::files::{Input, Output, is_same_place};
use crate::tree::Entry;

const INTERVAL: Duration = Duration::from_secs(1);

pub(crate) struct Status {
    output: Option<Output>,
    /// When the next line of totals is due.
    due: Instant,
    is_failing: bool,
}

impl Status {
    /// Appends to `path`, if there is one. It must be none of the `inputs` or the `other_outputs`.
    pub(crate) fn open(
        path: Option<&Path>,
        inputs: &[&Input],
        other_outputs: &[&Path],
    ) -> Result<Self> {
        if let Some(path) =
            path.filter(|path| other_outputs.iter().any(|other| is_same_place(path, other)))
        {
            refuse!("the status `{}` is also the output or the state", path.display());
        }
        let output = path.map(|path| Output::append(path, inputs)).transpose()?;
        Ok(Self { output, due: Instant::now() + INTERVAL, is_failing: false })
    }

    /// Whether a second has passed since this last said so.
    pub(crate) fn is_due(&mut self) -> bool {
        let now = Instant::now();
        let is_due = now >= self.due;
        if is_due {
            self.due = (self.due + INTERVAL).max(now + INTERVAL / 2);
        }
        is_due
    }

    /// Writes a line with the `fields` of an object. A failure to report must not stop the link.
    pub(crate) fn write(&mut self, event: &str, mut fields: Value) {
        let Some(output) = &self.output else { return };
        let time = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        (fields["event"], fields["time"]) = (event.into(), seconds(time).into());
        let written = output.put_whole(line(&fields).as_bytes());
        let was_failing = std::mem::replace(&mut self.is_failing, written.is_err());
        if written.is_err() && !was_failing {
            console::warn(format_args!("cannot write the status to {output}; the link goes on"));
        }
    }

    /// Writes a line about a file.
    pub(crate) fn write_of(&mut self, event: &str, entry: &Entry, cause: Option<String>) {
        let name = &entry.name.0;
        let mut fields = json!({ "path": String::from_utf8_lossy(name), "size": entry.size });
        if str::from_utf8(name).is_err() {
            fields["path_hex"] =
                name.iter().map(|byte| format!("{byte:02x}")).collect::<String>().into();
        }
        if let Some(cause) = cause {
            fields["cause"] = cause.into();
        }
        self.write(event, fields);
    }
}

/// To the millisecond.
pub(crate) fn seconds(time: Duration) -> f64 {
    time.as_millis() as f64 / 1000.0
}

/// Printable ASCII alone, so that no name can end the line or drive a terminal.
fn line(object: &Value) -> String {
    let mut line = String::new();
    for unit in object.to_string().encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ b' '..=b'~') => line.push(byte.into()),
            _ => write!(line, "\\u{unit:04x}").expect("a string takes any text"),
        }
    }
    line + "\n"
}
