//! The decoder of a live plan. It never pauses, and writes each slice of new data as soon as every
//! byte before it is written or lost.
//!
//! Slices of new data are counted from the stream's start: slice i of word j is j·`need` + i. Only a
//! listener calls these methods, so a `Receiver` links none of them.

use core::ops::Range;

use super::Decoder;
use super::state::{Events, State};
use crate::base::buffer::Arena;
use crate::engine::groups::Flight;
use crate::packet::error::ReceiveError;
use crate::packet::live::{SliceHeader, Window, slices_in};
use crate::packet::plan::Plan;
use crate::packet::report::Event;
use crate::packet::shape::Shape;

impl Decoder {
    /// Empties the window of a new decoder, after any [`restore`](Self::restore).
    pub(in crate::packet) fn start_live(&mut self, arena: Arena<'_>) {
        let mut live = self.live(arena);
        (0..live.shape.width).for_each(|word| live.window.clear(word));
        live.next = live.flight.oldest() * live.shape.need;
        live.searched = 0;
        live.store();
    }

    /// [`Self::take`] for a live plan.
    pub(in crate::packet) fn take_live(
        &mut self,
        arena: Arena<'_>,
        number: u64,
        payload: &[u8],
        events: Events<'_>,
    ) {
        let mut live = self.live(arena);
        let is_kept = live.take_packet(number, payload, events);
        live.store();
        self.state.was_kept = is_kept;
        self.state.tally.count(number, None, is_kept, &mut self.state.report);
    }

    /// [`Self::work`] for a live plan.
    pub(in crate::packet) fn work_live(
        &mut self,
        arena: Arena<'_>,
        work: &mut u64,
        to: Events<'_>,
    ) {
        if self.is_busy() {
            let mut live = self.live(arena);
            if live.finish_word(work) {
                live.deliver(live.state.track.expected, to);
                live.store();
            }
        }
    }

    /// No more packets will come, so a resuming decoder writes the slices that wait behind a loss.
    pub(in crate::packet) fn give_up_live(&mut self, arena: Arena<'_>, events: Events<'_>) {
        if self.state.resumes && self.is_listening() {
            let mut live = self.live(arena);
            live.deliver(u64::MAX, events);
            live.store();
        }
    }

    fn live<'a>(&'a mut self, arena: Arena<'a>) -> Live<'a> {
        let Self { plan, flight, state, .. } = self;
        let window = Window::new(plan.shape, arena);
        let [next, searched] = window.marks();
        Live { plan, shape: plan.shape, state, flight, window, next, searched }
    }
}

/// A live decoder with its buffer cut into parts.
struct Live<'a> {
    plan: &'a Plan,
    shape: Shape,
    state: &'a mut State,
    /// The word that is being decoded, or else the word of `next`.
    flight: &'a mut Flight,
    window: Window<'a>,
    /// The first slice that is neither written nor given up.
    next: u64,
    /// No slice from `next` up to this one is held, so a long outage is searched only once.
    searched: u64,
}

