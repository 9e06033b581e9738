//! The decoders of coded frames. A program links only those that it names.

#![allow(non_upper_case_globals, reason = "these are C's names")]
#![allow(missing_docs, reason = "each constant's name is all that there is to say")]

use streamcode_codes::binary::catalogue;
use streamcode_stream::packet::{self, FrameCode};

/// The code and tables that repair frames under one inner code: `streamcode_frame_decoder_24_12_8`
/// is for length 24, dimension 12 and distance 8. A plan's header names its own as
/// STREAMCODE_FRAME_DECODER. A static link takes only the frame decoders that the program names.
pub struct FrameDecoder(pub(super) fn(FrameCode) -> packet::FrameDecoder);

/// The code that decodes soft input. A static link takes it only if the program names it.
pub struct SoftInput(pub(super) fn(&mut packet::Options<'_>));

/// The value for a listener's `soft_input`.
#[unsafe(no_mangle)]
pub static streamcode_soft: SoftInput = SoftInput(|options| *options = options.with_soft_input());

/// The frame decoder for any plan. It links every inner code and field.
#[unsafe(no_mangle)]
pub static streamcode_frame_decoder_any: FrameDecoder = FrameDecoder(packet::FrameDecoder::new);

// These are written out because `cbindgen` does not expand macros.
#[unsafe(no_mangle)]
pub static streamcode_frame_decoder_8_8_1: FrameDecoder =
    FrameDecoder(|_| packet::FrameDecoder::over_gf256(&catalogue::N8_K8_D1));
#[unsafe(no_mangle)]
pub static streamcode_frame_decoder_9_8_2: FrameDecoder =
    FrameDecoder(|_| packet::FrameDecoder::over_gf256(&catalogue::N9_K8_D2));
#[unsafe(no_mangle)]
pub static streamcode_frame_decoder_13_8_4: FrameDecoder =
    FrameDecoder(|_| packet::FrameDecoder::over_gf256(&catalogue::N13_K8_D4));
#[unsafe(no_mangle)]
pub static streamcode_frame_decoder_16_8_5: FrameDecoder =
    FrameDecoder(|_| packet::FrameDecoder::over_gf256(&catalogue::N16_K8_D5));
#[unsafe(no_mangle)]
pub static streamcode_frame_decoder_20_8_8: FrameDecoder =
    FrameDecoder(|_| packet::FrameDecoder::over_gf256(&catalogue::N20_K8_D8));
#[unsafe(no_mangle)]
pub static streamcode_frame_decoder_128_8_64: FrameDecoder =
    FrameDecoder(|_| packet::FrameDecoder::over_gf256(&catalogue::N128_K8_D64));
#[unsafe(no_mangle)]
pub static streamcode_frame_decoder_10_10_1: FrameDecoder =
    FrameDecoder(|_| packet::FrameDecoder::over_gf1024(&catalogue::N10_K10_D1));
#[unsafe(no_mangle)]
pub static streamcode_frame_decoder_11_10_2: FrameDecoder =
    FrameDecoder(|_| packet::FrameDecoder::over_gf1024(&catalogue::N11_K10_D2));
#[unsafe(no_mangle)]
pub static streamcode_frame_decoder_15_10_4: FrameDecoder =
    FrameDecoder(|_| packet::FrameDecoder::over_gf1024(&catalogue::N15_K10_D4));
#[unsafe(no_mangle)]
pub static streamcode_frame_decoder_22_10_8: FrameDecoder =
    FrameDecoder(|_| packet::FrameDecoder::over_gf1024(&catalogue::N22_K10_D8));
#[unsafe(no_mangle)]
pub static streamcode_frame_decoder_31_10_12: FrameDecoder =
    FrameDecoder(|_| packet::FrameDecoder::over_gf1024(&catalogue::N31_K10_D12));
#[unsafe(no_mangle)]
pub static streamcode_frame_decoder_56_10_24: FrameDecoder =
    FrameDecoder(|_| packet::FrameDecoder::over_gf1024(&catalogue::N56_K10_D24));
#[unsafe(no_mangle)]
pub static streamcode_frame_decoder_64_10_28: FrameDecoder =
    FrameDecoder(|_| packet::FrameDecoder::over_gf1024(&catalogue::N64_K10_D28));
#[unsafe(no_mangle)]
pub static streamcode_frame_decoder_512_10_256: FrameDecoder =
    FrameDecoder(|_| packet::FrameDecoder::over_gf1024(&catalogue::N512_K10_D256));
#[unsafe(no_mangle)]
pub static streamcode_frame_decoder_13_12_2: FrameDecoder =
    FrameDecoder(|_| packet::FrameDecoder::over_gf4096(&catalogue::N13_K12_D2));
#[unsafe(no_mangle)]
pub static streamcode_frame_decoder_18_12_4: FrameDecoder =
    FrameDecoder(|_| packet::FrameDecoder::over_gf4096(&catalogue::N18_K12_D4));
#[unsafe(no_mangle)]
pub static streamcode_frame_decoder_24_12_8: FrameDecoder =
    FrameDecoder(|_| packet::FrameDecoder::over_gf4096(&catalogue::N24_K12_D8));
