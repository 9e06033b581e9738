//! A decoder's events, summed into a bounded number of frames.

use serde::Serialize;
use streamcode_stream::{DecodeEvent, packet};

/// When there are this many frames, neighbours are merged in pairs. A frame takes about 130 bytes,
/// and the page of the demo, with over a dozen decodes, must stay under 1 MiB.
const MOST_FRAMES: usize = 384;

/// The decode at one moment. Counts are totals since the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub(super) struct Frame {
    position: u64,
    damage: u64,
    written: u64,
    kept: u64,
    skipped: u64,
    commits: u64,
    /// The greatest lead since the frame before, if any was measured.
    lead: Option<u64>,
    is_checking: bool,
}

pub(super) struct Timeline {
    frames: Vec<Frame>,
    /// The frame that is being filled, and how many `Totals` it has had out of `stride`.
    now: Frame,
    steps: u64,
    stride: u64,
    pub(super) threshold: u64,
}

impl Timeline {
    pub(super) fn new(threshold: u64) -> Self {
        Self { frames: Vec::new(), now: Frame::default(), steps: 0, stride: 1, threshold }
    }

    pub(super) fn observe(&mut self, event: DecodeEvent) {
        let now = &mut self.now;
        match event {
            DecodeEvent::Kept => now.kept += 1,
            DecodeEvent::Skipped => now.skipped += 1,
            DecodeEvent::Commit => now.commits += 1,
            DecodeEvent::Checking => now.is_checking = true,
            DecodeEvent::Segment => now.is_checking = false,
            DecodeEvent::Lead { lead, threshold, .. } => {
                now.lead = now.lead.max(Some(lead));
                self.threshold = threshold;
            }
            DecodeEvent::Totals { position, damage, written, .. } => {
                // A listener may turn to a rival stream, or learn that a packet was only late.
                *now = Frame { position: position.max(now.position), damage, written, ..*now };
                self.step();
            }
            _ => {}
        }
    }

    /// Counts as skipped the packets that never reached a listener's decoder: repeats, and those
    /// that were still waiting to be put in order.
    pub(super) fn conclude(&mut self, report: &packet::Report) {
        let now = &mut self.now;
        now.kept = now.kept.min(report.packets_received);
        now.skipped = report.packets_received - now.kept;
        (now.damage, now.written) = (report.packets_lost, report.written);
    }

    fn step(&mut self) {
        self.steps += 1;
        if self.steps < self.stride {
            return;
        }
        self.frames.push(self.now);
        (self.steps, self.now.lead) = (0, None);
        if self.frames.len() == MOST_FRAMES {
            self.frames = self.frames.as_chunks().0.iter().map(|&[a, b]| merged(a, b)).collect();
            self.stride *= 2;
        }
    }

    /// The frames from before the first byte to the last event. There are at least two.
    pub(super) fn frames(&self) -> Vec<Frame> {
        let all: Vec<Frame> = self.frames.iter().copied().chain([self.now]).collect();
        // A packet and the word that it completes are two steps at one position.
        let positions = all.chunk_by(|a, b| a.position == b.position);
        let moments = positions.filter_map(|frames| frames.iter().copied().reduce(merged));
        [Frame::default()].into_iter().chain(moments).collect()
    }
}

fn merged(earlier: Frame, later: Frame) -> Frame {
    Frame { lead: earlier.lead.max(later.lead), ..later }
}
