//! List decoding of concatenated codes: the inner costs become weights for the outer code.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use streamcode_field::Symbol;

use super::Concatenation;
use crate::list::{Candidate, Limit, SoftListDecode};
use crate::{Error, InnerCode, Received};

/// The most candidates that one block contributes to a complete list. Each remaining symbol is
/// charged the least cost among the remaining ones. That never overstates a cost, so the list stays
/// complete.
const SYMBOLS_A_BLOCK: usize = 256;

/// A codeword near a received word.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Match<S> {
    /// The outer codeword, which starts with the message.
    pub codeword: Vec<S>,
    /// Twice the errors, plus the erasures, that turn it into the received word.
    pub cost: u64,
}

impl<O: SoftListDecode, I: InnerCode> Concatenation<O, I> {
    /// Every codeword that differs from `word` in at most `radius` of the letters not erased,
    /// nearest first.
    ///
    /// The list is complete, or the call is refused: with [`Error::Radius`] past the Johnson bound,
    /// and with [`Error::TooCostly`] past the `limit`. Both depend on the word, and most words are
    /// far cheaper than the worst.
    pub fn list_decode(
        &self,
        word: Received<'_>,
        radius: usize,
        limit: Limit,
    ) -> Result<Vec<Match<O::Symbol>>, Error> {
        // A codeword's cost is at least `ceiling` less its weight.
        let (mut candidates, mut ceiling, mut ranked) = (Vec::new(), 0, Vec::new());
        self.for_each_block(word, |position, costs| {
            ranked.clear();
            ranked.extend_from_slice(costs);
            let cutoff = *ranked.select_nth_unstable(SYMBOLS_A_BLOCK.min(costs.len() - 1)).1;
            ceiling += u64::from(cutoff);
            candidates.extend(cheaper(position, costs, cutoff, 0));
        })?;
        let blocks = word.blocks(self.inner.block_bytes());
        let erasures: u64 = blocks.map(|block| u64::from(block.erasures(&self.inner))).sum();
        let most_cost = 2 * radius.min(self.length()) as u64 + erasures;
        let threshold = ceiling.saturating_sub(most_cost);
        let codewords = match self.outer.list_decode_soft(&candidates, threshold, limit) {
            Err(Error::Threshold { least, .. }) => {
                let bound = (ceiling + 2).saturating_sub(least + erasures) / 2;
                return Err(Error::Radius { radius, bound: bound as usize });
            }
            outcome => outcome?,
        };
        let mut matches = self.rank(word, codewords)?;
        matches.retain(|found| found.cost <= most_cost);
        Ok(matches)
    }

    /// The codewords that Koetter–Vardy decoding finds with at most `constraints` interpolation
    /// constraints, nearest first. A symbol's weight is the amount by which its cost is below the
    /// mean for its block. For a Hadamard code, that is its Walsh–Hadamard coefficient.
    ///
    /// `constraints` alone fixes the work, as for [`SoftListDecode::list_decode_within`]. In return
    /// no radius is guaranteed, and the list may include distant codewords.
    pub fn list_decode_within(
        &self,
        word: Received<'_>,
        constraints: usize,
    ) -> Result<Vec<Match<O::Symbol>>, Error> {
        // Each symbol that gets a multiplicity takes a constraint, so only the heaviest matter.
        let (mut candidates, mut floor) = (Vec::new(), 0);
        self.for_each_block(word, |position, costs| {
            let mean = costs.iter().map(|&cost| u64::from(cost)).sum::<u64>() / costs.len() as u64;
            candidates.extend(cheaper(position, costs, mean as u32, floor));
            if candidates.len() / 2 > constraints {
                floor = candidates
                    .select_nth_unstable_by_key(constraints, |c| Reverse(c.weight))
                    .1
                    .weight;
                candidates.truncate(constraints);
            }
        })?;
        self.rank(word, self.outer.list_decode_within(&candidates, constraints)?)
    }

    /// Passes `visit` each block's position and the cost of every symbol there.
    fn for_each_block(
        &self,
        word: Received<'_>,
        mut visit: impl FnMut(usize, &[u32]),
    ) -> Result<(), Error> {
        word.check(&self.inner, self.outer.length())?;
        let mut costs = vec![0; 1 << self.inner.symbol_bits()];
        for (position, block) in word.blocks(self.inner.block_bytes()).enumerate() {
            self.inner.costs(block, &mut costs)?;
            visit(position, &costs);
        }
        Ok(())
    }

    fn rank(
        &self,
        word: Received<'_>,
        codewords: Vec<Vec<O::Symbol>>,
    ) -> Result<Vec<Match<O::Symbol>>, Error> {
        let (mut matches, mut sent) = (Vec::new(), vec![0; self.inner.block_bytes()]);
        for codeword in codewords {
            let mut cost = 0;
            for (symbol, block) in codeword.iter().zip(word.blocks(sent.len())) {
                self.inner.encode(symbol.index() as u16, &mut sent)?;
                cost += u64::from(block.cost(&self.inner, &sent));
            }
            matches.push(Match { codeword, cost });
        }
        matches.sort_unstable_by(|a, b| (a.cost, &a.codeword).cmp(&(b.cost, &b.codeword)));
        Ok(matches)
    }
}

/// The symbols that cost more than `floor` below `cutoff`, each weighted by how far below.
fn cheaper<S: Symbol>(
    position: usize,
    costs: &[u32],
    cutoff: u32,
    floor: u32,
) -> impl Iterator<Item = Candidate<S>> {
    let bar = cutoff.saturating_sub(floor);
    costs.iter().enumerate().filter(move |&(_, &cost)| cost < bar).map(move |(symbol, &cost)| {
        Candidate { position, symbol: S::from_index(symbol), weight: cutoff - cost }
    })
}
