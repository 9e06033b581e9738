//! A ticket for the whole message that has no field after `w` is for this strategy.

use core::fmt;

use super::bounds::Windows;
use crate::base::ticket::{Reader, Writer};
use crate::base::{Format, TicketError};
use crate::product::geometry::{Geometry, Split};
use crate::product::strategy::traits::TicketField;

impl TicketField for Windows {
    fn read(_: &Geometry, window: u64, _: &mut Reader<'_>) -> Result<Option<Self>, TicketError> {
        Ok(Some(Self { window }))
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
