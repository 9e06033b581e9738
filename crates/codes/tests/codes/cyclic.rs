//! The cyclic form against its definition and the standards, and inputs that often break decoders.

use rand::RngExt;
use streamcode_codes::{CcsdsDual, Cyclic, Error, Roots};
use streamcode_field::{Field, Gf, Symbol};

use crate::horner;
use crate::support::*;

fn encoded<S: Symbol>(code: &Cyclic<Gf<S>>, message: &[S]) -> Vec<S> {
    let mut word = [message, &vec![S::ONE; code.parity()]].concat();
    code.encode(&mut word).unwrap();
    assert!(word.starts_with(message));
    word
}

fn vanishes<S: Symbol>(field: &Gf<S>, roots: Roots, parity: usize, word: &[S]) -> bool {
    (0..parity as u64).all(|i| {
        let exponent = u64::from(roots.step) * (u64::from(roots.first) + i);
        horner(field, word, field.pow(field.generator(), exponent)) == S::ZERO
    })
}

#[test]
fn codewords_vanish_at_the_roots_and_match_the_evaluation_form() {
    let mut rng = coins(1);
    for bits in (1..=12).cycle().take(120) {
        let field = Gf::<u16>::with_bits(bits).unwrap();
        let roots = Roots { first: rng.random(), step: rng.random_range(0..5000) };
        let full = Cyclic::new(field.clone(), roots, 0).unwrap().length();
        let length = rng.random_range(1..=full.min(600));
        let parity = rng.random_range(0..length);
        let code = Cyclic::shortened(field.clone(), roots, length, parity).unwrap();
        assert!(vanishes(
            &field,
            roots,
            parity,
            &random_codeword(&mut rng, code.evaluation_form())
        ));

        let count = rng.random_range(1..=length - parity);
        let sent = encoded(&code, &symbols(&mut rng, field.order(), count));
        assert!(vanishes(&field, roots, parity, &sent) && code.is_codeword(&sent).unwrap());

        let erased = rng.random_range(0..=parity);
        let positions = distinct(&mut rng, sent.len(), erased + (parity - erased) / 2);
        let mut word = sent.clone();
        damage(&mut rng, field.order(), &mut word, &positions);
        code.decode(&mut word, &positions[..erased], &mut code.workspace()).unwrap();
        assert_eq!(word, sent);
    }
}

#[test]
fn a_step_that_shares_a_factor_with_the_group_shortens_the_code() {
    let length = |step| Cyclic::new(small_field(4), Roots { first: 1, step }, 0).unwrap().length();
    assert_eq!([1, 2, 3, 5, 15, 0].map(length), [15, 15, 5, 3, 1, 1]);
}

#[test]
fn presets_have_the_parameters_of_their_standards() {
    for (code, polynomial, first, step, length, parity) in [
        (Cyclic::qr(10).unwrap(), 0x11d, 0, 1, 255, 10),
        (Cyclic::data_matrix(5).unwrap(), 0x12d, 1, 1, 255, 5),
        (Cyclic::dvb(), 0x11d, 0, 1, 204, 16),
        (Cyclic::ccsds_255_223(), 0x187, 112, 11, 255, 32),
        (Cyclic::ccsds_255_239(), 0x187, 120, 11, 255, 16),
    ] {
        assert_eq!((code.length(), code.parity()), (length, parity));
        let word = encoded(&code, &symbols(&mut coins(2), 256, length - parity));
        assert!(vanishes(&Gf::new(polynomial).unwrap(), Roots { first, step }, parity, &word));
    }
}

#[test]
fn the_worked_examples_of_the_barcode_standards_encode() {
    let micro_qr = encoded(&Cyclic::qr(5).unwrap(), &[64, 24, 172, 195, 0]);
    assert_eq!(micro_qr[5..], [134, 13, 34, 174, 48]);
    let data_matrix = encoded(&Cyclic::data_matrix(5).unwrap(), &[142, 164, 186]);
    assert_eq!(data_matrix[3..], [114, 25, 5, 88, 102]);
}

