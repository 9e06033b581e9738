//! Starting and ending a listener.

use core::ffi::c_void;
use core::mem::MaybeUninit;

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
    let kind = Kind { add_plan: ListenerOptions::add_plan, make: Full::in_buffer };
    // SAFETY: the header's contract.
    unsafe { start(listener, options, buffer, buffer_bytes, handler, context, kind) }
}

/// Like `streamcode_listener_init`, in much less flash, for keyed frames that state their plan.
///
/// The options must set `key` and `longest_frame`, and not `ticket`, `reorder` or `soft_input`. The
/// listener has no clock, and takes no live plan: it reports such a stream as a RIVAL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_init_keyed(
    listener: *mut Listener,
    options: *const ListenerOptions,
    buffer: *mut c_void,
    buffer_bytes: usize,
    handler: Handler,
    context: *mut c_void,
) -> Status {
    let kind = Kind { add_plan: ListenerOptions::refuse_plan, make: Keyed::<false>::minimal };
    // SAFETY: the header's contract.
    unsafe { start(listener, options, buffer, buffer_bytes, handler, context, kind) }
}

/// Like `streamcode_listener_init_keyed`, for coded frames under a key. The options must set `key`,
/// `ticket` and `frame_decoder`, and not `reorder` or `soft_input`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_listener_init_coded(
    listener: *mut Listener,
    options: *const ListenerOptions,
    buffer: *mut c_void,
    buffer_bytes: usize,
    handler: Handler,
    context: *mut c_void,
) -> Status {
    let kind = Kind { add_plan: ListenerOptions::add_plan, make: Keyed::<true>::minimal };
    // SAFETY: the header's contract.
    unsafe { start(listener, options, buffer, buffer_bytes, handler, context, kind) }
}

/// The steps in which the ways of starting a listener of frames differ. A program links only the
/// steps of the way that it calls.
struct Kind<L> {
    add_plan: unsafe fn(&ListenerOptions, &mut packet::Options<'_>) -> Result<bool>,
    make: fn(&packet::Options<'_>, &'static mut [u8]) -> Made<L, SetupError>,
}

/// Room for a machine, and for the whole result of its receiver's constructor. To unwrap that
/// result would put two more copies of the receiver on the stack.
type Place<R, E, M> = MaybeUninit<(MaybeUninit<Made<R, E>>, MaybeUninit<M>)>;
type Made<R, E> = core::result::Result<R, E>;

/// All but `kind` must be as for [`streamcode_listener_init`].
unsafe fn start<L: 'static>(
    listener: *mut Listener,
    options: *const ListenerOptions,
    buffer: *mut c_void,
    buffer_bytes: usize,
    handler: Handler,
    context: *mut c_void,
    kind: Kind<L>,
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
            let (key, mut converted) = (options.key()?, packet::Options::new());
            let takes_bytes = !(kind.add_plan)(options, &mut converted)? && !options.is_soft();
            options.convert(key.as_ref(), &mut converted)?;
            resident::install(listener, events, |place| {
                let (listener, place) = make_in(place, || (kind.make)(&converted, buffer))?;
                Ok(place.write(Framed { listener, takes_bytes }) as Machine<'_>)
            })
        })
    }
}

/// Makes a receiver in its `place`, which must be in a C struct, and returns it with the room for
/// its machine. Never inlined, so that the receiver is not on the stack while a ticket is parsed.
#[inline(never)]
unsafe fn make_in<R, E: Copy + Into<Status>, M>(
    place: &mut Place<R, E, M>,
    make: impl FnOnce() -> Made<R, E>,
) -> Result<(&'static mut R, &mut MaybeUninit<M>)> {
    // SAFETY: neither part of the pair needs a value.
    let (made, machine) = unsafe { place.assume_init_mut() };
    let receiver = made.write(make()).as_mut().map_err(|error| (*error).into())?;
    // SAFETY: the receiver lies in the same C struct as its reference, and that struct never moves.
    Ok((unsafe { &mut *core::ptr::from_mut(receiver) }, machine))
}

/// Like `streamcode_listener_init`, in under half the flash, for bare packets alone. The listener's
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
            let ticket = pointer::ticket_bytes(options.ticket)?;
            let checkpoint = pointer::optional(options.checkpoint)?;
            resident::install(listener, events, |place| {
                let (receiver, place) =
                    make_in(place, || Bare::for_bare_ticket_bytes::<Status>(ticket, buffer))?;
                if options.resumes() {
                    // `resuming` cannot fail, so the receiver that is read is always put back.
                    core::ptr::write(receiver, core::ptr::read(receiver).resuming());
                }
                receiver.bind(options.identifier);
                if let Some(checkpoint) = checkpoint {
                    let restored = checkpoint.open(|saved| receiver.restore(saved))?;
                    restored.map_err(|_| Status::ERROR_OTHER_STREAM)?;
                }
                Ok(place.write(receiver) as Machine<'_>)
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
