//! The functions of a listener that has been started.

use core::ffi::c_void;
use core::time::Duration;

use super::events::Events;
use super::machine::Listen;
use super::start::Listener;
use crate::checkpoint::Checkpoint;
use crate::pointer;
use crate::receiver::ReceiverReport;
use crate::resident;
use crate::status::{Result, Status};

/// The deadline of a listener that is waiting for no packet.
pub const STREAMCODE_NEVER: u64 = 0xffff_ffff_ffff_ffff;

/// What a listener has seen so far, of the stream that it chose or that has come furthest.
#[repr(C)]
pub struct ListenerReport {
    /// The counts that a `streamcode_receiver` also has.
    pub stream: ReceiverReport,
    /// The frames of a stream being collected, not counting stale ones. Reset a time-out only when
    /// this grows, so that other traffic cannot postpone the time-out.
    pub frames_taken: u64,
    /// How many of `stream.packets_received` were duplicates.
    pub packets_repeated: u64,
    /// The frames that failed their checksum or tag, as far as they could be told from noise.
    pub rejected_frames: u64,
    /// The authentic frames that came twice, too late, or with a serial that is not accepted.
    pub stale_frames: u64,
    /// For later releases.
    pub reserved: [u64; 4],
}

/// Takes the next bytes of a stream of frames, split anywhere, and does all the work that they
/// cause. With no bytes it only does the work that is due.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_push(
    listener: *mut Listener,
    bytes: *const c_void,
    length: usize,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::enter(listener, &mut |machine, events| {
            let mut input = pointer::array(bytes.cast(), length)?;
            machine.work(u64::MAX, events)?;
            while !input.is_empty() {
                input = &input[machine.offer(input, events)?..];
                machine.work(u64::MAX, events)?;
            }
            machine.status(events)
        })
    }
}

/// Takes one datagram, and does all the work that it causes. Use this where the link keeps packet
/// boundaries, so that a truncated frame cannot delay the next.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_push_datagram(
    listener: *mut Listener,
    bytes: *const c_void,
    length: usize,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        push_with(listener, &mut |machine, events| {
            machine.offer_datagram(pointer::array(bytes.cast(), length)?, events)
        })
    }
}

/// Takes one bare packet of the options' ticket, with the number that its sender gave it, and does
/// all the work that it causes. The link must check each packet, and keep different messages apart.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_push_bare(
    listener: *mut Listener,
    number: u32,
    payload: *const c_void,
    length: usize,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        push_with(listener, &mut |machine, events| {
            machine.offer_bare(number, pointer::array(payload.cast(), length)?, events)
        })
    }
}

/// Like `streamcode_listener_push`, for a listener with `soft_input`. There is one value for each bit, and a
/// byte's most significant bit comes first. A value is positive for a 0 and negative for a 1, larger
/// if it is more certain, and 0 for an erasure. The plan's guarantee is about the signs, with each
/// erasure counted as a flip.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_push_soft(
    listener: *mut Listener,
    values: *const i8,
    count: usize,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        push_with(listener, &mut |machine, events| {
            let values = pointer::array(values, count)?;
            Ok(machine.full()?.push_soft(values, events.sink()).map(drop)?)
        })
    }
}

/// Passes over `bytes` of the stream that are known to be lost, or to have gone by before the
/// listener started. Each frame that they touch counts as a lost packet. Only a plan against jamming
/// needs this, because its frames are found by their position.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_skip(listener: *mut Listener, bytes: u64) -> Status {
    // SAFETY: the header's contract.
    unsafe { push_with(listener, &mut |machine, events| machine.skip(bytes, events)) }
}

/// Like `streamcode_listener_push`, but stops when work is due, and then returns WORK_DUE. Sets
/// `taken` to the number of bytes consumed. Offer the rest again after `streamcode_listener_work`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_offer(
    listener: *mut Listener,
    bytes: *const c_void,
    length: usize,
    taken: *mut usize,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::enter(listener, &mut |machine, events| {
            let taken = pointer::place(taken)?.write(0);
            *taken = machine.offer(pointer::array(bytes.cast(), length)?, events)?;
            machine.status(events)
        })
    }
}

