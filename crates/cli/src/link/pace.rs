//! Limits a sender to a number of bytes a second.

use std::io::{self, Read};
use std::num::NonZeroU64;
use std::thread;
use std::time::{Duration, Instant};

/// Nothing slows a UDP sender down, so it always has a pace. This one fits 100 Mbit/s Ethernet.
pub(crate) const UDP_RATE: NonZeroU64 = NonZeroU64::new(10 << 20).unwrap();
/// A sender that stalled catches up by at most this much time, which bounds its bursts.
const MAX_CATCH_UP: Duration = Duration::from_millis(9);
/// A batch holds at most this much time's bytes. They leave with the burst if the sender stalls.
const MAX_BATCH: Duration = Duration::from_millis(1);
/// Shorter delays are accumulated, since a sleep's overhead would exceed them.
const MIN_SLEEP: Duration = Duration::from_micros(500);
/// A stream with no packets is paced in this many pieces a second.
const PIECES_A_SECOND: u64 = 200;

pub(crate) struct Pace {
    /// `None` means no limit.
    bytes_a_second: Option<NonZeroU64>,
    /// The earliest time at which the next byte may be sent.
    due: Option<Instant>,
}

impl Pace {
    pub(crate) fn new(bytes_a_second: Option<NonZeroU64>) -> Self {
        Self { bytes_a_second, due: None }
    }

    /// The most bytes that begin to leave within `time`, at this many `bytes_a_second`.
    pub(crate) fn most_bytes(bytes_a_second: NonZeroU64, time: Duration) -> u64 {
        let time = time.saturating_add(MAX_BATCH + MAX_CATCH_UP + MIN_SLEEP);
        (time.as_secs_f64() * bytes_a_second.get() as f64).ceil() as u64
    }

    /// The most bytes that may wait to be sent together, once they have been accounted for.
    pub(crate) fn batch_bytes(&self) -> usize {
        let rate = self.bytes_a_second.map_or(u64::MAX, NonZeroU64::get);
        (MAX_BATCH.as_secs_f64() * rate as f64) as usize
    }

    /// Accounts for `bytes`, and returns the time to wait before sending them.
    pub(crate) fn delay_for(&mut self, bytes: usize) -> Option<Duration> {
        self.bytes_a_second?;
        self.delay_at(Instant::now(), bytes)
    }

    fn delay_at(&mut self, now: Instant, bytes: usize) -> Option<Duration> {
        let earliest = now.checked_sub(MAX_CATCH_UP).unwrap_or(now);
        let start = self.due.unwrap_or(now).max(earliest);
        let seconds = bytes as f64 / self.bytes_a_second?.get() as f64;
        self.due = Some(start + Duration::from_secs_f64(seconds));
        start.checked_duration_since(now).filter(|&delay| delay >= MIN_SLEEP)
    }

    /// `source`, read no faster than this pace.
    pub(crate) fn over(self, source: impl Read) -> impl Read {
        Paced { pace: self, source }
    }
}

struct Paced<R> {
    pace: Pace,
    source: R,
}

impl<R: Read> Read for Paced<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let rate = self.pace.bytes_a_second.map_or(u64::MAX, NonZeroU64::get);
        let most = rate.div_ceil(PIECES_A_SECOND).min(out.len() as u64) as usize;
        let count = self.source.read(&mut out[..most])?;
        if let Some(delay) = self.pace.delay_for(count) {
            thread::sleep(delay);
        }
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pause_earns_only_a_short_burst() {
        let mut pace = Pace::new(NonZeroU64::new(100_000));
        let start = Instant::now();
        assert_eq!(pace.delay_at(start, 1000), None);
        assert_eq!(pace.delay_at(start, 1000), Some(Duration::from_millis(10)));
        let later = start + Duration::from_secs(60);
        let burst = (0..100).take_while(|_| pace.delay_at(later, 50).is_none()).count();
        assert_eq!(burst, 19);
        let most = Pace::most_bytes(NonZeroU64::new(100_000).unwrap(), Duration::ZERO);
        assert!((pace.batch_bytes() + 50 * burst) as u64 <= most);
    }
}
