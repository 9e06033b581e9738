//! Frames: sealing a payload, and finding and opening it again.
//!
//! A frame numbers a packet, names its stream and checks it. The layers above see only frames that
//! passed their check, so to them all damage is loss.

mod coded;
mod format2;
mod format3;
#[cfg(target_arch = "x86_64")]
mod keystream;
mod opened;
mod protection;
mod scanner;

pub use coded::FrameDecoder;
pub(super) use coded::{CodedSearch, seed as coding_seed};
use format2::Finder;
pub(super) use format2::open as open_numbered;
pub(super) use format3::{Opener, Suspicions, keyed_identifier};
pub(super) use opened::{Frame, Stamp};
pub(super) use protection::{Checksum, Cipher, Protection};
use scanner::Scanner;

use super::framing::Framing;
use super::plan::Plan;

impl Framing {
    /// The part of a `frame` of `plan` that the sender fills before sealing it.
    pub(super) fn payload_mut<'a>(self, plan: &Plan, frame: &'a mut [u8]) -> &'a mut [u8] {
        let end = frame.len() - self.fields().trailer;
        &mut frame[self.header_bytes(plan.description()) as usize..end]
    }

    /// Completes a frame around its payload. `seed` is the plan's, which is slow to work out.
    pub(super) fn seal(
        self,
        plan: &Plan,
        seed: u32,
        stamp: Stamp,
        protection: &dyn Protection,
        frame: &mut [u8],
    ) {
        match self {
            Self::Bare | Self::BareUpTo => {}
            Self::Numbered => format2::seal(frame, stamp, seed),
            Self::Described | Self::Keyed | Self::KeyedShort => {
                format3::seal(plan, stamp, protection, frame);
            }
            Self::Coded(_) => coded::seal(plan, stamp, protection, frame),
        }
    }
}

/// The search of a byte stream for frames. It keeps its bytes in a room that the caller passes in.
#[derive(Clone, Debug)]
pub(super) enum Search {
    Format2(Finder),
    Format3(Scanner),
}

/// The search for any frames that state their plan.
impl Default for Search {
    fn default() -> Self {
        Self::Format3(Scanner::default())
    }
}

impl Search {
    /// A search for the frames of `plan`, or with none for any that state their own.
    pub(super) fn new(plan: Option<&Plan>, room: &mut [u8]) -> Self {
        match plan {
            Some(plan) if plan.framing == Framing::Numbered => {
                Self::Format2(Finder::new(plan.seed(), &mut room[..plan.packet_bytes() as usize]))
            }
            _ => Self::default(),
        }
    }

    /// Takes bytes from `input` up to the end of the next frame, or all of them if none ends there.
    pub(super) fn next<'a, 'i: 'a>(
        &mut self,
        room: &'a mut [u8],
        input: &mut &'i [u8],
        opener: &mut Opener<'_>,
    ) -> Option<Frame<'a>> {
        match self {
            Self::Format2(finder) => {
                let plan = opener.plan?;
                let frame = finder.next(&mut room[..plan.packet_bytes() as usize], input)?;
                Some(format2::fields(plan, frame))
            }
            Self::Format3(scanner) => scanner.next(room, input, opener),
        }
    }

    /// The scanner, which unlike the finder may hold whole frames that it has yet to give.
    pub(super) fn scanner(&mut self) -> Option<&mut Scanner> {
        match self {
            Self::Format2(_) => None,
            Self::Format3(scanner) => Some(scanner),
        }
    }

    /// Whether [`Self::next`] has work to do even with no input.
    pub(super) fn has_backlog(&self) -> bool {
        matches!(self, Self::Format3(scanner) if scanner.has_backlog())
    }

    /// The bytes so far that were in no intact frame.
    pub(super) fn skipped_bytes(&self) -> u64 {
        match self {
            Self::Format2(finder) => finder.skipped_bytes,
            Self::Format3(scanner) => scanner.skipped_bytes,
        }
    }
}
