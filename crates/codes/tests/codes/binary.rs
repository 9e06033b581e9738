use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_codes::binary::BinaryCode;
use streamcode_field::Symbol;

fn bit(bytes: &[u8], position: usize) -> bool {
    bytes[position / 8] >> (position % 8) & 1 == 1
}

fn encode<S: Symbol>(code: &BinaryCode, symbols: &[S]) -> Vec<u8> {
    let mut packed = vec![0xff; code.packed_len(symbols.len())];
    code.encode(symbols, &mut packed).unwrap();
    packed
}

fn codebook<S: Symbol>(code: &BinaryCode) -> Vec<Vec<u8>> {
    (0..1 << code.dimension()).map(|symbol| encode(code, &[S::from_index(symbol)])).collect()
}

fn distance(a: &[u8], b: &[u8]) -> u32 {
    a.iter().zip(b).map(|(a, b)| (a ^ b).count_ones()).sum()
}

fn for_each_code(bytes: fn(&BinaryCode), words: fn(&BinaryCode)) {
    BinaryCode::format_1()
        .iter()
        .for_each(|code| if code.dimension() == 8 { bytes(code) } else { words(code) });
}

#[test]
fn every_code_is_linear_and_systematic_with_the_stated_distance() {
    fn check<S: Symbol>(code: &BinaryCode) {
        let book = codebook::<S>(code);
        let least = book[1..].iter().map(|word| distance(word, &book[0])).min();
        assert_eq!(least, Some(code.distance().into()), "{code:?}");
        for (symbol, word) in book.iter().enumerate() {
            assert_eq!(word[..size_of::<S>()], symbol.to_le_bytes()[..size_of::<S>()]);
            let lowest = symbol & symbol.wrapping_neg();
            assert!((0..word.len()).all(|i| word[i] == book[lowest][i] ^ book[symbol ^ lowest][i]));
        }
    }
    for_each_code(check::<u8>, check::<u16>);
}

#[test]
fn decoding_matches_a_search_of_the_codebook() {
    fn check<S: Symbol>(code: &BinaryCode) {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(4);
        let (book, length, full) =
            (codebook::<S>(code), code.length(), usize::from(code.distance()));
        for count in [0, 1, 7, 203] {
            let sent: Vec<S> =
                (0..count).map(|_| S::from_index(rng.random::<u16>().into())).collect();
            let mut packed = encode(code, &sent);
            let mut expected = Vec::new();
            for (i, symbol) in sent.iter().enumerate() {
                let mut word = book[symbol.index()].clone();
                assert!((0..length).all(|j| bit(&word, j) == bit(&packed, i * length + j)));
                let weight =
                    [rng.random_range(0..full), (full - 1) / 2, (full - 1) / 2, full.div_ceil(2)]
                        [i % 4];
                // Dealing errors evenly to the information sets hides them from the most stages.
                let mut order: Vec<usize> = (0..length).collect();
                order.sort_by_cached_key(|_| rng.random::<u32>());
                if i % 4 == 2 {
                    let mut dealt = [0; 64];
                    order.sort_by_cached_key(|&j| {
                        dealt[j / code.dimension()] += 1;
                        (
                            j >= length / code.dimension() * code.dimension(),
                            dealt[j / code.dimension()],
                            j,
                        )
                    });
                }
                for &j in &order[..weight] {
                    word[j / 8] ^= 1 << (j % 8);
                    packed[(i * length + j) / 8] ^= 1 << ((i * length + j) % 8);
                }
                let is_near =
                    |&candidate: &usize| 2 * (distance(&book[candidate], &word) as usize) < full;
                let near =
                    Some(symbol.index()).filter(is_near).or_else(|| (0..book.len()).find(is_near));
                expected.push(
                    near.map(|s| (S::from_index(s), full - 2 * distance(&book[s], &word) as usize)),
                );
            }
            let (mut symbols, mut margins) = (vec![S::ONE; count], vec![1; count]);
            code.decode(&packed, &mut symbols, &mut margins).unwrap();
            let found: Vec<_> = (0..count)
                .map(|i| (margins[i] > 0).then_some((symbols[i], margins[i].into())))
                .collect();
            assert_eq!(found, expected, "{code:?}");
        }
    }
    for_each_code(check::<u8>, check::<u16>);
}

/// One error for each stage of the search would hide from them all. With one error fewer, only the
/// last stage of one information set finds them, and only just passes them through its sieve.
#[test]
fn errors_that_only_one_stage_finds_are_corrected() {
    fn check<S: Symbol>(code: &BinaryCode) {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(5);
        let (dimension, stages) = (code.dimension(), usize::from(code.distance()).div_ceil(2));
        let sets = code.length() / dimension;
        for spared in 0..sets.min(stages) {
            let sent = [S::from_index(rng.random::<u16>().into())];
            let clean = encode(code, &sent);
            let mut packed = clean.clone();
            for set in (0..stages).filter(|&stage| stage != spared).map(|stage| stage % sets) {
                let at =
                    core::iter::repeat_with(|| set * dimension + rng.random_range(0..dimension))
                        .find(|&at| bit(&packed, at) == bit(&clean, at))
                        .unwrap();
                packed[at / 8] ^= 1 << (at % 8);
            }
            let (mut symbols, mut margins) = ([S::ZERO], [0]);
            code.decode(&packed, &mut symbols, &mut margins).unwrap();
            assert_eq!((symbols, margins), (sent, [2 - code.distance() % 2]), "{code:?}, {spared}");
        }
    }
    for_each_code(check::<u8>, check::<u16>);
}

#[test]
fn every_word_of_the_shortest_code_obeys_the_law() {
    let code = BinaryCode::find(16, 8).unwrap();
    let packed: Vec<u8> = (0..=u16::MAX).flat_map(u16::to_le_bytes).collect();
    let (mut symbols, mut margins) = (vec![0u8; 1 << 16], vec![0; 1 << 16]);
    code.decode(&packed, &mut symbols, &mut margins).unwrap();
    for (sent, codeword) in codebook::<u8>(code).iter().enumerate() {
        for (i, word) in packed.chunks(2).enumerate() {
            let evidence = streamcode_codes::Evidence::new(margins[i].into(), 5);
            assert!(crate::obeys_law(
                evidence,
                usize::from(symbols[i]) == sent,
                distance(codeword, word).into()
            ));
        }
    }
}

#[test]
fn slices_of_the_wrong_size_are_refused() {
    let code = BinaryCode::find(22, 16).unwrap();
    let message =
        |result: Result<(), streamcode_codes::binary::BinaryError>| result.unwrap_err().to_string();
    assert_eq!(message(code.encode(&[0u16; 2], &mut [0; 5])), "expected 6 packed bytes, found 5");
    assert_eq!(
        message(code.encode(&[0u8; 2], &mut [0; 6])),
        "expected 16 bits in a symbol, found 8"
    );
    assert_eq!(
        message(code.decode(&[0; 6], &mut [0u16; 2], &mut [0])),
        "expected 2 margins, found 1"
    );
}
