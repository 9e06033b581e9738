//! The frame parser and the listener. An input says what a link does to the frames of several senders.

#![no_main]

use std::sync::LazyLock;
use std::time::Duration;

use gf256::crc::crc32c;
use libfuzzer_sys::arbitrary::{Result, Unstructured};
use streamcode_stream::Format;
use streamcode_stream::packet::{self, Event, Key, Listener, Live, Loss, Options, Plan, Request};

const MESSAGE_BYTES: usize = 3000;
const LONGEST_FRAME: u64 = 200;
const SERIAL: u64 = 5;

static KEY: LazyLock<Key> = LazyLock::new(|| Key::from_bytes(&[1; 32]));

struct Stream {
    plan: Plan,
    message: Vec<u8>,
    frames: Vec<Vec<u8>>,
}

/// The first three are under the key, with the serial that is taken.
static STREAMS: LazyLock<Vec<Stream>> = LazyLock::new(|| {
    let finite = Request::new(Some(MESSAGE_BYTES as u64), 1500).with_loss(Loss::Bytes(1000));
    let endless = Request::new(None, 1500).with_loss(Loss::Bytes(1000));
    let terms = Live::new(Duration::from_millis(10)).with_outage(Duration::from_millis(30));
    let live = Request::new(None, 1500).with_live(terms);
    let kinds = [
        (finite, Some(SERIAL)),
        (endless, Some(SERIAL)),
        (live, Some(SERIAL)),
        (finite, Some(SERIAL - 1)),
        (finite, None),
        (finite, None),
        (endless, None),
        (live, None),
        (finite.with_format(Format::Two), None),
    ];
    let stream = |(seed, (request, serial)): (usize, (Request, Option<u64>))| {
        let request = request.with_packet_bytes(LONGEST_FRAME).with_keyed(serial.is_some());
        let plan = Plan::new(&request).unwrap();
        let message: Vec<u8> = (0..MESSAGE_BYTES).map(|at| (at * at / 7 + seed) as u8).collect();
        let bytes = match serial {
            Some(serial) => packet::encode_keyed(&plan, &KEY, serial, &message),
            None => packet::encode(&plan, &message),
        };
        Stream { plan, message, frames: frames(&plan, &bytes.unwrap()) }
    };
    kinds.into_iter().enumerate().map(stream).collect()
});

fn frames(plan: &Plan, mut stream: &[u8]) -> Vec<Vec<u8>> {
    let next = || {
        let stated = u16::from_le_bytes(*stream.get(3..)?.first_chunk()?);
        let length = if plan.is_live() { stated.into() } else { plan.packet_bytes() as usize };
        stream.split_off(..length).map(Vec::from)
    };
    std::iter::from_fn(next).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = run(&mut Unstructured::new(bytes));
});

fn run(choices: &mut Unstructured<'_>) -> Result<()> {
    let (has_key, resumes, is_of_datagrams): (bool, bool, bool) = choices.arbitrary()?;
    let mut options =
        Options::new().with_reorder(choices.int_in_range(0..=8)?).with_memory(1 << 16);
    if has_key {
        options = options.with_key(&KEY).with_serials_after(SERIAL - 1);
    }
    if resumes {
        options = options.resuming();
    }
    let (arrivals, is_forged) = arrivals(choices)?;
    // Without a key a forger can have anything written.
    let is_checked = has_key || !is_forged;
    let senders = if has_key { &STREAMS[..3] } else { &STREAMS[4..] };
    let mut suspects: Vec<&Stream> = senders.iter().collect();
    let mut check = |event: Event<'_>| match event {
        Event::Data { offset, bytes, .. } if is_checked => {
            suspects.retain(|sender| sender.message[offset as usize..].starts_with(bytes));
            assert!(!suspects.is_empty(), "bytes that no one sender sent");
        }
        Event::Restart => suspects = senders.iter().collect(),
        _ => {}
    };

    if is_of_datagrams {
        let mut listener = Listener::new(&options).unwrap();
        arrivals.iter().for_each(|datagram| _ = listener.push_datagram(datagram, &mut check));
        let report = listener.finish(&mut check).unwrap_or(listener.report());
        assert!(report.packets_repeated <= report.packets_received);
        return Ok(());
    }
    let mut buffer = [0; 4096];
    let options = options.with_longest_frame(LONGEST_FRAME);
    let mut listener = Listener::in_buffer(&options, &mut buffer).unwrap();
    arrivals.iter().for_each(|piece| _ = listener.push(piece, &mut check));
    _ = listener.finish(&mut check);
    Ok(())
}

/// What arrives, and whether any of it was made to pass its checksums.
fn arrivals(choices: &mut Unstructured<'_>) -> Result<(Vec<Vec<u8>>, bool)> {
    let (mut arrivals, mut is_forged) = (Vec::<Vec<u8>>::new(), false);
    while !choices.is_empty() && arrivals.len() < 500 {
        let stream = choices.choose(&STREAMS)?;
        let (action, at, count): (u8, u8, u8) = choices.arbitrary()?;
        let (at, count) = (usize::from(at), usize::from(count));
        match (action % 6, arrivals.last_mut()) {
            (1, _) => arrivals.push(stream.plan.to_string().into_bytes()),
            (2, _) => arrivals.push(choices.bytes(count.min(choices.len()))?.to_vec()),
            (3, Some(last)) => last.truncate(at),
            (4 | 5, Some(last)) => {
                last.iter_mut().skip(at).take(1).for_each(|byte| *byte ^= count as u8);
                if action % 6 == 5 {
                    is_forged = true;
                    mend_checksums(last);
                }
            }
            _ => arrivals.extend(stream.frames.iter().cycle().skip(at).take(count % 32).cloned()),
        }
    }
    Ok((arrivals, is_forged))
}

/// Gives a frame of format 3 without a key the checksums of whatever it now says.
fn mend_checksums(frame: &mut [u8]) {
    let Some((body, checksum)) = frame.split_last_chunk_mut::<4>() else { return };
    let has_flag = |flag: u8| usize::from(body.get(2).is_some_and(|flags| flags & flag != 0));
    let integers = 6 - has_flag(4) + 2 * has_flag(16);
    let ends = (13..body.len()).filter(|&at| body[at] < 0x80);
    let Some(end) = ends.map(|at| at + 1).nth(integers - 1) else { return };
    let (header, rest) = body.split_at_mut(end);
    let Some((check, payload)) = rest.split_first_chunk_mut::<2>() else { return };
    *check = (crc32c(header, 0) as u16).to_le_bytes();
    *checksum = crc32c(payload, crc32c(header, 0)).to_le_bytes();
}
