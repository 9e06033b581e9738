//! Multiplicities for weighted candidates, which come sorted by position, heaviest first.

use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::plan::{Limit, Plan};
use crate::Error;

/// A symbol that may have been sent at a position. A codeword's weight is the sum over the
/// candidates that it matches, so a symbol that is not listed has weight 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Candidate<S> {
    /// The position in the word.
    pub position: usize,
    /// The symbol.
    pub symbol: S,
    /// Its weight: a scaled probability or correlation, for example.
    pub weight: u32,
}

/// Koetter and Vardy's rule: raise the candidate with the most weight for each new constraint.
pub(super) fn for_constraints<S>(candidates: &[Candidate<S>], mut constraints: usize) -> Vec<u32> {
    let mut multiplicities = vec![0; candidates.len()];
    let entry = |i: usize, price: u32| {
        ((u64::from(candidates[i].weight) << 32) / u64::from(price), Reverse(i))
    };
    let mut queue: BinaryHeap<_> = (0..candidates.len()).map(|i| entry(i, 1)).collect();
    while let Some((_, Reverse(i))) = queue.pop() {
        let price = multiplicities[i] + 1;
        let Some(left) = constraints.checked_sub(price as usize) else { break };
        (constraints, multiplicities[i]) = (left, price);
        queue.push(entry(i, price + 1));
    }
    multiplicities
}

/// Cheap multiplicities that provably list every codeword of weight `threshold` or more, or `None`
/// if no word has that weight.
///
/// Relax a word to a probability distribution p over the candidates of each position, and take the
/// p of least Σp² whose expected weight is the threshold. Multiplicities proportional to that p are
/// asymptotically the best, and in the limit they succeed exactly when Σp² > k − 1, which is the
/// Johnson bound. This function tries them at growing scales. Floating point only guides the
/// search: [`is_complete`] is exact.
pub(super) fn for_threshold<S>(
    candidates: &[Candidate<S>],
    dimension: usize,
    threshold: u64,
    limit: Limit,
) -> Result<Option<(Vec<u32>, Plan)>, Error> {
    let heaviest: u64 = by_position(candidates).map(|rivals| u64::from(rivals[0].weight)).sum();
    if threshold > heaviest {
        return Ok(None);
    }
    // The margin keeps rounding from admitting the bound itself, where no scale would do.
    let johnson = (dimension - 1) as f64 * (1.0 + 1e-9);
    let at_bound = Spread::least(candidates, |spread| spread.energy > johnson);
    let least = if at_bound.energy > johnson { at_bound.weight as u64 } else { heaviest } + 1;
    if threshold < least {
        return Err(Error::Threshold { threshold, least });
    }
    let gain = Spread::least(candidates, |spread| spread.weight >= threshold as f64).gain;
    let mut shares = Vec::new();
    Spread::visit(candidates, gain, |i, share| shares.push((i, share)));

    let mut scale = 0.51 / shares.iter().fold(0.0, |most, &(_, share)| share.max(most));
    let mut orders = Vec::new();
    loop {
        let next: Vec<_> = shares.iter().map(|&(_, share)| (scale * share + 0.5) as u32).collect();
        scale *= 1.05;
        if next == orders {
            continue;
        }
        orders = next;
        let plan = Plan::for_multiplicities(dimension, &orders);
        // Some real word scores within one multiplicity of the expected score under p. If that is
        // below the degree bound, the exact test would fail.
        let expected: f64 = shares.iter().zip(&orders).map(|(s, &m)| s.1 * f64::from(m)).sum();
        let hopeless = expected + (plan.multiplicity() as f64) < plan.degree_bound() as f64;
        if hopeless && plan.multiplicity() < u64::from(u32::MAX) {
            continue;
        }
        plan.check::<S>(limit)?;
        let mut multiplicities = vec![0; candidates.len()];
        shares.iter().zip(&orders).for_each(|(&(i, _), &order)| multiplicities[i] = order);
        if is_complete(candidates, &multiplicities, plan.degree_bound() as usize, threshold) {
            return Ok(Some((multiplicities, plan)));
        }
    }
}

fn by_position<S>(candidates: &[Candidate<S>]) -> impl Iterator<Item = &[Candidate<S>]> {
    let mut rest = candidates;
    core::iter::from_fn(move || {
        let position = rest.first()?.position;
        rest.split_off(..rest.partition_point(|candidate| candidate.position == position))
    })
}

/// The distribution p = max(0, gain·weight − level), whose entries are called shares. The level of
/// a position is the least non-negative one for which its shares add up to at most 1.
struct Spread {
    gain: f64,
    /// Σ p·weight.
    weight: f64,
    /// Σ p².
    energy: f64,
}

impl Spread {
    /// The spread of least gain that passes a monotone `test`. Weights are integers, so nothing
    /// changes past gain 1, and that spread is the answer if none passes.
    fn least<S>(candidates: &[Candidate<S>], test: impl Fn(&Self) -> bool) -> Self {
        let at = |gain| {
            let mut spread = Self { gain, weight: 0.0, energy: 0.0 };
            Self::visit(candidates, gain, |i, share| {
                spread.weight += share * f64::from(candidates[i].weight);
                spread.energy += share * share;
            });
            spread
        };
        // Positive floats are ordered like their bits, so this bisects the exponent first.
        let (mut low, mut high) = (1e-30_f64.to_bits(), 1_f64.to_bits());
        for _ in 0..40 {
            let middle = low.midpoint(high);
            if test(&at(f64::from_bits(middle))) { high = middle } else { low = middle }
        }
        at(f64::from_bits(high))
    }

    /// Passes `visit` the index and share of each candidate whose share is positive.
    fn visit<S>(candidates: &[Candidate<S>], gain: f64, mut visit: impl FnMut(usize, f64)) {
        let mut start = 0;
        for rivals in by_position(candidates) {
            let (mut count, mut total) = (0, 0);
            for weight in rivals.iter().map(|rival| u64::from(rival.weight)) {
                if gain * (total - count * weight) as f64 >= 1.0 {
                    break;
                }
                (count, total) = (count + 1, total + weight);
            }
            for (i, rival) in (start..).zip(&rivals[..count as usize]) {
                let above_mean = (count * u64::from(rival.weight)) as f64 - total as f64;
                let levelled = (1.0 + gain * above_mean) / count as f64;
                visit(i, levelled.min(gain * f64::from(rival.weight)));
            }
            start += rivals.len();
        }
    }
}

/// Whether every word of weight `threshold` or more has multiplicities that add up to
/// `degree_bound`. This is a knapsack: how heavy can a word be while it stays below the bound?
fn is_complete<S>(
    candidates: &[Candidate<S>],
    mut multiplicities: &[u32],
    degree_bound: usize,
    threshold: u64,
) -> bool {
    // heaviest[s] is the most weight that the positions so far give for a score of at most s.
    let (mut heaviest, mut before) = (vec![0; degree_bound], vec![0; degree_bound]);
    for rivals in by_position(candidates) {
        before.copy_from_slice(&heaviest);
        let mut previous = None;
        for (rival, &order) in rivals.iter().zip(multiplicities) {
            // Of a run of rivals with one multiplicity, the first is the heaviest.
            if previous.replace(order) != Some(order) {
                for (best, &weight) in heaviest.iter_mut().skip(order as usize).zip(&before) {
                    *best = (weight + u64::from(rival.weight)).max(*best);
                }
            }
        }
        multiplicities = &multiplicities[rivals.len()..];
    }
    heaviest[degree_bound - 1] < threshold
}
