//! The sender. It holds only the words that the current packet carries, and the next.

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use streamcode_field::Gf65536;
use streamcode_field::fft::Fft;

use super::frame::{Checksum, Protection, Stamp};
use super::header::Header;
use super::plan::Plan;
use super::shape::{SYMBOL_BYTES, Shape, write_symbols};
use crate::base::SetupError;
use crate::base::buffer::zeroed;
use crate::engine::columns::Columns;
use crate::engine::output::read_symbols;

/// One packet, to be sent whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Packet<'a> {
    /// The number that the receiver of a bare packet must be told. A frame includes it.
    pub number: u32,
    /// The whole frame, or the payload if the plan is bare.
    pub bytes: &'a [u8],
}

/// Turns a message into packets without a key, as the message arrives.
///
/// Write to it and take its packets in turns, until it has taken all the input. Then finish, and
/// take the rest. A [`Transmitter`](super::Transmitter) does that loop for you, and adds keys, laps
/// and tickets.
///
/// ```
/// use streamcode_stream::packet::{Loss, Plan, Request, Sender};
///
/// let plan = Plan::new(&Request::new(None, 8192).with_loss(Loss::Bytes(20_000)))?;
/// let mut sender = Sender::new(&plan, 0x5eed)?;
/// let mut sent = 0;
/// for reading in ["21.5 °C\n", "21.7 °C\n"] {
///     let mut rest = reading.as_bytes();
///     while !sender.is_flushed() || !rest.is_empty() {
///         rest = &rest[sender.write(rest)..];
///         // The next reading is a long way off, so protect this one at once.
///         sender.flush();
///         while let Some(packet) = sender.next_packet() {
///             sent += packet.bytes.len();
///         }
///     }
/// }
/// assert!(sent > 2 * 20_000);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Sender {
    plan: Plan,
    /// The stamp of the first frame of this lap.
    first: Stamp,
    seed: u32,
    fft: Fft<Gf65536>,
    /// Word j is in slot j modulo their number.
    slots: Vec<Columns<Gf65536>>,
    /// The next word, with room for its header, and the bytes of the message in it so far.
    staged: Vec<u8>,
    used: usize,
    /// The bytes of the message that have been written, the staged ones included.
    written: u64,
    /// The next word to load, the next packet to give, and the room for that.
    word: u64,
    number: u64,
    packet: Vec<u8>,
    /// Where the payload lies in `packet`.
    payload: Range<usize>,
    /// Every byte loaded so far is fully sent before this packet.
    protected_at: u64,
    /// Until this packet, a word goes out even if it is not full.
    padded_until: u64,
    /// The end of the stream, once it is known.
    end: Option<u64>,
}

impl Sender {
    /// A sender whose frames carry `identifier`. Streams of different messages under one plan must
    /// have different identifiers. Take a random number, or for a finite stream the message's
    /// [`Identifier`](super::Identifier), so that a sender which restarts goes on with the same stream.
    pub fn new(plan: &Plan, identifier: u32) -> Result<Self, SetupError> {
        plan.check_key(false)?;
        plan.check_plain()?;
        Self::stamping(plan, Stamp { identifier: identifier.into(), ..Stamp::default() })
    }

    /// A sender whose first frame has the stamp `first`.
    pub(super) fn stamping(plan: &Plan, first: Stamp) -> Result<Self, SetupError> {
        let Shape { need, slice_bytes, .. } = plan.shape;
        let mut slots = Vec::new();
        slots
            .try_reserve_exact(plan.slots() as usize)
            .map_err(|_| SetupError::Allocation { bytes: plan.sender_memory_bytes() })?;
        for _ in 0..plan.slots() {
            slots.push(Columns::new(need, slice_bytes / SYMBOL_BYTES)?);
        }
        let payload_start = plan.framing.header_bytes(plan.description()) as usize;
        Ok(Self {
            plan: *plan,
            first,
            seed: plan.seed(),
            fft: Fft::new(Gf65536),
            slots,
            staged: zeroed(need * slice_bytes)?,
            used: 0,
            written: 0,
            word: 0,
            number: 0,
            packet: zeroed(plan.sealed_bytes())?,
            payload: payload_start..payload_start + plan.payload_bytes() as usize,
            protected_at: 0,
            padded_until: 0,
            end: plan.packets().filter(|_| !plan.is_up_to()),
        })
    }

    /// Takes the first of `bytes`, up to the end of a word, and returns how many.
    ///
    /// It takes none until its packets have been taken, and none past the end of the message.
    #[must_use = "the bytes that were not taken must be written again"]
    pub fn write(&mut self, bytes: &[u8]) -> usize {
        let start = self.plan.header_bytes() as usize + self.used;
        let count = bytes.len().min(self.staged.len() - start);
        let count = self.bytes_to_come().min(count as u64) as usize;
        self.staged[start..][..count].copy_from_slice(&bytes[..count]);
        self.used += count;
        self.written += count as u64;
        count
    }

    /// Pads an endless stream with short and then empty words, until all that has been written is
    /// fully protected. Call it when the source pauses. A finite stream cannot be padded.
    pub fn flush(&mut self) {
        if self.plan.message_bytes.is_none() {
            self.padded_until =
                if self.used > 0 { self.staged_word_end() } else { self.protected_at };
        }
    }

    /// Whether every packet that carries a byte written so far has been taken.
    pub fn is_flushed(&self) -> bool {
        self.used == 0 && self.number >= self.protected_at
    }

