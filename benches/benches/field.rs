//! The field kernels beside ISA-L and the crate `fgf`, and the two ways to build GF(2^16).
//!
//! ISA-L is measured only with the `isal` feature, which links the system's `libisal`.

use std::hint::black_box;
use std::ops::{Deref, DerefMut};

use benches::CpuTime;
use bytemuck::{cast_slice, cast_slice_mut};
use criterion::{BenchmarkGroup, Criterion, Throughput};
use fgf::{Elem, Extension, FiniteField, Polynomial, Rijndael16};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_field::fft::Fft;
use streamcode_field::{Field, Gf, Gf256, Gf65536, Points, Symbol, poly};

type Group<'a> = BenchmarkGroup<'a, CpuTime>;
type FgfByte = FiniteField<2, 8, Polynomial<0x11d>>;
type FgfTower = FiniteField<2, 16, Extension<Rijndael16, 2>>;

/// Calls take these in turn, so that preparing a factor is part of the time.
const FACTORS: usize = 64;

/// Random symbols that start on a cache line, so that no contender depends on the allocator's luck.
struct Aligned<S> {
    storage: Vec<S>,
    count: usize,
}

impl<S: Symbol> Aligned<S> {
    fn random(count: usize, seed: u64) -> Self {
        let mut aligned = Self { storage: vec![S::ZERO; count + 64], count };
        Xoshiro256PlusPlus::seed_from_u64(seed).fill_bytes(cast_slice_mut(&mut aligned));
        aligned
    }

    fn start(&self) -> usize {
        self.storage.as_ptr().addr().wrapping_neg() % 64 / size_of::<S>()
    }
}

impl<S: Symbol> Deref for Aligned<S> {
    type Target = [S];

    fn deref(&self) -> &[S] {
        &self.storage[self.start()..][..self.count]
    }
}

impl<S: Symbol> DerefMut for Aligned<S> {
    fn deref_mut(&mut self) -> &mut [S] {
        let start = self.start();
        &mut self.storage[start..][..self.count]
    }
}

/// Checks `mul_add` against `mul` for every factor, and then times it. Contenders share `buffers`.
fn time_mul_add<S: Symbol>(
    group: &mut Group<'_>,
    name: &str,
    (dst, src): &mut (Aligned<S>, Aligned<S>),
    mul: impl Fn(S, S) -> S,
    mul_add: impl Fn(&mut [S], S, &[S]),
) {
    let (dst, src, factors) = (&mut dst[..], &src[..], Aligned::<S>::random(FACTORS, 3).to_vec());
    for &factor in &factors {
        let expected: Vec<S> = dst.iter().zip(src).map(|(&d, &s)| d ^ mul(factor, s)).collect();
        mul_add(dst, factor, src);
        assert!(dst == expected, "{name} is wrong for the factor {factor:?}");
    }
    let mut turn = 0;
    group.bench_function(name, |bencher| {
        bencher.iter(|| {
            turn = (turn + 1) % FACTORS;
            mul_add(black_box(dst), factors[turn], black_box(src));
        });
    });
}

fn time_own<F: Field>(
    group: &mut Group<'_>,
    name: &str,
    buffers: &mut (Aligned<F::Symbol>, Aligned<F::Symbol>),
    field: &F,
) {
    time_mul_add(group, name, buffers, |a, b| field.mul(a, b), |d, f, s| field.mul_add(d, f, s));
}

fn bytes(criterion: &mut Criterion<CpuTime>, size: usize) {
    let group = &mut criterion.benchmark_group(format!("GF(2^8) multiply-add, {size} bytes"));
    group.throughput(Throughput::Bytes(size as u64));
    let buffers = &mut (Aligned::random(size, 1), Aligned::random(size, 2));
    time_own(group, "Gf256", buffers, &Gf256);
    time_own(group, "Gf 0x187", buffers, &Gf::new(0x187).unwrap());

    let mul = |a, b| Gf256.mul(a, b);
    time_mul_add(group, "fgf", buffers, mul, |dst, factor, src| {
        fgf::ops::mul_add(dst, Elem::<FgfByte>::from_raw(factor), src);
    });
    #[cfg(feature = "isal")]
    time_mul_add(group, "ISA-L", buffers, mul, isal::mul_add());
}

