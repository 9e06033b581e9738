//! Packet plans: what they promise, and their tickets.

use streamcode_field::Gf65536;

use super::content::Content;
use super::description::Description;
use super::error::ReceiveError;
use super::framing::Framing;
use super::header::Header;
use super::live::{Cadence, SliceHeader, Window, length_bytes};
use super::request::{MAX_PACKET_BYTES, Request};
use super::shape::{Bound, POINTS, SYMBOL_BYTES, Shape};
use crate::base::buffer::{ALIGNMENT, part_bytes};
use crate::base::limits::{MAX_MEMORY_BYTES, MAX_MESSAGE_BYTES};
use crate::base::ticket::require;
use crate::base::{Format, SetupError, TicketError, reason};
use crate::engine::columns::Columns;
use crate::engine::frame_code::{FrameCode, FrameEncoder, Room};
use crate::engine::groups::Stagger;

/// A frame without a key has 32 bits for its number.
pub(super) const NUMBERS: u64 = 1 << 32;
/// An endless stream's budget refills by at least one packet in each `REFILL_PERIOD`.
pub(super) const REFILL_PERIOD: u64 = 100;

/// Everything that the sender and receiver of packets agree on beforehand.
///
/// Its text form, through [`Display`](core::fmt::Display) and [`FromStr`](core::str::FromStr), is its *ticket*. A ticket gives
/// only the code, and every promise is worked out from that, so no ticket can overstate one.
///
/// ```
/// use streamcode_stream::packet::{Loss, Plan, Request};
///
/// // An endless stream, a receiver with 32 KiB, and outages of a megabyte.
/// let plan = Plan::new(&Request::new(None, 32 << 10).with_loss(Loss::Bytes(1 << 20)))?;
/// assert!(plan.budget_packets() * plan.packet_bytes() >= 1 << 20);
/// assert!(plan.expansion() < 5.6);
/// assert_eq!(plan.to_string().parse(), Ok(plan));
/// # Ok::<(), streamcode_stream::packet::PlanError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plan {
    pub(super) message_bytes: Option<u64>,
    pub(super) shape: Shape,
    pub(super) framing: Framing,
    /// Whether the receiver has no scratch space for an FFT, and spends that memory on words.
    pub(super) lean: bool,
    pub(super) content: Content,
    /// The tick and the latency, if the plan is live.
    pub(super) cadence: Option<Cadence>,
}

impl Plan {
    /// The longest packet, which is the longest UDP datagram over IPv4.
    pub const MAX_PACKET_BYTES: u64 = MAX_PACKET_BYTES;

    /// No plan, but the room to read one into. A plan that is returned in a `Result` is copied field
    /// by field, and those copies would take kilobytes of a receiver's flash.
    pub(super) const BLANK: Self = Self {
        message_bytes: None,
        shape: Shape { need: 0, slice_bytes: 0, gap: 0, step: 0, width: 0 },
        framing: Framing::Bare,
        lean: false,
        content: Content::Bytes,
        cadence: None,
    };

    /// The plan with exactly this code, for the message and the kind of frame that `request` names.
    /// The request's memory and loss play no part. Most callers want [`Plan::new`].
    pub fn with_shape(request: &Request, shape: Shape) -> Result<Self, TicketError> {
        let framing = Framing::of(request).map_err(TicketError::Invalid)?;
        let Request { message_bytes, content, live, .. } = *request;
        let cadence = live.map(|terms| Cadence::of(&terms, shape.slice_bytes));
        let cadence = cadence.map(|cadence| cadence.ok_or(Cadence::OUT_OF_RANGE)).transpose()?;
        let plan = Self { message_bytes, shape, framing, lean: false, content, cadence };
        plan.check().map(|()| plan)
    }

    /// The same code, for a stream of this kind.
    pub fn with_content(self, content: Content) -> Result<Self, TicketError> {
        let plan = Self { content, ..self };
        plan.check().map(|()| plan)
    }

    /// What the stream's bytes mean.
    pub fn content(&self) -> Content {
        self.content
    }

    /// The length of the message, or `None` if the stream is endless.
    pub fn message_bytes(&self) -> Option<u64> {
        self.message_bytes
    }

    /// The code's parameters.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// Whether packets have no frame, because the link numbers and checks them.
    pub fn is_bare(&self) -> bool {
        matches!(self.framing, Framing::Bare | Framing::BareUpTo)
    }

