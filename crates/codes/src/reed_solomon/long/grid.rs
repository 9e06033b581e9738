//! The symbols 0, 1, 2, … up to a code's greatest point, and the FFT on them.
//!
//! A *run* is 2^i consecutive symbols from a multiple of 2^i. The polynomial Wᵢ vanishes on the
//! first such run, and is constant on each of the others.

use alloc::boxed::Box;

use streamcode_field::fft::Fft;
use streamcode_field::{Field, Symbol};

/// The length of the runs that a grid is made of. A few of them fit on the stack.
pub(in crate::reed_solomon) const BLOCK: usize = 1 << 10;

const LEVELS: usize = 16;

/// Transforms beat a direct method that takes this many multiplications per point of the grid.
const BREAK_EVEN: usize = 256;

#[derive(Clone, Debug)]
pub(in crate::reed_solomon) struct Grid<F: Field> {
    pub(super) field: F,
    pub(super) fft: Fft<F>,
    /// The number of points: whole blocks, which cover those of the code.
    pub(super) span: usize,
    /// [`BLOCK`], or less if that covers the code.
    pub(super) block: usize,
    /// The value of the monic Wᵢ on its second run. The FFT's Wᵢ is 1 there.
    steps: [F::Symbol; LEVELS],
}

impl<F: Field> Grid<F> {
    /// The grid over `points`, if it beats a direct method that takes `products` for each of them.
    pub(in crate::reed_solomon) fn if_faster(
        field: &F,
        points: &[F::Symbol],
        products: usize,
    ) -> Option<Box<Self>> {
        let greatest = points.iter().max()?.index();
        let faster = points.len().saturating_mul(products) >= BREAK_EVEN * (greatest + 1);
        (Self::POSSIBLE && faster).then(|| Self::new(field, greatest + 1))
    }

    /// Codes of bytes are never long, so a program with no others need not link this module.
    pub(in crate::reed_solomon) const POSSIBLE: bool = F::Symbol::BITS > 8;

    /// The grid over the first `count` symbols.
    pub(in crate::reed_solomon) fn new(field: &F, count: usize) -> Box<Self> {
        let fft = Fft::new(field.clone());
        // The next monic polynomial is W·(W − step).
        let mut steps = [F::Symbol::ONE; LEVELS];
        for level in 1..field.bits() {
            let step = steps[level as usize - 1];
            let further = fft.subspace_polynomial(level - 1, F::Symbol::from_index(1 << level));
            let further = field.mul(further, step);
            steps[level as usize] = field.mul(further, further ^ step);
        }

        let block = BLOCK.min(count.next_power_of_two());
        let span = count.next_multiple_of(block);
        Box::new(Self { field: field.clone(), fft, span, block, steps })
    }

    /// The shortest run of at least `count` points and at least a block.
    pub(super) fn run_for(&self, count: usize) -> usize {
        count.next_power_of_two().max(self.block)
    }

    pub(super) fn to_coefficients(&self, run: &mut [F::Symbol], first: usize) {
        self.fft.to_coefficients(run, first).expect("a run of elements");
    }

    pub(super) fn to_values(&self, run: &mut [F::Symbol], first: usize) {
        self.fft.to_values(run, first).expect("a run of elements");
    }

    pub(super) fn differentiate(&self, coefficients: &mut [F::Symbol]) {
        self.fft.differentiate(coefficients).expect("a run of elements");
    }

    /// Given a polynomial on the half of a run that starts at the point `known`, fills in the other.
    ///
    /// Its degree is below the length of a half, or else equal to that and it is `monic`. Then the
    /// values miss one copy of the Wᵢ − Wᵢ(`known`) that vanishes on them.
    pub(super) fn double(&self, run: &mut [F::Symbol], known: usize, monic: bool) {
        let half = run.len() / 2;
        let (low, high) = run.split_at_mut(half);
        let (given, wanted) = if known & half == 0 { (low, high) } else { (high, low) };
        wanted.copy_from_slice(given);
        self.to_coefficients(wanted, known);
        if monic {
            wanted[0] ^= self.steps[half.ilog2() as usize];
        }
        self.to_values(wanted, known ^ half);
    }
}
