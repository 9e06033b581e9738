//! From a shape to the sides of the matrix and the code of a row.

use libm::{ceil, pow, sqrt};

use super::choices::{Alphabet, Approach};
use super::garbage::Garbage;
use crate::base::{Format, Request, Terms};
use crate::engine::row::RowCode;
use crate::product::layout::{Layout, Level, MAX_LEVELS};
use crate::product::method::{Functions, Method};
use crate::product::tags::{CHECKSUM_BYTES, IDENTIFIER_BYTES};

/// A row of a tiny message is padded to at most this many columns, so that garbage fails it.
const PADDED_COLUMNS: u64 = 64;
/// In symbols.
const TINY_SEGMENT: u64 = 1024;
/// A floor on the load leaves room for the redundancy that refuses garbage.
const LEAST_LOAD: f64 = 1e-6;

/// The free choices. Everything else follows from them and the memory.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub(super) segments: u64,
    pub(super) columns: u64,
    /// How the load is shared. The relative distances of the row and the L levels must multiply to
    /// the load. The row and each inner level get load^(2·strength/(L + 1)), so 0.5 is even.
    pub(super) strength: f64,
}

/// Makes layouts of one approach over one alphabet.
pub(super) struct Solver<'a> {
    pub(super) terms: Terms,
    pub(super) memory_bytes: u64,
    pub(super) approach: Approach,
    pub(super) alphabet: Alphabet,
    pub(super) garbage: &'a Garbage,
    /// The payload, and one checksum, in symbols of the columns' field.
    pub(super) payload_symbols: u64,
    pub(super) checksum_symbols: u64,
    /// The distance that the budget takes, as a share of what the inner code gives one segment,
    /// if that were the only one.
    load: f64,
}

impl<'a> Solver<'a> {
    pub(super) fn new(
        request: &Request,
        approach: Approach,
        alphabet: Alphabet,
        garbage: &'a Garbage,
    ) -> Self {
        let terms = Terms::of(request);
        let Alphabet { inner, symbol_bytes } = alphabet;
        let tag_bytes = |bytes: usize| if terms.has_tags() { bytes as u64 } else { 0 };
        let payload_bytes = tag_bytes(IDENTIFIER_BYTES) + terms.message_bytes;
        Self {
            terms,
            memory_bytes: request.memory_bytes,
            approach,
            alphabet,
            garbage,
            payload_symbols: payload_bytes.div_ceil(symbol_bytes).max(1),
            checksum_symbols: tag_bytes(CHECKSUM_BYTES) / symbol_bytes,
            load: approach.budgets() * terms.tolerance.fraction() * inner.length() as f64
                / f64::from(inner.distance()),
        }
    }

    /// The size of the columns' field.
    pub(super) fn order(&self) -> u64 {
        1 << (8 * self.alphabet.symbol_bytes)
    }

    /// The fewest and the most segments that could work.
    pub(super) fn segment_range(&self) -> (u64, u64) {
        let side = (self.memory_symbols() / 4).max(1);
        let matrix = side.min(self.order()) * side.min(self.most_columns());
        let largest = match self.approach {
            Approach::Linear { .. } => return (1, u64::from(self.load < 1.0)),
            Approach::OneWindow | Approach::Voting => self.memory_symbols().clamp(1, matrix),
            Approach::Staggered { .. } => (2 * self.memory_symbols()).clamp(1, matrix),
            Approach::TwoPhases => matrix,
        };
        let most = ((1.0 / self.load) as u64).min(self.payload_symbols);
        (self.payload_symbols.div_ceil(largest), most)
    }

    /// About the shortest that a stream of so many segments can be, whatever its shape. A code of
    /// relative distance δ has a rate of about 1 − δ, unless it is tiny.
    pub(super) fn least_bytes(&self, segments: u64) -> f64 {
        let inner = self.alphabet.inner;
        let load = if self.payload_symbols / segments < TINY_SEGMENT {
            0.0
        } else {
            self.load * segments as f64
        };
        let rate = match self.approach {
            // It may be a block code, in which the row bears the whole load.
            Approach::OneWindow => 1.0 - load,
            _ => (1.0 - sqrt(load)) * (1.0 - sqrt(load)),
        };
        let payload_bytes = (self.payload_symbols * self.alphabet.symbol_bytes) as f64;
        payload_bytes * inner.length() as f64 / inner.dimension() as f64 / rate
    }

