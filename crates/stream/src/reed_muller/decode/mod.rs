//! The decoders of the two Reed–Muller schemes, and what they share.

mod linear;
mod message;
mod visits;

use alloc::boxed::Box;
use core::ops::Range;

use streamcode_codes::Evidence;

use super::layout::{Layout, Method};
use super::shape::{DECODER_BYTES, Shape};
use crate::base::coins::Coins;
use crate::base::{DecodeError, Job, LinearFunction, SetupError, Task};
use crate::engine::driver::{Driver, Progress, Schedule};
use crate::engine::output::Output;
use linear::LinearDecoder;
use message::MessageDecoder;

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
        coins: Coins,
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
        let receiver = match (layout.method, packer) {
            (Method::Copies(method), Some(packer)) => {
                Self::Message(Box::new(MessageDecoder::new(shape, method, packer, coins)?))
            }
            (Method::Copies(_), None) => unreachable!("a query decodes such a plan's bytes"),
            (Method::Recursion(method), packer) => {
                Self::Linear(Box::new(LinearDecoder::new(layout, method, lanes, packer, coins)?))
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
        Ok((schedule, receiver))
    }

    pub(crate) fn run(
        &mut self,
        driver: &mut Driver,
        functions: &[LinearFunction<'_>],
        input: Option<&[u8]>,
        sink: &mut dyn FnMut(&[u8]),
    ) -> Result<Progress, DecodeError> {
        match self {
            Self::Message(receiver) => driver.run(&mut **receiver, input, sink),
            Self::Linear(receiver) => driver.run(&mut receiver.pass(functions), input, sink),
        }
    }
}

/// Evidence about `sampled` blocks, as an estimate for the `blocks` that they were drawn from.
fn extrapolate(evidence: Evidence, sampled: u64, blocks: u64) -> Evidence {
    let scale = |bits: u64| (u128::from(bits) * u128::from(blocks) / u128::from(sampled)) as u64;
    Evidence::new(scale(evidence.margin()), scale(evidence.distance()))
}

/// Turns the symbols that cover a range of the message back into its bytes.
#[derive(Clone, Debug)]
struct Packer {
    /// The symbols still to come.
    symbols: Range<u64>,
    bits: u64,
    /// The next byte to write.
    offset: u64,
    /// The latest bits, which end at the top.
    held: u16,
}

impl Packer {
    fn new(shape: Shape, bytes: &Range<u64>) -> Self {
        let first = 8 * bytes.start / shape.bits;
        let end = if bytes.is_empty() { first } else { shape.symbols_for(bytes.end) };
        Self { symbols: first..end, bits: shape.bits, offset: bytes.start, held: 0 }
    }

    fn push(&mut self, symbol: u8, output: &mut Output<'_>) {
        self.held = self.held >> self.bits | u16::from(symbol) << (16 - self.bits);
        self.symbols.start += 1;
        if let Some(extra) = (self.symbols.start * self.bits).checked_sub(8 * (self.offset + 1)) {
            output.write(self.offset, &[(self.held >> (8 - extra)) as u8]);
            self.offset += 1;
        }
    }
}
