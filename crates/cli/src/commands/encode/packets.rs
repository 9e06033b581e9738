//! Encoding against lost packets. The sender holds only the words in flight, never the message.

use std::io::Read;

use rand::RngExt;
use streamcode_stream::packet;

use super::endless;
use super::run::{Run, Setup};
use crate::args::forbid;
use crate::commands::receive::secret_rng;
use crate::console;
use crate::failure::{Result, refuse};
use crate::files::{Input, Snapshot};
use crate::values::Laps;

const READ_BYTES: usize = 64 * 1024;

pub(super) fn send(setup: Setup<'_>, input: Input) -> Result {
    let arguments = setup.arguments;
    let terms = &arguments.terms;
    let is_sized_by_file =
        setup.given.is_none() && terms.size.is_none() && !terms.is_live() && input.is_regular();
    let mut plan = match setup.given_plan() {
        Some(plan) => plan,
        None if is_sized_by_file => terms.plan_for_packets(Some(input.length().unwrap_or(0)))?,
        None => terms.plan_for_packets(terms.size)?,
    };
    let Some(length) = plan.message_bytes() else {
        if arguments.repeat != Laps::ONE {
            refuse!("an endless stream cannot --repeat; plan for a file, or with --size");
        }
        return endless::send_bytes(setup, plan, input);
    };
    setup.check(&plan)?;
    forbid(&[("--heartbeat", arguments.heartbeat.is_some())], "needs an endless stream")?;
    if arguments.flush.is_some() {
        console::warn("--flush does nothing here, since only an endless stream can be padded");
    }
    let keying = arguments.keying.open(Some(&input), &arguments.output)?;
    let key = keying.as_ref().map(|keying| &keying.file);
    if !input.is_regular() && arguments.repeat == Laps::ONE && !plan.is_up_to() {
        let run = setup.start(&plan, keying.as_ref(), Some(&input), secret_rng()?.random())?;
        return send_once(run, length, input);
    }
    let snapshot = take_snapshot(input, length, plan.is_up_to(), key.map(|file| &file.key))?;
    // A file may grow while it is read, and those in /proc misstate their length.
    if snapshot.length > length || snapshot.length < length && !plan.is_up_to() {
        if !is_sized_by_file {
            return Err(snapshot.input().wrong_length(snapshot.length, length));
        }
        plan = terms.plan_for_packets(Some(snapshot.length))?;
    }
    let run = setup.start(&plan, keying.as_ref(), Some(snapshot.input()), snapshot.name())?;
    send_laps(run, snapshot, arguments.repeat)
}

/// A message that should have `length` bytes, or if it `may_be_shorter` at most that, in a form
/// that can be read again.
fn take_snapshot(
    mut input: Input,
    length: u64,
    may_be_shorter: bool,
    key: Option<&packet::Key>,
) -> Result<Snapshot> {
    if !input.is_regular() {
        // One byte more shows that there are too many.
        input.spool(length + 1)?;
        if input.length() > Some(length) {
            return Err(input.wrong_length(format_args!("more than {length}"), length));
        }
    }
    match input.length() {
        Some(stated) if stated > length || stated < length && !may_be_shorter => {
            Err(input.wrong_length(stated, length))
        }
        _ => Snapshot::take(input, key),
    }
}

/// Sends a regular file, round and round.
fn send_laps(mut run: Run, mut snapshot: Snapshot, laps: Laps) -> Result {
    for lap in 0..laps.count().unwrap_or(u64::MAX) {
        if lap > 0 {
            run.end_lap()?;
            run.frames.next_lap()?;
        }
        snapshot.replay(|piece| run.send(piece))?;
    }
    run.finish()
}

/// Sends a pipe that must hold `length` bytes.
fn send_once(mut run: Run, length: u64, mut input: Input) -> Result {
    let mut buffer = vec![0; READ_BYTES];
    let mut left = length;
    loop {
        run.outlet.flush()?;
        let count = input.read(&mut buffer).map_err(|error| input.failure(&error))?;
        if count == 0 && left > 0 {
            return Err(input.wrong_length(length - left, length));
        }
        // The last bytes wait for the end, so that no receiver succeeds with too long a message.
        let is_last = count as u64 >= left;
        if is_last && (count as u64 > left || has_more(&mut input)?) {
            return Err(input.wrong_length(format_args!("more than {length}"), length));
        }
        run.send(&buffer[..count])?;
        if is_last {
            return run.finish();
        }
        left -= count as u64;
    }
}

fn has_more(input: &mut Input) -> Result<bool> {
    input.read(&mut [0]).map(|count| count > 0).map_err(|error| input.failure(&error))
}
