//! The sending end of a link, with keys and laps.

use core::cell::RefCell;
use core::ffi::{c_char, c_void};

use streamcode_stream::packet;

use crate::key::{Key, STREAMCODE_NAME_BYTES};
use crate::pointer;
use crate::resident::Callback;
use crate::sink::{Output, Sink};
use crate::status::{Result, Status, guard};

/// A transmitter's flag, for a link of datagrams. Frames of format 2 do not state their plan, so the
/// ticket is sent among them, in datagrams that the budget does not protect.
pub const STREAMCODE_ANNOUNCE: u32 = 1;

/// A sender on the heap that turns a message into frames as the message arrives. It gives each frame
/// to its `link`, in one call.
pub struct Transmitter(RefCell<Parts>);

pub(crate) struct Parts {
    pub(crate) transmitter: packet::Transmitter,
    link: Output,
}

/// Takes one frame.
pub(crate) type Link<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

/// Makes a transmitter without a key. `identifier` is as for `streamcode_sender_new`, and `flags` is
/// 0 or STREAMCODE_ANNOUNCE. `context` is only passed to `link`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_transmitter_new(
    transmitter: *mut *mut Transmitter,
    ticket: *const c_char,
    identifier: u32,
    flags: u32,
    link: Sink,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        pointer::create(transmitter, || {
            let link = Output::new(link, context)?;
            let made = packet::Transmitter::new(&pointer::ticket(ticket)?.parse()?, identifier)?;
            let transmitter = match flags {
                0 => made,
                STREAMCODE_ANNOUNCE => made.announcing(),
                _ => return Err(Status::ERROR_ARGUMENT),
            };
            Ok(Transmitter(RefCell::new(Parts { transmitter, link })))
        })
    }
}

/// Makes a transmitter for a keyed plan.
///
/// `serial` must be greater than that of every earlier run under this key. Use the time, or a
/// counter that is stored before it is used.
///
/// `name` has STREAMCODE_NAME_BYTES. Take it from `streamcode_key_digest`, so that receivers can
/// combine two runs over the same message. If the message is not known in advance, use fresh random
/// bytes. Never send different messages under one name: receivers would mix them, and with a
/// repeated serial the nonces would repeat too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_transmitter_new_keyed(
    transmitter: *mut *mut Transmitter,
    ticket: *const c_char,
    key: *const Key,
    serial: u64,
    name: *const u8,
    link: Sink,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        pointer::create(transmitter, || {
            let link = Output::new(link, context)?;
            let (plan, key) = (pointer::ticket(ticket)?.parse()?, pointer::shared(key)?.open());
            let name = pointer::shared(name.cast::<[u8; STREAMCODE_NAME_BYTES]>())?;
            let transmitter = packet::Transmitter::keyed(&plan, &key, serial, name)?;
            Ok(Transmitter(RefCell::new(Parts { transmitter, link })))
        })
    }
}

/// Takes the next bytes of the message, and sends every frame that they make ready. Returns
/// ERROR_ARGUMENT if they run past the end of the message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_transmitter_send(
    transmitter: *mut Transmitter,
    bytes: *const c_void,
    length: usize,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        enter(transmitter, |inner, link| inner.send(pointer::array(bytes.cast(), length)?, link))
    }
}

/// Pads an endless stream until all that has been sent is fully protected. Call it when the source
/// pauses. It does nothing to a finite stream.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_transmitter_flush(transmitter: *mut Transmitter) -> Status {
    // SAFETY: the header's contract.
    unsafe { enter(transmitter, |inner, link| inner.flush(link)) }
}

/// Ends the message, and sends the remaining frames. Returns ERROR_ARGUMENT if part of a finite
/// message has not been sent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_transmitter_finish(transmitter: *mut Transmitter) -> Status {
    // SAFETY: the header's contract.
    unsafe { enter(transmitter, |inner, link| inner.finish(link)) }
}

/// Starts another lap of a finite stream: send the same message again. Returns ERROR_ARGUMENT if
/// the stream is endless or has not been finished.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_transmitter_next_lap(transmitter: *mut Transmitter) -> Status {
    // SAFETY: the header's contract.
    unsafe { enter(transmitter, |inner, _| inner.next_lap().map_err(|_| Status::ERROR_ARGUMENT)) }
}

/// Wipes a transmitter's subkeys, and frees it. Null is ignored. Do not call this from its `link`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_transmitter_free(transmitter: *mut Transmitter) {
    // SAFETY: the header's contract.
    unsafe { pointer::destroy(transmitter) }
}

/// Runs `call`, unless this is a call from the link or the link has failed before.
pub(crate) unsafe fn enter(
    transmitter: *mut Transmitter,
    call: impl FnOnce(&mut packet::Transmitter, Link<'_>) -> Result<()>,
) -> Status {
    guard(|| {
        // SAFETY: the caller's promise.
        let Transmitter(parts) = unsafe { pointer::shared(transmitter) }?;
        let mut parts = parts.try_borrow_mut().map_err(|_| Status::ERROR_REENTERED)?;
        let Parts { transmitter, link } = &mut *parts;
        let check =
            |link: &Output| if link.has_failed() { Err(Status::ERROR_SINK) } else { Ok(()) };
        check(link)?;
        call(transmitter, &mut |frame| {
            link.write(frame);
            check(link)
        })?;
        Ok(Status::OK)
    })
}
