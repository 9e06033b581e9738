//! The decoder of blocks and of carousels.

use streamcode_stream::product::RowReader;
use streamcode_stream::{SetupError, Whitening};

use super::layout::{Rows, checksum};

/// How many bytes are unwhitened at a time, on the stack.
const PIECE_BYTES: usize = 1024;

/// Waits for the next row of the message, and skips all others.
#[derive(Clone, Debug)]
pub(super) struct BlockDecoder {
    layout: Rows,
    reader: RowReader,
    position: u64,
    awaited: u64,
}

impl BlockDecoder {
    pub(super) fn new(layout: Rows) -> Result<Self, SetupError> {
        Ok(Self { layout, reader: RowReader::new(layout.row.code())?, position: 0, awaited: 0 })
    }

    pub(super) fn push(&mut self, mut input: &[u8], is_erased: bool, output: &mut Vec<u8>) {
        while !input.is_empty() && self.awaited < self.layout.count() {
            let taken = match self.bytes_to_skip() {
                0 => self.read_row(input, is_erased, output),
                skipped => skipped.min(input.len() as u64) as usize,
            };
            self.position += taken as u64;
            input = &input[taken..];
        }
    }

    fn rest_of_row(&self) -> u64 {
        let row_bytes = self.layout.row.bytes() as u64;
        row_bytes - self.position % row_bytes
    }

    /// How far off the awaited row is.
    fn bytes_to_skip(&self) -> u64 {
        let row_bytes = self.layout.row.bytes() as u64;
        let count = self.layout.count();
        let current = self.position / row_bytes % count;
        match (self.awaited + count - current) % count {
            0 => 0,
            ahead => (ahead - 1).saturating_mul(row_bytes).saturating_add(self.rest_of_row()),
        }
    }

    /// Takes some bytes of the awaited row, and says how many.
    fn read_row(&mut self, input: &[u8], is_erased: bool, output: &mut Vec<u8>) -> usize {
        let rest_of_row = self.rest_of_row() as usize;
        let taken = input.len().min(rest_of_row).min(PIECE_BYTES);
        if is_erased {
            self.reader.erase(taken);
        } else {
            let piece = &mut [0; PIECE_BYTES][..taken];
            piece.copy_from_slice(&input[..taken]);
            Whitening::default().apply(self.position, piece);
            self.reader.push(piece);
        }
        if taken == rest_of_row {
            self.close_row(output);
        }
        taken
    }

    /// Writes the row's payload, unless the row is lost or its checksum is wrong.
    fn close_row(&mut self, output: &mut Vec<u8>) {
        let verdict = self.reader.finish();
        if verdict.evidence.margin() == 0 {
            return;
        }
        let (payload, check) = verdict.value.split_at(self.layout.payload_bytes());
        if self.layout.has_checksums && check != checksum(payload, self.awaited) {
            return;
        }
        let unwritten = self.layout.message_bytes - self.awaited * payload.len() as u64;
        output.extend(&payload[..unwritten.min(payload.len() as u64) as usize]);
        self.awaited += 1;
    }
}
