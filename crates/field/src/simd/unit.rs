//! Field arithmetic on a vector of bytes.

use fearless_simd::prelude::*;

use super::byte_map::ByteMap;
use super::byte_tables::ByteField;

/// One register of bytes.
pub(crate) type Vector<U> = <<U as Unit>::Simd as Simd>::u8s;

/// A [`ByteMap`] in registers. The sum of two maps is the `^` of these.
pub(crate) type Map<U> = [Vector<U>; 2];

/// The bytes in the widest vector.
const WIDEST: usize = 64;

/// A set of vector instructions. A value exists only once the processor is known to have them.
///
/// The provided methods need only a byte shuffle. Lane-by-lane products and inverses are taken in a
/// *working basis* of the unit's choice: [`Self::enter`] converts to it, and [`Self::leave`] back.
pub(crate) trait Unit: Copy {
    type Simd: Simd;

    /// The bytes in a vector.
    const LANES: usize = <Vector<Self> as SimdBase<Self::Simd>>::LEN;

    /// Whether part of a vector loads and stores as cheaply as the whole.
    const MASKS: bool = false;

    /// Whether a product of two vectors of bytes is one instruction.
    const MULTIPLIES: bool = false;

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

    /// All ones in the lanes where `selector` has bit number `bit` set, and zero elsewhere.
    #[inline(always)]
    fn has_bit(self, selector: Vector<Self>, bit: usize) -> Vector<Self> {
        const SPREAD: [[u8; 16]; 4] = {
            let (mut spread, mut i) = ([[0; 16]; 4], 0);
            while i < 64 {
                spread[i / 16][i % 16] = ((i % 16) >> (i / 16) & 1) as u8 * u8::MAX;
                i += 1;
            }
            spread
        };
        self.look_up(&SPREAD[bit % 4], self.nibbles(selector)[bit / 4])
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 16]) -> Vector<Self> {
        SimdBase::block_splat(SimdBase::load_array_ref(self.simd(), entries))
    }

    /// The entries at `indices`, which are below 16, or above 127 for a zero.
    #[inline(always)]
    fn look_up(self, entries: &[u8; 16], indices: Vector<Self>) -> Vector<Self> {
        self.table(entries).swizzle_dyn_within_blocks(indices)
    }

    /// The low and the high nibbles.
    #[inline(always)]
    fn nibbles(self, bytes: Vector<Self>) -> [Vector<Self>; 2] {
        // x86 has no byte shift, and the mask makes a wider one do.
        let shifted = (<Self::Simd as Simd>::u16s::from_bytes(bytes) >> 4).to_bytes();
        [bytes & self.splat(15), shifted & self.splat(15)]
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
        [self.table(&map.nibbles[0]), self.table(&map.nibbles[1])]
    }

    #[inline(always)]
    fn apply(self, [low, high]: Map<Self>, bytes: Vector<Self>) -> Vector<Self> {
        let nibbles = self.nibbles(bytes);
        low.swizzle_dyn_within_blocks(nibbles[0]) ^ high.swizzle_dyn_within_blocks(nibbles[1])
    }

    /// The image of `a ^ b`. Where `a` and `b` are mapped too, their nibbles are at hand.
    #[inline(always)]
    fn apply_to_sum(self, map: Map<Self>, a: Vector<Self>, b: Vector<Self>) -> Vector<Self> {
        if Self::MULTIPLIES {
            return self.apply(map, a ^ b);
        }
        let ([low, high], a, b) = (map, self.nibbles(a), self.nibbles(b));
        low.swizzle_dyn_within_blocks(a[0] ^ b[0]) ^ high.swizzle_dyn_within_blocks(a[1] ^ b[1])
    }

    #[inline(always)]
    fn enter(self, _field: &ByteField, bytes: Vector<Self>) -> Vector<Self> {
        bytes
    }

    #[inline(always)]
    fn leave(self, _field: &ByteField, bytes: Vector<Self>) -> Vector<Self> {
        bytes
    }

    /// Each nibble of `b` selects from a, ax, ax² and ax³.
    #[inline(always)]
    fn mul(self, field: &ByteField, a: Vector<Self>, b: Vector<Self>) -> Vector<Self> {
        let (mut low, mut high) = (a & self.has_bit(b, 0), a & self.has_bit(b, 4));
        for bit in 1..4 {
            let multiple = self.apply(self.prepare(&field.shifts[bit - 1]), a);
            low ^= multiple & self.has_bit(b, bit);
            high ^= multiple & self.has_bit(b, bit + 4);
        }
        low ^ self.apply(self.prepare(&field.shifts[3]), high)
    }

    /// Multiplies by a `factor` that is given in the field's own basis.
    #[inline(always)]
    fn scale(self, field: &ByteField, bytes: Vector<Self>, factor: u8) -> Vector<Self> {
        self.apply(self.prepare(field.times(factor)), bytes)
    }

    /// Looks up the low nibble in each of the 16 rows of the table of inverses, and then selects a
    /// row by the four high bits, one at a time.
    #[inline(always)]
    fn inv(self, field: &ByteField, bytes: Vector<Self>) -> Vector<Self> {
        let [low, _] = self.nibbles(bytes);
        let mut choices = [low; 16];
        for (choice, run) in choices.iter_mut().zip(field.inverses.as_chunks().0) {
            *choice = self.look_up(run, low);
        }
        for half in [8, 4, 2, 1] {
            let is_clear = (bytes & self.splat(16 * half as u8)).simd_eq(self.splat(0));
            for i in 0..half {
                choices[i] = is_clear.select(choices[i], choices[i + half]);
            }
        }
        choices[0]
    }
}

/// Looks nibbles up with a byte shuffle: AVX2, SSE4.2, NEON and WebAssembly.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shuffles<S>(pub(crate) S);

impl<S: Simd> Unit for Shuffles<S> {
    type Simd = S;

    #[inline(always)]
    fn simd(self) -> S {
        self.0
    }
}
