use std::collections::HashSet;

use rand::RngExt;
use streamcode_codes::{Cyclic, Error, ReedSolomon, Roots, Workspace};
use streamcode_field::{Field, Gf, Gf256, Gf65536, Symbol};

use crate::sequences;
use crate::support::*;

/// Decodes `received`, checks all that the decoder promises of any word, and returns the result.
fn decode_soundly<S: Symbol>(
    received: &[S],
    erasures: &[usize],
    parity: usize,
    decode: impl FnOnce(&mut [S]) -> Result<Vec<usize>, Error>,
) -> Option<Vec<S>> {
    let mut word = received.to_vec();
    match decode(&mut word) {
        Ok(changed) => {
            assert_eq!(changed, differences(&word, received));
            assert!(2 * errors(&word, received, erasures) + erasures.len() <= parity);
            Some(word)
        }
        Err(error) => {
            assert_eq!(error, Error::Uncorrectable { parity, erasures: erasures.len() });
            assert_eq!(word, received);
            None
        }
    }
}

/// Decodes every word. Each success is a codeword within the radius, and there are as many
/// successes as there are words within the radius of a codeword, so none is missed.
fn decode_every_word(
    order: usize,
    codebook: &[Vec<u8>],
    erasures: &[usize],
    mut decode: impl FnMut(&mut [u8]) -> Result<Vec<usize>, Error>,
) {
    let length = codebook[0].len();
    let parity = length - codebook.len().ilog(order) as usize;
    let codewords: HashSet<_> = codebook.iter().collect();
    let successes = sequences(order, length)
        .filter_map(|word| decode_soundly(&word, erasures, parity, &mut decode))
        .inspect(|word| assert!(codewords.contains(word)))
        .count();

    let (mut ball, mut sphere) = (0, order.pow(erasures.len() as u32));
    for errors in (0..).take_while(|errors| 2 * errors + erasures.len() <= parity) {
        ball += sphere;
        sphere = sphere * (length - erasures.len() - errors) * (order - 1) / (errors + 1);
    }
    assert_eq!(successes, ball * codebook.len());
}

fn subsets(length: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..1 << length).map(move |mask| (0..length).rev().filter(|i| mask >> i & 1 == 1).collect())
}

#[test]
fn small_codes_decode_every_word_with_every_set_of_erasures() {
    let (mut rng, mut workspace) = (coins(1), Workspace::new());
    let tiny = (1..=2).flat_map(|bits| (1..=1 << bits).map(move |length| (bits, length)));
    let tiny = tiny.flat_map(|(bits, length)| (1..=length).map(move |k| (bits, length, k)));
    for (bits, length, dimension) in tiny.chain([(3, 5, 1), (3, 5, 2)]) {
        let code = random_code(&mut rng, &small_field(bits), length, dimension);
        let codebook = codebook(&code);
        for erasures in subsets(length) {
            decode_every_word(1 << bits, &codebook, &erasures, |word| {
                code.decode(word, &erasures, &mut workspace).map(<[_]>::to_vec)
            });
        }
    }
}

#[test]
fn a_small_cyclic_code_decodes_every_word_at_every_length() {
    let code = Cyclic::new(small_field(3), Roots { first: 5, step: 3 }, 4).unwrap();
    let (full, mut workspace) = (codebook(code.evaluation_form()), code.workspace());
    for length in 4..=7 {
        let shortened = full.iter().filter_map(|word| word.strip_prefix(&[0; 7][length..]));
        let codebook: Vec<_> = shortened.map(<[_]>::to_vec).collect();
        for erasures in subsets(length).take(if length <= 5 { 32 } else { 1 }) {
            decode_every_word(8, &codebook, &erasures, |word| {
                code.decode(word, &erasures, &mut workspace).map(<[_]>::to_vec)
            });
        }
    }
}

#[test]
fn only_codewords_pass_the_check() {
    for dimension in 1..=4 {
        let code = random_code(&mut coins(2), &small_field(3), 4, dimension);
        let passing: HashSet<_> =
            sequences(8, 4).filter(|w| code.is_codeword(w).unwrap()).collect();
        assert_eq!(passing, codebook(&code).into_iter().collect());
    }
}

