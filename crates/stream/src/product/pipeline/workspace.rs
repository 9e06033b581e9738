//! A decoder's buffer and counters: as they are stored between pushes, and as they are used in one.

use streamcode_codes::Evidence;
use streamcode_codes::gmd::Gmd;
use streamcode_field::Field;

use super::assignment::Assignment;
use crate::base::SetupError;
use crate::base::buffer::{Arena, Buffer};
use crate::engine::row::{Row, RowDecoder, Tally};
use crate::product::tags::Identifier;

/// What a decoder keeps between pushes, whatever its fields and its strategy.
#[derive(Clone, Debug)]
pub(in crate::product) struct Storage<'a> {
    assignment: Assignment,
    buffer: Buffer<'a>,
    tally: Tally,
    state: State,
}

#[derive(Clone, Debug, Default)]
pub(in crate::product) struct State {
    pub(in crate::product) segment: u64,
    /// The index of the current row in the segment.
    pub(in crate::product) row: u64,
    /// The vote of the segment's windows that have ended.
    pub(in crate::product) vote: Evidence,
    /// The message's identifier, which is known once the first run has been checked.
    pub(in crate::product) identifier: Identifier,
}

impl<'a> Storage<'a> {
    /// In the caller's buffer, or else in a new one. The caller must then fill the [key](Self::key).
    pub(in crate::product) fn new(
        assignment: Assignment,
        buffer: Option<&'a mut [u8]>,
    ) -> Result<Self, SetupError> {
        let buffer = Buffer::new(assignment.footprint.bytes(), buffer)?;
        Ok(Self { assignment, buffer, tally: Tally::default(), state: State::default() })
    }

    /// The fingerprint's secret key, which is the buffer's first part.
    pub(in crate::product) fn key(&mut self) -> &mut [u8] {
        self.buffer
            .arena()
            .take(self.assignment.footprint.key * self.assignment.geometry.symbol_bytes)
    }

    pub(in crate::product) fn workspace<'p, F: Field>(
        &'p mut self,
        gmd: &'p Gmd<F>,
        rows: &'p dyn RowDecoder,
    ) -> Workspace<'p, F> {
        let mut arena = self.buffer.arena();
        let parts = self.assignment.footprint.lasting(&mut arena);
        let row = Row {
            code: self.assignment.geometry.row,
            decoder: rows,
            values: parts.row_values,
            margins: parts.row_margins,
            tally: &mut self.tally,
        };
        Workspace {
            assignment: &self.assignment,
            gmd,
            state: &mut self.state,
            key: parts.key,
            leader: parts.leader,
            delay_lines: parts.delay_lines,
            row,
            shared: arena,
        }
    }
}

/// A decoder during one push, with its buffer [cut into parts](crate::product::footprint).
pub(in crate::product) struct Workspace<'a, F: Field> {
    pub(in crate::product) assignment: &'a Assignment,
    /// The decoder of the columns' code.
    pub(in crate::product) gmd: &'a Gmd<F>,
    pub(in crate::product) state: &'a mut State,
    pub(in crate::product) key: &'a [F::Symbol],
    pub(in crate::product) leader: &'a mut [F::Symbol],
    pub(in crate::product) delay_lines: &'a mut [F::Symbol],
    pub(in crate::product) row: Row<'a>,
    pub(in crate::product) shared: Arena<'a>,
}

impl<F: Field> Workspace<'_, F> {
    pub(in crate::product) fn begin(&mut self, segment: u64) {
        self.state.segment = segment;
        self.state.row = 0;
        self.state.vote = Evidence::NONE;
    }

    pub(in crate::product) fn next_row(&mut self) {
        self.state.row += 1;
        self.row.clear();
    }
}
