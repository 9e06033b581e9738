//! What lies between a sender of frames and its receiver.
//!
//! Every attack on frames is a [`Link`]. A pair of links is the first and then the second. Run one
//! between the library's two ends with [`Trial::run_link`](crate::trial::Trial::run_link), or over a
//! recorded stream with [`Carried`].

use std::collections::VecDeque;
use std::io::{self, Read};

use streamcode_stream::SetupError;
use streamcode_stream::packet::{Plan, Report};

/// Turns the frames that are sent into the datagrams, or pieces of a byte stream, that arrive.
///
/// A link sees the frames and how the receiver reacts. It is never given the key.
pub trait Link {
    /// Takes the next `frame`, and calls `arrive` with each piece that the receiver gets. The last
    /// frame of a recording may be cut short.
    fn carry(&mut self, frame: &[u8], arrive: &mut dyn FnMut(&[u8]));

    /// Delivers whatever the link still holds when the sender has ended.
    fn finish(&mut self, _arrive: &mut dyn FnMut(&[u8])) {}

    /// Learns the receiver's `report` after the last frame. Only a trial calls this.
    fn watch(&mut self, _report: &Report) {}
}

/// The link that does no damage.
impl Link for () {
    fn carry(&mut self, frame: &[u8], arrive: &mut dyn FnMut(&[u8])) {
        arrive(frame);
    }
}

impl<L: Link + ?Sized> Link for &mut L {
    fn carry(&mut self, frame: &[u8], arrive: &mut dyn FnMut(&[u8])) {
        (**self).carry(frame, arrive);
    }

    fn finish(&mut self, arrive: &mut dyn FnMut(&[u8])) {
        (**self).finish(arrive);
    }

    fn watch(&mut self, report: &Report) {
        (**self).watch(report);
    }
}

impl<A: Link, B: Link> Link for (A, B) {
    fn carry(&mut self, frame: &[u8], arrive: &mut dyn FnMut(&[u8])) {
        self.0.carry(frame, &mut |piece| self.1.carry(piece, arrive));
    }

    fn finish(&mut self, arrive: &mut dyn FnMut(&[u8])) {
        self.0.finish(&mut |piece| self.1.carry(piece, arrive));
        self.1.finish(arrive);
    }

    fn watch(&mut self, report: &Report) {
        self.0.watch(report);
        self.1.watch(report);
    }
}

/// Why an attack on frames could not start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LinkError {
    /// The attack does not suit the plan, or lacks something that it needs.
    #[error("{0}")]
    Unsuited(&'static str),
    /// The attacker's own sender or receiver could not start.
    #[error(transparent)]
    Setup(#[from] SetupError),
}

/// A stream of frames, end to end, as it comes out of a [`Link`]. Each frame is carried as soon as
/// it is whole, so this suits a live stream.
#[derive(Debug)]
pub struct Carried<L, R> {
    plan: Plan,
    link: L,
    stream: R,
    /// The start of the next frame.
    sent: Vec<u8>,
    arrived: VecDeque<u8>,
    has_ended: bool,
}

impl<L: Link, R: Read> Carried<L, R> {
    /// Reads `stream`, which must begin with a frame of `plan`, through `link`.
    pub fn new(plan: &Plan, link: L, stream: R) -> Self {
        let (sent, arrived) = (Vec::new(), VecDeque::new());
        Self { plan: *plan, link, stream, sent, arrived, has_ended: false }
    }
}

impl<L: Link, R: Read> Read for Carried<L, R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        // To return no bytes would end the stream.
        while self.arrived.is_empty() && !self.has_ended && !out.is_empty() {
            let count = self.stream.read(out)?;
            self.has_ended = count == 0;
            self.sent.extend(&out[..count]);
            let mut arrive = |piece: &[u8]| self.arrived.extend(piece);
            let mut rest = &self.sent[..];
            while let Some(frame) = rest.split_off(..frame_bytes(&self.plan, rest)) {
                self.link.carry(frame, &mut arrive);
            }
            if self.has_ended {
                if !rest.is_empty() {
                    self.link.carry(rest, &mut arrive);
                }
                self.link.finish(&mut arrive);
            }
            self.sent.drain(..self.sent.len() - rest.len());
        }
        self.arrived.read(out)
    }
}

/// The length of the frame that `bytes` start with. Those of a live plan vary, and state their own.
fn frame_bytes(plan: &Plan, bytes: &[u8]) -> usize {
    let longest = plan.packet_bytes() as usize;
    match *bytes {
        [_, _, _, low, high, ..] if plan.is_live() && plan.frame_code().is_none() => {
            usize::from(u16::from_le_bytes([low, high])).clamp(1, longest)
        }
        _ => longest,
    }
}
