//! The stream that is attacked, and its plan.

use std::io::{Chain, Read};

use streamcode_adversary::link::{Carried, Link};
use streamcode_adversary::noise::Noise;
use streamcode_stream::{AnyPlan, Tolerance, packet};

use super::arguments::Arguments;
use crate::commands::receive::StreamArguments;
use crate::console;
use crate::failure::{Failure, Result, refuse};
use crate::files::{Input, PlanSource, StreamOutput};
use crate::human::{count, counted, size};

/// A recording is held in memory.
const MAX_RECORDING_BYTES: u64 = 1 << 30;

pub(super) struct Stream {
    pub(super) input: Input,
    pub(super) source: PlanSource,
    /// The first bytes, if they were read to find the plan.
    start: Vec<u8>,
    /// A recording that was read for the attack. The output must not replace it.
    recording: Option<Input>,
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

    /// The content of `--recording`, which is empty if there is none.
    pub(super) fn read_recording(&mut self, arguments: &Arguments) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let Some(path) = &arguments.recording else { return Ok(bytes) };
        let file = self.recording.insert(Input::open(path, "recording")?);
        let is_long = file.length() > Some(MAX_RECORDING_BYTES);
        if is_long || !file.read_within(MAX_RECORDING_BYTES, &mut bytes)? {
            refuse!("the recording {file} is past the limit of {}", size(MAX_RECORDING_BYTES));
        }
        Ok(bytes)
    }

    /// Writes the frames of `plan` as they come out of `link`, and then out of a link with `noise`.
    pub(super) fn carry(
        &mut self,
        arguments: &Arguments,
        plan: &packet::Plan,
        link: &mut dyn Link,
        noise: Option<Tolerance>,
    ) -> Result {
        if !plan.is_live() {
            self.check_whole_frames(plan);
        }
        let radio = Noise::new(noise.unwrap_or_default(), arguments.seed.wrapping_add(2));
        let mut radio = if arguments.invert { radio.inverting() } else { radio };
        self.rewrite(arguments, |bytes| Carried::new(plan, (link, &mut radio), bytes))?;
        if noise.is_some() {
            console::note(format_args!("the noise flipped {}", counted(radio.flipped(), "bit")));
        }
        Ok(())
    }

    /// A link counts frames by their length, and would cut across those of another plan.
    fn check_whole_frames(&self, plan: &packet::Plan) {
        let (input, frame_bytes) = (&self.input, plan.packet_bytes());
        if let Some(length) = input.length().filter(|length| length % frame_bytes != 0) {
            console::warn(format_args!(
                "{input} has {}, which is not a whole number of the plan's frames of {}",
                counted(length, "byte"),
                count(frame_bytes)
            ));
        }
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
