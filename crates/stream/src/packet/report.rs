//! What a receiver has seen, and what it tells its caller as it goes.

use super::checkpoint::Checkpoint;
use super::plan::Plan;
use crate::base::DecodeEvent;

/// Bytes of the message that a [resuming](super::Receiver::resuming) receiver left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gap {
    /// The offset in the message of the first byte left out.
    pub offset: u64,
    /// How many bytes were left out.
    pub bytes: u64,
}

/// What a [`Listener`](super::Listener) tells its caller, in the order that it happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The next bytes of the message.
    #[non_exhaustive]
    Data {
        /// Their place in the message.
        offset: u64,
        /// The bytes, in pieces of no particular length.
        bytes: &'a [u8],
    },
    /// A resuming listener left out part of the message.
    Gap(Gap),
    /// The listener began to collect a stream of this plan. It may still prefer another.
    Heard(&'a Plan),
    /// The listener has chosen a stream of this plan, whose output follows.
    Chosen(&'a Plan),
    /// The stream just chosen is that of this checkpoint, and its output goes on from there.
    Resumed(&'a Checkpoint),
    /// The chosen stream has ended, and a [following](super::Options::following) listener waits for
    /// the next, whose offsets start again at 0.
    End,
    /// A resuming listener left an unfinished stream for a new one, whose offsets start again at 0.
    Restart,
    /// A stream of this plan was heard, and is ignored because the listener is bound to another:
    /// the sender restarted or changed its message, or there are two senders.
    Rival(&'a Plan),
    /// A stream of this plan was heard, and is ignored because it needs too much memory.
    TooLarge(&'a Plan),
    /// A step of the decoder, told only [on request](super::Options::with_steps). Until the listener
    /// has chosen a stream, the steps are those of the stream that has come furthest.
    Step(&'a Plan, DecodeEvent),
}

/// What a receiver has seen so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The bytes given to the sink.
    pub written: u64,
    /// The intact packets of the stream followed, usable or not. While it grows, the sender is alive.
    pub packets_received: u64,
    /// How many of `packets_received` had come before.
    pub packets_repeated: u64,
    /// The packets that have not come although a later one has. The count is exact unless a packet
    /// reaches the decoder over 256 places late, when it passes for a duplicate if it is of no use.
    pub packets_lost: u64,
    /// The intact frames of other streams.
    pub foreign_frames: u64,
    /// The frames that failed a check, as far as they could be told from noise.
    pub rejected_frames: u64,
    /// The authentic frames that came twice, too late, or with a serial that is not taken.
    pub stale_frames: u64,
    /// The bytes that were in no intact frame.
    pub skipped_bytes: u64,
    /// A finite stream has passed a word that the receiver lacks, and must come round again.
    pub awaits_lap: bool,
    /// How often a resuming receiver left out part of the message.
    pub gaps: u64,
    /// The bytes in those gaps.
    pub missed_bytes: u64,
    /// The latest gap. A packet finishes at most one word, so a caller that looks after each packet
    /// sees every gap.
    pub last_gap: Option<Gap>,
    /// How often a resuming receiver turned to a new endless stream. Offsets then start again at 0,
    /// and what the old stream still had to say is unknown.
    pub restarts: u64,
}
