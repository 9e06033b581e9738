//! Linear functions of the message, in one pass over the stream.

use rand::Rng;
use streamcode_field::{Field, Gf256, Gf65536};

use super::decoder::{Decoder, Options};
use super::plan::{Plan, Scheme};
use crate::base::{DecodeError, Job, LinearFunction, Purpose, SetupError, Task};
use crate::engine::driver::{Progress, Report};
use crate::engine::output::read_symbols;

const MAX_FUNCTIONS: usize = 64;

/// Reads a stream once, forwards, and computes linear functions that the sender need not know.
///
/// On a linear plan it keeps one symbol a row for each function. On a whole-message plan it decodes
/// the message and applies the functions as the bytes go by.
///
/// ```
/// use rand::SeedableRng;
/// use streamcode_stream::{Encoder, LinearFunction, Mask, Plan, Purpose, Query, Request};
///
/// let plan = Plan::new(&Request::new(5000, 2048, "1%".parse()?).with_purpose(Purpose::Linear))?;
/// let stream = Encoder::new(&plan, [0b0111; 5000])?.into_vec()?;
///
/// // The parity of all the bits of byte 1234. A linear plan never uses the generator.
/// let functions = [LinearFunction::Parity(Mask::Sparse(&[(1234, 0xff)]))];
/// let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(0);
/// let mut query = Query::new(&plan, &functions, None, &mut rng)?;
/// query.push(&stream)?;
/// assert_eq!(query.finish()?.values(), [1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Query<'a> {
    decoder: Decoder<'a>,
    sums: Sums<'a>,
}

/// The values of a query's functions, and a report on how far they can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answers {
    values: [u16; MAX_FUNCTIONS],
    count: usize,
    report: Report,
}

impl Answers {
    /// The values, in the order of the functions.
    pub fn values(&self) -> &[u16] {
        &self.values[..self.count]
    }

    /// The damage seen, and the flips that it would take for any one value to be wrong.
    pub fn report(&self) -> Report {
        self.report
    }
}

impl<'a> Query<'a> {
    /// The most functions in one pass.
    pub const MAX_FUNCTIONS: usize = MAX_FUNCTIONS;

    /// A query in at most `memory_bytes`, or else in the plan's memory, which covers one function.
    pub fn new(
        plan: &Plan,
        functions: &'a [LinearFunction<'a>],
        memory_bytes: Option<u64>,
        rng: &mut (impl Rng + ?Sized),
    ) -> Result<Self, SetupError> {
        let sums = Sums::new(plan, functions)?;
        Ok(Self {
            decoder: Decoder::start(plan, &job(plan, functions.len(), memory_bytes)?, rng)?,
            sums,
        })
    }

    /// How large a buffer [`Query::in_buffer`] needs for this many functions, at any alignment.
    pub fn buffer_bytes(plan: &Plan, functions: usize) -> Result<usize, SetupError> {
        Decoder::buffer_bytes_for(plan, &buffer_job(plan, functions)?)
    }

    /// A query of the product code that works in `buffer`, and never allocates.
    pub fn in_buffer(
        plan: &Plan,
        functions: &'a [LinearFunction<'a>],
        rng: &mut (impl Rng + ?Sized),
        buffer: &'a mut [u8],
    ) -> Result<Self, SetupError> {
        let sums = Sums::new(plan, functions)?;
        Ok(Self {
            decoder: Decoder::start_product(
                plan,
                &buffer_job(plan, functions.len())?,
                rng,
                Some(buffer),
            )?,
            sums,
        })
    }

    /// Reads the next bytes of the stream.
    pub fn push(&mut self, input: &[u8]) -> Result<Progress, DecodeError> {
        self.run(Some(input))
    }

    /// Ends the stream. If the stream did not determine the values, this returns an error and never
    /// guesses.
    pub fn finish(&mut self) -> Result<Answers, DecodeError> {
        self.run(None)?;
        Ok(Answers {
            values: self.sums.values,
            count: self.sums.functions.len(),
            report: self.decoder.report(),
        })
    }

    fn run(&mut self, input: Option<&[u8]>) -> Result<Progress, DecodeError> {
        self.decoder.run(self.sums.functions, input, &mut |bytes| self.sums.absorb(bytes))
    }
}

