//! What a sender asks the packet planner for.

use core::fmt;

use crate::base::{Format, Tolerance};

/// Packets that may be lost anywhere, as an attacker would choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// This share of the packets of a finite stream.
    Share(Tolerance),
    /// All the packets that an outage of this many bytes can touch. On an endless stream the allowance
    /// refills, by at least one packet in a hundred.
    Bytes(u64),
}

/// The input of [`Plan::new`](super::Plan::new).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// The length of the message, or `None` for an endless stream.
    pub message_bytes: Option<u64>,
    /// The most that the receiver's buffer may take.
    pub memory_bytes: u64,
    /// The loss that is survived for certain.
    pub loss: Loss,
    /// Beside that, each packet is lost with this chance, independently. The plan then fails with
    /// chance at most 2⁻³⁰, over a finite stream or over each 2³² packets of an endless one.
    pub random_loss: Tolerance,
    /// The most bytes in a packet: a whole frame, or the payload if it is bare.
    pub packet_bytes: u64,
    /// Whether the link numbers and checks packets itself, so that they need no frame.
    pub bare: bool,
    /// Whether frames are encrypted and authenticated under a [`Key`](super::Key).
    pub keyed: bool,
    /// The newest format that the receiver knows.
    pub format: Format,
}

impl Request {
    /// A frame of this length crosses any IPv6 path as one UDP datagram.
    pub const DEFAULT_PACKET_BYTES: u64 = 1200;

    /// A request for frames of the default length, with no loss.
    pub fn new(message_bytes: Option<u64>, memory_bytes: u64) -> Self {
        Self {
            message_bytes,
            memory_bytes,
            loss: Loss::Bytes(0),
            random_loss: Tolerance::default(),
            packet_bytes: Self::DEFAULT_PACKET_BYTES,
            bare: false,
            keyed: false,
            format: Format::Three,
        }
    }

    /// The same request with this aimed loss.
    #[must_use]
    pub fn with_loss(self, loss: Loss) -> Self {
        Self { loss, ..self }
    }

    /// The same request with this chance of losing each packet.
    #[must_use]
    pub fn with_random_loss(self, random_loss: Tolerance) -> Self {
        Self { random_loss, ..self }
    }

    /// The same request for packets of at most this length.
    #[must_use]
    pub fn with_packet_bytes(self, packet_bytes: u64) -> Self {
        Self { packet_bytes, ..self }
    }

    /// The same request for bare packets, or for frames.
    #[must_use]
    pub fn with_bare(self, bare: bool) -> Self {
        Self { bare, ..self }
    }

    /// The same request for frames under a key, or without one.
    #[must_use]
    pub fn with_keyed(self, keyed: bool) -> Self {
        Self { keyed, ..self }
    }

    /// The same request for a receiver that knows no format after `format`.
    #[must_use]
    pub fn with_format(self, format: Format) -> Self {
        Self { format, ..self }
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Share(share) => write!(f, "{share}"),
            Self::Bytes(bytes) => write!(f, "{bytes} bytes"),
        }
    }
}
