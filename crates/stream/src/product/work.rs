//! A model of the decoder's time under the worst damage within the budget, in the units of
//! [`crate::engine::row::work`]. No decoder uses it.
//!
//! The terms follow the decoder's loops, and their constants are a least-squares fit to timings of
//! random plans under the built-in jammers. `cargo xtask bench search` checks the fit.
//!
//! A stream's work is that of reading it, and then of the dearest way to spend the budget on it. Each
//! attack's work is about proportional to its flips, so no mixture does much better than the best
//! attack alone.

use crate::engine::row::work::{STEPS_PER_ERASURE, Word, failed_search};
use crate::product::geometry::Geometry;
use crate::product::layout::Layout;
use crate::product::strategy::{Way, mask_points_that_fit};

/// Reading a byte of a row and decoding its undamaged inner word.
const BYTE: f64 = 0.44;
/// The bookkeeping for a row.
const ROW: f64 = 230.0;
/// With one phase: storing a symbol of a column, and writing it out.
const STORED_SYMBOL: f64 = 2.3;
/// With two phases: erasure-decoding a symbol of a group, and a row of a group whatever its width.
const GATHERED_SYMBOL: f64 = 2.3;
const GROUP_ROW: f64 = 54.0;
/// For a row of a dense mask: a symbol of the mask, a column of it, and a symbol of the columns' sum.
const MASK_SYMBOL: f64 = 0.074;
const MASK_COLUMN: f64 = 21.0;
const SUM_SYMBOL: f64 = 0.33;
/// For a block of a dense mask's rows: a symbol of the mask. Fewer columns than fill a vector take
/// as long as [`BLOCK_COLUMNS`].
const BLOCK_SYMBOL: f64 = 1.6;
const BLOCK_COLUMNS: u64 = 32;
/// From this length, GMD over a field with no locator tables restarts from the best symbols.
const QUICK_RESTART: u64 = 1024;

/// The work of decoding the whole message, or under a linear plan one dense query, for each byte of
/// the stream.
pub(crate) fn work_per_byte(layout: &Layout) -> f64 {
    let geometry = &layout.geometry;
    let rows = rows_read(layout);
    let reading = rows * (ROW + BYTE * geometry.row.bytes() as f64 + row(geometry).transform());
    let attacks = [
        wrong_words(geometry, rows),
        barely_wrong_words(geometry, rows),
        erased_words(geometry, rows),
        damaged_columns(layout),
    ];
    let damage = attacks.into_iter().fold(0.0, f64::max);
    (reading + across_rows(layout) + damage) / layout.stream_bytes() as f64
}

fn row(geometry: &Geometry) -> Word {
    Word::new(geometry.row.length, geometry.row.symbol_bits().into())
}

fn column(layout: &Layout) -> Word {
    Word::new(layout.window_rows(), 8 * layout.geometry.symbol_bytes)
}

fn checks(geometry: &Geometry) -> f64 {
    (geometry.row.length - geometry.row.dimension) as f64
}

/// The words that the budget can turn into other codewords of the inner code.
fn affordable_words(geometry: &Geometry) -> f64 {
    geometry.budget() as f64 / f64::from(geometry.row.inner.distance())
}

/// The rows that are read if the budget is spread over them. Two phases end early, but the damage
/// lowers each row's margin, and so delays the commit.
fn rows_read(layout: &Layout) -> f64 {
    let geometry = &layout.geometry;
    let (segments, rows) = (geometry.segments as f64, geometry.rows() as f64);
    if layout.reading() != Way::TwoPhases {
        return segments * rows;
    }
    let (budget, distance) = (geometry.budget() as f64, geometry.row_distance() as f64);
    let uncounted = (geometry.height() + layout.gathering_rows()) as f64;
    let read_at = |gain_per_row: f64| segments * rows.min(budget / gain_per_row + uncounted);
    read_at(distance - (budget / read_at(distance)).min(distance / 2.0))
}

