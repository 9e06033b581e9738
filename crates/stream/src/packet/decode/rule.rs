//! The rule that the guarantee is about: which packets the receiver keeps, and when it starts a word.

use streamcode_field::Field;

use crate::engine::groups::{Flight, Groups};
use crate::engine::output::read_symbols;
use crate::packet::shape::Shape;

/// What became of a packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arrival {
    /// Every word in flight has its slice.
    Kept,
    /// It came too late or twice, or its point has wrapped onto one that is held.
    Unusable,
    /// It lies past the last packet of the oldest word.
    Ahead,
}

/// A code as the rule sees it. Each word is a group.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    pub(super) shape: Shape,
    pub(super) words: u64,
}

impl Rule {
    /// Keeps packet `number` if it carries every word in flight, at a point that none of them holds.
    /// The next word starts with the first such packet that carries it, once there is room.
    ///
    /// Every packet that is held has a number below `frontier`.
    pub(super) fn take<F: Field>(
        &self,
        groups: &mut Groups<'_, F>,
        number: u64,
        frontier: u64,
        payload: &[u8],
    ) -> Arrival {
        let flight = groups.flight();
        if number >= self.shape.packets_of(flight.oldest()).end {
            return Arrival::Ahead;
        }
        let point = groups.point_of(number);
        let may_repeat = number < frontier || self.shape.span() > groups.order();
        if self.is_before_flight(flight, number) || may_repeat && groups.holds(point) {
            return Arrival::Unusable;
        }
        let next = flight.next();
        if next < self.words && number >= self.shape.packets_of(next).start && groups.may_start() {
            groups.start();
        }
        self.keep(groups, point, payload);
        Arrival::Kept
    }

    /// Whether packet `number` comes before the newest word in flight, or the next if there is none.
    pub(super) fn is_before_flight(&self, flight: &Flight, number: u64) -> bool {
        let newest = if flight.is_empty() { flight.next() } else { flight.next() - 1 };
        number < self.shape.packets_of(newest).start
    }

    /// The first word that packet `number` and those after it could give whole.
    pub(super) fn first_within_reach(&self, number: u64) -> u64 {
        self.shape.words_of(number + self.shape.need - 1).start
    }

    fn keep<F: Field>(&self, groups: &mut Groups<'_, F>, point: F::Symbol, payload: &[u8]) {
        let slice_bytes = self.shape.slice_bytes as usize;
        let slot = groups.flight().oldest() % self.shape.slots(self.words);
        let mut start = slot as usize * slice_bytes;
        groups.keep(point, |_, slice| {
            read_symbols(&payload[start..][..slice_bytes], slice);
            start = if start + slice_bytes == payload.len() { 0 } else { start + slice_bytes };
        });
    }
}

#[cfg(test)]
mod tests;
