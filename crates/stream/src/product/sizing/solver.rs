//! From a shape to the sides of the matrix and the code of a row.

use libm::{ceil, exp, log, pow, sqrt};

use super::alphabet::Alphabet;
use super::ladder::Ladder;
use super::profile::Profile;
use crate::base::{Demand, Format, Request, Terms, Tolerance};
use crate::engine::row::RowCode;
use crate::product::geometry::{Geometry, Level, MAX_LEVELS, Split};
use crate::product::tags::{CHECKSUM_BYTES, IDENTIFIER_BYTES};

/// A row of a tiny message is padded to at most this many columns, so that it rejects random data.
const PADDED_COLUMNS: u64 = 64;
/// Below this many symbols in a segment, rounding matters more than the rates.
const TINY_SEGMENT: u64 = 1024;
/// A floor on the load leaves room for the redundancy that rejects random data.
const LEAST_LOAD: f64 = 1e-6;

/// The free choices. Everything else follows from them and the memory.
#[derive(Clone, Copy, Debug)]
pub(in crate::product) struct Shape {
    pub(in crate::product) segments: u64,
    pub(in crate::product) columns: u64,
    /// The *load* is the distance that the budget needs, as a share of the most that the inner code
    /// allows. The relative distances of the row and the L levels must multiply to the load, and
    /// `strength` divides it among them. The row and each inner level get load^(2·strength/(L +
    /// 1)), so 0.5 is even.
    pub(in crate::product) strength: f64,
}

/// Makes geometries for one variant of a strategy, over one alphabet.
#[derive(Clone, Copy)]
pub(in crate::product) struct Solver {
    /// The tolerance in these terms is a floor.
    pub(in crate::product) terms: Terms,
    /// The least budget. A layout's tolerance is raised until its stream allows this many flips.
    pub(in crate::product) flips: u64,
    pub(in crate::product) memory_bytes: u64,
    pub(in crate::product) profile: Profile,
    pub(in crate::product) alphabet: Alphabet,
    /// The payload, and one checksum, in symbols of the columns' field.
    pub(in crate::product) payload_symbols: u64,
    pub(in crate::product) checksum_symbols: u64,
}

impl Solver {
    pub(in crate::product) fn new(request: &Request, profile: Profile, alphabet: Alphabet) -> Self {
        let terms = Terms::of(request);
        let symbol_bytes = alphabet.symbol_bytes;
        let tag_bytes = |bytes: usize| if terms.has_tags() { bytes as u64 } else { 0 };
        let payload_bytes = tag_bytes(IDENTIFIER_BYTES) + terms.message_bytes;
        Self {
            terms,
            flips: if let Some(Demand::Flips(flips)) = request.demand { flips } else { 0 },
            memory_bytes: request.memory_bytes,
            profile,
            alphabet,
            payload_symbols: payload_bytes.div_ceil(symbol_bytes).max(1),
            checksum_symbols: tag_bytes(CHECKSUM_BYTES) / symbol_bytes,
        }
    }

    /// The same solver, for a tolerance of at least this many billionths.
    pub(in crate::product) fn with_at_least(mut self, billionths: u64) -> Self {
        self.terms.tolerance = self.terms.tolerance.max(Tolerance::saturating(billionths));
        self
    }

    /// Gives the outermost level `rows` rows, and the stream the tolerance that it then needs.
    pub(in crate::product) fn set_rows(&self, geometry: &mut Geometry, rows: u64) {
        geometry.levels[0].length = rows;
        if self.flips > 0 {
            let needed = Tolerance::covering(self.flips, geometry.stream_bytes());
            geometry.terms.tolerance = self.terms.tolerance.max(needed);
        }
    }

    /// The distance that the tolerance needs in each of `segments` segments, as a share of the
    /// most that the inner code allows. The outer codes' relative distances multiply to this.
    fn tolerance_load(&self, segments: u64) -> f64 {
        let inner = self.alphabet.inner;
        self.profile.budgets * self.terms.tolerance.fraction() * inner.length() as f64
            / f64::from(inner.distance())
            * segments as f64
    }