    /// Whether the message may be shorter than [`Plan::message_bytes`]. See [`Plan::up_to`].
    pub fn is_up_to(&self) -> bool {
        matches!(self.framing, Framing::BareUpTo)
    }

    /// Whether frames are encrypted and authenticated under a [`Key`](super::Key).
    pub fn is_keyed(&self) -> bool {
        self.framing.is_keyed()
    }

    /// Whether the sender runs on a clock, with the delays of [`Plan::timing`]. Frames then vary in
    /// length, up to [`Plan::packet_bytes`].
    pub fn is_live(&self) -> bool {
        self.cadence.is_some()
    }

    /// Whether the receiver must be given this plan beforehand, because the frames do not state it.
    pub fn needs_ticket(&self) -> bool {
        !self.framing.states_plan()
    }

    /// Whether the plan is against jamming, so that the receiver must be given the run's serial.
    pub fn needs_serial(&self) -> bool {
        self.framing.coding().is_some_and(|coding| coding.is_shuffled())
    }

    /// The code inside each frame, if the plan is against noise or jamming.
    pub fn frame_code(&self) -> Option<FrameCode> {
        self.framing.coding().map(|coding| coding.around(self.sealed_bytes()))
    }

    /// The oldest format that a receiver must know.
    pub fn format(&self) -> Format {
        self.framing.format()
    }

    /// The bytes of the message in a full word.
    pub fn word_bytes(&self) -> u64 {
        self.shape.need * self.shape.slice_bytes - self.header_bytes()
    }

    /// The words of a finite message. An empty one has one.
    pub fn words(&self) -> Option<u64> {
        self.message_bytes.map(|bytes| bytes.div_ceil(self.word_bytes()).max(1))
    }

    /// The packets in a finite stream.
    pub fn packets(&self) -> Option<u64> {
        self.words().map(|words| self.shape.packets_of(words - 1).end)
    }

    /// The length of every packet: of a whole frame, or of the payload if it is bare.
    pub fn packet_bytes(&self) -> u64 {
        self.frame_code().map_or_else(|| self.sealed_bytes(), FrameCode::frame_bytes)
    }

    /// The bytes of a packet that hold slices. The rest is the frame's header and checks.
    pub fn payload_bytes(&self) -> u64 {
        self.slots() * self.shape.slice_bytes
            + self.cadence.map_or(0, |_| length_bytes(self.slots()))
    }

    /// The length of a finite stream.
    pub fn stream_bytes(&self) -> Option<u64> {
        self.packets().map(|packets| packets * self.packet_bytes())
    }

    /// Stream ÷ message. For an endless stream it is the limit, with a source that never pauses.
    pub fn expansion(&self) -> f64 {
        let (sent, carried) = match self.stream_bytes().zip(self.message_bytes) {
            Some(lengths) => lengths,
            None => (self.shape.step * self.packet_bytes(), self.word_bytes()),
        };
        sent as f64 / carried.max(1) as f64
    }

    /// How many packets may be lost, anywhere. One more can break a plan whose points do not wrap.
    pub fn budget_packets(&self) -> u64 {
        self.bound().budget()
    }

    /// How fast the budget refills, in losses for each packet sent. See [`Plan::allows`].
    pub fn refill_rate(&self) -> f64 {
        match self.cadence {
            Some(_) => self.budget_packets() as f64 / self.shape.span() as f64,
            None => self.bound().refill() as f64 / self.shape.step as f64,
        }
    }

    /// The same as [`Plan::refill_rate`].
    #[deprecated(note = "this is not a code rate: use `refill_rate`")]
    pub fn rate(&self) -> f64 {
        self.refill_rate()
    }

    /// Whether `run` successive packets may lose `lost` of their number. The whole message is written
    /// if this holds for every run. The allowance is the budget, plus the
    /// [refill rate](Plan::refill_rate) for each packet of the run beyond [`Plan::delay_packets`].
    /// A live plan allows the whole budget in each span of that many packets.
    pub fn allows(&self, lost: u64, run: u64) -> bool {
        match self.cadence {
            Some(_) => {
                lost.div_ceil(run.div_ceil(self.shape.span()).max(1)) <= self.budget_packets()
            }
            None => self.bound().allows(lost, run),
        }
    }

    /// The worst delay: a word is written within this many packets of the first that carries it.
    pub fn delay_packets(&self) -> u64 {
        self.shape.span()
    }

    /// The size of a receiver's buffer, at any alignment. It allocates nothing else, on any input.
    pub fn memory_bytes(&self) -> u64 {
        part_bytes(self.frame_room_bytes()) + self.decoder_bytes() + ALIGNMENT
    }

