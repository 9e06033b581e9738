//! The receiving end of a link. Bytes or datagrams and the time go in, and events come out.
//!
//! ```text
//! input ─▶ frame ─▶ seats ─▶ stream ─▶ reorder ─▶ decode ─▶ events
//!          true?    whose?   fresh?    in order
//! ```

#![allow(private_bounds, reason = "`Heap`, `Lent` and `Minimal` are the only kinds of memory")]

mod coded;
mod memory;
mod options;
mod reorder;
mod seats;
mod start;
mod steps;
mod stream;
mod tickets;

use core::fmt;
use core::time::Duration;

use super::checkpoint::Checkpoint;
use super::decode::Events;
use super::error::ReceiveError;
use super::frame::{Cipher, CodedSearch, Frame, Opener, Search, Stamp, Suspicions, open_numbered};
use super::framing::Framing;
use super::plan::Plan;
use super::report::{Event, Report};
use crate::engine::driver::Progress;
use memory::Memory;
pub use memory::{Heap, Lent, Minimal};
pub use options::Options;
use seats::Seats;
use stream::Stream;
use tickets::{Tickets, ticket_in};

/// Receives a stream from a link that may lose, damage, repeat and reorder frames, and that other
/// senders may share. It learns the plan from the frames, and does no I/O.
///
/// Under a [key](Options::with_key), a frame that is not authentic changes nothing but a count.
/// Without one, the listener trusts any frame whose checksum is right.
///
/// ```
/// use streamcode_stream::packet::{self, Event, Key, Listener, Loss, Options, Plan, Request};
///
/// let key = Key::from_bytes(&[7; 32]);
/// let request = Request::new(Some(50_000), 16 << 10).with_loss(Loss::Share("5%".parse()?));
/// let plan = Plan::new(&request.with_keyed(true))?;
/// let stream = packet::encode_keyed(&plan, &key, 2, &[1; 50_000])?;
/// let recording = packet::encode_keyed(&plan, &key, 1, &[0; 50_000])?;
///
/// let mut listener = Listener::new(&Options::new().with_key(&key).with_serials_after(1))?;
/// let mut copy = Vec::new();
/// let mut write = |event: Event<'_>| {
///     if let Event::Data { bytes, .. } = event {
///         copy.extend_from_slice(bytes);
///     }
/// };
/// listener.push(&recording, &mut write)?;
/// listener.push(&stream[1000..], &mut write)?;
/// listener.finish(&mut write)?;
/// assert_eq!(copy, [1; 50_000]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Listener<M: Memory = Heap> {
    /// Room for the longest frame.
    room: M,
    search: Search,
    /// If the plan's frames are coded, this takes the place of `search`.
    coded: Option<CodedSearch>,
    cipher: Option<Cipher>,
    suspicions: Suspicions,
    /// The seed of the plan that was given, for its datagrams of format 2.
    seed: u32,
    /// The bytes of datagrams that were no frame.
    skipped_bytes: u64,
    tickets: Tickets,
    seats: Seats<M>,
}

