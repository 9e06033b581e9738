//! A plan of any kind, as a ticket gives it.

use core::fmt;
use core::str::FromStr;

use super::plan::Plan;
use super::plan_file::{self, PlanFileError};
use crate::base::TicketError;
use crate::packet;

/// The plan of a stream of any kind, for a program that takes whatever ticket it is given.
///
/// ```
/// use streamcode_stream::AnyPlan;
///
/// let mail = b"> The ticket is sc2-packets-n1000-w23.6-\r\n> d6.7.5-0e6ec37f.";
/// assert!(matches!(AnyPlan::find(mail)?, AnyPlan::Packets(plan) if plan.message_bytes() == Some(1000)));
/// # Ok::<(), streamcode_stream::PlanFileError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnyPlan {
    /// A code against flipped bits, without a key.
    Flips(Plan),
    /// The packet code.
    Packets(packet::Plan),
}

impl AnyPlan {
    /// The longest text that [`AnyPlan::find`] reads.
    pub const MAX_FILE_BYTES: usize = plan_file::MAX_BYTES;

    /// Finds the one ticket in a plan file, a mail or a C header, in any common encoding. Other
    /// words are ignored, and so are `#` comments.
    pub fn find(text: &[u8]) -> Result<Self, PlanFileError> {
        plan_file::parse(text)
    }

    /// Finds the serial that a plan file notes for a run [against jamming](packet::Plan::needs_serial):
    /// the number after the word `serial`. `None` unless there is exactly one.
    ///
    /// Only a receiver may use it. A sender must never take a serial again.
    pub fn find_serial(text: &[u8]) -> Option<u64> {
        plan_file::serial(text)
    }

    /// The length of the message, unless it is endless.
    pub fn message_bytes(&self) -> Option<u64> {
        match self {
            Self::Flips(plan) => Some(plan.message_bytes()),
            Self::Packets(plan) => plan.message_bytes(),
        }
    }

    /// The length of the stream, unless it is endless.
    pub fn stream_bytes(&self) -> Option<u64> {
        match self {
            Self::Flips(plan) => Some(plan.stream_bytes()),
            Self::Packets(plan) => plan.stream_bytes(),
        }
    }
}

impl FromStr for AnyPlan {
    type Err = TicketError;

    fn from_str(text: &str) -> Result<Self, TicketError> {
        match text.parse() {
            Err(TicketError::ForPackets) => text.parse().map(Self::Packets),
            parsed => parsed.map(Self::Flips),
        }
    }
}

impl fmt::Display for AnyPlan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flips(plan) => plan.fmt(f),
            Self::Packets(plan) => plan.fmt(f),
        }
    }
}
