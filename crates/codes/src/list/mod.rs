//! List decoding of Reed–Solomon codes, up to the Johnson bound.
//!
//! Beyond half the minimum distance several codewords may be near a received word, and these
//! decoders return them all. Each assigns multiplicities to points (x, y), interpolates a
//! polynomial Q(x, y) that vanishes with those multiplicities, and finds its roots y = f(x). They
//! differ only in how they choose the multiplicities:
//!
//! | Input | Call | Returns |
//! |---|---|---|
//! | A word, with erasures | [`ReedSolomon::list_decode`] | every codeword within a radius (Guruswami–Sudan) |
//! | A set of symbols at each position | [`ReedSolomon::list_recover`] | every codeword with a given agreement |
//! | Weighted symbols | [`SoftListDecode::list_decode_soft`] | every codeword of a given weight or more |
//! | Weighted symbols | [`SoftListDecode::list_decode_within`] | the codewords found at a fixed cost (Koetter–Vardy) |
//!
//! The cost of a complete list grows without bound near the Johnson radius. A [`Plan`] gives the
//! cost beforehand, and a call that would exceed its [`Limit`] fails before doing the work.
//!
//! ```
//! use streamcode_codes::list::{Limit, Plan};
//! use streamcode_codes::{Error, ReedSolomon};
//! use streamcode_field::Gf256;
//!
//! let code = ReedSolomon::new(Gf256, 255, 31)?; // unique decoding stops at 112 errors
//! let mut sent = [7; 255];
//! code.encode(&mut sent)?;
//! let mut word = sent;
//! (0..150).for_each(|i| word[i] ^= (i * i % 251 + 1) as u8);
//! assert_eq!(code.list_decode(&word, &[], 150, Limit::default())?, [sent]);
//!
//! assert_eq!(Plan::for_radius(255, 31, 150)?.multiplicity(), 2);
//! let refusal = code.list_decode(&word, &[], 167, Limit::default());
//! assert!(matches!(refusal, Err(Error::TooCostly { .. })));
//! # Ok::<(), Error>(())
//! ```

mod interpolate;
mod plan;
mod roots;
mod weights;

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use streamcode_field::{Field, Symbol};

use crate::error::{ERASURE, check_length, check_range, clear_erased};
use crate::{Error, OuterCode, ReedSolomon};
use interpolate::Zero;
pub use plan::{Limit, Plan};
pub use weights::Candidate;

/// A code that can be list-decoded from weighted symbols. Lists come heaviest first.
pub trait SoftListDecode: OuterCode {
    /// Every codeword whose weight is at least `threshold`.
    ///
    /// Fails with [`Error::Threshold`] if the threshold is past the Johnson bound, and with
    /// [`Error::TooCostly`] if the work would exceed `limit`. The cost in that error is a lower
    /// bound: it belongs to the cheapest multiplicities that the search had not yet ruled out.
    fn list_decode_soft(
        &self,
        candidates: &[Candidate<Self::Symbol>],
        threshold: u64,
        limit: Limit,
    ) -> Result<Vec<Vec<Self::Symbol>>, Error>;

    /// The codewords that Koetter–Vardy decoding finds with at most `constraints` linear
    /// constraints on the interpolation polynomial.
    ///
    /// More constraints find codewords of lower weight. [`Plan::for_constraints`] gives the cost,
    /// which must be within the default [`Limit`].
    fn list_decode_within(
        &self,
        candidates: &[Candidate<Self::Symbol>],
        constraints: usize,
    ) -> Result<Vec<Vec<Self::Symbol>>, Error>;
}

impl<F: Field> ReedSolomon<F> {
    /// Every codeword that differs from `word` in at most `radius` of the positions not erased,
    /// nearest first.
    ///
    /// The parameters are those of [`Plan::for_radius`], for the positions not erased.
    pub fn list_decode(
        &self,
        word: &[F::Symbol],
        erasures: &[usize],
        radius: usize,
        limit: Limit,
    ) -> Result<Vec<Vec<F::Symbol>>, Error> {
        self.check_length(word)?;
        clear_erased(self.field(), &mut word.to_vec(), erasures)?;
        let mut candidates: Vec<_> = (word.iter().enumerate())
            .map(|(position, &symbol)| Candidate { position, symbol, weight: 1 })
            .collect();
        for &position in erasures {
            check_range(ERASURE, position, 0, word.len() - 1)?;
            candidates[position].weight = 0;
        }
        candidates.retain(|candidate| candidate.weight > 0);
        if candidates.len() < self.dimension() {
            let erasures = word.len() - candidates.len();
            return Err(Error::Uncorrectable { parity: self.distance() - 1, erasures });
        }
        let plan = Plan::for_radius(candidates.len(), self.dimension(), radius)?;
        self.list_uniformly(&candidates, &plan, candidates.len() - radius, limit)
    }

