//! A decoder's one buffer. The same code measures it for the planner and cuts it for the decoder.
//!
//! ```text
//!          ◀────────────── lasting ──────────────▶ ◀─────────── shared ───────────▶
//!         ┌─────┬────────┬─────────────┬──────────┬───────────────────────┬─────────┐
//! voting  │     │        │             │ the row: │ a window at each level│ scratch │
//!         │ key │ leader │ delay lines │ values,  ├───────────────────┬───┴─────────┤
//! after   │     │        │             │ margins  │ groups            │ scratch     │
//!         └─────┴────────┴─────────────┴──────────┴───────────────────┴─────────────┘
//! ```
//!
//! Only two phases have a key and groups, and only staggered windows have delay lines of their own.
//! The scratch space keeps nothing from one step to the next, with one exception: a query caches
//! encoded rows of its masks in the part that decoding a row does not use, until a window is
//! decoded.

use core::ops::Range;

use bytemuck::Pod;
use streamcode_field::Symbol;

use super::geometry::{Geometry, MAX_LEVELS};
use crate::base::buffer::{ALIGNMENT, Arena, part_bytes};
use crate::engine::groups::Stagger;
use crate::engine::row::RowCode;

/// The sizes of the parts, in symbols of the columns' field.
#[derive(Clone, Copy, Debug)]
pub(super) struct Footprint {
    pub(super) symbol_bytes: u64,
    pub(super) row: RowCode,
    pub(super) key: u64,
    /// The vote's leading candidate. It is empty if the first window always decides.
    pub(super) leader: u64,
    pub(super) delay_lines: Option<Stagger>,
    pub(super) windows: [WindowSize; MAX_LEVELS],
    pub(super) groups: Option<Stagger>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct WindowSize {
    pub(super) rows: u64,
    pub(super) lanes: u64,
    pub(super) basis: u64,
}

/// The parts that keep their place throughout.
pub(super) struct Lasting<'a, S> {
    pub(super) key: &'a mut [S],
    pub(super) leader: &'a mut [S],
    pub(super) delay_lines: &'a mut [S],
    pub(super) row_values: &'a mut [u32],
    pub(super) row_margins: &'a mut [u8],
}

/// A few symbols of each of many rows.
#[derive(Default)]
pub(super) struct Window<'a, S> {
    /// One lane after another.
    pub(super) values: &'a mut [S],
    /// One for each row, shared by the lanes.
    pub(super) margins: &'a mut [u32],
    /// The Lagrange basis at the current row, which functions need.
    pub(super) basis: &'a mut [S],
}

/// The shared space, before the commit.
pub(super) struct Voting<'a, S> {
    pub(super) windows: [Window<'a, S>; MAX_LEVELS],
    pub(super) scratch: &'a mut [u32],
}

/// Something that parts are taken from: the buffer, or a [`Ruler`].
pub(super) trait Space<'a> {
    fn take<T: Pod>(&mut self, count: u64) -> &'a mut [T];
}

impl<'a> Space<'a> for Arena<'a> {
    fn take<T: Pod>(&mut self, count: u64) -> &'a mut [T] {
        Arena::take(self, count)
    }
}

/// Adds up the sizes of the parts that are taken, and returns empty slices.
struct Ruler(u64);

impl Space<'static> for Ruler {
    fn take<T: Pod>(&mut self, count: u64) -> &'static mut [T] {
        self.0 += part_bytes(count * size_of::<T>() as u64);
        &mut []
    }
}

impl Footprint {
    /// The row, which every strategy needs, and nothing else.
    pub(super) fn of_row(geometry: &Geometry) -> Self {
        Self {
            symbol_bytes: geometry.symbol_bytes,
            row: geometry.row,
            key: 0,
            leader: 0,
            delay_lines: None,
            windows: Default::default(),
            groups: None,
        }
    }

