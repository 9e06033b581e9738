use rand::RngExt;
use streamcode_codes::Hadamard;
use streamcode_field::{Field, Gf, Gf256, Gf65536};
use streamcode_ldc::{BinaryReedMuller, Error, ReedMuller, SmoothDecoder, monomials};

use crate::{binary, bit, coins, differing_bits, outer, random_bytes, random_symbols};

fn digits(number: u64, bits: u32, variables: u32) -> impl Iterator<Item = u64> + Clone {
    (0..variables).map(move |axis| number >> (axis * bits) & ((1 << bits) - 1))
}

#[test]
fn every_polynomial_is_the_codeword_of_its_values_at_the_message_positions() {
    let mut rng = coins(1);
    for (bits, variables, degree) in
        [(1, 6, 1), (2, 4, 3), (3, 3, 5), (4, 1, 9), (4, 2, 0), (4, 3, 6), (5, 2, 31), (6, 2, 12)]
    {
        let code = outer(bits, variables, degree);
        let (field, point) = (code.field(), |at| digits(at, bits, variables));
        let simplex: Vec<_> =
            (0..code.length()).filter(|&at| point(at).sum::<u64>() <= degree as u64).collect();
        let positions = (0..code.dimension()).map(|i| code.message_position(i).unwrap());
        assert_eq!(positions.collect::<Vec<_>>(), simplex);

        // The same digits serve as the exponents of the monomials.
        let coefficients = random_symbols(&code, &mut rng);
        let term = |at, exponents, coefficient| {
            let powers = point(at).zip(point(exponents)).map(|(x, e)| field.pow(x as u8, e));
            powers.fold(coefficient, |product, power| field.mul(product, power))
        };
        let values: Vec<u8> = (0..code.length())
            .map(|at| simplex.iter().zip(&coefficients).fold(0, |s, (&e, &c)| s ^ term(at, e, c)))
            .collect();
        let message: Vec<_> = simplex.iter().map(|&at| values[at as usize]).collect();
        assert_eq!(code.encode(&message).unwrap(), values, "{bits} {variables} {degree}");
    }
}

#[test]
fn lanes_are_independent_codewords() {
    let (code, mut rng) = (outer(4, 2, 4), coins(2));
    let messages = [(); 3].map(|()| random_symbols(&code, &mut rng));
    let interleave = |lanes: &[Vec<u8>]| -> Vec<u8> {
        (0..lanes[0].len()).flat_map(|i| lanes.iter().map(move |lane| lane[i])).collect()
    };
    let mut word = vec![0; 3 * 256];
    code.encode_lanes(&interleave(&messages), 3, &mut word).unwrap();
    assert_eq!(word, interleave(&messages.map(|message| code.encode(&message).unwrap())));
}

#[test]
fn the_distances_are_exact_on_small_codes() {
    for (bits, variables, degree) in [(2, 2, 2), (3, 3, 1), (4, 2, 1)] {
        let code = outer(bits, variables, degree);
        let count = code.dimension() as u32;
        let weights = (1..1 << (bits * count)).map(|message| {
            let message: Vec<_> = digits(message, bits, count).map(|digit| digit as u8).collect();
            code.encode(&message).unwrap().iter().filter(|&&symbol| symbol != 0).count() as u64
        });
        assert_eq!(weights.min(), Some(code.distance()));
    }
    let code = binary(4, 3, 1);
    let zero = code.encode(&[]).unwrap();
    let weights = (1..=u16::MAX)
        .step_by(7)
        .map(|m| differing_bits(&code.encode(&m.to_le_bytes()).unwrap(), &zero));
    assert!(weights.min().unwrap() >= code.distance());
}

#[test]
fn random_codewords_of_a_large_code_are_nearly_half_their_bits_apart() {
    let (code, mut rng) = (binary(7, 2, 4), coins(3));
    assert_eq!(code.distance() * 64, code.length() * 31);
    for _ in 0..20 {
        let mut message = random_bytes(&code, &mut rng);
        let word = code.encode(&message).unwrap();
        message[rng.random_range(0..13)] ^= 1 << rng.random_range(0..8);
        assert!(differing_bits(&word, &code.encode(&message).unwrap()) >= code.distance());
    }
}

#[test]
fn bits_of_the_message_and_of_the_codeword_are_functions_of_one_symbol() {
    let (code, mut rng) = (binary(5, 2, 3), coins(4));
    let message = random_bytes(&code, &mut rng);
    let word = code.encode(&message).unwrap();
    let symbols = streamcode_ldc::split_into_symbols(code.outer().field(), &message);
    let symbols = code.outer().encode(&symbols.take(10).collect::<Vec<_>>()).unwrap();
    let read = |place: streamcode_ldc::Bit| place.of(symbols[place.position() as usize]);
    assert!((0..48).all(|i| read(code.message_bit(i).unwrap()) == bit(&message, i)));
    assert!((0..code.length()).all(|i| read(code.codeword_bit(i).unwrap()) == bit(&word, i)));
}

#[test]
fn bad_parameters_and_inputs_are_refused() {
    assert!(matches!(ReedMuller::new(Gf256, 2, 256), Err(Error::Degree { most: 255, .. })));
    for variables in [0, 8, u32::MAX] {
        assert!(matches!(ReedMuller::new(Gf256, variables, 3), Err(Error::Variables { .. })));
    }
    assert_eq!(monomials(40, usize::MAX), None);
    let huge = ReedMuller::new(Gf65536, 3, 0).unwrap();
    assert!(matches!(huge.encode(&[1]), Err(Error::TooLarge { .. })));

    let code = outer(4, 2, 1);
    assert!(matches!(code.encode(&[1, 2]), Err(Error::Length { expected: 3, found: 2, .. })));
    assert!(matches!(code.encode(&[1, 2, 16]), Err(Error::Range { value: 16, .. })));
    assert!(code.message_position(3).is_err() && code.curve(256, &mut coins(0)).is_err());
    assert!(code.query(0, usize::MAX, &mut coins(0)).is_err());
    assert!(SmoothDecoder::new(&code).unwrap().decode(&[None; 16]).is_err());
    assert!(SmoothDecoder::new(&code).unwrap().decode(&[Some(16); 15]).is_err());
    assert!(matches!(SmoothDecoder::new(&outer(4, 2, 8)), Err(Error::Degree { most: 7, .. })));
    assert!(BinaryReedMuller::<Gf<u8>, _>::new(code, Hadamard::augmented(5).unwrap()).is_err());
    assert!(binary(4, 2, 1).encode(&[0; 2]).is_err());
}
