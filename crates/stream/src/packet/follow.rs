//! The rule by which a receiver without a key chooses among senders, whatever their plans.
//!
//! A receiver turns to another stream only when its own has fallen silent, and only at a frame from
//! which the other can still be received whole. So however two streams take turns, the last one that
//! it turned to has lost no more than its budget by that.

use super::frame::Frame;
use super::plan::Plan;

/// The fewest successive frames that are taken for a stream, and not for strays.
pub(super) const RUN: u64 = 4;

/// What the receiver would lose by turning to another stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stake {
    /// Nothing: it has kept no packet.
    Nothing,
    /// Packets, but no output.
    Packets,
    /// It has written part of an endless stream and resumes, so it would report a restart.
    Output,
    /// It has written, and must not turn.
    Everything,
}

/// Tells streams apart, well enough to remember a rival by.
pub(super) fn label(plan: &Plan, identifier: u64) -> u32 {
    let lengths = plan.packet_bytes() ^ plan.message_bytes.unwrap_or(0) << 16;
    (identifier ^ lengths ^ (plan.shape.span() << 8)) as u32
}

/// What has been heard beside the stream that is followed.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Follower {
    /// The frames of the stream followed.
    own: u64,
    /// The frames of other streams since the last of `own`.
    foreign_run: u64,
    /// The [`label`] of the last foreign frame.
    stranger: Option<u32>,
    /// A stream that sent between two frames of the one followed. That is a second sender, and not
    /// the first after a restart.
    rival: Option<u32>,
    /// Each turn that cost packets doubles the silence that the next needs, so that two senders
    /// which repeat cannot drag the receiver to and fro for ever.
    doublings: u8,
}

impl Follower {
    pub(super) fn hear_own(&mut self) {
        self.own += 1;
        self.foreign_run = 0;
        self.rival = self.stranger;
    }

    /// Counts a frame of another stream. Under a key that is enough, since serials decide the turns.
    pub(super) fn count_other(&mut self) {
        self.foreign_run += 1;
    }

    /// Hears a frame of another stream, and returns whether to turn to that.
    pub(super) fn hear_other(&mut self, frame: &Frame<'_>, stake: Stake, resumes: bool) -> bool {
        let Frame { plan, stamp, .. } = frame;
        self.count_other();
        self.stranger = Some(label(plan, stamp.identifier));
        let is_in_time = stamp.number <= plan.budget_packets();
        let may_succeed = is_in_time || resumes && self.rival != self.stranger;
        let is_silent = self.has_waited_for(plan);
        let is_outnumbered = self.foreign_run > self.own || is_silent;
        match stake {
            Stake::Nothing => stamp.number < plan.delay_packets() || is_outnumbered,
            Stake::Packets => is_in_time && is_outnumbered || may_succeed && is_silent,
            Stake::Output => (may_succeed || stamp.number < plan.delay_packets()) && is_silent,
            Stake::Everything => false,
        }
    }

    /// The follower of a stream of `plan`, after a turn to it from the stream labelled `left`.
    pub(super) fn turned(&self, plan: &Plan, stake: Stake, left: u32) -> Self {
        let is_costly = stake == Stake::Packets && self.has_waited_for(plan);
        Self {
            own: self.foreign_run.saturating_sub(1),
            foreign_run: 0,
            stranger: is_costly.then_some(left),
            rival: None,
            doublings: (self.doublings + u8::from(is_costly)).min(31),
        }
    }

    /// Whether another stream has been heard since the last frame of the one followed.
    pub(super) fn is_superseded(&self) -> bool {
        self.foreign_run >= RUN
    }

    /// The frames that go by before a turn are lost to the new stream, so they may take only half
    /// of the budget of its `plan`.
    fn has_waited_for(&self, plan: &Plan) -> bool {
        self.foreign_run >= RUN.max(plan.budget_packets() / 2) << self.doublings
    }
}
