//! The streams that a listener collects, and its choice among them.
//!
//! Each *seat* has memory for one stream. A new stream takes a free seat, or else the first whose
//! [`Follower`] turns to it. The first stream to write is *chosen*, and the others are dropped. Under
//! a key serials order the streams, so one seat is enough.

use core::time::Duration;

use super::memory::Memory;
use super::options::Terms;
use super::steps::Counts;
use super::stream::Stream;
use crate::engine::driver::Progress;
use crate::packet::checkpoint::Checkpoint;
use crate::packet::decode::Events;
use crate::packet::error::ReceiveError;
use crate::packet::follow::{Follower, RUN, Stake, label};
use crate::packet::frame::Frame;
use crate::packet::plan::Plan;
use crate::packet::report::{Event, Report};

/// An endless stream that is too large ends the listener after this many frames with no other.
const ENDLESS_PATIENCE: u64 = 1024;

pub(super) struct Seat<M> {
    memory: M,
    stream: Option<Stream<M>>,
}

impl<M> Seat<M> {
    pub(super) fn new(memory: M) -> Self {
        Self { memory, stream: None }
    }
}

/// The last stream that was too large, and how many of its frames have come, in rising order.
#[derive(Clone, Copy, Debug)]
struct Refusal {
    label: u32,
    error: ReceiveError,
    next: u64,
    frames: u64,
    is_final: bool,
}

pub(super) struct Seats<M: Memory> {
    seats: M::Each<Seat<M>>,
    pub(super) terms: Terms,
    pub(super) now: Duration,
    /// Whether the stream in the first seat has been announced with [`Event::Chosen`].
    pub(super) is_chosen: bool,
    pub(super) frames_taken: u64,
    /// The greatest shortfall of a decoder since this was last taken.
    pub(super) shortfall: u64,
    /// The identifier of the last stream that a following listener received to its end.
    ended: Option<u64>,
    pub(super) foreign_frames: u64,
    stale_frames: u64,
    /// The highest serial of an authentic frame whose run is not taken.
    stale_serial: Option<u64>,
    /// The last stream that was announced with [`Event::Rival`].
    rival: Option<u32>,
    refusal: Option<Refusal>,
    /// The start of the latest keyed stream that was heard too late to be turned to.
    successor: Option<Checkpoint>,
}

impl<M: Memory> Seats<M> {
    pub(super) fn new(seats: M::Each<Seat<M>>, terms: &Terms) -> Self {
        Self {
            seats,
            terms: *terms,
            now: Duration::ZERO,
            is_chosen: false,
            frames_taken: 0,
            shortfall: 0,
            ended: None,
            foreign_frames: 0,
            stale_frames: 0,
            stale_serial: None,
            rival: None,
            refusal: None,
            successor: None,
        }
    }

    /// The plan that the listener was given.
    pub(super) fn given(&self) -> Option<&Plan> {
        self.terms.plan.as_ref().filter(|_| M::TAKES_PLAN)
    }

    pub(super) fn streams(&self) -> impl Iterator<Item = &Stream<M>> {
        self.seats.as_ref().iter().filter_map(|seat| seat.stream.as_ref())
    }

    /// The stream that was chosen, or else the one that has come furthest.
    pub(super) fn leader(&self) -> Option<&Stream<M>> {
        match self.seats.as_ref() {
            [only] => only.stream.as_ref(),
            _ => self.streams().max_by_key(|stream| (stream.stake(), stream.packets_received())),
        }
    }

