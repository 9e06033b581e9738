//! One stream that a listener collects: its frames are reordered, checked for replay, and decoded.

use core::marker::PhantomData;
use core::time::Duration;

use super::memory::Memory;
use super::options::Terms;
use super::reorder::{Queue, Room};
use crate::base::buffer::Arena;
use crate::packet::checkpoint::Checkpoint;
use crate::packet::decode::{Decoder, Events};
use crate::packet::follow::{Follower, Stake};
use crate::packet::frame::{Frame, Stamp};
use crate::packet::plan::Plan;
use crate::packet::report::Report;

pub(super) struct Stream<M> {
    pub(super) identifier: u64,
    pub(super) follower: Follower,
    pub(super) decoder: Decoder,
    pub(super) sequence: Sequence,
    queue: Queue,
    /// The latest arrival of a packet that went on to the decoder. While packets before the first
    /// one held keep coming, the missing one may be among them.
    last_passed: Duration,
    memory: PhantomData<M>,
}

/// The order of a keyed stream's frames. A frame's *position* counts the packets of every run and
/// lap, so it rises with the serial and then with the number.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sequence {
    /// The newest serial heard. Frames of earlier runs are stale.
    pub(super) serial: u64,
    /// The position of that run's first packet, which begins a lap.
    base: u64,
    /// One past the highest position heard, and one past the last given to the decoder.
    heard: u64,
    passed: u64,
}

impl Sequence {
    /// Positions stay below this, so that no sum with a plan's numbers overflows.
    const LIMIT: u64 = 1 << 62;

    /// The position of an authentic frame, or `None` if it is stale.
    fn place(&mut self, stamp: Stamp, lap: Option<u64>) -> Option<u64> {
        if stamp.serial > self.serial {
            // A second run of an endless stream starts at the same offset, so it only repeats.
            self.base = lap.map_or(0, |lap| self.heard.next_multiple_of(lap));
            self.serial = stamp.serial;
        }
        let position = self.base.saturating_add(stamp.number);
        if stamp.serial < self.serial || !(self.passed..Self::LIMIT).contains(&position) {
            return None;
        }
        self.heard = self.heard.max(position + 1);
        Some(position)
    }
}

impl<M: Memory> Stream<M> {
    /// The stream of `frame`, which must be [started](Self::start) once it is in its place. To move
    /// it afterwards would take half a kilobyte of stack.
    pub(super) fn new(frame: &Frame<'_>) -> Self {
        Self {
            identifier: frame.stamp.identifier,
            follower: Follower::default(),
            decoder: Decoder::new(&frame.plan),
            sequence: Sequence { serial: frame.stamp.serial, ..Sequence::default() },
            queue: Queue::default(),
            last_passed: Duration::ZERO,
            memory: PhantomData,
        }
    }

    /// `counts` are those of the streams before a restart of the sender.
    pub(super) fn start(&mut self, terms: &Terms, counts: Report, mut arena: Arena<'_>) {
        self.decoder.go_on_from(terms.resumes, counts);
        if let Some(saved) = terms.checkpoint_of(self.plan(), self.identifier) {
            self.decoder.restore(saved);
        }
        if M::IS_FULL {
            self.queue = Queue::new(terms.reorder, self.plan().payload_bytes(), arena.borrow());
        }
        if self.is_live() {
            self.queue_room(&mut arena);
            self.decoder.start_live(arena);
        }
    }

    pub(super) fn plan(&self) -> &Plan {
        self.decoder.plan()
    }

    pub(super) fn owns(&self, frame: &Frame<'_>) -> bool {
        self.identifier == frame.stamp.identifier && self.plan().is(&frame.plan)
    }

    pub(super) fn is_keyed(&self) -> bool {
        !M::IS_FULL || self.plan().is_keyed()
    }

    pub(super) fn is_live(&self) -> bool {
        M::IS_FULL && self.plan().is_live()
    }

    /// The packets that wait in the queue.
    pub(super) fn held(&self) -> u64 {
        if M::IS_FULL { self.queue.len() as u64 } else { 0 }
    }

    /// The packets that the decoder has taken, and those that wait in the queue.
    pub(super) fn packets_received(&self) -> u64 {
        self.decoder.packets_received() + self.held()
    }

    pub(super) fn stake(&self) -> Stake {
        let is_waiting = self.held() > 0 && self.decoder.is_listening();
        self.decoder.stake().max(if is_waiting { Stake::Packets } else { Stake::Nothing })
    }

