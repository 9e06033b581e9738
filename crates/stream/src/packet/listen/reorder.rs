//! Packets that came early, held in order until those before them come or are given up.

use core::time::Duration;

use crate::base::buffer::{Arena, part_bytes};

/// A packet's position and its time of arrival in microseconds, each in two words, and then the
/// slot that has its payload. Entries that are not in use keep the free slots.
type Entry = [u32; 5];
const SLOT: usize = 4;

/// A ring of entries, sorted by position. Packets mostly come in order, so few entries ever move.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Queue {
    /// The most packets that may wait. There is room for one more, which then pushes out the first.
    count: usize,
    payload_bytes: usize,
    head: usize,
    length: usize,
    /// The first packet held: its position, and its time of arrival.
    first: (u64, u64),
}

/// A queue's part of the buffer.
pub(super) struct Room<'a> {
    entries: &'a mut [Entry],
    payloads: &'a mut [u8],
}

impl Queue {
    /// What [`Self::room`] takes from a buffer.
    pub(super) fn bytes(count: u32, payload_bytes: u64) -> u64 {
        let slots = slots(count as usize) as u64;
        slots * size_of::<Entry>() as u64 + part_bytes(slots * payload_bytes)
    }

    pub(super) fn new(count: u32, payload_bytes: u64, mut arena: Arena<'_>) -> Self {
        let (count, payload_bytes) = (count as usize, payload_bytes as usize);
        let queue = Self { count, payload_bytes, head: 0, length: 0, first: (0, 0) };
        (0..).zip(queue.room(&mut arena).entries).for_each(|(slot, entry)| entry[SLOT] = slot);
        queue
    }

    pub(super) fn room<'a>(&self, arena: &mut Arena<'a>) -> Room<'a> {
        let slots = slots(self.count) as u64;
        Room { entries: arena.take(slots), payloads: arena.take(slots * self.payload_bytes as u64) }
    }

    pub(super) fn can_hold(&self) -> bool {
        self.count > 0
    }

    pub(super) fn len(&self) -> usize {
        self.length
    }

    /// Whether the first packet must leave, whatever is missing before it.
    pub(super) fn is_overfull(&self) -> bool {
        self.length > self.count
    }

    /// The position of the first packet held, and when it arrived.
    pub(super) fn first(&self) -> Option<(u64, Duration)> {
        (self.length > 0).then(|| (self.first.0, Duration::from_micros(self.first.1)))
    }

    /// Holds a packet, unless one at its position is held already. The queue must not be overfull.
    pub(super) fn hold(
        &mut self,
        room: Room<'_>,
        position: u64,
        now: Duration,
        bytes: &[u8],
    ) -> bool {
        let entries = room.entries;
        let slots = entries.len();
        let at = |index: usize| (self.head + index) % slots;
        let position_at = |index: usize| fields(&entries[at(index)]).0;
        let earlier = (0..self.length).rev().find(|&index| position_at(index) <= position);
        if earlier.is_some_and(|index| position_at(index) == position) {
            return false;
        }
        let place = earlier.map_or(0, |index| index + 1);
        let slot = entries[at(self.length)][SLOT];
        for index in (place..self.length).rev() {
            entries[at(index + 1)] = entries[at(index)];
        }
        let [a, b, c, d]: [u32; 4] = bytemuck::cast([position, now.as_micros() as u64]);
        entries[at(place)] = [a, b, c, d, slot];
        let payload =
            &mut room.payloads[slot as usize * self.payload_bytes..][..self.payload_bytes];
        payload[..bytes.len()].copy_from_slice(bytes);
        // A live plan's payload may be short, and reads the same with zeros after it.
        payload[bytes.len()..].fill(0);
        self.first = fields(&entries[self.head]);
        self.length += 1;
        true
    }

    /// Takes out the first packet, of which there must be one, and gives its payload.
    pub(super) fn release<'a>(&mut self, room: Room<'a>) -> &'a [u8] {
        let slot = room.entries[self.head][SLOT] as usize;
        self.length -= 1;
        // An empty queue starts again at its first slot, so that light use touches little memory.
        self.head = if self.length == 0 { 0 } else { (self.head + 1) % room.entries.len() };
        self.first = fields(&room.entries[self.head]);
        &room.payloads[slot * self.payload_bytes..][..self.payload_bytes]
    }

    pub(super) fn clear(&mut self) {
        self.length = 0;
    }
}

fn slots(count: usize) -> usize {
    if count == 0 { 0 } else { count + 1 }
}

fn fields(&[a, b, c, d, _]: &Entry) -> (u64, u64) {
    bytemuck::cast::<_, [u64; 2]>([a, b, c, d]).into()
}
