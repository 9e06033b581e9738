//! Frame codes worth trying for a request, each with the loss that it leaves to the packet code.

use alloc::vec::Vec;

use libm::{ceil, exp, sqrt};

use crate::base::search::boundary;
use crate::base::{Demand, Tolerance};
use crate::engine::frame_code::{Costs, FrameCode, Inner, JammingBound, Room, SyncWord, WordBound};
use crate::packet::coding::Coding;
use crate::packet::framing::Framing;
use crate::packet::plan::Plan;
use crate::packet::request::{Loss, Request};
use crate::packet::shape::SYMBOL_BYTES;

/// Slices of one symbol decode several times slower, and shorten a coded stream very little.
pub(super) const LEAST_SLICE_BYTES: u64 = 4;
/// Against jamming, a design's error rate is the one at which this share of its frames is lost.
const LOSS_AT_DESIGN_RATE: f64 = 0.2;

/// The bound of each inner code. They take milliseconds to work out, so they are kept.
pub(super) struct InnerBounds(Vec<(Inner, WordBound)>);

/// The two choices that a search makes, each on a logarithmic scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Point {
    /// The logarithm of the most bytes in a frame.
    pub(super) length: f64,
    /// Against noise, −ln of the chance of losing a frame. Against jamming, the log odds of twice
    /// the error rate that a frame survives.
    pub(super) strength: f64,
}

/// A frame code, and the most payload that it carries.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Design {
    pub(super) coding: Coding,
    pub(super) code: FrameCode,
    pub(super) payload_bytes: u64,
}

impl InnerBounds {
    pub(super) fn new() -> Self {
        Self(Inner::all().map(|inner| (inner, WordBound::new(inner))).collect())
    }

    fn of(&self, inner: Inner) -> &WordBound {
        &self.0.iter().find(|(known, _)| *known == inner).expect("every code has a bound").1
    }

    /// The design of the highest rate at `point` that leaves some memory to the packet code.
    pub(super) fn design(&self, request: &Request, point: Point) -> Option<Design> {
        let frame_bytes = (ceil(exp(point.length)) as u64).min(request.packet_bytes);
        let (rate, loss, sync) = if request.is_against_jamming() {
            (error_rate(point.strength), LOSS_AT_DESIGN_RATE, None)
        } else {
            let noise = request.noise.fraction();
            (noise, exp(-point.strength), Some(SyncWord::for_noise(noise, frame_bytes)))
        };
        let bits = 8 * frame_bytes.checked_sub(sync.map_or(0, SyncWord::bytes))?;
        // A frame gains nothing from room for more than the whole message.
        let message_bytes = request.message_bytes.unwrap_or(Plan::MAX_PACKET_BYTES);
        let most_payload = message_bytes.next_multiple_of(SYMBOL_BYTES).max(LEAST_SLICE_BYTES);
        let designs = self.0.iter().filter_map(|(inner, bound)| {
            let coding = Coding { is_keyed: request.keyed, inner: *inner, checks: 0, sync };
            let overhead = Framing::coded_overhead_bytes(coding);
            let words = (bits / inner.length()).min(1 << inner.dimension());
            let most_symbols = (8 * (overhead + most_payload)).div_ceil(inner.dimension());
            let (symbols, checks) = split(bound.costs(rate), words, most_symbols, loss)?;
            let coding = Coding { checks: checks as u16, ..coding };
            let sealed_bytes = symbols * inner.dimension() / 8;
            let payload_bytes = sealed_bytes.checked_sub(overhead)?;
            let design = Design { coding, code: coding.around(sealed_bytes), payload_bytes };
            let fits = design.room_bytes() < request.memory_bytes;
            (payload_bytes >= LEAST_SLICE_BYTES && fits).then_some(design)
        });
        designs.min_by(|a, b| a.expansion().total_cmp(&b.expansion()))
    }

    /// The request's random loss, with the frames that noise costs under `code`.
    pub(super) fn random_loss(&self, request: &Request, code: FrameCode) -> Option<Tolerance> {
        if request.is_against_jamming() {
            return Some(request.random_loss);
        }
        let loss = code.loss(self.of(code.inner), request.noise.fraction());
        Tolerance::from_fraction(request.random_loss.fraction() + loss).ok()
    }

    pub(super) fn jamming(&self, code: FrameCode) -> JammingBound {
        JammingBound::new(code, self.of(code.inner))
    }
}

