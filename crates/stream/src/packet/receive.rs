//! The receiver of one known plan, without a key. It works in one buffer and allocates nothing more.
//!
//! ```text
//! bytes ─▶ frame::Search ─▶ follow ─▶ decode ─▶ sink
//!
//! buffer:  │ one frame │ slices, points and lags of the words in flight │ scratch space │
//! ```

use super::checkpoint::{Checkpoint, CheckpointError};
use super::decode::Decoder;
use super::error::ReceiveError;
use super::follow::{Follower, label};
use super::frame::{Checksum, Frame, Opener, Search, Suspicions};
use super::plan::Plan;
use super::report::{Event, Report};
use crate::base::buffer::{ALIGNMENT, Arena, Buffer};
use crate::base::{SetupError, TicketError, reason};
use crate::engine::driver::Progress;

/// Takes the packets of a known plan as they come, and writes the message in order.
///
/// Packets may be lost, damaged or repeated, and other senders may share the link. A packet that is
/// out of order may count as lost. This is the smallest receiver: a [`Listener`](super::Listener)
/// also learns the plan from the frames, checks a key and restores the order.
///
/// The lifetime is that of the caller's buffer, if there is one. A clone owns a copy of the buffer.
///
/// [`push`](Self::push) and [`push_bare`](Self::push_bare) do all the work that a packet causes.
/// Firmware that must get back to its radio can [`offer`](Self::offer) instead, and then
/// [`work`](Self::work) a little at a time:
///
/// ```
/// use streamcode_stream::packet::{self, Loss, Plan, Receiver, Request};
///
/// let request = Request::new(Some(20_000), 4096).with_loss(Loss::Bytes(1000));
/// let plan = Plan::new(&request.with_packet_bytes(51).with_bare(true))?;
/// let stream = packet::encode(&plan, &[7; 20_000])?;
///
/// let mut buffer = [0; 4096];
/// let mut receiver = Receiver::in_buffer(&plan, &mut buffer)?;
/// let mut flash = Vec::new();
/// for (number, payload) in (0..).zip(stream.chunks(plan.packet_bytes() as usize)).skip(15) {
///     assert!(receiver.offer_bare(number, payload)?);
///     while receiver.is_busy() {
///         receiver.work(2000, |bytes| flash.extend_from_slice(bytes))?;
///         // Serve the radio here, and queue what it has.
///     }
/// }
/// receiver.finish()?;
/// assert_eq!(flash, [7; 20_000]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Receiver<'a> {
    buffer: Buffer<'a>,
    search: Search,
    suspicions: Suspicions,
    stream: Followed,
}

/// The stream that a receiver follows.
#[derive(Clone, Debug)]
struct Followed {
    identifier: Option<u32>,
    /// Whether the receiver takes no other stream.
    is_bound: bool,
    /// The length of a frame, or 0 if packets are bare.
    room_bytes: u16,
    /// The plan's [seed](Plan::seed), for checkpoints.
    seed: u32,
    follower: Follower,
    foreign_frames: u64,
    decoder: Decoder,
}

impl Receiver<'static> {
    /// A receiver that allocates the plan's memory.
    pub fn new(plan: &Plan) -> Result<Self, SetupError> {
        Self::check(plan)?;
        Ok(Self::start(plan, Buffer::new(plan.memory_bytes(), None)?))
    }
}

impl<'a> Receiver<'a> {
    /// A receiver that works in `buffer`, which needs [`Plan::memory_bytes`] at any alignment.
    pub fn in_buffer(plan: &Plan, buffer: &'a mut [u8]) -> Result<Self, SetupError> {
        // No error may come once there is a `Buffer`, since dropping one would link `free`.
        Self::check(plan)?;
        Ok(Self::start(plan, Buffer::new(plan.memory_bytes(), Some(buffer))?))
    }

    fn check(plan: &Plan) -> Result<(), SetupError> {
        plan.check_key(false)?;
        plan.check_plain()
    }

    /// A receiver of bare packets, made straight from their `ticket`. It is the same as
    /// [`in_buffer`](Self::in_buffer) gives, but firmware then links no code for frames.
    pub fn for_bare_ticket<E: From<TicketError> + From<SetupError>>(
        ticket: &str,
        buffer: &'a mut [u8],
    ) -> Result<Self, E> {
        Self::for_bare_ticket_bytes(ticket.as_bytes(), buffer)
    }

