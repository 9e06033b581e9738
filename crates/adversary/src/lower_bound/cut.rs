//! How the stream is cut into blocks, and the message into their intervals.

use std::ops::Range;

use super::settings::Settings;
use crate::victim::Victim;

/// The search for an offset visits every block for each candidate, so the blocks are limited.
const MOST_BLOCKS: usize = 1 << 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Cut {
    pub(super) blocks: usize,
    /// The length of an interval.
    pub(super) step: usize,
    /// Blocks are made of whole packets. A stream of bits has packets of one byte.
    pub(super) packet_bytes: usize,
    message_bytes: usize,
    stream_bytes: usize,
}

impl Cut {
    pub(super) fn new(victim: &impl Victim, stream_bytes: usize, settings: &Settings) -> Self {
        let message_bytes = victim.message_bytes() as usize;
        let packet_bytes = victim.packet_bytes().max(1);
        let packets = stream_bytes.div_ceil(packet_bytes).max(1);

        let span = settings.span * message_bytes as f64;
        let wanted_step = settings.step * victim.memory_bytes().max(1) as f64;
        let longest_step = span / f64::from(settings.least_blocks);
        let shortest_step = span / packets.min(MOST_BLOCKS) as f64;
        let step = wanted_step.min(longest_step).max(shortest_step).max(1.0) as usize;
        let blocks = (span as usize / step).clamp(1, packets);
        Self { blocks, step, packet_bytes, message_bytes, stream_bytes }
    }

    /// A block's bytes in the stream.
    pub(super) fn bytes(&self, block: usize) -> Range<usize> {
        let packets = self.stream_bytes.div_ceil(self.packet_bytes) as u64;
        let start = |block: usize| {
            let packet = (packets * block as u64 / self.blocks as u64) as usize;
            (packet * self.packet_bytes).min(self.stream_bytes)
        };
        start(block)..start(block + 1)
    }

    /// The bytes of the message that a decoder must not get past during a block.
    pub(super) fn interval(&self, block: usize, offset: usize) -> Range<usize> {
        offset + block * self.step..offset + (block + 1) * self.step
    }

    /// The greatest offset at which the intervals stop a step short of the message's end.
    pub(super) fn last_offset(&self) -> usize {
        self.message_bytes.saturating_sub((self.blocks + 1) * self.step)
    }
}
