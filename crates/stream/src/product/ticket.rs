//! The product code's fields of a ticket, and the check that they keep its promise.

use core::fmt;

use streamcode_codes::binary::BinaryCode;

use super::geometry::{Geometry, Level, MAX_LEVELS, Split};
use super::layout::Layout;
use super::runs::Runs;
use super::strategy::Strategy;
use super::vote::LaneKind;
use crate::base::limits::MAX_STREAM_BYTES;
use crate::base::ticket::{Reader, Writer, require};
use crate::base::{Format, Purpose, Terms, TicketError};
use crate::engine::row::RowCode;

/// What a segment may hold beyond four times the message, so that tiny messages can be padded.
const MOST_PADDING_BYTES: u64 = 1024;

/// An inner code as a ticket names it. Format 1 leaves out the distance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct InnerName {
    length: u64,
    dimension: u64,
    distance: Option<u64>,
}

impl InnerName {
    pub(super) fn is_of(self, code: &BinaryCode) -> bool {
        // Distances of 1 and of over 255 belong to coded frames, and a caller can name those codes.
        (2..=u8::MAX.into()).contains(&code.minimum_distance())
            && (self.length, self.dimension) == (code.length() as u64, code.dimension() as u64)
            && self.distance.is_none_or(|distance| distance == u64::from(code.distance()))
    }

    /// Looks among all the codes of the ticket's format, and so links them all.
    pub(crate) fn find(self) -> Result<&'static BinaryCode, TicketError> {
        let found = match self.distance {
            None => BinaryCode::format_1().iter().find(|code| self.is_of(code)),
            Some(_) => BinaryCode::catalogue().iter().copied().find(|code| self.is_of(code)),
        };
        found.ok_or(TicketError::Invalid("its inner code is not in the catalogue"))
    }

    fn read(format: Format, reader: &mut Reader<'_>) -> Result<Self, TicketError> {
        if format == Format::One {
            let [length, dimension] = reader.field("i")?;
            return Ok(Self { length, dimension, distance: None });
        }
        let [length, dimension, distance] = reader.field("i")?;
        Ok(Self { length, dimension, distance: Some(distance) })
    }
}

impl Layout {
    /// Writes the whole ticket except its checksum.
    pub(crate) fn write(&self, writer: &mut Writer<'_>) -> fmt::Result {
        let geometry = &self.geometry;
        geometry.terms.write(writer)?;
        // Format 2 adds a number to some fields.
        let extra = usize::from(geometry.terms.format != Format::One);
        let inner = geometry.row.inner;
        let name = [inner.length() as u64, inner.dimension() as u64, inner.distance().into()];
        writer.field("i", &name[..2 + extra])?;
        writer.field("r", &[geometry.row.length, geometry.row.dimension])?;
        if geometry.terms.format != Format::One {
            writer.field("s", &[8 * geometry.symbol_bytes, geometry.columns])?;
        }
        for level in geometry.levels() {
            writer.field("c", &[level.length, level.dimension])?;
        }
        if geometry.terms.purpose == Purpose::Message {
            writer.field("g", &[geometry.segments])?;
            writer.field("w", &[self.window_rows()])?;
        }
        self.strategy.write_field(geometry.terms.format, writer)
    }

    /// Reads and checks the fields that follow the `terms`.
    pub(crate) fn read(
        terms: Terms,
        reader: &mut Reader<'_>,
        find_inner: impl FnOnce(InnerName) -> Result<&'static BinaryCode, TicketError>,
    ) -> Result<Self, TicketError> {
        let inner = find_inner(InnerName::read(terms.format, reader)?)?;
        let [length, dimension] = reader.field("r")?;
        let row = RowCode { inner, length, dimension, is_twisted: terms.format != Format::One };
        let [symbol_bits, columns] = match terms.format {
            Format::One => [row.symbol_bits().into(), dimension],
            _ => reader.field("s")?,
        };
        require(matches!(symbol_bits, 8 | 16), "its columns' symbols are not of 8 or 16 bits")?;
        let (levels, level_count) = read_levels(terms.purpose, reader)?;
        let ([segments], [window]) = match terms.purpose {
            Purpose::Message => (reader.field("g")?, reader.field("w")?),
            Purpose::Linear => ([1], [levels[0].length]),
        };
        let symbol_bytes = symbol_bits / 8;
        let split = Split::None;
        let geometry =
            Geometry { terms, row, symbol_bytes, columns, levels, level_count, segments, split };
        let layout = Self::new(geometry, Strategy::read_field(&geometry, window, reader)?);
        layout.check().map(|()| layout)
    }

    /// Checks the parameters, then the promise. Each step keeps the next from overflowing.
    pub(super) fn check(&self) -> Result<(), TicketError> {
        let Self { geometry, strategy } = self;
        geometry.check_codes(self.window_rows())?;
        require(
            (1..=MAX_STREAM_BYTES).contains(&geometry.stream_bytes()),
            "its stream is empty or past the limit of 1 PiB",
        )?;
        strategy.check_field(geometry)?;
        require(geometry.segments_fit_message(), "its segments do not fit its message")?;
        require(
            LaneKind::Column.symbol_distance(geometry, 0) <= u32::MAX.into(),
            "its inner levels have a distance past the limit of 2^32",
        )?;
        require(strategy.outlasts_budget(geometry), "its stream is too short for its tolerance")
    }
}

impl Geometry {
    fn check_codes(&self, window: u64) -> Result<(), TicketError> {
        require(self.row.is_code(), "its rows are no Reed–Solomon code")?;
        let row_bits = self.columns.saturating_mul(8 * self.symbol_bytes);
        require(
            self.row.dimension == row_bits.div_ceil(self.row.symbol_bits().into()),
            "its rows do not fit its columns",
        )?;
        let lane = if self.terms.purpose == Purpose::Linear {
            LaneKind::Product
        } else {
            LaneKind::Column
        };
        let is_code = |dimension: u64, length: u64| {
            (1..=self.order()).contains(&dimension)
                && (lane.dimension(dimension)..=self.order()).contains(&length)
        };
        // Only a window of the outermost level needs distinct points.
        require(
            is_code(self.levels[0].dimension, window)
                && window <= self.levels[0].length
                && self.levels()[1..].iter().all(|level| is_code(level.dimension, level.length)),
            "its columns are no Reed–Solomon code",
        )
    }

    /// Whether the segments hold the payload, one segment fewer would not, and none is mostly padding.
    fn segments_fit_message(&self) -> bool {
        let capacity = |segments| Runs::of(&Self { segments, ..*self }).capacity();
        let payload = (Runs::of(self).message_start() + self.terms.message_bytes).max(1);
        payload <= capacity(self.segments)
            && (self.segments == 1 || capacity(self.segments - 1) < payload)
            && self.segment_symbols() * self.symbol_bytes <= 4 * payload + MOST_PADDING_BYTES
    }
}

fn read_levels(
    purpose: Purpose,
    reader: &mut Reader<'_>,
) -> Result<([Level; MAX_LEVELS], usize), TicketError> {
    let level = |[length, dimension]: [u64; 2]| Level { length, dimension };
    let most = if purpose == Purpose::Linear { MAX_LEVELS } else { 1 };
    let mut levels = [Level::default(); MAX_LEVELS];
    levels[0] = level(reader.field("c")?);
    let mut count = 1;
    while count < most
        && let Some(numbers) = reader.optional("c")
    {
        levels[count] = level(numbers);
        count += 1;
    }
    Ok((levels, count))
}
