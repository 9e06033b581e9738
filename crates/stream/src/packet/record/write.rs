//! Turns records into the bytes of a stream.

use alloc::vec::Vec;

use super::{CONTINUES, DELIMITER, FULL_BLOCK};

/// Numbers the records of one stream, and encodes them for a [`Transmitter`](crate::packet::Transmitter).
///
/// A record grows by a delimiter, its number, its length, and at most one byte more than one in 254.
/// For a line of 100 bytes that is 4 to 7 bytes.
#[derive(Clone, Debug, Default)]
pub struct Writer {
    next: u64,
}

impl Writer {
    /// A writer at the start of a stream, whose first record has the number 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends the next record to `out`. It may be empty, and may hold any bytes.
    pub fn write(&mut self, record: &[u8], out: &mut Vec<u8>) {
        self.skip(1);
        out.push(DELIMITER);
        write_integer(self.next, out);
        write_integer(record.len() as u64 + 1, out);
        let mut rest = Some(record).filter(|record| !record.is_empty());
        while let Some(bytes) = rest {
            let most = &bytes[..bytes.len().min(FULL_BLOCK)];
            let zero = most.iter().position(|&byte| byte == DELIMITER);
            let (block, after) = bytes.split_at(zero.unwrap_or(most.len()));
            out.push(block.len() as u8 + 1);
            out.extend_from_slice(block);
            rest = (!after.is_empty()).then(|| &after[usize::from(zero.is_some())..]);
        }
    }

    /// Passes over `count` records that the source dropped, so that receivers count them as missed.
    pub fn skip(&mut self, count: u64) {
        self.next = self.next.saturating_add(count);
    }

    /// The records written or skipped so far.
    pub fn count(&self) -> u64 {
        self.next
    }
}

/// No byte of the shortest form of a positive integer is zero.
fn write_integer(mut integer: u64, out: &mut Vec<u8>) {
    while integer >= CONTINUES.into() {
        out.push(integer as u8 | CONTINUES);
        integer >>= 7;
    }
    out.push(integer as u8);
}
