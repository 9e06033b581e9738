//! The sending end of a link: the packet code, with keys, frame codes, laps, and tickets for format 2.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::time::Duration;

use super::frame::{Cipher, Stamp, coding_seed, keyed_identifier};
use super::framing::Framing;
use super::key::Key;
use super::live::LiveSender;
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
    source: Source,
    cipher: Option<Cipher>,
    encoder: Option<FrameEncoder>,
    /// The ticket, if it is announced.
    ticket: Option<String>,
    frames: u64,
    /// The value of `frames` at which the ticket is next due.
    ticket_due: u64,
}

/// What makes the frames.
#[derive(Debug)]
enum Source {
    /// A frame is ready as soon as its bytes are.
    Unpaced(Sender),
    Live(LiveSender),
}

impl Transmitter {
    /// A transmitter without a key. The `identifier` is as for [`Sender::new`]. The frames of a
    /// [live](Plan::is_live) plan depend on when the bytes come, so there it must be random.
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
    /// plan, whose frames depend on when the sender flushes or ticks, as well as on the message.
    pub fn keyed(plan: &Plan, key: &Key, serial: u64, name: &[u8; 16]) -> Result<Self, SetupError> {
        // Two runs of a live plan differ even if their messages do not, so none may join them.
        let run = if plan.is_live() { serial } else { 0 };
        let name = (u128::from_le_bytes(*name) ^ u128::from(run)).to_le_bytes();
        let first = Stamp { serial, identifier: keyed_identifier(key, plan, &name), number: 0 };
        Self::start(plan, Some(key), first)
    }

