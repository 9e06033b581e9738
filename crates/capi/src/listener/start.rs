//! Starting and ending a listener.

use core::ffi::c_void;
use core::mem::{ManuallyDrop, MaybeUninit};

use streamcode_stream::SetupError;
use streamcode_stream::packet;

use super::events::{Events, Handler};
use super::machine::{Bare, Framed, Full, Keyed, Listen};
use super::options::ListenerOptions;
use crate::pointer;
use crate::resident::{self, Storage};
use crate::status::{Result, Status};

/// The receiving end of a link that may lose, damage, repeat and reorder frames, and that other
/// senders may share. It uses no heap and does no I/O.
///
/// Zero it before its first use, as static storage is. Do not move it once it has been started.
///
/// Its calls return OK while it wants more input, and DONE only when the whole message has been
/// written. When the stream ends with part of the message left out, they return ERROR_GAPS.
#[repr(C)]
pub struct Listener {
    opaque: [u64; 256],
}

impl Storage for Listener {
    type Machine = dyn Listen;
    type Callback = Events;
    const KIND: usize = 0x6c73_746c;
}

type Machine<'p> = &'p mut (dyn Listen + 'static);

/// Starts a listener, or restarts one. `buffer` belongs to the listener until its last call, and
/// limits the plans that it accepts. `context` is only passed to `handler`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_init(
    listener: *mut Listener,
    options: *const ListenerOptions,
    buffer: *mut c_void,
    buffer_bytes: usize,
    handler: Handler,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { start(listener, options, buffer, buffer_bytes, handler, context, Full::in_buffer) }
}

/// Like `streamcode_listener_init`, in much less flash, for frames under a key.
///
/// The options must set `key`, and not `reorder` or `soft_input`. The listener has no clock, and
/// takes no live plan: it reports such a stream as a RIVAL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_init_keyed(
    listener: *mut Listener,
    options: *const ListenerOptions,
    buffer: *mut c_void,
    buffer_bytes: usize,
    handler: Handler,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { start(listener, options, buffer, buffer_bytes, handler, context, Keyed::minimal) }
}

/// A constructor's whole result is kept in the C struct, because unwrapping it would put two more
/// copies of the listener on the stack.
type Made<L> = core::result::Result<L, SetupError>;
type Make<L> = fn(&packet::Options<'_>, &'static mut [u8]) -> Made<L>;

/// The other arguments must be as for [`streamcode_listener_init`].
unsafe fn start<L: 'static>(
    listener: *mut Listener,
    options: *const ListenerOptions,
    buffer: *mut c_void,
    buffer_bytes: usize,
    handler: Handler,
    context: *mut c_void,
    make: Make<L>,
) -> Status
where
    Framed<L>: Listen,
{
    // SAFETY: the caller's promise.
    unsafe {
        resident::start(listener, || {
            let options = pointer::shared(options)?;
            let mut buffer = pointer::array_mut(buffer.cast(), buffer_bytes)?;
            let events = Events::new(handler, context, options.take_page(&mut buffer)?)?;
            let (key, plan) = (options.key()?, options.plan()?);
            let takes_bytes = !plan.as_ref().is_some_and(packet::Plan::is_bare) && !options.is_soft();
            let options = options.convert(key.as_ref(), plan.as_ref())?;
            resident::install(listener, events, |place| {
                framed(place, make, &options, takes_bytes, buffer)
            })
        })
    }
}

/// Never inlined, so that its temporaries are not on the stack while the ticket is parsed.
#[inline(never)]
fn framed<'p, L>(
    place: &'p mut MaybeUninit<(MaybeUninit<Made<L>>, MaybeUninit<Framed<L>>)>,
    make: Make<L>,
    options: &packet::Options<'_>,
    takes_bytes: bool,
    buffer: &'static mut [u8],
) -> Result<Machine<'p>>
where
    Framed<L>: Listen,
{
    // SAFETY: neither part of the pair needs a value.
    let (made, framed) = unsafe { place.assume_init_mut() };
    // A call that cannot be inlined writes its result straight to its place.
    let make = core::hint::black_box(make);
    let listener = made.write(make(options, buffer)).as_mut().map_err(|error| *error)?;
    // SAFETY: the listener lies in the same C struct as its reference, and that struct never moves.
    let listener = unsafe { &mut *core::ptr::from_mut(listener) };
    Ok(framed.write(Framed { listener, takes_bytes }))
}

/// Like `streamcode_listener_init`, in about half the flash, for bare packets alone. The listener's
/// only events are DATA, and it has no clock.
///
/// The options may set only `ticket`, `checkpoint`, `identifier`, `page_bytes` and STREAMCODE_RESUME.
/// A checkpoint of another plan or identifier is refused with ERROR_OTHER_STREAM. With one that is
/// done, the listener is done too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_init_bare(
    listener: *mut Listener,
    options: *const ListenerOptions,
    buffer: *mut c_void,
    buffer_bytes: usize,
    handler: Handler,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::start(listener, || {
            let options = pointer::shared(options)?;
            options.check_for_bare()?;
            let mut buffer = pointer::array_mut(buffer.cast(), buffer_bytes)?;
            let events = Events::new(handler, context, options.take_page(&mut buffer)?)?;
            let (ticket, checkpoint) = (pointer::ticket(options.ticket)?, options.checkpoint()?);
            resident::install(listener, events, |place| {
                let receiver = Bare::for_bare_ticket::<Status>(ticket, buffer)?;
                let receiver = if options.resumes() { receiver.resuming() } else { receiver };
                let receiver = place.write(ManuallyDrop::new(receiver));
                receiver.bind(options.identifier);
                if let Some(checkpoint) = &checkpoint {
                    receiver.restore(checkpoint).map_err(|_| Status::ERROR_OTHER_STREAM)?;
                }
                Ok(receiver as Machine<'_>)
            })
        })
    }
}

/// Overwrites the listener, and so its subkeys, with zeros. Restarting a listener does that too.
/// The buffer holds no key, but may still hold decrypted parts of the message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_end(listener: *mut Listener) -> Status {
    // SAFETY: the header's contract.
    unsafe { resident::start(listener, || Ok(Status::OK)) }
}
