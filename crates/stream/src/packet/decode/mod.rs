//! The decoder of the packet code, for the numbered payloads of one stream. It knows nothing of
//! frames or of other senders, and works in a buffer that its caller passes to every call.
//!
//! ```text
//! payload ─▶ packets ─▶ rule ─▶ engine::groups ─▶ words ─▶ events
//!            which lap?  usable?  keep, decode      check
//! ```

mod live;
mod packets;
mod restart;
mod rule;
mod state;
mod tally;
mod track;
mod words;

use streamcode_field::Gf65536;

use super::error::ReceiveError;
use super::follow::Stake;
use super::plan::Plan;
use super::report::Report;
use crate::base::buffer::Arena;
use crate::engine::driver::Progress;
use crate::engine::groups::{Flight, Groups, Stagger};
use rule::Rule;
pub(super) use state::Events;
use state::{Decoding, State};

#[derive(Clone, Debug)]
pub(super) struct Decoder {
    plan: Plan,
    stagger: Stagger,
    flight: Flight,
    state: State,
}

impl Decoder {
    /// A decoder at the start of a stream. Each arena must have [`Plan::decoder_bytes`], and any
    /// more serves as scratch space.
    pub(super) fn new(plan: &Plan) -> Self {
        Self {
            plan: *plan,
            stagger: plan.stagger(),
            flight: Flight::default(),
            state: State::default(),
        }
    }

    pub(super) fn plan(&self) -> &Plan {
        &self.plan
    }

    pub(super) fn resumes(&self) -> bool {
        self.state.resumes
    }

    /// Says whether words that cannot be finished are left out.
    pub(super) fn set_resumes(&mut self, resumes: bool) {
        self.state.resumes = resumes;
    }

    /// Starts on another stream, of `plan`. After a restart of the sender the counts go on.
    pub(super) fn turn_to(&mut self, plan: &Plan) {
        let (resumes, counts) = (self.state.resumes, self.counts_after_turn());
        *self = Self::new(plan);
        self.go_on_from(resumes, counts);
    }

    /// The counts that the decoder of the next stream starts with.
    pub(super) fn counts_after_turn(&self) -> Report {
        let mut counts = Report::default();
        if self.state.report.written > 0 {
            counts = self.state.report;
            counts.restarts += u64::from(!self.is_done());
        }
        counts
    }

    /// Prepares a new decoder, which leaves out the words that it cannot finish if it `resumes`.
    pub(super) fn go_on_from(&mut self, resumes: bool, counts: Report) {
        (self.state.resumes, self.state.report) = (resumes, counts);
    }

    /// The packet that a 32-bit `number` names, or `None` if the stream has no such packet.
    pub(super) fn extend(&self, number: u64) -> Option<u64> {
        self.state.track.extend(&self.plan, number)
    }

    /// Whether the latest packet was kept, and the packets that are now held of the oldest word.
    pub(super) fn latest_packet(&self) -> (bool, u64) {
        (self.state.was_kept, self.plan.shape.need - self.flight.lacking(self.stagger))
    }

    /// The packet that would come next if all were in order.
    pub(super) fn expected(&self) -> u64 {
        self.state.track.expected
    }

    /// How many packets later the oldest word will be finished than if none had been lost. The word
    /// itself is lost once this passes the budget.
    pub(super) fn shortfall(&self) -> u64 {
        let on_time = self.plan.shape.packets_of(self.flight.oldest()).start + self.plan.shape.need;
        (self.expected() + self.flight.lacking(self.stagger)).saturating_sub(on_time)
    }

    /// Whether the decoder can take a packet now.
    pub(super) fn is_listening(&self) -> bool {
        self.state.outcome.is_none() && !self.is_busy()
    }

    /// Whether a word is due, so that the decoder must [work](Self::work).
    pub(super) fn is_busy(&self) -> bool {
        self.state.outcome.is_none() && self.flight.lacking(self.stagger) == 0
    }

