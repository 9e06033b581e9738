//! The decoder of the product code. All that it keeps between pushes is one buffer and a few counters.
//!
//! | Module | Job |
//! |---|---|
//! | [`any`], [`named`], [`ways`] | choose the fields and the way of reading: by the ticket, or by type |
//! | [`columns`], [`functions`], [`staggered`], [`two_phases`] | one way of reading each |
//! | [`learn`], [`window`], [`poll`] | take a row's verdict up the levels, and count the vote |
//! | [`fingerprint`] | tell good rows from bad in the second phase |
//! | [`mask_rows`] | encode a dense mask, several rows at a time |
//! | [`deliver`] | check the tags of decoded columns, and write their bytes |

mod any;
mod columns;
mod deliver;
mod fingerprint;
mod functions;
mod learn;
mod mask_rows;
mod named;
mod poll;
mod staggered;
mod two_phases;
pub mod ways;
mod window;

use streamcode_codes::Evidence;
use streamcode_codes::gmd::Gmd;
use streamcode_field::Field;

use super::method::Method;
use super::reading::Reading;
use super::tags::Identifier;
use crate::base::SetupError;
use crate::base::buffer::{Arena, Buffer};
use crate::engine::driver::Rounds;
use crate::engine::row::{Row, RowDecoder, Tally};
pub(crate) use any::Receiver;
use columns::ByColumns;
pub use named::{ColumnField, NamedDecoder, RowField};
use staggered::{ByStaggeredWindows, Pending};
use two_phases::{ByTwoPhases, Gathering};
use ways::Ways;

/// What a decoder keeps between pushes, whatever its fields.
#[derive(Clone, Debug)]
struct Memory<'a> {
    reading: Reading,
    buffer: Buffer<'a>,
    tally: Tally,
    state: State,
}

#[derive(Clone, Debug, Default)]
struct State {
    segment: u64,
    /// The index of the current row in the segment.
    row: u64,
    /// The vote of the segment's windows that have ended.
    vote: Evidence,
    /// Known once the first run has been checked.
    identifier: Identifier,
    /// Only staggered windows use this.
    pending: Pending,
    /// Present in the second of two phases.
    gathering: Option<Gathering>,
    /// The first point of the masks' rows that the scratch holds. Only functions use this.
    mask_rows_from: Option<u16>,
}

impl<'a> Memory<'a> {
    /// In the caller's buffer, or else in a new one. The caller must then fill the [key](Self::key).
    fn new(reading: Reading, buffer: Option<&'a mut [u8]>) -> Result<Self, SetupError> {
        let buffer = Buffer::new(reading.buffer_bytes(), buffer)?;
        Ok(Self { reading, buffer, tally: Tally::default(), state: State::default() })
    }

    /// The room for secret bytes, which is the buffer's first part.
    fn key(&mut self) -> &mut [u8] {
        self.buffer.arena().take(self.reading.footprint.key * self.reading.layout.symbol_bytes)
    }

    fn pass<'p, F: Field>(&'p mut self, gmd: &'p Gmd<F>, rows: &'p dyn RowDecoder) -> Pass<'p, F> {
        let mut arena = self.buffer.arena();
        let parts = self.reading.footprint.lasting(&mut arena);
        let row = Row {
            code: self.reading.layout.row,
            decoder: rows,
            values: parts.row_values,
            margins: parts.row_margins,
            tally: &mut self.tally,
        };
        Pass {
            reading: &self.reading,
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

/// A decoder during one push, with its buffer [cut into parts](super::footprint).
struct Pass<'a, F: Field> {
    reading: &'a Reading,
    /// The decoder of the columns' code.
    gmd: &'a Gmd<F>,
    state: &'a mut State,
    key: &'a [F::Symbol],
    leader: &'a mut [F::Symbol],
    delay_lines: &'a mut [F::Symbol],
    row: Row<'a>,
    shared: Arena<'a>,
}

impl<F: Field> Pass<'_, F> {
    /// Shows `run` the way of reading that writes bytes of the message, which is one of `W`.
    fn read_bytes<W: Ways, T>(self, run: impl FnOnce(&mut dyn Rounds) -> T) -> T {
        match self.reading.method {
            Method::Columns(_) if W::COLUMNS => run(&mut ByColumns(self)),
            Method::Staggered(_) if W::STAGGERED => run(&mut ByStaggeredWindows::new(self)),
            Method::TwoPhases(method) if W::TWO_PHASES => {
                run(&mut ByTwoPhases { pass: self, method })
            }
            _ => unreachable!("functions are no bytes, and a decoder refuses other ways"),
        }
    }

    fn begin(&mut self, segment: u64) {
        self.state.segment = segment;
        self.state.row = 0;
        self.state.vote = Evidence::NONE;
    }

    fn next_row(&mut self) {
        self.state.row += 1;
        self.row.clear();
    }
}
