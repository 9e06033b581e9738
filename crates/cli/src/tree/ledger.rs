//! Which files of a stream the receiver has heard nothing of. Files are numbered from 0.

use std::collections::BTreeMap;

/// Bounds the memory. Files in further ranges are counted, but no longer named.
const MAX_RANGES: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Ledger {
    /// One past the highest number that is known to have been sent.
    next: u64,
    /// The ranges of numbers below `next` that have not been heard: each start, and its end.
    unheard: BTreeMap<u64, u64>,
    /// The files that can no longer be named, those of earlier streams included.
    forgotten: u64,
}

impl Ledger {
    /// Turns to a stream whose files before `first` are accounted for.
    pub(super) fn start_at(&mut self, first: u64) {
        *self = Self { next: first, unheard: BTreeMap::new(), forgotten: self.unnamed() };
    }

    /// Notes that `count` files have been sent.
    pub(super) fn hear_total(&mut self, count: u64) {
        if count > self.next {
            self.insert(self.next, count);
            self.next = count;
        }
    }

    /// Notes a file's name, and returns whether it is news. The `number` is below `u64::MAX`.
    pub(super) fn hear(&mut self, number: u64) -> bool {
        if number >= self.next {
            self.hear_total(number);
            self.next = number + 1;
            return true;
        }
        let range = self.unheard.range(..=number).next_back().filter(|(_, end)| number < **end);
        let Some((&start, &end)) = range else { return false };
        self.unheard.remove(&start);
        self.insert(start, number);
        self.insert(number + 1, end);
        true
    }

    /// The lowest number that has not been heard.
    pub(super) fn first_unheard(&self) -> u64 {
        self.unheard.keys().next().copied().unwrap_or(self.next)
    }

    /// How many files were sent whose names never came.
    pub(super) fn unnamed(&self) -> u64 {
        let waiting = self.unheard.iter().map(|(start, end)| end - start).sum();
        self.forgotten.saturating_add(waiting)
    }

    fn insert(&mut self, start: u64, end: u64) {
        if self.unheard.len() >= MAX_RANGES {
            self.forgotten = self.forgotten.saturating_add(end - start);
        } else if start < end {
            self.unheard.insert(start, end);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_order_of_names_agrees_with_a_plain_set() {
        for code in 0..6u64.pow(5) {
            let (mut ledger, mut heard) = (Ledger::default(), std::collections::BTreeSet::new());
            for number in (0..5).map(|place| code / 6u64.pow(place) % 6) {
                assert_eq!(ledger.hear(number), heard.insert(number));
                assert_eq!(Some(ledger.first_unheard()), (0..7).find(|n| !heard.contains(n)));
            }
            ledger.hear_total(8);
            ledger.start_at(0);
            assert_eq!(ledger.unnamed(), 8 - heard.len() as u64);
        }
    }
}
