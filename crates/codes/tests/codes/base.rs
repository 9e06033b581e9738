use rand::RngExt;
use streamcode_codes::{BaseCode, Error, Received};
use streamcode_field::Field;

use crate::sequences;
use crate::support::*;

fn letters(code: &BaseCode, message: &[u8]) -> Vec<u8> {
    let mut word = vec![0; code.concatenation().word_bytes()];
    code.encode(message, &mut word).unwrap();
    unpack(code.concatenation().inner(), &word)
}

#[test]
fn every_codeword_of_a_short_base_code_is_as_heavy_as_promised() {
    for (bits, dimension, epsilon) in [
        (1, 1, 0.4),
        (1, 9, 0.05),
        (1, 11, 0.2),
        (2, 5, 0.1),
        (3, 4, 0.3),
        (4, 3, 0.05),
        (8, 1, 0.5),
    ] {
        let code = BaseCode::new(&small_field(bits), dimension, epsilon).unwrap();
        assert!(code.relative_distance() >= 1.0 - 0.5_f64.powi(bits as i32) - epsilon);
        for message in sequences(1 << bits, dimension).skip(1) {
            let word = letters(&code, &message);
            let weight = word.iter().filter(|&&letter| letter != 0).count();
            assert!(weight as f64 / word.len() as f64 >= code.relative_distance());
        }
    }
}

#[test]
fn base_codes_are_linear_and_systematic_and_decode_to_half_their_distance() {
    let mut rng = coins(1);
    for (bits, dimension, epsilon) in [(1, 100, 0.15), (2, 61, 0.25), (4, 50, 0.2), (8, 33, 0.3)] {
        let (field, order) = (small_field(bits), 1 << bits);
        let code = BaseCode::new(&field, dimension, epsilon).unwrap();
        assert!(code.relative_distance() >= 1.0 - 1.0 / order as f64 - epsilon);

        let [mut message, other] = [(); 2].map(|()| symbols::<u8>(&mut rng, order, dimension));
        let (mut sent, factor) = (letters(&code, &message), rng.random_range(1..order) as u8);
        field.mul_add(&mut message, factor, &other);
        field.mul_add(&mut sent, factor, &letters(&code, &other));
        assert_eq!(letters(&code, &message), sent);
        assert_eq!(code.rate(), dimension as f64 / sent.len() as f64);

        let shown = (0..).map_while(|index| code.position(index)).map(|position| sent[position]);
        assert_eq!(shown.collect::<Vec<_>>(), message);

        let (inner, distance) = (code.concatenation().inner(), code.concatenation().distance());
        for erasures in [0, distance / 2, distance - 1] {
            let errors = (distance - 1 - erasures) / 2;
            let (received, erased) = transmit(&mut rng, order, &sent, errors, erasures);
            let (bytes, mask) = (pack(inner, &received), pack(inner, &erased));
            let verdict = code.decode(Received::with_erasures(&bytes, &mask).unwrap()).unwrap();
            assert_eq!(verdict.decided().as_ref(), Some(&message));
        }
    }
}

#[test]
fn the_rate_stays_near_the_zyablov_bound_as_messages_grow() {
    // At relative distance 1/4 the bound for binary concatenations is 0.0209.
    for dimension in [10, 100, 1000, 10_000] {
        let rate = BaseCode::new(&small_field(1), dimension, 0.25).unwrap().rate();
        assert!(rate > 0.0209, "{dimension} bits: {rate}");
    }
}

#[test]
fn impossible_base_codes_are_refused() {
    let build = |dimension, epsilon| BaseCode::new(&small_field(1), dimension, epsilon).map(drop);
    for epsilon in [0.0, -0.1, 0.5, f64::NAN, f64::INFINITY] {
        assert_eq!(build(8, epsilon), Err(Error::Epsilon { order: 2 }));
    }
    for dimension in [0, usize::MAX] {
        assert!(matches!(build(dimension, 0.1), Err(Error::Range { .. })));
    }
    for (letters, epsilon) in [(1 << 20, 0.1), (1000, 1e-300), (1000, 0.002)] {
        assert_eq!(build(letters, epsilon), Err(Error::NoBaseCode { letters }));
    }
}
