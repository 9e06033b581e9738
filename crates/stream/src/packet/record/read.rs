//! Finds the whole records in a stream that may have gaps.

use core::fmt;

use super::{CONTINUES, DELIMITER, FULL_BLOCK};
use crate::packet::checkpoint::Checkpoint;
use crate::packet::report::Event;

/// One whole record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record<'a> {
    /// The records that its sender had before it.
    pub number: u64,
    /// How many records just before it were not delivered.
    pub missed: u64,
    /// The bytes that were written.
    pub bytes: &'a [u8],
}

/// Gives each record as soon as its last byte comes, in rising order and never twice.
///
/// It collects a record in the caller's buffer, such as an array or a vector, and allocates nothing.
/// A record that is longer than the buffer counts as missed.
#[derive(Clone)]
pub struct Reader<B> {
    buffer: B,
    place: Place,
}

/// Where a reader is in one stream.
#[derive(Clone, Copy, Debug, Default)]
struct Place {
    expecting: Expecting,
    /// The least number that may still be delivered.
    next: u64,
    /// The offsets of the next byte, and of the delimiter of the record in progress.
    offset: u64,
    start: u64,
    /// The record in progress, and how much of it is in the buffer.
    number: u64,
    length: usize,
    filled: usize,
    /// The newest checkpoint that is not inside the record in progress, and the first that is.
    before: Option<Checkpoint>,
    inside: Option<Checkpoint>,
    has_rival: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Expecting {
    #[default]
    Delimiter,
    Number(Integer),
    Length(Integer),
    /// The rest of a block and, once none is `left`, the byte that gives the length of the next.
    Block {
        left: usize,
        implies_zero: bool,
    },
}

/// The bits of a LEB128 integer so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Integer {
    value: u64,
    shift: u32,
}

impl Integer {
    /// Takes the next byte, or gives `None` if the integer does not fit 64 bits.
    fn push(self, byte: u8) -> Option<Self> {
        let bits = u64::from(byte & !CONTINUES);
        let shifted =
            bits.checked_shl(self.shift).filter(|shifted| shifted >> self.shift == bits)?;
        Some(Self { value: self.value | shifted, shift: self.shift + 7 })
    }
}

impl<B: AsMut<[u8]>> Reader<B> {
    /// A reader at the start of a stream, for records as long as `buffer`.
    pub fn new(buffer: B) -> Self {
        Self { buffer, place: Place::default() }
    }

    /// Takes any event of a [`Listener`](crate::packet::Listener), and gives `sink` the records
    /// that it completes. With each new stream the numbers start again.
    pub fn hear(&mut self, event: Event<'_>, sink: impl FnMut(Record<'_>)) {
        match event {
            Event::Data { offset, bytes } => self.push(offset, bytes, sink),
            Event::Chosen(_) => self.place = Place::default(),
            Event::Resumed(saved) => {
                (self.place.next, self.place.before) = (saved.records, Some(*saved));
            }
            Event::Rival(_) => self.place.has_rival = true,
            _ => {}
        }
    }

    /// Takes the `bytes` at `offset` in the stream. Unless they follow the last, there was a gap.
    pub fn push(&mut self, offset: u64, mut bytes: &[u8], mut sink: impl FnMut(Record<'_>)) {
        let (place, buffer) = (&mut self.place, self.buffer.as_mut());
        if offset != place.offset {
            place.expecting = Expecting::Delimiter;
        }
        place.offset = offset;
        while !bytes.is_empty() {
            let taken = place.take(bytes, buffer);
            bytes = &bytes[taken..];
            place.offset = place.offset.wrapping_add(taken as u64);
            if matches!(place.expecting, Expecting::Block { left: 0, .. })
                && place.filled == place.length
            {
                let (number, bytes) = (place.number, &buffer[..place.length]);
                sink(Record { number, missed: number - place.next, bytes });
                (place.next, place.expecting) = (number + 1, Expecting::Delimiter);
            }
        }
    }

    /// What to store in place of the listener's `latest` checkpoint, once the records given so far
    /// are safe. The result has their count, and lags where a restart would otherwise lose the
    /// start of the record in progress. Call this after each push, so that it lags the least.
    pub fn checkpoint(&mut self, latest: Checkpoint) -> Checkpoint {
        let place = &mut self.place;
        if place.has_rival && latest.offset == 0 {
            // This is the start of a later run, none of whose records has been given.
            return latest;
        }
        if place.expecting == Expecting::Delimiter || latest.is_done {
            (place.before, place.inside) = (Some(latest), None);
        } else {
            let passed = place.inside.take_if(|inside| inside.offset <= place.start);
            place.before = passed.or(place.before);
            place.inside.get_or_insert(latest);
        }
        let (word, offset) = place.before.map_or((0, 0), |before| (before.word, before.offset));
        Checkpoint { word, offset, records: place.next, ..latest }
    }
}

impl Place {
    /// Takes one or more of `bytes`, but none past the end of a record, and returns how many.
    fn take(&mut self, bytes: &[u8], buffer: &mut [u8]) -> usize {
        let before_delimiter = |most: usize| {
            let bytes = &bytes[..most.min(bytes.len())];
            bytes.iter().position(|&byte| byte == DELIMITER).unwrap_or(bytes.len())
        };
        match self.expecting {
            _ if bytes[0] == DELIMITER => {
                (self.expecting, self.start) = (Expecting::Number(Integer::default()), self.offset);
                1
            }
            Expecting::Delimiter => before_delimiter(usize::MAX),
            Expecting::Block { left: left @ 1.., implies_zero } => {
                let count = before_delimiter(left);
                buffer[self.filled..][..count].copy_from_slice(&bytes[..count]);
                self.filled += count;
                self.expecting = Expecting::Block { left: left - count, implies_zero };
                count
            }
            _ => {
                self.expecting = self.after_field(bytes[0], buffer).unwrap_or_default();
                1
            }
        }
    }

    /// What follows a nonzero `byte` of the number, the length or a block's length. `None` gives
    /// up the record, as malformed, too long or already delivered.
    fn after_field(&mut self, byte: u8, buffer: &mut [u8]) -> Option<Expecting> {
        let continues = byte & CONTINUES != 0;
        match self.expecting {
            Expecting::Number(part) if continues => part.push(byte).map(Expecting::Number),
            Expecting::Length(part) if continues => part.push(byte).map(Expecting::Length),
            Expecting::Number(part) => {
                self.number = part.push(byte)?.value - 1;
                (self.number >= self.next).then_some(Expecting::Length(Integer::default()))
            }
            Expecting::Length(part) => {
                (self.length, self.filled) = ((part.push(byte)?.value - 1).try_into().ok()?, 0);
                let first = Expecting::Block { left: 0, implies_zero: false };
                (self.length <= buffer.len()).then_some(first)
            }
            Expecting::Block { implies_zero, .. } => {
                if implies_zero {
                    buffer[self.filled] = 0;
                    self.filled += 1;
                }
                let left = usize::from(byte - 1);
                let block = Expecting::Block { left, implies_zero: left < FULL_BLOCK };
                (left <= self.length - self.filled).then_some(block)
            }
            Expecting::Delimiter => None,
        }
    }
}

impl<B> fmt::Debug for Reader<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("next", &self.place.next).finish_non_exhaustive()
    }
}
