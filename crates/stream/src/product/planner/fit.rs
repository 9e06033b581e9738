//! From an outline to the shortest sound layout: the method's sizes, and the rows that it needs.

use super::choices::Approach;
use super::cost::penalty;
use super::outline::{Shape, Solver};
use crate::base::Format;
use crate::base::search::boundary;
use crate::engine::groups::Stagger;
use crate::product::footprint::Footprint;
use crate::product::layout::Layout;
use crate::product::method::{
    Bounds, Columns, MAX_COUNTS, MAX_PRINT_SYMBOLS, Method, Staggered, TwoPhases,
};
use crate::product::runs::Runs;

/// About how often the vote is counted in a segment. Each halving of that costs 0.4% in length.
const COUNTS: u64 = 256;
/// The numbers of groups in flight that two phases try.
const OVERLAPS: [u64; 6] = [1, 2, 3, 4, 6, 8];

/// The layouts that are of interest to a search.
#[derive(Clone, Copy)]
pub(super) struct Ceiling {
    /// The longest stream.
    pub(super) bytes: u64,
    /// A layout whose [cost](super::cost) is past this may be left out.
    pub(super) cost: f64,
}

/// What limits the rows of an outline, whose outermost level has one row so far.
#[derive(Clone, Copy)]
struct Room {
    /// The rows of the longest stream that is of interest.
    most_rows: u64,
    /// The budget that each row brings, as a share of the distance that it brings.
    load: f64,
    /// The least budget, in rows' distances.
    flip_rows: f64,
}

impl Room {
    fn of(solver: &Solver<'_>, outline: &Layout, longest: u64) -> Self {
        let bytes_per_row = outline.stream_bytes();
        let flips_per_row = 8.0 * outline.terms.tolerance.fraction() * bytes_per_row as f64;
        let distance = solver.approach.lane().symbol_distance(outline, 0) as f64;
        Self {
            most_rows: longest / bytes_per_row,
            load: flips_per_row / distance,
            flip_rows: solver.flips as f64 / distance,
        }
    }

    /// About the rows that hold `rows` rows on top of `budgets` budgets' worth.
    fn estimate(self, rows: u64, budgets: f64) -> f64 {
        (rows as f64 / (1.0 - budgets * self.load)).max(rows as f64 + budgets * self.flip_rows)
    }

    /// Whether there may be room for `rows` rows on top of so many `budgets`' worth.
    fn may_hold(self, rows: u64, budgets: f64) -> bool {
        budgets * self.load < 1.0 && self.estimate(rows, budgets) < self.most_rows as f64
    }
}