    /// Every codeword whose symbol is in `lists` at `agreement` positions or more, best first.
    ///
    /// The parameters are those of [`Plan::for_agreement`], for the distinct symbols listed.
    pub fn list_recover(
        &self,
        lists: &[impl AsRef<[F::Symbol]>],
        agreement: usize,
        limit: Limit,
    ) -> Result<Vec<Vec<F::Symbol>>, Error> {
        check_length("lists", lists.len(), self.length())?;
        check_range("the agreement", agreement, 0, self.length())?;
        let mut candidates = Vec::new();
        for (position, list) in lists.iter().enumerate() {
            let listed = list.as_ref().iter();
            candidates.extend(listed.map(|&symbol| Candidate { position, symbol, weight: 1 }));
        }
        candidates.sort_unstable_by_key(|c| (c.position, c.symbol));
        candidates.dedup();
        let candidates = self.sorted(&candidates)?;
        let plan = Plan::for_agreement(candidates.len(), self.dimension(), agreement)?;
        self.list_uniformly(&candidates, &plan, agreement, limit)
    }

    fn list_uniformly(
        &self,
        candidates: &[Candidate<F::Symbol>],
        plan: &Plan,
        agreement: usize,
        limit: Limit,
    ) -> Result<Vec<Vec<F::Symbol>>, Error> {
        plan.check::<F::Symbol>(limit)?;
        let multiplicities = vec![plan.multiplicity() as u32; candidates.len()];
        self.list(candidates, &multiplicities, plan, agreement as u64)
    }

    /// The roots of the interpolation polynomial whose weight is at least `threshold`.
    fn list(
        &self,
        candidates: &[Candidate<F::Symbol>],
        multiplicities: &[u32],
        plan: &Plan,
        threshold: u64,
    ) -> Result<Vec<Vec<F::Symbol>>, Error> {
        let field = self.field();
        let zeros = candidates.iter().zip(multiplicities).filter(|&(_, &order)| order > 0);
        let zeros = zeros.map(|(candidate, &order)| Zero {
            x: self.points()[candidate.position],
            y: field.div(candidate.symbol, self.multipliers()[candidate.position]),
            order: order as usize,
        });
        let shape = plan.shape();
        let polynomial = interpolate::interpolate(field, shape, zeros);
        let mut found = Vec::new();
        for coefficients in roots::roots(field, shape, polynomial) {
            let mut codeword = vec![F::Symbol::ZERO; self.length()];
            self.evaluate(&coefficients, &mut codeword)?;
            let matched = candidates.iter().filter(|c| codeword[c.position] == c.symbol);
            let weight: u64 = matched.map(|c| u64::from(c.weight)).sum();
            if weight >= threshold {
                found.push((Reverse(weight), codeword));
            }
        }
        found.sort_unstable();
        Ok(found.into_iter().map(|(_, codeword)| codeword).collect())
    }

    /// Checks the candidates, and sorts those of positive weight by position, heaviest first.
    fn sorted(
        &self,
        candidates: &[Candidate<F::Symbol>],
    ) -> Result<Vec<Candidate<F::Symbol>>, Error> {
        let mut sorted = candidates.to_vec();
        sorted.sort_unstable_by_key(|c| (c.position, c.symbol));
        let (order, mut previous) = (self.field().order(), None);
        for (position, symbol) in sorted.iter().map(|c| (c.position, c.symbol.index())) {
            check_range("a candidate's position", position, 0, self.length() - 1)?;
            if symbol >= order {
                return Err(Error::Symbol { position, symbol, order });
            }
            if previous.replace((position, symbol)) == Some((position, symbol)) {
                return Err(Error::Repeated { what: "candidate", position, symbol });
            }
        }
        sorted.retain(|candidate| candidate.weight > 0);
        for rivals in sorted.chunk_by_mut(|a, b| a.position == b.position) {
            rivals.sort_unstable_by_key(|c| Reverse(c.weight));
        }
        Ok(sorted)
    }
}

impl<F: Field> SoftListDecode for ReedSolomon<F> {
    fn list_decode_soft(
        &self,
        candidates: &[Candidate<F::Symbol>],
        threshold: u64,
        limit: Limit,
    ) -> Result<Vec<Vec<F::Symbol>>, Error> {
        let candidates = self.sorted(candidates)?;
        match weights::for_threshold(&candidates, self.dimension(), threshold, limit)? {
            Some((multiplicities, plan)) => {
                self.list(&candidates, &multiplicities, &plan, threshold)
            }
            None => Ok(Vec::new()),
        }
    }

    fn list_decode_within(
        &self,
        candidates: &[Candidate<F::Symbol>],
        constraints: usize,
    ) -> Result<Vec<Vec<F::Symbol>>, Error> {
        let candidates = self.sorted(candidates)?;
        Plan::for_constraints(self.dimension(), constraints)?
            .check::<F::Symbol>(Limit::default())?;
        let multiplicities = weights::for_constraints(&candidates, constraints);
        let plan = Plan::for_multiplicities(self.dimension(), &multiplicities);
        self.list(&candidates, &multiplicities, &plan, 1)
    }
}
