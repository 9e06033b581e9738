//! Staggered groups: keep slices of trusted rows, and interpolate the oldest group when it has enough.
//!
//! A *group* is some polynomials of degree below `need`, and a *slice* is their values at one
//! point. A *row* has a slice of each group. A receiver that filled one group and then emptied it
//! would use half its memory on average. Here groups start at least `gap` rows apart and overlap,
//! so that one finishes about when another begins:
//!
//! ```text
//! kept rows   ──────────────────────────▶
//! group 0     ├──── need ────┤
//! group 1     ├ gap ┼──── need ────┤
//! group 2           ├ gap ┼──── need ────┤
//! ```
//!
//! The caller says which rows it trusts and when a group starts. Nothing here detects an error.

mod settle;
mod stagger;
#[cfg(test)]
mod tests;

use streamcode_field::{Field, Symbol};

use crate::base::buffer::{Arena, shift_down};
use crate::engine::output::from_little_endian;
use settle::{Due, Settling};
pub(crate) use stagger::Stagger;

/// What lasts between pushes, beside the buffer: which groups are *in flight*, started but not retired.
#[derive(Clone, Debug, Default)]
pub(crate) struct Flight {
    oldest: u64,
    count: u32,
    /// The slices that the oldest group holds, and that the newest does.
    oldest_held: u32,
    newest_held: u32,
    /// The oldest group's slices from an earlier lap, beside `oldest_held`. They fill its last
    /// places, so that the slices of this lap lie where they would without them.
    carried: u32,
    settling: Settling,
}

impl Flight {
    /// A flight of just `group`, for a caller that has itself filled `held` cells and their points.
    pub(crate) fn holding(group: u64, held: u32) -> Self {
        Self { oldest: group, count: 1, oldest_held: held, newest_held: held, ..Self::default() }
    }

    /// The first group that has not been retired, whether or not it has started.
    pub(crate) fn oldest(&self) -> u64 {
        self.oldest
    }

    /// The first group that has not started.
    pub(crate) fn next(&self) -> u64 {
        self.oldest + u64::from(self.count)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The slices that the oldest group still needs. At 0 it is due: settle and retire it before
    /// keeping another row.
    pub(crate) fn lacking(&self, stagger: Stagger) -> u64 {
        u64::from(stagger.need - self.oldest_held - self.carried)
    }

    /// Forgets every group. The next to start is `group`.
    pub(crate) fn clear_before(&mut self, group: u64) {
        *self = Self { oldest: group, ..Self::default() };
    }
}

/// The groups in flight, with their part of the buffer.
pub(crate) struct Groups<'a, F: Field> {
    field: &'a F,
    stagger: Stagger,
    flight: &'a mut Flight,
    cells: &'a mut [F::Symbol],
    /// The point of each slice of the oldest group. A younger group has the last of them.
    points: &'a mut [F::Symbol],
    /// For each group but the oldest, the rows kept between the previous start and its own.
    lags: &'a mut [u16],
}

impl<'a, F: Field> Groups<'a, F> {
    /// Takes [`Stagger::bytes`] from `arena`, which must be the same bytes every time.
    pub(crate) fn new(
        field: &'a F,
        stagger: Stagger,
        flight: &'a mut Flight,
        arena: &mut Arena<'a>,
    ) -> Self {
        let cells = arena.take(stagger.cell_symbols());
        let points = arena.take(stagger.need.into());
        let lags = arena.take(stagger.lag_count());
        Self { field, stagger, flight, cells, points, lags }
    }

    pub(crate) fn flight(&self) -> &Flight {
        self.flight
    }

    pub(crate) fn flight_mut(&mut self) -> &mut Flight {
        self.flight
    }

    /// The number of points in the field.
    pub(crate) fn order(&self) -> u64 {
        self.field.order() as u64
    }

    /// The point of a row. Points repeat when the field runs out.
    pub(crate) fn point_of(&self, row: u64) -> F::Symbol {
        F::Symbol::from_index(row as usize & (self.field.order() - 1))
    }

    /// Whether a group in flight has a slice at `point`. A row there must be skipped.
    pub(crate) fn holds(&self, point: F::Symbol) -> bool {
        self.points[..self.flight.oldest_held as usize].contains(&point)
    }

    /// Whether the buffer has room for the next group to start with the next row.
    pub(crate) fn may_start(&self) -> bool {
        let flight = &self.flight;
        flight.is_empty()
            || flight.newest_held >= self.stagger.gap && flight.count < self.stagger.tiers
    }

    /// Starts the next group.
    pub(crate) fn start(&mut self) {
        debug_assert!(self.may_start());
        if !self.flight.is_empty() {
            self.lags[self.flight.count as usize - 1] = self.flight.newest_held as u16;
        }
        self.flight.count += 1;
        self.flight.newest_held = 0;
    }

