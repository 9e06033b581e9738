//! A bound on the chance of losing a frame when each bit flips independently. Only planners use it.
//!
//! A word *costs* 0 if it decodes right, 1 if it is erased and 2 if it is wrong, and a frame is
//! repaired if its words cost at most its check symbols in all. The code is linear, so a word's
//! cost depends only on its flips, and given their number k they are a uniformly random set.
//!
//! Take another codeword at distance w, and let j of the flips lie where the two differ. It is then
//! k + w − 2j from the received word, and j is hypergeometric. With t = ⌊(d − 1)/2⌋:
//!
//! | Decoder | Not right only if | Wrong only if |
//! |---|---|---|
//! | To half the distance | k > t | some codeword has k + w − 2j ≤ t |
//! | To the nearest codeword | some codeword has 2j ≥ w | some codeword has 2j > w |
//!
//! A union over the codewords bounds each chance, and the greatest value up to k makes the bound
//! rise with k. Words are independent, so the frame's cost is a convolution.

use alloc::vec;
use alloc::vec::Vec;

use libm::{exp, log, log1p, sqrt};

use super::code::FrameCode;
use super::inner::Inner;
use super::sync::SyncWord;

/// Every bound is raised by this factor, which is far more than rounding can take from it.
const ROUNDING: f64 = 1.0 + 1e-6;
/// The planner lets random data match the sync word this often in each frame's length.
const FALSE_STARTS: f64 = 0.125;
/// A missed sync word costs the packet code about this many frames, with its margin for chance.
const COST_OF_A_MISS: f64 = 3.0;

/// Binomial coefficients and chances, from the logarithms of factorials.
struct Binomials(Vec<f64>);

impl Binomials {
    fn up_to(most: usize) -> Self {
        let sums = (1..=most).scan(0.0, |sum, factor| {
            *sum += log(factor as f64);
            Some(*sum)
        });
        Self([0.0].into_iter().chain(sums).collect())
    }

    fn ln_choose(&self, count: usize, chosen: usize) -> f64 {
        self.0[count] - self.0[chosen] - self.0[count - chosen]
    }

    /// The chance of each number of flips among `bits` bits, from none up. `noise` is below 1.
    fn flips(&self, bits: usize, noise: f64) -> impl Iterator<Item = f64> {
        let (ln_flip, ln_keep) = (log(noise.max(f64::MIN_POSITIVE)), log1p(-noise));
        (0..=bits).map(move |k| {
            exp(self.ln_choose(bits, k) + k as f64 * ln_flip + (bits - k) as f64 * ln_keep)
        })
    }
}

/// Bounds on the cost of one inner word, for each number of flips. Both rise with the flips.
pub(crate) struct WordBound {
    binomials: Binomials,
    not_right: Vec<f64>,
    wrong: Vec<f64>,
}

impl WordBound {
    pub(crate) fn new(inner: Inner) -> Self {
        let [length, _, distance] = inner.parameters().map(|number| number as usize);
        let radius = (distance - 1) / 2;
        let binomials = Binomials::up_to(length);
        let mut codewords = vec![0.0; length + 1];
        inner.code().weights().for_each(|weight| codewords[weight] += 1.0);
        // The expected number of other codewords with at least `least(w)`/2 of the flips in them.
        let union = |flips: usize, least: &dyn Fn(usize) -> usize| -> f64 {
            let weights = (1..=length).filter(|&weight| codewords[weight] > 0.0);
            let terms = weights.flat_map(|weight| {
                let fewest = least(weight).div_ceil(2).max((flips + weight).saturating_sub(length));
                (fewest..=flips.min(weight)).map(move |shared| (weight, shared))
            });
            let term = |(weight, shared): (usize, usize)| {
                let ways = binomials.ln_choose(weight, shared)
                    + binomials.ln_choose(length - weight, flips - shared);
                codewords[weight] * exp(ways - binomials.ln_choose(length, flips))
            };
            terms.map(term).sum()
        };
        let (mut not_right, mut wrong) = (vec![0.0; length + 1], vec![0.0; length + 1]);
        for flips in radius + 1..=length {
            let (fails, errs) = match (wrong[flips - 1] < 1.0, inner.is_long()) {
                (false, _) => (1.0, 1.0),
                (true, true) => {
                    (union(flips, &|weight| weight), union(flips, &|weight| weight + 1))
                }
                (true, false) => (1.0, union(flips, &|weight| flips + weight - radius)),
            };
            not_right[flips] = fails.clamp(not_right[flips - 1], 1.0);
            wrong[flips] = errs.clamp(wrong[flips - 1], 1.0);
        }
        Self { binomials, not_right, wrong }
    }

    /// A word's cost when each bit flips with chance at most `noise`.
    pub(crate) fn costs(&self, noise: f64) -> Costs {
        if noise >= 1.0 {
            return Costs { erased: 0.0, wrong: 1.0 };
        }
        let chances = self.binomials.flips(self.wrong.len() - 1, noise);
        let mut costs = Costs { erased: 0.0, wrong: 0.0 };
        for ((chance, not_right), wrong) in chances.zip(&self.not_right).zip(&self.wrong) {
            costs.erased += chance * (not_right - wrong);
            costs.wrong += chance * wrong;
        }
        costs
    }

