//! The packet sender.

use core::ffi::{c_char, c_void};

use streamcode_stream::packet::{self, Identifier};

use crate::pointer;
use crate::status::{Status, guard};

/// A sender of packets without a key, on the heap. Alternate `streamcode_sender_write` and
/// `streamcode_sender_next` until the whole message is written. Then finish, and take the remaining
/// packets. A `streamcode_transmitter` runs that loop for you, and adds keys and laps.
pub struct Sender(packet::Sender);

/// One packet, to be sent whole.
#[repr(C)]
pub struct Packet {
    /// The frame, or the payload if the plan is bare. Valid until the next call on its sender.
    pub bytes: *const u8,
    /// The length of `bytes`, which is the same for every packet of a plan.
    pub length: usize,
    /// The number that the receiver of a bare packet must be told.
    pub number: u32,
}

/// Sets `identifier` to the hash of a message that `streamcode encode` puts in its frames.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_identify(
    message: *const c_void,
    length: usize,
    identifier: *mut u32,
) -> Status {
    // SAFETY: the header's contract.
    guard(|| unsafe {
        let hash = Identifier::of(pointer::array(message.cast(), length)?);
        pointer::place(identifier)?.write(hash);
        Ok(Status::OK)
    })
}

/// Makes a sender whose frames carry `identifier`. Different messages under one plan must have
/// different identifiers: use a random number, or for a finite stream `streamcode_identify`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_sender_new(
    sender: *mut *mut Sender,
    ticket: *const c_char,
    identifier: u32,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        pointer::create(sender, || {
            let plan = pointer::ticket(ticket)?.parse()?;
            Ok(Sender(packet::Sender::new(&plan, identifier)?))
        })
    }
}

/// Takes the next bytes of the message, and sets `taken` to the number consumed. That is 0 while
/// packets are waiting to be taken, and past the end of the message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_sender_write(
    sender: *mut Sender,
    bytes: *const c_void,
    length: usize,
    taken: *mut usize,
) -> Status {
    // SAFETY: the header's contract.
    guard(|| unsafe {
        let taken = pointer::place(taken)?.write(0);
        *taken = pointer::unique(sender)?.0.write(pointer::array(bytes.cast(), length)?);
        Ok(Status::OK)
    })
}

/// Pads an endless stream, so that its next packets fully protect all that has been written. Call
/// it when the source pauses. It does nothing to a finite stream.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_sender_flush(sender: *mut Sender) -> Status {
    guard(|| {
        // SAFETY: the header's contract.
        unsafe { pointer::unique(sender) }?.0.flush();
        Ok(Status::OK)
    })
}

/// Ends the message. Returns ERROR_ARGUMENT if part of a finite message has not been written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_sender_finish(sender: *mut Sender) -> Status {
    guard(|| {
        // SAFETY: the header's contract.
        unsafe { pointer::unique(sender) }?.0.finish()?;
        Ok(Status::OK)
    })
}

/// Returns OK and sets `packet` to the next packet, or else returns NEEDS_INPUT or DONE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_sender_next(
    sender: *mut Sender,
    packet: *mut Packet,
) -> Status {
    guard(|| {
        // SAFETY: the header's contract.
        let (Sender(sender), place) =
            unsafe { (pointer::unique(sender)?, pointer::place(packet)?) };
        if sender.is_done() {
            return Ok(Status::DONE);
        }
        let Some(packet::Packet { number, bytes, .. }) = sender.next_packet() else {
            return Ok(Status::NEEDS_INPUT);
        };
        place.write(Packet { bytes: bytes.as_ptr(), length: bytes.len(), number });
        Ok(Status::OK)
    })
}

/// Frees a sender. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_sender_free(sender: *mut Sender) {
    // SAFETY: the header's contract.
    unsafe { pointer::destroy(sender) }
}
