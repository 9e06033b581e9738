//! Planning for two phases: the groups, the fingerprint, the window and the stride.

use alloc::vec::Vec;

use libm::pow;

use super::bounds::{MAX_COUNTS, MAX_FINGERPRINT_SYMBOLS, TwoPhases};
use crate::base::search::boundary;
use crate::base::{Format, Purpose, Terms};
use crate::engine::groups::Stagger;
use crate::product::geometry::Geometry;
use crate::product::sizing::{Ceiling, Profile, Room, Shape, Solver, shape_penalty, stretch};
use crate::product::strategy::traits::{Bounds, Sizing};

/// With a budget of E flips and rows of distance D, two-phase decoding needs 3E/D spare rows: E/D to
/// learn the fingerprints, and 2E/D for the rows that the attacker destroys.
const BUDGETS: f64 = 3.0;
/// About how often the vote is counted in a segment. Each halving of that costs 0.4% in length.
const COUNTS: u64 = 256;
/// The numbers of groups in flight that two phases try.
const OVERLAPS: [u64; 6] = [1, 2, 3, 4, 6, 8];
/// Erasure-decoding a group has a fixed cost, equal to that of this many more columns in the group.
const GROUP_OVERHEAD: f64 = 16.0;
/// Doubling the decoder's work by narrow groups counts as 7% more length.
const GROUP_EXPONENT: f64 = 0.1;

impl Sizing for TwoPhases {
    type Variant = ();

    fn variants(terms: Terms) -> Vec<((), Profile)> {
        let profile = Profile { budgets: BUDGETS, segment_memories: None, ..Profile::ONE_PHASE };
        (terms.purpose == Purpose::Message).then_some(((), profile)).into_iter().collect()
    }

    fn fit((): (), solver: &Solver, shape: Shape, ceiling: Ceiling) -> Option<(Geometry, Self)> {
        solver.fit_two_phases(shape, ceiling)
    }

    fn work_penalty(&self, geometry: &Geometry) -> f64 {
        let overlaps = self.gap < geometry.height();
        let overhead = if overlaps { GROUP_OVERHEAD / self.width as f64 } else { 0.0 };
        shape_penalty(geometry.columns as f64, geometry.height() as f64)
            * pow(1.0 + overhead, GROUP_EXPONENT)
    }
}

impl Solver {
    fn fit_two_phases(&self, shape: Shape, ceiling: Ceiling) -> Option<(Geometry, TwoPhases)> {
        // A shorter fingerprint would exceed the failure probability with even one row.
        let shortest = 4 / self.alphabet.symbol_bytes + 1;
        for fingerprint_symbols in shortest..=MAX_FINGERPRINT_SYMBOLS {
            let (mut geometry, mut strategy) =
                self.outline_with_groups(shape, fingerprint_symbols, ceiling.bytes)?;
            // Lengthening is the slow step, so first rule out all that can be.
            let longest =
                ceiling.bytes.min((ceiling.cost / strategy.work_penalty(&geometry)) as u64);
            let room = Room::of(self, &geometry, longest);
            geometry.levels[0].length = strategy.gathering_rows(&geometry);
            if !room.may_hold(geometry.rows() + geometry.height() - 2, BUDGETS) {
                return None;
            }
            if !strategy.is_fingerprint_enough(&geometry) {
                continue;
            }
            self.lengthen_for_two_phases(&mut geometry, room, &mut strategy)?;
            if strategy.is_fingerprint_enough(&geometry) {
                return Some((geometry, strategy));
            }
        }
        None
    }

    /// Each group has a checksum, and the checksums change the groups. This iterates until
    /// the two agree.
    fn outline_with_groups(
        &self,
        shape: Shape,
        fingerprint_symbols: u64,
        longest: u64,
    ) -> Option<(Geometry, TwoPhases)> {
        let mut runs = 1;
        loop {
            let (geometry, room) = self.promising_outline(shape, runs, longest)?;
            let strategy = self.quickest_groups(&geometry, fingerprint_symbols)?;
            // The gap may still shrink a little.
            let rows = strategy.gathering_rows(&geometry) + geometry.height() - 2;
            if !room.may_hold(rows - self.gap_slack(&geometry, strategy), BUDGETS) {
                return None;
            }
            if self.checksum_symbols == 0 || strategy.groups(&geometry) <= runs {
                return Some((geometry, self.with_least_gap(&geometry, strategy)));
            }
            if geometry.height() * strategy.width <= 2 * self.checksum_symbols {
                return None;
            }
            runs = strategy.groups(&geometry);
        }
    }