impl Solver<'_> {
    /// The layout of this shape, if it fits the memory and the `ceiling`.
    pub(super) fn solve(&self, shape: Shape, ceiling: Ceiling) -> Option<Layout> {
        let longest = ceiling.bytes;
        let layout = match self.approach {
            Approach::OneWindow | Approach::Linear { .. } => self.fit_one_window(shape, longest),
            Approach::Staggered { bands } => self.fit_staggered(shape, bands, longest),
            Approach::Voting => self.fit_voting(shape, longest),
            Approach::TwoPhases => self.fit_two_phases(shape, ceiling),
        }?;
        let is_sound = layout.check().is_ok() && self.garbage.is_refused(&layout);
        (is_sound && layout.memory_bytes() <= self.memory_bytes).then_some(layout)
    }

    /// The outline, unless even one phase with no limit on memory would be too long.
    fn promising_outline(&self, shape: Shape, runs: u64, longest: u64) -> Option<(Layout, Room)> {
        let layout = self.outline(shape, runs)?;
        let lane = self.approach.lane();
        let room = Room::of(self, &layout, longest);
        room.may_hold(lane.dimension(layout.levels[0].dimension) - 1, 2.0).then_some((layout, room))
    }

    fn fit_one_window(&self, shape: Shape, longest: u64) -> Option<Layout> {
        let (mut layout, room) = self.promising_outline(shape, 1, longest)?;
        let dimension = self.approach.lane().dimension(layout.levels[0].dimension);
        let room = Room { most_rows: room.most_rows.min(self.order()), ..room };
        if self.approach == Approach::OneWindow {
            self.lengthen_columns(&mut layout, self.order(), 2.0, room)?;
        } else {
            self.lengthen(&mut layout, dimension, 2.0, room, |it| {
                it.method.bounds().rows_needed(it)
            })?;
        }
        Some(layout)
    }

    fn fit_voting(&self, shape: Shape, longest: u64) -> Option<Layout> {
        let (mut layout, room) = self.promising_outline(shape, 1, longest)?;
        // The outline has hardly any budget yet, so it does not know that it needs a leader.
        let footprint = Footprint {
            leader: layout.segment_symbols(),
            ..Columns { window: 0 }.footprint(&layout, &Runs::of(&layout).all_positions())
        };
        let window = self.longest_window(&layout, footprint)?;
        let budgets = 2.0 * stretch(&layout, window);
        self.lengthen_columns(&mut layout, window, budgets, room)?;
        Some(layout)
    }

    /// Every row costs the same spare share, so the payload fixes the rows.
    fn fit_staggered(&self, shape: Shape, bands: u64, longest: u64) -> Option<Layout> {
        let shape = Shape { columns: shape.columns.next_multiple_of(bands), ..shape };
        let mut layout = self.with_codes(shape, self.share_height(1))?;
        layout.method = Method::Staggered(Staggered { bands });
        let room = Room::of(self, &layout, longest);
        let spare = 2.0 * room.load;
        if spare >= 1.0 {
            return None;
        }
        let runs = (shape.segments + 1) * bands - 1;
        let symbols = self.payload_symbols + runs * self.checksum_symbols;
        let height = symbols as f64 / shape.columns as f64;
        let estimate = (height / useful_segments(shape.segments, bands, spare))
            .max(rows_with_spare(height, shape.segments, bands, 2.0 * room.flip_rows));
        // Half of a segment is the least that the delay lines hold.
        let most_rows = 2 * self.memory_bytes / (shape.columns * layout.symbol_bytes);
        let mut rows = (estimate as u64).saturating_sub(1).max(bands);
        while rows <= room.most_rows.min(most_rows).min(self.order()) {
            layout.levels[0].dimension = 1;
            self.set_rows(&mut layout, rows);
            let spare_rows = Columns::one_window(&layout).window - 1;
            layout.levels[0].dimension =
                rows.checked_sub(spare_rows).filter(|&height| height > 0)?;
            if Runs::of(&layout).capacity() >= self.payload_symbols * layout.symbol_bytes {
                return Some(layout);
            }
            rows += 1 + (rows - (estimate as u64).min(rows)) / 4;
        }
        None
    }

    fn fit_two_phases(&self, shape: Shape, ceiling: Ceiling) -> Option<Layout> {
        // Shorter than this, a fingerprint would not do for even one row.
        let shortest_print = 4 / self.alphabet.symbol_bytes + 1;
        for print_symbols in shortest_print..=MAX_PRINT_SYMBOLS {
            let (mut layout, mut method) =
                self.outline_with_groups(shape, print_symbols, ceiling.bytes)?;
            layout.method = Method::TwoPhases(method);
            // Lengthening is the slow step, so first rule out all that can be.
            let longest = ceiling.bytes.min((ceiling.cost / penalty(&layout)) as u64);
            let room = Room::of(self, &layout, longest);
            layout.levels[0].length = method.gathering_rows(&layout);
            if !room.may_hold(layout.rows() + layout.height() - 2, 3.0) {
                return None;
            }
            if !method.is_fingerprint_enough(&layout) {
                continue;
            }
            self.lengthen_for_two_phases(&mut layout, room, &mut method)?;
            if method.is_fingerprint_enough(&layout) {
                return Some(layout);
            }
        }
        None
    }

    /// Each group has a checksum, and the checksums change the groups. This follows them round.
    fn outline_with_groups(
        &self,
        shape: Shape,
        print_symbols: u64,
        longest: u64,
    ) -> Option<(Layout, TwoPhases)> {
        let mut runs = 1;
        loop {
            let (layout, room) = self.promising_outline(shape, runs, longest)?;
            let method = self.quickest_groups(&layout, print_symbols)?;
            // The gap may still shrink a little.
            let rows = method.gathering_rows(&layout) + layout.height() - 2;
            if !room.may_hold(rows - self.gap_slack(&layout, method), 3.0) {
                return None;
            }
            if self.checksum_symbols == 0 || method.groups(&layout) <= runs {
                return Some((layout, self.with_least_gap(&layout, method)));
            }
            if layout.height() * method.width <= 2 * self.checksum_symbols {
                return None;
            }
            runs = method.groups(&layout);
        }
    }

    /// The groups that fit the memory and take the fewest good rows.
    fn quickest_groups(&self, layout: &Layout, print_symbols: u64) -> Option<TwoPhases> {
        let height = layout.height();
        let narrowest = TwoPhases { window: 0, print_symbols, stride: 1, width: 1, gap: height };
        let mut footprint = narrowest.footprint(layout, &(0..1));
        let overlaps = if self.may_overlap(layout) { &OVERLAPS[..] } else { &OVERLAPS[..1] };
        let widest = overlaps.iter().filter_map(|&overlap| {
            let gap = height.div_ceil(overlap);
            footprint.groups = Some(Stagger::new(height, gap, 0, u64::MAX));
            let free_bytes = self.memory_bytes.checked_sub(footprint.gathering_bytes())?;
            let column_bytes =
                Stagger::new(height, gap, 1, u64::MAX).cell_symbols() * layout.symbol_bytes;
            let width = (free_bytes - free_bytes % 4) / column_bytes;
            // The same number of groups may do with fewer columns each.
            (width > 0).then(|| TwoPhases {
                width: layout.columns.div_ceil(layout.columns.div_ceil(width)),
                gap,
                ..narrowest
            })
        });
        widest.min_by_key(|method| method.gathering_rows(layout))
    }

    /// Overlapping groups hold more points at once, which must stay few beside the field.
    fn may_overlap(&self, layout: &Layout) -> bool {
        self.terms.format != Format::One && 3 * layout.height() <= self.order()
    }

    /// At most the rows that [`Self::with_least_gap`] saves.
    fn gap_slack(&self, layout: &Layout, method: TwoPhases) -> u64 {
        if self.may_overlap(layout) {
            method.gap.min(method.gathering_rows(layout) - layout.height())
        } else {
            0
        }
    }

    /// Spends the memory that rounding has left on starting groups sooner.
    fn with_least_gap(&self, layout: &Layout, method: TwoPhases) -> TwoPhases {
        if !self.may_overlap(layout) || method.groups(layout) == 1 {
            return method;
        }
        let mut footprint = method.footprint(layout, &(0..1));
        let gap = boundary(method.gap, method.gap / 2, |gap| {
            footprint.groups = Some(TwoPhases { gap, ..method }.stagger(layout, layout.columns));
            footprint.gathering_bytes() <= self.memory_bytes
        });
        TwoPhases { gap: gap.unwrap_or(method.gap), ..method }
    }

    fn lengthen_for_two_phases(
        &self,
        layout: &mut Layout,
        room: Room,
        method: &mut TwoPhases,
    ) -> Option<()> {
        let good_rows = method.gathering_rows(layout);
        method.window = self.longest_window(layout, method.footprint(layout, &(0..1)))?;
        // The attacker either leaves the commit alone, or spends everything on delaying it.
        let stretch = stretch(layout, method.window);
        let budgets = (stretch + 2.0).max(2.0 * stretch);
        let rough_rows = room.estimate(good_rows + layout.height(), budgets) as u64;
        method.stride = (rough_rows / COUNTS).clamp(1, method.window.min(rough_rows.max(1)));
        layout.method = Method::TwoPhases(*method);
        let most_rows = room.most_rows.min(method.stride * MAX_COUNTS);
        let room = Room { most_rows, ..room };
        // The exact bound visits many counts of the vote, so get close without it.
        self.lengthen(layout, good_rows, budgets, room, |it| method.least_rows_needed(it))?;
        self.lengthen(layout, good_rows, budgets, room, |it| method.rows_needed(it))?;
        method.window = method.window.min(layout.rows());
        layout.method = Method::TwoPhases(*method);
        Some(())
    }

    /// The most rows that the outermost window of `footprint` can have.
    fn longest_window(&self, layout: &Layout, mut footprint: Footprint) -> Option<u64> {
        boundary(layout.height(), self.order() + 1, |rows| {
            footprint.windows[0].rows = rows;
            footprint.voting_bytes() <= self.memory_bytes
        })
    }
}

