//! A stream being written and, if it is a regular file, the plan file beside it.

use std::fs::File;
use std::io::{self, Read};
use std::num::NonZeroU32;
use std::path::Path;

use indicatif::ProgressBar;

use super::plans::beside;
use super::{Input, Output, PlanSource};
use crate::console;
use crate::failure::{Failure, Result, refuse};

const COPY_BYTES: usize = 64 * 1024;

pub(crate) struct StreamOutput {
    stream: Output,
    /// The plan file, until it is published.
    plan_file: Option<Output>,
    keeps_plan: bool,
    stream_bytes: Option<u64>,
}

impl StreamOutput {
    pub(crate) fn create(path: &Path, source: &PlanSource, inputs: &[&Input]) -> Result<Self> {
        let stream = Output::create(path, &source.inputs_with(inputs))?;
        if stream.is_users_terminal() {
            refuse!(
                "a stream is binary, so it is not written to a terminal that is in use; name a file \
                 or a port with -o"
            );
        }
        let beside = beside(path);
        let is_in_place = |file: &Input| {
            beside.is_file() && File::open(&beside).is_ok_and(|other| file.is_same_as(&other))
        };
        let keeps_plan = stream.is_staged();
        let mut plan_file = None;
        // A serial belongs to one run, so the plan file that notes it is always written afresh.
        if keeps_plan && (source.serial.is_some() || !source.file.as_ref().is_some_and(is_in_place))
        {
            let file = Output::create(&beside, inputs)?;
            let serial =
                source.serial.map(|serial| format!("serial {serial}\n")).unwrap_or_default();
            file.put(format!("{}\n{serial}", source.plan).as_bytes())?;
            plan_file = Some(file);
        }
        Ok(Self { stream, plan_file, keeps_plan, stream_bytes: source.plan.stream_bytes() })
    }

    /// Sets the speed of a serial port, if one is given.
    pub(crate) fn with_baud(self, baud: Option<NonZeroU32>) -> Result<Self> {
        self.stream.set_baud(baud).map(|()| self)
    }

    /// Whether the stream will have its plan beside it.
    pub(crate) fn keeps_plan(&self) -> bool {
        self.keeps_plan
    }

    /// Whether the stream takes up room on a disk.
    pub(crate) fn is_regular(&self) -> bool {
        self.stream.is_regular()
    }

    pub(crate) fn progress(&self, label: &'static str, length: Option<u64>) -> ProgressBar {
        self.stream.progress(label, length)
    }

    /// Writes the next bytes. An endless stream's file is published at its first bytes.
    pub(crate) fn put(&mut self, bytes: &[u8]) -> Result {
        self.stream.put(bytes)?;
        if self.stream_bytes.is_none() && self.stream.is_staged() {
            self.stream.go_live()?;
            self.plan_file.as_mut().map_or(Ok(()), Output::go_live)?;
        }
        Ok(())
    }

    /// Copies `source` to the stream as it arrives, and returns the number of bytes.
    pub(crate) fn write_from(
        mut self,
        label: &'static str,
        mut source: impl Read,
        unreadable: impl Fn(&io::Error) -> Failure,
    ) -> Result<u64> {
        let progress = self.progress(label, self.stream_bytes);
        let mut buffer = vec![0; COPY_BYTES];
        let mut written = 0;
        loop {
            let count = match source.read(&mut buffer) {
                Ok(0) if written == 0 => return Err(unreadable(&io::Error::other("it is empty"))),
                Ok(0) => break,
                Ok(count) => count,
                Err(error) => return Err(unreadable(&error)),
            };
            self.put(&buffer[..count])?;
            written += count as u64;
            progress.set_position(written);
        }
        progress.finish_and_clear();
        self.finish().map(|()| written)
    }

    pub(crate) fn finish(self) -> Result {
        let stream_name = self.stream.to_string();
        self.stream.finish()?;
        if let Some(file) = self.plan_file {
            let plan_name = file.to_string();
            file.finish()?;
            console::note(format_args!("wrote {stream_name} and its plan {plan_name}"));
        }
        Ok(())
    }
}