impl<M: Memory> Listener<M> {
    /// Takes the next bytes of a stream of frames, cut anywhere, and does all the work that they cause.
    ///
    /// Once the listener is done or has given up, it ignores further input and repeats its result.
    pub fn push(
        &mut self,
        input: &[u8],
        mut events: impl FnMut(Event<'_>),
    ) -> Result<Progress, ReceiveError> {
        self.check_framed()?;
        self.push_input(input, &mut events)
    }

    /// Like [`push`](Self::push), for one datagram: a frame, or the ticket of a stream of format 2.
    pub fn push_datagram(
        &mut self,
        datagram: &[u8],
        mut events: impl FnMut(Event<'_>),
    ) -> Result<Progress, ReceiveError> {
        while !self.offer_datagram(datagram, &mut events)? {
            self.work(u64::MAX, &mut events)?;
        }
        self.work(u64::MAX, &mut events)
    }

    /// Like [`push`](Self::push), for one bare packet of the options' plan, and the number that its
    /// sender gave it. The link must have checked the packet, and must keep different messages apart.
    pub fn push_bare(
        &mut self,
        number: u32,
        payload: &[u8],
        mut events: impl FnMut(Event<'_>),
    ) -> Result<Progress, ReceiveError> {
        while !self.offer_bare(number, payload, &mut events)? {
            self.work(u64::MAX, &mut events)?;
        }
        self.work(u64::MAX, &mut events)
    }

    /// Takes bytes as [`push`](Self::push) does, but only until the listener [is busy](Self::is_busy).
    /// Returns how many it took.
    #[must_use = "the bytes that were not taken must be offered again"]
    pub fn offer(&mut self, input: &[u8], mut events: impl FnMut(Event<'_>)) -> usize {
        let mut rest = input;
        let is_framed = self.check_framed().is_ok();
        while is_framed && self.take_next_frame(&mut rest, &mut events) {}
        if self.seats.is_busy() { input.len() - rest.len() } else { input.len() }
    }

    /// Takes a datagram and returns `true`, unless the listener [is busy](Self::is_busy). Coded
    /// frames may lie anywhere in a datagram, so for them this does the work too.
    pub fn offer_datagram(
        &mut self,
        datagram: &[u8],
        mut events: impl FnMut(Event<'_>),
    ) -> Result<bool, ReceiveError> {
        self.check_framed()?;
        let is_free = !self.is_busy();
        if is_free && self.is_coded() {
            self.push_input(datagram, &mut events)?;
        } else if is_free
            && self.seats.progress()? == Progress::More
            && !self.take_whole_frame(datagram, &mut events)
        {
            self.take_other_datagram(datagram, &mut events);
        }
        Ok(is_free)
    }

    /// Takes a bare packet and returns `true`, unless the listener [is busy](Self::is_busy).
    pub fn offer_bare(
        &mut self,
        number: u32,
        payload: &[u8],
        mut events: impl FnMut(Event<'_>),
    ) -> Result<bool, ReceiveError> {
        let plan = self.seats.terms.plan.ok_or(ReceiveError::NotBare)?;
        plan.check_bare(payload)?;
        let is_free = !self.is_busy();
        if is_free && self.seats.progress()? == Progress::More {
            let stamp = Stamp { number: number.into(), ..Stamp::default() };
            self.seats.take(&Frame { plan, stamp, payload }, &mut events);
        }
        Ok(is_free)
    }

    /// Whether the listener has [work](Self::work) to do before it takes more input.
    pub fn is_busy(&self) -> bool {
        self.seats.is_busy() || self.has_backlog() && self.seats.is_listening()
    }

    /// Does some of the work that is due, with `limit` as for [`Receiver::work`](super::Receiver::work).
    pub fn work(
        &mut self,
        limit: u64,
        mut events: impl FnMut(Event<'_>),
    ) -> Result<Progress, ReceiveError> {
        let mut work = limit.max(1);
        loop {
            self.seats.work(self.seats.now, &mut work, &mut events);
            if !self.has_backlog() || !self.take_next_frame(&mut &[][..], &mut events) {
                return self.seats.progress();
            }
        }
    }

    /// Sets the listener's clock to `now`, from any origin, and does the work that falls due.
    ///
    /// The clock serves only to give up on packets that are [out of order](Options::with_reorder).
    /// Call this before each push, and at the [deadline](Self::deadline). For a recording, never
    /// call it: the listener then gives up on a packet only when its queue is full.
    pub fn tick(
        &mut self,
        now: Duration,
        events: impl FnMut(Event<'_>),
    ) -> Result<Progress, ReceiveError> {
        self.set_clock(now);
        self.work(u64::MAX, events)
    }

    /// Like [`tick`](Self::tick), but leaves the [work](Self::work) for later.
    pub fn set_clock(&mut self, now: Duration) {
        self.seats.now = self.seats.now.max(now);
    }

    /// When to [`tick`](Self::tick) if no input comes before.
    pub fn deadline(&self) -> Option<Duration> {
        let wait = self.seats.terms.reorder_wait;
        self.seats.streams().filter_map(|stream| stream.deadline(wait)).min()
    }

    /// Ends the input: decodes all that is held, and says whether the message has ended.
    ///
    /// A [resuming](Options::resuming) listener that has written counts the rest of a finite message
    /// as a gap. Its output is whole only if the report has no gaps and no restarts.
    pub fn finish(&mut self, mut events: impl FnMut(Event<'_>)) -> Result<Report, ReceiveError> {
        while matches!(self.work(u64::MAX, &mut events), Ok(Progress::More))
            && M::TAKES_UNCODED
            && self.search.scanner().is_some_and(|scanner| scanner.abandon(self.room.bytes()))
        {
        }
        self.seats.flush(&mut events);
        self.seats.give_up_rest(&mut events);
        let Some(stream) = self.seats.leader() else {
            return Err(self.seats.refusal().unwrap_or_else(|| self.guess()));
        };
        stream.decoder.result(stream.follower.is_superseded())?;
        match self.report() {
            Report { written: 0, gaps: 1.., .. } => {
                Err(ReceiveError::JoinedLate { budget: stream.plan().budget_packets() })
            }
            report => Ok(report),
        }
    }

    /// What the listener has seen so far, of the stream that it chose or that has come furthest.
    pub fn report(&self) -> Report {
        let coded = self.coded.as_ref().filter(|_| self.is_coded());
        let searched = coded.map_or(self.search.skipped_bytes(), CodedSearch::skipped_bytes);
        let mut report = self.seats.report();
        report.skipped_bytes = searched + self.skipped_bytes;
        report.rejected_frames = self.suspicions.rejected;
        report
    }

    /// The plan of the stream that the [report](Self::report) is about.
    pub fn plan(&self) -> Option<&Plan> {
        self.seats.leader().map(|stream| stream.plan())
    }

    /// The frames so far that were of a stream being collected, and under a key not stale. Reset a
    /// time-out only when this grows, so that other traffic cannot put it off.
    pub fn frames_taken(&self) -> u64 {
        self.seats.frames_taken
    }

    /// The greatest share of the budget that loss has taken up since the last call, from 0 to 1.
    /// Loss that the receiver has not yet made up for counts, and at 1 the next loss is a gap.
    pub fn take_budget_used(&mut self) -> f64 {
        let shortfall = core::mem::take(&mut self.seats.shortfall);
        let budget = self.plan().map_or(0, Plan::budget_packets).max(1);
        shortfall.min(budget) as f64 / budget as f64
    }

    /// Where the listener has got to, once it has [chosen](Event::Chosen) a stream. If it has
    /// since heard a [rival](Event::Rival) with a higher serial, this is the start of that rival.
    pub fn checkpoint(&self) -> Option<Checkpoint> {
        self.seats.checkpoint()
    }

    fn is_coded(&self) -> bool {
        !M::TAKES_UNCODED || M::TAKES_PLAN && self.coded.is_some()
    }

    /// Whether the search holds bytes that it has yet to examine.
    fn has_backlog(&self) -> bool {
        M::TAKES_UNCODED && self.search.has_backlog()
    }

    fn check_framed(&self) -> Result<(), ReceiveError> {
        match (self.seats.given().is_some_and(Plan::is_bare), self.seats.terms.is_soft) {
            _ if !M::IS_FULL => Ok(()),
            (true, _) => Err(ReceiveError::NotFramed),
            (_, true) => Err(ReceiveError::NotHard),
            _ => Ok(()),
        }
    }

    /// Takes all of `input`, which is bytes or soft values as the options say.
    fn push_input(
        &mut self,
        mut input: &[u8],
        events: Events<'_>,
    ) -> Result<Progress, ReceiveError> {
        loop {
            let progress = self.work(u64::MAX, &mut *events)?;
            if input.is_empty() || progress == Progress::Done {
                return Ok(progress);
            }
            while self.take_next_frame(&mut input, events) {}
        }
    }

    /// Takes the next frame of a byte stream, and returns `false` if there is none or no room for it.
    fn take_next_frame(&mut self, input: &mut &[u8], events: Events<'_>) -> bool {
        if self.seats.is_busy() || !self.seats.is_listening() {
            return false;
        }
        let mut opener = opener(&self.cipher, &self.seats, &mut self.suspicions);
        let room = self.room.bytes();
        let frame = match (&mut self.coded, &mut self.search) {
            (Some(coded), _) if M::TAKES_PLAN => coded.next(room, input, &mut opener),
            _ if !M::TAKES_UNCODED => None,
            (_, search) if M::IS_FULL => search.next(room, input, &mut opener),
            (_, search) => search.scanner().and_then(|it| it.next(room, input, &mut opener)),
        };
        frame.as_ref().map(|frame| self.seats.take(frame, events)).is_some()
    }

    /// Takes `datagram` and returns `true` if it is one frame, true or false.
    fn take_whole_frame(&mut self, datagram: &[u8], events: Events<'_>) -> bool {
        let given = &self.seats.terms.plan;
        let frame = match (given, self.search.scanner()) {
            (Some(plan), None) if M::IS_FULL => open_numbered(plan, self.seed, datagram),
            (_, scanner) => {
                let mut opener = opener(&self.cipher, &self.seats, &mut self.suspicions);
                let Ok(frame) = opener.open_datagram(datagram, self.room.bytes()) else {
                    let frame = if M::IS_HEAP { self.tickets.open(datagram) } else { None };
                    return frame.map(|frame| self.seats.take(&frame, events)).is_some();
                };
                scanner.into_iter().for_each(|scanner| scanner.clear());
                let Some(frame) = frame else { return true };
                Some(frame)
            }
        };
        frame.map(|frame| self.seats.take(&frame, events)).is_some()
    }

    fn take_other_datagram(&mut self, datagram: &[u8], events: Events<'_>) {
        let given = self.seats.terms.plan;
        if !M::IS_FULL || self.cipher.is_some() {
            self.suspicions.saw_unkeyed |=
                M::IS_FULL && ticket_in(datagram).is_some_and(|plan| !plan.is_keyed());
            return self.skipped_bytes += datagram.len() as u64;
        }
        match ticket_in(datagram) {
            Some(plan) if !self.seats.terms.takes_plan(&plan) => {
                self.seats.tell_of_rival(&plan, 0, events);
            }
            Some(plan) if M::IS_HEAP && given != Some(plan) => self.learn(&plan, events),
            Some(_) => {}
            // A relay may have cut the frames of a known plan anywhere.
            None if given.is_some() => drop(self.push(datagram, events)),
            None => {
                self.skipped_bytes += datagram.len() as u64;
                if M::IS_HEAP {
                    self.tickets.keep(datagram.to_vec());
                }
            }
        }
    }

    /// Notes a plan of format 2, and hears again the datagrams that came before its ticket.
    fn learn(&mut self, plan: &Plan, events: Events<'_>) {
        for datagram in self.tickets.learn(plan) {
            let is_listening = self.work(u64::MAX, &mut *events) == Ok(Progress::More);
            match self.tickets.open(&datagram).filter(|_| is_listening) {
                Some(frame) => {
                    self.skipped_bytes -= datagram.len() as u64;
                    self.seats.take(&frame, events);
                }
                None => self.tickets.keep(datagram),
            }
        }
    }

    /// The likeliest reason why no frame was taken.
    fn guess(&self) -> ReceiveError {
        let Suspicions { saw_keyed, saw_unkeyed, saw_short, .. } = self.suspicions;
        let has_key = !M::IS_FULL || self.cipher.is_some();
        match self.seats.given() {
            _ if !has_key && (saw_keyed || saw_short) => ReceiveError::NeedsKey,
            _ if self.seats.foreign_frames > 0 => ReceiveError::NoStream,
            Some(plan) if plan.needs_serial() && self.report().skipped_bytes > 0 => {
                ReceiveError::WrongKeyOrSerial
            }
            _ if saw_keyed => ReceiveError::WrongKey,
            _ if has_key && saw_unkeyed => ReceiveError::NotKeyed,
            Some(plan) if !matches!(plan.framing, Framing::Keyed) || !saw_short => {
                ReceiveError::NoStream
            }
            _ => ReceiveError::NoPlan,
        }
    }
}

/// Frames of every plan are opened, so that a rival can be reported.
fn opener<'a, M: Memory>(
    cipher: &'a Option<Cipher>,
    seats: &'a Seats<M>,
    suspicions: &'a mut Suspicions,
) -> Opener<'a> {
    let protection = match cipher {
        _ if M::IS_FULL => Cipher::or_checksum(cipher.as_ref()),
        Some(cipher) => cipher,
        None => unreachable!("a minimal listener has a key"),
    };
    let (plan, checked_plan) = (seats.given(), seats.streams().next().map(Stream::plan));
    Opener { protection, plan, checked_plan, opens_any_plan: true, suspicions }
}

impl<M: Memory> fmt::Debug for Listener<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Listener").field("report", &self.report()).finish_non_exhaustive()
    }
}
