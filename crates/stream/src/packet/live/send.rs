//! The sender of a live plan. Bytes and the time go in, and frames come out.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::fmt;
use core::time::Duration;

use streamcode_field::Gf65536;
use streamcode_field::fft::Fft;

use super::cadence::Cadence;
use super::slice::{LENGTH_BYTES, SliceHeader};
use crate::base::SetupError;
use crate::base::buffer::zeroed;
use crate::engine::columns::Columns;
use crate::engine::output::read_symbols;
use crate::packet::frame::{Protection, Stamp};
use crate::packet::plan::Plan;
use crate::packet::shape::{SYMBOL_BYTES, Shape, write_symbols};

/// The time between the packets of a sender that has nothing to protect.
const HEARTBEAT: Duration = Duration::from_secs(1);

pub(in crate::packet) struct LiveSender {
    plan: Plan,
    first: Stamp,
    clock: Clock,
    /// The bytes that wait for a tick, and how many have left before them.
    queue: VecDeque<u8>,
    offset: u64,
    is_finished: bool,
    /// Whether a slice has said that the message has ended.
    has_sent_last: bool,
    /// The next packet.
    number: u64,
    /// Every slice that holds data, or the first that marks the end, is fully sent before this packet.
    protected_at: u64,
    /// The slices of new data of the newest word.
    staged: Vec<u8>,
    /// Word j is at j modulo their number.
    words: Vec<Word>,
    fft: Fft<Gf65536>,
    frame: Vec<u8>,
}

struct Word {
    columns: Columns<Gf65536>,
    /// The length of its longest slice of new data, in whole symbols. Past that, every slice is zero.
    longest: usize,
}

/// Schedules ticks at least a tick apart, and each at most a latency before it is taken. That bounds
/// the packets in an outage: see [`Cadence::packets_in`].
struct Clock {
    cadence: Cadence,
    next_tick: Duration,
    next_heartbeat: Duration,
    /// Whether the sender has been idle since its last tick, and so has none to make up.
    has_rested: bool,
}

impl Clock {
    fn take_tick(&mut self, now: Duration) {
        let credit = if self.has_rested { Duration::ZERO } else { self.cadence.latency() };
        let scheduled = self.next_tick.max(now.saturating_sub(credit));
        self.next_tick = scheduled.saturating_add(self.cadence.tick());
        self.next_heartbeat = self.next_tick.max(scheduled.saturating_add(HEARTBEAT));
    }
}

impl LiveSender {
    /// A sender of `plan`, which has this `cadence`, whose first frame has the stamp `first`.
    pub(in crate::packet) fn new(
        plan: &Plan,
        cadence: Cadence,
        first: Stamp,
    ) -> Result<Self, SetupError> {
        let Shape { need, slice_bytes, width, .. } = plan.shape;
        let word =
            |_| Ok(Word { columns: Columns::new(need, slice_bytes / SYMBOL_BYTES)?, longest: 0 });
        let zero = Duration::ZERO;
        Ok(Self {
            plan: *plan,
            first,
            clock: Clock { cadence, next_tick: zero, next_heartbeat: zero, has_rested: true },
            queue: VecDeque::new(),
            offset: 0,
            is_finished: false,
            has_sent_last: false,
            number: 0,
            protected_at: 0,
            staged: zeroed(need * slice_bytes)?,
            words: (0..width).map(word).collect::<Result<_, SetupError>>()?,
            fft: Fft::new(Gf65536),
            frame: zeroed(plan.sealed_bytes())?,
        })
    }

    /// Queues all of `bytes`, or none.
    pub(in crate::packet) fn write(&mut self, bytes: &[u8]) -> Result<(), SetupError> {
        let (queued, more) = (self.queue.len() as u64, bytes.len() as u64);
        if self.is_finished && more > 0 {
            let expected = self.offset + queued;
            return Err(SetupError::MessageLength { expected, found: expected + more });
        }
        let refused = SetupError::Allocation { bytes: queued + more };
        self.queue.try_reserve(bytes.len()).map_err(|_| refused)?;
        self.queue.extend(bytes);
        Ok(())
    }

    pub(in crate::packet) fn finish(&mut self) {
        self.is_finished = true;
    }

    pub(in crate::packet) fn is_flushed(&self) -> bool {
        self.queue.is_empty() && self.number >= self.protected_at
    }

    /// Whether the queue holds a second's ticks, or two ticks if those take longer.
    pub(in crate::packet) fn is_congested(&self) -> bool {
        let [tick_micros, _] = self.clock.cadence.numbers();
        self.queue.len() as u64 >= self.plan.slice_capacity() * (1_000_000 / tick_micros).max(2)
    }