    /// Takes a frame of this stream, which must not be busy. Returns `false` if the frame is stale.
    pub(super) fn take(
        &mut self,
        mut arena: Arena<'_>,
        frame: &Frame<'_>,
        now: Duration,
        events: Events<'_>,
    ) -> bool {
        let is_keyed = self.is_keyed();
        let position = match is_keyed {
            true => self.sequence.place(frame.stamp, frame.plan.packets()),
            false => self.decoder.extend(frame.stamp.number),
        };
        let Some(position) = position.filter(|_| self.decoder.is_listening()) else {
            return !is_keyed;
        };
        if let Some(room) = self.queue_room(&mut arena) {
            if position > self.expected() {
                let is_new = self.queue.hold(room, position, now, frame.payload);
                if !is_new && !is_keyed {
                    self.decoder.count_duplicate();
                }
                return is_new || !is_keyed;
            }
            // A late packet of a finite stream may be of a new lap, which will bring the missing one.
            if position == self.expected() || frame.plan.message_bytes.is_some() {
                self.last_passed = now;
            }
        }
        self.pass(arena, position, frame.payload, events);
        true
    }

    /// When the packets missing before the first one held are given up.
    pub(super) fn deadline(&self, wait: Duration) -> Option<Duration> {
        let (_, arrival) = self.first_held()?;
        let wait = self.plan().cadence.map_or(wait, |cadence| cadence.latency().min(wait));
        Some(arrival.max(self.last_passed).saturating_add(wait))
    }

    /// Whether there is [work](Self::work) to do at the time `now`.
    pub(super) fn is_busy(&self, now: Duration, wait: Duration) -> bool {
        let is_due = |(first, _): (u64, Duration)| {
            first <= self.expected() || self.queue.is_overfull() || self.deadline(wait) <= Some(now)
        };
        self.decoder.is_busy() || self.first_held().is_some_and(is_due)
    }

    /// Works on the word that is due, or else passes the first packet held to the decoder.
    pub(super) fn work(&mut self, mut arena: Arena<'_>, work: &mut u64, events: Events<'_>) {
        match self.queue_room(&mut arena).zip(self.first_held()) {
            Some((room, (position, arrival))) => {
                let payload = self.queue.release(room);
                *work = work.saturating_sub(payload.len() as u64);
                self.last_passed = self.last_passed.max(arrival);
                self.pass(arena, position, payload, events);
            }
            None if self.is_live() => self.decoder.work_live(arena, work, events),
            None => self.decoder.work(arena, work, events),
        }
    }

    /// No more packets will come, so a resuming decoder gives up those that it waits for.
    pub(super) fn give_up_rest(&mut self, mut arena: Arena<'_>, events: Events<'_>) {
        if self.is_live() {
            self.queue_room(&mut arena);
            self.decoder.give_up_live(arena, events);
        } else {
            self.decoder.give_up_rest(events);
        }
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        self.decoder.checkpoint(self.plan().seed(), self.identifier, self.sequence.serial)
    }

    /// Takes the queue's part of the buffer, if the listener reorders.
    fn queue_room<'a>(&self, arena: &mut Arena<'a>) -> Option<Room<'a>> {
        (M::IS_FULL && self.queue.can_hold()).then(|| self.queue.room(arena))
    }

    /// The position and the arrival of the first packet held, if the decoder could take it.
    fn first_held(&self) -> Option<(u64, Duration)> {
        if self.held() > 0 && self.decoder.is_listening() { self.queue.first() } else { None }
    }

    /// The position that would come next if all frames were in order.
    fn expected(&self) -> u64 {
        match self.sequence.passed {
            0 => self.decoder.expected(),
            passed => passed,
        }
    }

    fn pass(&mut self, mut arena: Arena<'_>, position: u64, payload: &[u8], events: Events<'_>) {
        if self.is_live() {
            self.sequence.passed = if self.is_keyed() { position + 1 } else { 0 };
            return self.decoder.take_live(arena, position, payload, events);
        }
        if !self.is_keyed() {
            let expected = self.decoder.expected();
            self.decoder.take(arena, position, payload, events);
            if self.decoder.expected() < expected {
                // A new lap has begun. Packets held from the last would look like a leap ahead.
                self.queue.clear();
            }
            return;
        }
        let last = core::mem::replace(&mut self.sequence.passed, position + 1).checked_sub(1);
        let lap = self.plan().packets().unwrap_or(u64::MAX);
        if let Some(last) = last.filter(|last| last / lap < position / lap) {
            self.decoder.begin_lap(arena.borrow(), (position / lap - last / lap) * lap);
        }
        self.decoder.take(arena, position % lap, payload, events);
    }
}
