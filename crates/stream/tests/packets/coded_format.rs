//! Stored streams of coded frames, and a plain encoder that follows `docs/coded-frames.md`.

use chacha20::cipher::{KeyIvInit, StreamCipher};
use chacha20::{ChaCha12Rng, XChaCha20};
use chacha20poly1305::{AeadInOut, KeyInit, XChaCha20Poly1305};
use gf256::crc::crc32c;
use rand::{Rng, SeedableRng};
use streamcode_codes::binary::BinaryCode;
use streamcode_field::{Field, Gf256, Gf1024, Gf4096, Points, Symbol, poly};
use streamcode_stream::Whitening;
use streamcode_stream::packet::{self, Options, Plan};

use crate::format::{message, stored};
use crate::format_3::{SERIAL, assert_made_by, description, name, sip, stored_key, subkey};

const STORED: [&str; 5] = ["noise", "noise-endless", "noise-keyed", "jamming", "jamming-nearest"];
const MARKER: [u8; 14] =
    [0x03, 0x47, 0x76, 0xc7, 0x27, 0x28, 0x95, 0xb0, 0x1a, 0xcf, 0xfc, 0x1d, 0x35, 0x2e];

#[test]
fn stored_streams_decode_and_are_made_again() {
    let key = stored_key();
    for (plan, mut stream) in STORED.map(stored) {
        let options = Options::new().with_plan(&plan);
        let (made, options) = match plan.is_keyed() {
            true => (
                packet::encode_keyed(&plan, &key, SERIAL, &message()),
                options.with_key(&key).with_serial(SERIAL),
            ),
            false => (packet::encode(&plan, &message()), options),
        };
        assert!(made.unwrap() == stream, "{plan}");
        stream[..(plan.budget_packets() * plan.packet_bytes()) as usize].fill(0);
        stream.chunks_mut(plan.packet_bytes() as usize).for_each(|frame| frame[20] ^= 0x81);
        assert_eq!(packet::decode(&options, &stream), Ok(message()));
    }
}

/// What the checksum or tag covers beside the payload.
fn covered(plan: &Plan, stamp: &[u8]) -> Vec<u8> {
    let (ticket, code) = (plan.to_string(), plan.frame_code().unwrap());
    let flag = |field, flag| if ticket.contains(field) { flag } else { 0 };
    let flags = 128 + 2 + flag("-keyed", 1) + flag("-endless", 4) + flag("-lean", 8);
    let short = |number: u64| (number as u16).to_le_bytes();
    let (sync_bytes, sync_errors) = code.sync_word().unwrap_or_default();
    [
        &[0xb7, 0x53, flags][..],
        &short(plan.packet_bytes()),
        stamp,
        &description(plan),
        &short(code.inner().length() as u64),
        &[code.inner().dimension() as u8],
        &short(code.checks()),
        &[sync_bytes as u8, sync_errors as u8],
    ]
    .concat()
}

fn identifier(plan: &Plan, name: &[u8]) -> [u8; 8] {
    sip("identifier", &[&covered(plan, &[0; 24]), name].concat())
}

fn sealed(plan: &Plan, number: u64, mut payload: Vec<u8>) -> Vec<u8> {
    if !plan.is_keyed() {
        let stamp = u64::from(xxhash_rust::xxh64::xxh64(&message(), 0) as u32) + (number << 32);
        let header = covered(plan, &stamp.to_le_bytes());
        Whitening::new(stamp).apply(0, &mut payload);
        let checksum = crc32c(&[&header[..], &payload].concat(), 0).to_le_bytes();
        return [&header[2..3], &stamp.to_le_bytes(), &payload, &checksum].concat();
    }
    let stamp = [SERIAL.to_le_bytes(), identifier(plan, &name()), number.to_le_bytes()].concat();
    let header = covered(plan, &stamp);
    let aead = XChaCha20Poly1305::new(&subkey("payload").into());
    let nonce = stamp[..].try_into().unwrap();
    let tag = aead.encrypt_inout_detached(nonce, &header, (&mut payload[..]).into()).unwrap();
    [&header[2..3], if plan.needs_serial() { &stamp[8..16] } else { &stamp }, &payload, &tag]
        .concat()
}

fn lowest_first(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().flat_map(|byte| (0..8).map(move |bit| byte >> bit & 1)).collect()
}

fn number(bits: &[u8]) -> usize {
    bits.iter().rfold(0, |number, &bit| 2 * number + usize::from(bit))
}

/// The bits of the codeword.
fn codeword<F: Field>(field: F, inner: &BinaryCode, checks: usize, sealed: &[u8]) -> Vec<u8> {
    let message = lowest_first(sealed);
    let symbols: Vec<_> =
        message.chunks(inner.dimension()).map(number).map(F::Symbol::from_index).collect();
    let polynomial = poly::interpolate(&field, Points::From(F::Symbol::ZERO), &symbols).unwrap();
    let mut bits = Vec::new();
    for point in 0..symbols.len() + checks {
        let symbol = poly::evaluate(&field, &polynomial, F::Symbol::from_index(point));
        let mut word = vec![0; inner.packed_len(1)];
        inner.encode(&[symbol], &mut word).unwrap();
        bits.extend(&lowest_first(&word)[..inner.length()]);
    }
    bits.resize(bits.len().next_multiple_of(8), 0);
    bits
}

fn shuffled(plan: &Plan, position: u64, codeword: &[u8]) -> Vec<u8> {
    let nonce = [SERIAL.to_le_bytes(), identifier(plan, &[0; 16]), [0; 8]].concat();
    let mut key = [0; 32];
    XChaCha20::new(&subkey("shuffle").into(), nonce[..].try_into().unwrap())
        .apply_keystream(&mut key);
    let mut keystream = ChaCha12Rng::from_seed(key);
    keystream.set_stream(position);
    // Bit j of the codeword is sent as bit `sent_as[j]` of the frame.
    let (mut frame, mut sent_as) = (Vec::new(), Vec::new());
    for i in 0..codeword.len() {
        if i % 8 == 0 {
            frame.push(keystream.next_u32() as u8);
        }
        let count = i as u64 + 1;
        let products = std::iter::repeat_with(|| u64::from(keystream.next_u32()) * count);
        let product =
            { products }.find(|product| product % (1 << 32) >= (1 << 32) % count).unwrap();
        sent_as.push(i);
        sent_as.swap(i, (product >> 32) as usize);
    }
    codeword.iter().zip(sent_as).for_each(|(bit, i)| frame[i / 8] ^= bit << (7 - i % 8));
    frame
}

fn plain_frame(plan: &Plan, position: u64, payload: Vec<u8>) -> Vec<u8> {
    let (code, sealed) = (plan.frame_code().unwrap(), sealed(plan, position, payload));
    let (inner, checks) = (code.inner(), code.checks() as usize);
    let bits = match inner.dimension() {
        8 => codeword(Gf256, inner, checks, &sealed),
        10 => codeword(Gf1024, inner, checks, &sealed),
        _ => codeword(Gf4096, inner, checks, &sealed),
    };
    let Some((sync_bytes, _)) = code.sync_word() else { return shuffled(plan, position, &bits) };
    let mut bytes: Vec<u8> = bits.chunks(8).map(|bits| number(bits) as u8).collect();
    let ticket = plan.to_string();
    Whitening::new(u64::from_str_radix(&ticket[ticket.len() - 8..], 16).unwrap())
        .apply(0, &mut bytes);
    [&MARKER[..sync_bytes as usize], &bytes].concat()
}

#[test]
fn the_stored_streams_follow_the_specification() {
    assert_made_by(plain_frame, &STORED);
}
