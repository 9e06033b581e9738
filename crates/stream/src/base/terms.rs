//! The first fields of a ticket against flips: format, code, purpose, message length and tolerance.

use core::fmt;

use super::limits::MAX_MESSAGE_BYTES;
use super::ticket::{self, Reader, Writer, require};
use super::{Code, Format, Purpose, Request, TicketError, Tolerance};

const CODES: [(Code, &str); 2] = [(Code::Product, "product"), (Code::ReedMuller, "rm")];
const PURPOSES: [(Purpose, &str); 2] = [(Purpose::Message, "message"), (Purpose::Linear, "linear")];

/// The parts of a ticket that every code has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Terms {
    pub(crate) format: Format,
    pub(crate) code: Code,
    pub(crate) purpose: Purpose,
    pub(crate) message_bytes: u64,
    pub(crate) tolerance: Tolerance,
}

impl Terms {
    pub(crate) fn of(request: &Request) -> Self {
        let Request { code, purpose, message_bytes, tolerance, .. } = *request;
        let newest = if code == Code::ReedMuller { Format::One } else { Format::Two };
        let format = request.format.min(newest);
        Self { format, code, purpose, message_bytes, tolerance }
    }

    /// Whether the stream has an identifier and checksums.
    pub(crate) fn has_tags(&self) -> bool {
        self.format != Format::One && self.purpose == Purpose::Message
    }

    pub(crate) fn write(&self, writer: &mut Writer<'_>) -> fmt::Result {
        writer.version(self.format.number())?;
        write_name(writer, &CODES, self.code)?;
        write_name(writer, &PURPOSES, self.purpose)?;
        writer.field("n", &[self.message_bytes])?;
        writer.field("t", &[self.tolerance.billionths().into()])
    }

    pub(crate) fn read(reader: &mut Reader<'_>) -> Result<Self, TicketError> {
        if reader.optional::<0>(ticket::PACKETS).is_some() {
            return Err(TicketError::ForPackets);
        }
        let format = match reader.version {
            1 => Format::One,
            2 => Format::Two,
            version => return Err(TicketError::Version(version)),
        };
        let code = read_name(reader, &CODES, "code")?;
        require(
            code == Code::Product || format == Format::One,
            "the Reed–Muller code has only format 1",
        )?;
        let purpose = read_name(reader, &PURPOSES, "purpose")?;
        let [message_bytes] = reader.field("n")?;
        let [billionths] = reader.field("t")?;
        require(message_bytes <= MAX_MESSAGE_BYTES, "its message is past the limit of 1 TiB")?;
        let tolerance = u32::try_from(billionths)
            .ok()
            .and_then(|billionths| Tolerance::from_billionths(billionths).ok())
            .ok_or(TicketError::Field("t"))?;
        Ok(Self { format, code, purpose, message_bytes, tolerance })
    }
}

fn write_name<T: PartialEq>(writer: &mut Writer<'_>, names: &[(T, &str)], value: T) -> fmt::Result {
    names
        .iter()
        .filter(|(named, _)| *named == value)
        .try_for_each(|(_, name)| writer.field(name, &[]))
}

fn read_name<T: Copy>(
    reader: &mut Reader<'_>,
    names: &[(T, &str)],
    what: &'static str,
) -> Result<T, TicketError> {
    let named = names.iter().find(|(_, name)| reader.optional::<0>(name).is_some());
    named.map(|&(value, _)| value).ok_or(TicketError::Field(what))
}
