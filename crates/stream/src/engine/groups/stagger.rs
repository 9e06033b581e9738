//! The sizes of staggered groups, and where their slices lie.
//!
//! A group keeps its slice number i for `need` − i rows. Groups start at least `gap` rows apart, so
//! at most ⌈(`need` − i)/`gap`⌉ of them have a slice i at once. That many *cells* make the delay
//! line i, and group j uses cell j modulo their number. Lines with equally many cells form a
//! *tier*. With `need` = 6 and `gap` = 2, as group 4 takes its last slice:
//!
//! ```text
//!             tier 3      tier 2      tier 1
//! slice       0   1       2   3       4   5
//! cell 0     [6] [6]     [4] [4]     [4] [4]
//! cell 1     [4] [4]     [5] [5]
//! cell 2     [5] [5]
//! ```
//!
//! The buffer holds tier 1 first, and each tier cell by cell. So a group's slices lie in one stretch
//! for each tier.

use core::ops::Range;

use crate::base::buffer::part_bytes;

/// The shape of the groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stagger {
    /// The slices that finish a group, from 1 to 2¹⁶.
    pub(super) need: u32,
    /// The fewest kept rows from the start of one group to that of the next, while both are in flight.
    pub(super) gap: u32,
    /// The symbols in a slice.
    pub(super) lanes: u32,
    /// The most groups in flight, which is also the number of tiers.
    pub(super) tiers: u32,
}

/// Slices of one group that are adjacent in the buffer.
pub(super) struct Stretch {
    /// Their numbers in the group.
    pub(super) slices: Range<usize>,
    /// The index of their first symbol among the cells.
    pub(super) start: usize,
}

impl Stagger {
    /// The shape for at most `groups` in flight. Every argument is at least 1, and `lanes` is below 2³².
    pub(crate) fn new(need: u64, gap: u64, lanes: u64, groups: u64) -> Self {
        debug_assert!((1..=1 << 16).contains(&need) && gap > 0 && groups > 0);
        let (need, gap) = (need as u32, gap.min(need) as u32);
        let tiers = u64::from(need.div_ceil(gap)).min(groups) as u32;
        Self { need, gap, lanes: lanes as u32, tiers }
    }

    /// The bytes that [`Groups::new`](super::Groups::new) takes from a buffer.
    pub(crate) fn bytes(self, symbol_bytes: u64) -> u64 {
        let cells = part_bytes(self.cell_symbols() * symbol_bytes);
        let points = part_bytes(u64::from(self.need) * symbol_bytes);
        let lags = part_bytes(self.lag_count() * size_of::<u16>() as u64);
        cells + points + lags
    }

    /// The scratch that settling a group needs: a weight for each point, and a copy of the points
    /// if younger groups still use them.
    pub(crate) fn scratch_symbols(self) -> u64 {
        u64::from(self.need) * if self.is_single() { 1 } else { 2 }
    }

    /// The scratch of a plan that is not lean. It lets a long group use longer blocks in the FFT.
    pub(crate) fn ample_scratch_symbols(self) -> u64 {
        u64::from(self.need + 2 * self.need.next_power_of_two())
    }

    /// The most rows that are skipped because their point is held, if `lost` rows are lost in all
    /// and the points repeat every `order` rows. `None` if there is no bound.
    ///
    /// Take the `order` rows that end in a repeat. At most `need` − 2 were kept, or the group that
    /// holds the point would have finished. At most `need` − 1 are repeats, of rows that were held
    /// when they began. One group alone stops at `need` − 1 for both. The others were lost.
    pub(crate) fn repeats(self, lost: u64, order: u64) -> Option<u64> {
        let need = u64::from(self.need);
        let not_lost = if self.is_single() { need - 1 } else { 2 * need - 3 };
        let lost_among_them = order.checked_sub(not_lost).filter(|&lost| lost > 0)?;
        Some((lost / lost_among_them).saturating_mul(not_lost))
    }

    pub(crate) fn is_single(self) -> bool {
        self.tiers == 1
    }

    /// `need` + (`need` − `gap`) + (`need` − 2·`gap`) + … slices.
    pub(crate) fn cell_symbols(self) -> u64 {
        let last = self.need - self.gap * (self.tiers - 1);
        u64::from(self.tiers) * u64::from(self.need + last) / 2 * u64::from(self.lanes)
    }

    /// One for each group in flight but the oldest.
    pub(super) fn lag_count(self) -> u64 {
        u64::from(self.tiers - 1)
    }

    /// The stretches of a group, in the order of their slices.
    pub(super) fn stretches(self, group: u64) -> impl Iterator<Item = Stretch> + Clone {
        (0..self.tiers).map(move |index| self.stretch(group, self.tiers - index))
    }

    /// The same, as ranges of symbols among the cells.
    pub(crate) fn symbols_of(self, group: u64) -> impl Iterator<Item = Range<usize>> + Clone {
        self.stretches(group)
            .map(move |stretch| stretch.start..stretch.start + stretch.slices.len() * self.lanes())
    }

    /// The symbols in a slice.
    pub(crate) fn lanes(self) -> usize {
        self.lanes as usize
    }

    /// The symbols of one slice of a group, among the cells.
    pub(crate) fn cell(self, group: u64, slice: usize) -> Range<usize> {
        let start = self.symbols_from(group, slice).start;
        start..start + self.lanes()
    }

    /// Swaps two slices of a group among the `cells`.
    pub(super) fn swap<S>(self, cells: &mut [S], group: u64, a: usize, b: usize) {
        let (a, b) = (self.cell(group, a).start, self.cell(group, b).start);
        let (low, high) = cells.split_at_mut(a.max(b));
        let pairs = low[a.min(b)..].iter_mut().zip(&mut high[..self.lanes()]);
        pairs.for_each(|(low, high)| core::mem::swap(low, high));
    }

    /// The symbols of [one slice](Self::cell), and those of the group's next slices as far as they are adjacent.
    pub(crate) fn symbols_from(self, group: u64, slice: usize) -> Range<usize> {
        let tier = (self.need - slice as u32).div_ceil(self.gap).min(self.tiers);
        let stretch = self.stretch(group, tier);
        let start_of = |slice: usize| stretch.start + (slice - stretch.slices.start) * self.lanes();
        start_of(slice)..start_of(stretch.slices.end)
    }

    fn stretch(self, group: u64, tier: u32) -> Stretch {
        let cell = (group % u64::from(tier)) as usize;
        let is_last = tier == self.tiers;
        let tier = tier as usize;
        let gap = self.gap as usize;
        let end = self.need as usize - (tier - 1) * gap;
        let slices = if is_last { 0..end } else { end - gap..end };
        let earlier_tiers = gap * (tier * (tier - 1) / 2);
        let start = (earlier_tiers + cell * slices.len()) * self.lanes as usize;
        Stretch { slices, start }
    }
}
