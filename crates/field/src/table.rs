//! Fields chosen at run time.

use alloc::sync::Arc;
use alloc::vec;

use crate::{Field, FieldError, Symbol};

/// GF(2^k) modulo any primitive polynomial. Clones share their tables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gf<S> {
    bits: u32,
    exp: Arc<[S]>,
    log: Arc<[S]>,
}

impl<S: Symbol> Gf<S> {
    /// The field modulo `polynomial`, given with its top bit.
    pub fn new(polynomial: u32) -> Result<Self, FieldError> {
        let (bits, most) = (polynomial.checked_ilog2().unwrap_or(0), 8 * size_of::<S>() as u32);
        if !(1..=most).contains(&bits) {
            return Err(FieldError::Bits { bits, most });
        }
        let units = (1 << bits) - 1;
        let (mut exp, mut log) = (vec![S::ZERO; 2 * units], vec![S::ZERO; units + 1]);
        let mut power = 1;
        for i in 0..units {
            (exp[i], exp[i + units], log[power]) =
                (S::from_index(power), S::from_index(power), S::from_index(i));
            power = (power << 1) ^ ((power >> (bits - 1)) * polynomial as usize);
            if (power == 1) != (i + 1 == units) {
                return Err(FieldError::NotPrimitive(polynomial));
            }
        }
        Ok(Self { bits, exp: exp.into(), log: log.into() })
    }

    /// The field of `bits` bits modulo the least primitive polynomial.
    pub fn with_bits(bits: u32) -> Result<Self, FieldError> {
        let error = FieldError::Bits { bits, most: 8 * size_of::<S>() as u32 };
        if !(1..=8 * size_of::<S>() as u32).contains(&bits) {
            return Err(error);
        }
        (1 << bits..2 << bits).find_map(|polynomial| Self::new(polynomial).ok()).ok_or(error)
    }

    fn log(&self, a: S) -> usize {
        self.log[a.index() & (self.order() - 1)].index()
    }
}

impl<S: Symbol> Field for Gf<S> {
    type Symbol = S;

    fn bits(&self) -> u32 {
        self.bits
    }

    fn generator(&self) -> S {
        self.exp[1]
    }

    fn mul(&self, a: S, b: S) -> S {
        if a == S::ZERO || b == S::ZERO { S::ZERO } else { self.exp[self.log(a) + self.log(b)] }
    }

    fn inv(&self, a: S) -> S {
        if a == S::ZERO { a } else { self.exp[self.order() - 1 - self.log(a)] }
    }
}