    /// Takes the payload of packet `number`. The decoder must be listening.
    pub(super) fn take(&mut self, arena: Arena<'_>, number: u64, payload: &[u8], to: Events<'_>) {
        let is_kept = self.decoding(arena).take_packet(number, payload, to);
        self.state.was_kept = is_kept;
        // A keyed frame says which lap it is in, so the tally need not guess.
        let lap = self.plan.packets().filter(|_| !self.plan.is_keyed());
        self.state.tally.count(number, lap, is_kept, &mut self.state.report);
    }

    /// Counts a duplicate that was dropped before it reached the decoder.
    pub(super) fn count_duplicate(&mut self) {
        self.state.report.packets_received += 1;
        self.state.report.packets_repeated += 1;
    }

    /// Starts a lap that is known to be new, `sent` packets after the start of the last one heard.
    pub(super) fn begin_lap(&mut self, arena: Arena<'_>, sent: u64) {
        self.decoding(arena).begin_lap();
        self.state.tally.begin_lap(sent, &mut self.state.report);
    }

    /// Works on the word that is due, and takes the multiplications that it spends from `work`.
    pub(super) fn work(&mut self, arena: Arena<'_>, work: &mut u64, events: Events<'_>) {
        if self.is_busy() {
            self.decoding(arena).finish_word(work, events);
        }
    }

    /// No more packets will come, so a resuming decoder that has written gives up the rest of a
    /// finite message.
    pub(super) fn give_up_rest(&mut self, events: Events<'_>) {
        let State { resumes, outcome, report, .. } = self.state;
        if let Some(bytes) = self.plan.message_bytes
            && resumes
            && outcome.is_none()
            && report.written > 0
        {
            self.state.skip_to(bytes, events);
            self.state.outcome = Some(Ok(()));
        }
    }

    /// `Some` once the message is complete, or the decoder has given up.
    pub(super) fn outcome(&self) -> Option<&Result<(), ReceiveError>> {
        self.state.outcome.as_ref()
    }

    pub(super) fn is_done(&self) -> bool {
        self.state.is_done()
    }

    pub(super) fn packets_received(&self) -> u64 {
        self.state.report.packets_received
    }

    pub(super) fn progress(&self) -> Result<Progress, ReceiveError> {
        self.state.outcome.map_or(Ok(Progress::More), |outcome| outcome.map(|()| Progress::Done))
    }

    /// Whether the message is complete, and if not, why not. `is_superseded` says whether the last
    /// frames heard were of another stream.
    pub(super) fn result(&self, is_superseded: bool) -> Result<(), ReceiveError> {
        let State { report, track, outcome, is_in_gap, .. } = &self.state;
        let written = report.written;
        match *outcome {
            Some(outcome) => outcome,
            None if report.packets_received == 0 => Err(ReceiveError::NoStream),
            None if *is_in_gap && written == 0 => Err(self.state.loss(&self.plan, false)),
            None if track.has_passed || track.is_ahead() => {
                Err(self.state.loss(&self.plan, self.flight.next() > 0))
            }
            None if is_superseded => Err(ReceiveError::Superseded { written }),
            None => Err(ReceiveError::Truncated { written }),
        }
    }

    pub(super) fn report(&self) -> Report {
        let State { outcome, is_in_gap, track, .. } = &self.state;
        let mut report = self.state.report;
        report.awaits_lap = outcome.is_none() && !is_in_gap && track.has_passed;
        report
    }

    /// What would be lost by turning to another stream.
    pub(super) fn stake(&self) -> Stake {
        match self.state.report.written {
            0 if self.flight.is_empty() || self.state.outcome.is_some() => Stake::Nothing,
            0 => Stake::Packets,
            _ if self.state.resumes && self.plan.message_bytes.is_none() => Stake::Output,
            _ => Stake::Everything,
        }
    }

    fn decoding<'a>(&'a mut self, mut arena: Arena<'a>) -> Decoding<'a> {
        let Self { plan, stagger, flight, state } = self;
        let groups = Groups::new(&Gf65536, *stagger, flight, &mut arena);
        let scratch = arena.rest();
        let rule = Rule { shape: plan.shape, words: plan.word_limit() };
        Decoding { plan, rule, state, groups, scratch }
    }
}