    /// Ends the message. A finite one must have been written whole.
    pub fn finish(&mut self) -> Result<(), SetupError> {
        self.plan.check_length(self.written)?;
        let last = if self.plan.is_up_to() { self.plan.last_word(self.written) } else { self.word };
        self.end = self.end.or(Some(self.plan.shape.packets_of(last).end));
        Ok(())
    }

    /// Whether the last packet has been taken.
    pub fn is_done(&self) -> bool {
        self.end == Some(self.number)
    }

    /// The next packet, or `None` if the sender needs more of the message or is done.
    pub fn next_packet(&mut self) -> Option<Packet<'_>> {
        self.next_under(&Checksum)
    }

    pub(super) fn next_under(&mut self, protection: &dyn Protection) -> Option<Packet<'_>> {
        if !self.has_packet() {
            return None;
        }
        if self.is_word_due() {
            self.load_word();
        }
        self.fill_payload();
        let wrapped = self.number % self.plan.number_period();
        // The number is part of a keyed frame's nonce, so there it never comes again.
        let number = if self.plan.is_keyed() { self.first.number + self.number } else { wrapped };
        let stamp = Stamp { number, ..self.first };
        self.plan.framing.seal(&self.plan, self.seed, stamp, protection, &mut self.packet);
        self.number += 1;
        Some(Packet { number: wrapped as u32, bytes: &self.packet })
    }

    /// Makes at least one more packet of an endless stream ready, by padding if need be.
    pub(super) fn pad_once(&mut self) {
        self.padded_until = self.padded_until.max(self.number + 1);
    }

    pub(super) fn has_packet(&self) -> bool {
        // A message of the greatest length has no more packets, even before it is finished.
        let is_past_limit = self.plan.is_up_to() && self.plan.packets() == Some(self.number);
        let has_more = !self.is_done() && !is_past_limit;
        has_more && (!self.is_word_due() || self.is_word_ready())
    }

    /// Goes back to the start of a finite message, all of whose packets have been taken.
    pub(super) fn next_lap(&mut self) -> Result<(), SetupError> {
        if self.plan.message_bytes.is_none() || !self.is_done() {
            return Err(SetupError::Unsupported("only a finite stream that has ended can repeat"));
        }
        self.first.number += self.number;
        self.end = self.end.filter(|_| !self.plan.is_up_to());
        (self.written, self.word, self.number, self.protected_at) = (0, 0, 0, 0);
        Ok(())
    }

    /// The error for `extra` bytes that the sender would not take, with no packet waiting.
    pub(super) fn overrun(&self, extra: usize) -> SetupError {
        SetupError::MessageLength { expected: self.written, found: self.written + extra as u64 }
    }

    /// Whether the next packet is the first to carry a new word.
    fn is_word_due(&self) -> bool {
        self.number == self.plan.shape.packets_of(self.word).start
            && self.word < self.plan.word_limit()
    }

    fn bytes_to_come(&self) -> u64 {
        match (self.plan.message_bytes, self.end) {
            (_, Some(_)) if self.plan.is_up_to() => 0,
            (Some(bytes), _) => bytes - self.written,
            (None, Some(_)) => 0,
            (None, None) => u64::MAX,
        }
    }

    fn staged_word_end(&self) -> u64 {
        self.plan.shape.packets_of(self.word).end
    }

    fn is_word_ready(&self) -> bool {
        self.used as u64 == self.plan.word_bytes()
            || self.bytes_to_come() == 0
            || self.number < self.padded_until
    }

    fn load_word(&mut self) {
        if self.plan.header_bytes() > 0 {
            // The words after the last say so too, for a receiver that resumes among them.
            let header = Header {
                offset: self.written - self.used as u64,
                used: self.used as u32,
                is_last: match self.plan.is_up_to() {
                    true => self.word >= self.plan.last_word(self.written),
                    false => self.end.is_some(),
                },
            };
            let (room, message) = self.staged.split_at_mut(Header::BYTES);
            room.copy_from_slice(&header.seal(&message[..self.used]));
        }
        let word = &self.staged[..self.plan.header_bytes() as usize + self.used];
        let slot = (self.word % self.slots.len() as u64) as usize;
        self.slots[slot].load(|slices| read_symbols(word, slices));
        if self.used > 0 {
            self.protected_at = self.staged_word_end();
        }
        self.used = 0;
        self.word += 1;
    }

    fn fill_payload(&mut self) {
        let shape = self.plan.shape;
        let slice_bytes = shape.slice_bytes as usize;
        let payload = &mut self.packet[self.payload.clone()];
        let oldest = shape.words_of(self.number).start;
        if self.word - oldest < self.slots.len() as u64 {
            payload.fill(0);
        }
        let mut slot = (oldest % self.slots.len() as u64) as usize;
        for word in oldest..self.word {
            // The cast wraps the point, as the format does.
            let point = (self.number - shape.packets_of(word).start) as u16;
            let slices = self.slots[slot].rows_from(&self.fft, point);
            write_symbols(slices, &mut payload[slot * slice_bytes..][..slice_bytes]);
            slot = if slot + 1 == self.slots.len() { 0 } else { slot + 1 };
        }
    }
}

impl fmt::Debug for Sender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sender")
            .field("written", &self.written)
            .field("number", &self.number)
            .finish_non_exhaustive()
    }
}