    /// The same, for a ticket as [`Plan::from_ticket_bytes`] takes it.
    pub fn for_bare_ticket_bytes<E: From<TicketError> + From<SetupError>>(
        ticket: &[u8],
        buffer: &'a mut [u8],
    ) -> Result<Self, E> {
        let framed =
            SetupError::Unsupported(reason("the ticket is for frames, not for bare packets"));
        let mut plan = Plan::BLANK;
        let seed = plan.read_bare(ticket)?.ok_or(framed)?;
        let buffer = Buffer::new(plan.decoder_bytes() + ALIGNMENT, Some(buffer))?;
        Ok(Self::around(&plan, seed, buffer, Search::default(), 0))
    }

    fn start(plan: &Plan, mut buffer: Buffer<'a>) -> Self {
        let room_bytes = plan.frame_room_bytes();
        let search = Search::new(Some(plan), buffer.arena().take(room_bytes));
        Self::around(plan, plan.seed(), buffer, search, room_bytes as u16)
    }

    fn around(plan: &Plan, seed: u32, buffer: Buffer<'a>, search: Search, room_bytes: u16) -> Self {
        let stream = Followed {
            identifier: plan.is_bare().then_some(0),
            is_bound: false,
            room_bytes,
            seed,
            follower: Follower::default(),
            foreign_frames: 0,
            decoder: Decoder::new(plan),
        };
        Self { buffer, search, suspicions: Suspicions::default(), stream }
    }

    /// The same receiver, but one that goes on after loss past the budget, or after joining late.
    ///
    /// It leaves out the words that it cannot finish, and counts them in its [`Report`]. On an
    /// endless stream it also turns to a new sender that goes on while its own is silent.
    #[must_use]
    pub fn resuming(mut self) -> Self {
        self.stream.decoder.set_resumes(true);
        self
    }

    /// Takes only the stream with this `identifier`. Call it before the first packet.
    ///
    /// Bare packets carry none, so for them it is the link's own name for the message. It then
    /// serves only to tell that message's [checkpoints](Self::restore) from another's.
    pub fn bind(&mut self, identifier: u32) {
        (self.stream.identifier, self.stream.is_bound) = (Some(identifier), true);
    }

    /// Where the receiver has got to, once it knows its stream.
    pub fn checkpoint(&self) -> Option<Checkpoint> {
        let Followed { identifier, seed, decoder, .. } = &self.stream;
        Some(decoder.checkpoint(*seed, (*identifier)?.into(), 0))
    }

    /// Continues from `checkpoint`, and takes only its stream. Call it before the first packet.
    ///
    /// The checkpoint must be of this plan, and of the message that the receiver is
    /// [bound](Self::bind) to, if any. If its stream was done, so is the receiver.
    pub fn restore(&mut self, checkpoint: &Checkpoint) -> Result<(), CheckpointError> {
        let identifier = checkpoint.identifier as u32;
        let Followed { identifier: own, seed, decoder, .. } = &mut self.stream;
        if checkpoint.plan != *seed || own.is_some_and(|own| own != identifier) {
            return Err(CheckpointError::OtherStream);
        }
        decoder.restore(checkpoint);
        self.bind(identifier);
        Ok(())
    }

    /// Takes a datagram, or the next bytes of a stream of frames, cut anywhere. Gives `sink` any
    /// bytes of the message that they complete.
    ///
    /// Once the receiver is done or has given up, it ignores further input and repeats its result.
    pub fn push(
        &mut self,
        mut input: &[u8],
        mut sink: impl FnMut(&[u8]),
    ) -> Result<Progress, ReceiveError> {
        if self.plan().is_bare() {
            return Err(ReceiveError::NotFramed);
        }
        loop {
            input = &input[self.offer(input)..];
            let progress = self.work(u64::MAX, &mut sink)?;
            if input.is_empty() {
                return Ok(progress);
            }
        }
    }

    /// Like [`push`](Self::push), for one bare packet and the number that its sender gave it.
    ///
    /// The link must have checked the packet, and must keep different messages apart.
    pub fn push_bare(
        &mut self,
        number: u32,
        payload: &[u8],
        mut sink: impl FnMut(&[u8]),
    ) -> Result<Progress, ReceiveError> {
        while !self.offer_bare(number, payload)? {
            self.work(u64::MAX, &mut sink)?;
        }
        self.work(u64::MAX, sink)
    }

