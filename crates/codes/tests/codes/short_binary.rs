//! The whole catalogue of binary codes, and the codes of up to 12 bits a symbol in depth.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_codes::binary::{BinaryCode, catalogue};
use streamcode_field::Symbol;

fn short_codes() -> impl Iterator<Item = &'static BinaryCode> {
    BinaryCode::catalogue()
        .iter()
        .copied()
        .filter(|code| code.dimension() <= 12 && code.length() <= 64)
}

fn pack(code: &BinaryCode, words: &[u64]) -> Vec<u8> {
    let mut packed = vec![0; code.packed_len(words.len())];
    for position in 0..words.len() * code.length() {
        let bit = words[position / code.length()] >> (position % code.length()) & 1;
        packed[position / 8] |= (bit as u8) << (position % 8);
    }
    packed
}

fn encode(code: &BinaryCode, symbols: &[usize]) -> Vec<u8> {
    fn typed<S: Symbol>(code: &BinaryCode, symbols: &[usize]) -> Vec<u8> {
        let symbols: Vec<S> = symbols.iter().copied().map(S::from_index).collect();
        let mut packed = vec![0xff; code.packed_len(symbols.len())];
        code.encode(&symbols, &mut packed).unwrap();
        packed
    }
    if code.dimension() == 8 { typed::<u8>(code, symbols) } else { typed::<u16>(code, symbols) }
}

/// The symbol and the margin of each word.
fn decode(code: &BinaryCode, words: &[u64]) -> Vec<(usize, u8)> {
    fn typed<S: Symbol>(code: &BinaryCode, words: &[u64]) -> Vec<(usize, u8)> {
        let mut symbols = vec![S::ONE; words.len()];
        let mut margins = vec![1; words.len()];
        code.decode(&pack(code, words), &mut symbols, &mut margins).unwrap();
        symbols.into_iter().map(S::index).zip(margins).collect()
    }
    if code.dimension() == 8 { typed::<u8>(code, words) } else { typed::<u16>(code, words) }
}

fn codebook(code: &BinaryCode) -> Vec<u64> {
    let number = |bytes: Vec<u8>| bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
    (0..1 << code.dimension()).map(|symbol| number(encode(code, &[symbol]))).collect()
}

/// What `decode` promises, by a search of the codebook.
fn nearest(code: &BinaryCode, book: &[u64], word: u64) -> (usize, u8) {
    let margin =
        |codeword: &u64| code.distance().saturating_sub(2 * (codeword ^ word).count_ones() as u8);
    let near = book.iter().map(margin).enumerate().find(|&(_, margin)| margin > 0);
    near.unwrap_or((word as usize % book.len(), 0))
}

#[test]
fn short_codes_are_linear_and_systematic_with_the_stated_distance() {
    for code in short_codes() {
        let book = codebook(code);
        let least = book[1..].iter().map(|word| word.count_ones()).min();
        assert_eq!(least, Some(code.distance().into()), "{code:?}");
        for (symbol, &word) in book.iter().enumerate() {
            assert_eq!(word as usize % book.len(), symbol, "{code:?}");
            let lowest = symbol & symbol.wrapping_neg();
            assert_eq!(word, book[lowest] ^ book[symbol ^ lowest], "{code:?}");
        }
        let symbols: Vec<usize> = (0..book.len()).collect();
        assert_eq!(encode(code, &symbols[3..]), pack(code, &book[3..]), "{code:?}");
        assert!(decode(code, &book).into_iter().eq(symbols.iter().map(|&s| (s, code.distance()))));
    }
}

#[test]
fn every_syndrome_decodes_as_a_search_of_the_codebook_does() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for code in short_codes().filter(|code| code.length() - code.dimension() <= 12) {
        let book = codebook(code);
        let syndromes = 0..1 << (code.length() - code.dimension());
        let words: Vec<u64> = syndromes
            .map(|syndrome| book[rng.random_range(0..book.len())] ^ syndrome << code.dimension())
            .collect();
        let expected: Vec<_> = words.iter().map(|&word| nearest(code, &book, word)).collect();
        assert_eq!(decode(code, &words), expected, "{code:?}");
        // A word on its own takes no vectors.
        assert!(words.iter().map(|&word| decode(code, &[word])[0]).eq(expected), "{code:?}");
    }
}

#[test]
fn runs_of_any_length_decode_as_a_search_of_the_codebook_does() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    for code in short_codes() {
        let book = codebook(code);
        let half = usize::from(code.distance()) / 2;
        for count in (0..=50).chain([127, 128, 129, 300]) {
            let mut damaged = || {
                let weight =
                    [0, rng.random_range(0..=2 * half), half - 1, half][rng.random_range(0..4)];
                let mut bits: Vec<usize> = (0..code.length()).collect();
                bits.sort_by_cached_key(|_| rng.random::<u32>());
                bits[..weight]
                    .iter()
                    .fold(book[rng.random_range(0..book.len())], |word, bit| word ^ 1 << bit)
            };
            let words: Vec<u64> = (0..count).map(|_| damaged()).collect();
            let expected: Vec<_> = words.iter().map(|&word| nearest(code, &book, word)).collect();
            assert_eq!(decode(code, &words), expected, "{code:?}");
        }
    }
}

#[test]
fn three_parameters_name_one_code() {
    for &code in BinaryCode::catalogue() {
        let found = BinaryCode::with_distance(code.length(), code.dimension(), code.distance());
        assert!(std::ptr::eq(found.unwrap(), code), "{code:?}");
    }
    assert_eq!(BinaryCode::with_distance(24, 12, 8), Some(&catalogue::N24_K12_D8));
    assert_eq!(BinaryCode::with_distance(24, 12, 7), None);
}

#[test]
fn the_codes_of_format_1_stay_apart() {
    assert_eq!(BinaryCode::format_1().len(), 13);
    assert!(BinaryCode::format_1().iter().eq(BinaryCode::catalogue()[..13].iter().copied()));
    assert_eq!(BinaryCode::find(24, 12), None);
    assert_eq!(BinaryCode::find(13, 8), None);
}

#[test]
fn a_symbol_wider_than_the_code_is_refused() {
    let code = &catalogue::N22_K10_D8;
    let refusal = code.encode(&[5u16, 1024], &mut [0; 6]).unwrap_err();
    assert_eq!(refusal.to_string(), "expected 10 bits in a symbol, found 11");
    assert!(code.encode(&[5u8, 6], &mut [0; 6]).is_err());
}
