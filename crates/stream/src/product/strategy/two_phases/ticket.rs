//! The field `f`: the fingerprint's length, the stride, the width of a group and, from format 2, the gap.

use core::fmt;

use super::bounds::{MAX_COUNTS, MAX_FINGERPRINT_SYMBOLS, TwoPhases};
use crate::base::ticket::{Reader, Writer, require};
use crate::base::{Format, TicketError};
use crate::product::geometry::{Geometry, Split};
use crate::product::strategy::traits::TicketField;

impl TicketField for TwoPhases {
    fn read(
        geometry: &Geometry,
        window: u64,
        reader: &mut Reader<'_>,
    ) -> Result<Option<Self>, TicketError> {
        let height = geometry.levels[0].dimension;
        let numbers = match geometry.terms.format {
            Format::One => {
                reader.optional("f").map(|[f, stride, width]| [f, stride, width, height])
            }
            _ => reader.optional("f"),
        };
        Ok(numbers.map(|[fingerprint_symbols, stride, width, gap]| Self {
            window,
            fingerprint_symbols,
            stride,
            width,
            gap,
        }))
    }

    fn write(&self, format: Format, writer: &mut Writer<'_>) -> fmt::Result {
        let numbers = [self.fingerprint_symbols, self.stride, self.width, self.gap];
        writer.field("f", if format == Format::One { &numbers[..3] } else { &numbers })
    }

    fn check(&self, geometry: &Geometry) -> Result<(), TicketError> {
        require(
            (1..=MAX_FINGERPRINT_SYMBOLS).contains(&self.fingerprint_symbols)
                && (1..=geometry.columns).contains(&self.width)
                && (1..=geometry.height()).contains(&self.gap)
                && (1..=self.window).contains(&self.stride)
                && geometry.rows() / self.stride <= MAX_COUNTS,
            "its fingerprint, stride or groups are out of range",
        )?;
        require(self.is_fingerprint_enough(geometry), "its fingerprint is too short")
    }

    fn split(&self) -> Split {
        Split::Groups(self.width)
    }
}
