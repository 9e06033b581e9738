//! From decoded symbols back to bytes.

use core::ops::Range;

use crate::engine::output::Output;
use crate::reed_muller::shape::Shape;

/// Turns the symbols that cover a range of the message back into its bytes.
#[derive(Clone, Debug)]
pub(super) struct Packer {
    /// The symbols still to come.
    pub(super) symbols: Range<u64>,
    bits: u64,
    /// The next byte to write.
    offset: u64,
    /// The latest bits, which end at the top.
    held: u16,
}

impl Packer {
    pub(super) fn new(shape: Shape, bytes: &Range<u64>) -> Self {
        let first = 8 * bytes.start / shape.bits;
        let end = if bytes.is_empty() { first } else { shape.symbols_for(bytes.end) };
        Self { symbols: first..end, bits: shape.bits, offset: bytes.start, held: 0 }
    }

    pub(super) fn push(&mut self, symbol: u8, output: &mut Output<'_>) {
        self.held = self.held >> self.bits | u16::from(symbol) << (16 - self.bits);
        self.symbols.start += 1;
        if let Some(extra) = (self.symbols.start * self.bits).checked_sub(8 * (self.offset + 1)) {
            output.write(self.offset, &[(self.held >> (8 - extra)) as u8]);
            self.offset += 1;
        }
    }
}
