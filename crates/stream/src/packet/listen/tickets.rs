//! Learning a plan of format 2 from the tickets that its sender puts among its datagrams.
//!
//! The latest datagrams that made no sense are kept, and tried again under each new ticket. So a
//! ticket that is lost or late costs no frames, unless the next is lost too.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use crate::base::ticket;
use crate::packet::frame::{Frame, open_numbered};
use crate::packet::framing::Framing;
use crate::packet::plan::Plan;

/// Several times the frames between two tickets.
const BACKLOG_DATAGRAMS: usize = 256;
const BACKLOG_BYTES: usize = 4 << 20;
const MAX_PLANS: usize = 8;

/// The plan of frames that a datagram announces, if it is a ticket.
pub(super) fn ticket_in(datagram: &[u8]) -> Option<Plan> {
    let text = str::from_utf8(datagram).ok().filter(|text| text.len() <= ticket::MAX_BYTES)?;
    text.parse().ok().filter(|plan: &Plan| !plan.is_bare())
}

#[derive(Debug, Default)]
pub(super) struct Tickets {
    /// The plans announced, each with its seed. The one that last opened a frame is first, so stray
    /// tickets push out only each other.
    plans: Vec<(Plan, u32)>,
    backlog: VecDeque<Vec<u8>>,
    backlog_bytes: usize,
}

impl Tickets {
    /// The frame that `datagram` is under one of the plans announced.
    pub(super) fn open<'a>(&mut self, datagram: &'a [u8]) -> Option<Frame<'a>> {
        let mut plans = self.plans.iter().enumerate();
        let (index, frame) = plans.find_map(|(index, (plan, seed))| {
            Some((index, open_numbered(plan, *seed, datagram)?))
        })?;
        self.plans[..=index].rotate_right(1);
        Some(frame)
    }

    /// Notes an announced plan. If it is new, returns the datagrams to hear again.
    pub(super) fn learn(&mut self, plan: &Plan) -> VecDeque<Vec<u8>> {
        if plan.framing != Framing::Numbered || self.plans.iter().any(|(known, _)| known == plan) {
            return VecDeque::new();
        }
        self.plans.truncate(MAX_PLANS - 1);
        self.plans.push((*plan, plan.seed()));
        self.backlog_bytes = 0;
        core::mem::take(&mut self.backlog)
    }

    /// Keeps a datagram that is no frame under any plan so far.
    pub(super) fn keep(&mut self, datagram: Vec<u8>) {
        self.backlog_bytes += datagram.len();
        self.backlog.push_back(datagram);
        while self.backlog.len() > BACKLOG_DATAGRAMS || self.backlog_bytes > BACKLOG_BYTES {
            self.backlog_bytes -= self.backlog.pop_front().map_or(0, |oldest| oldest.len());
        }
    }
}