    /// The groups that fit the memory and take the fewest good rows.
    fn quickest_groups(&self, geometry: &Geometry, fingerprint_symbols: u64) -> Option<TwoPhases> {
        let height = geometry.height();
        let narrowest =
            TwoPhases { window: 0, fingerprint_symbols, stride: 1, width: 1, gap: height };
        let mut footprint = narrowest.footprint(geometry, &(0..1));
        let overlaps = if self.may_overlap(geometry) { &OVERLAPS[..] } else { &OVERLAPS[..1] };
        let widest = overlaps.iter().filter_map(|&overlap| {
            let gap = height.div_ceil(overlap);
            footprint.groups = Some(Stagger::new(height, gap, 0, u64::MAX));
            let free_bytes = self.memory_bytes.checked_sub(footprint.gathering_bytes())?;
            let column_bytes =
                Stagger::new(height, gap, 1, u64::MAX).cell_symbols() * geometry.symbol_bytes;
            let width = (free_bytes - free_bytes % 4) / column_bytes;
            // The same number of groups may do with fewer columns each.
            (width > 0).then(|| TwoPhases {
                width: geometry.columns.div_ceil(geometry.columns.div_ceil(width)),
                gap,
                ..narrowest
            })
        });
        widest.min_by_key(|strategy| strategy.gathering_rows(geometry))
    }

    /// Overlapping groups hold more points at once, which must stay few beside the field.
    fn may_overlap(&self, geometry: &Geometry) -> bool {
        self.terms.format != Format::One && 3 * geometry.height() <= self.order()
    }

    /// At most the rows that [`Self::with_least_gap`] saves.
    fn gap_slack(&self, geometry: &Geometry, strategy: TwoPhases) -> u64 {
        if self.may_overlap(geometry) {
            strategy.gap.min(strategy.gathering_rows(geometry) - geometry.height())
        } else {
            0
        }
    }

    /// Spends the memory that rounding has left on starting groups sooner.
    fn with_least_gap(&self, geometry: &Geometry, strategy: TwoPhases) -> TwoPhases {
        if !self.may_overlap(geometry) || strategy.groups(geometry) == 1 {
            return strategy;
        }
        let mut footprint = strategy.footprint(geometry, &(0..1));
        let gap = boundary(strategy.gap, strategy.gap / 2, |gap| {
            footprint.groups =
                Some(TwoPhases { gap, ..strategy }.stagger(geometry, geometry.columns));
            footprint.gathering_bytes() <= self.memory_bytes
        });
        TwoPhases { gap: gap.unwrap_or(strategy.gap), ..strategy }
    }

    fn lengthen_for_two_phases(
        &self,
        geometry: &mut Geometry,
        room: Room,
        strategy: &mut TwoPhases,
    ) -> Option<()> {
        let good_rows = strategy.gathering_rows(geometry);
        strategy.window = self.longest_window(geometry, strategy.footprint(geometry, &(0..1)))?;
        // The attacker either leaves the commit alone, or spends everything on delaying it.
        let stretch = stretch(geometry, strategy.window);
        let budgets = (stretch + 2.0).max(2.0 * stretch);
        let rough_rows = room.estimate(good_rows + geometry.height(), budgets) as u64;
        strategy.stride = (rough_rows / COUNTS).clamp(1, strategy.window.min(rough_rows.max(1)));
        let most_rows = room.most_rows.min(strategy.stride * MAX_COUNTS);
        let room = Room { most_rows, ..room };
        // The exact bound visits many counts of the vote, so get close without it.
        self.lengthen(geometry, good_rows, budgets, room, |it| strategy.least_rows_needed(it))?;
        self.lengthen(geometry, good_rows, budgets, room, |it| strategy.rows_needed(it))?;
        strategy.window = strategy.window.min(geometry.rows());
        Some(())
    }
}
