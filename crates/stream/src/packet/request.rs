//! What a sender asks the packet planner for.

use core::fmt;

use super::content::Content;
use super::live::Live;
use crate::base::{Demand, Format, Tolerance};

/// See [`Plan::MAX_PACKET_BYTES`](super::Plan::MAX_PACKET_BYTES).
pub(super) const MAX_PACKET_BYTES: u64 = 65_507;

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
    /// What the stream's bytes mean.
    pub content: Content,
    /// All bits flip independently, with one chance of at most this. See [`Self::with_noise`].
    pub noise: Tolerance,
    /// The share of the bits that a jammer may flip. See [`Self::with_tolerance`].
    pub tolerance: Tolerance,
    /// The terms in seconds, if the plan is to be live. See [`Self::with_live`].
    pub live: Option<Live>,
    pub(super) demand: Option<Demand>,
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
            content: Content::Bytes,
            noise: Tolerance::default(),
            tolerance: Tolerance::default(),
            live: None,
            demand: None,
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

    /// The same request for a stream of this kind. Only a frame of format 3 can state that it holds
    /// records or files, so they get such frames even in packets of under 200 bytes.
    #[must_use]
    pub fn with_content(self, content: Content) -> Self {
        Self { content, ..self }
    }

    /// The same request for a receiver that knows no format after `format`.
    #[must_use]
    pub fn with_format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// The same request for a link that flips bits at a steady rate of at most `noise`, and may also lose
    /// or insert bits, or invert them all. The frames that a slip touches count against
    /// [`loss`](Self::loss), and those that noise costs are added to the random loss.
    #[must_use]
    pub fn with_noise(self, noise: Tolerance) -> Self {
        Self { noise, ..self }
    }

    /// The same request against a jammer who flips this share of the bits, anywhere, beside the
    /// loss. The stream must be finite and [keyed](Self::with_keyed), and its link must keep its place.
    ///
    /// Long frames are the strongest, so this and the next two raise
    /// [`packet_bytes`](Self::packet_bytes) to the greatest, if it is still the default.
    #[must_use]
    pub fn with_tolerance(self, tolerance: Tolerance) -> Self {
        Self { tolerance, ..self }.with_long_frames()
    }

    /// The same request against a jammer who flips this many bits. The tolerance becomes a floor.
    /// This and [`Self::with_longest_stream`] replace one another.
    #[must_use]
    pub fn with_flips(self, flips: u64) -> Self {
        Self { demand: Some(Demand::Flips(flips)), ..self }.with_long_frames()
    }

    /// The same request for the greatest tolerance of jamming in a stream of at most this many
    /// bytes. The tolerance becomes a floor.
    #[must_use]
    pub fn with_longest_stream(self, bytes: u64) -> Self {
        Self { demand: Some(Demand::LongestStream(bytes)), ..self }.with_long_frames()
    }

    /// The same request for a live plan: an endless stream on a clock, whose delay is bounded in
    /// seconds. The terms' outage takes the place of [`loss`](Self::loss).
    #[must_use]
    pub fn with_live(self, live: Live) -> Self {
        Self { live: Some(live), ..self }
    }

    fn with_long_frames(self) -> Self {
        let is_default = self.packet_bytes == Self::DEFAULT_PACKET_BYTES;
        if is_default && self.is_against_jamming() {
            self.with_packet_bytes(MAX_PACKET_BYTES)
        } else {
            self
        }
    }

    pub(super) fn is_against_jamming(&self) -> bool {
        self.tolerance.billionths() > 0 || self.demand.is_some()
    }

    pub(super) fn is_coded(&self) -> bool {
        self.noise.billionths() > 0 || self.is_against_jamming()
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
