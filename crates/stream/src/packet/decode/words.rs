//! What a decoder does with a word that has all its slices: erasure-decode it, check it and write it.

use core::ops::Range;

use super::state::{Decoding, Events};
use crate::base::checksum::crc32c;
use crate::engine::output::Output;
use crate::packet::error::ReceiveError;
use crate::packet::header::Header;
use crate::packet::report::Event;

/// The most symbols that go to the sink at a time. Firmware's sinks often stage their bytes in a
/// small buffer.
const PIECE_SYMBOLS: usize = if cfg!(target_os = "none") { 128 } else { usize::MAX };

impl Decoding<'_> {
    /// Decodes and writes the word that is due, if the multiplications in `work` are enough for that.
    pub(super) fn finish_word(&mut self, work: &mut u64, events: Events<'_>) {
        let origin = self.packets_of_oldest().start;
        if !self.groups.settle(origin, self.scratch, work) {
            return;
        }
        self.groups.make_little_endian();
        let header = self.header();
        if header.is_none() && self.state.resumes {
            self.state.is_in_gap = true;
            return self.groups.retire();
        }
        let Some(header) = header.filter(|&header| self.follows(header)) else {
            let written = self.state.report.written;
            self.state.outcome = Some(Err(ReceiveError::Inconsistent { written }));
            return;
        };
        // After a restart, the start of the word may have been written already.
        let mut place = self.place_of(header);
        let mut offset = header.offset.max(self.state.offset);
        place.start += offset - header.offset;
        self.state.report.written += place.end - place.start;
        self.state.skip_to(offset, events);
        self.read_word(place, &mut |bytes| {
            events(Event::Data { offset, bytes });
            offset += bytes.len() as u64;
        });
        self.state.offset = offset;
        self.groups.retire();
        if header.is_last {
            self.state.outcome = Some(Ok(()));
        }
    }

    /// The header of the decoded word: its own, or if it has none the one that its place
    /// implies. `None` if its slices do not belong together.
    fn header(&self) -> Option<Header> {
        let Some(message_bytes) = self.plan.message_bytes.filter(|_| !self.plan.is_up_to()) else {
            return self.checked_header();
        };
        let word = self.groups.flight().oldest();
        let offset = word * self.plan.word_bytes();
        let used = (message_bytes - offset).min(self.plan.word_bytes()) as u32;
        Some(Header { offset, used, is_last: word + 1 == self.rule.words })
    }

    fn checked_header(&self) -> Option<Header> {
        let mut bytes = [0; Header::BYTES];
        let mut filled = 0;
        self.read_word(0..Header::BYTES as u64, &mut |piece| {
            bytes[filled..][..piece.len()].copy_from_slice(piece);
            filled += piece.len();
        });
        let (header, mut checksum, stated) = Header::read(&bytes);
        self.read_word(self.place_of(header), &mut |piece| checksum = crc32c(piece, checksum));
        (checksum == stated && u64::from(header.used) <= self.plan.word_bytes()).then_some(header)
    }

    /// Whether a word continues the message, after a gap if the decoder allows one.
    fn follows(&self, header: Header) -> bool {
        let offset = self.state.offset;
        let Some(end) = header.offset.checked_add(header.used.into()) else { return false };
        let is_within = match self.plan.message_bytes {
            Some(bytes) => offset <= end && end <= bytes,
            None => offset <= header.offset,
        };
        is_within && (header.offset <= offset || self.state.resumes)
    }

    /// Where a word holds its bytes of the message.
    fn place_of(&self, header: Header) -> Range<u64> {
        let start = self.plan.header_bytes();
        start..start + u64::from(header.used)
    }

    /// Gives `sink` the `wanted` bytes of the decoded word.
    fn read_word(&self, mut wanted: Range<u64>, sink: &mut dyn FnMut(&[u8])) {
        let mut output = Output { remaining: &mut wanted, sink };
        let mut position = 0;
        for stretch in self.groups.stretches() {
            for piece in stretch.chunks(PIECE_SYMBOLS) {
                output.write(position, bytemuck::cast_slice(piece));
                position += size_of_val(piece) as u64;
            }
        }
    }
}
