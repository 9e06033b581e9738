//! The slices of a live plan: the header of one that holds new data, and their places in a payload.
//!
//! ```text
//! payload:            │ length: 2 │ newest word's slice │ … │ oldest word's slice │
//! slice of new data:  │ bytes used, and whether they are the last: 2 │ offset: 6 │ data │
//! ```

use crate::packet::shape::Shape;

pub(super) const LENGTH_BYTES: usize = size_of::<u16>();
const LAST: u64 = 1 << 15;
const OFFSET_SHIFT: u32 = 16;
/// A header holds its offset modulo 2⁴⁸. That is read as past only within this many bytes.
const LOOK_BACK: u64 = 1 << 40;

/// Where the bytes of a slice of new data belong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::packet) struct SliceHeader {
    /// The bytes of the message in earlier slices.
    pub(in crate::packet) offset: u64,
    /// The bytes of the message in this one.
    pub(in crate::packet) used: usize,
    /// Whether the message has no more bytes after those.
    pub(in crate::packet) is_last: bool,
}

impl SliceHeader {
    pub(in crate::packet) const BYTES: usize = 8;
    pub(in crate::packet) const MAX_SLICE_BYTES: u64 = LAST;

    pub(super) fn to_bytes(self) -> [u8; Self::BYTES] {
        let last = if self.is_last { LAST } else { 0 };
        (self.offset << OFFSET_SHIFT | last | self.used as u64).to_le_bytes()
    }

    /// Reads the header of a whole `slice`, with the offset that lies nearest after `position`.
    /// Whatever a forged slice says, its data lies within it and its end does not overflow.
    pub(in crate::packet) fn read(slice: &[u8], position: u64) -> Self {
        let whole = u64::from_le_bytes(slice.as_chunks().0[0]);
        let earliest = position.saturating_sub(LOOK_BACK);
        let ahead = (whole >> OFFSET_SHIFT).wrapping_sub(earliest) & u64::MAX >> OFFSET_SHIFT;
        Self {
            offset: earliest.saturating_add(ahead).min(u64::MAX - LAST),
            used: ((whole % LAST) as usize).min(slice.len() - Self::BYTES),
            is_last: whole & LAST != 0,
        }
    }

    /// The offset of the next slice.
    pub(in crate::packet) fn end(self) -> u64 {
        self.offset + self.used as u64
    }
}

/// What the lengths take in a payload of `width` slices. The last slice needs none.
pub(in crate::packet) fn length_bytes(width: u64) -> u64 {
    width.saturating_sub(1).saturating_mul(LENGTH_BYTES as u64)
}

/// The slices in a `payload`, newest word first, without the zeros that end them. A payload reads
/// the same with zeros after it.
pub(in crate::packet) fn slices_in(
    mut payload: &[u8],
    shape: Shape,
) -> impl Iterator<Item = &[u8]> {
    (1..=shape.width).map(move |place| {
        let mut length = shape.slice_bytes as usize;
        if place < shape.width {
            let bytes = [(); LENGTH_BYTES].map(|()| payload.split_off_first().map_or(0, |&b| b));
            length = length.min(u16::from_le_bytes(bytes).into());
        }
        let slice;
        (slice, payload) = payload.split_at(length.min(payload.len()));
        slice
    })
}
