//! The receiver's side: bits in, messages out, in the caller's buffer.

use zeroize::Zeroizing;

use super::code::{FrameCode, Seed};
use super::decode::Decoder;
use super::room::{Accept, Input, Room, Stream};
use super::search::Search;
use super::shuffle::Unshuffler;

/// Finds, repairs and checks the frames of one stream.
#[derive(Clone)]
pub(crate) struct FrameReader {
    stream: Stream,
    place: Place,
}

#[derive(Clone, Debug)]
enum Place {
    Search(Search),
    Shuffle(Unshuffler),
}

impl FrameReader {
    /// A reader at the start of a stream.
    pub(crate) fn new(code: FrameCode, decoder: Decoder, seed: Zeroizing<Seed>) -> Self {
        let place = match code.sync {
            Some(word) => Place::Search(Search::new(word)),
            None => Place::Shuffle(Unshuffler::default()),
        };
        Self { stream: Stream { code, decoder, seed }, place }
    }

    pub(crate) fn code(&self) -> FrameCode {
        self.stream.code
    }

    /// Takes `input` until `accept` has taken a message, and returns whether that happened.
    /// The message is then [in the room](Room::into_message).
    pub(crate) fn read(
        &mut self,
        room: &mut Room<'_>,
        input: &mut Input<'_>,
        accept: Accept<'_>,
    ) -> bool {
        debug_assert_eq!(matches!(input, Input::Hard(_)), room.soft.is_empty());
        match &mut self.place {
            Place::Search(search) => search.read(&self.stream, room, input, accept),
            Place::Shuffle(unshuffler) => unshuffler.read(&self.stream, room, input, accept),
        }
    }

    /// Moves on by the length of `frames` frames. The frame in progress is lost.
    pub(crate) fn jump(&mut self, frames: u64) {
        if let Place::Shuffle(unshuffler) = &mut self.place {
            unshuffler.jump(frames);
        }
    }
}

/// Leaves out the seed, which may be a key.
impl core::fmt::Debug for FrameReader {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("FrameReader").field("code", &self.stream.code).finish_non_exhaustive()
    }
}
