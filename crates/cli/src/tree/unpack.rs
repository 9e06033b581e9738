//! Turns the records of a stream of files into staged files, and accounts for those that are lost.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread::{self, JoinHandle};

use cap_std::fs::Dir;
use sha2::{Digest, Sha256};

use super::ledger::Ledger;
use super::message::{Entry, Message};
use super::publish::{Destination, Job, Outcome};
use super::system;

/// With this many files waiting for the disk, the receiver stops reading.
const MAX_WAITING_JOBS: usize = 1 << 14;

pub(crate) struct Unpacker {
    ledger: Ledger,
    current: Option<Arriving>,
    /// How many files have been staged, which gives the next its temporary name.
    staged: u64,
    /// The jobs that wait for [`Self::release`].
    held: Vec<Job>,
    /// The number of each file whose outcome is still to come. One of an earlier stream has `u64::MAX`.
    unfinished: VecDeque<u64>,
    publisher: Option<Publisher>,
    outcomes: Receiver<Outcome>,
}

struct Publisher {
    staging: Dir,
    jobs: SyncSender<Job>,
    thread: JoinHandle<()>,
}

/// The file in progress.
struct Arriving {
    entry: Entry,
    file: File,
    staged_name: String,
    hash: Sha256,
    lacking: u64,
}

impl Unpacker {
    /// Creates the directory at `path` if need be. None of `own_files` is ever replaced.
    pub(crate) fn open(path: &Path, own_files: &[&Path]) -> io::Result<Self> {
        let destination = Destination::open(path, own_files)?;
        let staging = destination.staging.try_clone()?;
        let (jobs, queue) = mpsc::sync_channel(MAX_WAITING_JOBS);
        let (done, outcomes) = mpsc::channel();
        let thread = thread::Builder::new().spawn(move || destination.serve(&queue, &done))?;
        Ok(Self {
            ledger: Ledger::default(),
            current: None,
            staged: 0,
            held: Vec::new(),
            unfinished: VecDeque::new(),
            publisher: Some(Publisher { staging, jobs, thread }),
            outcomes,
        })
    }

    /// Turns to a stream whose files before `first` are accounted for.
    pub(crate) fn start_at(&mut self, first: u64) {
        self.give_up(io::Error::other("its sender stopped"));
        self.ledger.start_at(first);
        self.unfinished.iter_mut().for_each(|number| *number = u64::MAX);
    }

    /// Takes the next record that arrived, which may be the first after a gap.
    pub(crate) fn take(&mut self, record: &[u8], follows_gap: bool) {
        if follows_gap {
            self.give_up(io::Error::other("part of it was in a gap"));
        }
        match Message::read(record) {
            Some(Message::Start(entry)) => self.start(entry, record),
            Some(Message::Data(bytes)) => {
                if let Some(Err(cause)) = self.current.as_mut().map(|file| file.write(bytes)) {
                    self.give_up(cause);
                }
            }
            Some(Message::End(hash)) => self.end(hash),
            Some(Message::Withdrawal) => drop(self.discard()),
            Some(Message::Reminder(entry)) => self.remember(entry),
            Some(Message::Total(count)) => self.ledger.hear_total(count),
            None => {}
        }
    }

    /// Lets the files that are whole be published.
    pub(crate) fn release(&mut self) {
        let Some(Publisher { jobs, .. }) = &self.publisher else { return };
        for job in self.held.drain(..) {
            jobs.send(job).expect("the publisher runs until it has no sender");
        }
    }

    pub(crate) fn next_outcome(&mut self) -> Option<Outcome> {
        let outcome = self.outcomes.try_recv().ok()?;
        self.unfinished.pop_front();
        Some(outcome)
    }

    /// The lowest number of a file that has been neither published nor named as lost.
    pub(crate) fn first_unaccounted(&self) -> u64 {
        let current = self.current.as_ref().map(|file| file.entry.number);
        self.unfinished.iter().copied().chain(current).fold(self.ledger.first_unheard(), u64::min)
    }

    /// Whether some file's outcome is still to come.
    pub(crate) fn is_publishing(&self) -> bool {
        !self.unfinished.is_empty()
    }

    /// How many files were sent whose names never came.
    pub(crate) fn unnamed(&self) -> u64 {
        self.ledger.unnamed()
    }

    /// Gives up the file in progress, and waits until every outcome is known.
    pub(crate) fn close(&mut self) {
        self.give_up(io::Error::other("the stream stopped inside it"));
        self.release();
        if let Some(Publisher { staging, jobs, thread }) = self.publisher.take() {
            drop((staging, jobs));
            thread.join().expect("the publisher does not panic");
        }
    }

    fn start(&mut self, entry: Entry, record: &[u8]) {
        self.give_up(io::Error::other("it had no end"));
        self.ledger.hear(entry.number);
        let Some(Publisher { staging, .. }) = &self.publisher else { return };
        self.staged += 1;
        let staged_name = self.staged.to_string();
        let checked = entry.name.to_path().map_err(io::Error::other);
        match checked.and_then(|_| system::create(staging, &staged_name, entry.is_executable)) {
            Ok(file) => {
                let (hash, lacking) = (Sha256::new_with_prefix(record), entry.size);
                self.current = Some(Arriving { entry, file, staged_name, hash, lacking });
            }
            Err(cause) => self.hold(Job::Miss(entry, cause)),
        }
    }

    fn remember(&mut self, entry: Entry) {
        let is_news = self.ledger.hear(entry.number);
        if is_news && !entry.is_withdrawn {
            self.hold(Job::Miss(entry, io::Error::other("its start was missed")));
        }
    }

    fn end(&mut self, hash: [u8; 32]) {
        let Some(current) = &self.current else { return };
        if current.lacking > 0 || current.hash.clone().finalize()[..] != hash {
            return self.give_up(io::Error::other("its hash is wrong"));
        }
        // Some file systems keep no times, and the bytes matter more.
        let _ = current.file.set_modified(current.entry.time());
        if let Some(Arriving { entry, staged_name, .. }) = self.current.take() {
            self.hold(Job::Publish(entry, staged_name));
        }
    }

    fn give_up(&mut self, cause: io::Error) {
        if let Some(entry) = self.discard() {
            self.hold(Job::Miss(entry, cause));
        }
    }

    /// Removes what there is of the file in progress.
    fn discard(&mut self) -> Option<Entry> {
        let Arriving { entry, file, staged_name, .. } = self.current.take()?;
        drop(file);
        // Whatever is left goes with the staging folder.
        let _ = self.publisher.as_ref()?.staging.remove_file(staged_name);
        Some(entry)
    }

    fn hold(&mut self, job: Job) {
        let (Job::Publish(entry, _) | Job::Miss(entry, _)) = &job;
        self.unfinished.push_back(entry.number);
        self.held.push(job);
    }
}

impl Drop for Unpacker {
    fn drop(&mut self) {
        self.close();
    }
}

impl Arriving {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let lacking = self.lacking.checked_sub(bytes.len() as u64);
        self.lacking =
            lacking.ok_or_else(|| io::Error::other("it is longer than its stated size"))?;
        self.hash.update(bytes);
        self.file.write_all(bytes)
    }
}
