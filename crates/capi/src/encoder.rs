//! The encoder of streams that withstand flipped bits.

use core::ffi::{c_char, c_void};

use crate::pointer;
use crate::status::{Status, guard};

/// An encoder of the product code or the Reed-Muller code, on the heap.
pub struct Encoder(streamcode_stream::Encoder<&'static [u8]>);

/// Makes an encoder of `message`, which must have the plan's length. The message is not copied: it
/// must stay as it is until the encoder is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_encoder_new(
    encoder: *mut *mut Encoder,
    ticket: *const c_char,
    message: *const c_void,
    length: usize,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        pointer::create(encoder, || {
            let plan = pointer::ticket(ticket)?.parse()?;
            let message = pointer::array(message.cast(), length)?;
            Ok(Encoder(streamcode_stream::Encoder::new(&plan, message)?))
        })
    }
}

/// Writes the next bytes of the stream, and sets `written` to their number, which is `room`
/// until the stream ends. Returns DONE with the last bytes, and otherwise OK.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_encoder_fill(
    encoder: *mut Encoder,
    bytes: *mut c_void,
    room: usize,
    written: *mut usize,
) -> Status {
    // SAFETY: the header's contract.
    guard(|| unsafe {
        let written = pointer::place(written)?.write(0);
        let Encoder(encoder) = pointer::unique(encoder)?;
        *written = encoder.fill(pointer::array_mut(bytes.cast(), room)?);
        Ok(if encoder.remaining() == 0 { Status::DONE } else { Status::OK })
    })
}

/// Frees an encoder. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_encoder_free(encoder: *mut Encoder) {
    // SAFETY: the header's contract.
    unsafe { pointer::destroy(encoder) }
}