/// The rows of a window for each that adds distance.
fn stretch(layout: &Layout, window: u64) -> f64 {
    window as f64 / (window - layout.height() + 1) as f64
}

/// The message that staggered segments carry, in segments' worth of rows, if each column has this
/// share of a segment as spare rows. Each band but one has two shortened columns for a whole one.
fn useful_segments(segments: u64, bands: u64, spare: f64) -> f64 {
    let whole = ((segments - 1) * bands + 1) as f64 * (1.0 - spare);
    let shortened: f64 = (1..bands).map(|band| (band as f64 / bands as f64 - spare).max(0.0)).sum();
    (whole + 2.0 * shortened) / bands as f64
}

/// The rows in which staggered segments carry `height` symbols of each column, if each column has
/// `spare` spare rows. This inverts [`useful_segments`], which is linear between the points at which
/// one more shortened column starts to carry something.
fn rows_with_spare(height: f64, segments: u64, bands: u64, spare: f64) -> f64 {
    let whole = ((segments - 1) * bands + 1) as f64;
    let rows_if = |carrying: u64| {
        let columns = whole + 2.0 * carrying as f64;
        let full_columns = whole + (carrying * (2 * bands - 1 - carrying)) as f64 / bands as f64;
        (height * bands as f64 + columns * spare) / full_columns
    };
    if spare == 0.0 { 0.0 } else { (0..bands).map(rows_if).fold(f64::INFINITY, f64::min) }
}