    /// Takes a frame that passed its check. No stream may be busy.
    ///
    /// Never inlined, so that its variables are not on the stack while a frame is repaired.
    #[inline(never)]
    pub(super) fn take(&mut self, frame: &Frame<'_>, events: Events<'_>) {
        let Frame { plan, stamp, .. } = frame;
        if self.follows() && self.ended == Some(stamp.identifier) {
            return;
        }
        if plan.is_keyed() && !self.terms.takes_run(stamp.serial, stamp.identifier) {
            self.stale_serial = self.stale_serial.max(Some(stamp.serial));
            return self.stale_frames += 1;
        }
        let is_own = |seat: &Seat<M>| seat.stream.as_ref().is_some_and(|own| own.owns(frame));
        let seat = self.seats.as_ref().iter().position(is_own);
        let Some(index) = seat.or_else(|| self.admit(frame, events)) else { return };
        let now = self.now;
        let is_fresh = self.visit(index, events, &mut |stream, memory, events| {
            let is_fresh = stream.take(memory.arena(), frame, now, events);
            if is_fresh {
                stream.follower.hear_own();
            }
            is_fresh
        });
        *(if is_fresh { &mut self.frames_taken } else { &mut self.stale_frames }) += 1;
    }

    /// Where a listener that restarts should go on from, once a stream has been chosen.
    ///
    /// A later run shows that the sender has left the chosen one. If the checkpoint stayed with that,
    /// an attacker could replay its start after every restart, and so shut out the later run for ever.
    pub(super) fn checkpoint(&self) -> Option<Checkpoint> {
        let own = self.leader().filter(|_| self.is_chosen)?.checkpoint();
        Some(self.successor.filter(|later| later.serial > own.serial).unwrap_or(own))
    }

    /// Tells of a stream that is ignored, unless it is the one last told of.
    pub(super) fn tell_of_rival(&mut self, plan: &Plan, identifier: u64, events: Events<'_>) {
        let label = label(plan, identifier);
        if self.rival.replace(label) != Some(label) {
            events(Event::Rival(plan));
        }
    }

    pub(super) fn is_busy(&self) -> bool {
        self.busy_seat(self.now).is_some()
    }

    /// Does the work that is due by the time `now`, until the multiplications in `work` run out.
    pub(super) fn work(&mut self, now: Duration, work: &mut u64, events: Events<'_>) {
        while let Some(index) = self.busy_seat(now).filter(|_| *work > 0) {
            self.visit(index, events, &mut |stream, memory, events| {
                stream.work(memory.arena(), work, events);
                true
            });
        }
    }

    /// Decodes all packets that are held, without waiting for the missing ones.
    pub(super) fn flush(&mut self, events: Events<'_>) {
        self.work(Duration::MAX, &mut { u64::MAX }, events);
    }

    pub(super) fn give_up_rest(&mut self, events: Events<'_>) {
        for index in 0..self.seats.as_ref().len() {
            self.visit(index, events, &mut |stream, memory, events| {
                stream.give_up_rest(memory.arena(), events);
                true
            });
        }
    }

    /// `More` while any stream may still finish, while none has been heard, or if the listener follows.
    pub(super) fn progress(&self) -> Result<Progress, ReceiveError> {
        self.outcome().map_or(Ok(Progress::More), |outcome| {
            outcome.map(|()| Progress::Done).map_err(|error| *error)
        })
    }

    /// Whether the [progress](Self::progress) is `More`.
    pub(super) fn is_listening(&self) -> bool {
        self.outcome().is_none()
    }

    /// That of the first stream that has not failed, or else the first failure.
    fn outcome(&self) -> Option<Result<(), &ReceiveError>> {
        if self.follows() {
            return None;
        }
        let mut failure = None;
        for stream in self.streams() {
            let Err(error) = stream.decoder.outcome()? else { return Some(Ok(())) };
            failure = failure.or(Some(error));
        }
        let refusal = self.refusal.as_ref().filter(|refusal| refusal.is_final);
        failure.or(refusal.map(|refusal| &refusal.error)).map(Err)
    }

    fn follows(&self) -> bool {
        M::IS_FULL && self.terms.follows
    }

    /// Why no stream has a seat, if some was heard.
    pub(super) fn refusal(&self) -> Option<ReceiveError> {
        let stale = self.stale_serial.map(|serial| ReceiveError::Stale { serial });
        self.refusal.map(|refusal| refusal.error).or(stale)
    }