#[test]
fn ccsds_generators_read_the_same_in_both_directions() {
    for code in [Cyclic::ccsds_255_223(), Cyclic::ccsds_255_239()] {
        let generator = encoded(&code, &[1]);
        assert!(generator.iter().eq(generator.iter().rev()));
    }
}

#[test]
fn dual_basis_words_are_conventional_words_under_the_ccsds_matrix() {
    const IMAGES: [u8; 8] = [0x7b, 0xaf, 0x99, 0xfa, 0x86, 0xec, 0xef, 0x8d];
    let to_wire = |z: u8| (0..8).fold(0, |byte, bit| byte ^ (IMAGES[bit] * (z >> bit & 1)));
    let mut rng = coins(3);
    for (plain, dual) in [
        (Cyclic::ccsds_255_223(), CcsdsDual::ccsds_255_223()),
        (Cyclic::ccsds_255_239(), CcsdsDual::ccsds_255_239()),
    ] {
        let (parity, mut workspace) = (dual.parity(), dual.workspace());
        for count in [1, 100, 255 - parity] {
            let sent = encoded(&plain, &symbols(&mut rng, 256, count));
            let sent: Vec<_> = sent.into_iter().map(to_wire).collect();
            let mut word = [&sent[..count], &vec![9; parity]].concat();
            dual.encode(&mut word).unwrap();
            assert!(word == sent && dual.is_codeword(&word).unwrap());

            let mut positions = distinct(&mut rng, word.len(), parity / 2 + 1);
            damage(&mut rng, 256, &mut word, &positions);
            let received = word.clone();
            assert!(!dual.is_codeword(&word).unwrap());
            assert!(dual.decode(&mut word, &[], &mut workspace).is_err() && word == received);
            let changed = dual.decode(&mut word, &positions[..2], &mut workspace).unwrap();
            positions.sort_unstable();
            assert_eq!((changed, word), (&positions[..], sent));
        }
        assert!(matches!(dual.encode(&mut [0; 256]), Err(Error::Range { found: 256, .. })));
    }
}

/// A [15,11] code over GF(16), and one of its words.
fn nibbles() -> (Cyclic<Gf<u8>>, Vec<u8>) {
    let code = Cyclic::new(small_field(4), Roots { first: 0, step: 1 }, 4).unwrap();
    let word = encoded(&code, &[9, 4, 15, 1, 7, 7, 2, 12, 3, 8, 5]);
    (code, word)
}

fn flipped(word: &[u8], positions: &[usize]) -> Vec<u8> {
    (0..word.len()).map(|i| word[i] ^ if positions.contains(&i) { 6 } else { 0 }).collect()
}

/// The decoded word. A failure must leave the word as it was.
fn decode(code: &Cyclic<Gf<u8>>, received: &[u8], erasures: &[usize]) -> Result<Vec<u8>, Error> {
    let (mut word, mut workspace) = (received.to_vec(), code.workspace());
    let outcome = code.decode(&mut word, erasures, &mut workspace);
    assert_eq!(differences(&word, received), outcome.unwrap_or_default());
    outcome.map(|_| word)
}

#[test]
fn three_errors_near_another_codeword_give_that_codeword() {
    let (code, sent) = nibbles();
    let mut other = sent.clone();
    other[10] ^= 1;
    code.encode(&mut other).unwrap();
    let received = [&other[..13], &sent[13..]].concat();
    assert_eq!(differences(&received, &sent).len(), 3);
    assert_eq!(decode(&code, &received, &[]), Ok(other));
}

#[test]
fn three_errors_near_no_codeword_change_nothing() {
    // The distance is 6, so no codeword is within two of these words.
    let code = Cyclic::new(small_field(4), Roots { first: 0, step: 1 }, 5).unwrap();
    let sent = encoded(&code, &[3; 10]);
    for start in 0..13 {
        let outcome = decode(&code, &flipped(&sent, &[start, start + 1, start + 2]), &[]);
        assert_eq!(outcome, Err(Error::Uncorrectable { parity: 5, erasures: 0 }));
    }
}

