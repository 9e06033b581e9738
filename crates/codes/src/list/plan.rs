//! The choice of list-decoding parameters, and their cost: arithmetic only.
//!
//! Give x the degree 1 and y the degree k − 1. A zero of order m is m·(m + 1)/2 linear constraints
//! on Q, so a Q of degree below D exists once there are more such monomials than constraints. If a
//! codeword f passes through zeros whose orders add up to D, then Q(x, f(x)) has more roots than
//! its degree, and f is a root of Q.

use crate::Error;
use crate::error::check_range;

/// The length of the longest Reed–Solomon code.
const LONGEST: usize = 1 << 16;

/// The most that a list decoder may spend. The default is 2^36 field operations, which is seconds
/// with vector kernels, and 256 MiB.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limit {
    operations: u64,
    memory_bytes: u64,
}

impl Default for Limit {
    fn default() -> Self {
        Self { operations: 1 << 36, memory_bytes: 1 << 28 }
    }
}

impl Limit {
    /// This limit, with another bound on [`Plan::operations`].
    #[must_use]
    pub fn with_operations(self, operations: u64) -> Self {
        Self { operations, ..self }
    }

    /// This limit, with another bound on the bytes of [`Plan::memory_symbols`]. The bound is at
    /// most 2 GiB.
    #[must_use]
    pub fn with_memory_bytes(self, memory_bytes: u64) -> Self {
        Self { memory_bytes: memory_bytes.min(i32::MAX as u64), ..self }
    }
}

/// The parameters of a list decoder, and what they cost. Numbers too large to hold saturate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Plan {
    multiplicity: u128,
    constraints: u128,
    degree_bound: u128,
    y_degree: u128,
    list_size: u128,
}

/// The monomials xⁱ·yʲ of a plan that is within a limit: j < `rows` and i + j·`y_degree` < `width`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub(super) rows: usize,
    pub(super) width: usize,
    pub(super) y_degree: usize,
}

impl Plan {
    /// The cheapest plan that lists every codeword of a [`length`, `dimension`] code within
    /// `radius` errors. It exists when (length − radius)² > length·(dimension − 1).
    pub fn for_radius(length: usize, dimension: usize, radius: usize) -> Result<Self, Error> {
        check_range("the code's length", length, 1, LONGEST)?;
        check_range("the code's dimension", dimension, 1, length)?;
        match Self::for_agreement(length, dimension, length.saturating_sub(radius)) {
            Err(Error::Threshold { least, .. }) => {
                Err(Error::Radius { radius, bound: length + 1 - least as usize })
            }
            plan => plan,
        }
    }

    /// The cheapest plan that lists every codeword matching `agreement` out of `candidates`
    /// symbols. It exists when agreement² > candidates·(dimension − 1).
    pub fn for_agreement(
        candidates: usize,
        dimension: usize,
        agreement: usize,
    ) -> Result<Self, Error> {
        check_range("the code's dimension", dimension, 1, LONGEST)?;
        check_range("the agreement", agreement, 0, LONGEST)?;
        let (candidates, y_degree) = (candidates as u128, dimension as u128 - 1);
        let least = (candidates * y_degree).isqrt() + 1;
        if (agreement as u128) < least {
            return Err(Error::Threshold { threshold: agreement as u64, least: least as u64 });
        }
        // The loop ends before the multiplicity reaches candidates·y_degree < 2^32. Past 1,024,
        // where no plan is practical, the search skips multiplicities.
        let mut multiplicity: u128 = 1;
        loop {
            let constraints = candidates * (multiplicity * (multiplicity + 1) / 2);
            let degree_bound = multiplicity * agreement as u128;
            if let Some(plan) = Self::new(multiplicity, constraints, degree_bound, y_degree) {
                return Ok(plan);
            }
            multiplicity += 1 + multiplicity / 1024;
        }
    }

    /// The most costly plan that a given number of interpolation `constraints` can lead to.
    pub fn for_constraints(dimension: usize, constraints: usize) -> Result<Self, Error> {
        check_range("the code's dimension", dimension, 1, LONGEST)?;
        let constraints = constraints as u128;
        let plan = Self::tightest(((8 * constraints + 1).isqrt() - 1) / 2, constraints, dimension);
        // Fewer constraints can need a longer list, at the same or a lower degree bound.
        let longest = (plan.degree_bound - 1).checked_div(plan.y_degree);
        Ok(Self { list_size: longest.unwrap_or(plan.list_size), ..plan })
    }

