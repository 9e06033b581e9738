//! Fields of up to 8 bits, with a ready linear map for each factor.

use alloc::borrow::Cow;
use alloc::vec;

use super::byte_map::ByteMap;
use crate::modular;

/// The modulus of the field in which GFNI multiplies.
const AES: u32 = 0x11b;

/// The modulus and the generator of [`crate::Gf256`].
pub(crate) const POLYNOMIAL: u32 = 0x11d;
pub(crate) const GENERATOR: u8 = 2;

/// [`crate::Gf65536`] is taken modulo y² + y + this: the least byte that makes that irreducible.
pub(crate) const NORM_OF_Y: u8 = 0x20;

/// Multiplication by each element of [`crate::Gf256`].
pub(crate) static MULTIPLIERS: [ByteMap; 256] = {
    let mut multipliers = [ByteMap::ZERO; 256];
    fill_multipliers(&mut multipliers, POLYNOMIAL);
    multipliers
};

/// The vector tables of [`crate::Gf256`] and [`crate::Gf65536`].
pub(crate) static STANDARD: ByteField =
    ByteField::from_multipliers(POLYNOMIAL, GENERATOR, Cow::Borrowed(&MULTIPLIERS));

/// The tables behind `Gf<u8>`.
#[derive(Clone, Debug)]
#[cfg_attr(
    not(any(target_arch = "x86", target_arch = "x86_64")),
    allow(dead_code, reason = "only x86 has GFNI")
)]
pub(crate) struct ByteField {
    pub(crate) bits: u32,
    pub(crate) generator: u8,
    multipliers: Cow<'static, [ByteMap]>,
    pub(crate) inverses: [u8; 256],
    /// Multiplication by x, x², x³ and x⁴.
    pub(crate) shifts: [ByteMap; 4],
    /// GFNI's matrices for an isomorphism with AES's field, if this one has 8 bits too.
    pub(crate) to_aes: u64,
    pub(crate) from_aes: u64,
}

impl ByteField {
    /// `generator` must generate the field.
    pub(crate) fn new(polynomial: u32, generator: u8) -> Self {
        if polynomial == POLYNOMIAL {
            return Self { generator, ..STANDARD.clone() };
        }
        let mut multipliers = vec![ByteMap::ZERO; 1 << polynomial.ilog2()];
        fill_multipliers(&mut multipliers, polynomial);
        Self::from_multipliers(polynomial, generator, multipliers.into())
    }

    const fn from_multipliers(
        polynomial: u32,
        generator: u8,
        multipliers: Cow<'static, [ByteMap]>,
    ) -> Self {
        let bits = polynomial.ilog2();
        let times = match &multipliers {
            Cow::Borrowed(multipliers) => multipliers,
            Cow::Owned(multipliers) => multipliers.as_slice(),
        };
        let inverses = inverses(times, polynomial, generator);
        let (mut shifts, mut i) = ([ByteMap::ZERO; 4], 0);
        while i < shifts.len() {
            shifts[i] = times[modular::mul(1, 2 << i, polynomial) as usize];
            i += 1;
        }
        let to_aes = if bits == 8 { isomorphism(polynomial) } else { ByteMap::ZERO };
        let (to_aes, from_aes) = (to_aes.matrix, undo(&to_aes).matrix);
        Self { bits, generator, multipliers, inverses, shifts, to_aes, from_aes }
    }

    /// Multiplication by `factor`, or by zero if that is no element.
    #[inline(always)]
    pub(crate) fn times(&self, factor: u8) -> &ByteMap {
        self.multipliers.get(usize::from(factor)).unwrap_or(&ByteMap::ZERO)
    }
}

const fn fill_multipliers(multipliers: &mut [ByteMap], polynomial: u32) {
    let mut factor = 1;
    while factor < multipliers.len() {
        let (rest, mut columns, mut bit) = (factor & (factor - 1), [0; 8], 0);
        while bit < 8 {
            columns[bit] = match rest {
                0 => modular::mul(factor as u32, 1 << bit, polynomial) as u8,
                _ => multipliers[rest].apply(1 << bit) ^ multipliers[factor ^ rest].apply(1 << bit),
            };
            bit += 1;
        }
        multipliers[factor] = ByteMap::new(columns);
        factor += 1;
    }
}

/// Walks the powers of the generator upwards and downwards at once.
const fn inverses(multipliers: &[ByteMap], polynomial: u32, generator: u8) -> [u8; 256] {
    let back = modular::pow(generator as u32, multipliers.len() as u32 - 2, polynomial);
    let (mut inverses, mut up, mut down) = ([0; 256], 1, 1);
    while inverses[up as usize] == 0 {
        inverses[up as usize] = down;
        up = multipliers[generator as usize].apply(up);
        down = multipliers[back as usize].apply(down);
    }
    inverses
}

/// Sends x to a root in AES's field of `polynomial`, which is irreducible of degree 8.
const fn isomorphism(polynomial: u32) -> ByteMap {
    let mut root = 2;
    loop {
        let (mut powers, mut power, mut bit) = ([0; 8], 1, 0);
        while bit < 8 {
            (powers[bit], power) = (power as u8, modular::mul(power, root, AES));
            bit += 1;
        }
        let map = ByteMap::new(powers);
        if map.apply(polynomial as u8) == power as u8 {
            return map;
        }
        root += 1;
    }
}

/// The inverse of a bijection.
const fn undo(map: &ByteMap) -> ByteMap {
    let (mut columns, mut byte) = ([0; 8], u8::MAX);
    while byte > 0 {
        if map.apply(byte).is_power_of_two() {
            columns[map.apply(byte).ilog2() as usize] = byte;
        }
        byte -= 1;
    }
    ByteMap::new(columns)
}
