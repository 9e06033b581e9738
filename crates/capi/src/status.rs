//! What every function returns, and the guard that keeps panics from C.

use core::ffi::{CStr, c_char};

use streamcode_stream::packet::{ReceiveError, Report};
use streamcode_stream::{DecodeError, Progress, SetupError, TicketError};

/// The outcome of a call. Errors are negative, and a later release may add some.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(non_camel_case_types, clippy::upper_case_acronyms, reason = "these are C's names")]
pub enum Status {
    /// The call succeeded. A receiver or decoder wants more input.
    OK = 0,
    /// The message or the stream is complete.
    DONE = 1,
    /// The receiver takes no more input until its pending work is done.
    WORK_DUE = 2,
    /// The sender has no packet until it gets more of the message.
    NEEDS_INPUT = 3,
    /// A pointer is null.
    ERROR_NULL = -1,
    /// A pointer is not aligned for its type.
    ERROR_ALIGNMENT = -2,
    /// A number is out of range, or a length is not one that the plan or code has.
    ERROR_ARGUMENT = -3,
    /// The buffer is smaller than the plan needs.
    ERROR_BUFFER = -4,
    /// The object was never started, its start failed, or it has been ended or moved.
    ERROR_NOT_STARTED = -5,
    /// The object was called from its own callback.
    ERROR_REENTERED = -6,
    /// The receiver has work due, and did not take the packet.
    ERROR_BUSY = -7,
    /// The sink, handler or link failed, so output was lost. Every later call returns this too.
    ERROR_SINK = -8,
    /// The heap refused an allocation.
    ERROR_ALLOCATION = -9,
    /// The library has a bug. Do not use the object again.
    ERROR_INTERNAL = -10,
    /// The text is not a ticket, or was mistyped or truncated.
    ERROR_TICKET = -11,
    /// The ticket is from a later release.
    ERROR_TICKET_VERSION = -12,
    /// The ticket's checksum is right, but it is not a valid plan, or names an inner code other than the one given.
    ERROR_TICKET_REFUSED = -13,
    /// The plan does not suit this function, or the key, serial, frame decoder or kind of input given.
    ERROR_WRONG_PLAN = -14,
    /// No plan meets the request.
    ERROR_NO_PLAN = -15,
    /// No packet of this plan arrived, or with no ticket, no frame that states its plan.
    ERROR_NO_STREAM = -16,
    /// The start of the stream was missed.
    ERROR_JOINED_LATE = -17,
    /// More packets were lost than the budget allows.
    ERROR_LOST = -18,
    /// The stream stopped, and another began.
    ERROR_SUPERSEDED = -19,
    /// The packets of two streams were mixed.
    ERROR_MIXED = -20,
    /// The stream stopped before the end of the message.
    ERROR_TRUNCATED = -21,
    /// The stream or word is too damaged to decode.
    ERROR_DAMAGED = -22,
    /// The output is complete, but more bits were flipped than the budget allows.
    ERROR_UNGUARANTEED = -23,
    /// The stream has ended, but under STREAMCODE_RESUME part of the message was left out, or its
    /// sender restarted. The bytes that were written are right.
    ERROR_GAPS = -24,
    /// The text holds no key, several keys, or one that was mistyped or truncated.
    ERROR_KEY_TEXT = -25,
    /// Keyed frames seem to have reached a listener that has no key. This status and the next two
    /// rest on frames that could not be verified, so they are only hints.
    ERROR_NEEDS_KEY = -26,
    /// Keyed frames arrived, but none was authentic. Against jamming, the serial or the position in
    /// the stream may be wrong instead.
    ERROR_WRONG_KEY = -27,
    /// Only frames without a key reached a listener that has one.
    ERROR_NOT_KEYED = -28,
    /// Authentic frames arrived, but only with serials that are not accepted: a replay, or a sender
    /// whose clock went back.
    ERROR_STALE = -29,
    /// The checkpoint is damaged, or is from a later release.
    ERROR_CHECKPOINT = -30,
    /// The checkpoint is for another plan or message.
    ERROR_OTHER_STREAM = -31,
    /// The carousel's source failed. A later call may succeed.
    ERROR_SOURCE = -40,
}