    /// The fewest flips that can cost a frame more than `checks`.
    pub(super) fn fewest_fatal_flips(&self, checks: u64) -> u64 {
        let first = |chances: &[f64]| chances.iter().take_while(|&&chance| chance == 0.0).count();
        let flips_for_two = (2 * first(&self.not_right)).min(first(&self.wrong)) as u64;
        ((checks + 1) * flips_for_two).div_ceil(2)
    }
}

/// The chances that one word costs 1 and 2.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Costs {
    pub(super) erased: f64,
    pub(super) wrong: f64,
}

impl Costs {
    pub(crate) fn mean(self) -> f64 {
        self.erased + 2.0 * self.wrong
    }

    pub(crate) fn variance(self) -> f64 {
        (self.erased + 4.0 * self.wrong - self.mean() * self.mean()).max(0.0)
    }

    /// A bound on the chance that `words` words cost more than `checks`, which is fewer.
    ///
    /// The chance of a total m is the coefficient aₘ of P(x)ⁿ, where P(x) = p₀ + p₁x + p₂x².
    /// Differentiating gives (m + 1)·p₀·aₘ₊₁ = (n − m)·p₁·aₘ + (2n − m + 1)·p₂·aₘ₋₁, in which
    /// nothing cancels while m ≤ n. Chernoff's bound covers the totals past the ones summed.
    pub(crate) fn tail(self, words: u64, checks: u64) -> f64 {
        const RESCALE: f64 = 1e100;
        let count = words as f64;
        if count * self.mean() >= checks as f64 + 1.0 {
            return 1.0;
        }
        let right = 1.0 - self.erased - self.wrong;
        let (erased, wrong) = (self.erased / right, self.wrong / right);
        let last = words.min(checks + 12 + (6.0 * sqrt(count * self.variance())) as u64);
        // The coefficients and their sum are in units of e to the `ln_unit`, so as not to underflow.
        let mut ln_unit = count * log1p(-self.erased - self.wrong);
        let (mut previous, mut current, mut sum) = (0.0, 1.0, 0.0);
        for total in 0..last {
            let m = total as f64;
            let (one, two) = ((count - m) / (m + 1.0), (2.0 * count - m + 1.0) / (m + 1.0));
            (previous, current) = (current, one * erased * current + two * wrong * previous);
            sum += if total >= checks { current } else { 0.0 };
            if current > RESCALE {
                (previous, current, sum) = (previous / RESCALE, current / RESCALE, sum / RESCALE);
                ln_unit += log(RESCALE);
            }
        }
        (ROUNDING * (exp(ln_unit + log(sum)) + self.chernoff(count, last as f64 + 1.0))).min(1.0)
    }

    /// P(s)ⁿ/s^`least` bounds the chance of a total of `least` or more, for any s ≥ 1.
    fn chernoff(self, count: f64, least: f64) -> f64 {
        let Self { erased, wrong } = self;
        let (right, share) = (1.0 - erased - wrong, least / count);
        let linear = (1.0 - share) * erased;
        let root = sqrt(linear * linear + 4.0 * (2.0 - share) * share * wrong * right);
        let s = (2.0 * share * right / (linear + root).max(1e-100)).max(1.0);
        exp(count * log(right + s * (erased + s * wrong)) - least * log(s))
    }
}

impl SyncWord {
    /// The word that costs least, in length and in misses, before frames of about `frame_bytes`.
    pub(crate) fn for_noise(noise: f64, frame_bytes: u64) -> Self {
        let binomials = Binomials::up_to(8 * Self::MOST_BYTES as usize);
        let most_tolerant = |bytes: u64| {
            // Each bit of a frame is a start, in two polarities.
            let mut spare = FALSE_STARTS / (16 * frame_bytes) as f64;
            let allowed = binomials.flips(8 * bytes as usize, 0.5).take_while(|chance| {
                spare -= chance;
                spare >= 0.0
            });
            (0..allowed.count() as u64).rev().find_map(|errors| Self::new(bytes, errors))
        };
        let cost = |&(word, miss): &(Self, f64)| {
            word.bytes() as f64 / frame_bytes as f64 + COST_OF_A_MISS * miss
        };
        let words = (1..=Self::MOST_BYTES).filter_map(most_tolerant);
        let best =
            words.map(|word| (word, word.miss(noise))).min_by(|a, b| cost(a).total_cmp(&cost(b)));
        best.expect("random data does not match the longest word").0
    }

    /// The chance that more of the word's bits flip than it allows.
    fn miss(self, noise: f64) -> f64 {
        let bits = 8 * self.bytes() as usize;
        let binomials = Binomials::up_to(bits);
        let missed: f64 = binomials.flips(bits, noise).skip(self.errors() as usize + 1).sum();
        (ROUNDING * missed).min(1.0)
    }
}

impl FrameCode {
    /// A bound on the chance of losing a frame when each bit flips with chance at most `noise`.
    pub(crate) fn loss(self, words: &WordBound, noise: f64) -> f64 {
        let missed = self.sync.map_or(0.0, |word| word.miss(noise));
        (words.costs(noise).tail(self.words(), self.checks.into()) + missed).min(1.0)
    }
}
