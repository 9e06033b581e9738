//! Everything that can go wrong, with the numbers that explain it.

#![allow(missing_docs, reason = "the messages explain the fields")]

use core::fmt;

use crate::base::Tolerance;
use crate::base::limits::MAX_MESSAGE_BYTES;

/// Why no plan meets a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// The message is past [`Plan::MAX_MESSAGE_BYTES`](crate::Plan::MAX_MESSAGE_BYTES).
    #[error("a message of {bytes} bytes is past the limit of {MAX_MESSAGE_BYTES}")]
    MessageTooLong { bytes: u64 },
    /// No code fits. Each remedy works with the rest of the request unchanged.
    #[error("no plan fits: {}", Remedies(*least_memory, *greatest_tolerance))]
    #[non_exhaustive]
    Impossible { least_memory: Option<u64>, greatest_tolerance: Option<Tolerance> },
    /// No stream that fits the memory survives the flips asked for.
    #[error(
        "no plan in this memory survives {flips} flips: the most found is {most}, so allow more memory or ask for fewer"
    )]
    #[non_exhaustive]
    TooManyFlips { flips: u64, most: u64 },
    /// Even the least tolerance that was asked for takes a longer stream.
    #[error(
        "no stream is as short as {longest} bytes: the shortest in this memory has {shortest}, so allow that or more memory"
    )]
    #[non_exhaustive]
    StreamTooShort { longest: u64, shortest: u64 },
}

struct Remedies(Option<u64>, Option<Tolerance>);

impl fmt::Display for Remedies {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self(Some(memory), Some(tolerance)) => write!(
                f,
                "the least memory that would work is {memory} bytes, and the greatest tolerance in this memory is {tolerance}"
            ),
            Self(Some(memory), None) => write!(f, "the least memory that would work is {memory} bytes"),
            Self(None, Some(tolerance)) => {
                write!(f, "no memory is enough for this tolerance; the greatest that would work in this memory is {tolerance}")
            }
            Self(None, None) => {
                f.write_str("it takes both more memory and a lower tolerance (always below 25%), or a shorter message")
            }
        }
    }
}

/// Why a text is not a ticket.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TicketError {
    /// The text does not have a ticket's outline.
    #[error(
        "this is not a ticket, which is one short line that starts with `sc1-`, `sc2-` or `sc3-`"
    )]
    NotATicket,
    /// A later release made the ticket.
    #[error(
        "the ticket has format version {0}, and this release reads versions 1 and 2, and 3 for packets"
    )]
    Version(u64),
    /// The text was altered.
    #[error("the ticket's checksum does not match: it was mistyped or cut short")]
    Checksum,
    /// A field is missing, unknown or malformed.
    #[error("the ticket's `{0}` field is missing or malformed")]
    Field(&'static str),
    /// The parameters are no code, are past a limit, or do not keep the ticket's promise.
    #[error("the ticket is refused: {0}")]
    Invalid(&'static str),
    /// The ticket is whole, but is that of a `packet::Plan`.
    #[error("the ticket is for the packet code, and this needs a code that withstands flips")]
    ForPackets,
    /// The ticket is whole, but is that of a [`Plan`](crate::Plan).
    #[error("the ticket is for a code that withstands flips, and this needs the packet code")]
    ForFlips,
}

/// Why an encoder, a decoder or a query could not start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// The message does not match the plan.
    #[error("the message has {found} bytes, but the plan is for {expected}")]
    MessageLength { expected: u64, found: u64 },
    /// A dense mask does not match the message.
    #[error("the mask has {found} bytes, but the message has {expected}")]
    MaskLength { expected: u64, found: u64 },
    /// A sparse mask reaches past the message.
    #[error("the mask has an entry at byte {offset}, outside a message of {message_bytes} bytes")]
    MaskOffset { offset: u64, message_bytes: u64 },
    /// A query has no function, or too many.
    #[error("a query takes 1 to {most} functions, not {found}")]
    FunctionCount { found: usize, most: usize },
    /// A range is reversed or reaches past the message.
    #[error("the range {start}..{end} is not inside a message of {message_bytes} bytes")]
    Range { start: u64, end: u64, message_bytes: u64 },
    /// The job needs more memory than allowed.
    #[error("this needs {needed} bytes of memory, but only {allowed} are allowed")]
    Memory { needed: u64, allowed: u64 },
    /// A linear plan was asked for more bytes than the memory holds.
    #[error(
        "a plan for linear queries gives short ranges only: a length of {wanted} needs {needed} bytes of memory, but only {allowed} are allowed"
    )]
    RangeTooWide { wanted: u64, needed: u64, allowed: u64 },
    /// The caller's buffer is too small.
    #[error("the buffer has {found} bytes, but the decoder needs {needed}")]
    Buffer { needed: usize, found: usize },
    /// The machine refused an allocation.
    #[error("could not allocate {bytes} bytes")]
    Allocation { bytes: u64 },
    /// The plan's code cannot do this at any memory.
    #[error("{0}")]
    Unsupported(&'static str),
}

#[cfg(feature = "std")]
impl From<SetupError> for std::io::Error {
    fn from(error: SetupError) -> Self {
        Self::new(std::io::ErrorKind::InvalidInput, error)
    }
}

/// Why a decoder gave up. What it wrote before is right if the flips were within the budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// The stream ended before the decoder had enough of it.
    #[error(
        "the stream was cut short at {received} of {expected} bytes, and too little of it remains"
    )]
    #[non_exhaustive]
    Truncated { written: u64, received: u64, expected: u64 },
    /// No message lies within the budget of the stream.
    #[error(
        "the stream is damaged beyond its budget of {budget} flipped bits, or was not made with this plan"
    )]
    #[non_exhaustive]
    Damaged { written: u64, budget: u64 },
}

impl DecodeError {
    /// How many bytes the decoder had given to its sink.
    pub fn written(&self) -> u64 {
        match *self {
            Self::Truncated { written, .. } | Self::Damaged { written, .. } => written,
        }
    }
}

/// The text that explains an error, unless the `terse-errors` feature leaves it out. Errors that
/// a receiver can meet pass their text through here, since it takes kilobytes of flash.
#[inline(always)]
pub(crate) const fn reason(text: &'static str) -> &'static str {
    if cfg!(feature = "terse-errors") { "" } else { text }
}