pub(crate) type Result<T = Status> = core::result::Result<T, Status>;

const TEXTS: &[(Status, &CStr)] = &[
    (Status::OK, c"success"),
    (Status::DONE, c"complete"),
    (Status::WORK_DUE, c"the receiver must work before it takes more input"),
    (Status::NEEDS_INPUT, c"the sender needs more of the message"),
    (Status::ERROR_NULL, c"a pointer is null"),
    (Status::ERROR_ALIGNMENT, c"a pointer is not aligned for its type"),
    (Status::ERROR_ARGUMENT, c"a number or length is not one that the plan or code allows"),
    (Status::ERROR_BUFFER, c"the buffer is smaller than the plan needs"),
    (Status::ERROR_NOT_STARTED, c"the object was not started, or has been moved"),
    (Status::ERROR_REENTERED, c"the object was called from its own sink"),
    (Status::ERROR_BUSY, c"the packet was not taken: the receiver must work first"),
    (Status::ERROR_SINK, c"the sink failed, so output was lost"),
    (Status::ERROR_ALLOCATION, c"out of memory"),
    (Status::ERROR_INTERNAL, c"a bug in streamcode"),
    (Status::ERROR_TICKET, c"this is no ticket, or it was mistyped or cut short"),
    (Status::ERROR_TICKET_VERSION, c"the ticket is from a later release"),
    (Status::ERROR_TICKET_REFUSED, c"the ticket is no valid plan, or is for another inner code"),
    (Status::ERROR_WRONG_PLAN, c"the plan is for another code, framing, key, purpose or field"),
    (Status::ERROR_NO_PLAN, c"no plan meets the request"),
    (Status::ERROR_NO_STREAM, c"no packet of this plan arrived"),
    (Status::ERROR_JOINED_LATE, c"the start of the stream was missed"),
    (Status::ERROR_LOST, c"more packets were lost than the budget allows"),
    (Status::ERROR_SUPERSEDED, c"the stream stopped and another began"),
    (Status::ERROR_MIXED, c"the packets of two streams were mixed"),
    (Status::ERROR_TRUNCATED, c"the stream stopped before the end of the message"),
    (Status::ERROR_DAMAGED, c"the damage is past repair, or the sender has another plan"),
    (Status::ERROR_UNGUARANTEED, c"the damage is past the budget, so the output may be wrong"),
    (Status::ERROR_GAPS, c"the stream has ended, but part of the message was left out"),
    (Status::ERROR_KEY_TEXT, c"the text is not one key, or it was mistyped or cut short"),
    (Status::ERROR_NEEDS_KEY, c"the frames seem to be under a key, and none was given"),
    (Status::ERROR_WRONG_KEY, c"no keyed frame was authentic: this may be the wrong key"),
    (Status::ERROR_NOT_KEYED, c"a key was given, but only frames without a key arrived"),
    (Status::ERROR_STALE, c"the authentic frames that arrived have a serial that is refused"),
    (Status::ERROR_CHECKPOINT, c"the checkpoint is damaged, or is from a later release"),
    (Status::ERROR_OTHER_STREAM, c"the checkpoint is for another stream"),
    (Status::ERROR_SOURCE, c"the message could not be read"),
];

/// A status in words. The text is constant, and never null.
#[unsafe(no_mangle)]
pub extern "C" fn streamcode_status_text(status: i32) -> *const c_char {
    text_of(status).as_ptr()
}

pub(crate) fn text_of(status: i32) -> &'static CStr {
    let known = TEXTS.iter().find(|&&(known, _)| known as i32 == status);
    known.map_or(c"unknown status", |&(_, text)| text)
}

