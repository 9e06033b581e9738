//! Fields chosen at run time.

use alloc::sync::Arc;
use core::fmt;

use crate::kernels::forward_kernels;
use crate::{Field, FieldError, Symbol, modular};

/// GF(2^k) modulo a polynomial of your choice. Bit i of a symbol is the coefficient of x^i.
///
/// `Gf<u8>` holds 1 to 8 bits, runs on the same kernels as [`Gf256`](crate::Gf256), and takes
/// 40 bytes of heap an element. `Gf<u16>` holds 1 to 16 bits and takes 10 KiB plus 6 bytes an
/// element. It uses vectors only to multiply by a constant, so where the basis is free,
/// [`Gf65536`](crate::Gf65536) is faster. Clones share their tables.
#[derive(Clone)]
pub struct Gf<S: Symbol> {
    polynomial: u32,
    tables: Arc<S::Tables>,
}

impl<S: Symbol> Gf<S> {
    /// The field modulo a primitive `polynomial`, given with its top bit. Its generator is x.
    pub fn new(polynomial: u32) -> Result<Self, FieldError> {
        Self::check_bits(polynomial.checked_ilog2().unwrap_or(0))?;
        Self::with_generator(polynomial, modular::mul(1, 2, polynomial))
            .map_err(|_| FieldError::NotPrimitive(polynomial))
    }

    /// The field of `bits` bits modulo the least primitive polynomial.
    pub fn with_bits(bits: u32) -> Result<Self, FieldError> {
        Self::check_bits(bits)?;
        let least = (1 << bits..2 << bits).find_map(|polynomial| Self::new(polynomial).ok());
        Ok(least.expect("every degree has a primitive polynomial"))
    }

    /// The field modulo any irreducible `polynomial`, such as AES's `0x11b` with generator 3.
    pub fn with_generator(polynomial: u32, generator: u32) -> Result<Self, FieldError> {
        Self::check_bits(polynomial.checked_ilog2().unwrap_or(0))?;
        if !modular::generates(generator, polynomial) {
            return Err(FieldError::NotGenerator { polynomial, generator });
        }
        let tables = Arc::new(S::tables(polynomial, S::from_index(generator as usize)));
        Ok(Self { polynomial, tables })
    }

    /// The field of a type that you declared with the `gf256` crate, from its two constants.
    ///
    /// Symbols are that type's own bits. Fails if it is wider than `S`.
    ///
    /// ```
    /// use gf256::gf::gf;
    /// use streamcode_field::{Field, Gf};
    ///
    /// #[gf(polynomial = 0x11b, generator = 0x3)]
    /// type rijndael;
    ///
    /// # fn main() -> Result<(), streamcode_field::FieldError> {
    /// let field = Gf::<u8>::from_gf256(rijndael::POLYNOMIAL, rijndael::GENERATOR)?;
    /// assert_eq!(field.mul(0x57, 0x83), (rijndael(0x57) * rijndael(0x83)).get());
    /// # Ok(())
    /// # }
    /// ```
    pub fn from_gf256(
        polynomial: impl Into<u128>,
        generator: impl Into<u128>,
    ) -> Result<Self, FieldError> {
        let polynomial = polynomial.into();
        Self::check_bits(polynomial.checked_ilog2().unwrap_or(0))?;
        Self::with_generator(polynomial as u32, generator.into().try_into().unwrap_or(u32::MAX))
    }

    /// The modulus, with its top bit.
    pub fn polynomial(&self) -> u32 {
        self.polynomial
    }

    fn check_bits(bits: u32) -> Result<(), FieldError> {
        let most = S::BITS;
        if (1..=most).contains(&bits) { Ok(()) } else { Err(FieldError::Bits { bits, most }) }
    }
}

impl<S: Symbol> Field for Gf<S> {
    type Symbol = S;

    #[inline]
    fn bits(&self) -> u32 {
        self.tables.bits()
    }

    #[inline]
    fn generator(&self) -> S {
        self.tables.generator()
    }

    #[inline]
    fn mul(&self, a: S, b: S) -> S {
        self.tables.mul(a, b)
    }

    #[inline]
    fn inv(&self, a: S) -> S {
        self.tables.inv(a)
    }

    forward_kernels!(field => field.tables);
}

impl<S: Symbol> PartialEq for Gf<S> {
    fn eq(&self, other: &Self) -> bool {
        (self.polynomial, self.generator()) == (other.polynomial, other.generator())
    }
}

impl<S: Symbol> Eq for Gf<S> {}

impl<S: Symbol> fmt::Debug for Gf<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Gf")
            .field("polynomial", &format_args!("{:#x}", self.polynomial))
            .field("generator", &self.generator())
            .finish()
    }
}
