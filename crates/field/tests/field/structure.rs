//! Subfields, traces, dual bases and linear maps.

use streamcode_field::{
    Field, Gf, Gf256, Gf65536, LinearMap, Subfield, Symbol, dual_basis, dual_map, trace,
};

use crate::elements;

fn check_subfield<K: Field, F: Field>(small: &K, large: &F) {
    let inside = Subfield::new(small, large).unwrap();
    assert_eq!(inside.degree() as u32 * small.bits(), large.bits());
    assert_eq!(inside.embed(K::Symbol::ONE), F::Symbol::ONE);
    for pair in elements(small, 100, 0).chunks(2) {
        let (a, b) = (inside.embed(pair[0]), inside.embed(pair[1]));
        assert_eq!(inside.embed(small.mul(pair[0], pair[1])), large.mul(a, b));
        assert_eq!(inside.embed(pair[0] ^ pair[1]), a ^ b);
        assert_eq!(inside.restrict(a), Some(pair[0]));
    }
    let frobenius = |a| large.pow(a, small.order() as u64);
    for a in elements(large, 100, 1) {
        assert_eq!(inside.restrict(a).is_some(), frobenius(a) == a);

        let coordinates: Vec<_> = inside.coordinates(a).collect();
        let horner = |sum, &next| large.mul(sum, large.generator()) ^ inside.embed(next);
        assert_eq!(coordinates.iter().rfold(F::Symbol::ZERO, horner), a);
        assert_eq!(inside.combine(&coordinates), Ok(a));

        let conjugates = (1..inside.degree()).fold(a, |sum, _| frobenius(sum) ^ a);
        assert_eq!(inside.embed(inside.trace(a)), conjugates);
        assert_eq!(trace(small, inside.trace(a)).index(), trace(large, a).index());
    }
}

#[test]
fn every_divisor_of_the_degree_gives_a_subfield() {
    let fields: Vec<_> = (1..=16).map(|bits| Gf::<u16>::with_bits(bits).unwrap()).collect();
    for small in &fields {
        for large in &fields {
            if large.bits() % small.bits() == 0 {
                check_subfield(small, large);
            } else {
                assert!(Subfield::new(small, large).is_err());
            }
        }
    }
    check_subfield(&fields[3], &Gf256);
    check_subfield(&fields[15], &Gf65536);
    check_subfield(&Gf::<u8>::with_generator(0x11b, 3).unwrap(), &Gf65536);
}

#[test]
fn bytes_embed_in_the_tower_unchanged() {
    let inside = Subfield::new(&Gf256, &Gf65536).unwrap();
    assert!((0..=u8::MAX).all(|byte| inside.embed(byte) == u16::from(byte)));
}

fn check_duals<F: Field>(field: &F) {
    let ones = (0..field.order()).filter(|&a| trace(field, F::Symbol::from_index(a)).index() == 1);
    assert_eq!(ones.count(), field.order() / 2);

    let power = |i| field.pow(field.generator(), u64::from(i) + 5);
    let basis: Vec<_> = (0..field.bits()).map(power).collect();
    for (i, &dual) in dual_basis(field, &basis).unwrap().iter().enumerate() {
        for (j, &element) in basis.iter().enumerate() {
            assert_eq!(trace(field, field.mul(dual, element)).index(), usize::from(i == j));
        }
    }

    let map = dual_map(field);
    for pair in elements(field, 200, 0).chunks(2) {
        let parity = (pair[0].index() & pair[1].index()).count_ones() as usize % 2;
        assert_eq!(trace(field, field.mul(map.apply(pair[0]), pair[1])).index(), parity);
    }
}

#[test]
fn dual_bases_are_dual() {
    (1..=12).for_each(|bits| check_duals(&Gf::<u16>::with_bits(bits).unwrap()));
    check_duals(&Gf256);
    check_duals(&Gf65536);
}

#[test]
fn a_linear_map_is_its_function_and_its_inverse_undoes_it() {
    let function = |a: u16| (a ^ (a >> 3)).rotate_left(5);
    let map = LinearMap::from_fn(function);
    let mut all: Vec<u16> = (0..=u16::MAX).collect();
    map.apply_slice(&mut all);
    assert!((0..=u16::MAX).all(|a| [map.apply(a), all[usize::from(a)]] == [function(a); 2]));
    map.inverse().unwrap().apply_slice(&mut all);
    assert!(all.into_iter().eq(0..=u16::MAX));
}