/// Runs the body of a function that C calls. With no operating system a panic aborts instead.
pub(crate) fn guard(body: impl FnOnce() -> Result) -> Status {
    #[cfg(target_os = "none")]
    let result = body();
    #[cfg(not(target_os = "none"))]
    let result = std::panic::catch_unwind(core::panic::AssertUnwindSafe(body))
        .unwrap_or(Err(Status::ERROR_INTERNAL));
    let (Ok(status) | Err(status)) = result;
    status
}

/// The status of a packet stream that has ended.
pub(crate) fn outcome(report: &Report) -> Result {
    if report.gaps > 0 || report.restarts > 0 { Err(Status::ERROR_GAPS) } else { Ok(Status::DONE) }
}

impl From<Progress> for Status {
    fn from(progress: Progress) -> Self {
        match progress {
            Progress::More => Self::OK,
            Progress::Done => Self::DONE,
        }
    }
}

impl From<TicketError> for Status {
    fn from(error: TicketError) -> Self {
        match error {
            TicketError::NotATicket | TicketError::Checksum => Self::ERROR_TICKET,
            TicketError::Version(_) => Self::ERROR_TICKET_VERSION,
            TicketError::ForPackets | TicketError::ForFlips => Self::ERROR_WRONG_PLAN,
            _ => Self::ERROR_TICKET_REFUSED,
        }
    }
}

impl From<SetupError> for Status {
    fn from(error: SetupError) -> Self {
        match error {
            SetupError::Buffer { .. } | SetupError::Memory { .. } => Self::ERROR_BUFFER,
            SetupError::Allocation { .. } => Self::ERROR_ALLOCATION,
            SetupError::Unsupported(_) | SetupError::RangeTooWide { .. } => Self::ERROR_WRONG_PLAN,
            _ => Self::ERROR_ARGUMENT,
        }
    }
}

impl From<ReceiveError> for Status {
    fn from(error: ReceiveError) -> Self {
        match error {
            ReceiveError::NoStream | ReceiveError::NoPlan => Self::ERROR_NO_STREAM,
            ReceiveError::JoinedLate { .. } => Self::ERROR_JOINED_LATE,
            ReceiveError::Superseded { .. } => Self::ERROR_SUPERSEDED,
            ReceiveError::Truncated { .. } => Self::ERROR_TRUNCATED,
            ReceiveError::Inconsistent { .. } => Self::ERROR_MIXED,
            ReceiveError::PacketLength { .. } => Self::ERROR_ARGUMENT,
            ReceiveError::NotFramed
            | ReceiveError::NotBare
            | ReceiveError::NotSoft
            | ReceiveError::NotHard => Self::ERROR_WRONG_PLAN,
            ReceiveError::TooLarge { .. } => Self::ERROR_BUFFER,
            ReceiveError::NeedsKey => Self::ERROR_NEEDS_KEY,
            ReceiveError::WrongKey | ReceiveError::WrongKeyOrSerial => Self::ERROR_WRONG_KEY,
            ReceiveError::NotKeyed => Self::ERROR_NOT_KEYED,
            ReceiveError::Stale { .. } => Self::ERROR_STALE,
            ReceiveError::Setup(error) => error.into(),
            _ => Self::ERROR_LOST,
        }
    }
}

impl From<DecodeError> for Status {
    fn from(error: DecodeError) -> Self {
        match error {
            DecodeError::Truncated { .. } => Self::ERROR_TRUNCATED,
            _ => Self::ERROR_DAMAGED,
        }
    }
}

impl From<streamcode_codes::Error> for Status {
    fn from(error: streamcode_codes::Error) -> Self {
        match error {
            streamcode_codes::Error::Uncorrectable { .. } => Self::ERROR_DAMAGED,
            _ => Self::ERROR_ARGUMENT,
        }
    }
}