    /// Keeps a row: `fill` is given each group in flight, and writes that group's slice.
    pub(crate) fn keep(&mut self, point: F::Symbol, mut fill: impl FnMut(u64, &mut [F::Symbol])) {
        debug_assert!(!self.flight.is_empty() && !self.is_due() && !self.holds(point));
        self.drop_carried(point);
        let mut held = self.flight.oldest_held as usize;
        self.points[held] = point;
        for younger in 0..self.flight.count as usize {
            if younger > 0 {
                held -= usize::from(self.lags[younger - 1]);
            }
            let group = self.flight.oldest + younger as u64;
            fill(group, &mut self.cells[self.stagger.cell(group, held)]);
        }
        self.flight.oldest_held += 1;
        self.flight.newest_held += 1;
    }

    /// The slices that the oldest group still needs.
    pub(crate) fn lacking(&self) -> u64 {
        self.flight.lacking(self.stagger)
    }

    /// The slices that `group` still needs, if it is in flight or is the next. Carried slices do not
    /// count, since the rows to come may repeat them.
    pub(crate) fn lacking_of(&self, group: u64) -> u64 {
        let younger = (group - self.flight.oldest) as usize;
        if younger == self.flight.count as usize {
            return self.stagger.need.into();
        }
        let lag: u32 = self.lags[..younger].iter().map(|&lag| u32::from(lag)).sum();
        (self.stagger.need - self.flight.oldest_held + lag).into()
    }

    /// Prepares for the same rows to come again. The younger groups are forgotten. The oldest keeps
    /// its slices, but they neither [hold](Self::holds) their points nor let a younger group start,
    /// so every group finishes no later than if it had been forgotten too.
    pub(crate) fn carry_oldest(&mut self) {
        for slice in (0..self.flight.oldest_held as usize).rev() {
            self.flight.carried += 1;
            self.move_slice(slice, self.first_carried());
        }
        self.flight.count = self.flight.count.min(1);
        self.flight.oldest_held = 0;
        self.flight.newest_held = 0;
    }

    fn first_carried(&self) -> usize {
        (self.stagger.need - self.flight.carried) as usize
    }

    /// Forgets the carried slice at `point`, if there is one, since the same slice has come again.
    fn drop_carried(&mut self, point: F::Symbol) {
        let first = self.first_carried();
        if let Some(index) = self.points[first..].iter().position(|&held| held == point) {
            self.move_slice(first, first + index);
            self.flight.carried -= 1;
        }
    }

    fn move_slice(&mut self, from: usize, to: usize) {
        self.stagger.swap(self.cells, self.flight.oldest, from, to);
        self.points[to] = self.points[from];
    }

    /// Whether the oldest group has all its slices.
    pub(crate) fn is_due(&self) -> bool {
        self.lacking() == 0
    }

    /// Erasure-decodes the oldest group, which is due, and whose point 0 is the rows' point `origin`.
    ///
    /// It subtracts its multiplications from `work`, and returns `false` if that ran out first. Then
    /// call it again, with the same [`scratch`](Stagger::scratch_symbols) untouched.
    pub(crate) fn settle(
        &mut self,
        origin: u64,
        scratch: &mut [F::Symbol],
        work: &mut u64,
    ) -> bool {
        debug_assert!(self.is_due());
        let Self { field, stagger, .. } = *self;
        let group = Due {
            field,
            stagger,
            index: self.flight.oldest,
            cells: self.cells,
            points: self.points,
        };
        self.flight.settling = self.flight.settling.advance(group, origin, scratch, work);
        matches!(self.flight.settling, Settling::Done)
    }

    /// The oldest group's slices, in a few stretches. Once it has [settled](Self::settle), they are its
    /// values at the points 0, 1, 2, …
    pub(crate) fn stretches(&self) -> impl Iterator<Item = &[F::Symbol]> + Clone {
        self.stagger.symbols_of(self.flight.oldest).map(|stretch| &self.cells[stretch])
    }

    /// Puts the low byte of each symbol of the oldest group first, so that its stretches can be read
    /// as bytes. After that it can only be retired.
    pub(crate) fn make_little_endian(&mut self) {
        if cfg!(target_endian = "big") {
            let stretches = self.stagger.symbols_of(self.flight.oldest);
            stretches.for_each(|stretch| from_little_endian(&mut self.cells[stretch]));
        }
    }

    /// Frees the oldest group, finished or not.
    pub(crate) fn retire(&mut self) {
        let flight = &mut *self.flight;
        if flight.count <= 1 {
            return flight.clear_before(flight.oldest + 1);
        }
        let lag = self.lags[0];
        shift_down(&mut self.lags[..flight.count as usize - 1], 1);
        shift_down(&mut self.points[..flight.oldest_held as usize], lag.into());
        flight.oldest += 1;
        flight.count -= 1;
        flight.oldest_held -= u32::from(lag);
        flight.carried = 0;
        flight.settling = Settling::default();
    }
}
