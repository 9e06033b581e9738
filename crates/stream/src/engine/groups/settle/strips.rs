//! How [`transform`](super::transform) cuts a group into pieces that fit its scratch space.
//!
//! The points are cut into *blocks* for the FFT, and the lanes into *strips*. A plan's own scratch
//! holds a strip of one lane, whose vectors run along the points. With more scratch they run along
//! the lanes, so that each butterfly has one twiddle and slices move whole. That is several times faster.

/// The longest block that may be on the stack.
pub(super) const STACK_BLOCK: usize = 256;
/// The shortest block that is worth a transform, in a strip of one lane and in a wider one.
const SHORTEST_BLOCKS: [usize; 2] = [128, 16];

/// A wide strip is a multiple of this many lanes, which fill a vector of AVX2.
pub(super) const VECTOR_LANES: usize = 16;
/// Slices of fewer lanes would leave most of each vector empty.
const FEWEST_WIDE_LANES: usize = 6;
/// A wider strip is no faster, since it falls out of the cache.
const WIDEST: usize = 64;
/// The symbols that are set aside so that a wide strip can start on a cache line.
pub(super) const LINE_SYMBOLS: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(super) struct Strips {
    /// The points in a block: a fifth to two fifths of `need`. Longer blocks waste more at the ends of the
    /// points, and shorter ones make more pairs.
    pub(super) block: usize,
    /// The lanes in a strip.
    pub(super) width: usize,
}

impl Strips {
    /// The widest strips that fit `scratch_symbols`, which is at least twice `need`.
    pub(super) fn within(need: usize, lanes: usize, scratch_symbols: usize) -> Self {
        let wide = Self::widest(need, lanes);
        let room = (scratch_symbols - need).saturating_sub(LINE_SYMBOLS);
        match wide.width.min(room / wide.rows(need) / VECTOR_LANES * VECTOR_LANES) {
            0 => Self::of_one_lane(need, scratch_symbols),
            width => Self { width, ..wide },
        }
    }

    /// Strips of one lane, whose blocks go on the stack unless the scratch has room for longer ones.
    pub(super) fn of_one_lane(need: usize, scratch_symbols: usize) -> Self {
        let longest = 1 << ((scratch_symbols - 2 * need) / 2).max(STACK_BLOCK).ilog2();
        Self { block: block_for(need, SHORTEST_BLOCKS[0]).min(longest), width: 1 }
    }

    /// The most scratch that makes a group of this shape faster, or 0 if wide strips do not.
    pub(super) fn useful_scratch_symbols(need: usize, lanes: usize) -> u64 {
        let wide = Self::widest(need, lanes);
        let symbols = need + LINE_SYMBOLS + wide.rows(need) * wide.width;
        if wide.width == 0 { 0 } else { symbols as u64 }
    }

    /// The strip that holds the next of the `remaining` lanes. Its last lanes may be unused.
    pub(super) fn narrowed_to(self, remaining: usize) -> Self {
        Self { width: self.width.min(remaining.next_multiple_of(VECTOR_LANES)), ..self }
    }

    /// The width is 0 if the slices are too narrow for wide strips.
    fn widest(need: usize, lanes: usize) -> Self {
        let width = if lanes < FEWEST_WIDE_LANES { 0 } else { WIDEST };
        Self { block: block_for(need, SHORTEST_BLOCKS[1]), width }.narrowed_to(lanes)
    }

    /// A strip's results, and two blocks to work in.
    fn rows(self, need: usize) -> usize {
        need + 2 * self.block
    }
}

fn block_for(need: usize, shortest: usize) -> usize {
    (need / 5).next_power_of_two().max(shortest).min(need.next_power_of_two())
}