    /// What a sender allocates: the words that one packet carries, the next word, and one packet.
    pub fn sender_memory_bytes(&self) -> u64 {
        let Shape { need, slice_bytes, .. } = self.shape;
        let symbols = Columns::<Gf65536>::symbols(need, slice_bytes / SYMBOL_BYTES);
        let slot = symbols * SYMBOL_BYTES + size_of::<Columns<Gf65536>>() as u64;
        let frame_code = self.frame_code().map_or(0, FrameEncoder::memory_bytes);
        self.slots() * slot + need * slice_bytes + self.sealed_bytes() + frame_code
    }

    /// What is proved, in a sentence or two.
    pub fn promise(&self) -> &'static str {
        self.framing.promise()
    }

    /// `==`, of which firmware would otherwise have a copy for each use.
    #[inline(never)]
    pub(super) fn is(&self, other: &Self) -> bool {
        self == other
    }

    /// The number of words, or one that no endless stream reaches.
    pub(super) fn word_limit(&self) -> u64 {
        self.words().unwrap_or(u64::MAX)
    }

    pub(super) fn slots(&self) -> u64 {
        self.shape.slots(self.word_limit())
    }

    /// The bytes of a word that are not the message's.
    pub(super) fn header_bytes(&self) -> u64 {
        match (self.cadence, self.message_bytes) {
            (Some(_), _) => self.shape.need * SliceHeader::BYTES as u64,
            (None, Some(_)) if !self.is_up_to() => 0,
            (None, _) => Header::BYTES as u64,
        }
    }

    /// The length of a frame before any frame code.
    pub(super) fn sealed_bytes(&self) -> u64 {
        self.payload_bytes() + self.framing.overhead_bytes(self.description())
    }

    /// The room that a receiver needs to find and repair frames in.
    pub(super) fn frame_room_bytes(&self) -> u64 {
        match self.frame_code() {
            Some(code) => Room::bytes(code, false),
            None if self.is_bare() => 0,
            None => self.sealed_bytes(),
        }
    }

    /// The room for the words in flight, and for erasure-decoding the oldest.
    pub(super) fn decoder_bytes(&self) -> u64 {
        let stagger = self.stagger();
        let words = self.cadence.map_or(stagger.bytes(SYMBOL_BYTES), |_| Window::bytes(self.shape));
        words + part_bytes(self.scratch_symbols(stagger) * SYMBOL_BYTES)
    }

    /// The most memory beside [`Self::decoder_bytes`] that makes erasure decoding faster.
    pub(super) fn useful_scratch_bytes(&self) -> u64 {
        let stagger = self.stagger();
        let symbols =
            stagger.useful_scratch_symbols().saturating_sub(self.scratch_symbols(stagger));
        part_bytes(symbols * SYMBOL_BYTES)
    }

    pub(super) fn stagger(&self) -> Stagger {
        self.shape.stagger(self.word_limit())
    }

    pub(super) fn description(&self) -> Description<'_> {
        Description { message_bytes: self.message_bytes, shape: &self.shape, cadence: self.cadence }
    }

    pub(super) fn scratch_symbols(&self, stagger: Stagger) -> u64 {
        if self.lean { stagger.scratch_symbols() } else { stagger.ample_scratch_symbols() }
    }

    pub(super) fn bound(&self) -> Bound<'_> {
        Bound::new(&self.shape, self.word_limit(), POINTS)
    }

    /// Where packet numbers wrap. An endless stream's do so after whole spans, so that a receiver
    /// which joins at any time can tell each word's slot and point.
    pub(super) fn number_period(&self) -> u64 {
        match self.message_bytes {
            Some(_) => NUMBERS,
            None => NUMBERS - NUMBERS % self.shape.span(),
        }
    }

    /// Checks that `payload` could be a bare packet of this plan.
    pub(super) fn check_bare(&self, payload: &[u8]) -> Result<(), ReceiveError> {
        let (expected, found) = (self.payload_bytes() as usize, payload.len());
        match self.is_bare() {
            true if found == expected => Ok(()),
            true => Err(ReceiveError::PacketLength { expected, found }),
            false => Err(ReceiveError::NotBare),
        }
    }

    /// Checks that the plan can carry a message of `found` bytes.
    pub(super) fn check_length(&self, found: u64) -> Result<(), SetupError> {
        match self.message_bytes {
            Some(expected) if found > expected || found < expected && !self.is_up_to() => {
                Err(SetupError::MessageLength { expected, found })
            }
            _ => Ok(()),
        }
    }

    /// The word with which a finite message of `bytes` ends: the first that is not full, or else the
    /// plan's last. A sender can tell which that is without looking ahead.
    pub(super) fn last_word(&self, bytes: u64) -> u64 {
        (bytes / self.word_bytes()).min(self.word_limit() - 1)
    }

    /// Checks that the plan is keyed if, and only if, its user has a key.
    pub(super) fn check_key(&self, has_key: bool) -> Result<(), SetupError> {
        match (self.is_keyed(), has_key) {
            (true, false) => {
                Err(SetupError::Unsupported(reason("the plan is keyed, so it needs its key")))
            }
            (false, true) => {
                Err(SetupError::Unsupported(reason("a key was given, but the plan is not keyed")))
            }
            _ => Ok(()),
        }
    }

    /// Checks that the plan suits the smallest sender and receiver, which have no frame code and no clock.
    pub(super) fn check_plain(&self) -> Result<(), SetupError> {
        if self.is_live() {
            return Err(SetupError::Unsupported(reason(
                "a live plan needs a transmitter and a listener",
            )));
        }
        let refusal =
            SetupError::Unsupported(reason("coded frames need a transmitter and a listener"));
        self.framing.coding().map_or(Ok(()), |_| Err(refusal))
    }

    /// The part of [`Self::check`] that is about one word.
    fn check_shape(&self) -> Result<(), TicketError> {
        let Shape { need, slice_bytes, gap, step, width } = self.shape;
        require(
            self.message_bytes.is_none_or(|bytes| bytes <= MAX_MESSAGE_BYTES),
            "its message is past the limit of 1 TiB",
        )?;
        require(
            self.message_bytes.is_some() || !self.is_up_to(),
            "an endless stream has no greatest length",
        )?;
        require(
            (1..=POINTS).contains(&need)
                && (1..=Self::MAX_PACKET_BYTES).contains(&slice_bytes)
                && slice_bytes.is_multiple_of(SYMBOL_BYTES)
                && need * slice_bytes > self.header_bytes(),
            "its words are no Reed–Solomon code",
        )?;
        require(
            (1..=step.min(need)).contains(&gap)
                && (need..=NUMBERS).contains(&width.saturating_mul(step)),
            "its gap, step or width is out of range",
        )
    }

    /// Checks that the parameters are a code within the limits. Each test keeps the next from overflowing.
    pub(super) fn check(&self) -> Result<(), TicketError> {
        self.content.check(self.message_bytes, self.format()).map_err(TicketError::Invalid)?;
        self.check_shape()?;
        require(self.packet_bytes() <= Self::MAX_PACKET_BYTES, "its packets are too long")?;
        require(
            self.frame_code().is_none_or(FrameCode::is_code),
            "its frames have more words than their field has points",
        )?;
        require(
            self.message_bytes.is_some() || !self.needs_serial(),
            "a stream against jamming cannot be endless",
        )?;
        require(
            !self.is_live() || self.message_bytes.is_none() && self.framing.may_vary_in_length(),
            "a live plan must be endless, in frames of format 3 that are not coded",
        )?;
        if self.is_live() {
            Cadence::check(self.shape)?;
        }
        self.check_stream()?;
        check_memory(self.memory_bytes())
    }

    /// [`Self::check`] for bare packets, which links nothing of frames.
    pub(super) fn check_for_bare(&self) -> Result<(), TicketError> {
        self.check_shape()?;
        require(self.payload_bytes() <= Self::MAX_PACKET_BYTES, "its packets are too long")?;
        self.check_stream()?;
        check_memory(self.decoder_bytes() + ALIGNMENT)
    }

    /// The part of [`Self::check`] that is about the whole stream.
    fn check_stream(&self) -> Result<(), TicketError> {
        let Shape { step, width, .. } = self.shape;
        match self.words() {
            Some(words) => require(
                (words - 1 + width).saturating_mul(step) <= NUMBERS,
                "its stream is past the limit of 2^32 packets",
            )?,
            None => require(
                self.is_live() || self.bound().refill() * REFILL_PERIOD >= step,
                "its endless stream does not refill its budget",
            )?,
        }
        require(self.bound().survives(0), "its words have too many slices for their points to wrap")
    }
}

fn check_memory(bytes: u64) -> Result<(), TicketError> {
    require(bytes <= MAX_MEMORY_BYTES, "its receiver is past the limit of 1 GiB of memory")
}
