//! Stored streams of format 3, and a plain encoder of its frames that follows `docs/frames.md`.

use chacha20::XChaCha20;
use chacha20::cipher::{KeyIvInit, StreamCipher};
use chacha20poly1305::{AeadInOut, KeyInit, XChaCha20Poly1305};
use gf256::crc::crc32c;
use streamcode_stream::packet::{self, Key, Options, Plan, Request, Shape};
use streamcode_stream::{Format, Whitening};

use crate::format::{message, stored};
use crate::listening::*;
use crate::support::*;

const STORED: [&str; 5] =
    ["described", "described-endless", "keyed", "keyed-endless", "keyed-short"];
pub(crate) const SERIAL: u64 = 77;

pub(crate) fn stored_key() -> Key {
    Key::from_text(include_bytes!("stored/link.key")).unwrap()
}

#[test]
fn stored_streams_decode_and_are_made_again() {
    let key = stored_key();
    for (plan, stream) in STORED.map(stored) {
        let (made, options) = match plan.is_keyed() {
            true => (
                packet::encode_keyed(&plan, &key, SERIAL, &message()),
                Options::new().with_key(&key),
            ),
            false => (packet::encode(&plan, &message()), Options::new()),
        };
        assert!(made.unwrap() == stream, "{plan}");
        let options = if plan.needs_ticket() { options.with_plan(&plan) } else { options };
        let arrived = &stream[(plan.budget_packets() * plan.packet_bytes()) as usize..];
        assert_eq!(packet::decode(&options, arrived), Ok(message()));
    }
}

pub(crate) fn subkey(label: &str) -> [u8; 32] {
    let nonce: [u8; 24] = format!("streamcode 3 {label:11}").as_bytes().try_into().unwrap();
    let mut subkey = [0; 32];
    XChaCha20::new(stored_key().as_bytes().into(), &nonce.into()).apply_keystream(&mut subkey);
    subkey
}

fn sip_key(label: &str) -> [u8; 16] {
    subkey(label)[..16].try_into().unwrap()
}

pub(crate) fn sip(label: &str, bytes: &[u8]) -> [u8; 8] {
    siphasher::sip::SipHasher24::new_with_key(&sip_key(label)).hash(bytes).to_le_bytes()
}

fn leb128(number: u64) -> Vec<u8> {
    if number < 128 {
        vec![number as u8]
    } else {
        [vec![number as u8 | 128], leb128(number / 128)].concat()
    }
}

pub(crate) fn description(plan: &Plan) -> Vec<u8> {
    let Shape { need, slice_bytes, gap, step, width, .. } = plan.shape();
    let numbers = plan.message_bytes().into_iter().chain([need, slice_bytes / 2, gap, step, width]);
    let times =
        plan.timing().map(|live| [live.tick.as_micros() as u64, live.latency.as_millis() as u64]);
    numbers.chain(times.into_iter().flatten()).flat_map(leb128).collect()
}

/// The name of the stored message.
pub(crate) fn name() -> [u8; 16] {
    siphasher::sip128::SipHasher24::new_with_key(&sip_key("digest")).hash(&message()).as_bytes()
}