fn words(criterion: &mut Criterion<CpuTime>, size: usize) {
    let group = &mut criterion.benchmark_group(format!("GF(2^16) multiply-add, {size} bytes"));
    group.throughput(Throughput::Bytes(size as u64));
    let buffers = &mut (Aligned::random(size / 2, 1), Aligned::random(size / 2, 2));
    time_own(group, "Gf65536", buffers, &Gf65536);
    time_own(group, "Gf 0x1002d", buffers, &Gf::new(0x1002d).unwrap());

    // Its tower is over another byte field, so its answers are checked against its own scalars.
    let element = Elem::<FgfTower>::from_raw;
    let mul = |a, b| (element(a) * element(b)).to_raw();
    time_mul_add(group, "fgf", buffers, mul, |dst, factor, src| {
        fgf::ops::mul_add(cast_slice_mut(dst), element(factor), cast_slice(src));
    });
}

/// What else a stream asks of GF(2^16), on rows of a typical length.
fn basis<F: Field<Symbol = u16>>(criterion: &mut Criterion<CpuTime>, name: &str, field: &F) {
    const COUNT: usize = 1000;
    let group = &mut criterion.benchmark_group(format!("{name}, {COUNT} symbols"));
    let (a, b) = (&Aligned::random(COUNT, 1)[..], &Aligned::random(COUNT, 2)[..]);

    let scalar = |a: &[u16]| a.iter().zip(b).fold(0, |sum, (&a, &b)| sum ^ field.mul(a, b));
    assert_eq!(field.dot(a, b), scalar(a));
    group.bench_function("scalar products", |bencher| bencher.iter(|| scalar(black_box(a))));
    group.bench_function("dot", |bencher| bencher.iter(|| field.dot(black_box(a), b)));

    let (fft, block) = (Fft::new(field.clone()), Fft::<F>::block(COUNT));
    let (mut values, mut coefficients) = (vec![0; COUNT], vec![0; COUNT]);
    let (mut expected, mut found) = (vec![0; block], vec![0; block]);
    poly::evaluate_many(field, a, Points::From(0), &mut values).unwrap();
    poly::evaluate_many(field, a, Points::From(1024), &mut expected).unwrap();
    let mut extend = |found: &mut [u16]| {
        coefficients.copy_from_slice(&values);
        fft.interpolate(&mut coefficients, 1, found).unwrap();
        fft.evaluate(&coefficients, 1, 1024, found).unwrap();
    };
    extend(&mut found);
    assert_eq!(found, expected);
    group.bench_function("FFT extension", |bencher| bencher.iter(|| extend(&mut found)));
}

#[cfg(feature = "isal")]
#[expect(unsafe_code, reason = "ISA-L is a C library")]
mod isal {
    use std::ffi::c_int;

    #[link(name = "isal")]
    unsafe extern "C" {
        fn gf_vect_mul_init(factor: u8, table: *mut u8);
        fn gf_vect_mad(
            length: c_int,
            tables: c_int,
            index: c_int,
            table: *const u8,
            src: *const u8,
            dst: *mut u8,
        );
    }

    /// `gf_vect_mad`, with the tables of all factors prepared outside the time.
    pub(crate) fn mul_add() -> impl Fn(&mut [u8], u8, &[u8]) {
        let mut tables = [[0; 32]; 256];
        for (factor, table) in (0..=u8::MAX).zip(&mut tables) {
            // SAFETY: it writes 32 bytes.
            unsafe { gf_vect_mul_init(factor, table.as_mut_ptr()) };
        }
        move |dst, factor, src| {
            assert!(dst.len() == src.len() && dst.len() >= 64);
            let (length, table) = (dst.len().try_into().unwrap(), &tables[usize::from(factor)]);
            // SAFETY: both slices have `length` bytes, at least the 64 that it requires, and there
            // is one table.
            unsafe { gf_vect_mad(length, 1, 0, table.as_ptr(), src.as_ptr(), dst.as_mut_ptr()) };
        }
    }
}

fn main() {
    let mut criterion = CpuTime::criterion().configure_from_args();
    for size in [200, 4096, 65536] {
        bytes(&mut criterion, size);
        words(&mut criterion, size);
    }
    basis(&mut criterion, "Gf65536", &Gf65536);
    basis(&mut criterion, "Gf 0x1002d", &Gf::new(0x1002d).unwrap());
    criterion.final_summary();
}
