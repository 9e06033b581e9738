//! Polynomial arithmetic, checked by evaluation.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use streamcode_field::{Field, Gf, Gf65536, Points, poly};

/// Short polynomials, rich in zero coefficients.
fn polynomial() -> impl Strategy<Value = Vec<u16>> {
    prop::collection::vec(prop_oneof![1 => Just(0), 3 => any::<u16>()], 0..90)
}

fn at(polynomial: &[u16], x: u16) -> u16 {
    let terms = (0..).zip(polynomial).map(|(i, &c)| Gf65536.mul(c, Gf65536.pow(x, i)));
    terms.fold(0, |sum, term| sum ^ term)
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn evaluation_sums_the_terms(a in polynomial(), points in polynomial()) {
        let mut values = vec![1; points.len()];
        poly::evaluate_many(&Gf65536, &a, Points::Listed(&points), &mut values).unwrap();
        for (&x, &value) in points.iter().zip(&values).take(5) {
            prop_assert_eq!(value, at(&a, x));
        }
        prop_assert!(points.iter().map(|&x| poly::evaluate(&Gf65536, &a, x)).eq(values));
    }

    #[test]
    fn products_multiply_the_values(a in polynomial(), b in polynomial(), x: u16) {
        let product = poly::multiply(&Gf65536, &a, &b);
        prop_assert_eq!(at(&product, x), Gf65536.mul(at(&a, x), at(&b, x)));
        let degree = poly::degree(&a).zip(poly::degree(&b)).map(|(a, b)| a + b);
        prop_assert_eq!(product.len().checked_sub(1), degree);
    }

    #[test]
    fn division_leaves_a_smaller_remainder(a in polynomial(), b in polynomial(), x: u16) {
        prop_assume!(poly::degree(&b).is_some());
        let (quotient, remainder) = poly::divide(&Gf65536, &a, &b).unwrap();
        prop_assert_eq!(Gf65536.mul(at(&quotient, x), at(&b, x)) ^ at(&remainder, x), at(&a, x));
        prop_assert!(poly::degree(&remainder) < poly::degree(&b));
        prop_assert!(quotient.last() != Some(&0) && remainder.last() != Some(&0));
    }

    #[test]
    fn interpolation_undoes_evaluation(a in polynomial(), first: u16, step: u16) {
        let listed: Vec<u16> = (0..a.len() as u16).map(|i| i.wrapping_mul(step | 1)).collect();
        for points in [Points::From(first), Points::From(u16::MAX - 9), Points::Listed(&listed)] {
            let mut values = vec![0; a.len()];
            poly::evaluate_many(&Gf65536, &a, points, &mut values).unwrap();
            prop_assert_eq!(&poly::interpolate(&Gf65536, points, &values).unwrap(), &a);
        }
    }
}

#[test]
fn all_elements_are_the_roots_of_x_to_the_order_less_x() {
    for bits in 1..=8 {
        let field = Gf::<u8>::with_bits(bits).unwrap();
        let all: Vec<u8> = (0..=u8::MAX).take(field.order()).collect();
        let mut expected = vec![0; field.order() + 1];
        (expected[1], expected[field.order()]) = (1, 1);
        assert_eq!(poly::from_roots(&field, &all), expected);
    }
}
