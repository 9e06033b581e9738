//! The order in which GMD takes a word's positions.

use fearless_simd::dispatch;
use streamcode_field::simd_level;

use super::word::{Margin, largest};

/// The prefix, and then the other positions by falling margin. A *tier* is those of one margin.
#[derive(Clone, Copy)]
pub(super) struct Queue<'a, M> {
    pub(super) margins: &'a [M],
    pub(super) prefix: usize,
    /// The margin of the positions now being taken.
    pub(super) tier: M,
    /// The positions of this tier before this one have been taken.
    pub(super) next: usize,
}

impl<'a, M: Margin> Queue<'a, M> {
    /// The queue once the positions before `prefix` that are not erased have been taken.
    pub(super) fn after_prefix(margins: &'a [M], prefix: usize) -> Self {
        let tier = largest(&margins[prefix..]);
        Self { margins, prefix, tier, next: prefix }
    }

    /// The queue once the `count` most reliable positions have been taken. At least `count` must be
    /// unerased.
    pub(super) fn after_best(margins: &'a [M], mut count: usize) -> Self {
        let mut queue = Self::after_prefix(margins, 0);
        while let Some(left @ 1..) = count.checked_sub(queue.tier_size()) {
            count = left;
            queue.open_next_tier();
        }
        queue.next = queue.waiting().nth(count - 1).map_or(margins.len(), |last| last + 1);
        queue
    }

    pub(super) fn open_next_tier(&mut self) {
        let if_lower = |&margin: &M| if margin < self.tier { margin } else { M::default() };
        self.tier = self.margins[self.prefix..].iter().map(if_lower).fold(M::default(), M::max);
        self.next = self.prefix;
    }

    /// The positions of this tier that are still to be taken.
    pub(super) fn waiting(&self) -> impl Iterator<Item = usize> + use<'a, M> {
        let Self { margins, tier, next, .. } = *self;
        (next..margins.len()).filter(move |&i| margins[i] == tier)
    }

    /// It has no branches, so that loops over it are vectorised.
    #[inline(always)]
    pub(super) fn has_taken(&self, i: usize, margin: M) -> bool {
        // A position fits 32 bits, which put twice as many in a vector.
        let is_before = |end: usize| (i as u32) < end as u32;
        let is_ahead = (margin > self.tier) | ((margin == self.tier) & is_before(self.next));
        (margin != M::default()) & (is_before(self.prefix) | is_ahead)
    }

    fn tier_size(&self) -> usize {
        let is_in_tier = |&margin: &M| u32::from(margin == self.tier);
        dispatch!(simd_level(), _ => self.margins.iter().map(is_in_tier).sum::<u32>()) as usize
    }
}