    pub(super) fn report(&self) -> Report {
        let mut report = Report::default();
        if let Some(stream) = self.leader() {
            report = stream.decoder.report();
            report.packets_received = stream.packets_received();
        }
        (report.foreign_frames, report.stale_frames) = (self.foreign_frames, self.stale_frames);
        report
    }

    fn busy_seat(&self, now: Duration) -> Option<usize> {
        let is_busy = |stream: &Stream<M>| stream.is_busy(now, self.terms.reorder_wait);
        self.seats.as_ref().iter().position(|seat| seat.stream.as_ref().is_some_and(is_busy))
    }

    /// Runs `action` on the stream in a seat, and chooses that stream if it writes or ends.
    #[allow(clippy::type_complexity, reason = "an alias would hide more than it saves")]
    fn visit(
        &mut self,
        index: usize,
        events: Events<'_>,
        action: &mut dyn FnMut(&mut Stream<M>, &mut M, Events<'_>) -> bool,
    ) -> bool {
        let (follows, seats) = (self.follows(), self.seats.as_mut());
        let Seat { memory, stream: Some(stream) } = &mut seats[index] else { return false };
        let (plan, identifier, was_chosen) = (*stream.plan(), stream.identifier, self.is_chosen);
        let counts = (M::IS_FULL && self.terms.tells_steps).then(|| Counts::of(stream));
        let mut choose = |events: Events<'_>| {
            if !core::mem::replace(&mut self.is_chosen, true) {
                events(Event::Chosen(&plan));
                if let Some(saved) = self.terms.checkpoint_of(&plan, identifier) {
                    events(Event::Resumed(saved));
                }
            }
        };
        let result = action(stream, memory, &mut |event| {
            choose(events);
            if matches!(event, Event::Gap(_)) {
                self.shortfall = u64::MAX;
            }
            events(event);
        });
        if stream.decoder.is_done() {
            choose(events);
            if follows && self.ended.replace(identifier) != Some(identifier) {
                events(Event::End);
            }
        } else {
            self.shortfall = self.shortfall.max(stream.decoder.shortfall());
        }
        if self.is_chosen && !was_chosen {
            seats.swap(0, index);
            for seat in &mut seats[1..] {
                let Some(other) = seat.stream.take() else { continue };
                self.foreign_frames += other.packets_received();
                seat.memory.resize(0);
            }
        }
        if let Some(counts) = counts
            && let Some(leader) = self.leader()
        {
            counts.tell_steps(leader, events);
        }
        result
    }

    /// Finds a seat for the stream of `frame`, which has none, or else counts the frame as ignored.
    fn admit(&mut self, frame: &Frame<'_>, events: Events<'_>) -> Option<usize> {
        let Frame { plan, stamp, .. } = frame;
        let newest = self.streams().next().map(|own| own.sequence.serial);
        if newest.is_some_and(|newest| stamp.serial < newest) {
            self.stale_frames += 1;
            return None;
        }
        let is_wanted = if M::TAKES_PLAN { self.terms.takes_plan(plan) } else { !plan.is_live() };
        let is_fit = is_wanted && self.fits(frame, events);
        let seat =
            self.vacate(frame, is_fit, events).filter(|&index| self.seat(index, frame, events));
        if seat.is_none() {
            self.foreign_frames += 1;
            if is_fit && stamp.serial > self.successor.map_or(0, |later| later.serial) {
                self.successor = Some(Checkpoint::start(plan, stamp.identifier, stamp.serial));
            }
            if !is_wanted || self.is_chosen {
                self.tell_of_rival(plan, stamp.identifier, events);
            }
        }
        seat
    }

