//! The sending end of a link: the packet code, with keys, frame codes, laps, and tickets for format 2.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::frame::{Cipher, Stamp, coding_seed, keyed_identifier};
use super::framing::Framing;
use super::key::Key;
use super::plan::Plan;
use super::send::Sender;
use crate::base::SetupError;
use crate::engine::frame_code::FrameEncoder;

/// With the ticket that makes a prime number of datagrams, so that periodic loss seldom takes all.
const FRAMES_BETWEEN_TICKETS: u64 = 60;

/// Turns a message into frames as the message arrives, and hands each to a callback.
///
/// It cannot be cloned, because two copies under a key would use each nonce twice.
///
/// ```
/// use std::io;
///
/// use streamcode_stream::packet::{Identifier, Loss, Plan, Request, Transmitter};
///
/// let message = [7; 50_000];
/// let request = Request::new(Some(50_000), 16 << 10).with_loss(Loss::Share("5%".parse()?));
/// let plan = Plan::new(&request)?;
///
/// let mut datagrams = Vec::new();
/// let mut link = |frame: &[u8]| io::Result::Ok(datagrams.push(frame.to_vec()));
/// let mut transmitter = Transmitter::new(&plan, Identifier::of(&message))?;
/// transmitter.send(&message, &mut link)?;
/// transmitter.finish(&mut link)?;
/// assert_eq!(Some(datagrams.len() as u64), plan.packets());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Transmitter {
    plan: Plan,
    sender: Sender,
    cipher: Option<Cipher>,
    encoder: Option<FrameEncoder>,
    /// The ticket, if it is announced.
    ticket: Option<String>,
    frames: u64,
    /// The value of `frames` at which the ticket is next due.
    ticket_due: u64,
}

impl Transmitter {
    /// A transmitter without a key. The `identifier` is as for [`Sender::new`].
    pub fn new(plan: &Plan, identifier: u32) -> Result<Self, SetupError> {
        Self::start(plan, None, Stamp { identifier: identifier.into(), ..Stamp::default() })
    }

    /// A transmitter under `key`, for a [keyed](super::Request::with_keyed) plan.
    ///
    /// `serial` must be greater than that of every earlier run under this key: take the time, or a
    /// counter that is stored before it is used. Against jamming the receiver must be told it, and
    /// using it twice shows a jammer the shuffle.
    ///
    /// Under a finite plan, `name` is the message's [digest](Key::digest), so that receivers can join
    /// two runs over the same message. Never send different bytes under one name: receivers would
    /// mix them, and with a repeated serial the nonces would repeat too.
    ///
    /// If the message is not known beforehand, take 16 fresh random bytes. Always do so for an endless
    /// plan, whose frames depend on when the sender flushes as well as on the message.
    pub fn keyed(plan: &Plan, key: &Key, serial: u64, name: &[u8; 16]) -> Result<Self, SetupError> {
        let first = Stamp { serial, identifier: keyed_identifier(key, plan, name), number: 0 };
        Self::start(plan, Some(key), first)
    }

    fn start(plan: &Plan, key: Option<&Key>, first: Stamp) -> Result<Self, SetupError> {
        plan.check_key(key.is_some())?;
        let encoder = |code| FrameEncoder::new(code, coding_seed(plan, key, first.serial));
        Ok(Self {
            plan: *plan,
            sender: Sender::stamping(plan, first)?,
            cipher: key.map(Cipher::new),
            encoder: plan.frame_code().map(encoder).transpose()?,
            ticket: None,
            frames: 0,
            ticket_due: 0,
        })
    }

    /// The same transmitter, for a link of datagrams. Frames of format 2 do not state their plan, so
    /// it puts the ticket among them in datagrams of its own, which the budget does not protect.
    #[must_use]
    pub fn announcing(self) -> Self {
        let ticket = (self.plan.framing == Framing::Numbered).then(|| self.plan.to_string());
        Self { ticket, ..self }
    }

    /// Takes the next `bytes` of the message, and gives `link` every frame that they make ready.
    pub fn send<E: From<SetupError>>(
        &mut self,
        mut bytes: &[u8],
        mut link: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        loop {
            self.drain(&mut link)?;
            match self.sender.write(bytes) {
                0 if bytes.is_empty() => return Ok(()),
                0 => return Err(self.sender.overrun(bytes.len()).into()),
                taken => bytes = &bytes[taken..],
            }
        }
    }

