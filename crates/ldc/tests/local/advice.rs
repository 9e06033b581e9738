use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus as Coins;
use streamcode_ldc::{BinaryDecoder, Error, Search, split_into_symbols};

use crate::{Binary, Damage, binary, coins, differing_bits, fetch, random_bytes};

/// How many of `trials` runs were right, and how many wrong, each with fresh advice.
fn tally(
    code: &Binary,
    (message, word): (&[u8], &[u8]),
    (search, curves): (Search, usize),
    trials: usize,
    rng: &mut Coins,
) -> (usize, usize) {
    let (outer, mut decoder) = (code.outer(), BinaryDecoder::new(code.clone()).unwrap());
    let symbols = split_into_symbols(outer.field(), message).take(outer.dimension());
    let sent = outer.encode(&symbols.collect::<Vec<_>>()).unwrap();
    let (mut right, mut wrong) = (0, 0);
    for _ in 0..trials {
        let places: Vec<_> = (0..2 * curves).map(|_| outer.random_position(rng)).collect();
        let advice: Vec<_> = places.iter().map(|&at| sent[at as usize]).collect();
        let target = outer.message_position(rng.random_range(0..outer.dimension())).unwrap();
        let query = outer.advised_query(target, &places, curves, rng).unwrap();
        let blocks = fetch(code, word, query.positions());
        match decoder.decode_with_advice(&query, &blocks, &advice, search).unwrap() {
            Some(symbol) if symbol == sent[target as usize] => right += 1,
            Some(_) => wrong += 1,
            None => {}
        }
    }
    (right, wrong)
}

#[test]
fn advice_decodes_a_third_of_the_bits_flipped_where_unique_decoding_fails() {
    let (code, mut rng) = (binary(7, 2, 2), coins(1));
    let mut decoder = BinaryDecoder::new(code.clone()).unwrap();
    let search = Search::list(1024, 0.4).unwrap();
    for damage in Damage::ALL {
        let message = random_bytes(&code, &mut rng);
        let sent = code.encode(&message).unwrap();
        let word = damage.apply(&code, &sent, 0.33, &mut rng);
        assert!(differing_bits(&sent, &word) as f64 > 0.32 * code.length() as f64);

        let symbols = split_into_symbols(code.outer().field(), &message).take(6).enumerate();
        let unique = symbols.filter(|&(index, symbol)| {
            let target = code.outer().message_position(index).unwrap();
            let query = code.outer().query(target, 8, &mut rng).unwrap();
            decoder.decode(&fetch(&code, &word, query.positions())).unwrap().decided()
                == Some(symbol)
        });
        // The other codeword may share a symbol by chance.
        assert!(unique.count() <= 1, "{damage:?}");
        let (right, wrong) = tally(&code, (&message, &word), (search, 2), 40, &mut rng);
        assert!(right >= 37 && wrong == 0, "{damage:?}: {right} right, {wrong} wrong");
    }
}

#[test]
fn advice_picks_one_of_five_codewords_mixed_in_every_block() {
    let (code, mut rng) = (binary(7, 2, 2), coins(2));
    let messages = [(); 5].map(|()| random_bytes(&code, &mut rng));
    let words = messages.each_ref().map(|message| code.encode(message).unwrap());
    let ones = |i: usize, bit: u8| words.iter().map(|word| word[i] >> bit & 1).sum::<u8>();
    let majority: Vec<u8> = (0..words[0].len())
        .map(|i| (0..8).map(|bit| u8::from(ones(i, bit) >= 3) << bit).sum())
        .collect();
    for message in &messages {
        let search = Search::list(1024, 0.4).unwrap();
        let (right, wrong) = tally(&code, (message, &majority), (search, 2), 8, &mut rng);
        assert!(right >= 7 && wrong == 0, "{right} right, {wrong} wrong");
    }
}

/// The word is a whole codeword that agrees with the true one on d lines, the most there can be.
#[test]
fn wrong_answers_are_as_rare_as_the_bound_says_and_more_curves_end_them() {
    let (code, mut rng) = (binary(5, 2, 7), coins(3));
    let (message, mut forged) = ([0; 22], [0; 22]);
    // Only the last symbol differs, and it stands alone on the eighth line.
    forged[21] = 0x80;
    let word = code.encode(&forged).unwrap();
    assert!(word[..7 * 32 * 2].iter().all(|&byte| byte == 0) && word.iter().any(|&byte| byte != 0));

    let bound = Search::UNIQUE.error_probability(7, code.inner());
    let wrong = |curves, rng: &mut Coins| {
        tally(&code, (&message, &word), (Search::UNIQUE, curves), 8000, rng).1 as f64
    };
    // One target in 36 is the symbol that differs.
    assert!((1.0..bound * 8000.0 / 36.0).contains(&wrong(1, &mut rng)));
    assert_eq!(wrong(4, &mut rng), 0.0);
}

#[test]
fn too_little_advice_and_wrong_lengths_are_refused() {
    let (code, mut rng) = (binary(4, 2, 1), coins(4));
    let mut decoder = BinaryDecoder::new(code.clone()).unwrap();
    for curves in [0, 2] {
        let refusal = code.outer().advised_query(0, &[1, 2, 3], curves, &mut rng);
        assert_eq!(refusal, Err(Error::Advice { curves, advice: 3 }));
    }
    assert!(code.outer().advised_query(0, &[1, 256], 1, &mut rng).is_err());
    let query = code.outer().advised_query(0, &[1, 2], 1, &mut rng).unwrap();
    assert!(decoder.decode_with_advice(&query, &[0; 14], &[0, 0], Search::UNIQUE).is_err());
    assert!(decoder.decode_with_advice(&query, &[0; 15], &[0], Search::UNIQUE).is_err());
    assert!(Search::list(1 << 20, 0.3).is_err() && Search::list(256, f64::NAN).is_err());
}