    /// Takes bytes as [`push`](Self::push) does, but only until the receiver [is busy](Self::is_busy).
    /// Returns how many it took. Its time is proportional to that number, except that the first
    /// packet of a new lap also moves one word in the buffer.
    ///
    /// A receiver of bare packets finds no frame in the bytes.
    #[must_use = "the bytes that were not taken must be offered again"]
    pub fn offer(&mut self, input: &[u8]) -> usize {
        let plan = *self.plan();
        let mut arena = self.buffer.arena();
        let room = arena.take(self.stream.room_bytes.into());
        let mut opener = Opener {
            protection: &Checksum,
            plan: Some(&plan),
            checked_plan: None,
            opens_any_plan: false,
            suspicions: &mut self.suspicions,
        };
        let mut rest = input;
        while !room.is_empty() && self.stream.decoder.is_listening() {
            let Some(frame) = self.search.next(room, &mut rest, &mut opener) else { break };
            self.stream.take_frame(arena.borrow(), &frame);
        }
        if self.is_busy() { input.len() - rest.len() } else { input.len() }
    }

    /// Takes a bare packet and returns `true`, unless the receiver [is busy](Self::is_busy).
    pub fn offer_bare(&mut self, number: u32, payload: &[u8]) -> Result<bool, ReceiveError> {
        self.plan().check_bare(payload)?;
        let was_busy = self.is_busy();
        if self.stream.decoder.is_listening() {
            self.stream.take_packet(self.buffer.arena(), number.into(), payload);
        }
        Ok(!was_busy)
    }

    /// Whether a word is due, so that the receiver takes no input until it has [worked](Self::work).
    pub fn is_busy(&self) -> bool {
        self.stream.decoder.is_busy()
    }

    /// Works on the word that is due, if any, and gives it to `sink` once it is whole.
    ///
    /// It returns after about `limit` multiplications in the field. It works in stages and always
    /// does one, so the last may pass the limit. A stage is at most one multiplication for each
    /// symbol of a word, and a few for each slice.
    pub fn work(
        &mut self,
        limit: u64,
        mut sink: impl FnMut(&[u8]),
    ) -> Result<Progress, ReceiveError> {
        self.work_at(limit, |_, bytes| sink(bytes))
    }

    /// Like [`work`](Self::work), but `sink` is also told the offset of its bytes in the message.
    pub fn work_at(
        &mut self,
        limit: u64,
        mut sink: impl FnMut(u64, &[u8]),
    ) -> Result<Progress, ReceiveError> {
        let decoder = &mut self.stream.decoder;
        if decoder.is_busy() {
            let mut arena = self.buffer.arena();
            arena.take::<u8>(self.stream.room_bytes.into());
            decoder.work(arena, &mut limit.max(1), &mut |event| {
                if let Event::Data { offset, bytes } = event {
                    sink(offset, bytes);
                }
            });
        }
        decoder.progress()
    }

    /// Says whether the message has ended, and if not, why not. It changes nothing, so after a
    /// time-out the receiver may still go on. A busy receiver must work first.
    ///
    /// The message of a [resuming](Self::resuming) receiver is whole only if the report has no gaps
    /// and no restarts.
    pub fn finish(&self) -> Result<Report, ReceiveError> {
        let Followed { decoder, follower, .. } = &self.stream;
        decoder.result(follower.is_superseded()).map(|()| self.report())
    }

    /// What the receiver has seen so far.
    pub fn report(&self) -> Report {
        let mut report = self.stream.decoder.report();
        report.skipped_bytes = self.search.skipped_bytes();
        report.rejected_frames = self.suspicions.rejected;
        report.foreign_frames = self.stream.foreign_frames;
        report
    }

    fn plan(&self) -> &Plan {
        self.stream.decoder.plan()
    }
}

impl Followed {
    fn take_frame(&mut self, arena: Arena<'_>, frame: &Frame<'_>) {
        let identifier = frame.stamp.identifier as u32;
        let followed = *self.identifier.get_or_insert(identifier);
        if followed != identifier {
            let stake = self.decoder.stake();
            if !self.follower.hear_other(frame, stake, self.decoder.resumes()) || self.is_bound {
                return self.foreign_frames += 1;
            }
            let left = label(&frame.plan, followed.into());
            self.follower = self.follower.turned(&frame.plan, stake, left);
            self.identifier = Some(identifier);
            self.decoder.turn_to(&frame.plan);
        }
        self.follower.hear_own();
        self.take_packet(arena, frame.stamp.number, frame.payload);
    }

    /// The report tells of gaps, so the decoder's events are not needed.
    fn take_packet(&mut self, arena: Arena<'_>, number: u64, payload: &[u8]) {
        if let Some(number) = self.decoder.extend(number) {
            self.decoder.take(arena, number, payload, &mut |_| {});
        }
    }
}
