//! A reader thread that fills a bounded queue while the command decodes or writes.
//!
//! A one-way link has no flow control, and the kernel's buffers are small. The queue takes memory
//! only while the command is behind. When the queue is full, the thread stops reading.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant};

use super::batch::Batch;
use crate::failure::{Failure, Result};
use crate::files::Input;

/// The queue's capacity for a source with back-pressure, such as a pipe.
const PIPE_BYTES: usize = 2 * READ_BYTES;
/// The queue's capacity for a source without back-pressure: a socket or a serial port.
pub(crate) const LINK_BYTES: usize = 8 << 20;
/// Enough for any batch of datagrams.
const READ_BYTES: usize = 64 * 1024;
/// The bookkeeping bytes charged for each piece, so that a flood of tiny pieces is bounded too.
const PIECE_OVERHEAD: usize = 96;
const STACK_BYTES: usize = 128 * 1024;

pub(crate) enum Arrival {
    /// Any part of a stream of bytes.
    Bytes(Vec<u8>),
    Datagrams(Batch),
    /// Nothing arrived before the time-out.
    Silence,
    End,
}

impl Arrival {
    /// What this takes of the queue's capacity.
    pub(crate) fn cost(&self) -> usize {
        match self {
            Self::Bytes(bytes) => bytes.len() + PIECE_OVERHEAD,
            Self::Datagrams(batch) => batch.bytes().len() + PIECE_OVERHEAD,
            Self::Silence | Self::End => 0,
        }
    }
}

/// What becomes of datagrams while the queue is full.
#[derive(Clone, Copy)]
pub(crate) enum Overflow {
    /// They stay in the socket's buffer, as far as it has room.
    Wait,
    /// The thread drops them, so that they can be counted.
    Shed,
}

pub(crate) struct Inbox {
    /// How messages name the source.
    name: String,
    shared: Arc<Shared>,
}

/// Waits for the next piece or the end, with the use of a buffer of [`READ_BYTES`].
trait Source: FnMut(&mut [u8]) -> io::Result<Arrival> + Send + 'static {}

impl<F: FnMut(&mut [u8]) -> io::Result<Arrival> + Send + 'static> Source for F {}

struct Shared {
    queue: Mutex<Queue>,
    changed: Condvar,
}

#[derive(Default)]
struct Queue {
    pieces: VecDeque<Arrival>,
    bytes: usize,
    capacity: usize,
    was_full: bool,
    /// Whether datagrams that find the queue full are dropped, and how many have been.
    sheds: bool,
    dropped: u64,
    /// How the source ended, once it has.
    end: Option<io::Result<()>>,
}

impl Inbox {
    /// Starts to read `source`. The thread runs until `source` or the process ends.
    fn open(name: String, mut source: impl Read + Send + 'static, capacity: usize) -> Result<Self> {
        let read = move |buffer: &mut [u8]| match source.read(buffer)? {
            0 => Ok(Arrival::End),
            count => Ok(Arrival::Bytes(buffer[..count].to_vec())),
        };
        Self::start(name, read, Queue { capacity, ..Queue::default() })
    }

    /// Starts to read datagrams, empty ones too.
    pub(super) fn of_datagrams(
        name: String,
        mut receive: impl FnMut(&mut [u8]) -> io::Result<Batch> + Send + 'static,
        overflow: Overflow,
    ) -> Result<Self> {
        let sheds = matches!(overflow, Overflow::Shed);
        let queue = Queue { capacity: LINK_BYTES, sheds, ..Queue::default() };
        Self::start(name, move |buffer: &mut [u8]| receive(buffer).map(Arrival::Datagrams), queue)
    }

    fn start(name: String, source: impl Source, queue: Queue) -> Result<Self> {
        let shared = Arc::new(Shared { queue: Mutex::new(queue), changed: Condvar::new() });
        let filled = Arc::clone(&shared);
        let started =
            thread::Builder::new().stack_size(STACK_BYTES).spawn(move || filled.fill(source));
        started.map_err(|error| Failure::no_thread(&name, &error))?;
        Ok(Self { name, shared })
    }

