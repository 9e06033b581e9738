//! Every backend that this machine has, against the plain loops.

use alloc::vec;
use alloc::vec::Vec;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::select::apply;
use super::{Kernels, Tables};
use crate::butterflies::Transform;
use crate::field::plain;
use crate::fields::wide::WideField;
use crate::simd::backend::Backend;
use crate::simd::byte_tables::ByteField;
#[cfg(feature = "std")]
use crate::simd::cap::Cap;
use crate::{Gf1024, Gf4096, Gf65536, LinearMap, Points, Symbol};

/// Each backend once.
pub(crate) fn backends() -> Vec<Backend> {
    let native = Backend::native();
    let mut backends = vec![native];
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    backends.extend(native.level().as_avx2().map(fearless_simd::Level::Avx2).map(Backend::at));
    #[cfg(feature = "std")]
    backends.extend([Cap::Avx2, Cap::Sse4_2, Cap::Portable].map(|cap| native.within(cap)));
    backends.dedup_by_key(|backend| core::mem::discriminant(backend));
    backends
}

#[cfg(all(feature = "std", target_arch = "x86_64"))]
#[test]
fn a_cap_takes_away_what_lies_above_it() {
    let native = Backend::native();
    if native.level().as_avx2().is_some() {
        assert!(matches!(native.within(Cap::Avx2), Backend::Avx2(_)));
        assert!(matches!(native.within(Cap::Sse4_2), Backend::Sse4_2(_)));
    }
    assert!(matches!(native.within(Cap::Portable), Backend::Portable));
}

/// Random elements, one in eight of them zero.
fn elements<S: Symbol>(rng: &mut impl Rng, order: usize, count: usize) -> Vec<S> {
    let element = |word: u32| if word >> 29 == 0 { 0 } else { word as usize % order };
    (0..count).map(|_| S::from_index(element(rng.next_u32()))).collect()
}

/// Runs both on a copy of `data` between guard symbols, which a wrong mask would overwrite.
#[track_caller]
fn same<S: Symbol>(backend: Backend, data: &[S], fast: impl Fn(&mut [S]), slow: impl Fn(&mut [S])) {
    let guard = vec![S::ONE; 64 + data.len() % 7];
    let mut found = [&guard, data, &guard].concat();
    let mut expected = found.clone();
    fast(&mut found[guard.len()..][..data.len()]);
    slow(&mut expected[guard.len()..][..data.len()]);
    assert_eq!(found, expected, "{} symbols on {backend:?}", data.len());
}

fn check_kernels<S: Symbol, T: Tables<Symbol = S>>(tables: &T) {
    let (rng, order) = (&mut Xoshiro256PlusPlus::seed_from_u64(1), tables.order());
    for backend in backends() {
        let on = || Kernels::on(tables, backend);
        for count in (0..=330).chain((505..600).step_by(3)) {
            let dst = &elements::<S>(rng, order, count);
            // Shorter than `dst`, as long, and longer, in turn.
            let src = &elements(rng, order, (count + count % 3 * 5).saturating_sub(5));
            // Factors that are bytes have loops of their own.
            let factor_bound = if count % 5 < 2 { order.min(256) } else { order };
            let [x, first] = elements(rng, factor_bound, 2)[..] else { unreachable!() };

            same(backend, dst, |d| on().mul_add(d, x, src), |d| plain::mul_add(tables, d, x, src));
            same(backend, dst, |d| on().scale(d, x), |d| plain::scale(tables, d, x));
            same(backend, dst, |d| on().mul_each(d, src), |d| plain::mul_each(tables, d, src));
            assert_eq!(on().dot(dst, src), plain::dot(tables, dst, src), "{count} on {backend:?}");

            let wrapping = Points::From(S::from_index(order - 1 - count / 2 % order));
            for points in [Points::From(first), wrapping, Points::Listed(src)] {
                let slow = |d: &mut [S]| plain::by_differences::<T, false>(tables, d, points, x);
                same(backend, dst, |d| on().mul_by_differences(d, points, x), slow);
                let slow = |d: &mut [S]| plain::by_differences::<T, true>(tables, d, points, x);
                same(backend, dst, |d| on().div_by_differences(d, points, x), slow);
            }

            let factors = &elements(rng, factor_bound, count % 23);
            for (stride, missing) in [(0, 0), (1, 0), (count, 0), (count + 3, 0), (count, 9)] {
                let whole = factors.len().saturating_sub(1) * stride + count;
                let rows = &elements(rng, order, whole.saturating_sub(missing));
                let slow = |d: &mut [S]| {
                    for (row, &factor) in factors.iter().enumerate() {
                        plain::mul_add(tables, d, factor, rows.get(row * stride..).unwrap_or(&[]));
                    }
                };
                same(backend, dst, |d| on().mul_add_rows(d, factors, rows, stride), slow);
            }

            let map = &LinearMap::from_fn(|_| S::from_index(rng.next_u32() as usize));
            let slow = |d: &mut [S]| d.iter_mut().for_each(|symbol| *symbol = map.apply(*symbol));
            same(backend, dst, |d| apply(backend, &map.blocks, d), slow);
        }
        check_transforms(tables, backend, rng);
    }
}