    /// Pads an endless stream until all that has been sent is fully protected. Call it when the
    /// source pauses. A finite stream cannot be padded.
    pub fn flush<E>(&mut self, mut link: impl FnMut(&[u8]) -> Result<(), E>) -> Result<(), E> {
        if self.plan.message_bytes.is_some() || self.sender.is_flushed() {
            return Ok(());
        }
        self.sender.flush();
        self.drain(&mut link)?;
        self.announce(&mut link)
    }

    /// Gives `link` one frame of padding, so that receivers can tell an idle sender from a dead link.
    /// It does nothing unless the stream is endless and [flushed](Self::flush).
    ///
    /// The frame is a packet like any other, so losing it counts against the budget. The next bytes
    /// wait behind the rest of its word's step.
    pub fn heartbeat<E>(&mut self, mut link: impl FnMut(&[u8]) -> Result<(), E>) -> Result<(), E> {
        if self.plan.message_bytes.is_some() || !self.sender.is_flushed() {
            return Ok(());
        }
        self.sender.pad_once();
        self.give_next(&mut link)
    }

    /// Ends the message, and gives `link` the frames that still protect it. A finite message must
    /// have been sent whole.
    pub fn finish<E: From<SetupError>>(
        &mut self,
        mut link: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.sender.finish()?;
        self.drain(&mut link)?;
        // A short stream may have had no ticket but the one before its first frame.
        self.announce(&mut link)
    }

    /// Starts another lap of a finite stream that has been finished. Send the same bytes again.
    pub fn next_lap(&mut self) -> Result<(), SetupError> {
        self.sender.next_lap()
    }

    /// The frames given so far, over all laps.
    pub fn frames_sent(&self) -> u64 {
        self.frames
    }

    fn drain<E>(&mut self, link: &mut impl FnMut(&[u8]) -> Result<(), E>) -> Result<(), E> {
        while self.sender.has_packet() {
            self.give_next(link)?;
        }
        Ok(())
    }

    fn give_next<E>(&mut self, link: &mut impl FnMut(&[u8]) -> Result<(), E>) -> Result<(), E> {
        if self.frames == self.ticket_due {
            self.announce(link)?;
        }
        let protection = Cipher::or_checksum(self.cipher.as_ref());
        let Some(packet) = self.sender.next_under(protection) else { return Ok(()) };
        let frame = match &mut self.encoder {
            Some(encoder) => encoder.encode(self.frames, packet.bytes),
            None => packet.bytes,
        };
        self.frames += 1;
        link(frame)
    }

    fn announce<E>(&mut self, link: &mut impl FnMut(&[u8]) -> Result<(), E>) -> Result<(), E> {
        self.ticket_due = self.frames + FRAMES_BETWEEN_TICKETS;
        self.ticket.as_ref().map_or(Ok(()), |ticket| link(ticket.as_bytes()))
    }

    /// All the frames of `message`, end to end.
    pub(super) fn encode(mut self, message: &[u8]) -> Result<Vec<u8>, SetupError> {
        let (plan, found) = (self.plan, message.len() as u64);
        if let Some(expected) = plan.message_bytes.filter(|&expected| expected != found) {
            return Err(SetupError::MessageLength { expected, found });
        }
        let last_word = found.div_ceil(plan.word_bytes()).saturating_sub(1);
        let bytes = plan.shape.packets_of(last_word).end.saturating_mul(plan.packet_bytes());
        let mut stream = Vec::new();
        let room = usize::try_from(bytes).unwrap_or(usize::MAX);
        stream.try_reserve_exact(room).map_err(|_| SetupError::Allocation { bytes })?;
        let mut link = |frame: &[u8]| {
            stream.extend_from_slice(frame);
            Ok::<_, SetupError>(())
        };
        // A word that is staged when the message ends is marked as the last, even if it is full. So
        // that word must not be sent before the end is known.
        let (early, last) = message.split_at((last_word * plan.word_bytes()) as usize);
        self.send(early, &mut link)?;
        let taken = self.sender.write(last);
        debug_assert_eq!(taken, last.len());
        self.finish(link)?;
        Ok(stream)
    }
}
