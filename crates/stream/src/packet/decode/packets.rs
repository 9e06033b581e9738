//! What a decoder does with a packet that the guarantee does not cover: one of another lap, or one
//! from past a word that is not finished.

use super::rule::Arrival;
use super::state::{Decoding, Events};
use crate::packet::follow::RUN;
use crate::packet::shape::POINTS;

impl Decoding<'_> {
    /// Takes packet `number`, and returns whether it was kept.
    pub(super) fn take_packet(&mut self, number: u64, payload: &[u8], events: Events<'_>) -> bool {
        if self.begins_lap(number) {
            self.begin_lap();
        }
        let frontier = self.state.track.frontier;
        let mut arrival = self.rule.take(&mut self.groups, number, frontier, payload);
        if arrival == Arrival::Ahead {
            if !self.believes_ahead(number) || !self.pass_oldest(number, events) {
                return false;
            }
            arrival = self.rule.take(&mut self.groups, number, frontier, payload);
        }
        self.state.track.note_in_reach(number, arrival == Arrival::Kept);
        arrival == Arrival::Kept
    }

    /// Prepares for a finite stream to come again from its first packet. The oldest word keeps its
    /// slices, so laps add up even under loss past the budget, and a lap within the budget is enough.
    pub(super) fn begin_lap(&mut self) {
        if self.state.is_in_gap {
            self.take_back_gap();
        }
        self.groups.carry_oldest();
        self.state.track.expected = 0;
        self.state.track.frontier = 0;
    }

    /// Whether packet `number` is taken for one of a new lap, and not for a late one or a duplicate.
    ///
    /// A new lap costs the younger words, so the decoder assumes one only if the rest of this lap
    /// could not finish them anyway. Otherwise it ignores a new lap until that has caught up.
    fn begins_lap(&self, number: u64) -> bool {
        let state = &*self.state;
        if self.plan.message_bytes.is_none() || number >= state.track.expected {
            return false;
        }
        if state.is_in_gap {
            let first_unwritten = self.plan.shape.packets_of(state.offset / self.plan.word_bytes());
            if number <= first_unwritten.start + self.plan.budget_packets() {
                return true;
            }
        }
        let flight = self.groups.flight();
        if self.rule.is_before_flight(flight, number) || number == self.packets_of_oldest().start {
            return state.track.has_passed || !self.is_within_reach();
        }
        let is_alone = flight.next() == flight.oldest() + 1;
        is_alone && number < state.track.frontier && !self.is_within_reach()
    }

    /// Whether every word would be finished by all the packets after the last one kept.
    fn is_within_reach(&self) -> bool {
        let (shape, flight) = (&self.plan.shape, self.groups.flight());
        let from = self.state.track.frontier + if shape.span() > POINTS { shape.need } else { 0 };
        let mut words = flight.oldest()..self.rule.words.min(flight.next() + 1);
        words.all(|word| from + self.groups.lacking_of(word) <= shape.packets_of(word).end)
    }

    /// One packet from far ahead may be a stray. Within a gap, one from just ahead is to be expected.
    fn believes_ahead(&mut self, number: u64) -> bool {
        let end = self.packets_of_oldest().end;
        let beyond = self.plan.packets().map_or(u64::MAX, |packets| packets - end);
        let is_near = number - end < self.plan.shape.step.max(RUN);
        self.state.track.note_ahead(number, beyond) || self.state.is_in_gap && is_near
    }

    /// The stream is at packet `number`, past the oldest word. Returns whether the decoder has gone
    /// on to a later word.
    fn pass_oldest(&mut self, number: u64, events: Events<'_>) -> bool {
        self.state.track.advance(number);
        if self.state.resumes {
            return self.give_up_words_out_of_reach(number, events);
        }
        if self.plan.message_bytes.is_none() {
            let has_started = self.groups.flight().next() > 0;
            self.state.outcome = Some(Err(self.state.loss(self.plan, has_started)));
        }
        false
    }

    /// Returns whether any word is left. Younger words keep their slices, so that the decoder
    /// catches up as it would within the budget.
    fn give_up_words_out_of_reach(&mut self, number: u64, events: Events<'_>) -> bool {
        self.state.is_in_gap = true;
        while !self.groups.flight().is_empty() {
            if number + self.groups.lacking() <= self.packets_of_oldest().end {
                return true;
            }
            self.groups.retire();
        }
        let first = self.rule.first_within_reach(number).max(self.groups.flight().next());
        self.groups.flight_mut().clear_before(first);
        let Some(bytes) = self.plan.message_bytes.filter(|_| first >= self.rule.words) else {
            return true;
        };
        if self.state.report.written > 0 {
            self.state.skip_to(bytes, events);
            self.state.outcome = Some(Ok(()));
        } else {
            // To end now would deliver nothing, and another lap may deliver everything.
            self.take_back_gap();
            self.state.track.has_passed = true;
        }
        false
    }

    /// Goes back to the first word that is not written, since nothing after it has been written yet.
    fn take_back_gap(&mut self) {
        self.groups.flight_mut().clear_before(self.state.offset / self.plan.word_bytes());
        self.state.is_in_gap = false;
    }
}
