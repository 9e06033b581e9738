//! The packet receiver.

use core::ffi::{c_char, c_void};
use core::mem::MaybeUninit;

use streamcode_stream::packet;

use crate::pointer;
use crate::resident::{self, Storage};
use crate::sink::{Output, Sink};
use crate::status::{Result, Status, outcome};

/// A flag for a receiver or listener: continue after loss past the budget, or after joining late.
/// Whatever cannot be recovered is left out of the output, and finishing then returns ERROR_GAPS.
pub const STREAMCODE_RESUME: u32 = 1;

/// A receiver of the packets of one known plan, without a key. It uses no heap. For keys, unknown
/// plans, reordering, offsets and checkpoints, use a `streamcode_listener`.
///
/// Zero it before its first use, as static storage is. Do not move it once it has been started.
#[repr(C)]
pub struct Receiver {
    opaque: [u64; 80],
}

type Machine = packet::Receiver<'static>;

impl Storage for Receiver {
    type Machine = Machine;
    type Callback = Output;
    const KIND: usize = 0x7063_6b74;
}

/// What a receiver has seen so far.
#[repr(C)]
pub struct ReceiverReport {
    /// The bytes given to the sink.
    pub written: u64,
    /// The intact packets of the stream being received. While this grows, the sender is alive.
    pub packets_received: u64,
    /// The packets that have not arrived although a later one has.
    pub packets_lost: u64,
    /// The intact frames of other streams under the same plan.
    pub foreign_frames: u64,
    /// The bytes that were in no intact frame of this plan.
    pub skipped_bytes: u64,
    /// How often a resuming receiver left out part of the message.
    pub gaps: u64,
    /// The bytes in those gaps.
    pub missed_bytes: u64,
    /// Where in the message the latest gap starts. A packet causes at most one.
    pub last_gap_offset: u64,
    /// The length of the latest gap, or 0.
    pub last_gap_bytes: u64,
    /// How often a resuming receiver switched to a new endless stream.
    pub restarts: u64,
    /// A finite stream has passed data that the receiver lacks, so it needs another lap.
    pub awaits_lap: bool,
}

/// Starts a receiver, or restarts one.
///
/// `buffer` needs the plan's STREAMCODE_BUFFER_BYTES, and belongs to the receiver until its last call.
/// `flags` is 0 or STREAMCODE_RESUME. `context` is only passed to `sink`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_receiver_init(
    receiver: *mut Receiver,
    ticket: *const c_char,
    flags: u32,
    buffer: *mut c_void,
    buffer_bytes: usize,
    sink: Sink,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::start(receiver, || {
            let output = Output::new(sink, context)?;
            let buffer = pointer::array_mut(buffer.cast(), buffer_bytes)?;
            let plan = pointer::ticket(ticket)?.parse()?;
            if flags & !STREAMCODE_RESUME != 0 {
                return Err(Status::ERROR_ARGUMENT);
            }
            resident::install(receiver, output, |place| make(place, &plan, flags, buffer))
        })
    }
}

/// Never inlined, so that its copy of the receiver is not on the stack while the ticket is read.
#[inline(never)]
fn make<'p>(
    place: &'p mut MaybeUninit<Machine>,
    plan: &packet::Plan,
    flags: u32,
    buffer: &'static mut [u8],
) -> Result<&'p mut Machine> {
    let machine = packet::Receiver::in_buffer(plan, buffer)?;
    Ok(place.write(if flags == STREAMCODE_RESUME { machine.resuming() } else { machine }))
}

/// Takes a datagram, or the next bytes of a stream of frames, split anywhere, and does all the work
/// that they cause. Returns OK, or DONE once the receiver wants no more input. Under
/// STREAMCODE_RESUME only `streamcode_receiver_finish` says whether the message is complete.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_receiver_push(
    receiver: *mut Receiver,
    bytes: *const c_void,
    length: usize,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::enter(receiver, &mut |machine, output| {
            let input = pointer::array(bytes.cast(), length)?;
            Ok(machine.push(input, |bytes| output.write(bytes))?.into())
        })
    }
}

