//! Reading and writing the ticket of a packet plan. `docs/packets.md` specifies it.

use core::fmt;
use core::str::FromStr;

use super::content::Content;
use super::framing::Framing;
use super::live::Cadence;
use super::plan::Plan;
use super::shape::Shape;
use crate::base::TicketError;
use crate::base::ticket::{self, Reader, Writer};

impl Plan {
    /// [`FromStr`] for bytes that have not been checked to be UTF-8. That check would take 600 bytes
    /// of flash, and the ticket has a checksum.
    pub fn from_ticket_bytes(ticket: &[u8]) -> Result<Self, TicketError> {
        let mut plan = Self::BLANK;
        plan.read(ticket).map(|()| plan)
    }

    /// The ticket's checksum. It seeds the checksum of each frame of format 2.
    pub(super) fn seed(&self) -> u32 {
        ticket::checksum(|writer| self.write(writer))
    }

    /// Reads the ticket of bare packets, so that firmware links nothing of frames. Returns the plan's
    /// [seed](Self::seed), or `None` for a ticket of frames.
    pub(super) fn read_bare(&mut self, text: &[u8]) -> Result<Option<u32>, TicketError> {
        let mut room = [0; ticket::MAX_BYTES];
        let reader = &mut Reader::new(text, &mut room)?;
        if !reader.flag(ticket::PACKETS) {
            return Err(TicketError::ForFlips);
        }
        let Some(framing) = Framing::read_bare(reader)? else { return Ok(None) };
        self.framing = framing;
        self.read_length(reader)?;
        self.read_shape(reader)?;
        self.lean = reader.flag("lean");
        reader.finish()?;
        self.check_for_bare().map(|()| Some(reader.checksum))
    }

    fn read(&mut self, text: &[u8]) -> Result<(), TicketError> {
        let mut room = [0; ticket::MAX_BYTES];
        let reader = &mut Reader::new(text, &mut room)?;
        self.framing = Framing::read(reader)?;
        self.read_length(reader)?;
        self.content = Content::read(reader);
        self.read_shape(reader)?;
        if let Some(numbers) = reader.optional("live") {
            self.cadence = Some(Cadence::new(numbers).ok_or(Cadence::OUT_OF_RANGE)?);
        }
        self.lean = reader.flag("lean");
        reader.finish()?;
        self.check()
    }

    fn read_length(&mut self, reader: &mut Reader<'_>) -> Result<(), TicketError> {
        if reader.flag("endless") {
            return Ok(());
        }
        let bytes = core::slice::from_mut(self.message_bytes.insert(0));
        reader.take("n", bytes).ok_or(TicketError::Field("n"))
    }

    fn read_shape(&mut self, reader: &mut Reader<'_>) -> Result<(), TicketError> {
        let mut numbers = [0; 5];
        reader.take("w", &mut numbers[..2]).ok_or(TicketError::Field("w"))?;
        reader.take("d", &mut numbers[2..]).ok_or(TicketError::Field("d"))?;
        let [need, slice_bytes, gap, step, width] = numbers;
        self.shape = Shape { need, slice_bytes, gap, step, width };
        Ok(())
    }

    /// Writes the ticket, up to its checksum.
    fn write(&self, writer: &mut Writer<'_>) -> fmt::Result {
        let shape = &self.shape;
        self.framing.write(writer)?;
        match self.message_bytes {
            Some(bytes) => writer.field("n", &[bytes])?,
            None => writer.flag("endless")?,
        }
        self.content.field().map_or(Ok(()), |field| writer.flag(field))?;
        writer.field("w", &[shape.need, shape.slice_bytes])?;
        writer.field("d", &[shape.gap, shape.step, shape.width])?;
        if let Some(cadence) = self.cadence {
            writer.field("live", &cadence.numbers())?;
        }
        if self.lean { writer.flag("lean") } else { Ok(()) }
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        ticket::write(f, |writer| self.write(writer))
    }
}

impl FromStr for Plan {
    type Err = TicketError;

    /// Reads a ticket in any of the forms that [`crate::Plan`] takes. Allocates nothing.
    fn from_str(text: &str) -> Result<Self, TicketError> {
        Self::from_ticket_bytes(text.as_bytes())
    }
}
