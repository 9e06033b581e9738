//! The decoder of the product code.

use core::convert::Infallible;
use core::ffi::{c_char, c_void};
use core::mem::ManuallyDrop;

use streamcode_stream::rand::TryRng;
use streamcode_stream::{DecodeError, Options, Plan, Progress, Report};

use crate::pointer;
use crate::resident::{self, Storage};
use crate::sink::{Output, Sink};
use crate::status::{Result, Status};

/// The length of a decoder's secret, which seeds its random choices.
pub const STREAMCODE_SECRET_BYTES: usize = 32;

/// A decoder of the product code, which corrects flipped bits without a key. It uses no heap.
///
/// Zero it before its first use, as static storage is. Do not move it once it has been started.
#[repr(C)]
pub struct Decoder {
    opaque: [u64; 384],
}

impl Storage for Decoder {
    type Machine = dyn Decode;
    type Callback = Output;
    const KIND: usize = 0x666c_6970;
}

/// What a finished decoder can prove about the stream that it read.
#[repr(C)]
pub struct DecoderReport {
    /// The bytes of the stream that the decoder read.
    pub bytes_read: u64,
    /// At least this many bits were flipped.
    pub flips_seen: u64,
    /// If the output is wrong, at least this many bits were flipped, or the decoder's random
    /// choices failed, which has probability at most 2^-30.
    pub flips_to_fool: u64,
}

/// A decoder behind a pointer, so that a program links only the kinds that it starts.
pub(crate) trait Decode {
    fn push(&mut self, input: &[u8], output: &mut Output) -> Decoded<Progress>;
    fn finish(&mut self, output: &mut Output) -> Decoded<Report>;
}

/// Hides a decoder's type, and its destructor, which would link `free`.
pub(crate) fn erase<D: Decode + 'static>(decoder: &mut D) -> &mut (dyn Decode + 'static) {
    // SAFETY: `ManuallyDrop` has the layout of what it wraps.
    unsafe { &mut *core::ptr::from_mut(decoder).cast::<ManuallyDrop<D>>() }
}

impl<D: Decode> Decode for ManuallyDrop<D> {
    fn push(&mut self, input: &[u8], output: &mut Output) -> Decoded<Progress> {
        D::push(self, input, output)
    }

    fn finish(&mut self, output: &mut Output) -> Decoded<Report> {
        D::finish(self, output)
    }
}

pub(crate) type Decoded<T> = core::result::Result<T, DecodeError>;

impl Decode for streamcode_stream::Decoder<'_> {
    fn push(&mut self, input: &[u8], output: &mut Output) -> Decoded<Progress> {
        self.push(input, |bytes| output.write(bytes))
    }

    fn finish(&mut self, output: &mut Output) -> Decoded<Report> {
        self.finish(|bytes| output.write(bytes))
    }
}

/// The caller's secret, as the generator from which a decoder takes just that many bytes.
pub(crate) struct Secret(&'static [u8]);

impl TryRng for Secret {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> core::result::Result<u32, Infallible> {
        streamcode_stream::rand::rand_core::utils::next_word_via_fill(self)
    }

    fn try_next_u64(&mut self) -> core::result::Result<u64, Infallible> {
        streamcode_stream::rand::rand_core::utils::next_word_via_fill(self)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> core::result::Result<(), Infallible> {
        bytes.copy_from_slice(self.0.split_off(..bytes.len()).expect("a key takes one secret"));
        Ok(())
    }
}

/// What every kind of decoder starts with. The ticket and the secret last only for the call.
pub(crate) struct Parts {
    pub(crate) ticket: &'static str,
    pub(crate) secret: Secret,
    pub(crate) buffer: &'static mut [u8],
    pub(crate) output: Output,
}

impl Parts {
    /// The arguments must keep the header's contract.
    pub(crate) unsafe fn new(
        ticket: *const c_char,
        secret: *const u8,
        buffer: *mut c_void,
        buffer_bytes: usize,
        sink: Sink,
        context: *mut c_void,
    ) -> Result<Self> {
        // SAFETY: the caller's promise.
        unsafe {
            Ok(Self {
                ticket: pointer::ticket(ticket)?,
                secret: Secret(pointer::array(secret, STREAMCODE_SECRET_BYTES)?),
                buffer: pointer::array_mut(buffer.cast(), buffer_bytes)?,
                output: Output::new(sink, context)?,
            })
        }
    }
}

/// Starts a decoder of the whole message, or restarts one. It takes any ticket of the product code,
/// and so links every decoding strategy, field and inner code: see `streamcode_decoder_init_named`.
///
/// `secret` has STREAMCODE_SECRET_BYTES, which are read during the call. The guarantee needs about
/// 128 of their bits to be unknown to the attacker, and fresh for each stream.
///
/// `buffer` needs the plan's STREAMCODE_BUFFER_BYTES, and belongs to the decoder until its last call.
/// `context` is only passed to `sink`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_decoder_init(
    decoder: *mut Decoder,
    ticket: *const c_char,
    secret: *const u8,
    buffer: *mut c_void,
    buffer_bytes: usize,
    sink: Sink,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::start(decoder, || {
            let parts = Parts::new(ticket, secret, buffer, buffer_bytes, sink, context)?;
            start(decoder, parts, &Options::default())
        })
    }
}

/// Like `streamcode_decoder_init`, for the bytes of the message from `first` up to but not including
/// `end`. A linear plan is read this way, and its buffer is enough for any range of 32 bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_decoder_init_range(
    decoder: *mut Decoder,
    ticket: *const c_char,
    first: u64,
    end: u64,
    secret: *const u8,
    buffer: *mut c_void,
    buffer_bytes: usize,
    sink: Sink,
    context: *mut c_void,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::start(decoder, || {
            let parts = Parts::new(ticket, secret, buffer, buffer_bytes, sink, context)?;
            start(decoder, parts, &Options::default().with_range(first..end))
        })
    }
}

/// Call it from inside [`resident::start`].
unsafe fn start(decoder: *mut Decoder, parts: Parts, options: &Options) -> Result {
    let Parts { ticket, mut secret, buffer, output } = parts;
    let plan: Plan = ticket.parse()?;
    // SAFETY: the caller's promise.
    unsafe {
        resident::install(decoder, output, |place| {
            let machine =
                streamcode_stream::Decoder::in_buffer(&plan, options, &mut secret, buffer);
            Ok(erase(place.write(machine?)))
        })
    }
}

/// Reads the next bytes of the stream, split anywhere. Returns OK, or DONE once the output is complete
/// and the rest of the stream can be dropped. Either way, end with `streamcode_decoder_finish`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_decoder_push(
    decoder: *mut Decoder,
    bytes: *const c_void,
    length: usize,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::enter(decoder, &mut |machine, output| {
            Ok(machine.push(pointer::array(bytes.cast(), length)?, output)?.into())
        })
    }
}

/// Ends the stream. A missing tail counts as erased, so the sink may get more output.
///
/// Only DONE means that the output is complete and guaranteed. `report` may be null, and is
/// filled in with DONE or ERROR_UNGUARANTEED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_decoder_finish(
    decoder: *mut Decoder,
    report: *mut DecoderReport,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        resident::enter(decoder, &mut |machine, output| {
            let place = pointer::optional_place(report)?;
            let Report { bytes_read, flips_seen, flips_to_fool, beyond_budget, .. } =
                machine.finish(output)?;
            if let Some(place) = place {
                place.write(DecoderReport { bytes_read, flips_seen, flips_to_fool });
            }
            if beyond_budget { Err(Status::ERROR_UNGUARANTEED) } else { Ok(Status::DONE) }
        })
    }
}