/// Like `streamcode_receiver_push`, for one bare packet and the number that its sender gave it. The
/// link must check each packet, and keep different messages apart.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_receiver_push_bare(
    receiver: *mut Receiver,
    number: u32,
    payload: *const c_void,
    length: usize,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::enter(receiver, &mut |machine, output| {
            let payload = pointer::array(payload.cast(), length)?;
            Ok(machine.push_bare(number, payload, |bytes| output.write(bytes))?.into())
        })
    }
}

/// Takes bytes of a stream of frames until work is due, and sets `taken` to the number consumed. Offer the
/// rest again after the work. Returns OK, WORK_DUE or DONE, in time proportional to the bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_receiver_offer(
    receiver: *mut Receiver,
    bytes: *const c_void,
    length: usize,
    taken: *mut usize,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::enter(receiver, &mut |machine, _| {
            let taken = pointer::place(taken)?.write(0);
            *taken = machine.offer(pointer::array(bytes.cast(), length)?);
            progress(machine)
        })
    }
}

/// Takes one bare packet, and leaves any work for later. Returns OK, WORK_DUE or DONE. If work was
/// already due it returns ERROR_BUSY, and the packet may be offered again after the work.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_receiver_offer_bare(
    receiver: *mut Receiver,
    number: u32,
    payload: *const c_void,
    length: usize,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::enter(receiver, &mut |machine, _| {
            let is_taken = machine.offer_bare(number, pointer::array(payload.cast(), length)?)?;
            if is_taken { progress(machine) } else { Err(Status::ERROR_BUSY) }
        })
    }
}

/// Does some of the work that is due. Returns WORK_DUE if there is more, and otherwise OK or DONE.
///
/// It stops after about `limit` field multiplications. The work comes in stages, and a call always
/// completes one, so it may pass the limit. A stage takes at most one multiplication for each
/// 16-bit symbol of a Reed-Solomon word, and a few for each slice of the word.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_receiver_work(receiver: *mut Receiver, limit: u32) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::enter(receiver, &mut |machine, output| {
            machine.work(limit.into(), |bytes| output.write(bytes))?;
            progress(machine)
        })
    }
}

/// Returns DONE if the whole message has been written, and WORK_DUE if the receiver must work first.
/// Otherwise returns ERROR_GAPS if the stream has ended with parts left out, or the reason why it
/// has not ended. It changes nothing, so after a time-out the receiver may still continue.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_receiver_finish(receiver: *mut Receiver) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::enter(receiver, &mut |machine, _| {
            if machine.is_busy() {
                return Ok(Status::WORK_DUE);
            }
            outcome(&machine.finish()?)
        })
    }
}

/// Fills in `report`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_receiver_get_report(
    receiver: *mut Receiver,
    report: *mut ReceiverReport,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::enter(receiver, &mut |machine, _| {
            pointer::place(report)?.write(machine.report().into());
            Ok(Status::OK)
        })
    }
}

fn progress(machine: &mut Machine) -> Result {
    if machine.is_busy() {
        return Ok(Status::WORK_DUE);
    }
    // With nothing due, this only tells the outcome.
    Ok(machine.work(0, |_| {})?.into())
}

impl From<packet::Report> for ReceiverReport {
    fn from(report: packet::Report) -> Self {
        Self {
            written: report.written,
            packets_received: report.packets_received,
            packets_lost: report.packets_lost,
            foreign_frames: report.foreign_frames,
            skipped_bytes: report.skipped_bytes,
            gaps: report.gaps,
            missed_bytes: report.missed_bytes,
            last_gap_offset: report.last_gap.map_or(0, |gap| gap.offset),
            last_gap_bytes: report.last_gap.map_or(0, |gap| gap.bytes),
            restarts: report.restarts,
            awaits_lap: report.awaits_lap,
        }
    }
}
