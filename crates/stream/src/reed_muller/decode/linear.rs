//! Algorithm 2: the recursion on the tensor code, unrolled into one [`Level`] for each factor.
//!
//! A *call* computes ℓ_T·x on one row of its parent. It decodes each of its r indices locally, from
//! a list of positions. Each position is another call, one level down, or at the bottom a block.
//! Where the paper returns a value with probability p and otherwise ⊥, a call returns p itself, as
//! a margin. To the driver the whole stream is one round.

use alloc::vec::Vec;

use streamcode_codes::{Evidence, InnerCode, Received};
use streamcode_field::{Field, Gf, LinearMap, dual_map, trace};
use streamcode_ldc::{QueryLists, ReedMuller, SmoothDecoder};

use super::packer::Packer;
use super::visits::{Visits, extrapolate};
use crate::base::buffer::zeroed;
use crate::base::secret_rng::SecretRng;
use crate::base::{LinearFunction, SetupError};
use crate::engine::driver::{CommitRule, Next, RoundOutcome, Rounds, Want};
use crate::engine::output::Output;
use crate::reed_muller::Layout;
use crate::reed_muller::recursion::Recursion;
use crate::reed_muller::shape::Shape;

const CHECKED: &str = "the plan was checked, and the queries are this code's";

#[derive(Clone, Debug)]
pub(crate) struct LinearDecoder {
    shape: Shape,
    method: Recursion,
    message_bytes: u64,
    code: ReedMuller<Gf<u8>>,
    lists: QueryLists<Gf<u8>>,
    decoder: SmoothDecoder<Gf<u8>>,
    /// Turns masks of bits into multipliers.
    dual: LinearMap<u8>,
    rng: SecretRng,
    /// Outermost first. The first `open` have calls in progress.
    levels: Vec<Level>,
    open: usize,
    /// The blocks of the stream that are known to have arrived.
    arrived: u64,
    /// For a range, whose symbols are then the functions.
    packer: Option<Packer>,
    /// One call's result, and the majority of the outermost calls: a symbol for each function.
    sums: Vec<u8>,
    leader: Vec<u8>,
    vote: Evidence,
}

/// The calls that are reading the same row, and the answers to their queries so far.
#[derive(Clone, Debug)]
struct Level {
    /// The row's number among all those of this level.
    row: u64,
    /// For each call, the first symbol of its part of ℓ, and the parent's slot for its result.
    calls: Vec<[u64; 2]>,
    running: usize,
    visits: Visits,
    /// By slot: a symbol for each function, or at the bottom the symbol received.
    values: Vec<u8>,
    margins: Vec<u32>,
}

impl LinearDecoder {
    pub(super) fn new(
        layout: &Layout,
        method: Recursion,
        lanes: u64,
        packer: Option<Packer>,
        rng: SecretRng,
    ) -> Result<Self, SetupError> {
        let (shape, code) = (layout.shape, layout.code().outer().clone());
        let mut levels = Vec::with_capacity(method.depth as usize);
        for level in 0..method.depth {
            let slots = method.level_queries(shape, level);
            levels.push(Level {
                row: 0,
                calls: zeroed(method.calls(shape, level))?,
                running: 0,
                visits: Visits::new(slots, shape.block_bytes())?,
                values: zeroed(slots * if level + 1 == method.depth { 1 } else { lanes })?,
                margins: zeroed(slots)?,
            });
        }
        let refused = SetupError::Allocation { bytes: shape.positions() };
        Ok(Self {
            shape,
            method,
            message_bytes: layout.terms.message_bytes,
            lists: QueryLists::new(code.clone(), method.overlap(shape)).map_err(|_| refused)?,
            decoder: SmoothDecoder::new(&code).expect(CHECKED),
            dual: dual_map(code.field()),
            code,
            rng,
            levels,
            open: 0,
            arrived: 0,
            packer,
            sums: zeroed(lanes)?,
            leader: zeroed(lanes)?,
            vote: Evidence::NONE,
        })
    }