    fn start(plan: &Plan, key: Option<&Key>, first: Stamp) -> Result<Self, SetupError> {
        plan.check_key(key.is_some())?;
        let encoder = |code| FrameEncoder::new(code, coding_seed(plan, key, first.serial));
        Ok(Self {
            plan: *plan,
            source: match plan.cadence {
                Some(cadence) => Source::Live(LiveSender::new(plan, cadence, first)?),
                None => Source::Unpaced(Sender::stamping(plan, first)?),
            },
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
    /// A live plan only queues them, for [`Self::tick`].
    pub fn send<E: From<SetupError>>(
        &mut self,
        mut bytes: &[u8],
        mut link: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        loop {
            self.drain(&mut link)?;
            let sender = match &mut self.source {
                Source::Unpaced(sender) => sender,
                Source::Live(sender) => return Ok(sender.write(bytes)?),
            };
            match sender.write(bytes) {
                0 if bytes.is_empty() => return Ok(()),
                0 => return Err(sender.overrun(bytes.len()).into()),
                taken => bytes = &bytes[taken..],
            }
        }
    }

    /// Gives `link` the frames of a [live](Plan::is_live) plan that are due by `now`, which is the
    /// time from any origin. Call it at each [deadline](Self::deadline). Other plans have none.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// use streamcode_stream::SetupError;
    /// use streamcode_stream::packet::{self, Live, Options, Plan, Request, Transmitter};
    ///
    /// let live = Live::new(Duration::from_millis(50)).with_outage(Duration::from_secs(1));
    /// let plan = Plan::new(&Request::new(None, 64 << 10).with_live(live))?;
    /// let mut transmitter = Transmitter::new(&plan, 0x5eed)?;
    /// transmitter.send(b"21.5 C\n", |_| Ok::<_, SetupError>(()))?;
    /// transmitter.finish(|_| Ok::<_, SetupError>(()))?;
    ///
    /// let mut arrived = Vec::new();
    /// while let Some(now) = transmitter.deadline() {
    ///     // A real sender sleeps until then. This link is down for the first second.
    ///     transmitter.tick(now, |frame| {
    ///         arrived.extend(frame.iter().filter(|_| now > Duration::from_secs(1)));
    ///         Ok::<_, SetupError>(())
    ///     })?;
    /// }
    /// assert_eq!(packet::decode(&Options::new(), &arrived)?, b"21.5 C\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn tick<E>(
        &mut self,
        now: Duration,
        mut link: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let Source::Live(sender) = &mut self.source else { return Ok(()) };
        let protection = Cipher::or_checksum(self.cipher.as_ref());
        while let Some(frame) = sender.next_frame(now, protection) {
            self.frames += 1;
            link(frame)?;
        }
        Ok(())
    }

    /// When to [`tick`](Self::tick) next, which may be in the past. Sending or finishing can bring it
    /// forward. It is `None` once a live plan's last frame has been given, and for any other plan.
    pub fn deadline(&self) -> Option<Duration> {
        let Source::Live(sender) = &self.source else { return None };
        sender.deadline()
    }

    /// Whether a live plan has queued what takes a second to send, because the source is faster than
    /// its [capacity](super::Timing::capacity). The queue has no limit of its own, so make the source
    /// wait, or drop its records.
    pub fn is_congested(&self) -> bool {
        matches!(&self.source, Source::Live(sender) if sender.is_congested())
    }

    /// Whether every frame that carries a byte sent so far has been given. A live plan gets there by
    /// [ticks](Self::tick), and another endless one by a [flush](Self::flush).
    pub fn is_flushed(&self) -> bool {
        match &self.source {
            Source::Unpaced(sender) => sender.is_flushed(),
            Source::Live(sender) => sender.is_flushed(),
        }
    }

    /// Pads an endless stream until all that has been sent is fully protected. Call it when the
    /// source pauses. A finite stream cannot be padded, and a live one needs no flush.
    pub fn flush<E>(&mut self, mut link: impl FnMut(&[u8]) -> Result<(), E>) -> Result<(), E> {
        let Source::Unpaced(sender) = &mut self.source else { return Ok(()) };
        if self.plan.message_bytes.is_some() || sender.is_flushed() {
            return Ok(());
        }
        sender.flush();
        self.drain(&mut link)?;
        self.announce(&mut link)
    }

    /// Gives `link` one frame of padding, so that receivers can tell an idle sender from a dead link.
    /// It does nothing unless the stream is endless and [flushed](Self::flush). A live plan has
    /// heartbeats of its own.
    ///
    /// The frame is a packet like any other, so losing it counts against the budget. The next bytes
    /// wait behind the rest of its word's step.
    pub fn heartbeat<E>(&mut self, mut link: impl FnMut(&[u8]) -> Result<(), E>) -> Result<(), E> {
        let Source::Unpaced(sender) = &mut self.source else { return Ok(()) };
        if self.plan.message_bytes.is_some() || !sender.is_flushed() {
            return Ok(());
        }
        sender.pad_once();
        self.give_next(&mut link)
    }

    /// Ends the message, and gives `link` the frames that still protect it. A finite message must
    /// have been sent whole. A live plan gives those frames to [`Self::tick`], as they fall due.
    pub fn finish<E: From<SetupError>>(
        &mut self,
        mut link: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        match &mut self.source {
            Source::Unpaced(sender) => sender.finish()?,
            Source::Live(sender) => sender.finish(),
        }
        self.drain(&mut link)?;
        // A short stream may have had no ticket but the one before its first frame.
        self.announce(&mut link)
    }

    /// Starts another lap of a finite stream that has been finished. Send the same bytes again.
    pub fn next_lap(&mut self) -> Result<(), SetupError> {
        match &mut self.source {
            Source::Unpaced(sender) => sender.next_lap(),
            Source::Live(_) => Err(SetupError::Unsupported("a live stream cannot repeat")),
        }
    }

    /// The frames given so far, over all laps.
    pub fn frames_sent(&self) -> u64 {
        self.frames
    }

    fn drain<E>(&mut self, link: &mut impl FnMut(&[u8]) -> Result<(), E>) -> Result<(), E> {
        while matches!(&self.source, Source::Unpaced(sender) if sender.has_packet()) {
            self.give_next(link)?;
        }
        Ok(())
    }

    fn give_next<E>(&mut self, link: &mut impl FnMut(&[u8]) -> Result<(), E>) -> Result<(), E> {
        if self.frames == self.ticket_due {
            self.announce(link)?;
        }
        let protection = Cipher::or_checksum(self.cipher.as_ref());
        let Source::Unpaced(sender) = &mut self.source else { return Ok(()) };
        let Some(packet) = sender.next_under(protection) else { return Ok(()) };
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
        plan.check_length(found)?;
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
        match &mut self.source {
            Source::Unpaced(sender) => assert_eq!(sender.write(last), last.len()),
            Source::Live(sender) => sender.write(last)?,
        }
        self.finish(&mut link)?;
        while let Some(now) = self.deadline() {
            self.tick(now, &mut link)?;
        }
        Ok(stream)
    }
}