    /// The fewest and the most columns that could work.
    pub(super) fn column_range(&self, segments: u64) -> (u64, u64) {
        let side = (self.memory_symbols() / 3).max(1);
        let tallest = side.min(self.order());
        let symbols = self.payload_symbols.div_ceil(segments) + self.checksum_symbols;
        let fewest =
            (0..self.approach.level_count()).fold(symbols, |left, _| left.div_ceil(tallest));
        (fewest, symbols.max(PADDED_COLUMNS).min(side).min(self.most_columns()))
    }

    /// A layout that holds the payload if a segment has so many `runs`. Its outermost level has a
    /// length of 1, and its method is still to be set.
    pub(super) fn outline(&self, shape: Shape, runs: u64) -> Option<Layout> {
        if matches!(self.approach, Approach::Linear { .. }) && shape.segments > 1 {
            return None;
        }
        let checksums = runs * self.checksum_symbols;
        let symbols = self.payload_symbols.div_ceil(shape.segments) + checksums;
        let levels = self.share_height(symbols.div_ceil(shape.columns));
        let height: u64 =
            levels[..self.approach.level_count()].iter().map(|level| level.dimension).product();
        // Drop the columns that rounding has left empty, unless they pad a tiny message.
        let is_one_row = height == 1 && shape.segments == 1;
        let columns = if is_one_row { shape.columns } else { symbols.div_ceil(height) };
        let segments = self.payload_symbols.div_ceil(height * columns - checksums);
        self.with_codes(Shape { segments, columns, ..shape }, levels)
    }

    /// Gives a matrix the codes of its row and its inner levels.
    pub(super) fn with_codes(
        &self,
        shape: Shape,
        mut levels: [Level; MAX_LEVELS],
    ) -> Option<Layout> {
        let Shape { segments, columns, strength } = shape;
        let Alphabet { inner, symbol_bytes } = self.alphabet;
        let level_count = self.approach.level_count();
        let lane = self.approach.lane();
        let load = (self.load * segments as f64).max(LEAST_LOAD);
        if load >= 1.0
            || columns > self.most_columns()
            || lane.dimension(levels[0].dimension) > self.order()
        {
            return None;
        }
        let rate = 1.0 - pow(load, strength * 2.0 / (level_count + 1) as f64);
        let length = |dimension: u64, order: u64| {
            (ceil((dimension - 1) as f64 / rate) as u64).min(order).max(dimension)
        };

        levels[0].length = 1;
        for level in &mut levels[1..level_count] {
            level.length = length(lane.dimension(level.dimension), self.order());
        }
        let dimension = (8 * symbol_bytes * columns).div_ceil(inner.dimension() as u64);
        let row = RowCode {
            inner,
            length: length(dimension, 1 << inner.dimension()),
            dimension,
            is_twisted: self.terms.format != Format::One,
        };
        if row.value_bytes() + row.scratch_bytes() > self.memory_bytes {
            return None;
        }
        let method = Method::Functions(Functions { count: 1 });
        Some(Layout {
            terms: self.terms,
            row,
            symbol_bytes,
            columns,
            levels,
            level_count,
            segments,
            method,
        })
    }

    /// Dimensions for the levels, nearly equal, whose product is at least `height`.
    pub(super) fn share_height(&self, mut height: u64) -> [Level; MAX_LEVELS] {
        let mut levels = [Level::default(); MAX_LEVELS];
        for index in (1..self.approach.level_count()).rev() {
            levels[index].dimension = pow(height as f64, 1.0 / (index + 1) as f64) as u64;
            height = height.div_ceil(levels[index].dimension);
        }
        levels[0].dimension = height;
        levels
    }

    fn memory_symbols(&self) -> u64 {
        self.memory_bytes / self.alphabet.symbol_bytes
    }

    /// As many as the longest row holds.
    fn most_columns(&self) -> u64 {
        let bits = self.alphabet.inner.dimension() as u64;
        (bits << bits) / (8 * self.alphabet.symbol_bytes)
    }
}
