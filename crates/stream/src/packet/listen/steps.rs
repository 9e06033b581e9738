//! The steps of a stream's decoder, worked out from its counts before and after each action.

use super::memory::Memory;
use super::stream::Stream;
use crate::base::DecodeEvent;
use crate::packet::decode::Events;
use crate::packet::report::{Event, Report};

/// A stream's counts at one moment.
#[derive(Clone, Copy, Debug)]
pub(super) struct Counts {
    /// The stream's identifier, and the checksum of its plan.
    name: (u64, u32),
    packets: u64,
    repeats: u64,
    written: u64,
}

impl Counts {
    pub(super) fn of(stream: &Stream<impl Memory>) -> Self {
        let report = stream.decoder.report();
        let name = (stream.identifier, stream.plan().seed());
        let Report { packets_received: packets, packets_repeated: repeats, written, .. } = report;
        Self { name, packets, repeats, written }
    }

    /// Tells what happened since these counts, if they are of the listener's `leader`. In that time
    /// its decoder has taken at most one packet, or written at most one word.
    pub(super) fn tell_steps(self, leader: &Stream<impl Memory>, events: Events<'_>) {
        let now = Self::of(leader);
        if now.name != self.name {
            return;
        }
        let mut tell = |step| events(Event::Step(leader.plan(), step));
        if now.packets > self.packets {
            // A repeat may be dropped before the decoder sees it.
            let (is_kept, held) = leader.decoder.latest_packet();
            let is_kept = is_kept && now.repeats <= self.repeats;
            tell(if is_kept { DecodeEvent::Kept } else { DecodeEvent::Skipped });
            tell(DecodeEvent::Lead { lead: held, threshold: leader.plan().shape.need });
        }
        if now.packets > self.packets || now.written > self.written {
            let report = leader.decoder.report();
            let distinct = report.packets_received - report.packets_repeated;
            tell(DecodeEvent::Totals {
                position: distinct.saturating_add(report.packets_lost),
                damage: report.packets_lost,
                written: report.written,
            });
        }
    }
}
