//! Bit-by-bit arithmetic modulo a binary polynomial of degree 1 to 16.
//!
//! Every table is built from these functions, which are slow but also run at compile time.

/// The carry-less product of `a` and `b`, reduced modulo the non-zero `polynomial`.
pub(crate) const fn mul(a: u32, b: u32, polynomial: u32) -> u32 {
    let (mut product, mut bits) = (0u32, b);
    while bits != 0 {
        product ^= a << bits.trailing_zeros();
        bits &= bits - 1;
    }
    while product.leading_zeros() <= polynomial.leading_zeros() {
        product ^= polynomial << (polynomial.leading_zeros() - product.leading_zeros());
    }
    product
}

pub(crate) const fn pow(base: u32, exponent: u32, polynomial: u32) -> u32 {
    if exponent == 0 {
        return 1;
    }
    let root = pow(base, exponent / 2, polynomial);
    let square = mul(root, root, polynomial);
    if exponent % 2 == 1 { mul(square, base, polynomial) } else { square }
}

/// Tabulates the linear map that takes bit i to `columns[i]`, with one XOR for each entry. The
/// compiler interprets constants slowly, and a multiplication for each entry would take seconds.
pub(crate) const fn span<const ENTRIES: usize>(columns: &[u16]) -> [u16; ENTRIES] {
    let (mut table, mut bit) = ([0; ENTRIES], 0);
    while 1 << bit < ENTRIES {
        let (top, column, mut rest) = (1 << bit, columns[bit], 0);
        while rest < top {
            table[top + rest] = table[rest] ^ column;
            rest += 1;
        }
        bit += 1;
    }
    table
}

/// Whether the powers of `element` are all the non-zero residues. If so, the residues are a field.
pub(crate) fn generates(element: u32, polynomial: u32) -> bool {
    let units: u32 = (1 << polynomial.ilog2()) - 1;
    let is_period = |exponent| pow(element, exponent, polynomial) == 1;
    let mut divisors =
        (1..=units.isqrt()).filter(|&d| units.is_multiple_of(d)).flat_map(|d| [d, units / d]);
    element <= units && is_period(units) && !divisors.any(|d| d < units && is_period(d))
}
