//! Sums and locators against their definitions.

use alloc::vec;
use alloc::vec::Vec;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_field::fft::Fft;
use streamcode_field::{Field, Gf, Gf256, Gf1024, Gf65536, Symbol};

use super::{CauchySum, visit_locator_factors};

/// The sources are the last block of the field and the first. The targets are the first two.
fn check_sums<F: Field>(field: &F, block: usize, width: usize) {
    let (mut rng, fft) = (Xoshiro256PlusPlus::seed_from_u64(1), Fft::new(field.clone()));
    let mut element = || F::Symbol::from_index(rng.random_range(0..field.order()));
    let cauchy: CauchySum<'_, F> = CauchySum::new(field, &fft, block, width);
    let targets = (2 * block).min(field.order());
    let mut sums = vec![F::Symbol::ZERO; targets * width];
    let mut expected = sums.clone();
    for source in [field.order() - block, 0] {
        let scale = element();
        let mut terms = vec![F::Symbol::ZERO; block * width];
        for (x, term) in (source..).zip(terms.chunks_mut(width)).filter(|(x, _)| x % 3 != 0) {
            term.fill_with(&mut element);
            for (y, sum) in expected.chunks_mut(width).enumerate() {
                field.mul_add(sum, field.div(scale, F::Symbol::from_index(x ^ y)), term);
            }
        }
        cauchy.add(
            source,
            scale,
            &mut terms,
            (0..).step_by(block).zip(sums.chunks_mut(block * width)),
        );
    }
    for (target, sums) in (0..).step_by(block).zip(sums.chunks_mut(block * width)) {
        cauchy.finish(target, sums);
    }
    let where_g_is_zero =
        |all: &[F::Symbol]| all.chunks(width).step_by(3).collect::<Vec<_>>().concat();
    assert!(where_g_is_zero(&sums) == where_g_is_zero(&expected), "{field:?} {block} {width}");
}

#[test]
fn sums_match_their_definition_for_narrow_and_wide_lanes() {
    for width in [1, 2, 45] {
        for block in [1, 2, 8, 256] {
            check_sums(&Gf256, block, width);
            check_sums(&Gf1024, block, width);
            check_sums(&Gf65536, block, width);
        }
        check_sums(&Gf::<u8>::with_bits(2).unwrap(), 4, width);
    }
}

fn check_locator<F: Field>(field: &F, roots: &[F::Symbol]) {
    let counted: Vec<_> = (0..field.order().min(300)).map(F::Symbol::from_index).collect();
    for points in [&counted, roots] {
        let mut parts = [0, 1].map(|_| vec![F::Symbol::ONE; points.len()]);
        let mut by_bits = parts.clone();
        visit_locator_factors(roots, &mut |factor| {
            let part = usize::from(factor.is_divisor());
            factor.multiply(field, &mut parts[part], points);
            factor.multiply_by_block::<F, false>(field, &mut by_bits[part], points);
        });
        assert_eq!(by_bits, parts);
        for (at, &y) in points.iter().enumerate() {
            let others = roots.iter().filter(|&&x| x != y);
            let expected = others.fold(F::Symbol::ONE, |product, &x| field.mul(product, x ^ y));
            assert_eq!(field.div(parts[0][at], parts[1][at]), expected, "{y:?} of {roots:?}");
        }
    }
}

#[test]
fn a_locator_is_the_product_of_its_factors() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    for (first, kept) in [(0, 1.0), (77, 0.9), (200, 0.5), (5, 0.05), (65_300, 0.95)] {
        let all = (0..600).map(|i: u16| i.wrapping_add(first));
        let mut roots: Vec<u16> = all.filter(|_| rng.random_bool(kept)).collect();
        check_locator(&Gf65536, &roots);
        roots.swap(10, 13);
        check_locator(&Gf65536, &roots);
        roots.shuffle(&mut rng);
        check_locator(&Gf65536, &roots);
    }
    check_locator(&Gf256, &Vec::from_iter(0..=255));
}

#[test]
fn the_survivors_of_a_burst_have_few_factors() {
    let points: Vec<u16> = (0..1000).chain(9000..29_000).collect();
    let mut count = 0;
    visit_locator_factors(&points, &mut |_| count += 1);
    assert!(count < 30);
}
