//! The ticket's purpose, `linear`, selects this strategy, so it has no field of its own.

use core::fmt;

use super::bounds::Linear;
use crate::base::ticket::{Reader, Writer};
use crate::base::{Format, Purpose, TicketError};
use crate::product::geometry::{Geometry, Split};
use crate::product::strategy::traits::TicketField;

impl TicketField for Linear {
    fn read(geometry: &Geometry, _: u64, _: &mut Reader<'_>) -> Result<Option<Self>, TicketError> {
        Ok((geometry.terms.purpose == Purpose::Linear).then_some(Self { functions: 1 }))
    }

    fn write(&self, _: Format, _: &mut Writer<'_>) -> fmt::Result {
        Ok(())
    }

    fn check(&self, _: &Geometry) -> Result<(), TicketError> {
        Ok(())
    }

    fn split(&self) -> Split {
        Split::None
    }
}
