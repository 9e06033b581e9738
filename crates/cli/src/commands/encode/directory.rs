//! Sending a directory, once or as its files appear.

use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use sha2::{Digest, Sha256};
use streamcode_stream::packet::Content;

use super::Arguments;
use super::feed::Feed;
use super::run::Setup;
use crate::failure::{Failure, Result, refuse};
use crate::files::plan_beside;
use crate::human::counted;
use crate::tree::{DATA_BYTES, Message, Ready, Reminders, Reserved, Spool};
use crate::{cleanup, console};

const SETTLE: Duration = Duration::from_secs(2);
const SCAN_INTERVAL: Duration = Duration::from_millis(250);
/// A large directory is scanned less often, so that scans take at most 1/`SCAN_SHARE` of the time.
const SCAN_SHARE: u32 = 10;
/// Without `--watch`, how long a file that is still being written is waited for, beyond `--settle`.
const PATIENCE: Duration = Duration::from_secs(60);

pub(super) fn send(setup: Setup<'_>) -> Result {
    let arguments = setup.arguments;
    let settle = arguments.settle.unwrap_or(SETTLE);
    let mut spool = Spool::open(&arguments.input, reserved(arguments), settle)?;
    let plan = setup.plan_for(Content::Files)?;
    let feed = Feed::start(setup, plan, None)?;
    if arguments.repeat.count().is_none() && feed.is_to_a_file() {
        refuse!("--repeat forever would fill the disk; send to a pipe, a port or UDP");
    }
    let flight_bytes = feed.plan.word_bytes() * feed.plan.shape().width;
    let reminders = Reminders::new(flight_bytes, !arguments.watch);
    let mut packer = Packer { feed, reminders, started: 0, busy: Duration::ZERO };

    let patience = (!arguments.watch).then(|| settle.saturating_add(PATIENCE));
    let mut passes = 0..arguments.repeat.count().unwrap_or(u64::MAX);
    let sent = passes.try_for_each(|_| packer.pass(&mut spool, patience));
    let has_no_end = arguments.watch || arguments.repeat.count().is_none();
    match sent {
        Err(Failure::Stopped) if has_no_end => packer.call_roll()?,
        Err(failure) => return packer.call_roll().and(packer.feed.break_off(failure)),
        Ok(()) => {}
    }
    packer.feed.finish()?;
    if spool.failures > 0 && !has_no_end {
        refuse!("{} could not be sent", counted(spool.failures, "file"));
    }
    Ok(())
}

fn reserved(arguments: &Arguments) -> Reserved {
    let Arguments { input, output, keying, status, .. } = arguments;
    let plan = plan_beside(output);
    let flagged = [&keying.key, &keying.state, status].into_iter().flatten();
    let own: Vec<&Path> = flagged.chain([output, &plan]).map(AsRef::as_ref).collect();
    Reserved::new(input, &own)
}

/// Turns files into records.
struct Packer {
    feed: Feed,
    reminders: Reminders,
    /// The files so far, which numbers the next.
    started: u64,
    /// The part of the current scan that went to sending.
    busy: Duration,
}

impl Packer {
    /// Sends every file once it is complete. With no `patience` for those that are not, it never ends.
    fn pass(&mut self, spool: &mut Spool, patience: Option<Duration>) -> Result {
        spool.forget();
        let mut first_scan_ended = None;
        loop {
            let start = Instant::now();
            self.busy = Duration::ZERO;
            spool.scan(&mut |ready| self.send_file(ready))?;
            let scanning = start.elapsed().saturating_sub(self.busy);
            let waited = first_scan_ended.get_or_insert_with(Instant::now).elapsed();
            if patience
                .is_some_and(|patience| waited > patience || spool.waiting().next().is_none())
            {
                break;
            }
            self.rest(SCAN_INTERVAL.max(scanning * SCAN_SHARE))?;
        }
        let unsent = spool.waiting().inspect(|name| {
            console::warn(format_args!("cannot send {name}: it is still being written"));
        });
        spool.failures += unsent.count() as u64;
        self.call_roll().and_then(|()| cleanup::check_stop())
    }

    fn rest(&mut self, time: Duration) -> Result {
        let start = Instant::now();
        while let Some(left) = time.checked_sub(start.elapsed()) {
            cleanup::check_stop()?;
            self.remind()?;
            thread::sleep(self.feed.patience()?.min(left));
            self.feed.idle()?;
        }
        Ok(())
    }

    /// The inner result says whether the file was read whole and unchanged.
    fn send_file(&mut self, mut ready: Ready) -> Result<io::Result<bool>> {
        cleanup::check_stop()?;
        let start = Instant::now();
        ready.entry.number = self.started;
        self.started += 1;
        let hash = self.send_bytes(&ready)?;
        ready.entry.is_withdrawn = !matches!(hash, Ok(Some(_)));
        if let Ok(Some(hash)) = hash {
            self.put(&Message::End(hash))?;
            self.feed.totals().files_sent += u64::from(!ready.entry.is_folder);
            let event = if ready.entry.is_folder { "folder" } else { "file" };
            self.feed.status().write_of(event, &ready.entry, None);
        } else {
            self.put(&Message::Withdrawal)?;
        }
        self.reminders.note(ready.entry, self.feed.offset, Instant::now());
        self.remind()?;
        self.busy += start.elapsed();
        cleanup::check_stop().map(|()| hash.map(|hash| hash.is_some()))
    }

    /// Sends a file's start and its bytes. Gives their hash, unless the file changed or the command must stop.
    fn send_bytes(&mut self, ready: &Ready) -> Result<io::Result<Option<[u8; 32]>>> {
        let start = Message::Start(ready.entry.clone());
        let mut hash = Sha256::new_with_prefix(start.to_bytes());
        self.put(&start)?;
        let (mut room, mut left) = ([0; DATA_BYTES], ready.entry.size);
        while let Some(mut file) = ready.file.as_ref().filter(|_| left > 0) {
            let piece = &mut room[..left.min(DATA_BYTES as u64) as usize];
            match file.read_exact(piece) {
                Ok(()) if !cleanup::is_stopping() => {}
                Err(error)
                    if error.kind() != ErrorKind::UnexpectedEof
                        || ready.is_unchanged().unwrap_or(true) =>
                {
                    return Ok(Err(error));
                }
                _ => return Ok(Ok(None)),
            }
            hash.update(&piece);
            left -= piece.len() as u64;
            self.put(&Message::Data(piece))?;
            self.remind()?;
        }
        Ok(ready.is_unchanged().map(|is_unchanged| is_unchanged.then(|| hash.finalize().into())))
    }

    /// Repeats the names that are due.
    fn remind(&mut self) -> Result {
        let (offset, now) = (self.feed.offset, Instant::now());
        while let Some(entry) = self.reminders.next_due(offset, now) {
            self.put(&Message::Reminder(entry))?;
        }
        if self.feed.offset > offset { self.put(&Message::Total(self.started)) } else { Ok(()) }
    }

    /// Repeats every name once more.
    fn call_roll(&mut self) -> Result {
        self.reminders.take_all().try_for_each(|entry| self.put(&Message::Reminder(entry)))?;
        self.put(&Message::Total(self.started))
    }

    fn put(&mut self, message: &Message<'_>) -> Result {
        self.feed.add_record(&message.to_bytes());
        self.feed.send()
    }
}
