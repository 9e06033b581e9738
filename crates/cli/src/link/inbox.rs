//! A reader thread that fills a bounded queue while the command decodes or writes.
//!
//! A one-way link has no flow control, and the kernel's buffers are small. The queue takes memory
//! only while the command is behind. When the queue is full, the thread stops reading.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant};

use crate::failure::{Failure, Result};
use crate::files::Input;

/// The queue's capacity for a source with back-pressure, such as a pipe.
const PIPE_BYTES: usize = 2 * READ_BYTES;
/// The queue's capacity for a source without back-pressure: a socket or a serial port.
pub(crate) const LINK_BYTES: usize = 8 << 20;
/// Enough for any datagram.
const READ_BYTES: usize = 64 * 1024;
/// The bookkeeping bytes charged for each piece, so that a flood of tiny pieces is bounded too.
const PIECE_OVERHEAD: usize = 96;
const STACK_BYTES: usize = 128 * 1024;

pub(crate) enum Arrival {
    /// What one read gave: a whole datagram, or any part of a stream of bytes.
    Bytes(Vec<u8>),
    /// Nothing arrived before the time-out.
    Silence,
    End,
}

pub(crate) struct Inbox {
    /// How messages name the source.
    name: String,
    shared: Arc<Shared>,
}

struct Shared {
    queue: Mutex<Queue>,
    changed: Condvar,
}

#[derive(Default)]
struct Queue {
    pieces: VecDeque<Vec<u8>>,
    bytes: usize,
    capacity: usize,
    was_full: bool,
    /// How the source ended, once it has.
    end: Option<io::Result<()>>,
}

impl Inbox {
    /// Starts to read `source`. The thread runs until `source` or the process ends.
    pub(crate) fn open(
        name: String,
        source: impl Read + Send + 'static,
        capacity: usize,
    ) -> Result<Self> {
        let queue = Mutex::new(Queue { capacity, ..Queue::default() });
        let shared = Arc::new(Shared { queue, changed: Condvar::new() });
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
            queue.bytes -= cost(&piece);
            return Ok(Arrival::Bytes(piece));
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
                Arrival::Silence => self.fell_silent = true,
                Arrival::End => {}
            }
        }
        self.piece.read(out)
    }
}

const UNPOISONED: &str = "nothing panics while it holds the queue";

fn cost(piece: &[u8]) -> usize {
    piece.len() + PIECE_OVERHEAD
}

impl Queue {
    fn is_full(&self) -> bool {
        self.bytes >= self.capacity
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().expect(UNPOISONED)
    }

    fn fill(&self, mut source: impl Read) {
        let mut buffer = vec![0; READ_BYTES];
        let end = loop {
            match source.read(&mut buffer) {
                Ok(0) => break Ok(()),
                Ok(count) => self.add(buffer[..count].to_vec()),
                Err(error) => break Err(error),
            }
        };
        self.lock().end = Some(end);
        self.changed.notify_all();
    }

    /// Adds a piece, and returns when there is room for another.
    fn add(&self, piece: Vec<u8>) {
        let mut queue = self.lock();
        if queue.pieces.is_empty() {
            self.changed.notify_all();
        }
        queue.bytes += cost(&piece);
        queue.pieces.push_back(piece);
        queue.was_full |= queue.is_full();
        drop(self.changed.wait_while(queue, |queue| queue.is_full()).expect(UNPOISONED));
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