    pub(crate) fn of_file(input: Input) -> Result<Self> {
        let capacity = if input.is_port() { LINK_BYTES } else { PIPE_BYTES };
        Self::open(input.title(), input, capacity)
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// Whether bytes that are not read in time are lost.
    pub(crate) fn is_of_a_link(&self) -> bool {
        self.shared.lock().capacity >= LINK_BYTES
    }

    pub(crate) fn set_capacity(&self, bytes: usize) {
        self.shared.lock().capacity = bytes;
        self.shared.changed.notify_all();
    }

    /// Whether the thread ever had to stop reading.
    pub(crate) fn was_full(&self) -> bool {
        self.shared.lock().was_full
    }

    /// The datagrams dropped since the last call.
    pub(crate) fn take_dropped(&self) -> u64 {
        std::mem::take(&mut self.shared.lock().dropped)
    }

    /// Reads no more, so that the end comes after what is already in the queue.
    pub(crate) fn close(&self) {
        self.shared.lock().end.get_or_insert(Ok(()));
    }

    /// Waits for the next piece. `patience` is the time-out, if any.
    pub(crate) fn take(&self, patience: Option<Duration>) -> Result<Arrival> {
        self.wait(patience).map_err(|error| Failure::reading(&self.name, &error))
    }

    /// The source as a reader that reports end of file after `patience` without data.
    pub(crate) fn until_silence(self, patience: Option<Duration>) -> UntilSilence {
        UntilSilence { inbox: self, patience, piece: VecDeque::new(), fell_silent: false }
    }

    fn wait(&self, patience: Option<Duration>) -> io::Result<Arrival> {
        let start = Instant::now();
        let mut queue = self.shared.lock();
        while queue.pieces.is_empty() && queue.end.is_none() {
            let changed = &self.shared.changed;
            queue = match patience.map(|patience| patience.saturating_sub(start.elapsed())) {
                Some(Duration::ZERO) => return Ok(Arrival::Silence),
                Some(left) => changed.wait_timeout(queue, left).expect(UNPOISONED).0,
                None => changed.wait(queue).expect(UNPOISONED),
            };
        }
        if let Some(piece) = queue.pieces.pop_front() {
            if queue.is_full() {
                self.shared.changed.notify_all();
            }
            queue.bytes -= piece.cost();
            return Ok(piece);
        }
        queue.end.replace(Ok(())).transpose().map(|_| Arrival::End)
    }
}

pub(crate) struct UntilSilence {
    inbox: Inbox,
    patience: Option<Duration>,
    piece: VecDeque<u8>,
    pub(crate) fell_silent: bool,
}

impl Read for UntilSilence {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.piece.is_empty() && !self.fell_silent {
            match self.inbox.wait(self.patience)? {
                Arrival::Bytes(piece) => self.piece = piece.into(),
                Arrival::Datagrams(batch) => self.piece.extend(batch.bytes()),
                Arrival::Silence => self.fell_silent = true,
                Arrival::End => {}
            }
        }
        self.piece.read(out)
    }
}

const UNPOISONED: &str = "nothing panics while it holds the queue";

impl Queue {
    fn is_full(&self) -> bool {
        self.bytes >= self.capacity
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().expect(UNPOISONED)
    }

    fn fill(&self, mut source: impl Source) {
        let mut buffer = vec![0; READ_BYTES];
        let end = loop {
            match source(&mut buffer) {
                Ok(Arrival::End) => break Ok(()),
                Ok(piece) => {
                    if !self.add(piece) {
                        break Ok(());
                    }
                }
                Err(error) => break Err(error),
            }
        };
        self.lock().end = Some(end);
        self.changed.notify_all();
    }

    /// Adds a piece, and once there is room for another returns whether the inbox is still open.
    fn add(&self, piece: Arrival) -> bool {
        let mut queue = self.lock();
        if let Arrival::Datagrams(batch) = &piece
            && queue.sheds
            && queue.is_full()
        {
            queue.dropped += batch.datagrams().len() as u64;
            return queue.end.is_none();
        }
        if queue.pieces.is_empty() {
            self.changed.notify_all();
        }
        queue.bytes += piece.cost();
        queue.pieces.push_back(piece);
        queue.was_full |= queue.is_full();
        let must_wait = |queue: &mut Queue| queue.is_full() && !queue.sheds;
        self.changed.wait_while(queue, must_wait).expect(UNPOISONED).end.is_none()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_source_fills_the_queue_and_no_more() {
        let inbox = Inbox::open(String::new(), io::repeat(7), 5 * READ_BYTES).unwrap();
        while !inbox.was_full() {
            thread::sleep(Duration::from_millis(1));
        }
        for _ in 0..50 {
            assert!(inbox.shared.lock().pieces.len() <= 5);
            assert!(
                matches!(inbox.take(None), Ok(Arrival::Bytes(piece)) if piece == [7; READ_BYTES])
            );
        }
    }
}