/// What the strategy does with the rows of an undamaged stream.
fn across_rows(layout: &Layout) -> f64 {
    let geometry = &layout.geometry;
    let columns = geometry.columns as f64;
    let segment = match layout.reading() {
        Way::Linear => dense_mask(layout),
        Way::TwoPhases => {
            let row = GATHERED_SYMBOL * columns + GROUP_ROW * layout.chunks() as f64;
            geometry.height() as f64 * row
        }
        _ => geometry.rows() as f64 * columns * (STORED_SYMBOL + column(layout).symbol),
    };
    geometry.segments as f64 * segment
}

/// Encoding a dense mask. Each row takes a pass over the whole mask, unless it holds the mask
/// itself, or shares the pass with a block of rows.
fn dense_mask(layout: &Layout) -> f64 {
    let geometry = &layout.geometry;
    let (rows, height, columns) = (geometry.rows(), geometry.height(), geometry.columns);
    let fibre = column(layout).symbol * height as f64;
    let pass = (MASK_SYMBOL * fibre + MASK_COLUMN) * columns as f64 + SUM_SYMBOL * fibre;
    if geometry.level_count > 1 {
        return rows as f64 * pass;
    }
    let idle = (2 * rows).saturating_sub(height.max(2 * geometry.row.length));
    let block = BLOCK_SYMBOL * fibre * columns.max(BLOCK_COLUMNS) as f64;
    let later_row = mask_points_that_fit(idle as usize, columns as usize)
        .map_or(pass, |points| block / points as f64);
    MASK_COLUMN * (height * columns) as f64 + (rows - height) as f64 * later_row
}

/// Confidently wrong words, spread over as many of the `rows` as they reach.
fn wrong_words(geometry: &Geometry, rows: f64) -> f64 {
    let (code, checks) = (geometry.row, checks(geometry));
    let words = affordable_words(geometry);
    let errors = (words / rows).max(1.0).min(checks / 2.0);
    // One doubtful word makes GMD give up on a long row's first words, and start again.
    let restarts =
        code.inner.distance() > 2 && code.symbol_bits() == 16 && code.length >= QUICK_RESTART;
    let wasted = if restarts { (4.0 * errors).min(checks / 2.0) } else { 0.0 };
    rows.min(words) * row(geometry).correction(2.0 * errors + wasted)
}

/// Inner words with just enough flips to decode to a wrong symbol of low reliability. With one more
/// of them than half a row's checks, GMD's start from the row's prefix fails at its last step. GMD
/// then starts again, and takes one Welch–Berlekamp step for each symbol of the row.
fn barely_wrong_words(geometry: &Geometry, rows: f64) -> f64 {
    let (code, checks) = (geometry.row, checks(geometry));
    let distance = code.inner.distance();
    if distance <= 2 || !code.symbol_bits().is_multiple_of(8) || code.length >= QUICK_RESTART {
        return 0.0;
    }
    let words = checks / 2.0 + 1.0;
    let hit = rows.min(geometry.budget() as f64 / (words * f64::from(distance / 2 + 1)));
    hit * (row(geometry).correction(checks + code.length as f64)
        + words * failed_search(code.inner))
}

/// Words at half the inner distance. A row with more of them than it has checks is dropped.
fn erased_words(geometry: &Geometry, rows: f64) -> f64 {
    let words = (2.0 * affordable_words(geometry)).min(rows * (checks(geometry) + 1.0));
    words * (failed_search(geometry.row.inner) + STEPS_PER_ERASURE * row(geometry).step())
}

/// Erased or wrong rows in one segment, which each column that is kept must correct.
fn damaged_columns(layout: &Layout) -> f64 {
    let geometry = &layout.geometry;
    let lanes = match layout.reading() {
        Way::Linear | Way::TwoPhases => 1,
        _ => geometry.columns,
    };
    let erased_rows = 2 * geometry.budget() / geometry.row_distance();
    // A wrong row costs twice the flips of an erased one, and two steps in each column that it changes.
    let changed = ((checks(geometry) + 1.0) / geometry.row.dimension as f64).min(1.0);
    let steps = erased_rows.min(geometry.rows()) as f64 * changed.max(STEPS_PER_ERASURE);
    if erased_rows == 0 { 0.0 } else { lanes as f64 * column(layout).correction(steps) }
}