/// The most message symbols, up to `most_symbols`, that fit `words` words with their checks.
fn split(costs: Costs, mut words: u64, most_symbols: u64, loss: f64) -> Option<(u64, u64)> {
    loop {
        let checks = least_checks(costs, words, loss)?;
        if words - checks <= most_symbols {
            return Some((words - checks, checks));
        }
        words = most_symbols + checks;
    }
}

/// The fewest check symbols with which `words` words are lost with chance at most `loss`.
fn least_checks(costs: Costs, words: u64, loss: f64) -> Option<u64> {
    // The answer is at least the mean, and seldom more than a few deviations above it.
    let mean = words as f64 * costs.mean();
    let is_enough = |checks: u64| costs.tail(words, checks) <= loss;
    let most = ((mean + 8.0 * sqrt(words as f64 * costs.variance())) as u64 + 30)
        .min(words.checked_sub(1)?);
    boundary(most + 1, (mean as u64).min(most), |above| is_enough(above - 1)).map(|above| above - 1)
}

/// The share of a frame's bits that may flip, at this [strength](Point::strength) against jamming.
pub(super) fn error_rate(strength: f64) -> f64 {
    0.5 / (1.0 + exp(-strength))
}

/// The flips that `request` allows in a stream of `bytes`.
pub(super) fn flips_in(request: &Request, bytes: u64) -> u64 {
    let asked = if let Some(Demand::Flips(flips)) = request.demand { flips } else { 0 };
    request.tolerance.flips_in(bytes).max(asked)
}

impl Design {
    /// Frame ÷ payload.
    pub(super) fn expansion(&self) -> f64 {
        self.code.frame_bytes() as f64 / self.payload_bytes as f64
    }

    pub(super) fn room_bytes(&self) -> u64 {
        Room::bytes(self.code, false)
    }

    /// A request for bare packets whose plan would meet `request` in frames of this design, and the
    /// bytes of packets that its plan must be able to lose beside its own `loss`.
    pub(super) fn packet_request(
        &self,
        request: &Request,
        bounds: &InnerBounds,
    ) -> Option<(Request, u64)> {
        let frame_bytes = self.code.frame_bytes();
        let (mut share, mut packets) = match request.loss {
            Loss::Share(share) => (share.fraction(), 0),
            Loss::Bytes(0) => (0.0, 0),
            Loss::Bytes(bytes) => (0.0, 1 + (bytes - 1).div_ceil(frame_bytes)),
        };
        if request.is_against_jamming() {
            let (per_frame, fixed) =
                self.jammed_frames(request, &bounds.jamming(self.code), share)?;
            share += per_frame;
            packets = packets.saturating_add(fixed);
        }
        // Shorter packets would mean shorter frames, of which the same damage destroys more.
        let bytes = packets.saturating_mul(self.payload_bytes);
        let (loss, extra_bytes) = match share {
            0.0 => (Loss::Bytes(bytes), 0),
            _ => (Loss::Share(Tolerance::from_fraction(share).ok()?), bytes),
        };
        let memory_bytes = request.memory_bytes - self.room_bytes();
        let packet_request = Request::new(request.message_bytes, memory_bytes)
            .with_bare(true)
            .with_packet_bytes(self.payload_bytes.min(Plan::MAX_PACKET_BYTES))
            .with_loss(loss)
            .with_random_loss(bounds.random_loss(request, self.code)?);
        Some((packet_request, extra_bytes))
    }

    /// A bound on the frames that flips destroy, as a share of all frames and a number more. It
    /// holds for any stream, and is tightest for one a little longer than the shortest possible.
    fn jammed_frames(
        &self,
        request: &Request,
        bound: &JammingBound,
        lost_share: f64,
    ) -> Option<(f64, u64)> {
        const ROUNDS: usize = 12;
        let frame_bytes = self.code.frame_bytes();
        let flips = |frames: f64| flips_in(request, (frames as u64).saturating_mul(frame_bytes));
        let least = (request.message_bytes? as f64 / self.payload_bytes as f64).max(1.0);
        let frames = (0..ROUNDS).fold(least, |frames, _| {
            least + lost_share * frames + bound.frames_lost(flips(frames)) as f64
        });
        let (per_flip, margin) = bound.tangent(flips(1.5 * frames));
        let flips_per_frame = request.tolerance.fraction() * (8 * frame_bytes) as f64;
        let further_flips = (flips(frames) as f64 - flips_per_frame * frames).max(0.0);
        Some((per_flip * flips_per_frame, (per_flip * further_flips + margin) as u64))
    }
}
