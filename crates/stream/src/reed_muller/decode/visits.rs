//! The positions that a decoder asks of one codeword, in the order in which they will go by.

use alloc::vec::Vec;
use core::ops::Range;

use streamcode_codes::Evidence;

use crate::base::SetupError;
use crate::base::buffer::zeroed;
use crate::engine::driver::Want;

/// Nearby blocks are unwhitened together, in runs of this many bytes.
const RUN_BYTES: u64 = 1024;

/// Positions, each with the *slot* that its answer goes to. A position may have several.
#[derive(Clone, Debug)]
pub(super) struct Visits {
    /// The position in the high half, and the slot in the low.
    entries: Vec<u64>,
    /// The entries not yet visited.
    pending: Range<usize>,
    block_bytes: u64,
    /// The positions that the driver is handing over.
    run: Range<u64>,
}

impl Visits {
    pub(super) fn new(slots: u64, block_bytes: u64) -> Result<Self, SetupError> {
        Ok(Self { entries: zeroed(slots)?, pending: 0..0, block_bytes, run: 0..0 })
    }

    pub(super) fn clear(&mut self) {
        self.pending = 0..0;
    }

    /// Asks for `positions`, with the slots from `first_slot` on.
    pub(super) fn ask(&mut self, first_slot: usize, positions: impl Iterator<Item = u64>) {
        for (slot, position) in (first_slot as u64..).zip(positions) {
            self.entries[self.pending.end] = position << 32 | slot;
            self.pending.end += 1;
        }
    }

    /// Asks for `positions`, with the slots that follow those asked for so far.
    pub(super) fn append(&mut self, positions: impl Iterator<Item = u64>) {
        self.ask(self.pending.end, positions);
    }

    /// Sorts the positions. Call this after the last one has been asked for.
    pub(super) fn start(&mut self) {
        self.entries[self.pending.clone()].sort_unstable();
        self.next_run();
    }

    /// The next position to visit.
    pub(super) fn peek(&self) -> Option<u64> {
        self.entries[self.pending.clone()].first().map(|entry| entry >> 32)
    }

    /// Visits the next position, and returns its slots.
    pub(super) fn pop(&mut self) -> impl Iterator<Item = usize> + '_ {
        let (position, pending) = (self.peek(), &self.entries[self.pending.clone()]);
        let count = pending.iter().take_while(|&entry| Some(entry >> 32) == position).count();
        self.pending.start += count;
        pending[..count].iter().map(|&entry| entry as u32 as usize)
    }

    /// The next bytes to absorb, for a codeword that starts at block number `first_block`.
    pub(super) fn wanted(&self, first_block: u64) -> Option<Want> {
        let offset = |position| (first_block + position) * self.block_bytes;
        let bytes = offset(self.run.start)..offset(self.run.end);
        (!bytes.is_empty()).then_some(Want { bytes, unit: self.block_bytes as usize })
    }

    /// Takes the first of the bytes wanted, and passes on each block that was asked for.
    pub(super) fn absorb(
        &mut self,
        bytes: &[u8],
        mut visit: impl FnMut(&[u8], &mut dyn Iterator<Item = usize>),
    ) {
        let (first, size) = (self.run.start, self.block_bytes as usize);
        self.run.start += (bytes.len() / size) as u64;
        while let Some(position) = self.peek().filter(|&position| position < self.run.start) {
            visit(&bytes[(position - first) as usize * size..][..size], &mut self.pop());
        }
        if self.run.is_empty() {
            self.next_run();
        }
    }

    fn next_run(&mut self) {
        self.run = self.peek().map_or(0..0, |first| {
            let last = self.entries[self.pending.end - 1] >> 32;
            first..(first + RUN_BYTES / self.block_bytes).min(last + 1)
        });
    }
}

/// Evidence about `sampled` blocks, as an estimate for the `blocks` that they were drawn from.
pub(super) fn extrapolate(evidence: Evidence, sampled: u64, blocks: u64) -> Evidence {
    let scale = |bits: u64| (u128::from(bits) * u128::from(blocks) / u128::from(sampled)) as u64;
    Evidence::new(scale(evidence.margin()), scale(evidence.distance()))
}
