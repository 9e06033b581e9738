//! Algorithm 1: learn random symbols by smooth decoding, then use them as checksum and advice.

use alloc::vec;
use alloc::vec::Vec;

use streamcode_codes::{Evidence, Hadamard, InnerCode, Verdict};
use streamcode_field::Gf;
use streamcode_ldc::{AdvisedQuery, BinaryDecoder, Search};

use super::packer::Packer;
use super::visits::{Visits, extrapolate};
use crate::base::SetupError;
use crate::base::buffer::zeroed;
use crate::base::secret_rng::SecretRng;
use crate::engine::driver::{CommitRule, Next, RoundOutcome, Rounds, Want};
use crate::engine::output::Output;
use crate::reed_muller::copies::{Copies, LOOKAHEAD_FACTOR};
use crate::reed_muller::shape::Shape;

const CHECKED: &str = "the plan was checked, and the queries are this code's";

#[derive(Clone, Debug)]
pub(crate) struct MessageDecoder {
    shape: Shape,
    method: Copies,
    decoder: BinaryDecoder<Gf<u8>, Hadamard>,
    search: Search,
    rng: SecretRng,
    visits: Visits,
    /// The blocks asked of this copy, by slot.
    blocks: Vec<u8>,
    advice_positions: Vec<u64>,
    votes: Vec<Verdict<u8>>,
    /// The winners of the votes, after the commit.
    advice: Vec<u8>,
    has_committed: bool,
    /// The next symbols to write, some of which are decoded already.
    lookahead: Vec<Option<u8>>,
    /// This copy's queries, each with its place in the lookahead.
    queries: Vec<Option<(usize, AdvisedQuery)>>,
    packer: Packer,
}

impl MessageDecoder {
    pub(super) fn new(
        shape: Shape,
        method: Copies,
        packer: Packer,
        mut rng: SecretRng,
    ) -> Result<Self, SetupError> {
        let (code, advice) = (shape.code(), method.advice as usize);
        Ok(Self {
            shape,
            method,
            search: method.search(shape),
            visits: Visits::new(method.queries(shape), shape.block_bytes())?,
            blocks: zeroed(method.queries(shape) * shape.block_bytes())?,
            advice_positions: (0..advice)
                .map(|_| code.outer().random_position(&mut rng.0))
                .collect(),
            votes: vec![Verdict::default(); advice],
            advice: vec![0; advice],
            has_committed: false,
            lookahead: vec![None; (LOOKAHEAD_FACTOR * method.symbols) as usize],
            queries: vec![None; method.symbols as usize],
            decoder: BinaryDecoder::new(code).expect(CHECKED),
            rng,
            packer,
        })
    }

    /// The bytes of one advice symbol's curves.
    fn smooth_bytes(&self) -> usize {
        (self.method.curves * self.shape.curve_points() * self.shape.block_bytes()) as usize
    }

    /// Starts a copy's queries with fresh curves through the first `count` advice positions.
    fn ask_smooth(&mut self, count: usize) {
        self.visits.clear();
        for &target in &self.advice_positions[..count] {
            for _ in 0..self.method.curves {
                let curve = self.decoder.code().outer().curve(target, &mut self.rng.0);
                self.visits.append(curve.expect(CHECKED).positions());
            }
        }
    }

    fn ask_to_learn(&mut self) {
        self.ask_smooth(self.votes.len());
        self.visits.start();
    }

    /// Asks for one smooth query, which only gauges the damage, then the checksum, then the curves
    /// of the first symbols that are still unknown.
    fn ask_to_read(&mut self) {
        self.ask_smooth(1);
        self.visits.append(self.advice_positions.iter().copied());
        let (code, curves) = (self.decoder.code().outer(), self.method.confirmations as usize);
        let symbols = self.packer.symbols.clone().zip(&self.lookahead).enumerate();
        let unknown = symbols.filter(|(_, (_, symbol))| symbol.is_none());
        self.queries.fill(None);
        for (entry, (place, (index, _))) in self.queries.iter_mut().zip(unknown) {
            let target = code.message_position(index as usize).expect(CHECKED);
            let query = code.advised_query(target, &self.advice_positions, curves, &mut self.rng.0);
            self.visits.append(entry.insert((place, query.expect(CHECKED))).1.positions());
        }
        self.visits.start();
    }

    /// Evidence about one smooth query's worth of each copy, in flips of whole copies.
    fn for_whole_copies(&self, evidence: Evidence) -> Evidence {
        extrapolate(
            evidence,
            self.method.curves * self.shape.curve_points(),
            self.shape.positions(),
        )
    }

