//! Records: datagrams or lines that cross an endless stream whole, or not at all.

use alloc::vec::Vec;
use core::ffi::{c_char, c_int, c_void};

use streamcode_stream::packet::record::{Reader, Writer};
use streamcode_stream::packet::{self, Content};

use crate::listener::events::{Event, STREAMCODE_EVENT_CHOSEN, STREAMCODE_EVENT_DATA};
use crate::plan::{Plan, answer};
use crate::pointer;
use crate::resident::{self, Callback, Storage};
use crate::status::Status;
use crate::transmitter::{Transmitter, enter};

/// One whole record.
#[repr(C)]
pub struct Record {
    /// The bytes that were sent.
    pub bytes: *const u8,
    /// Their number, which may be 0.
    pub length: usize,
    /// The records that its sender had before it.
    pub number: u64,
    /// How many records just before it were not delivered.
    pub missed: u64,
}

/// Takes the next record, which is valid during the call. Returns 0, or anything else to stop the
/// reader with ERROR_SINK. It must return: no `longjmp`, and no C++ exception.
pub type RecordHandler =
    Option<unsafe extern "C" fn(context: *mut c_void, record: *const Record) -> c_int>;

/// Finds the whole records in a listener's events. It uses no heap, and needs no freeing.
///
/// Zero it before its first use, as static storage is. Do not move it once it has been started.
#[repr(C)]
pub struct RecordReader {
    opaque: [u64; 48],
}

impl Storage for RecordReader {
    type Machine = (Reader<Room>, Room);
    type Callback = Records;
    const KIND: usize = 0x7263_7264;
}

/// The caller's buffer. The copy beside a reader is used only to replace that reader.
#[derive(Clone, Copy)]
pub(crate) struct Room(*mut [u8]);

impl AsMut<[u8]> for Room {
    fn as_mut(&mut self) -> &mut [u8] {
        // SAFETY: the buffer belongs to the reader, and only one `Reader` at a time has it.
        unsafe { &mut *self.0 }
    }
}

/// A handler, and whether it has failed.
pub(crate) struct Records {
    handler: unsafe extern "C" fn(*mut c_void, *const Record) -> c_int,
    context: *mut c_void,
    has_failed: bool,
}

impl Callback for Records {
    fn has_failed(&self) -> bool {
        self.has_failed
    }
}

/// Fills in the plan that has the code of `ticket` and carries records. That must be an endless plan
/// of format 3. The ticket may be `plan->ticket`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_plan_for_records(
    plan: *mut Plan,
    ticket: *const c_char,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        answer(plan, |plan| {
            let read: packet::Plan = pointer::ticket(ticket)?.parse()?;
            let found =
                plan.accept(read.with_content(Content::Records), Status::ERROR_WRONG_PLAN)?;
            plan.describe_packets(&found);
            Ok(())
        })
    }
}

/// Sends one record, under a plan from `streamcode_plan_for_records`. `count` is the number of records
/// so far: start it at 0, and this adds 1. Add 1 yourself for each record that you drop, so that
/// receivers count it as missed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_transmitter_send_record(
    transmitter: *mut Transmitter,
    count: *mut u64,
    bytes: *const c_void,
    length: usize,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        enter(transmitter, |inner, link| {
            let (count, mut writer, mut encoded) =
                (pointer::unique(count)?, Writer::new(), Vec::new());
            writer.skip(*count);
            writer.write(pointer::array(bytes.cast(), length)?, &mut encoded);
            *count = writer.count();
            inner.send(&encoded, link)
        })
    }
}

/// Starts a reader, or restarts one. `buffer` belongs to the reader until its last call. A record
/// that is longer counts as missed. `context` is only passed to `handler`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_record_reader_init(
    reader: *mut RecordReader,
    buffer: *mut c_void,
    buffer_bytes: usize,
    handler: RecordHandler,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::start(reader, || {
            let handler = handler.ok_or(Status::ERROR_NULL)?;
            let room = Room(pointer::array_mut(buffer.cast(), buffer_bytes)?);
            let records = Records { handler, context, has_failed: false };
            resident::install(reader, records, |place| Ok(place.write((Reader::new(room), room))))
        })
    }
}

/// Gives a `streamcode_record_reader` any event of a listener, and returns a status. This is a
/// `streamcode_handler`, so a listener can be started with it and with the reader as its context.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_record_reader_hear(
    reader: *mut c_void,
    event: *const Event,
) -> c_int {
    // SAFETY: the header's contract, and the promise about the handler that `init` was given.
    let status = unsafe {
        resident::enter(reader.cast::<RecordReader>(), &mut |(reader, room), records| {
            let event = pointer::shared(event)?;
            if event.kind == STREAMCODE_EVENT_CHOSEN {
                *reader = Reader::new(*room);
            } else if event.kind == STREAMCODE_EVENT_DATA {
                reader.push(event.offset, pointer::array(event.bytes, event.length)?, |found| {
                    let (bytes, length) = (found.bytes.as_ptr(), found.bytes.len());
                    let record =
                        Record { bytes, length, number: found.number, missed: found.missed };
                    records.has_failed =
                        records.has_failed || (records.handler)(records.context, &record) != 0;
                });
            }
            Ok(Status::OK)
        })
    };
    status as c_int
}
