//! Arithmetic modulo a polynomial of degree 1 to 16, on `gf256`'s carry-less integers.
//!
//! It is slow, runs at compile time too, and is what every table is built from.

use gf256::p32;

pub(crate) const fn mul(a: u32, b: u32, polynomial: u32) -> u32 {
    p32(a).naive_wrapping_mul(p32(b)).naive_rem(p32(polynomial)).get()
}

pub(crate) const fn pow(base: u32, exponent: u32, polynomial: u32) -> u32 {
    if exponent == 0 {
        return 1;
    }
    let root = pow(base, exponent / 2, polynomial);
    let square = mul(root, root, polynomial);
    if exponent % 2 == 1 { mul(square, base, polynomial) } else { square }
}

/// Whether the powers of `element` are all the non-zero residues. If so, the residues are a field.
pub(crate) fn generates(element: u32, polynomial: u32) -> bool {
    let units: u32 = (1 << polynomial.ilog2()) - 1;
    let is_period = |exponent| pow(element, exponent, polynomial) == 1;
    let mut divisors =
        (1..=units.isqrt()).filter(|&d| units.is_multiple_of(d)).flat_map(|d| [d, units / d]);
    element <= units && is_period(units) && !divisors.any(|d| d < units && is_period(d))
}
