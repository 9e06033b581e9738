//! Query lists that overlap little.

use alloc::vec::Vec;

use rand::Rng;
use streamcode_field::Field;

use crate::error::{Error, zeroed};
use crate::{Curve, ReedMuller};

/// How many random curves are tried before giving up on finding one that fits under the cap.
const ATTEMPTS: u32 = 256;

/// Draws the curves of many queries so that no position is read more than `cap` times in all.
///
/// This is the paper's resampling lemma. It keeps one byte for each position of the code.
///
/// ```
/// use rand::SeedableRng;
/// use streamcode_field::Gf256;
/// use streamcode_ldc::{QueryLists, ReedMuller};
///
/// let mut lists = QueryLists::new(ReedMuller::new(Gf256, 2, 1)?, 2)?;
/// let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
/// let mut reads = vec![0; 256 * 256];
/// for target in 0..10 {
///     lists.draw(target, &mut rng)?.positions().for_each(|at| reads[at as usize] += 1);
/// }
/// assert!(reads.iter().all(|&count| count <= 2));
/// # Ok::<(), streamcode_ldc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct QueryLists<F> {
    code: ReedMuller<F>,
    cap: u8,
    reads: Vec<u8>,
}

/// The least cap that resampling meets easily, for `curves` curves in all over a field of `order`
/// elements and a code of `length` positions. Returns `None` if 255 is too little.
///
/// At this cap, the expected number of positions on the last curve that have already reached the
/// cap is at most ½.
pub fn least_overlap(order: usize, length: u64, curves: u64) -> Option<u8> {
    let points = order.saturating_sub(1) as f64;
    let (others, density) = (curves.saturating_sub(1), points / length as f64);
    // Chernoff's bound for a binomial count: Pr[reads ≥ cap] ≤ E[z^reads] / z^cap, for any z ≥ 1.
    let full = |cap: u8| {
        let z = f64::from(cap) / (others as f64 * density);
        let chernoff = libm::exp(f64::from(cap) * (1.0 - 1.0 / z - libm::log(z)));
        // For few reads it is better to count the sets of `cap` curves that could meet.
        let sets = (0..u64::from(cap))
            .map(|i| others.saturating_sub(i) as f64 * density / (i + 1) as f64)
            .product::<f64>();
        if z > 1.0 { sets.min(chernoff) } else { sets }
    };
    (1..=u8::MAX).find(|&cap| points * full(cap) <= 0.5)
}

impl<F: Field> QueryLists<F> {
    /// Empty lists for `code`.
    pub fn new(code: ReedMuller<F>, cap: u8) -> Result<Self, Error> {
        Ok(Self { reads: zeroed("counters", code.length())?, code, cap })
    }

    /// Forgets every curve drawn.
    pub fn clear(&mut self) {
        self.reads.fill(0);
    }

    /// Draws curves through `target` until one fits under the cap, and counts its positions.
    pub fn draw(&mut self, target: u64, rng: &mut (impl Rng + ?Sized)) -> Result<Curve, Error> {
        for _ in 0..ATTEMPTS {
            let curve = self.code.curve(target, rng)?;
            let blocked = curve.positions().position(|position| {
                let reads = &mut self.reads[position as usize];
                let full = *reads == self.cap;
                *reads += u8::from(!full);
                full
            });
            let Some(counted) = blocked else { return Ok(curve) };
            curve.positions().take(counted).for_each(|position| self.reads[position as usize] -= 1);
        }
        Err(Error::Crowded { cap: self.cap, attempts: ATTEMPTS })
    }
}
