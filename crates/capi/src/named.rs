//! The decoder that names its decoding strategy, its fields and its inner code, and links no others.

#![allow(non_upper_case_globals, reason = "these are C's names")]
#![allow(missing_docs, reason = "each constant's name is all that there is to say")]

use core::ffi::{c_char, c_void};

use streamcode_codes::binary::{BinaryCode, catalogue};
use streamcode_field::{Gf256, Gf1024, Gf4096, Gf65536};
use streamcode_stream::product::ways::{self, Staggered, TwoPhases, Ways, Windows};
use streamcode_stream::product::{ColumnField, Layout, NamedDecoder, RowField};
use streamcode_stream::{Progress, Report};

use crate::decoder::{Decode, Decoded, Decoder, Parts, erase};
use crate::sink::{Output, Sink};
use crate::status::{Result, Status};
use crate::{pointer, resident};

/// A decoding strategy and its two fields. `streamcode_staggered_16_12` is staggered windows, with
/// symbols of 16 bits in the columns and of 12 in the rows.
pub struct Method(unsafe fn(*mut Decoder, &Layout, Parts) -> Result);

/// An inner code. `streamcode_inner_24_12_8` has length 24, dimension 12 and distance 8.
pub struct Inner(&'static BinaryCode);

/// Like `streamcode_decoder_init`, but a static link then takes only this method and this inner
/// code. They are the plan's STREAMCODE_METHOD and STREAMCODE_INNER. A ticket that needs any
/// other method or inner code is refused, and so is a linear plan.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_decoder_init_named(
    decoder: *mut Decoder,
    ticket: *const c_char,
    method: *const Method,
    inner: *const Inner,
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
            let Method(start) = pointer::shared(method)?;
            let layout = Layout::from_ticket(parts.ticket, pointer::shared(inner)?.0)?;
            start(decoder, &layout, parts)
        })
    }
}

/// Call it from inside [`resident::start`].
unsafe fn start<C: ColumnField + 'static, R: RowField + 'static, W: Ways + 'static>(
    decoder: *mut Decoder,
    layout: &Layout,
    parts: Parts,
) -> Result {
    let Parts { mut secret, buffer, output, .. } = parts;
    // SAFETY: the caller's promise.
    unsafe {
        resident::install(decoder, output, |place| {
            Ok(erase(NamedDecoder::<C, R, W>::new_in(place, layout, &mut secret, buffer)?))
        })
    }
}

impl<C: ColumnField, R: RowField, W: Ways> Decode for NamedDecoder<'_, C, R, W> {
    fn push(&mut self, input: &[u8], output: &mut Output) -> Decoded<Progress> {
        self.push(input, |bytes| output.write(bytes))
    }

    fn finish(&mut self, output: &mut Output) -> Decoded<Report> {
        self.finish(|bytes| output.write(bytes))
    }
}

// This fails to compile when the library gains a strategy, until it has its eight statics below.
const _: [&Method; ways::NAMES.len()] =
    [&streamcode_windows_8_8, &streamcode_staggered_8_8, &streamcode_two_phases_8_8];

// These are written out because `cbindgen` does not expand macros.
#[unsafe(no_mangle)]
pub static streamcode_windows_8_8: Method = Method(start::<Gf256, Gf256, Windows>);
#[unsafe(no_mangle)]
pub static streamcode_windows_8_10: Method = Method(start::<Gf256, Gf1024, Windows>);
#[unsafe(no_mangle)]
pub static streamcode_windows_8_12: Method = Method(start::<Gf256, Gf4096, Windows>);
#[unsafe(no_mangle)]
pub static streamcode_windows_8_16: Method = Method(start::<Gf256, Gf65536, Windows>);
#[unsafe(no_mangle)]
pub static streamcode_windows_16_8: Method = Method(start::<Gf65536, Gf256, Windows>);
#[unsafe(no_mangle)]
pub static streamcode_windows_16_10: Method = Method(start::<Gf65536, Gf1024, Windows>);
#[unsafe(no_mangle)]
pub static streamcode_windows_16_12: Method = Method(start::<Gf65536, Gf4096, Windows>);
#[unsafe(no_mangle)]
pub static streamcode_windows_16_16: Method = Method(start::<Gf65536, Gf65536, Windows>);

#[unsafe(no_mangle)]
pub static streamcode_staggered_8_8: Method = Method(start::<Gf256, Gf256, Staggered>);
#[unsafe(no_mangle)]
pub static streamcode_staggered_8_10: Method = Method(start::<Gf256, Gf1024, Staggered>);
#[unsafe(no_mangle)]
pub static streamcode_staggered_8_12: Method = Method(start::<Gf256, Gf4096, Staggered>);
#[unsafe(no_mangle)]
pub static streamcode_staggered_8_16: Method = Method(start::<Gf256, Gf65536, Staggered>);
#[unsafe(no_mangle)]
pub static streamcode_staggered_16_8: Method = Method(start::<Gf65536, Gf256, Staggered>);
#[unsafe(no_mangle)]
pub static streamcode_staggered_16_10: Method = Method(start::<Gf65536, Gf1024, Staggered>);
#[unsafe(no_mangle)]
pub static streamcode_staggered_16_12: Method = Method(start::<Gf65536, Gf4096, Staggered>);
#[unsafe(no_mangle)]
pub static streamcode_staggered_16_16: Method = Method(start::<Gf65536, Gf65536, Staggered>);

