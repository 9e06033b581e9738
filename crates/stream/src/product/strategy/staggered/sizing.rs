//! Planning for staggered windows. Each number of bands gets a search of its own.

use alloc::vec::Vec;

use super::bounds::Staggered;
use crate::base::{Format, Purpose, Terms};
use crate::product::geometry::{Geometry, Split};
use crate::product::runs::Runs;
use crate::product::sizing::{Ceiling, Profile, Room, Shape, Solver};
use crate::product::strategy::traits::Sizing;
use crate::product::vote::LaneKind;

/// More bands save less and less memory, and make slices too short to be quick. A row of few
/// columns does better with few.
const BANDS: [u64; 2] = [12, 4];

impl Sizing for Staggered {
    /// The number of bands.
    type Variant = u64;

    fn variants(terms: Terms) -> Vec<(u64, Profile)> {
        if terms.purpose != Purpose::Message || terms.format == Format::One {
            return Vec::new();
        }
        let profile = Profile { segment_memories: Some(2), ..Profile::ONE_PHASE };
        BANDS.map(|bands| (bands, profile)).to_vec()
    }

    /// Finds the fewest rows that hold the payload, once each column has its spare rows.
    fn fit(
        bands: u64,
        solver: &Solver,
        shape: Shape,
        ceiling: Ceiling,
    ) -> Option<(Geometry, Self)> {
        let shape = Shape { columns: shape.columns.next_multiple_of(bands), ..shape };
        let mut geometry = solver.with_codes(shape, solver.share_height(1))?;
        geometry.split = Split::Bands(bands);
        let room = Room::of(solver, &geometry, ceiling.bytes);
        let spare = 2.0 * room.load;
        if spare >= 1.0 {
            return None;
        }
        let runs = (shape.segments + 1) * bands - 1;
        let symbols = solver.payload_symbols + runs * solver.checksum_symbols;
        let height = symbols as f64 / shape.columns as f64;
        let estimate = (height / useful_segments(shape.segments, bands, spare))
            .max(rows_with_spare(height, shape.segments, bands, 2.0 * room.flip_rows));
        // Half of a segment is the least that the delay lines hold.
        let most_rows = 2 * solver.memory_bytes / (shape.columns * geometry.symbol_bytes);
        let mut rows = (estimate as u64).saturating_sub(1).max(bands);
        while rows <= room.most_rows.min(most_rows).min(solver.order()) {
            geometry.levels[0].dimension = 1;
            solver.set_rows(&mut geometry, rows);
            let spare_rows = LaneKind::Column.deciding_rows(&geometry) - 1;
            geometry.levels[0].dimension =
                rows.checked_sub(spare_rows).filter(|&height| height > 0)?;
            if Runs::of(&geometry).capacity() >= solver.payload_symbols * geometry.symbol_bytes {
                return Some((geometry, Self { bands }));
            }
            rows += 1 + (rows - (estimate as u64).min(rows)) / 4;
        }
        None
    }

    fn work_penalty(&self, _: &Geometry) -> f64 {
        1.0
    }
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
