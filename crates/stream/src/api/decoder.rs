//! The push decoder of every plan.

use core::ops::Range;

use rand::Rng;

use super::plan::{Plan, Scheme};
use crate::base::secret_rng::SecretRng;
use crate::base::{DecodeError, DecodeEvent, Job, LinearFunction, SetupError, Task};
use crate::engine::driver::{Driver, Progress, Report, Rounds};
use crate::engine::observed;
use crate::{product, reed_muller};

/// Which bytes a [`Decoder`] writes, and in how much memory.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The bytes of the message to write. The default is all of them.
    pub range: Option<Range<u64>>,
    /// The most memory to allocate. The default is the plan's memory; with more, a decoder may
    /// finish sooner.
    pub memory_bytes: Option<u64>,
}

impl Options {
    /// The same options for only these bytes of the message.
    #[must_use]
    pub fn with_range(self, range: Range<u64>) -> Self {
        Self { range: Some(range), ..self }
    }

    /// The same options with another limit on memory.
    #[must_use]
    pub fn with_memory(self, memory_bytes: u64) -> Self {
        Self { memory_bytes: Some(memory_bytes), ..self }
    }

    pub(super) fn job(&self, plan: &Plan) -> Result<Job, SetupError> {
        let message_bytes = plan.message_bytes();
        let Range { start, end } = self.range.clone().unwrap_or(0..message_bytes);
        if start > end || end > message_bytes {
            return Err(SetupError::Range { start, end, message_bytes });
        }
        let memory_bytes = self.memory_bytes.map(|bytes| bytes.min(Plan::MAX_MEMORY_BYTES));
        Ok(Job { task: Task::Bytes(start..end), memory_bytes })
    }
}

#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "a decoder in a caller's buffer may not allocate")]
enum FamilyDecoder<'a> {
    Product(product::AnyDecoder<'a>),
    /// Called through a pointer, so that firmware which never makes this variant does not link its
    /// code.
    ReedMuller(reed_muller::LocalDecoder, Run<reed_muller::LocalDecoder>),
}

type Run<R> = fn(
    &mut R,
    &[LinearFunction<'_>],
    &mut dyn FnMut(&mut dyn Rounds) -> Result<Progress, DecodeError>,
) -> Result<Progress, DecodeError>;

/// Reads a stream once, forwards, and writes the message in order.
///
/// The caller pushes slices of any size, and the output never depends on how they were cut. The
/// lifetime is that of the caller's buffer, if there is one. A clone owns a copy of the buffer,
/// and has the same secret seed, so make a new decoder for each stream.
///
/// ```
/// use rand::SeedableRng;
/// use streamcode_stream::{Decoder, Encoder, Options, Plan, Request};
///
/// let message = b"0123456789".repeat(500);
/// let plan = Plan::new(&Request::new(5000, 2048, "1%".parse()?))?;
/// let mut stream = Encoder::new(&plan, &message)?.into_vec()?;
/// stream[..100].fill(0);
///
/// let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1); // Seed a real one secretly.
/// let options = Options::default().with_range(4003..4007);
/// let mut decoder = Decoder::with_options(&plan, &options, &mut rng)?;
/// let mut output = Vec::new();
/// decoder.push(&stream, |bytes| output.extend_from_slice(bytes))?;
/// let report = decoder.finish(|bytes| output.extend_from_slice(bytes))?;
/// assert_eq!(output, b"3456");
/// assert!(report.flips_to_fool > plan.budget_flips());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Decoder<'a> {
    driver: Driver,
    family: FamilyDecoder<'a>,
}

impl Decoder<'static> {
    /// A decoder of the whole message, in the plan's memory.
    ///
    /// The decoder takes 32 bytes from `rng`, and expands them with ChaCha8. The generator may be
    /// of any kind, but the guarantee needs about 128 bits of its state to be secret from the
    /// attacker, and fresh for each stream.
    pub fn new(plan: &Plan, rng: &mut (impl Rng + ?Sized)) -> Result<Self, SetupError> {
        Self::with_options(plan, &Options::default(), rng)
    }

    /// A decoder of a range, or in more or less memory than the plan's.
    pub fn with_options(
        plan: &Plan,
        options: &Options,
        rng: &mut (impl Rng + ?Sized),
    ) -> Result<Self, SetupError> {
        Self::start(plan, &options.job(plan)?, rng)
    }

    /// How large a buffer [`Decoder::in_buffer`] needs, at any alignment. With the default options
    /// this is at most [`Plan::memory_bytes`].
    pub fn buffer_bytes(plan: &Plan, options: &Options) -> Result<usize, SetupError> {
        Self::buffer_bytes_for(plan, &options.job(plan)?)
    }

    pub(crate) fn buffer_bytes_for(plan: &Plan, job: &Job) -> Result<usize, SetupError> {
        Ok(product::Choice::for_job(product_layout(plan)?, job)?.buffer_bytes() as usize)
    }

    pub(crate) fn start(
        plan: &Plan,
        job: &Job,
        rng: &mut (impl Rng + ?Sized),
    ) -> Result<Self, SetupError> {
        match plan.scheme() {
            Scheme::Product(_) => Self::start_product(plan, job, rng, None),
            Scheme::ReedMuller(layout) => {
                let (schedule, decoder) =
                    reed_muller::LocalDecoder::new(layout, job, SecretRng::seeded_by(rng))?;
                let driver = Driver::new(schedule, plan.whitening());
                Ok(Self {
                    driver,
                    family: FamilyDecoder::ReedMuller(decoder, reed_muller::LocalDecoder::run),
                })
            }
        }
    }
}

