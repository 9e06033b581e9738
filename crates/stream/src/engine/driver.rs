//! The one-pass loop that every decoder runs: vote until a value can be committed to, then read on
//! if the code needs more.
//!
//! A stream is a series of segments, each a series of equal *rounds*: rows of the product code, or
//! copies of the Reed–Muller code. The driver owns the position, the whitening, the commit rule and
//! the count of damage. A code, through [`Rounds`], only says which bytes it wants and what they mean.

use core::ops::Range;

use streamcode_codes::Evidence;

use crate::base::DecodeError;
use crate::engine::output::Output;
use crate::engine::whitening::Whitening;

/// The most bytes that a code may need to see together.
pub(crate) const MAX_UNIT: usize = 64;
/// How many bytes are unwhitened at a time, on the stack.
const PIECE: usize = if cfg!(target_os = "none") { 256 } else { 1024 };

/// Whether a decoder wants more of the stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// Push more, or finish if the stream has ended.
    More,
    /// The output is complete, and the rest of the stream can be dropped.
    Done,
}

/// What a finished decoder can prove about the stream that it read.
///
/// The Reed–Muller code only samples the stream, so for that code the counts are estimates. They
/// allow for the sampling error of damage within the budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// How far into the stream the decoder read.
    pub bytes_read: u64,
    /// At least this many bits were flipped.
    pub flips_seen: u64,
    /// If the output is wrong, at least this many bits were flipped, unless the decoder's random
    /// seed was unlucky or known to the attacker.
    pub flips_to_fool: u64,
    /// The damage provably exceeds the plan's budget, so the output is not guaranteed.
    pub beyond_budget: bool,
}

/// Commit to a value once every other value would have cost more than the budget.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CommitRule {
    pub(crate) budget: u64,
    /// A bound on the error of margins that only sample the damage.
    pub(crate) sampling_error: u64,
}

impl CommitRule {
    pub(super) fn threshold(self) -> u64 {
        self.budget + self.sampling_error
    }

    pub(crate) fn is_met(self, vote: Evidence) -> bool {
        vote.flips_to_fool() > self.threshold()
    }

    /// The least margin that meets the rule at `distance`.
    pub(crate) fn margin_needed(self, distance: u64) -> u64 {
        (2 * self.threshold() + 1).saturating_sub(distance)
    }
}

/// The bytes of the current round that a code wants next.
#[derive(Clone, Debug)]
pub(crate) struct Want {
    /// Offsets in the round. They are not empty, and never go backwards.
    pub(crate) bytes: Range<u64>,
    /// Each piece handed over is a multiple of this, except the last. At most [`MAX_UNIT`].
    pub(crate) unit: usize,
}

/// What a code needs after a round or a commit.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Next {
    /// Another round, towards a vote.
    Learn,
    /// A commit, if this evidence meets the rule, and otherwise another round.
    Vote(Evidence),
    /// Another round, now that the segment's votes are over.
    Read,
    /// Nothing more of this segment.
    Finish,
    /// To give up: the stream is past the budget.
    Refuse,
}

/// What a code reports when it closes a round.
pub(crate) struct RoundOutcome {
    /// A lower bound on the flips in this round.
    pub(crate) flips_seen: u64,
    /// Whether the decoder kept symbols of this round. Only an observer asks.
    pub(crate) is_kept: bool,
    pub(crate) next: Next,
}

/// A code's decoder, as the driver sees it.
pub(crate) trait Rounds {
    /// Starts learning at the first round of `segment`.
    fn begin(&mut self, segment: u64);

    /// The next bytes to absorb, or `None` when the round can be closed.
    fn wanted(&self) -> Option<Want>;

    /// Takes the first bytes of those wanted, unwhitened.
    fn absorb(&mut self, bytes: &[u8]);

    /// Closes a round. If it is the `last` there will be, it may be incomplete.
    fn close(&mut self, rule: CommitRule, last: bool, output: &mut Output<'_>) -> RoundOutcome;

    /// Takes the vote's leader as true. A code that was learning the output itself writes it now.
    fn commit(&mut self, last: bool, output: &mut Output<'_>) -> Next;
}

/// The rounds that a decoder visits, and what it writes.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    pub(crate) round_bytes: u64,
    pub(crate) rounds_per_segment: u64,
    /// The rounds of each segment before this one are skipped.
    pub(crate) first_round: u64,
    pub(crate) stream_bytes: u64,
    /// The segments that hold the output. The others are skipped.
    pub(crate) segments: Range<u64>,
    /// The offsets of the bytes that go to the sink.
    pub(crate) output: Range<u64>,
    pub(crate) rule: CommitRule,
}

#[derive(Clone, Copy, Debug)]
enum Phase {
    BeforeSegment,
    InSegment,
    Failed(DecodeError),
}

/// Lower bounds on the flips in the stream.
#[derive(Clone, Copy, Debug, Default)]
struct FlipsSeen {
    /// In the rounds that no later vote can cover.
    closed: u64,
    /// In the rounds since, by each round alone.
    by_rounds: u64,
    /// In those same rounds, by the vote that saw most. Votes may share rounds, so their counts
    /// cannot be added.
    by_votes: u64,
}

impl FlipsSeen {
    fn total(self) -> u64 {
        self.closed + self.by_rounds.max(self.by_votes)
    }