    pub(super) fn lasting<'a, S: Symbol>(&self, space: &mut impl Space<'a>) -> Lasting<'a, S> {
        Lasting {
            key: space.take(self.key),
            leader: space.take(self.leader),
            delay_lines: space.take(self.delay_lines.map_or(0, Stagger::cell_symbols)),
            row_values: space.take(self.row.value_bytes().div_ceil(ALIGNMENT)),
            row_margins: space.take(self.row.length),
        }
    }

    pub(super) fn voting<'a, S: Symbol>(&self, space: &mut impl Space<'a>) -> Voting<'a, S> {
        let mut windows: [Window<'a, S>; MAX_LEVELS] = Default::default();
        // This runs for every row, and most levels are absent.
        for (window, size) in
            windows.iter_mut().zip(&self.windows).filter(|(_, size)| size.rows > 0)
        {
            window.values = space.take(size.rows * size.lanes);
            window.margins = space.take(size.rows);
            window.basis = space.take(size.basis);
        }
        // GMD needs two symbols for each row of a window.
        let longest = self.windows.iter().map(|window| window.rows).max().unwrap_or(0);
        Voting { windows, scratch: self.scratch(space, 2 * longest) }
    }

    /// The scratch space after the commit. `Groups::new` must have taken its part first.
    pub(super) fn gathering_scratch<'a>(&self, space: &mut impl Space<'a>) -> &'a mut [u32] {
        // Overlapping groups are many and narrow, and would be slow without the FFT.
        let symbols = match self.groups {
            Some(stagger) if stagger.is_single() => stagger.scratch_symbols(),
            Some(stagger) => stagger.ample_scratch_symbols(),
            None => 0,
        };
        self.scratch(space, symbols)
    }

    /// The size of the buffer.
    pub(super) fn bytes(&self) -> u64 {
        self.voting_bytes().max(self.gathering_bytes())
    }

    /// The bytes in use before the commit.
    pub(super) fn voting_bytes(&self) -> u64 {
        let mut ruler = self.ruler_after_lasting();
        match self.symbol_bytes {
            1 => _ = self.voting::<u8>(&mut ruler),
            _ => _ = self.voting::<u16>(&mut ruler),
        }
        ruler.0
    }

    /// The bytes in use after the commit.
    pub(super) fn gathering_bytes(&self) -> u64 {
        let mut ruler = self.ruler_after_lasting();
        ruler.0 += self.groups.map_or(0, |stagger| stagger.bytes(self.symbol_bytes));
        self.gathering_scratch(&mut ruler);
        ruler.0
    }

    fn ruler_after_lasting(&self) -> Ruler {
        // A caller's buffer may have to be aligned first.
        let mut ruler = Ruler(ALIGNMENT);
        match self.symbol_bytes {
            1 => _ = self.lasting::<u8>(&mut ruler),
            _ => _ = self.lasting::<u16>(&mut ruler),
        }
        ruler
    }

    /// Room for `symbols` symbols, or for decoding a row if that takes more.
    fn scratch<'a>(&self, space: &mut impl Space<'a>, symbols: u64) -> &'a mut [u32] {
        let bytes = self.row.scratch_bytes().max(symbols * self.symbol_bytes);
        space.take(bytes.div_ceil(ALIGNMENT))
    }
}

/// At each level, the most columns of one segment that a range as long as `positions` can lie in.
pub(super) fn columns_touched(geometry: &Geometry, positions: &Range<u64>) -> [u64; MAX_LEVELS] {
    let symbols =
        positions.end.div_ceil(geometry.symbol_bytes) - positions.start / geometry.symbol_bytes;
    let mut touched = symbols.max(1);
    let mut all = geometry.segment_symbols();
    let mut columns = [0; MAX_LEVELS];
    for (columns, level) in columns.iter_mut().zip(geometry.levels()) {
        all /= level.dimension;
        // A range that starts at the end of one column touches the most.
        touched = all.min((touched - 1).div_ceil(level.dimension) + 1);
        *columns = touched;
    }
    columns
}
