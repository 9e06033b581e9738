//! A receiver's key, the runs that it takes, and the state that it keeps between them.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;
use streamcode_stream::packet::{Checkpoint, Options};

use crate::failure::{Failure, Result, refuse};
use crate::files::{Input, KeyFile, Output, StateFile};
use crate::values;

const KEY: &str = "Under a key";
/// The most progress that a power cut can take from the state. A killed process loses none.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);

/// What the file holds until there is a checkpoint.
const BLANK_STATE: &[u8; Checkpoint::BYTES] =
    b"scstate1: this receiver has not taken any stream yet...........\n";

#[derive(Args)]
pub(super) struct KeyArguments {
    /// Take only frames that are authentic under the key in this file
    #[arg(long, value_name = "FILE", help_heading = KEY)]
    pub(super) key: Option<PathBuf>,
    /// Take only the sender's run with this serial [default: any, or against jamming the plan file's]
    #[arg(long, value_name = "N", value_parser = values::serial, allow_hyphen_values = true)]
    #[arg(requires = "key", group = "runs", help_heading = KEY)]
    pub(super) serial: Option<u64>,
    /// Take only runs with a serial above this
    #[arg(long, value_name = "N", value_parser = values::serial, allow_hyphen_values = true)]
    #[arg(requires = "key", group = "runs", help_heading = KEY)]
    after: Option<u64>,
    /// Remember in this file what has been received, and take only what is newer
    #[arg(long, value_name = "FILE", requires = "key", group = "runs", help_heading = KEY)]
    pub(super) state: Option<PathBuf>,
}

impl KeyArguments {
    pub(super) fn read_key(&self) -> Result<Option<KeyFile>> {
        self.key.as_deref().map(KeyFile::read).transpose()
    }

    pub(super) fn open_state(&self, inputs: &[&Input], output: &Path) -> Result<Option<State>> {
        let Some(path) = &self.state else { return Ok(None) };
        let file = StateFile::open(path, BLANK_STATE, inputs, output)?;
        let saved =
            (file.record != BLANK_STATE).then(|| Checkpoint::from_bytes(&file.record)).transpose();
        let saved = saved.map_err(|error| file.damaged(error))?;
        Ok(Some(State { file, saved, synced: Instant::now() }))
    }

    /// The serial of a run against jamming: that of `--serial`, or else the one `noted` with its plan.
    pub(super) fn jammed_serial(&self, noted: Option<u64>) -> Result<u64> {
        let Some(serial) = self.serial.or(noted) else {
            refuse!(
                "a plan against jamming needs the serial of its run, and none is noted with the ticket; give it with --serial"
            );
        };
        match self.after {
            Some(after) if serial <= after => Err(Failure::Undecoded(format!(
                "the serial noted with the ticket, {serial}, is not above {after}: this is a replay, or the sender's clock went back"
            ))),
            _ => Ok(serial),
        }
    }

    /// The same `options`, for only the runs that the flags name.
    pub(super) fn restrict<'k>(&self, options: Options<'k>) -> Options<'k> {
        match (self.serial, self.after) {
            (Some(serial), _) => options.with_serial(serial),
            (None, Some(serial)) => options.with_serials_after(serial),
            (None, None) => options,
        }
    }
}

pub(super) struct State {
    file: StateFile,
    saved: Option<Checkpoint>,
    synced: Instant,
}

impl State {
    /// Where to go on from, for this `output`.
    pub(super) fn checkpoint(&self, output: Option<&Output>) -> Option<Checkpoint> {
        self.saved.map(|saved| surviving(saved, output))
    }

    /// Counts records that are about to be written.
    pub(super) fn claim(&mut self, checkpoint: Checkpoint) -> Result {
        let count = |of: Checkpoint| (of.serial(), of.records());
        if self.saved.map(count) == Some(count(checkpoint)) {
            return Ok(());
        }
        self.save(checkpoint.unfinished(), false)
    }

    /// Records progress, all of which has been given to `output`. The end is not recorded before the
    /// output `is_published`.
    pub(super) fn note(
        &mut self,
        checkpoint: Checkpoint,
        output: Option<&Output>,
        is_published: bool,
    ) -> Result {
        let is_published = is_published && !output.is_some_and(Output::is_staged);
        let checkpoint = surviving(checkpoint, output);
        if checkpoint.is_done() && !is_published || self.saved == Some(checkpoint) {
            return Ok(());
        }
        output.map_or(Ok(()), Output::sync)?;
        self.save(checkpoint, checkpoint.is_done())
    }

    /// Stores `checkpoint`. One that `is_last` survives a power cut too.
    pub(super) fn save(&mut self, checkpoint: Checkpoint, is_last: bool) -> Result {
        let is_new_run = self.saved.is_none_or(|saved| saved.serial() != checkpoint.serial());
        let is_durable = is_new_run || is_last || self.synced.elapsed() > SYNC_INTERVAL;
        self.file.save(&checkpoint.to_bytes(), is_durable)?;
        if is_durable {
            self.synced = Instant::now();
        }
        self.saved = Some(checkpoint);
        Ok(())
    }
}

/// The part of `checkpoint` that would still hold after a restart. A staged file would be gone.
fn surviving(checkpoint: Checkpoint, output: Option<&Output>) -> Checkpoint {
    if output.is_some_and(Output::is_staged) { checkpoint.rewound() } else { checkpoint }
}
