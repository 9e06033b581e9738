//! The sender with no heap.

use core::ffi::{c_char, c_int, c_void};

use streamcode_stream::{SetupError, packet};

use crate::key::Key;
use crate::pointer;
use crate::resident::{self, Callback, Storage};
use crate::sender::Packet;
use crate::status::{Result, Status};

/// Copies the `length` bytes of the message that start at `offset` to `bytes`. Returns 0, or anything
/// else to fail the call with ERROR_SOURCE. It must return: no `longjmp`, and no C++ exception.
pub type Source = Option<
    unsafe extern "C" fn(context: *mut c_void, offset: u64, bytes: *mut u8, length: usize) -> c_int,
>;

/// A sender that makes any packet of a stored message by its number, with no heap. It reads the
/// message through a callback for each packet, so the message must not change. Its plan must be
/// finite, and its frames not coded.
///
/// Zero it before its first use, as static storage is. Do not move it once it has been started.
#[repr(C)]
pub struct Carousel {
    opaque: [u64; 48],
}

impl Storage for Carousel {
    type Machine = packet::Carousel<'static>;
    type Callback = Reader;
    const KIND: usize = 0x6361_726c;
}

pub(crate) struct Reader {
    source: unsafe extern "C" fn(*mut c_void, u64, *mut u8, usize) -> c_int,
    context: *mut c_void,
}

/// A failed read loses nothing, so the carousel goes on.
impl Callback for Reader {
    fn has_failed(&self) -> bool {
        false
    }
}

impl Reader {
    /// The source must be safe to call with `context` for as long as the result lives.
    unsafe fn new(source: Source, context: *mut c_void) -> Result<Self> {
        Ok(Self { source: source.ok_or(Status::ERROR_NULL)?, context })
    }

    fn read(&self, offset: u64, bytes: &mut [u8]) -> Result<()> {
        // SAFETY: promised to `new`, and the pointer and length are those of one slice.
        let code = unsafe { (self.source)(self.context, offset, bytes.as_mut_ptr(), bytes.len()) };
        if code == 0 { Ok(()) } else { Err(Status::ERROR_SOURCE) }
    }
}

/// Starts a carousel without a key, or restarts one. `message_bytes` must be the plan's, or at most
/// that under a plan for messages up to a length. `identifier` is as for `streamcode_sender_new`.
///
/// `buffer` needs the plan's STREAMCODE_CAROUSEL_BUFFER_BYTES, and belongs to the carousel until its
/// last call. `context` is only passed to `source`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_carousel_init(
    carousel: *mut Carousel,
    ticket: *const c_char,
    message_bytes: u64,
    identifier: u32,
    buffer: *mut c_void,
    buffer_bytes: usize,
    source: Source,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::start(carousel, || {
            let reader = Reader::new(source, context)?;
            let buffer = pointer::array_mut(buffer.cast(), buffer_bytes)?;
            let plan = pointer::ticket(ticket)?.parse()?;
            let mut machine = packet::Carousel::new(&plan, identifier, buffer)?;
            machine.set_message_bytes(message_bytes)?;
            resident::install(carousel, reader, |place| Ok(place.write(machine)))
        })
    }
}

/// Like `streamcode_carousel_init`, for a keyed plan. It reads the whole message once, to hash it.
/// `serial` is as for `streamcode_transmitter_new_keyed`: after a reboot, use a higher one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_carousel_init_keyed(
    carousel: *mut Carousel,
    ticket: *const c_char,
    key: *const Key,
    serial: u64,
    buffer: *mut c_void,
    buffer_bytes: usize,
    source: Source,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::start(carousel, || {
            let reader = Reader::new(source, context)?;
            let buffer = pointer::array_mut(buffer.cast(), buffer_bytes)?;
            let (plan, key) = (pointer::ticket(ticket)?.parse()?, pointer::shared(key)?.open());
            let read = |offset, bytes: &mut [u8]| reader.read(offset, bytes);
            let machine = packet::Carousel::keyed(&plan, &key, serial, buffer, read)?;
            resident::install(carousel, reader, |place| Ok(place.write(machine)))
        })
    }
}

/// Sets `packets` to the number of packets in one lap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_carousel_get_packets(
    carousel: *mut Carousel,
    packets: *mut u64,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::enter(carousel, &mut |machine, _| {
            pointer::place(packets)?.write(machine.packets());
            Ok(Status::OK)
        })
    }
}

/// Sets `packet` to the one with this `number`. Numbers run on through the laps, so any is valid.
///
/// Under a key the number is part of the nonce, so one that is not greater than the last is refused
/// with ERROR_ARGUMENT. To send a packet again, add a multiple of the packets in a lap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_carousel_packet(
    carousel: *mut Carousel,
    number: u64,
    packet: *mut Packet,
) -> Status {
    /// The only setup error here is a number that does not rise.
    struct Failure(Status);

    impl From<SetupError> for Failure {
        fn from(_: SetupError) -> Self {
            Self(Status::ERROR_ARGUMENT)
        }
    }

    // SAFETY: the header's contract.
    unsafe {
        resident::enter(carousel, &mut |machine, reader| {
            let place = pointer::place(packet)?;
            let made = machine.packet(number, |at, bytes| reader.read(at, bytes).map_err(Failure));
            let packet::Packet { number, bytes, .. } = made.map_err(|Failure(status)| status)?;
            place.write(Packet { bytes: bytes.as_ptr(), length: bytes.len(), number });
            Ok(Status::OK)
        })
    }
}

/// Overwrites the carousel, and so its subkeys, with zeros. Restarting a carousel does that too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_carousel_end(carousel: *mut Carousel) -> Status {
    // SAFETY: the header's contract.
    unsafe { resident::start(carousel, || Ok(Status::OK)) }
}