/// The butterflies agree for any twiddles, so the basis is random. As in a true one, the rows of
/// the first 256 symbols hold bytes.
fn check_transforms<S: Symbol, T: Tables<Symbol = S>>(
    tables: &T,
    backend: Backend,
    rng: &mut impl Rng,
) {
    let order = tables.order();
    let basis = &core::array::from_fn(|bit| {
        let bound = if bit < 8 { order.min(256) } else { order };
        elements(rng, bound, 16).try_into().unwrap()
    });
    for points in (0..=tables.bits().min(9)).map(|log| 1 << log) {
        for (width, inverse) in [1, 2, 5, 70].into_iter().flat_map(|w| [(w, false), (w, true)]) {
            // From 0 the twiddles are zeros and bytes.
            for first in [0, rng.next_u32() as usize % order / points * points] {
                let job = Transform { basis, width, first, inverse };
                let data = &elements(rng, order, points * width);
                let fast = |d: &mut [S]| Kernels::on(tables, backend).transform(d, job);
                same(backend, data, fast, |d| plain::transform(tables, d, job));
            }
        }
    }
}

#[test]
fn byte_fields_match_the_plain_loops() {
    for polynomial in [0x3, 0x7, 0xb, 0x13, 0x25, 0x43, 0x83, 0x11d, 0x12d, 0x187] {
        check_kernels(&ByteField::new(polynomial, if polynomial == 3 { 1 } else { 2 }));
    }
    check_kernels(&ByteField::new(0x11b, 3));
}

#[test]
fn the_constant_fields_match_the_plain_loops() {
    check_kernels(&Gf1024);
    check_kernels(&Gf4096);
    check_kernels(&Gf65536);
}

#[test]
fn wide_fields_match_the_plain_loops() {
    for polynomial in [0x13, 0x211, 0x1053, 0x1002d] {
        check_kernels(&WideField::new(polynomial, 2));
    }
}

#[test]
fn every_pair_of_bytes_multiplies_and_divides_on_every_backend() {
    let all: &Vec<u8> = &(0..=255).collect();
    for tables in &[ByteField::new(0x11d, 2), ByteField::new(0x187, 2)] {
        for backend in backends() {
            let on = || Kernels::on(tables, backend);
            for &a in all {
                let scaled = |d: &mut [u8]| plain::scale(tables, d, a);
                same(backend, all, |d| on().scale(d, a), scaled);
                same(backend, all, |d| on().mul_each(d, &[a; 256]), scaled);
                let points = Points::From(a);
                let divided = |d: &mut [u8]| plain::by_differences::<_, true>(tables, d, points, 0);
                same(backend, all, |d| on().div_by_differences(d, points, 0), divided);
            }
        }
    }
}