impl Solver<'_> {
    /// As [`Self::lengthen`], for reading columns over windows of at most `window` rows.
    fn lengthen_columns(
        &self,
        layout: &mut Layout,
        window: u64,
        budgets: f64,
        room: Room,
    ) -> Option<()> {
        layout.method = Method::Columns(Columns { window });
        self.lengthen(layout, layout.height(), budgets, room, |it| {
            Columns { window }.rows_needed(it)
        })?;
        layout.method = Method::Columns(Columns { window: window.min(layout.rows()) });
        Some(())
    }

    /// Lengthens the outermost level until it outlasts the budget, which may grow with it. The rows
    /// needed are at least about `fixed` plus `budgets` budgets' worth.
    fn lengthen(
        &self,
        layout: &mut Layout,
        fixed: u64,
        budgets: f64,
        room: Room,
        rows_needed: impl Fn(&Layout) -> u64,
    ) -> Option<()> {
        /// How far to go at once towards where the slope says the answer is. Less than all the way,
        /// so as not to pass it.
        const CAUTION: f64 = 0.7;
        let slope = budgets * room.load;
        if slope >= 1.0 {
            return None;
        }
        let mut rows =
            fixed.max(room.estimate(fixed - 1, budgets) as u64).max(layout.levels[0].length);
        while rows <= room.most_rows {
            self.set_rows(layout, rows);
            let missing = rows_needed(layout).saturating_sub(rows);
            if missing == 0 {
                return Some(());
            }
            let step = (CAUTION * missing as f64 / (1.0 - slope)) as u64;
            rows = rows.saturating_add(missing.max(step));
        }
        None
    }
}