pub(crate) fn plain_frame(plan: &Plan, number: u64, mut payload: Vec<u8>) -> Vec<u8> {
    let ticket = plan.to_string();
    let flags = (0..).zip(["-keyed", "-short", "-endless", "-lean", "-live"]);
    let flags: u8 = flags.map(|(bit, field)| u8::from(ticket.contains(field)) << bit).sum();
    let prefix = |length: u64| [&[0xb7, 0x53, flags][..], &(length as u16).to_le_bytes()].concat();
    let longest = prefix(plan.packet_bytes());
    let prefix = prefix(plan.packet_bytes() - plan.payload_bytes() + payload.len() as u64);
    let description = description(plan);
    let covered = |stamp: &[u8]| [&prefix, stamp, &description].concat();

    if !plan.is_keyed() {
        let identifier = xxhash_rust::xxh64::xxh64(&message(), 0) as u32;
        let stamp = u64::from(identifier) + (number << 32);
        let header = covered(&stamp.to_le_bytes());
        Whitening::new(stamp).apply(0, &mut payload);
        let checksum = crc32c(&[&header[..], &payload].concat(), 0).to_le_bytes();
        return [&header, &crc32c(&header, 0).to_le_bytes()[..2], &payload, &checksum].concat();
    }
    let run = if plan.is_live() { SERIAL } else { 0 };
    let name = (u128::from_le_bytes(name()) ^ u128::from(run)).to_le_bytes();
    let identifier = sip("identifier", &[&longest[..], &[0; 24], &description, &name].concat());
    let stamp = [SERIAL.to_le_bytes(), identifier, number.to_le_bytes()].concat();
    let header = covered(&stamp);
    let aead = XChaCha20Poly1305::new(&subkey("payload").into());
    let nonce = stamp[..].try_into().unwrap();
    let tag = aead.encrypt_inout_detached(nonce, &header, (&mut payload[..]).into()).unwrap();
    let sent = if plan.needs_ticket() { &header[..29] } else { &header };
    [sent, &sip("header", &header)[..4], &payload, &tag].concat()
}

/// `format` checks the payloads of bare packets against a plain encoder of its own.
pub(crate) fn assert_made_by(plain_frame: fn(&Plan, u64, Vec<u8>) -> Vec<u8>, names: &[&str]) {
    for (plan, stream) in names.iter().copied().map(stored) {
        let bare = Request::new(plan.message_bytes(), 0).with_bare(true);
        let payloads = packets(&Plan::with_shape(&bare, plan.shape()).unwrap(), &message());
        let frames =
            (0..).zip(payloads).map(|(number, payload)| plain_frame(&plan, number, payload));
        assert!(frames.collect::<Vec<_>>().concat() == stream, "{plan}");
    }
}

#[test]
fn the_stored_streams_follow_the_specification() {
    assert_made_by(plain_frame, &STORED);
}

#[test]
fn every_budgets_worth_of_lost_datagrams_is_survived_with_no_ticket() {
    let key = key(1);
    let mut patterns = 0;
    for (length, keyed) in
        [0, 1, 2, 500, 1200, 1201].into_iter().flat_map(|n| [(n, false), (n, true)])
    {
        let request = request(Some(length), KIB, 250, share("30%")).with_keyed(keyed);
        let (plan, message) = (Plan::new(&request).unwrap(), random_bytes(length, 1));
        let options = Options::new().with_longest_frame(250).with_reorder(4);
        let (sent, options) = match keyed {
            true => (keyed_packets(&plan, &key, 1, &message), options.with_key(&key)),
            false => (packets(&plan, &message), options),
        };
        assert!(plan.budget_packets() > 0 && sent.len() <= 20, "{plan}");
        let budget = plan.budget_packets() as u32;
        for lost in (0..1u32 << sent.len()).filter(|lost| lost.count_ones() == budget) {
            let arrived = without(&sent, |number| lost >> number & 1 == 1);
            assert_whole(as_datagrams(&options, arrived), &message);
            patterns += 1;
        }
    }
    assert!(patterns > 1000);
}

#[test]
fn the_header_costs_little_beside_format_2() {
    for (message, memory, packet, loss, most, most_keyed) in [
        (Some(MIB), 64 * KIB, 1200, share("1%"), 1.025, 1.05),
        (Some(MIB), 128 * KIB, 1200, share("10%"), 1.025, 1.05),
        (Some(MIB), 104 * KIB, 1200, share("50%"), 1.025, 1.05),
        (Some(64 * MIB), 4 * MIB, 1200, share("2%"), 1.025, 1.05),
        (None, 32 * KIB, 1200, packet::Loss::Bytes(MIB), 1.025, 1.05),
        (Some(200 * KIB), 16 * KIB, 222, share("10%"), 1.12, 1.32),
    ] {
        let request = request(message, memory, packet, loss);
        let length = |request: Request| Plan::new(&request).unwrap().expansion();
        let old = length(request.with_format(Format::Two));
        let growth = [request, request.with_keyed(true)].map(|request| length(request) / old);
        assert!(growth[0] <= most && growth[1] <= most_keyed, "{request:?}: {growth:?}");
    }
}
