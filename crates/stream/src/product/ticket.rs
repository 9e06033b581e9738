//! The product code's fields of a ticket, and the check that they keep its promise.

use core::fmt;

use streamcode_codes::binary::BinaryCode;

use super::layout::{Layout, Level, MAX_LEVELS};
use super::method::{
    Columns, Functions, Lane, MAX_BANDS, MAX_COUNTS, MAX_PRINT_SYMBOLS, Method, Staggered,
    TwoPhases,
};
use super::runs::Runs;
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
    /// Writes the whole ticket, but for its checksum.
    pub(crate) fn write(&self, writer: &mut Writer<'_>) -> fmt::Result {
        self.terms.write(writer)?;
        // Format 2 adds a number to some fields.
        let extra = usize::from(self.terms.format != Format::One);
        let inner = self.row.inner;
        let name = [inner.length() as u64, inner.dimension() as u64, inner.distance().into()];
        writer.field("i", &name[..2 + extra])?;
        writer.field("r", &[self.row.length, self.row.dimension])?;
        if self.terms.format != Format::One {
            writer.field("s", &[8 * self.symbol_bytes, self.columns])?;
        }
        for level in self.levels() {
            writer.field("c", &[level.length, level.dimension])?;
        }
        if self.terms.purpose == Purpose::Message {
            writer.field("g", &[self.segments])?;
            writer.field("w", &[self.window_rows()])?;
        }
        match self.method {
            Method::TwoPhases(TwoPhases { print_symbols, stride, width, gap, .. }) => {
                writer.field("f", &[print_symbols, stride, width, gap][..3 + extra])
            }
            Method::Staggered(Staggered { bands }) => writer.field("b", &[bands]),
            Method::Columns(_) | Method::Functions(_) => Ok(()),
        }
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
        let mut segments = 1;
        let mut method = Method::Functions(Functions { count: 1 });
        if terms.purpose == Purpose::Message {
            [segments] = reader.field("g")?;
            method = read_method(terms.format, levels[0], reader)?;
        }
        let symbol_bytes = symbol_bits / 8;
        let layout =
            Self { terms, row, symbol_bytes, columns, levels, level_count, segments, method };
        layout.check().map(|()| layout)
    }

    /// Checks the parameters, then the promise. Each step keeps the next from overflowing.
    pub(super) fn check(&self) -> Result<(), TicketError> {
        self.check_codes()?;
        require(
            (1..=MAX_STREAM_BYTES).contains(&self.stream_bytes()),
            "its stream is empty or past the limit of 1 PiB",
        )?;
        self.check_method()?;
        require(self.segments_fit_message(), "its segments do not fit its message")?;
        require(
            Lane::Column.symbol_distance(self, 0) <= u32::MAX.into(),
            "its inner levels have a distance past the limit of 2^32",
        )?;
        require(self.method.outlasts_budget(self), "its stream is too short for its tolerance")
    }

    fn check_codes(&self) -> Result<(), TicketError> {
        require(self.row.is_code(), "its rows are no Reed–Solomon code")?;
        let row_bits = self.columns.saturating_mul(8 * self.symbol_bytes);
        require(
            self.row.dimension == row_bits.div_ceil(self.row.symbol_bits().into()),
            "its rows do not fit its columns",
        )?;
        let lane = if self.terms.purpose == Purpose::Linear { Lane::Product } else { Lane::Column };
        let is_code = |dimension: u64, length: u64| {
            (1..=self.order()).contains(&dimension)
                && (lane.dimension(dimension)..=self.order()).contains(&length)
        };
        // Only a window of the outermost level needs distinct points.
        let window = self.window_rows();
        require(
            is_code(self.levels[0].dimension, window)
                && window <= self.levels[0].length
                && self.levels()[1..].iter().all(|level| is_code(level.dimension, level.length)),
            "its columns are no Reed–Solomon code",
        )
    }

    fn check_method(&self) -> Result<(), TicketError> {
        match self.method {
            Method::TwoPhases(method) => {
                require(
                    (1..=MAX_PRINT_SYMBOLS).contains(&method.print_symbols)
                        && (1..=self.columns).contains(&method.width)
                        && (1..=self.height()).contains(&method.gap)
                        && (1..=method.window).contains(&method.stride)
                        && self.rows() / method.stride <= MAX_COUNTS,
                    "its fingerprint, stride or groups are out of range",
                )?;
                require(method.is_fingerprint_enough(self), "its fingerprint is too short")
            }
            Method::Staggered(Staggered { bands }) => require(
                (2..=MAX_BANDS.min(self.rows())).contains(&bands)
                    && self.columns.is_multiple_of(bands),
                "its bands are out of range, or do not divide its columns",
            ),
            Method::Columns(_) | Method::Functions(_) => Ok(()),
        }
    }

    /// They hold the payload, one fewer would not, and none is mostly padding.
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

/// Reads how a whole message is to be read, from `columns`.
fn read_method(
    format: Format,
    columns: Level,
    reader: &mut Reader<'_>,
) -> Result<Method, TicketError> {
    let [window] = reader.field("w")?;
    let two_phases = match format {
        Format::One => {
            reader.optional("f").map(|[f, stride, width]| [f, stride, width, columns.dimension])
        }
        _ => reader.optional("f"),
    };
    if let Some([print_symbols, stride, width, gap]) = two_phases {
        return Ok(Method::TwoPhases(TwoPhases { window, print_symbols, stride, width, gap }));
    }
    if format != Format::One
        && let Some([bands]) = reader.optional("b")
    {
        require(window == columns.length, "its window is not a whole column, but it has bands")?;
        return Ok(Method::Staggered(Staggered { bands }));
    }
    Ok(Method::Columns(Columns { window }))
}
