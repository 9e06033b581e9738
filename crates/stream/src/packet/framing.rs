//! What surrounds a packet's payload: its size, its fields in a ticket, and what it promises.
//!
//! Sealing and opening need a whole plan, so those methods of [`Framing`] are in `frame`.

use core::fmt;

use super::coding::Coding;
use super::content::Content;
use super::description::Description;
use super::request::Request;
use crate::base::ticket::{self, Reader, Writer, require};
use crate::base::{Format, TicketError};

/// Packets shorter than this cannot afford to state their plan.
const LEAST_DESCRIBED_BYTES: u64 = 200;

/// The magic number, the flags and the length, with which every frame of format 3 begins.
pub(super) const PREFIX_BYTES: usize = 5;
/// A coded frame keeps only the flags.
const CODED_PREFIX_BYTES: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Framing {
    /// Nothing: the link numbers and checks each packet.
    Bare,
    /// The same, for a message of at most the plan's length.
    BareUpTo,
    /// Format 2: an identifier, a number and a checksum that the ticket seeds.
    Numbered,
    /// Format 3: a header that states the plan, and a checksum.
    Described,
    /// Format 3: a header that states the plan, encryption and a tag.
    Keyed,
    /// The same with the plan left out of the header. The tag still covers it.
    KeyedShort,
    /// Format 3: a short header and a checksum or tag, all inside a frame code.
    Coded(Coding),
}

/// The lengths of a frame's fields, for those that depend on the framing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fields {
    /// The identifier and the number, and under a key the serial.
    pub(super) stamp: usize,
    pub(super) header_check: usize,
    /// The checksum or tag after the payload.
    pub(super) trailer: usize,
}