/// Like `streamcode_listener_push_datagram`, but leaves any work for later and returns WORK_DUE. If
/// work was already due it returns ERROR_BUSY, and the datagram may be offered again after the work.
/// With coded frames it does all the work, so use `streamcode_listener_offer` for them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_offer_datagram(
    listener: *mut Listener,
    bytes: *const c_void,
    length: usize,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        offer_with(listener, &mut |machine, events| {
            machine.offer_datagram(pointer::array(bytes.cast(), length)?, events)
        })
    }
}

/// Like `streamcode_listener_offer_datagram`, for a bare packet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_offer_bare(
    listener: *mut Listener,
    number: u32,
    payload: *const c_void,
    length: usize,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        offer_with(listener, &mut |machine, events| {
            machine.offer_bare(number, pointer::array(payload.cast(), length)?, events)
        })
    }
}

/// Does some of the work that is due, and returns WORK_DUE if there is more. `limit` is as for
/// `streamcode_receiver_work`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_work(listener: *mut Listener, limit: u32) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::enter(listener, &mut |machine, events| {
            machine.work(limit.into(), events)?;
            machine.status(events)
        })
    }
}

/// Sets the listener's clock, in milliseconds from any origin. Returns WORK_DUE if the wait for a
/// missing packet has run out. Call it before each input, and at the deadline.
///
/// Only reordering uses the clock. If it is never set, the listener gives up on a missing packet
/// only when the reordering queue is full.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_tick(listener: *mut Listener, now_ms: u64) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::enter(listener, &mut |machine, events| {
            machine.full()?.set_clock(Duration::from_millis(now_ms));
            machine.status(events)
        })
    }
}

/// Sets `deadline_ms` to the time at which to tick if no input comes first, or to STREAMCODE_NEVER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_get_deadline(
    listener: *mut Listener,
    deadline_ms: *mut u64,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::enter(listener, &mut |machine, _| {
            let deadline =
                machine.full()?.deadline().and_then(|time| time.as_millis().try_into().ok());
            pointer::place(deadline_ms)?.write(deadline.unwrap_or(STREAMCODE_NEVER));
            Ok(Status::OK)
        })
    }
}

/// Ends the input, and decodes all that is held. Returns DONE if the message is complete, and
/// otherwise the reason why not. Under STREAMCODE_RESUME a missing tail counts as a gap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_finish(listener: *mut Listener) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::enter(listener, &mut |machine, events| {
            machine.finish(events)?;
            machine.conclude(events)
        })
    }
}

/// Fills in `report`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_get_report(
    listener: *mut Listener,
    report: *mut ListenerReport,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::enter(listener, &mut |machine, _| {
            let (seen, frames_taken) = machine.report();
            pointer::place(report)?.write(ListenerReport {
                stream: seen.into(),
                frames_taken,
                packets_repeated: seen.packets_repeated,
                rejected_frames: seen.rejected_frames,
                stale_frames: seen.stale_frames,
                reserved: [0; 4],
            });
            Ok(Status::OK)
        })
    }
}

/// Fills in `checkpoint` with the listener's position. It covers exactly the data that the handler
/// has been given, so store it only once that data is safe. Returns ERROR_NO_STREAM until a stream has been chosen.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_get_checkpoint(
    listener: *mut Listener,
    checkpoint: *mut Checkpoint,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::enter(listener, &mut |machine, events| {
            let place = pointer::place(checkpoint)?;
            let position = machine.checkpoint().ok_or(Status::ERROR_NO_STREAM)?;
            place.write(Checkpoint { bytes: events.delivered(position).to_bytes() });
            Ok(Status::OK)
        })
    }
}

/// Gives one packet to a machine that is not busy.
type Offer<'a> = &'a mut dyn FnMut(&mut dyn Listen, &mut Events) -> Result<()>;

unsafe fn push_with(listener: *mut Listener, offer: Offer<'_>) -> Status {
    // SAFETY: the caller's promise.
    unsafe {
        resident::enter(listener, &mut |machine, events| {
            machine.work(u64::MAX, events)?;
            offer(machine, events)?;
            machine.work(u64::MAX, events)?;
            machine.status(events)
        })
    }
}

unsafe fn offer_with(listener: *mut Listener, offer: Offer<'_>) -> Status {
    // SAFETY: the caller's promise.
    unsafe {
        resident::enter(listener, &mut |machine, events| {
            if machine.is_busy() {
                return Err(Status::ERROR_BUSY);
            }
            offer(machine, events)?;
            machine.status(events)
        })
    }
}