    /// The inner words in which two segments must differ, for the budget to be `flips`.
    fn words_for_flips(&self) -> f64 {
        self.profile.budgets * self.flips as f64 / f64::from(self.alphabet.inner.distance())
    }

    /// About the load of the shortest stream that survives `flips`, if a row has `dimension` words.
    ///
    /// With c codes of relative distance δ, the product's distance is (δ/(1 − δ))^c times its
    /// dimension. The row's δ is capped by the field, and by three quarters of the memory.
    fn flips_load(&self, shape: Shape, dimension: u64, is_block_code: bool) -> f64 {
        if self.flips == 0 {
            return 0.0;
        }
        let codes = (self.profile.levels + 1) as f64;
        let segment_symbols = self.payload_symbols.div_ceil(shape.segments);
        let mut rows = segment_symbols.div_ceil(shape.columns) as f64;
        if self.profile.segment_memories.is_none() && self.profile.has_segments {
            // Each memory's worth of the segment is gathered from rows of its own.
            rows *= (segment_symbols as f64 / self.memory_symbols() as f64).max(1.0);
        }
        let ratio = self.words_for_flips() / (dimension as f64 * rows);
        if is_block_code {
            return ratio / (1.0 + ratio);
        }
        let odds = power(ratio, 1.0 / codes);
        let bits = self.alphabet.inner.dimension() as u64;
        let word_bytes = 3 * bits.div_ceil(8) + 1;
        let longest = (3 * self.memory_bytes / (4 * word_bytes)).min(4 << bits).max(dimension + 1);
        power((odds / (1.0 + odds)).min(1.0 - dimension as f64 / longest as f64), codes)
    }

    /// The size of the columns' field.
    pub(in crate::product) fn order(&self) -> u64 {
        1 << (8 * self.alphabet.symbol_bytes)
    }

    /// The numbers of segments to try.
    pub(in crate::product) fn segment_range(&self) -> Ladder {
        if !self.profile.has_segments {
            return Ladder { whole: 1..=1, affordable: 1..=1 };
        }
        let side = (self.memory_symbols() / 4).max(1);
        let matrix = side.min(self.order()) * side.min(self.most_columns());
        let largest = (self.profile.segment_memories)
            .map_or(matrix, |memories| (memories * self.memory_symbols()).clamp(1, matrix));
        let fewest = self.payload_symbols.div_ceil(self.order() * self.most_columns());
        let most = ((1.0 / self.tolerance_load(1)) as u64).min(self.payload_symbols);
        Ladder { whole: fewest..=most, affordable: self.payload_symbols.div_ceil(largest)..=most }
    }

    /// About the shortest that a stream of `segments` segments can be, whatever its shape. A code of
    /// relative distance δ has a rate of about 1 − δ, unless it is tiny.
    pub(in crate::product) fn least_bytes(&self, segments: u64) -> f64 {
        let inner = self.alphabet.inner;
        let is_tiny = self.payload_symbols / segments < TINY_SEGMENT;
        let load = if is_tiny { 0.0 } else { self.tolerance_load(segments).min(1.0) };
        // In a block code the row bears the whole load.
        let is_product = !self.profile.may_be_block_code;
        let rate = if is_product { (1.0 - sqrt(load)) * (1.0 - sqrt(load)) } else { 1.0 - load };
        let payload_bytes = (self.payload_symbols * self.alphabet.symbol_bytes) as f64;
        let coded = payload_bytes * inner.length() as f64 / inner.dimension() as f64;
        let spare = segments as f64 * self.words_for_flips() * inner.length() as f64 / 8.0;
        let corner = if is_product { 2.0 * sqrt(coded * spare) } else { 0.0 };
        (coded / rate).max(if is_tiny { spare } else { coded + spare + corner })
    }