    pub(super) fn for_multiplicities(dimension: usize, multiplicities: &[u32]) -> Self {
        let orders = || multiplicities.iter().map(|&order| u128::from(order));
        let constraints = orders().map(|order| order * (order + 1) / 2).sum();
        Self::tightest(orders().max().unwrap_or(0), constraints, dimension)
    }

    /// The plan with the least degree bound.
    fn tightest(multiplicity: u128, constraints: u128, dimension: usize) -> Self {
        let y_degree = dimension as u128 - 1;
        let plan = |degree_bound| Self::new(multiplicity, constraints, degree_bound, y_degree);
        let degree_bound =
            least(1, (2 * constraints * y_degree).isqrt() + 1, |d| plan(d).is_some());
        plan(degree_bound).expect("there are at least D²/(2·y_degree) monomials")
    }

    /// The plan with the shortest list, if there are enough monomials.
    fn new(
        multiplicity: u128,
        constraints: u128,
        degree_bound: u128,
        y_degree: u128,
    ) -> Option<Self> {
        let plan =
            |list_size| Self { multiplicity, constraints, degree_bound, y_degree, list_size };
        let enough = |list_size| plan(list_size).monomials() > constraints;
        let longest = (degree_bound - 1).checked_div(y_degree).unwrap_or(constraints);
        enough(longest).then(|| plan(least(0, longest, enough)))
    }

    fn monomials(&self) -> u128 {
        (self.list_size + 1) * (2 * self.degree_bound - self.list_size * self.y_degree) / 2
    }

    /// The highest order of a zero of the interpolation polynomial.
    pub fn multiplicity(&self) -> u64 {
        saturate(self.multiplicity)
    }

    /// The number of linear constraints on the interpolation polynomial.
    pub fn constraints(&self) -> u64 {
        saturate(self.constraints)
    }

    /// The most codewords that the list can hold.
    pub fn list_size(&self) -> u64 {
        saturate(self.list_size)
    }

    /// About how many field multiplications interpolation takes, nearly all in vector kernels.
    pub fn operations(&self) -> u64 {
        let row = self.monomials() + self.constraints / 2;
        saturate(self.constraints.saturating_mul(self.list_size + 4).saturating_mul(row))
    }

    /// The peak memory of interpolation and root finding, in symbols. It excludes the candidates,
    /// the list itself, and a few machine words per entry of the list.
    pub fn memory_symbols(&self) -> u64 {
        let interpolation =
            (self.list_size + 4).saturating_mul(self.monomials() + self.constraints);
        let polynomial = (self.list_size + 1) * self.degree_bound + self.y_degree + 1;
        saturate(
            interpolation
                .max((self.list_size + 1).saturating_mul(polynomial))
                .saturating_add(polynomial),
        )
    }

    /// A codeword is listed if the orders of the zeros that it passes through add up to this.
    pub(super) fn degree_bound(&self) -> u64 {
        saturate(self.degree_bound)
    }

    pub(super) fn check<S>(&self, limit: Limit) -> Result<(), Error> {
        let Limit { operations: most_operations, memory_bytes: most_bytes } = limit;
        let operations = self.operations();
        let memory_bytes = self.memory_symbols().saturating_mul(size_of::<S>() as u64);
        if operations > most_operations || memory_bytes > most_bytes {
            return Err(Error::TooCostly { operations, memory_bytes, most_operations, most_bytes });
        }
        Ok(())
    }

    pub(super) fn shape(&self) -> Shape {
        Shape {
            rows: self.list_size as usize + 1,
            width: self.degree_bound as usize,
            y_degree: self.y_degree as usize,
        }
    }
}

fn saturate(number: u128) -> u64 {
    number.try_into().unwrap_or(u64::MAX)
}

/// The least number from `low` up that passes a monotone `test`, which `high` passes.
fn least(mut low: u128, mut high: u128, test: impl Fn(u128) -> bool) -> u128 {
    while low < high {
        let middle = low.midpoint(high);
        if test(middle) { high = middle } else { low = middle + 1 }
    }
    high
}