impl Framing {
    /// The framing that suits `request`, or why it has none.
    pub(super) fn of(request: &Request) -> Result<Self, &'static str> {
        if request.is_coded() {
            return Err("only the planner chooses a code against noise or jamming");
        }
        let is_short = request.packet_bytes < LEAST_DESCRIBED_BYTES;
        match (request.format, request.keyed, request.bare) {
            (Format::One, ..) => {
                Err("format 1 cannot be used with packets, since it has no packet code")
            }
            (_, true, true) => Err("a key needs frames, and bare packets have none"),
            (Format::Two, true, _) => Err("a key needs format 3"),
            (_, true, _) => Ok(if is_short { Self::KeyedShort } else { Self::Keyed }),
            (_, _, true) => Ok(Self::Bare),
            (Format::Three, ..) if request.live.is_some() => Ok(Self::Described),
            (Format::Two, ..) => Ok(Self::Numbered),
            _ if request.content != Content::Bytes => Ok(Self::Described),
            _ => Ok(if is_short { Self::Numbered } else { Self::Described }),
        }
    }

    pub(super) fn format(self) -> Format {
        match self {
            Self::Bare | Self::Numbered => Format::Two,
            _ => Format::Three,
        }
    }

    pub(super) fn is_keyed(self) -> bool {
        matches!(self, Self::Keyed | Self::KeyedShort | Self::Coded(Coding { is_keyed: true, .. }))
    }

    pub(super) fn coding(self) -> Option<Coding> {
        if let Self::Coded(coding) = self { Some(coding) } else { None }
    }

    pub(super) fn states_plan(self) -> bool {
        matches!(self, Self::Described | Self::Keyed)
    }

    /// Whether a frame states its own length, as those of a live plan must.
    pub(super) fn may_vary_in_length(self) -> bool {
        matches!(self, Self::Described | Self::Keyed | Self::KeyedShort)
    }

    #[inline]
    pub(super) const fn fields(self) -> Fields {
        match self {
            Self::Bare | Self::BareUpTo => Fields { stamp: 0, header_check: 0, trailer: 0 },
            Self::Numbered => Fields { stamp: 8, header_check: 0, trailer: 4 },
            Self::Described => Fields { stamp: 8, header_check: 2, trailer: 4 },
            Self::Keyed | Self::KeyedShort => Fields { stamp: 24, header_check: 4, trailer: 16 },
            Self::Coded(Coding { is_keyed: false, .. }) => Self::Numbered.fields(),
            Self::Coded(Coding { sync: Some(_), .. }) => {
                Fields { header_check: 0, ..Self::Keyed.fields() }
            }
            // Of the stamp, a frame against jamming holds only the identifier.
            Self::Coded(_) => Fields { stamp: 8, header_check: 0, ..Self::Keyed.fields() },
        }
    }

    /// The bytes before the payload, in a frame of the plan with this `description`.
    pub(super) fn header_bytes(self, description: Description<'_>) -> u64 {
        let Fields { stamp, header_check, .. } = self.fields();
        let prefix = match self {
            Self::Bare | Self::BareUpTo | Self::Numbered => 0,
            Self::Coded(_) => CODED_PREFIX_BYTES,
            _ => PREFIX_BYTES,
        };
        let plan = if self.states_plan() { description.bytes() } else { 0 };
        (prefix + stamp + header_check) as u64 + plan
    }

    /// [`Self::overhead_bytes`] for coded frames, in which it does not depend on the plan.
    pub(super) fn coded_overhead_bytes(coding: Coding) -> u64 {
        let Fields { stamp, trailer, .. } = Self::Coded(coding).fields();
        (CODED_PREFIX_BYTES + stamp + trailer) as u64
    }

    /// All that sealing adds to a payload. A frame code adds more.
    pub(super) fn overhead_bytes(self, description: Description<'_>) -> u64 {
        self.header_bytes(description) + self.fields().trailer as u64
    }

    pub(super) fn promise(self) -> &'static str {
        match self {
            Self::Bare | Self::BareUpTo => {
                "Proved for any loss within the budget, provided that the link delivers packets intact, and from one sender."
            }
            Self::Numbered | Self::Described => {
                "Proved for any loss within the budget. A damaged frame passes its checksum with probability 2^-32, and anyone who can transmit can forge one."
            }
            Self::Keyed | Self::KeyedShort => {
                "Proved for any loss within the budget. If XChaCha20-Poly1305 is secure and the receiver refuses older serials, a forged, altered or replayed frame costs only the true frames that it displaces."
            }
            Self::Coded(Coding { is_keyed: false, .. }) => {
                "Proved for any loss within the budget, which takes in the frames that a slip touches. Independent flips lose each other frame with a proved probability. Each frame that is beyond repair passes its checksum with probability 2^-32, which adds up over a long stream, and anyone who can transmit can forge one."
            }
            Self::Coded(Coding { sync: Some(_), .. }) => {
                "Proved for any loss within the budget, which takes in the frames that a slip touches. Independent flips lose each other frame with a proved probability. If XChaCha20-Poly1305 is secure and the receiver refuses older serials, a forged, altered or replayed frame costs only the true frames that it displaces."
            }
            Self::Coded(_) => {
                "Proved for any flips and ruined frames within the budget, even if the jammer watches the output. It fails with probability at most 2^-31, and 2^-30 more if it was planned for random loss. It assumes that ChaCha and Poly1305 are secure, that the jammer lacks the key, that the serial is never used again, and that the link keeps its place."
            }
        }
    }

    /// Writes a ticket's version and its first fields.
    pub(super) fn write(&self, writer: &mut Writer<'_>) -> fmt::Result {
        writer.version(self.format().number())?;
        writer.flag(ticket::PACKETS)?;
        let tags: &[&str] = match self {
            Self::Bare => &["bare"],
            Self::BareUpTo => &["bare", "upto"],
            Self::Numbered | Self::Described => &[],
            Self::Keyed => &["keyed"],
            Self::KeyedShort => &["keyed", "short"],
            Self::Coded(Coding { is_keyed: true, .. }) => &["keyed"],
            Self::Coded(_) => &[],
        };
        tags.iter().try_for_each(|tag| writer.flag(tag))?;
        self.coding().map_or(Ok(()), |coding| coding.write(writer))
    }

    /// Reads the fields after `packets`, if they say that packets are bare.
    pub(super) fn read_bare(reader: &mut Reader<'_>) -> Result<Option<Self>, TicketError> {
        match (reader.flag("bare"), reader.version) {
            (true, 2) => Ok(Some(Self::Bare)),
            (true, 3) if reader.flag("upto") => Ok(Some(Self::BareUpTo)),
            (true, 3) => Err(TicketError::Field("upto")),
            _ => Ok(None),
        }
    }

    pub(super) fn read(reader: &mut Reader<'_>) -> Result<Self, TicketError> {
        if !reader.flag(ticket::PACKETS) {
            return Err(TicketError::ForFlips);
        }
        let version = reader.version;
        require(version > 1, "format 1 has no packet code")?;
        if let Some(bare) = Self::read_bare(reader)? {
            return Ok(bare);
        }
        if version == 2 {
            return Ok(Self::Numbered);
        }
        let is_keyed = reader.flag("keyed");
        Ok(match Coding::read(reader, is_keyed)? {
            Some(coding) => Self::Coded(coding),
            None if !is_keyed => Self::Described,
            None if reader.flag("short") => Self::KeyedShort,
            None => Self::Keyed,
        })
    }
}