    /// The numbers of columns to try.
    pub(in crate::product) fn column_range(&self, segments: u64) -> Ladder {
        let symbols = self.payload_symbols.div_ceil(segments) + self.checksum_symbols;
        let fewest =
            |tallest: u64| (0..self.profile.levels).fold(symbols, |left, _| left.div_ceil(tallest));
        let side = (self.memory_symbols() / 3).max(1);
        Ladder {
            whole: fewest(self.order())..=symbols.max(PADDED_COLUMNS).min(self.most_columns()),
            affordable: fewest(side)..=side,
        }
    }

    /// A geometry that holds the payload if each segment has `runs` checksums. Its outermost level
    /// has a length of 1, for the strategy to raise.
    pub(in crate::product) fn outline(&self, shape: Shape, runs: u64) -> Option<Geometry> {
        if !self.profile.has_segments && shape.segments > 1 {
            return None;
        }
        let checksums = runs * self.checksum_symbols;
        let symbols = self.payload_symbols.div_ceil(shape.segments) + checksums;
        let levels = self.share_height(symbols.div_ceil(shape.columns));
        let height: u64 =
            levels[..self.profile.levels].iter().map(|level| level.dimension).product();
        // Drop the columns that rounding has left empty, unless they pad a tiny message.
        let is_one_row = height == 1 && shape.segments == 1;
        let columns = if is_one_row { shape.columns } else { symbols.div_ceil(height) };
        let segments = self.payload_symbols.div_ceil(height * columns - checksums);
        self.with_codes(Shape { segments, columns, ..shape }, levels)
    }

    /// Gives a matrix the codes of its row and its inner levels.
    pub(in crate::product) fn with_codes(
        &self,
        shape: Shape,
        mut levels: [Level; MAX_LEVELS],
    ) -> Option<Geometry> {
        let Shape { segments, columns, strength } = shape;
        let Alphabet { inner, symbol_bytes } = self.alphabet;
        let level_count = self.profile.levels;
        let lane = self.profile.lane;
        let dimension = (8 * symbol_bytes * columns).div_ceil(inner.dimension() as u64);
        let is_block_code = self.profile.may_be_block_code && levels[0].dimension == 1;
        let load = self
            .tolerance_load(segments)
            .max(self.flips_load(shape, dimension, is_block_code))
            .max(LEAST_LOAD);
        if load >= 1.0
            || columns > self.most_columns()
            || lane.dimension(levels[0].dimension) > self.order()
        {
            return None;
        }
        let rate = 1.0 - power(load, strength * 2.0 / (level_count + 1) as f64);
        let length = |dimension: u64, order: u64| {
            (ceil((dimension - 1) as f64 / rate) as u64).min(order).max(dimension)
        };

        levels[0].length = 1;
        for level in &mut levels[1..level_count] {
            level.length = length(lane.dimension(level.dimension), self.order());
        }
        let row = RowCode {
            inner,
            length: length(dimension, 1 << inner.dimension()),
            dimension,
            is_twisted: self.terms.format != Format::One,
        };
        if row.value_bytes() + row.scratch_bytes() > self.memory_bytes {
            return None;
        }
        Some(Geometry {
            terms: self.terms,
            row,
            symbol_bytes,
            columns,
            levels,
            level_count,
            segments,
            split: Split::None,
        })
    }

    /// Dimensions for the levels, nearly equal, whose product is at least `height`.
    pub(in crate::product) fn share_height(&self, mut height: u64) -> [Level; MAX_LEVELS] {
        let mut levels = [Level::default(); MAX_LEVELS];
        for index in (1..self.profile.levels).rev() {
            levels[index].dimension = pow(height as f64, 1.0 / (index + 1) as f64) as u64;
            height = height.div_ceil(levels[index].dimension);
        }
        levels[0].dimension = height;
        levels
    }

    fn memory_symbols(&self) -> u64 {
        self.memory_bytes / self.alphabet.symbol_bytes
    }

    /// The columns that the longest row over this field holds.
    fn most_columns(&self) -> u64 {
        let bits = self.alphabet.inner.dimension() as u64;
        (bits << bits) / (8 * self.alphabet.symbol_bytes)
    }
}

/// Several times quicker than `pow`, whose last bits of precision the planner does not need.
fn power(base: f64, exponent: f64) -> f64 {
    exp(exponent * log(base))
}
