//! The field `b`: the number of bands. Format 1 does not have it.

use core::fmt;

use super::bounds::Staggered;
use crate::base::ticket::{Reader, Writer, require};
use crate::base::{Format, TicketError};
use crate::product::geometry::{Geometry, Split};
use crate::product::strategy::traits::TicketField;

/// With 64 bands the memory is within 2% of its limit, which is half of a segment.
const MAX_BANDS: u64 = 64;

impl TicketField for Staggered {
    fn read(
        geometry: &Geometry,
        window: u64,
        reader: &mut Reader<'_>,
    ) -> Result<Option<Self>, TicketError> {
        if geometry.terms.format == Format::One {
            return Ok(None);
        }
        let Some([bands]) = reader.optional("b") else { return Ok(None) };
        require(
            window == geometry.levels[0].length,
            "its window is not a whole column, but it has bands",
        )?;
        Ok(Some(Self { bands }))
    }

    fn write(&self, _: Format, writer: &mut Writer<'_>) -> fmt::Result {
        writer.field("b", &[self.bands])
    }

    fn check(&self, geometry: &Geometry) -> Result<(), TicketError> {
        require(
            (2..=MAX_BANDS.min(geometry.rows())).contains(&self.bands)
                && geometry.columns.is_multiple_of(self.bands),
            "its bands are out of range, or do not divide its columns",
        )
    }

    fn split(&self) -> Split {
        Split::Bands(self.bands)
    }
}