impl Live<'_> {
    /// Saves the marks, and makes the decoder busy if a word is due. So every complete word is
    /// decoded before the next packet can push it out of the window.
    fn store(&mut self) {
        self.window.set_marks([self.next, self.searched]);
        let oldest = self.next / self.shape.need;
        *self.flight = match self.wanted_words().find(|&word| self.window.is_due(word)) {
            Some(word) => self.window.begin_decoding(word),
            None if self.words().contains(&oldest) => self.window.flight(oldest),
            None => Flight::holding(oldest, 0),
        };
    }

    /// The words that the latest packet carries.
    fn words(&self) -> Range<u64> {
        self.state.track.expected.checked_sub(1).map_or(0..0, |latest| self.shape.words_of(latest))
    }

    fn wanted_words(&self) -> Range<u64> {
        let words = self.words();
        words.start.max(self.next / self.shape.need)..words.end
    }

    /// Takes packet `number`, and returns whether it is known to be no duplicate.
    fn take_packet(&mut self, number: u64, payload: &[u8], events: Events<'_>) -> bool {
        let Shape { need, step, .. } = self.shape;
        let mut is_new = number >= self.state.track.expected;
        if is_new {
            let (old, new) = (self.words(), self.shape.words_of(number));
            if new.start > old.start {
                self.deliver(number, events);
            }
            (new.start.max(old.end)..new.end).for_each(|word| self.window.clear(word));
            self.state.track.advance(number);
        }
        let wanted = self.wanted_words();
        for (word, slice) in self.shape.words_of(number).rev().zip(slices_in(payload, self.shape)) {
            let point = number - word * step;
            if wanted.contains(&word) && self.window.keep(word, point as u16, slice) {
                is_new = true;
                if point < need {
                    self.searched = self.searched.min(word * need + point);
                }
            }
        }
        self.deliver(self.state.track.expected, events);
        is_new
    }

    /// Decodes the word that is due, and returns `false` if the multiplications in `work` ran out.
    fn finish_word(&mut self, work: &mut u64) -> bool {
        if !self.window.decode(self.flight, work) {
            return false;
        }
        let word = self.flight.oldest();
        let slices = word * self.shape.need..(word + 1) * self.shape.need;
        self.searched = self.searched.min(slices.start);
        // Packet numbers wrap, so they cannot show that the slices belong together. Slices of two
        // different words decode to offsets that do not follow one another.
        let mut end = None;
        let is_chain = slices.into_iter().all(|slice| {
            self.header(slice).is_some_and(|header| {
                end.replace(header.end()).is_none_or(|end| end == header.offset)
            })
        });
        if !is_chain {
            self.window.clear(word);
            if !self.state.resumes {
                self.fail(ReceiveError::Inconsistent { written: self.state.report.written });
            }
        }
        true
    }

    /// Writes all that can be written, given that only packets from `coming` on may still arrive.
    fn deliver(&mut self, coming: u64, events: Events<'_>) {
        let Shape { need, step, .. } = self.shape;
        let expected = self.state.track.expected;
        let sent = expected / step * need + (expected % step).min(need);
        while self.next < sent && self.state.outcome.is_none() {
            match self.first_held(sent) {
                // A slice that continues the output shows that any missing before it were empty.
                Some((slice, header))
                    if slice == self.next || header.offset <= self.state.offset =>
                {
                    self.write(slice, header, events);
                }
                _ if self.may_complete(self.next / need, coming) => return,
                held => {
                    let next_word = (self.next / need + 1).max(self.words().start);
                    self.next = held.map_or(sent, |(slice, _)| slice).min(next_word * need);
                    self.state.is_in_gap = true;
                }
            }
        }
    }

    /// The first slice that is held, from `next` on and before `end`.
    fn first_held(&mut self, end: u64) -> Option<(u64, SliceHeader)> {
        let start = self.next.max(self.searched).max(self.words().start * self.shape.need);
        let held = (start..end).find_map(|slice| Some((slice, self.header(slice)?)));
        self.searched = held.map_or(end, |(slice, _)| slice);
        held
    }

    fn header(&mut self, slice: u64) -> Option<SliceHeader> {
        let bytes = self.window.slice(slice / self.shape.need, slice % self.shape.need)?;
        Some(SliceHeader::read(bytes, self.state.offset))
    }

    /// Whether the packets from `coming` on would be enough for `word`.
    fn may_complete(&self, word: u64, coming: u64) -> bool {
        let remaining = self.shape.packets_of(word).end.saturating_sub(coming);
        word >= self.words().start && self.window.lacking(word) <= remaining
    }

    fn write(&mut self, slice: u64, header: SliceHeader, events: Events<'_>) {
        self.next = slice + 1;
        let written = self.state.report.written;
        if header.offset < self.state.offset {
            // The slice was written before the checkpoint that this decoder started from.
            return;
        }
        if header.offset > self.state.offset && !self.state.resumes {
            return self.fail(match self.state.is_in_gap {
                true => self.state.loss(self.plan, written > 0),
                false => ReceiveError::Inconsistent { written },
            });
        }
        self.state.skip_to(header.offset, events);
        let held = self.window.slice(slice / self.shape.need, slice % self.shape.need);
        if let Some(held) = held.filter(|_| header.used > 0) {
            let bytes = &held[SliceHeader::BYTES..][..header.used];
            events(Event::Data { offset: header.offset, bytes });
        }
        self.state.offset = header.end();
        self.state.report.written += header.used as u64;
        if header.is_last {
            self.state.outcome = Some(Ok(()));
        }
    }

    fn fail(&mut self, error: ReceiveError) {
        self.state.outcome = Some(Err(error));
    }
}
