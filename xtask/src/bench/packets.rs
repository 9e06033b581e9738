//! The speed of a packet plan's receiver under its slowest dropper.

use std::fs;

use anyhow::{Result, ensure};
use streamcode_adversary::loss::{Attack, Dropper, Orders};
use streamcode_stream::packet::{self, Event, Key, Listener, Options, Plan};
use tempfile::NamedTempFile;

use super::peer::race;
use crate::trial::random_bytes;

const SERIAL: u64 = 1;

/// The greatest ratio to `md5sum` of the whole stream, and the dropper that causes it. `plan` is finite.
pub(super) fn under_slowest_dropper(plan: &Plan, runs: u32) -> Result<(f64, &'static str)> {
    let key = Key::from_bytes(&[7; Key::BYTES]);
    let message = random_bytes(plan.message_bytes().unwrap_or(0), 0);
    let options = Options::new().with_plan(plan).with_longest_frame(plan.packet_bytes());
    let (stream, options) = match plan.is_keyed() {
        true => (packet::encode_keyed(plan, &key, SERIAL, &message)?, options.with_key(&key)),
        false => (packet::encode(plan, &message)?, options),
    };
    let file = NamedTempFile::new()?;
    fs::write(&file, &stream)?;
    let mut slowest = (0.0, "");
    for attack in [Attack::Worst, Attack::Random] {
        let mut dropper = Dropper::new(plan, Orders::new(attack));
        let packets = (0..).zip(stream.chunks(plan.packet_bytes() as usize));
        let arrived: Vec<_> = packets.filter(|_| !dropper.drops_next()).collect();
        let ratio = race(file.path(), runs, || receive(plan, &options, &arrived, &message))?;
        if ratio > slowest.0 {
            slowest = (ratio, attack.name());
        }
    }
    Ok(slowest)
}

fn receive(
    plan: &Plan,
    options: &Options<'_>,
    arrived: &[(u32, &[u8])],
    message: &[u8],
) -> Result<()> {
    let (mut listener, mut is_right) = (Listener::new(options)?, true);
    let mut check = |event: Event<'_>| {
        if let Event::Data { offset, bytes, .. } = event {
            is_right &= message[offset as usize..].starts_with(bytes);
        }
    };
    for &(number, packet) in arrived {
        match plan.is_bare() {
            true => listener.push_bare(number, packet, &mut check)?,
            false => listener.push_datagram(packet, &mut check)?,
        };
    }
    let written = listener.finish(check)?.written;
    ensure!(is_right && written == message.len() as u64, "the listener gave another message");
    Ok(())
}