fn product_layout(plan: &Plan) -> Result<&product::Layout, SetupError> {
    match plan.scheme() {
        Scheme::Product(layout) => Ok(layout),
        Scheme::ReedMuller(_) => {
            Err(SetupError::Unsupported("only the product code decodes in a caller's buffer"))
        }
    }
}

impl<'a> Decoder<'a> {
    /// A decoder of the product code that works in `buffer`, and never allocates. It uses as much
    /// of the buffer as the `options` allow.
    pub fn in_buffer(
        plan: &Plan,
        options: &Options,
        rng: &mut (impl Rng + ?Sized),
        buffer: &'a mut [u8],
    ) -> Result<Self, SetupError> {
        Self::start_product(plan, &options.job(plan)?, rng, Some(buffer))
    }

    /// Never inlined, so that its temporary copies of the decoder are off the stack before decoding
    /// starts.
    #[inline(never)]
    pub(crate) fn start_product(
        plan: &Plan,
        job: &Job,
        rng: &mut (impl Rng + ?Sized),
        buffer: Option<&'a mut [u8]>,
    ) -> Result<Self, SetupError> {
        let choice = product::Choice::for_job(product_layout(plan)?, job)?;
        let driver = Driver::new(choice.schedule(), plan.whitening());
        let mut draw_key = |key: &mut [u8]| SecretRng::seeded_by(rng).0.fill_bytes(key);
        let decoder = product::AnyDecoder::new(choice, buffer, &mut draw_key)?;
        Ok(Self { driver, family: FamilyDecoder::Product(decoder) })
    }

    /// Reads the next bytes of the stream, and gives `sink` any bytes of the message that are now
    /// decoded.
    ///
    /// Once the decoder is done or has failed, it ignores further input and repeats its result.
    pub fn push(
        &mut self,
        input: &[u8],
        mut sink: impl FnMut(&[u8]),
    ) -> Result<Progress, DecodeError> {
        self.run(&[], Some(input), &mut sink)
    }

    /// Ends the stream. Bytes missing from its tail count as erasures, and `sink` may still receive
    /// the rest of the message.
    pub fn finish(&mut self, mut sink: impl FnMut(&[u8])) -> Result<Report, DecodeError> {
        self.run(&[], None, &mut sink)?;
        Ok(self.report())
    }

    /// The same as [`push`](Self::push), but also tells `observer` each step of the decode.
    ///
    /// The output and the report are unchanged. A program that never observes links none of this.
    pub fn push_observed(
        &mut self,
        input: &[u8],
        mut sink: impl FnMut(&[u8]),
        mut observer: impl FnMut(DecodeEvent),
    ) -> Result<Progress, DecodeError> {
        self.run_observed(Some(input), &mut sink, &mut observer)
    }

    /// The same as [`finish`](Self::finish), but also tells `observer` the last steps and the totals.
    pub fn finish_observed(
        &mut self,
        mut sink: impl FnMut(&[u8]),
        mut observer: impl FnMut(DecodeEvent),
    ) -> Result<Report, DecodeError> {
        self.run_observed(None, &mut sink, &mut observer)?;
        Ok(self.report())
    }

    pub(crate) fn report(&self) -> Report {
        self.driver.report()
    }

    pub(crate) fn run(
        &mut self,
        functions: &[LinearFunction<'_>],
        input: Option<&[u8]>,
        sink: &mut dyn FnMut(&[u8]),
    ) -> Result<Progress, DecodeError> {
        self.family.run(functions, |rounds| self.driver.run(rounds, input, sink))
    }

    fn run_observed(
        &mut self,
        input: Option<&[u8]>,
        sink: &mut dyn FnMut(&[u8]),
        observer: &mut dyn FnMut(DecodeEvent),
    ) -> Result<Progress, DecodeError> {
        let driver = &mut self.driver;
        self.family.run(&[], |rounds| observed::run(driver, rounds, input, sink, observer))
    }
}

impl FamilyDecoder<'_> {
    /// Shows `drive` the decoder of the plan's family, ready for one push.
    fn run(
        &mut self,
        functions: &[LinearFunction<'_>],
        mut drive: impl FnMut(&mut dyn Rounds) -> Result<Progress, DecodeError>,
    ) -> Result<Progress, DecodeError> {
        match self {
            Self::Product(decoder) => decoder.run(functions, drive),
            Self::ReedMuller(decoder, run) => run(decoder, functions, &mut drive),
        }
    }
}
