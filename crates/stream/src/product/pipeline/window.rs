//! Decoding a window: each lane is a Reed–Solomon word, and each symbol has the margin of its row.

use bytemuck::cast_slice_mut;
use streamcode_codes::Evidence;
use streamcode_codes::gmd::{Decoded, Gmd, SoftWord};
use streamcode_field::{Field, Points, Symbol};

use crate::product::footprint::Window;
use crate::product::vote::LaneKind;

/// The part of a window that has been filled, and its code.
#[derive(Clone, Copy, Debug)]
pub(in crate::product) struct Extent {
    pub(in crate::product) first_point: usize,
    pub(in crate::product) rows: usize,
    pub(in crate::product) lanes: usize,
    pub(in crate::product) dimension: usize,
    pub(in crate::product) row_distance: u64,
    /// The distance that the last row lacks because the stream was cut short.
    pub(in crate::product) shortfall: u64,
}

impl Extent {
    pub(in crate::product) fn distance(&self) -> u64 {
        let whole = (self.rows + 1).saturating_sub(self.dimension) as u64 * self.row_distance;
        whole.saturating_sub(self.shortfall)
    }
}

impl<S: Symbol> Window<'_, S> {
    /// The rows that it has room for.
    pub(in crate::product) fn length(&self) -> usize {
        self.margins.len()
    }

    pub(in crate::product) fn set(&mut self, slot: usize, lane: usize, value: S) {
        self.values[lane * self.margins.len() + slot] = value;
    }

    pub(in crate::product) fn set_row(&mut self, slot: usize, values: impl Iterator<Item = S>) {
        values.enumerate().for_each(|(lane, value)| self.set(slot, lane, value));
    }

    /// Decodes each lane and passes it to `visit`. The evidence is that of the weakest lane, or
    /// margin 0 as soon as one falls below `floor`.
    pub(in crate::product) fn decode<F: Field<Symbol = S>>(
        &mut self,
        gmd: &Gmd<F>,
        extent: Extent,
        floor: u64,
        scratch: &mut [u32],
        visit: &mut dyn FnMut(usize, &mut Decoded<'_, F>),
    ) -> Evidence {
        let lanes = self.values.chunks_exact_mut(self.margins.len()).take(extent.lanes);
        let mut margin = extent.distance();
        for (lane, values) in lanes.enumerate() {
            if margin == 0 {
                break;
            }
            let word = SoftWord {
                points: Points::From(S::from_index(extent.first_point)),
                dimension: extent.dimension,
                values: &mut values[..extent.rows],
                margins: &self.margins[..extent.rows],
                symbol_distance: extent.row_distance,
            };
            let mut decoded =
                gmd.decode(word, cast_slice_mut(scratch)).expect("a window is a word of its code");
            margin = margin.min(decoded.evidence().margin());
            if margin < floor.max(1) {
                margin = 0;
            } else {
                visit(lane, &mut decoded);
            }
        }
        Evidence::new(margin, extent.distance())
    }
}

/// How a decoded lane maps to symbols of the level above, or of the vote.
#[derive(Clone, Copy, Debug)]
pub(in crate::product) struct Meaning {
    pub(in crate::product) lane: LaneKind,
    /// The dimension of a column at the lane's level.
    pub(in crate::product) height: u64,
}

impl Meaning {
    pub(in crate::product) fn symbols(self) -> u64 {
        match self.lane {
            LaneKind::Column => self.height,
            LaneKind::Product => 1,
        }
    }

    pub(in crate::product) fn symbol<F: Field>(
        self,
        decoded: &mut Decoded<'_, F>,
        index: u64,
    ) -> F::Symbol {
        let mut value_at = |point: u64| decoded.value_at(F::Symbol::from_index(point as usize));
        match self.lane {
            LaneKind::Column => value_at(index),
            LaneKind::Product => {
                (0..self.height).fold(F::Symbol::ZERO, |sum, at| sum ^ value_at(at))
            }
        }
    }
}