    /// When the next frame is due, or `None` if the last has been given.
    pub(in crate::packet) fn deadline(&self) -> Option<Duration> {
        if self.has_sent_last && self.number == self.protected_at {
            None
        } else if self.is_extra() {
            Some(Duration::ZERO)
        } else {
            Some(if self.is_idle() { self.clock.next_heartbeat } else { self.clock.next_tick })
        }
    }

    /// The next frame, if it is due by `now`.
    pub(in crate::packet) fn next_frame(
        &mut self,
        now: Duration,
        protection: &dyn Protection,
    ) -> Option<&[u8]> {
        self.deadline().filter(|&deadline| deadline <= now)?;
        let fresh = (!self.is_extra()).then(|| {
            self.clock.take_tick(now);
            self.stage_slice()
        });
        let unused = self.plan.payload_bytes() as usize - self.fill_payload(fresh);
        // The number is part of a keyed frame's nonce, so there it never comes again.
        let period = if self.plan.is_keyed() { u64::MAX } else { self.plan.number_period() };
        let stamp = Stamp { number: self.number % period, ..self.first };
        self.number += 1;
        self.clock.has_rested = self.is_idle();
        let length = self.frame.len() - unused;
        let frame = &mut self.frame[..length];
        self.plan.framing.seal(&self.plan, 0, stamp, protection, frame);
        Some(frame)
    }

    /// Whether the next packet holds no new data, and so waits for no tick.
    fn is_extra(&self) -> bool {
        self.number % self.plan.shape.step >= self.plan.shape.need
    }

    fn is_idle(&self) -> bool {
        self.is_flushed() && !self.is_finished
    }

    /// Moves bytes from the queue to the next slice of new data, and returns the length to send.
    fn stage_slice(&mut self) -> usize {
        let shape = self.plan.shape;
        let (newest, index) = (self.number / shape.step, self.number % shape.step);
        let slice_bytes = shape.slice_bytes as usize;
        let slice = &mut self.staged[index as usize * slice_bytes..][..slice_bytes];
        let (room, data) = slice.split_at_mut(SliceHeader::BYTES);
        let used = self.queue.len().min(data.len());
        data.iter_mut().zip(self.queue.drain(..used)).for_each(|(place, byte)| *place = byte);
        data[used..].fill(0);

        let is_last = self.is_finished && self.queue.is_empty();
        room.copy_from_slice(&SliceHeader { offset: self.offset, used, is_last }.to_bytes());
        self.offset += used as u64;
        if used > 0 || is_last && !self.has_sent_last {
            self.protected_at = shape.packets_of(newest).end;
        }
        self.has_sent_last = is_last;

        let length = SliceHeader::BYTES + used;
        let word = &mut self.words[(newest % shape.width) as usize];
        let earlier = if index == 0 { 0 } else { word.longest };
        word.longest = earlier.max(length.next_multiple_of(SYMBOL_BYTES as usize));
        if index + 1 == shape.need {
            word.columns.load(|slices| read_symbols(&self.staged, slices));
        }
        length
    }

    /// Writes the next packet's payload, and returns its length. `fresh` is the length of its slice
    /// of new data, if it has one.
    fn fill_payload(&mut self, fresh: Option<usize>) -> usize {
        let shape = self.plan.shape;
        let payload = self.plan.framing.payload_mut(&self.plan, &mut self.frame);
        let mut end = 0;
        for age in 0..shape.width {
            let start = if age + 1 < shape.width { end + LENGTH_BYTES } else { end };
            let point = (self.number % shape.step + age * shape.step) as usize;
            let length = match ((self.number / shape.step).checked_sub(age), fresh) {
                (None, _) => 0,
                (Some(_), Some(length)) if age == 0 => {
                    let slice = &self.staged[point * shape.slice_bytes as usize..][..length];
                    payload[start..][..length].copy_from_slice(slice);
                    length
                }
                (Some(word), _) => {
                    let Word { columns, longest } = &mut self.words[(word % shape.width) as usize];
                    let slice = columns.rows_from(&self.fft, point as u16);
                    write_symbols(slice, &mut payload[start..][..*longest]);
                    *longest
                }
            };
            payload[end..start].copy_from_slice(&(length as u16).to_le_bytes()[..start - end]);
            end = start + length;
        }
        end
    }
}

impl fmt::Debug for LiveSender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LiveSender")
            .field("offset", &self.offset)
            .field("number", &self.number)
            .finish_non_exhaustive()
    }
}
