//! Local decoding with advice: list-decode a curve, and let two known symbols pick from the list.

use alloc::vec;
use alloc::vec::Vec;

use rand::{Rng, RngExt};
use streamcode_codes::{Concatenation, InnerCode, Received, ReedSolomon, interpolate};
use streamcode_field::{Field, Symbol};

use crate::binary::read_block;
use crate::curve::expand;
use crate::error::{Error, check_length, reserve};
use crate::{BinaryDecoder, Query, ReedMuller, Search};

/// The curves that one run of decoding with advice reads. Each passes through two advice positions
/// of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AdvisedQuery {
    query: Query,
    pins: Vec<[Pin; 2]>,
    advice_count: usize,
}

/// Where a curve meets an advice position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Pin {
    place: usize,
    advice: usize,
}

impl AdvisedQuery {
    /// The positions to read, in the order in which the decoder takes them.
    pub fn positions(&self) -> impl Iterator<Item = u64> + Clone + '_ {
        self.query.positions()
    }

    /// The bytes that a query of this many curves takes, with what it allocates.
    pub fn memory_bytes(curves: u64) -> u64 {
        let each = size_of::<crate::Curve>() + size_of::<[Pin; 2]>();
        curves.saturating_mul(each as u64).saturating_add(size_of::<Self>() as u64)
    }
}

impl<F: Field> ReedMuller<F> {
    /// Curves through `target` and the `advice` positions, which should be
    /// [random](Self::random_position) and at least two for each curve.
    ///
    /// The same advice serves any number of targets. The pairs of advice positions are drawn anew
    /// for each target, because with fixed pairs the targets would tend to fail together.
    pub fn advised_query(
        &self,
        target: u64,
        advice: &[u64],
        curves: usize,
        rng: &mut (impl Rng + ?Sized),
    ) -> Result<AdvisedQuery, Error> {
        if !(1..=advice.len() / 2).contains(&curves) {
            return Err(Error::Advice { curves, advice: advice.len() });
        }
        let mut query = Query { curves: reserve("curves", curves as u64)? };
        let mut pins = reserve("curves", curves as u64)?;
        let mut rng = expand(rng);
        let mut unused: Vec<_> = (0..advice.len()).collect();
        for _ in 0..curves {
            let pair = [(); 2].map(|()| unused.swap_remove(rng.random_range(0..unused.len())));
            let (curve, places) = self.curve_through(target, pair.map(|i| advice[i]), &mut rng)?;
            query.curves.push(curve);
            pins.push([0, 1].map(|i| Pin { place: places[i], advice: pair[i] }));
        }
        Ok(AdvisedQuery { query, pins, advice_count: advice.len() })
    }
}

impl<F: Field, I: InnerCode> BinaryDecoder<F, I> {
    /// Decoding with advice: the symbol at the target of `query`, from the blocks at its positions,
    /// end to end, and the true symbols at the advice positions.
    ///
    /// There is an answer only if every curve has a polynomial that matches its advice, and they
    /// all agree at the target. Whatever the word, a wrong answer has probability at most
    /// [`Search::error_probability`] to the power of the number of curves.
    pub fn decode_with_advice(
        &mut self,
        query: &AdvisedQuery,
        blocks: &[u8],
        advice: &[F::Symbol],
        search: Search,
    ) -> Result<Option<F::Symbol>, Error> {
        let curve_bytes = (self.code.outer().field().order() - 1) * self.code.inner().block_bytes();
        check_length("advice symbols", query.advice_count as u64, advice.len())?;
        check_length("bytes", query.pins.len() as u64 * curve_bytes as u64, blocks.len())?;
        let mut answer = None;
        for (pins, blocks) in query.pins.iter().zip(blocks.chunks_exact(curve_bytes)) {
            let known = pins.map(|pin| (pin.place, advice[pin.advice]));
            let found = match self.search_unique(blocks, known)? {
                None => self.search_lists(blocks, known, search)?,
                found => found,
            };
            if found.is_none() || answer.is_some_and(|answer| Some(answer) != found) {
                return Ok(None);
            }
            answer = found;
        }
        Ok(answer)
    }

    fn search_unique(
        &mut self,
        blocks: &[u8],
        known: [(usize, F::Symbol); 2],
    ) -> Result<Option<F::Symbol>, Error> {
        let (inner, target) = (self.code.inner(), self.code.outer().field().order() - 1);
        let mut curve =
            self.smooth.decode_curve(inner.distance() as u64, |i| read_block(inner, blocks, i))?;
        let found = curve.evidence().margin() > 0
            && known.iter().all(|&(at, symbol)| curve.value_at(Symbol::from_index(at)) == symbol);
        Ok(found.then(|| curve.value_at(Symbol::from_index(target))))
    }

    fn search_lists(
        &self,
        blocks: &[u8],
        known: [(usize, F::Symbol); 2],
        search: Search,
    ) -> Result<Option<F::Symbol>, Error> {
        let (outer, inner) = (self.code.outer(), self.code.inner());
        let points = outer.field().order() - 1;
        let most_cost = (2.0 * search.radius() * (points * inner.length()) as f64) as u64;
        if search.constraints() == 0 || self.least_cost(blocks)? > most_cost {
            return Ok(None);
        }
        let curve_code = ReedSolomon::new(outer.field().clone(), points, 2 * outer.degree() + 1)?;
        let curve_code = Concatenation::new(curve_code, inner)?;
        for constraints in search.ladder(points) {
            let list = curve_code.list_decode_within(Received::new(blocks), constraints)?;
            let mut near = list.iter().filter(|found| found.cost <= most_cost);
            if let Some(found) = near.find(|f| known.iter().all(|&(at, s)| f.codeword[at] == s)) {
                // A polynomial of degree below q − 1 sums to zero over the field.
                return Ok(Some(interpolate::sum(&found.codeword)));
            }
        }
        Ok(None)
    }

    /// The cost of the nearest symbol of every block. No polynomial is nearer, so on random data
    /// this bound lets the decoder skip list decoding.
    fn least_cost(&self, blocks: &[u8]) -> Result<u64, Error> {
        let inner = self.code.inner();
        let mut costs = vec![0; 1 << inner.symbol_bits()];
        blocks.chunks_exact(inner.block_bytes()).try_fold(0, |total, block| {
            inner.costs(Received::new(block), &mut costs)?;
            Ok(total + u64::from(costs.iter().copied().fold(u32::MAX, u32::min)))
        })
    }
}