    /// Lets each seat hear a foreign frame, and returns the one that its stream may have, if it `is_fit`.
    fn vacate(&mut self, frame: &Frame<'_>, is_fit: bool, events: Events<'_>) -> Option<usize> {
        let (is_keyed, follows) = (!M::IS_FULL || frame.plan.is_keyed(), self.follows());
        let has_written = self.streams().any(|own| own.stake() >= Stake::Output);
        let seats = self.seats.as_mut();
        let count = if is_keyed || has_written || self.is_chosen { 1 } else { seats.len() };
        let seats = &mut seats[..count];
        let mut offered = seats.iter().position(|seat| seat.stream.is_none());
        for (index, seat) in seats.iter_mut().enumerate() {
            let Some(own) = &mut seat.stream else { continue };
            let stake = if follows { own.stake().min(Stake::Output) } else { own.stake() };
            let is_left = if is_keyed {
                own.follower.count_other();
                frame.stamp.serial > own.sequence.serial && stake < Stake::Everything
            } else {
                own.follower.hear_other(frame, stake, self.terms.resumes)
                    || follows && own.decoder.outcome().is_some()
            };
            offered = offered.or(is_left.then_some(index));
        }
        let offered = offered.filter(|_| is_fit)?;
        if M::IS_FULL && has_written {
            // The packets held are the last of the old stream, and may even end it.
            self.flush(events);
            if self.leader().is_some_and(Stream::is_live) {
                self.give_up_rest(events);
            }
        }
        self.is_listening().then_some(offered)
    }

    /// Puts the stream of `frame` in a seat, and returns whether there was memory for it.
    ///
    /// Never inlined, so that a new stream is not on the stack while a packet is decoded.
    #[inline(never)]
    fn seat(&mut self, index: usize, frame: &Frame<'_>, events: Events<'_>) -> bool {
        let plan = &frame.plan;
        let seat = &mut self.seats.as_mut()[index];
        let (mut counts, mut follower) = (Report::default(), Follower::default());
        if let Some(old) = &seat.stream {
            let stake = old.stake();
            if M::IS_FULL {
                follower = old.follower.turned(plan, stake, label(old.plan(), old.identifier));
            }
            if stake >= Stake::Output {
                if !old.decoder.is_done() {
                    events(Event::Restart);
                }
                counts = old.decoder.counts_after_turn();
            } else {
                self.foreign_frames += old.packets_received();
            }
        }
        (seat.stream, self.is_chosen) = (None, false);
        let scratch_bytes = if M::IS_HEAP { self.terms.scratch_bytes(plan) } else { 0 };
        if !seat.memory.resize(self.terms.stream_bytes(plan) + scratch_bytes) {
            self.refuse(frame, 0, events);
            return false;
        }
        let stream = seat.stream.insert(Stream::new(frame));
        stream.follower = follower;
        stream.start(&self.terms, counts, seat.memory.arena());
        events(Event::Heard(plan));
        true
    }

    /// Whether the stream of `frame` is within the memory allowed. If not, it is refused.
    fn fits(&mut self, frame: &Frame<'_>, events: Events<'_>) -> bool {
        let plan = &frame.plan;
        let spare = self.seats.as_ref()[0].memory.limit();
        let needed = plan.memory_bytes();
        let room = spare.saturating_add(needed).saturating_sub(self.terms.stream_bytes(plan));
        let allowed = self.terms.allowed_bytes(self.given(), plan).min(room);
        let fits = needed <= allowed;
        if !fits {
            self.refuse(frame, allowed, events);
        }
        fits
    }

    /// Strays must not end the listener, so a refusal is final only once enough of the stream has
    /// gone by to have been decoded, with no other stream in a seat.
    fn refuse(&mut self, frame: &Frame<'_>, allowed: u64, events: Events<'_>) {
        let Frame { plan, stamp, .. } = frame;
        let label = label(plan, stamp.identifier);
        let mut refusal = self.refusal.filter(|known| known.label == label).unwrap_or_else(|| {
            events(Event::TooLarge(plan));
            let error = ReceiveError::TooLarge { needed: plan.memory_bytes(), allowed };
            Refusal { label, error, next: 0, frames: 0, is_final: false }
        });
        if stamp.number >= refusal.next {
            refusal.next = stamp.number.saturating_add(1);
            refusal.frames += 1;
        }
        let enough = plan.packets().map_or(ENDLESS_PATIENCE, |all| all - plan.budget_packets());
        refusal.is_final = refusal.frames >= enough.max(RUN);
        self.refusal = Some(refusal);
    }
}
