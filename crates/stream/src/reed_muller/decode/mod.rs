//! The decoders of the two Reed–Muller schemes.

mod linear;
mod message;
mod packer;
mod visits;

use alloc::boxed::Box;

use super::layout::{Layout, Method};
use super::shape::DECODER_BYTES;
use crate::base::secret_rng::SecretRng;
use crate::base::{DecodeError, Job, LinearFunction, SetupError, Task};
use crate::engine::driver::{Progress, Rounds, Schedule};
use linear::LinearDecoder;
use message::MessageDecoder;
use packer::Packer;

const _: () = assert!(size_of::<MessageDecoder>() as u64 <= DECODER_BYTES);
const _: () = assert!(size_of::<LinearDecoder>() as u64 <= DECODER_BYTES);

#[derive(Clone, Debug)]
pub(crate) enum LocalDecoder {
    Message(Box<MessageDecoder>),
    Linear(Box<LinearDecoder>),
}

impl LocalDecoder {
    pub(crate) fn new(
        layout: &Layout,
        job: &Job,
        rng: SecretRng,
    ) -> Result<(Schedule, Self), SetupError> {
        let shape = layout.shape;
        let (output, packer) = match &job.task {
            Task::Bytes(range) => (range.clone(), Some(Packer::new(shape, range))),
            Task::Functions(count) => (0..2 * *count as u64, None),
        };
        let symbols = packer.as_ref().map(|packer| packer.symbols.end - packer.symbols.start);
        let lanes = symbols.unwrap_or(output.end / 2);
        let needed = match layout.method {
            Method::Copies(method) => method.memory_bytes(shape),
            Method::Recursion(method) => method.memory_bytes(shape, lanes),
        };
        let allowed = job.memory_bytes.unwrap_or(layout.memory_bytes());
        if needed > allowed {
            return Err(job.too_large(layout.terms.purpose, needed, allowed));
        }
        let decoder = match (layout.method, packer) {
            (Method::Copies(method), Some(packer)) => {
                Self::Message(Box::new(MessageDecoder::new(shape, method, packer, rng)?))
            }
            (Method::Copies(_), None) => unreachable!("a query decodes such a plan's bytes"),
            (Method::Recursion(method), packer) => {
                Self::Linear(Box::new(LinearDecoder::new(layout, method, lanes, packer, rng)?))
            }
        };
        let schedule = Schedule {
            round_bytes: layout.stream_bytes() / layout.copies(),
            rounds_per_segment: layout.copies(),
            first_round: 0,
            stream_bytes: layout.stream_bytes(),
            segments: 0..u64::from(!output.is_empty()),
            output,
            rule: layout.rule(),
        };
        Ok((schedule, decoder))
    }

    /// Shows `drive` the decoder, ready for one push.
    pub(crate) fn run(
        &mut self,
        functions: &[LinearFunction<'_>],
        drive: &mut dyn FnMut(&mut dyn Rounds) -> Result<Progress, DecodeError>,
    ) -> Result<Progress, DecodeError> {
        match self {
            Self::Message(decoder) => drive(&mut **decoder),
            Self::Linear(decoder) => drive(&mut decoder.with_functions(functions)),
        }
    }
}