fn job(plan: &Plan, functions: usize, memory_bytes: Option<u64>) -> Result<Job, SetupError> {
    if !(1..=MAX_FUNCTIONS).contains(&functions) {
        return Err(SetupError::FunctionCount { found: functions, most: MAX_FUNCTIONS });
    }
    let job = Options { range: None, memory_bytes }.job(plan)?;
    Ok(if plan.purpose() == Purpose::Linear {
        Job { task: Task::Functions(functions), ..job }
    } else {
        job
    })
}

/// A linear plan has only one decoding strategy, so the buffer is its only limit.
fn buffer_job(plan: &Plan, functions: usize) -> Result<Job, SetupError> {
    job(plan, functions, (plan.purpose() == Purpose::Linear).then_some(Plan::MAX_MEMORY_BYTES))
}

/// Turns what the decoder writes into the functions' values.
#[derive(Clone, Debug)]
struct Sums<'a> {
    functions: &'a [LinearFunction<'a>],
    values: [u16; MAX_FUNCTIONS],
    /// The length of the message, if the decoder writes the message and not the values themselves.
    message_bytes: Option<u64>,
    symbol_bytes: usize,
    /// A bit for each function whose mask is a sorted list.
    sorted: u64,
    offset: u64,
}

impl<'a> Sums<'a> {
    fn new(plan: &Plan, functions: &'a [LinearFunction<'a>]) -> Result<Self, SetupError> {
        functions.iter().try_for_each(|function| function.mask().check(plan.message_bytes()))?;
        let symbol_bytes = match plan.scheme() {
            Scheme::Product(layout) => layout.symbol_bytes(),
            Scheme::ReedMuller(_)
                if functions
                    .iter()
                    .all(|function| matches!(function, LinearFunction::Parity(_))) =>
            {
                1
            }
            Scheme::ReedMuller(_) => {
                return Err(SetupError::Unsupported("the Reed–Muller code answers parities only"));
            }
        };
        let message_bytes = (plan.purpose() == Purpose::Message).then_some(plan.message_bytes());
        let sorted = functions
            .iter()
            .rev()
            .fold(0, |bits, function| bits << 1 | u64::from(function.mask().is_sorted()));
        Ok(Self {
            functions,
            values: [0; MAX_FUNCTIONS],
            message_bytes,
            symbol_bytes,
            sorted,
            offset: 0,
        })
    }

    /// Decoders write whole symbols, except at the end of the message.
    fn absorb(&mut self, bytes: &[u8]) {
        let Some(message_bytes) = self.message_bytes else {
            read_symbols(bytes, &mut self.values[self.offset as usize / 2..]);
            self.offset += bytes.len() as u64;
            return;
        };
        for piece in bytes.chunks(PIECE) {
            for (index, (function, value)) in
                self.functions.iter().zip(&mut self.values).enumerate()
            {
                let (mut source, mask) = (function.mask(), &mut [0; PIECE][..piece.len()]);
                if self.sorted >> index & 1 == 1 {
                    source = source.within(self.offset..self.offset + piece.len() as u64);
                }
                source.read(message_bytes, self.offset, mask);
                *value ^= match function {
                    LinearFunction::Parity(_) => parity(mask, piece),
                    LinearFunction::Sum(_) if self.symbol_bytes == 1 => {
                        Gf256.dot(mask, piece).into()
                    }
                    LinearFunction::Sum(_) => Gf65536.dot(&pairs(mask), &pairs(piece)),
                };
            }
            self.offset += piece.len() as u64;
        }
    }
}

const PIECE: usize = 256;

fn parity(mask: &[u8], bytes: &[u8]) -> u16 {
    mask.iter().zip(bytes).fold(0, |sum, (mask, byte)| sum ^ mask & byte).count_ones() as u16 & 1
}

fn pairs(bytes: &[u8]) -> [u16; PIECE / 2] {
    let mut symbols = [0; PIECE / 2];
    read_symbols(bytes, &mut symbols);
    symbols
}
