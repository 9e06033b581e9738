//! Field arithmetic on a vector of bytes.

use fearless_simd::prelude::*;

use crate::Field;
use crate::byte_field::ByteField;
use crate::linear::ByteMap;

/// One register of bytes.
pub(crate) type Vector<U> = <<U as Unit>::Simd as Simd>::u8s;

/// A [`ByteMap`] in registers. The sum of two maps is the `^` of these.
pub(crate) type Map<U> = [Vector<U>; 2];

/// The bytes in the widest vector.
const WIDEST: usize = 64;

/// A way to compute on vectors. A value exists only once the CPU is known to have its instructions.
///
/// The provided methods need only a byte shuffle. Products, and inverses, are taken in a *working
/// basis* of the unit's choice, between [`Self::enter`] and [`Self::leave`].
pub(crate) trait Unit: Copy {
    type Simd: Simd;

    /// The bytes in a vector.
    const LANES: usize = <Vector<Self> as SimdBase<Self::Simd>>::LEN;

    /// Whether part of a vector loads and stores as cheaply as the whole.
    const MASKS: bool = false;

    fn simd(self) -> Self::Simd;

    /// Runs `work`, and all that is inlined into it, with the unit's instructions enabled.
    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        self.simd().vectorize(work)
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Vector<Self> {
        SimdBase::splat(self.simd(), byte)
    }

    /// The bytes 0, 1, 2, …
    #[inline(always)]
    fn count(self) -> Vector<Self> {
        const COUNT: [u8; WIDEST] = {
            let (mut count, mut i) = ([0; WIDEST], 0);
            while i < WIDEST {
                count[i] = i as u8;
                i += 1;
            }
            count
        };
        SimdBase::from_slice(self.simd(), &COUNT[..Self::LANES])
    }

    /// `value` in the lanes where `selector` has the single bit `bit` set, and zero elsewhere.
    #[inline(always)]
    fn where_set(self, selector: Vector<Self>, bit: u8, value: Vector<Self>) -> Vector<Self> {
        (selector & self.splat(bit)).simd_eq(self.splat(bit)).select(value, self.splat(0))
    }

    /// Loads at most a vector, padded with zeros.
    #[inline(always)]
    fn load_part(self, bytes: &[u8]) -> Vector<Self> {
        let mut vector = self.splat(0);
        vector.as_mut_slice()[..bytes.len()].copy_from_slice(bytes);
        vector
    }

    /// Stores at most a vector.
    #[inline(always)]
    fn store_part(self, vector: Vector<Self>, bytes: &mut [u8]) {
        bytes.copy_from_slice(&vector.as_slice()[..bytes.len()]);
    }

    #[inline(always)]
    fn prepare(self, map: &ByteMap) -> Map<Self> {
        let [low, high] = &map.nibbles;
        [
            SimdBase::block_splat(SimdBase::load_array_ref(self.simd(), low)),
            SimdBase::block_splat(SimdBase::load_array_ref(self.simd(), high)),
        ]
    }

    #[inline(always)]
    fn apply(self, [low, high]: Map<Self>, bytes: Vector<Self>) -> Vector<Self> {
        // x86 has no byte shift, and the mask makes a wider one do.
        let shifted = (<Self::Simd as Simd>::u16s::from_bytes(bytes) >> 4).to_bytes();
        low.swizzle_dyn_within_blocks(bytes & self.splat(15))
            ^ high.swizzle_dyn_within_blocks(shifted & self.splat(15))
    }

    #[inline(always)]
    fn enter(self, _field: &ByteField, bytes: Vector<Self>) -> Vector<Self> {
        bytes
    }

    #[inline(always)]
    fn leave(self, _field: &ByteField, bytes: Vector<Self>) -> Vector<Self> {
        bytes
    }

    /// Horner's rule on the bits of `b`.
    #[inline(always)]
    fn mul(self, field: &ByteField, a: Vector<Self>, b: Vector<Self>) -> Vector<Self> {
        let (top, modulus) = (1 << (field.bits() - 1), self.splat(field.polynomial as u8));
        let (mut product, mut rest) = (self.where_set(b, top, a), b);
        for _ in 1..field.bits() {
            rest = rest + rest;
            product = (product + product)
                ^ self.where_set(product, top, modulus)
                ^ self.where_set(rest, top, a);
        }
        product
    }

    /// Multiplies by a `factor` that is given in the field's own basis.
    #[inline(always)]
    fn scale(self, field: &ByteField, bytes: Vector<Self>, factor: u8) -> Vector<Self> {
        self.apply(self.prepare(field.times(factor)), bytes)
    }

    #[inline(always)]
    fn inv(self, field: &ByteField, mut bytes: Vector<Self>) -> Vector<Self> {
        for byte in bytes.as_mut_slice() {
            *byte = field.inv(*byte);
        }
        bytes
    }
}

/// Looks nibbles up with a byte shuffle: AVX2, SSE4.2, NEON and WebAssembly.
#[derive(Clone, Copy)]
pub(crate) struct Shuffles<S>(pub(crate) S);

impl<S: Simd> Unit for Shuffles<S> {
    type Simd = S;

    #[inline(always)]
    fn simd(self) -> S {
        self.0
    }
}