    pub(super) fn with_functions<'a>(
        &'a mut self,
        functions: &'a [LinearFunction<'a>],
    ) -> impl Rounds + 'a {
        Evaluation { decoder: self, functions }
    }

    /// The slots of one index of one call.
    fn list_length(&self) -> usize {
        (self.method.curves * self.shape.curve_points()) as usize
    }

    /// Opens and closes levels until the bottom one wants a block, or none is open.
    fn advance(&mut self, functions: &[LinearFunction<'_>]) {
        while let Some(level) = self.levels[..self.open].last() {
            match level.visits.peek() {
                None => self.close_level(functions),
                Some(_) if self.open == self.levels.len() => return,
                Some(position) => self.descend(position),
            }
        }
    }

    /// Starts a call for each query of the lowest open level that asks for `position`.
    fn descend(&mut self, position: u64) {
        let (list_length, indices) = (self.list_length(), self.code.dimension());
        let spacing = (indices as u64).pow(self.open as u32 - 1);
        let [parent, child, ..] = &mut self.levels[self.open - 1..] else { unreachable!() };
        (child.row, child.running) = (parent.row * self.code.length() + position, 0);
        for slot in parent.visits.pop() {
            let (call, index) = (slot / list_length / indices, slot / list_length % indices);
            child.calls[child.running] =
                [parent.calls[call][0] + index as u64 * spacing, slot as u64];
            child.running += 1;
        }
        self.open_level();
    }

    /// Draws the query lists of the next level's calls.
    fn open_level(&mut self) {
        let (list_length, indices) = (self.list_length(), self.code.dimension());
        let (level, points) = (&mut self.levels[self.open], self.shape.curve_points() as usize);
        level.visits.clear();
        level.margins[..level.running * indices * list_length].fill(0);
        for call in 0..level.running {
            self.lists.clear();
            for index in 0..indices {
                let target = self.code.message_position(index).expect(CHECKED);
                let first = (call * indices + index) * list_length;
                for slot in (first..first + list_length).step_by(points) {
                    // In the rare case that resampling gives up, the curve's answers stay ⊥.
                    if let Ok(curve) = self.lists.draw(target, &mut self.rng.0) {
                        level.visits.ask(slot, curve.positions());
                    }
                }
            }
        }
        level.visits.start();
        self.open += 1;
    }

    /// Returns from every call of the lowest open level.
    fn close_level(&mut self, functions: &[LinearFunction<'_>]) {
        self.open -= 1;
        for call in 0..self.levels[self.open].running {
            let evidence = self.finish_call(call, functions);
            let slot = self.levels[self.open].calls[call][1] as usize;
            if let Some(parent) = self.levels[..self.open].last_mut() {
                parent.values[slot * self.sums.len()..][..self.sums.len()]
                    .copy_from_slice(&self.sums);
                parent.margins[slot] = evidence.margin() as u32;
            } else if self.vote.vote(evidence, self.sums == self.leader) {
                self.leader.copy_from_slice(&self.sums);
            }
        }
    }

    /// Leaves a call's result in `sums`, and returns the evidence of its weakest index.
    fn finish_call(&mut self, call: usize, functions: &[LinearFunction<'_>]) -> Evidence {
        let distance = self.method.distance(self.shape, self.levels_beneath() + 1);
        let mut weakest = Evidence::new(distance, distance);
        self.sums.fill(0);
        for index in 0..self.code.dimension() {
            if self.levels_beneath() > 0 {
                self.add_results(call, index, &mut weakest);
            } else {
                self.add_products(call, index, functions, &mut weakest);
            }
        }
        weakest
    }

    /// Above the bottom, an index decodes to each function's value on that part of the message.
    fn add_results(&mut self, call: usize, index: usize, weakest: &mut Evidence) {
        for lane in 0..self.sums.len() {
            self.sums[lane] ^= self.decode_index(call, index, lane, weakest);
        }
    }

    /// At the bottom, an index decodes to one symbol of the message. Multiplying afterwards lets
    /// the functions share it, or do without it.
    fn add_products(
        &mut self,
        call: usize,
        index: usize,
        functions: &[LinearFunction<'_>],
        weakest: &mut Evidence,
    ) {
        let spacing = (self.code.dimension() as u64).pow(self.open as u32);
        let symbol = self.levels[self.open].calls[call][0] + index as u64 * spacing;
        let mut decoded = None;
        for lane in 0..self.sums.len() {
            let factor = self.coefficient(functions, lane, symbol);
            if factor != 0 {
                let value =
                    *decoded.get_or_insert_with(|| self.decode_index(call, index, 0, weakest));
                self.sums[lane] ^= self.code.field().mul(factor, value);
            }
        }
    }

    /// Decodes one lane of the answers to an index's query list, and lowers `weakest` to its evidence.
    fn decode_index(
        &mut self,
        call: usize,
        index: usize,
        lane: usize,
        weakest: &mut Evidence,
    ) -> u8 {
        let list_length = self.list_length();
        let answer_distance = self.method.distance(self.shape, self.levels_beneath());
        let level = &self.levels[self.open];
        let lanes = level.values.len() / level.margins.len();
        let first_slot = (call * self.code.dimension() + index) * list_length;
        let answer = |i: usize| {
            let slot = first_slot + i;
            Ok((level.values[slot * lanes + lane], level.margins[slot].into()))
        };
        let verdict =
            self.decoder.decode_soft(list_length, answer_distance, answer).expect(CHECKED);
        *weakest = weakest.and(verdict.evidence);
        verdict.value
    }

    /// The levels below the one that is being closed.
    fn levels_beneath(&self) -> u64 {
        (self.levels.len() - 1 - self.open) as u64
    }

    /// What function number `lane` multiplies this symbol of the message by.
    fn coefficient(&self, functions: &[LinearFunction<'_>], lane: usize, symbol: u64) -> u8 {
        if let Some(packer) = &self.packer {
            return u8::from(symbol == packer.symbols.start + lane as u64);
        }
        let (bit, mut bytes) = (symbol * self.shape.bits, [0; 2]);
        functions[lane].mask().read(self.message_bytes, bit / 8, &mut bytes);
        let mask = u16::from_le_bytes(bytes) >> (bit % 8) & ((1 << self.shape.bits) - 1);
        self.dual.apply(mask as u8)
    }
}

/// The decoder and the functions that it evaluates, for the length of one push.
struct Evaluation<'a> {
    decoder: &'a mut LinearDecoder,
    functions: &'a [LinearFunction<'a>],
}

impl Rounds for Evaluation<'_> {
    fn begin(&mut self, _segment: u64) {
        let outermost = &mut self.decoder.levels[0];
        outermost.running = outermost.calls.len();
        self.decoder.open_level();
        self.decoder.advance(self.functions);
    }

    fn wanted(&self) -> Option<Want> {
        let bottom = self.decoder.levels[..self.decoder.open].last()?;
        bottom.visits.wanted(bottom.row * self.decoder.code.length())
    }

    fn absorb(&mut self, bytes: &[u8]) {
        let end = self.wanted().map_or(0, |want| want.bytes.start) + bytes.len() as u64;
        let decoder = &mut *self.decoder;
        decoder.arrived = end / decoder.shape.block_bytes();
        let (inner, bottom) = (decoder.shape.inner(), &mut decoder.levels[decoder.open - 1]);
        bottom.visits.absorb(bytes, |block, slots| {
            let verdict = inner.decode(Received::new(block)).expect(CHECKED);
            for slot in slots {
                bottom.values[slot] = verdict.value as u8;
                bottom.margins[slot] = verdict.evidence.margin() as u32;
            }
        });
        decoder.advance(self.functions);
    }

    fn close(&mut self, _rule: CommitRule, _last: bool, _output: &mut Output<'_>) -> RoundOutcome {
        let decoder = &mut *self.decoder;
        let (shape, method) = (decoder.shape, decoder.method);
        let missing = if decoder.open > 0 { method.blocks(shape) - decoder.arrived } else { 0 };
        while decoder.open > 0 {
            decoder.close_level(self.functions);
        }
        let sampled = method.repeats * (decoder.list_length() as u64).pow(method.depth as u32);
        let vote = extrapolate(decoder.vote, sampled, method.blocks(shape));
        // Assume the worst of a missing block: it lowers the margin in full, and cost the attacker
        // no flips.
        let distance = vote.distance().saturating_sub(missing * shape.block_distance());
        let mut vote = Evidence::new(vote.margin(), distance);
        if missing > 0 && vote.margin() > 0 {
            // The curves may have sampled more than their share of the missing tail, so a low
            // margin is no proof of flips.
            vote = Evidence::new(vote.flips_to_fool(), vote.flips_to_fool());
        }
        RoundOutcome { flips_seen: 0, is_kept: true, next: Next::Vote(vote) }
    }

    fn commit(&mut self, _last: bool, output: &mut Output<'_>) -> Next {
        let LinearDecoder { leader, packer, code, .. } = self.decoder;
        for (lane, &sum) in (0..).zip(&*leader) {
            match packer {
                Some(packer) => packer.push(sum, output),
                None => output.write(2 * lane, &[trace(code.field(), sum), 0]),
            }
        }
        Next::Finish
    }
}
