//! Why a packet plan cannot be made, or a packet stream cannot be received.

#![allow(missing_docs, reason = "the messages explain the fields")]

use core::fmt;
use core::time::Duration;

use super::request::Loss;
use crate::base::limits::MAX_MESSAGE_BYTES;
use crate::base::{SetupError, Tolerance};

/// Why no packet plan meets a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// The message is past the limit of 1 TiB.
    #[error("a message of {bytes} bytes is past the limit of {MAX_MESSAGE_BYTES}")]
    #[non_exhaustive]
    MessageTooLong { bytes: u64 },
    /// The packets are too short to carry a symbol, or too long for a datagram.
    #[error("a packet must have from {least} to {most} bytes, not {bytes}")]
    #[non_exhaustive]
    PacketLength { bytes: u64, least: u64, most: u64 },
    /// A share was asked of a stream that has no length.
    #[error(
        "a share of an endless stream could be lost in one endless burst: give the loss as a size or as random loss, or give the message's length"
    )]
    ShareOfEndless,
    /// Some terms of the request do not go together.
    #[error("{0}")]
    Unsupported(&'static str),
    /// The longest stream that was allowed is too short for the rest of the request.
    #[error("no plan fits: it would work with a stream of {least_stream_bytes} bytes")]
    #[non_exhaustive]
    TooShort { least_stream_bytes: u64 },
    /// No live plan repairs the loss within the delay allowed.
    #[error("no plan repairs that loss so quickly: it would work with a worst delay of {} s", least_delay.as_secs_f64())]
    #[non_exhaustive]
    TooLate { least_delay: Duration },
    /// No code fits. Each remedy works with the rest of the request unchanged.
    #[error("no plan fits: {}", Remedies(self))]
    #[non_exhaustive]
    Impossible {
        least_memory: Option<u64>,
        greatest_loss: Option<Loss>,
        greatest_random_loss: Option<Tolerance>,
        least_packet_bytes: Option<u64>,
        greatest_noise: Option<Tolerance>,
        greatest_tolerance: Option<Tolerance>,
        greatest_flips: Option<u64>,
    },
}

struct Remedies<'a>(&'a PlanError);

impl fmt::Display for Remedies<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let &PlanError::Impossible {
            least_memory,
            greatest_loss,
            greatest_random_loss,
            least_packet_bytes,
            greatest_noise,
            greatest_tolerance,
            greatest_flips,
        } = self.0
        else {
            return Ok(());
        };
        let mut offered = false;
        let mut offer = |remedy: fmt::Arguments<'_>| {
            let opening = if offered { ", or" } else { "it would work with" };
            offered = true;
            write!(f, "{opening} {remedy}")
        };
        if let Some(bytes) = least_memory {
            offer(format_args!("a memory of {bytes} bytes"))?;
        }
        if let Some(loss) = greatest_loss {
            offer(format_args!("a loss of {loss} in this memory"))?;
        }
        if let Some(loss) = greatest_random_loss {
            offer(format_args!("a random loss of {loss} in this memory"))?;
        }
        if let Some(bytes) = least_packet_bytes {
            offer(format_args!("packets of {bytes} bytes"))?;
        }
        if let Some(noise) = greatest_noise {
            offer(format_args!("a noise of {noise}"))?;
        }
        if let Some(tolerance) = greatest_tolerance {
            offer(format_args!("a tolerance of {tolerance}"))?;
        }
        if let Some(flips) = greatest_flips {
            offer(format_args!("{flips} flips"))?;
        }
        if offered { Ok(()) } else { f.write_str("it takes both more memory and less loss") }
    }
}

/// Why a receiver refused a call or gave up. What it wrote before is right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReceiveError {
    /// Not one packet of this plan arrived.
    #[error("no packet of this plan arrived: the link is dead, or the sender has another plan")]
    NoStream,
    /// The stream had passed its first word before any packet of it arrived.
    #[error(
        "the start of the stream was missed: the receiver joined late, or more than {budget} packets were lost there"
    )]
    #[non_exhaustive]
    JoinedLate { budget: u64 },
    /// The stream passed a word that the receiver could not finish.
    #[error("more packets were lost than the budget of {budget} allows, after {written} bytes")]
    #[non_exhaustive]
    Lost { written: u64, budget: u64 },
    /// The stream stopped, and the last frames heard were those of another.
    #[error(
        "the stream stopped after {written} bytes and another began: the sender restarted, or there are two"
    )]
    #[non_exhaustive]
    Superseded { written: u64 },
    /// The stream stopped before its last word could be finished.
    #[error("the stream stopped before the end of the message, after {written} bytes")]
    #[non_exhaustive]
    Truncated { written: u64 },
    /// A word does not continue the message.
    #[error("the packets after {written} bytes do not belong together: two streams were mixed")]
    #[non_exhaustive]
    Inconsistent { written: u64 },
    /// A bare packet has the wrong length. The receiver goes on as if it had been lost.
    #[error("a bare packet has {found} bytes, but the plan's have {expected}")]
    #[non_exhaustive]
    PacketLength { expected: usize, found: usize },
    /// Frames were given to a receiver of bare packets. Nothing has changed.
    #[error("the plan is for bare packets, which must be given with their numbers")]
    NotFramed,
    /// A bare packet was given to a receiver of frames. Nothing has changed.
    #[error("the plan is for frames, not for bare packets")]
    NotBare,
    /// Soft values were given to a listener whose options did not ask for them. Nothing has changed.
    #[error("the listener was not made for soft input")]
    NotSoft,
    /// Bytes were given to a listener that takes soft values. Nothing has changed.
    #[error("the listener was made for soft input, and takes nothing else")]
    NotHard,
    /// A listener with no plan heard nothing that told it one.
    #[error(
        "no frame stated its plan and no ticket arrived: the link is dead, or the receiver must be given the stream's ticket"
    )]
    NoPlan,
    /// The only stream heard needs more memory than the listener may use.
    #[error("the stream needs {needed} bytes of memory, but only {allowed} are allowed")]
    #[non_exhaustive]
    TooLarge { needed: u64, allowed: u64 },
    /// A guess, since nothing about it can be verified: keyed frames came to a listener with no key.
    #[error("the frames that arrived seem to be under a key, so the receiver needs that key")]
    NeedsKey,
    /// A guess: keyed frames came, and none passed its check.
    #[error("keyed frames arrived, but none was authentic: this may be the wrong key")]
    WrongKey,
    /// A guess: a stream against jamming came, and no frame of it could be repaired.
    #[error(
        "no frame could be repaired: this may be the wrong key, serial or plan, or the stream has lost its place"
    )]
    WrongKeyOrSerial,
    /// A guess: only frames without a key came to a listener with one.
    #[error("only frames without a key arrived, and a receiver with a key takes none of those")]
    NotKeyed,
    /// Authentic frames came, but only of runs that the listener was told not to take.
    #[error(
        "the authentic frames that arrived are stale, with serials up to {serial}: this is a replay, or the sender's clock went back"
    )]
    #[non_exhaustive]
    Stale { serial: u64 },
    /// [`decode`](super::decode()) could not start.
    #[error(transparent)]
    Setup(#[from] SetupError),
}