#[unsafe(no_mangle)]
pub static streamcode_two_phases_8_8: Method = Method(start::<Gf256, Gf256, TwoPhases>);
#[unsafe(no_mangle)]
pub static streamcode_two_phases_8_10: Method = Method(start::<Gf256, Gf1024, TwoPhases>);
#[unsafe(no_mangle)]
pub static streamcode_two_phases_8_12: Method = Method(start::<Gf256, Gf4096, TwoPhases>);
#[unsafe(no_mangle)]
pub static streamcode_two_phases_8_16: Method = Method(start::<Gf256, Gf65536, TwoPhases>);
#[unsafe(no_mangle)]
pub static streamcode_two_phases_16_8: Method = Method(start::<Gf65536, Gf256, TwoPhases>);
#[unsafe(no_mangle)]
pub static streamcode_two_phases_16_10: Method = Method(start::<Gf65536, Gf1024, TwoPhases>);
#[unsafe(no_mangle)]
pub static streamcode_two_phases_16_12: Method = Method(start::<Gf65536, Gf4096, TwoPhases>);
#[unsafe(no_mangle)]
pub static streamcode_two_phases_16_16: Method = Method(start::<Gf65536, Gf65536, TwoPhases>);

#[unsafe(no_mangle)]
pub static streamcode_inner_9_8_2: Inner = Inner(&catalogue::N9_K8_D2);
#[unsafe(no_mangle)]
pub static streamcode_inner_13_8_4: Inner = Inner(&catalogue::N13_K8_D4);
#[unsafe(no_mangle)]
pub static streamcode_inner_16_8_5: Inner = Inner(&catalogue::N16_K8_D5);
#[unsafe(no_mangle)]
pub static streamcode_inner_20_8_8: Inner = Inner(&catalogue::N20_K8_D8);
#[unsafe(no_mangle)]
pub static streamcode_inner_128_8_64: Inner = Inner(&catalogue::N128_K8_D64);
#[unsafe(no_mangle)]
pub static streamcode_inner_11_10_2: Inner = Inner(&catalogue::N11_K10_D2);
#[unsafe(no_mangle)]
pub static streamcode_inner_15_10_4: Inner = Inner(&catalogue::N15_K10_D4);
#[unsafe(no_mangle)]
pub static streamcode_inner_22_10_8: Inner = Inner(&catalogue::N22_K10_D8);
#[unsafe(no_mangle)]
pub static streamcode_inner_31_10_12: Inner = Inner(&catalogue::N31_K10_D12);
#[unsafe(no_mangle)]
pub static streamcode_inner_56_10_24: Inner = Inner(&catalogue::N56_K10_D24);
#[unsafe(no_mangle)]
pub static streamcode_inner_64_10_28: Inner = Inner(&catalogue::N64_K10_D28);
#[unsafe(no_mangle)]
pub static streamcode_inner_13_12_2: Inner = Inner(&catalogue::N13_K12_D2);
#[unsafe(no_mangle)]
pub static streamcode_inner_18_12_4: Inner = Inner(&catalogue::N18_K12_D4);
#[unsafe(no_mangle)]
pub static streamcode_inner_24_12_8: Inner = Inner(&catalogue::N24_K12_D8);
#[unsafe(no_mangle)]
pub static streamcode_inner_17_16_2: Inner = Inner(&catalogue::N17_K16_D2);
#[unsafe(no_mangle)]
pub static streamcode_inner_22_16_4: Inner = Inner(&catalogue::N22_K16_D4);
#[unsafe(no_mangle)]
pub static streamcode_inner_27_16_6: Inner = Inner(&catalogue::N27_K16_D6);
#[unsafe(no_mangle)]
pub static streamcode_inner_32_16_8: Inner = Inner(&catalogue::N32_K16_D8);
#[unsafe(no_mangle)]
pub static streamcode_inner_40_16_12: Inner = Inner(&catalogue::N40_K16_D12);
#[unsafe(no_mangle)]
pub static streamcode_inner_56_16_20: Inner = Inner(&catalogue::N56_K16_D20);
#[unsafe(no_mangle)]
pub static streamcode_inner_64_16_24: Inner = Inner(&catalogue::N64_K16_D24);
#[unsafe(no_mangle)]
pub static streamcode_inner_128_16_52: Inner = Inner(&catalogue::N128_K16_D52);
#[unsafe(no_mangle)]
pub static streamcode_inner_256_16_112: Inner = Inner(&catalogue::N256_K16_D112);
#[unsafe(no_mangle)]
pub static streamcode_inner_512_16_240: Inner = Inner(&catalogue::N512_K16_D240);
