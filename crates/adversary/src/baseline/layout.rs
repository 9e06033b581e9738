//! A message cut into rows, sent once (`blocks`) or with checksums again and again (`carousel`).

use std::fmt;

use crc32c::crc32c_append;

use super::row::Row;

const CHECKSUM_BYTES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Rows {
    pub(super) message_bytes: u64,
    pub(super) row: Row,
    pub(super) has_checksums: bool,
    pub(super) revolutions: u64,
}

/// What a layout must carry, and what it must survive.
#[derive(Clone, Copy, Debug)]
pub(super) struct Needs {
    pub(super) message_bytes: u64,
    pub(super) memory_bytes: u64,
    pub(super) noise: f64,
    pub(super) has_checksums: bool,
}

/// How good a layout is. The fields are in order of importance.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Strength {
    survives_noise: bool,
    comes_round_again: bool,
    flips_to_defeat: u64,
}

impl Needs {
    /// One revolution, unless the row has no room for the message.
    fn once(self, row: Row) -> Option<Rows> {
        let Self { message_bytes, has_checksums, .. } = self;
        let rows = Rows { message_bytes, row, has_checksums, revolutions: 1 };
        (rows.payload_bytes() > 0).then_some(rows)
    }

    /// As many revolutions as fit. Without checksums a second would be no use.
    fn within(self, row: Row, stream_bytes: u64) -> Option<Rows> {
        let once = self.once(row)?;
        let room = stream_bytes / once.revolution_bytes();
        let revolutions = if self.has_checksums { room } else { room.min(1) };
        (revolutions > 0).then_some(Rows { revolutions, ..once })
    }

    /// The rows of the best rate that survive the noise, and of those the longest.
    pub(super) fn shortest(self) -> Option<Rows> {
        let expansion = |rows: &Rows| {
            let carried = self.message_bytes.clamp(1, rows.payload_bytes() as u64);
            (rows.row.length * rows.row.inner.length()) as f64 / carried as f64
        };
        Row::outlines(self.memory_bytes, u64::MAX)
            .filter_map(|row| self.once(Row { dimension: row.dimension_for(self.noise), ..row }))
            .min_by(|a, b| expansion(a).total_cmp(&expansion(b)))
    }

    /// The layout of at most `stream_bytes` that has the greatest [`Strength`].
    pub(super) fn strongest(self, stream_bytes: u64) -> Option<Rows> {
        let candidates = Row::outlines(self.memory_bytes, stream_bytes).flat_map(|outline| {
            let safe_dimension = outline.dimension_for(self.noise);
            (1..=outline.length).filter_map(move |dimension| {
                let rows = self.within(Row { dimension, ..outline }, stream_bytes)?;
                let strength = Strength {
                    survives_noise: dimension <= safe_dimension,
                    comes_round_again: rows.revolutions > 1,
                    flips_to_defeat: rows.row.erasure_flips().saturating_mul(rows.revolutions),
                };
                Some((strength, rows))
            })
        });
        candidates.max_by(|(a, _), (b, _)| a.cmp(b)).map(|(_, rows)| rows)
    }
}

impl Rows {
    /// The bytes of the message in each row.
    pub(super) fn payload_bytes(&self) -> usize {
        let checksum_bytes = if self.has_checksums { CHECKSUM_BYTES } else { 0 };
        self.row.message_bytes().saturating_sub(checksum_bytes)
    }

    /// The rows in one revolution.
    pub(super) fn count(&self) -> u64 {
        self.message_bytes.div_ceil(self.payload_bytes() as u64).max(1)
    }

    fn revolution_bytes(&self) -> u64 {
        self.count().saturating_mul(self.row.bytes() as u64)
    }

    pub(super) fn stream_bytes(&self) -> u64 {
        self.revolution_bytes().saturating_mul(self.revolutions)
    }
}

/// What follows a payload in a carousel's row. It binds the payload to its place.
pub(super) fn checksum(payload: &[u8], index: u64) -> [u8; CHECKSUM_BYTES] {
    crc32c_append(index as u32, payload).to_le_bytes()
}

impl fmt::Display for Rows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Row { inner, length, dimension } = self.row;
        write!(f, "{} × Reed–Solomon [{length},{dimension}] over {inner:?}", self.count())?;
        match self.revolutions {
            _ if !self.has_checksums => Ok(()),
            1 => f.write_str(" with checksums, sent once"),
            times => write!(f, " with checksums, sent {times} times"),
        }
    }
}
