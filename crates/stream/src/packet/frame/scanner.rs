//! Finds frames of format 3 at any offset of a byte stream, without knowing their length.
//!
//! A *candidate* starts at each magic number. One that fails is dropped by its first byte alone, so
//! it never hides a true frame that overlaps it.

use super::format3::{Header, MAGIC, Opener};
use super::opened::Frame;
use crate::base::buffer::shift_down;
use crate::packet::description::Unread;

/// Firmware is short of flash, and gets its bytes a few at a time.
const HAS_FAST_PATH: bool = !cfg!(target_os = "none");

/// The caller keeps the bytes in a *room* as long as the longest frame, and passes it to every call.
#[derive(Clone, Debug, Default)]
pub(in crate::packet) struct Scanner {
    /// The candidate, and whatever has come after it, are `room[start..end]`.
    start: usize,
    end: usize,
    /// The candidate cannot be judged further until it has this length.
    wanted: usize,
    /// No other header starts in this many bytes of the candidate. It is `None` until the candidate's
    /// header has passed, and for a receiver whose frames all have one length.
    searched: Option<usize>,
    /// The bytes that were in no frame.
    pub(super) skipped_bytes: u64,
}

impl Scanner {
    /// Takes bytes from `input` up to the end of the next frame, or all of them if none ends there.
    pub(in crate::packet) fn next<'a>(
        &mut self,
        room: &'a mut [u8],
        input: &mut &[u8],
        opener: &mut Opener<'_>,
    ) -> Option<Frame<'a>> {
        let header = &mut { Header::BLANK };
        if HAS_FAST_PATH && self.start == self.end && open_whole(room, input, opener, header) {
            return Some(header.frame(&mut room[..header.length]));
        }
        loop {
            if !self.fill(room, input) {
                if !self.is_cut_short(room, opener) {
                    return None;
                }
                self.drop_candidate(room);
                continue;
            }
            let held = &mut room[self.start..self.end];
            match opener.read_header(held, header) {
                Err(Unread::Lacks(bytes)) => self.wanted = held.len() + bytes,
                Err(Unread::Malformed) => self.drop_candidate(room),
                Ok(()) => {
                    let length = header.length;
                    let is_new = core::mem::replace(&mut self.wanted, length) != length;
                    self.searched = opener.opens_any_plan.then_some(1);
                    if is_new && find_header(&held[1..length.min(held.len())], opener).is_ok() {
                        self.drop_candidate(room);
                    } else if let Some(frame) = held.get_mut(..length) {
                        if opener.open(header, frame) {
                            let place = self.start..self.start + length;
                            (self.start, self.wanted, self.searched) = (place.end, 0, None);
                            return Some(header.frame(&mut room[place]));
                        }
                        self.drop_candidate(room);
                    }
                }
            }
            if self.wanted > room.len() {
                self.drop_candidate(room);
            }
        }
    }

    /// Whether [`Self::next`] has work to do even with no input.
    pub(super) fn has_backlog(&self) -> bool {
        self.end - self.start >= self.wanted.max(1)
    }

    /// Gives up a candidate whose end will never come, since shorter frames may lie inside it.
    /// Returns `false` if no bytes are held.
    pub(in crate::packet) fn abandon(&mut self, room: &[u8]) -> bool {
        let is_holding = self.start < self.end;
        if is_holding {
            self.drop_candidate(room);
        }
        is_holding
    }

    /// Forgets the bytes held, because the room was used for something else.
    pub(in crate::packet) fn clear(&mut self) {
        let skipped_bytes = self.skipped_bytes + (self.end - self.start) as u64;
        *self = Self { skipped_bytes, ..Self::default() };
    }

    /// Takes input until the candidate has the length wanted, and returns whether it has.
    fn fill(&mut self, room: &mut [u8], input: &mut &[u8]) -> bool {
        if self.start == self.end {
            let noise = magic_in(input);
            *input = &input[noise..];
            self.skipped_bytes += noise as u64;
            (self.start, self.end, self.wanted) = (0, 0, 1);
        }
        if self.start + self.wanted > room.len() {
            shift_down(&mut room[..self.end], self.start);
            (self.start, self.end) = (0, self.end - self.start);
        }
        let lacking = (self.start + self.wanted).saturating_sub(self.end);
        let fresh;
        (fresh, *input) = input.split_at(lacking.min(input.len()));
        room[self.end..][..fresh.len()].copy_from_slice(fresh);
        self.end += fresh.len();
        fresh.len() == lacking
    }

    /// Whether another header has arrived inside the unfinished candidate. The frames
    /// after a long one may be short and few, so the rest of its length could take minutes to come.
    fn is_cut_short(&mut self, room: &[u8], opener: &mut Opener<'_>) -> bool {
        let Some(searched) = &mut self.searched else { return false };
        let body = &room[self.start + *searched..self.end];
        find_header(body, opener).map_err(|clear| *searched += clear).is_ok()
    }

    fn drop_candidate(&mut self, room: &[u8]) {
        let dropped = 1 + magic_in(&room[self.start + 1..self.end]);
        self.start += dropped;
        self.skipped_bytes += dropped as u64;
        (self.wanted, self.searched) = (0, None);
    }
}

/// Moves a true frame from the start of `input` to `room`, and opens it. That is the usual case, and
/// reads its header only once. Anything else is left untouched for the search.
fn open_whole(
    room: &mut [u8],
    input: &mut &[u8],
    opener: &mut Opener<'_>,
    header: &mut Header,
) -> bool {
    let suspicions = *opener.suspicions;
    let is_opened = opener.read_header(input, header).is_ok() && {
        let places = room.get_mut(..header.length).zip(input.get(..header.length));
        places.is_some_and(|(frame, arrived)| {
            frame.copy_from_slice(arrived);
            opener.open(header, frame)
        })
    };
    *opener.suspicions = suspicions;
    if is_opened {
        *input = &input[header.length..];
    }
    is_opened
}

/// The offset of the first byte that could begin a frame, or else the length.
fn magic_in(bytes: &[u8]) -> usize {
    bytes.iter().position(|&byte| byte == MAGIC[0]).unwrap_or(bytes.len())
}

/// Looks for a header that passes its check in `body`, which shows that the frame around it was cut
/// short. Without this test a flood of replayed headers would cost a whole frame's check each.
///
/// The error is the number of leading bytes in which no header starts, whatever follows `body`.
fn find_header(body: &[u8], opener: &mut Opener<'_>) -> Result<(), usize> {
    // A header that fails here is counted when the scanner reaches it.
    let suspicions = *opener.suspicions;
    let (mut start, mut clear) = (0, body.len());
    let found = loop {
        start += magic_in(&body[start..]);
        if start == body.len() {
            break Err(clear);
        }
        match opener.read_header(&body[start..], &mut { Header::BLANK }) {
            Ok(()) => break Ok(()),
            Err(Unread::Lacks(_)) => clear = clear.min(start),
            Err(Unread::Malformed) => {}
        }
        start += 1;
    };
    *opener.suspicions = suspicions;
    found
}