    fn close(&mut self) {
        *self = Self { closed: self.total(), ..Self::default() };
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Driver {
    /// The schedule's `segments` and `output` shrink to what remains.
    schedule: Schedule,
    whitening: Whitening,
    output_start: u64,
    phase: Phase,
    round: u64,
    position: u64,
    /// The start of a unit that was split between two pushes.
    carry: [u8; MAX_UNIT],
    carried: usize,
    flips_seen: FlipsSeen,
    flips_to_fool: u64,
}

impl Driver {
    pub(crate) fn new(schedule: Schedule, whitening: Whitening) -> Self {
        Self {
            output_start: schedule.output.start,
            schedule,
            whitening,
            phase: Phase::BeforeSegment,
            round: 0,
            position: 0,
            carry: [0; MAX_UNIT],
            carried: 0,
            flips_seen: FlipsSeen::default(),
            flips_to_fool: u64::MAX,
        }
    }

    /// Feeds `input` to the code. `None` is the end of the stream.
    pub(crate) fn run(
        &mut self,
        code: &mut dyn Rounds,
        mut input: Option<&[u8]>,
        sink: &mut dyn FnMut(&[u8]),
    ) -> Result<Progress, DecodeError> {
        loop {
            match self.phase {
                Phase::Failed(error) => return Err(error),
                _ if self.schedule.segments.is_empty() => return Ok(Progress::Done),
                Phase::BeforeSegment => {
                    code.begin(self.schedule.segments.start);
                    self.round = self.schedule.first_round;
                    self.phase = Phase::InSegment;
                }
                Phase::InSegment => match (code.wanted(), &mut input) {
                    (None, _) => self.close_round(code, false, sink),
                    (Some(_), None) => self.close_round(code, true, sink),
                    (Some(_), Some([])) => return Ok(Progress::More),
                    (Some(want), Some(input)) => self.supply(code, &want, input),
                },
            }
        }
    }

    pub(super) fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// The bytes given to the sink.
    pub(super) fn written(&self) -> u64 {
        self.schedule.output.start - self.output_start
    }

    pub(crate) fn report(&self) -> Report {
        let rule = self.schedule.rule;
        Report {
            bytes_read: self.position,
            flips_seen: self.flips_seen.total().saturating_sub(rule.sampling_error),
            flips_to_fool: self.flips_to_fool.saturating_sub(rule.sampling_error),
            beyond_budget: self.flips_seen.total() > rule.threshold(),
        }
    }

    /// Skips input up to the bytes wanted, or hands over one piece of them.
    fn supply(&mut self, code: &mut dyn Rounds, want: &Want, input: &mut &[u8]) {
        let schedule = &self.schedule;
        let round = schedule.segments.start * schedule.rounds_per_segment + self.round;
        let start = round * schedule.round_bytes + want.bytes.start;
        if self.position < start {
            self.take(input, start - self.position);
        } else {
            self.hand_over(code, want, start, input);
        }
    }

    /// Gives the code as many whole units from `start` as have arrived, and carries the rest.
    /// Never inlined, so that the `piece` array is off the stack while a round is closed.
    #[inline(never)]
    fn hand_over(&mut self, code: &mut dyn Rounds, want: &Want, start: u64, input: &mut &[u8]) {
        let room = PIECE - PIECE % want.unit;
        let asked = (want.bytes.end - want.bytes.start).min(room as u64) as usize;
        let fresh = self.take(input, (asked - self.carried) as u64);
        let present = self.carried + fresh.len();

        let mut piece = [0; PIECE];
        piece[..MAX_UNIT].copy_from_slice(&self.carry);
        piece[self.carried..present].copy_from_slice(fresh);
        self.carried = if present == asked { 0 } else { present % want.unit };
        let (ready, rest) = piece[..present].split_at_mut(present - self.carried);
        self.carry[..rest.len()].copy_from_slice(rest);
        if !ready.is_empty() {
            self.whitening.apply(start, ready);
            code.absorb(ready);
        }
    }

    fn take<'a>(&mut self, input: &mut &'a [u8], most: u64) -> &'a [u8] {
        let taken;
        (taken, *input) = input.split_at(most.min(input.len() as u64) as usize);
        self.position += taken.len() as u64;
        taken
    }

    fn close_round(&mut self, code: &mut dyn Rounds, cut_short: bool, sink: &mut dyn FnMut(&[u8])) {
        self.round += 1;
        let last = cut_short || self.round == self.schedule.rounds_per_segment;
        let rule = self.schedule.rule;
        let mut output = Output { remaining: &mut self.schedule.output, sink };
        let RoundOutcome { flips_seen, mut next, .. } = code.close(rule, last, &mut output);
        self.flips_seen.by_rounds += flips_seen;
        while let Next::Vote(vote) = next
            && rule.is_met(vote)
        {
            self.flips_seen.by_votes = self.flips_seen.by_votes.max(vote.flips_seen());
            self.flips_to_fool = self.flips_to_fool.min(vote.flips_to_fool());
            // With a margin of 0, every value would have cost more than the budget.
            next = if vote.margin() == 0 { Next::Refuse } else { code.commit(last, &mut output) };
        }
        match next {
            Next::Refuse => self.fail(false),
            Next::Finish => {
                self.flips_seen.close();
                self.schedule.segments.start += 1;
                self.phase = Phase::BeforeSegment;
            }
            _ if last => self.fail(cut_short),
            Next::Read => self.flips_seen.close(),
            Next::Learn | Next::Vote(_) => {}
        }
    }

    fn fail(&mut self, cut_short: bool) {
        let written = self.written();
        self.phase = Phase::Failed(if cut_short {
            DecodeError::Truncated {
                written,
                received: self.position,
                expected: self.schedule.stream_bytes,
            }
        } else {
            DecodeError::Damaged { written, budget: self.schedule.rule.budget }
        });
    }
}