    /// Adds this copy's ballot to the vote on each advice symbol. The commit waits for the vote
    /// with the least margin.
    fn learn_copy(&mut self, rule: CommitRule) -> Next {
        let queries = self.blocks.chunks_exact(self.smooth_bytes());
        for (vote, blocks) in self.votes.iter_mut().zip(queries) {
            vote.vote(self.decoder.decode(blocks).expect(CHECKED));
        }
        let weakest = self.votes.iter().map(|vote| vote.evidence).reduce(Evidence::and);
        let vote = self.for_whole_copies(weakest.expect(CHECKED));
        if !rule.is_met(vote) {
            self.ask_to_learn();
        }
        Next::Vote(vote)
    }

    /// Decodes what this copy gives, and writes the symbols that are next in order.
    fn read_copy(&mut self, output: &mut Output<'_>) -> RoundOutcome {
        let flips_seen = self.gauge_damage();
        let is_kept = self.passes_checksum();
        if is_kept {
            self.decode_symbols();
        }
        let ready = self.lookahead.iter().take_while(|symbol| symbol.is_some()).count();
        for symbol in self.lookahead[..ready].iter_mut().filter_map(Option::take) {
            self.packer.push(symbol, output);
        }
        self.lookahead.rotate_left(ready);
        self.ask_to_read();
        let next = if self.packer.symbols.is_empty() { Next::Finish } else { Next::Read };
        RoundOutcome { flips_seen, is_kept, next }
    }

    /// Estimates the flips in this copy from its smooth query, whose true answer is known.
    fn gauge_damage(&mut self) -> u64 {
        let gauge = &self.blocks[..self.smooth_bytes()];
        let Verdict { value, evidence } = self.decoder.decode(gauge).expect(CHECKED);
        let flips =
            if value == self.advice[0] { evidence.flips_seen() } else { evidence.flips_to_fool() };
        self.for_whole_copies(Evidence::new(flips, flips)).margin()
    }

    fn passes_checksum(&self) -> bool {
        let (inner, size) = (self.shape.inner(), self.shape.block_bytes() as usize);
        let blocks = self.blocks[self.smooth_bytes()..].chunks_exact(size);
        let flips = self.advice.iter().zip(blocks).map(|(&symbol, block)| {
            let sent = &mut [0; 16][..size];
            inner.encode(symbol.into(), sent).expect(CHECKED);
            let flips: u32 = sent.iter().zip(block).map(|(a, b)| (a ^ b).count_ones()).sum();
            u64::from(flips).min(self.shape.block_distance())
        });
        let most = self.method.advice * self.shape.block_distance();
        !self.method.fails_checksum(self.shape, flips.sum::<u64>() as f64 / most as f64)
    }

    /// Decodes this copy's symbols, until more have failed than succeeded. All the symbols' curves
    /// sample the same damage, so further failures are likely, and a failure is the slowest
    /// outcome.
    fn decode_symbols(&mut self) {
        let (size, mut successes) = (self.shape.block_bytes() as usize, 0);
        let query_bytes = (self.method.confirmations * self.shape.curve_points()) as usize * size;
        let blocks =
            self.blocks[self.smooth_bytes() + self.advice.len() * size..].chunks(query_bytes);
        for (tried, ((place, query), blocks)) in
            self.queries.iter().flatten().zip(blocks).enumerate()
        {
            if tried > 2 * successes {
                break;
            }
            let found = self.decoder.decode_with_advice(query, blocks, &self.advice, self.search);
            self.lookahead[*place] = found.expect(CHECKED);
            successes += usize::from(self.lookahead[*place].is_some());
        }
    }
}

impl Rounds for MessageDecoder {
    fn begin(&mut self, _segment: u64) {
        self.ask_to_learn();
    }

    fn wanted(&self) -> Option<Want> {
        self.visits.wanted(0)
    }

    fn absorb(&mut self, bytes: &[u8]) {
        self.visits.absorb(bytes, |block, slots| {
            for slot in slots {
                self.blocks[slot * block.len()..][..block.len()].copy_from_slice(block);
            }
        });
    }

    fn close(&mut self, rule: CommitRule, _last: bool, output: &mut Output<'_>) -> RoundOutcome {
        let is_cut_short = self.wanted().is_some();
        if is_cut_short {
            RoundOutcome { flips_seen: 0, is_kept: false, next: Next::Learn }
        } else if self.has_committed {
            self.read_copy(output)
        } else {
            RoundOutcome { flips_seen: 0, is_kept: true, next: self.learn_copy(rule) }
        }
    }

    fn commit(&mut self, _last: bool, _output: &mut Output<'_>) -> Next {
        self.advice.iter_mut().zip(&self.votes).for_each(|(symbol, vote)| *symbol = vote.value);
        self.has_committed = true;
        self.ask_to_read();
        Next::Read
    }
}
