//! The stream that is attacked, and its plan.

use std::io::{Chain, Read};

use streamcode_stream::{AnyPlan, packet};

use super::arguments::Arguments;
use crate::commands::receive::StreamArguments;
use crate::failure::{Failure, Result};
use crate::files::{Input, PlanSource, StreamOutput};

pub(super) struct Stream {
    pub(super) input: Input,
    pub(super) source: PlanSource,
    /// The first bytes, if they were read to find the plan.
    start: Vec<u8>,
    /// A recording that was read for the attack. The output must not replace it.
    pub(super) recording: Option<Input>,
}

impl Stream {
    /// The plan is the one given, or the one beside the stream, or the one that its first frame states.
    pub(super) fn open(arguments: &StreamArguments) -> Result<Self> {
        let mut input = arguments.open_stream()?;
        let mut start = Vec::new();
        let given = arguments.plan.as_deref().map(PlanSource::named);
        let source = match given.or_else(|| PlanSource::beside(&arguments.stream)) {
            Some(source) => source?,
            None => {
                input.read_within(packet::Plan::MAX_CLAIM_BYTES as u64, &mut start)?;
                let plan = packet::Plan::claimed_by(&start);
                let plan = plan.ok_or_else(|| PlanSource::absence(&arguments.stream))?;
                PlanSource::new(AnyPlan::Packets(plan))
            }
        };
        Ok(Self { input, source, start, recording: None })
    }

    /// Writes what `damage` makes of the stream, and returns its length.
    pub(super) fn rewrite<'a, D, R>(&'a mut self, arguments: &Arguments, damage: D) -> Result<u64>
    where
        D: FnOnce(Chain<&'a [u8], &'a mut Input>) -> R,
        R: Read,
    {
        let inputs: Vec<&Input> = [&self.input].into_iter().chain(&self.recording).collect();
        let output = StreamOutput::create(&arguments.output, &self.source, &inputs)?;
        let name = format!("the stream {}", self.input);
        let damaged = damage(self.start.chain(&mut self.input));
        output.write_from("jamming", damaged, |error| Failure::reading(&name, error))
    }
}
