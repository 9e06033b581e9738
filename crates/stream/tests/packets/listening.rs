//! What the tests of a `Listener` share.

use streamcode_stream::packet::{self, Event, Key, Listener, Options, Plan};

use crate::support::*;

pub(crate) fn key(seed: u8) -> Key {
    Key::from_bytes(&[seed; 32])
}

/// 40,000 bytes in 8 KiB, with any 10% lost, in frames that state their plan if `packet` ≥ 200.
pub(crate) fn plan_of(message: Option<u64>, packet: u64, keyed: bool) -> Plan {
    let loss = if message.is_some() { share("10%") } else { packet::Loss::Bytes(40 * packet) };
    Plan::new(&request(message, 8 * KIB, packet, loss).with_keyed(keyed)).unwrap()
}

pub(crate) fn keyed_packets(plan: &Plan, key: &Key, serial: u64, message: &[u8]) -> Packets {
    let stream = packet::encode_keyed(plan, key, serial, message).unwrap();
    stream.chunks(plan.packet_bytes() as usize).map(<[u8]>::to_vec).collect()
}

/// Appends a listener's data, and checks that each piece and gap is where the last ended.
#[derive(Default)]
pub(crate) struct Heard {
    pub(crate) output: Vec<u8>,
    pub(crate) offset: u64,
    pub(crate) rivals: u32,
}

impl Heard {
    pub(crate) fn note(&mut self, event: Event<'_>) {
        match event {
            Event::Data { offset, bytes, .. } => {
                assert_eq!(offset, self.offset);
                self.offset += bytes.len() as u64;
                self.output.extend_from_slice(bytes);
            }
            Event::Gap(gap) => {
                assert_eq!(gap.offset, self.offset);
                self.offset += gap.bytes;
            }
            Event::Restart => self.offset = 0,
            Event::Rival(_) => self.rivals += 1,
            _ => {}
        }
    }
}

pub(crate) fn as_datagrams<T: AsRef<[u8]>>(
    options: &Options,
    datagrams: impl IntoIterator<Item = T>,
) -> Outcome {
    let mut listener = Listener::new(options).unwrap();
    let mut heard = Heard::default();
    for datagram in datagrams {
        // An error comes again from `finish`.
        let _ = listener.push_datagram(datagram.as_ref(), |event| heard.note(event));
    }
    let result = listener.finish(|event| heard.note(event));
    (heard.output, result)
}

/// Listens in a buffer of just the size that `plan` needs, with as little work a call as can be.
pub(crate) fn in_firmware<T: AsRef<[u8]>>(
    options: &Options,
    plan: &Plan,
    pieces: impl IntoIterator<Item = T>,
) -> Outcome {
    let options = options.with_longest_frame(plan.packet_bytes());
    let mut buffer = vec![0xa5; options.buffer_bytes(plan) as usize + 1];
    let mut listener = Listener::in_buffer(&options, &mut buffer[1..]).unwrap();
    let mut heard = Heard::default();
    for piece in pieces {
        let mut rest = piece.as_ref();
        while !rest.is_empty() {
            rest = &rest[listener.offer(rest, |event| heard.note(event))..];
            while listener.is_busy() {
                let _ = listener.work(0, |event| heard.note(event));
            }
        }
    }
    let result = listener.finish(|event| heard.note(event));
    (heard.output, result)
}

/// Checks that the message is whole by both ways in, and gives the report for datagrams.
#[track_caller]
pub(crate) fn assert_arrives(
    options: &Options,
    plan: &Plan,
    frames: &[Vec<u8>],
    message: &[u8],
) -> packet::Report {
    assert_whole(in_firmware(options, plan, frames.concat().chunks(77)), message);
    assert_whole(as_datagrams(options, frames), message)
}