#[test]
fn an_error_located_before_a_shortened_word_is_uncorrectable() {
    let (code, _) = nibbles();
    let full = encoded(&code, &[0, 0, 11, 0, 0, 1, 2, 3, 4, 5, 6]);
    assert_eq!(decode(&code, &[&[0; 5], &full[5..]].concat(), &[]), Ok(full.clone()));
    assert_eq!(
        decode(&code, &full[5..], &[]),
        Err(Error::Uncorrectable { parity: 4, erasures: 0 })
    );
}

#[test]
fn erasures_count_from_the_start_of_a_shortened_word() {
    let (code, _) = nibbles();
    let sent = encoded(&code, &[14, 2, 9]);
    assert_eq!(decode(&code, &flipped(&sent, &[0, 1, 2, 5]), &[0, 1, 2, 5]), Ok(sent));
}

#[test]
fn an_erasure_listed_again_counts_once() {
    let (code, sent) = nibbles();
    assert_eq!(decode(&code, &flipped(&sent, &[3, 6, 9]), &[6, 3, 6, 6, 3, 3]), Ok(sent));
}

#[test]
fn an_erased_symbol_may_be_intact() {
    let (code, sent) = nibbles();
    assert_eq!(decode(&code, &flipped(&sent, &[8]), &[0, 4]), Ok(sent));
}

#[test]
fn the_last_position_may_be_erased_but_not_the_next() {
    let (code, _) = nibbles();
    for sent in [encoded(&code, &[5; 11]), encoded(&code, &[5; 3])] {
        let (found, most) = (sent.len(), sent.len() - 1);
        let received = flipped(&sent, &[most]);
        assert_eq!(decode(&code, &received, &[most]), Ok(sent));
        let refusal = Error::Range { what: "an erasure's position", found, least: 0, most };
        assert_eq!(decode(&code, &received, &[0, found]), Err(refusal));
    }
}

#[test]
fn erasures_may_be_as_many_as_check_symbols_but_no_more() {
    let code = Cyclic::qr(30).unwrap();
    let (sent, erasures) = (encoded(&code, b"fifteen letters"), Vec::from_iter(0..31));
    let refusal = Error::Uncorrectable { parity: 30, erasures: 31 };
    assert_eq!(decode(&code, &sent, &erasures), Err(refusal));
    assert_eq!(decode(&code, &flipped(&sent, &erasures[..30]), &erasures[..30]), Ok(sent));
}

#[test]
fn a_symbol_outside_the_field_is_refused() {
    let (code, mut word) = nibbles();
    word[7] = 16;
    let refusal = Error::Symbol { position: 7, symbol: 16, order: 16 };
    assert_eq!(decode(&code, &word, &[]), Err(refusal));
    assert_eq!(code.is_codeword(&word), Err(refusal));
    assert_eq!(code.encode(&mut word), Err(refusal));
}

#[test]
fn a_word_shorter_than_its_checks_or_longer_than_the_code_is_refused() {
    let (code, _) = nibbles();
    for found in [0, 1, 2, 3, 16, 300] {
        let refusal = Error::Range { what: "the word's length", found, least: 4, most: 15 };
        let mut word = vec![1; found];
        assert_eq!(decode(&code, &word, &[]), Err(refusal));
        assert_eq!(code.is_codeword(&word), Err(refusal));
        assert_eq!(code.encode(&mut word), Err(refusal));
    }
}

#[test]
fn errors_at_full_capacity_decode_at_every_pair_of_positions() {
    let code = Cyclic::new(Gf::new(0x11d).unwrap(), Roots { first: 1, step: 1 }, 4).unwrap();
    let sent = encoded(&code, &symbols(&mut coins(4), 256, 251));
    for (a, b) in (0..255).flat_map(|a| (0..a).map(move |b| (a, b))) {
        assert_eq!(decode(&code, &flipped(&sent, &[a, b]), &[]).as_ref(), Ok(&sent));
    }
}

#[test]
fn any_first_root_decodes() {
    for first in (0..=31).chain([u32::MAX]) {
        let code = Cyclic::new(small_field(4), Roots { first, step: 1 }, 6).unwrap();
        let sent = encoded(&code, &[2, 7, 1, 8, 2, 8, 1, 8, 2]);
        assert_eq!(decode(&code, &flipped(&sent, &[0, 6, 14]), &[]), Ok(sent));
    }
}
