//! Stored live streams, and a plain encoder of their payloads that follows `docs/frames.md`.

use streamcode_field::{Gf65536, Points, poly};
use streamcode_stream::packet::{self, Identifier, Options, Plan, Shape, Transmitter};

use super::simulation::*;
use crate::format::{message, stored};
use crate::format_3::{SERIAL, name, plain_frame, stored_key};

const STORED: [&str; 3] =
    ["../live/stored/described", "../live/stored/keyed", "../live/stored/keyed-short"];

/// What the source gave before each tick. Some slices are full, some empty, and some of odd length.
/// No word starts with an empty one, since a sender with nothing to protect would skip that tick.
fn source() -> Timed {
    let (message, mut offset) = (message(), 0);
    let pieces =
        [32, 0, 7, 0, 5, 1, 0, 0, 20, 32, 31, 32].into_iter().cycle().map_while(|length| {
            let rest = message.get(offset..).filter(|rest| !rest.is_empty())?;
            offset += length;
            Some(rest[..length.min(rest.len())].to_vec())
        });
    (0..).step_by(10).map(ms).zip(pieces).collect()
}

/// Slice `index` of new data, as far as it is sent.
fn plain_slice(source: &Timed, index: usize) -> Vec<u8> {
    let offset: usize = source.iter().take(index).map(|(_, bytes)| bytes.len()).sum();
    let data = source.get(index).map_or(&[][..], |(_, bytes)| bytes);
    let used = data.len() as u16 + if index + 1 >= source.len() { 1 << 15 } else { 0 };
    [&used.to_le_bytes(), &(offset as u64).to_le_bytes()[..6], data].concat()
}

fn plain_value(slices: &[Vec<u8>], point: usize) -> Vec<u8> {
    let byte = |slice: &Vec<u8>, at: usize| slice.get(at).copied().unwrap_or(0);
    let symbol = |lane: usize| {
        let symbol = |slice| u16::from_le_bytes([byte(slice, 2 * lane), byte(slice, 2 * lane + 1)]);
        let values: Vec<_> = slices.iter().map(symbol).collect();
        let polynomial = poly::interpolate(&Gf65536, Points::From(0), &values).unwrap();
        poly::evaluate(&Gf65536, &polynomial, point as u16).to_le_bytes()
    };
    let lanes = slices.iter().map(Vec::len).max().unwrap().div_ceil(2);
    slices.get(point).cloned().unwrap_or_else(|| (0..lanes).flat_map(symbol).collect())
}

fn plain_stream(plan: &Plan) -> Vec<u8> {
    let Shape { need, step, width, .. } = plan.shape();
    let ([need, step, width], source) = ([need, step, width].map(|n| n as usize), source());
    let frame = |number: usize| {
        let mut payload = Vec::new();
        for age in 0..width {
            let slice = (number / step).checked_sub(age).map_or(Vec::new(), |word| {
                let slices: Vec<_> =
                    (0..need).map(|i| plain_slice(&source, word * need + i)).collect();
                plain_value(&slices, number - word * step)
            });
            if age + 1 < width {
                payload.extend((slice.len() as u16).to_le_bytes());
            }
            payload.extend(slice);
        }
        plain_frame(plan, number as u64, payload)
    };
    (0..((source.len() - 1) / need + width) * step).flat_map(frame).collect()
}

#[test]
fn stored_streams_follow_the_specification_decode_and_are_made_again() {
    let key = stored_key();
    for (plan, stream) in STORED.map(stored) {
        assert!(plain_stream(&plan) == stream, "{plan}");
        let (transmitter, options) = match plan.is_keyed() {
            true => {
                (Transmitter::keyed(&plan, &key, SERIAL, &name()), Options::new().with_key(&key))
            }
            false => (Transmitter::new(&plan, Identifier::of(&message())), Options::new()),
        };
        assert!(
            whole(&transmit_late(transmitter.unwrap(), &source(), || ms(0))) == stream,
            "{plan}"
        );
        let options = if plan.needs_ticket() { options.with_plan(&plan) } else { options };
        assert_eq!(packet::decode(&options, &stream[50..]), Ok(message()));
    }
}
