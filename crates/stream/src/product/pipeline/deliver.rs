//! From decoded columns to the sink: check each run's tags, and write what is not a tag.

use core::ops::Range;

use bytemuck::cast_slice;
use streamcode_field::Symbol;

use super::assignment::Assignment;
use crate::engine::output::{Output, from_little_endian};
use crate::product::runs::{Run, Runs};
use crate::product::tags::{CHECKSUM_BYTES, Checksum, IDENTIFIER_BYTES, Identifier};

/// How many symbols are on the stack at a time.
const PIECE: usize = if cfg!(target_os = "none") { 128 } else { 1024 };

/// Adjacent columns that have been decoded, wherever they lie in the buffer.
pub(in crate::product) struct Decided<'a, S> {
    /// The position of their first byte.
    pub(in crate::product) position: u64,
    pub(in crate::product) symbols: usize,
    /// Fills a slice with the symbols from a given one, column by column.
    pub(in crate::product) copy: &'a dyn Fn(usize, &mut [S]),
}

/// A run's checksum does not match its bytes and the message's identifier.
pub(in crate::product) struct WrongChecksum;

impl<S: Symbol> Decided<'_, S> {
    /// Writes the bytes of the message. If the `assignment` checks tags, these are whole runs.
    pub(in crate::product) fn deliver(
        &self,
        assignment: &Assignment,
        identifier: &mut Identifier,
        output: &mut Output<'_>,
    ) -> Result<(), WrongChecksum> {
        let runs = Runs::of(&assignment.geometry);
        let held = self.position..self.position + (self.symbols * size_of::<S>()) as u64;
        for run in runs.indices_at(&held).map(|index| runs.get(index)) {
            let payload = run.payload_positions();
            let payload_offset = runs.payload_before(run.index);
            if assignment.checks_tags && !payload.is_empty() {
                if payload_offset == 0 {
                    *identifier = self.bytes_at::<IDENTIFIER_BYTES>(payload.start);
                }
                self.check(&run, *identifier)?;
            }
            self.visit(
                payload.start.max(held.start)..payload.end.min(held.end),
                &mut |at, bytes| {
                    output.write(payload_offset + (at - payload.start), bytes);
                },
            );
        }
        Ok(())
    }

    fn check(&self, run: &Run, identifier: Identifier) -> Result<(), WrongChecksum> {
        let mut checksum = Checksum::new(identifier, run.index);
        self.visit(run.payload_positions(), &mut |_, bytes| checksum.update(bytes));
        let stated = self.bytes_at::<CHECKSUM_BYTES>(run.payload_positions().end);
        if checksum.finish() == stated { Ok(()) } else { Err(WrongChecksum) }
    }

    fn bytes_at<const N: usize>(&self, position: u64) -> [u8; N] {
        let mut found = [0; N];
        self.visit(position..position + N as u64, &mut |_, bytes| found.copy_from_slice(bytes));
        found
    }

    /// Calls `visit` on the bytes at these positions, which are whole symbols, a piece at a time.
    fn visit(&self, positions: Range<u64>, visit: &mut dyn FnMut(u64, &[u8])) {
        let mut piece = [S::ZERO; PIECE];
        for position in positions.clone().step_by(size_of_val(&piece)) {
            let left = (positions.end - position) as usize / size_of::<S>();
            let piece = &mut piece[..left.min(PIECE)];
            (self.copy)((position - self.position) as usize / size_of::<S>(), piece);
            // Swapping bytes undoes itself, so this puts the low byte first.
            from_little_endian(piece);
            visit(position, cast_slice(piece));
        }
    }
}

/// The values of `lanes` polynomials, ordered by point, in a few contiguous stretches of the
/// buffer.
pub(in crate::product) struct Slices<I> {
    pub(in crate::product) stretches: I,
    pub(in crate::product) lanes: usize,
}

impl<'a, S: Symbol, I: Iterator<Item = &'a [S]> + Clone> Slices<I> {
    /// Fills `out` with the symbols from `first`, if each column is these `slices` of its lane.
    pub(in crate::product) fn copy_columns(
        &self,
        slices: Range<usize>,
        first: usize,
        mut out: &mut [S],
    ) {
        let mut lane = first / slices.len();
        let mut slice = slices.start + first % slices.len();
        while !out.is_empty() {
            let (column, rest) = out.split_at_mut(out.len().min(slices.end - slice));
            self.copy_lane(lane, slice, column);
            out = rest;
            lane += 1;
            slice = slices.start;
        }
    }

    /// Fills `out` with one lane's symbols, from slice number `first`.
    pub(in crate::product) fn copy_lane(&self, lane: usize, first: usize, out: &mut [S]) {
        // Stretches are short, so dividing each into slices would take most of the time.
        let mut from = first * self.lanes + lane;
        let mut filled = 0;
        for stretch in self.stretches.clone() {
            while from < stretch.len() && filled < out.len() {
                out[filled] = stretch[from];
                from += self.lanes;
                filled += 1;
            }
            if filled == out.len() {
                return;
            }
            from -= stretch.len();
        }
    }
}
