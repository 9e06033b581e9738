//! One run of one receiver.

use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

use super::meter::Meter;
use crate::victim::{Error, Victim};

/// How much of the stream a victim is given at a time.
const PIECE_BYTES: usize = 32 * 1024;

/// What a receiver should write, and how it is measured.
#[derive(Clone, Copy, Debug)]
pub struct Trial<'a> {
    pub(super) expected: &'a [u8],
    pub(super) meter: Meter,
}

/// What a receiver did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reception<T> {
    /// The receiver's return value.
    pub result: T,
    /// The bytes written before the first wrong or missing one.
    pub correct_bytes: u64,
    /// Whether the output had a wrong byte, or was too long.
    pub is_wrong: bool,
    /// Whether the output was exactly the expected bytes.
    pub is_exact: bool,
    /// The receiver's peak allocation, by the [`Meter`].
    pub peak_bytes: u64,
    /// The receiver's running time, without the time spent producing the stream.
    pub time: Duration,
}

impl<T, E> Reception<Result<T, E>> {
    /// The reception, unless the receiver returned an error.
    pub fn transpose(self) -> Result<Reception<T>, E> {
        let Self { result, correct_bytes, is_wrong, is_exact, peak_bytes, time } = self;
        Ok(Reception { result: result?, correct_bytes, is_wrong, is_exact, peak_bytes, time })
    }
}

impl<'a> Trial<'a> {
    /// A trial of a receiver that should write `expected`.
    pub fn new(expected: &'a [u8]) -> Self {
        Self { expected, meter: Meter::default() }
    }

    /// The same trial, with the receiver's allocations counted.
    #[must_use]
    pub fn with_meter(self, meter: Meter) -> Self {
        Self { meter, ..self }
    }

    /// Runs `receive`, which builds a receiver and runs it from a stream to an output. The memory
    /// and the time that go into producing `stream` are not charged to the receiver.
    pub fn run<T>(
        &self,
        mut stream: impl Read,
        receive: impl FnOnce(&mut dyn Read, &mut dyn Write) -> T,
    ) -> Reception<T> {
        let mut link = Link { stream: &mut stream, meter: self.meter, waited: Duration::ZERO };
        let mut output = Checker { missing: self.expected, is_wrong: false };
        let mut receive = Some(receive);
        let mut result = None;

        let started = Instant::now();
        let peak_bytes = (self.meter.measure)(&mut || {
            result = receive.take().map(|receive| receive(&mut link, &mut output));
        });
        Reception {
            time: started.elapsed().saturating_sub(link.waited),
            result: result.expect("a meter runs its work once"),
            correct_bytes: (self.expected.len() - output.missing.len()) as u64,
            is_wrong: output.is_wrong,
            is_exact: !output.is_wrong && output.missing.is_empty(),
            peak_bytes,
        }
    }

    /// Runs a decoder of `victim`, with randomness from `seed`, over the whole of `stream`.
    pub fn run_victim<V: Victim>(
        &self,
        stream: impl Read,
        victim: &V,
        seed: u64,
    ) -> Result<Reception<()>, Error> {
        let mut piece = vec![0; PIECE_BYTES];
        self.feed_victim(stream, victim, seed, |stream, state, written| {
            while let count @ 1.. = stream.read(&mut piece)? {
                V::push(state, &piece[..count], written);
            }
            Ok(())
        })
    }

    /// Starts a decoder of `victim`, lets `feed` push the stream to it, and ends the stream.
    pub(super) fn feed_victim<V: Victim, T>(
        &self,
        stream: impl Read,
        victim: &V,
        seed: u64,
        feed: impl FnOnce(&mut dyn Read, &mut V::State, &mut Vec<u8>) -> io::Result<T>,
    ) -> Result<Reception<T>, Error> {
        // Allocated before the measurement starts, so that the victim is not charged for it.
        let mut written = Vec::with_capacity(self.expected.len());
        let reception = self.run(stream, |stream, output| {
            let mut state = victim.start(seed)?;
            let result = feed(stream, &mut state, &mut written)?;
            V::finish(&mut state, &mut written);
            output.write_all(&written)?;
            Ok(result)
        });
        reception.transpose().map_err(Error::Victim)
    }
}

/// Reads the stream outside the measurement, so that encoding and jamming are not counted.
struct Link<'a> {
    stream: &'a mut dyn Read,
    meter: Meter,
    waited: Duration,
}

impl Read for Link<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let started = Instant::now();
        let mut result = Ok(0);
        (self.meter.exempt)(&mut || result = self.stream.read(out));
        self.waited += started.elapsed();
        result
    }
}

/// Compares the output with the expected bytes as it arrives, without storing it.
struct Checker<'a> {
    missing: &'a [u8],
    is_wrong: bool,
}

impl Write for Checker<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_wrong {
            return Ok(bytes.len());
        }
        let correct = if self.missing.starts_with(bytes) {
            bytes.len()
        } else {
            self.is_wrong = true;
            bytes.iter().zip(self.missing).take_while(|(ours, theirs)| ours == theirs).count()
        };
        self.missing = &self.missing[correct..];
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
