//! Released streams, and a plain encoder that follows the specification line by line.

use std::fs;
use std::path::Path;

use gf256::crc::crc32c;
use streamcode_field::{Gf65536, Points, poly};
use streamcode_stream::packet::{self, Plan, Receiver, Shape};

use crate::support::*;

const STORED: [&str; 4] = ["file", "bare", "endless", "block"];

/// The message of every stored stream.
pub(crate) fn message() -> Vec<u8> {
    (0..1000u32).map(|i| (i * i / 7 + i) as u8).collect()
}

pub(crate) fn stored(name: &str) -> (Plan, Vec<u8>) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/packets/stored");
    let ticket = fs::read_to_string(folder.join(format!("{name}.stream.plan"))).unwrap();
    (ticket.parse().unwrap(), fs::read(folder.join(format!("{name}.stream"))).unwrap())
}

#[test]
fn stored_streams_decode_and_are_made_again() {
    for (plan, stream) in STORED.map(stored) {
        assert!(packet::encode(&plan, &message()).unwrap() == stream, "{plan}");
        let mut receiver = Receiver::new(&plan).unwrap();
        let mut output = Vec::new();
        let numbered = (0..).zip(stream.chunks(plan.packet_bytes() as usize));
        for (number, packet) in numbered.skip(plan.budget_packets() as usize) {
            let sink = |bytes: &[u8]| output.extend_from_slice(bytes);
            match plan.is_bare() {
                true => receiver.push_bare(number, packet, sink).unwrap(),
                false => receiver.push(packet, sink).unwrap(),
            };
        }
        assert_whole((output, receiver.finish()), &message());
    }
}

/// Word `index` as symbols, with its header if the stream is endless.
fn plain_word(plan: &Plan, message: &[u8], index: usize) -> Vec<u16> {
    let size = plan.word_bytes() as usize;
    let offset = message.len().min(index * size);
    let used = &message[offset..message.len().min(offset + size)];
    let mut bytes = Vec::new();
    if plan.message_bytes().is_none() {
        let is_last = offset + used.len() == message.len();
        bytes.extend((offset as u64).to_le_bytes());
        bytes.extend((used.len() as u32 | u32::from(is_last) << 31).to_le_bytes());
        bytes.extend(crc32c(&[&bytes, used].concat(), 0).to_le_bytes());
    }
    bytes.extend(used);
    bytes.resize((plan.shape().need * plan.shape().slice_bytes) as usize, 0);
    bytes.chunks(2).map(|pair| u16::from_le_bytes([pair[0], pair[1]])).collect()
}

fn plain_packet(plan: &Plan, message: &[u8], number: u64) -> Vec<u8> {
    let Shape { slice_bytes, step, width, .. } = plan.shape();
    let words = plan.words().unwrap_or(u64::MAX);
    let lanes = slice_bytes as usize / 2;
    let mut slots = vec![vec![0; lanes]; width.min(words) as usize];
    for word in (0..words.min(number / step + 1)).filter(|word| number < (word + width) * step) {
        let symbols = plain_word(plan, message, word as usize);
        let slot = &mut slots[(word % width.min(words)) as usize];
        for (lane, symbol) in slot.iter_mut().enumerate() {
            let values: Vec<_> = symbols.iter().copied().skip(lane).step_by(lanes).collect();
            let polynomial = poly::interpolate(&Gf65536, Points::From(0), &values).unwrap();
            *symbol = poly::evaluate(&Gf65536, &polynomial, (number - word * step) as u16);
        }
    }
    let payload: Vec<u8> = slots.concat().iter().flat_map(|symbol| symbol.to_le_bytes()).collect();
    if plan.is_bare() {
        return payload;
    }
    let ticket = plan.to_string();
    let seed = u32::from_str_radix(&ticket[ticket.len() - 8..], 16).unwrap();
    let identifier = xxhash_rust::xxh64::xxh64(message, 0) as u32;
    let body = [&identifier.to_le_bytes()[..], &(number as u32).to_le_bytes(), &payload].concat();
    [&body[..], &crc32c(&body, seed).to_le_bytes()].concat()
}

#[test]
fn the_stored_streams_follow_the_specification() {
    for (plan, stream) in STORED.map(stored) {
        for (number, packet) in (0..).zip(stream.chunks(plan.packet_bytes() as usize)) {
            assert_eq!(packet, plain_packet(&plan, &message(), number), "{plan} {number}");
        }
    }
}