/// Encodes, then decodes at the radius, just past it, and far past it.
fn exercise<F: Field>(rng: &mut Coins, code: &ReedSolomon<F>, rounds: usize) {
    let (order, length, parity) = (code.field().order(), code.length(), code.distance() - 1);
    let mut coefficients = symbols(rng, order, code.dimension());
    let sent = codeword_of(code, &coefficients);
    let mut word = symbols(rng, order, length);
    coefficients.reverse();
    code.evaluate(&coefficients, &mut word).unwrap();
    assert_eq!(word, sent);
    word[code.dimension()..].fill(F::Symbol::ONE);
    code.encode(&mut word).unwrap();
    assert_eq!(word, sent);
    assert!(code.is_codeword(&sent).unwrap());

    let mut workspace = code.workspace();
    for round in 0..rounds {
        let erased = if round % 2 == 0 { 0 } else { rng.random_range(0..=parity) };
        let radius = (parity - erased) / 2;
        let wrong = match round / 2 % 4 {
            0 => radius,
            1 => rng.random_range(0..=radius),
            2 => radius + 1,
            _ => rng.random_range(radius..=length - erased),
        };
        let positions = distinct(rng, length, erased + wrong);
        let (erasures, mut received) = (&positions[..erased], sent.clone());
        // A quarter of the erased symbols stay intact.
        damage(rng, order, &mut received, &positions[erased / 4..]);
        if (1..=parity).contains(&(positions.len() - erased / 4)) {
            assert!(!code.is_codeword(&received).unwrap());
        }
        let decoded = decode_soundly(&received, erasures, parity, |word| {
            code.decode(word, erasures, &mut workspace).map(<[_]>::to_vec)
        });
        assert_eq!(decoded.as_ref() == Some(&sent), wrong <= radius);
        assert!(decoded.is_none_or(|word| code.is_codeword(&word).unwrap()));
    }
}

#[test]
fn random_codes_over_every_field_keep_their_promises() {
    fn exercise_field<S: Symbol>(rng: &mut Coins, bits: u32) {
        let field = Gf::<S>::with_bits(bits).unwrap();
        for _ in 0..20 {
            let length = rng.random_range(1..=field.order().min(300));
            let dimension = rng.random_range(1..=length);
            let code = random_code(rng, &field, length, dimension);
            exercise(rng, &code, 24);
        }
    }
    let mut rng = coins(3);
    (1..=8).for_each(|bits| exercise_field::<u8>(&mut rng, bits));
    (1..=16).for_each(|bits| exercise_field::<u16>(&mut rng, bits));
}

#[test]
fn byte_codes_of_every_dimension_keep_their_promises() {
    let mut rng = coins(4);
    for dimension in 1..=256 {
        exercise(&mut rng, &ReedSolomon::new(Gf256, 256, dimension).unwrap(), 16);
    }
    exercise(&mut rng, Cyclic::ccsds_255_223().evaluation_form(), 4000);
}

#[test]
fn long_codes_keep_their_promises() {
    let mut rng = coins(5);
    for (length, dimension) in [(1500, 1000), (700, 30), (3000, 2990)] {
        exercise(&mut rng, &ReedSolomon::new(Gf65536, length, dimension).unwrap(), 8);
    }
    for parity in [200, 1000] {
        let code = Cyclic::new(Gf::<u16>::new(0x409).unwrap(), Roots { first: 1, step: 2 }, parity);
        exercise(&mut rng, code.unwrap().evaluation_form(), 8);
    }
    let code = ReedSolomon::new(Gf65536, 1 << 16, 65500).unwrap();
    let mut sent: Vec<u16> = symbols(&mut rng, 1 << 16, 1 << 16);
    code.encode(&mut sent).unwrap();
    let (mut word, positions) = (sent.clone(), distinct(&mut rng, 1 << 16, 18));
    damage(&mut rng, 1 << 16, &mut word, &positions);
    assert_eq!(code.decode(&mut word, &[], &mut code.workspace()).unwrap().len(), 18);
    assert_eq!(word, sent);
}

#[test]
fn the_255_223_code_takes_17_kib() {
    let mut code = None;
    let used = allocation_counter::measure(|| code = ReedSolomon::new(Gf256, 255, 223).ok());
    assert!(code.is_some() && used.bytes_current <= 17 << 10, "{used:?}");
}

#[test]
fn coding_a_word_allocates_nothing() {
    let mut rng = coins(6);
    // The first keeps its maps as matrices, and the others are too large to.
    let plain = [(255, 223), (600, 300)].map(|(n, k)| ReedSolomon::new(Gf65536, n, k).unwrap());
    let cyclic = Cyclic::shortened(Gf65536, Roots { first: 0, step: 1 }, 600, 300).unwrap();
    for code in plain.iter().chain([cyclic.evaluation_form()]) {
        let (mut workspace, length, parity) =
            (code.workspace(), code.length(), code.distance() - 1);
        for (erased, wrong) in [(0, 0), (0, parity / 2), (parity, 0), (8, 4), (0, 99), (200, 0)] {
            let mut word: Vec<u16> = symbols(&mut rng, 1 << 16, length);
            let positions = distinct(&mut rng, length, erased + wrong);
            let allocations = allocation_counter::measure(|| {
                code.encode(&mut word).unwrap();
                assert!(code.is_codeword(&word).unwrap());
                damage(&mut rng, 1 << 16, &mut word, &positions);
                let outcome = code.decode(&mut word, &positions[..erased], &mut workspace);
                assert_eq!(outcome.is_ok(), erased + 2 * wrong <= parity);
            });
            assert_eq!(allocations.count_total, 0);
        }
    }
}
