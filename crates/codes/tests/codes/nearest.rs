//! Decoding to the nearest codeword, against a search of the codebook.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_codes::binary::{BinaryCode, catalogue};
use streamcode_field::Symbol;

static UNLISTED: [&BinaryCode; 3] =
    [&catalogue::N8_K8_D1, &catalogue::N10_K10_D1, &catalogue::N512_K10_D256];

fn for_each_code(bytes: fn(&BinaryCode), words: fn(&BinaryCode)) {
    let listed = BinaryCode::catalogue().iter().filter(|code| code.dimension() < 16);
    for code in listed.chain(&UNLISTED).chain([&&catalogue::N22_K16_D4]) {
        if code.dimension() == 8 { bytes(code) } else { words(code) }
    }
}

fn codebook<S: Symbol>(code: &BinaryCode) -> Vec<Vec<bool>> {
    let symbols: Vec<S> = (0..1 << code.dimension()).map(S::from_index).collect();
    let mut packed = vec![0; code.packed_len(symbols.len())];
    code.encode(&symbols, &mut packed).unwrap();
    let bits: Vec<bool> =
        (0..8 * packed.len()).map(|i| packed[i / 8] >> (i % 8) & 1 == 1).collect();
    bits.chunks(code.length()).map(Vec::from).collect()
}

/// The cost of each codeword, and the least two.
fn costs(book: &[Vec<bool>], soft: &[i8]) -> (Vec<u32>, u32, u32) {
    let cost = |(&bit, &value): (&bool, &i8)| {
        u32::from(bit != (value < 0)) * i32::from(value).unsigned_abs()
    };
    let costs: Vec<u32> = book.iter().map(|word| word.iter().zip(soft).map(cost).sum()).collect();
    let mut sorted = costs.clone();
    sorted.select_nth_unstable(1);
    (costs, sorted[0], sorted[1])
}

#[test]
fn hard_words_decode_as_a_search_of_the_codebook_does() {
    fn check<S: Symbol>(code: &BinaryCode) {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let (book, length) = (codebook::<S>(code), code.length());
        let count = if code.dimension() == 16 { 9 } else { 135 };
        let mut soft = Vec::new();
        for _ in 0..count {
            let mut flips = vec![false; length];
            flips[..rng.random_range(0..=code.minimum_distance())].fill(true);
            flips.shuffle(&mut rng);
            let word = book[rng.random_range(0..book.len())].iter().zip(flips);
            soft.extend(word.map(|(&bit, flip)| if bit == flip { 1 } else { -1 }));
        }
        let byte = |bits: &[i8]| bits.iter().rfold(0, |byte, &bit| byte << 1 | u8::from(bit < 0));
        let packed: Vec<u8> = soft.chunks(8).map(byte).collect();

        let (mut symbols, mut margins) = (vec![S::ONE; count], vec![1; count]);
        let (mut bounded, mut bounded_margins) = (symbols.clone(), margins.clone());
        let mut scratch = vec![7; code.transform_len()];
        let allocations = allocation_counter::measure(|| {
            code.decode_nearest(&packed, &mut symbols, &mut margins, &mut scratch).unwrap();
            code.decode(&packed, &mut bounded, &mut bounded_margins).unwrap();
        });
        assert_eq!(allocations.count_total, 0);
        for (i, word) in soft.chunks(length).enumerate() {
            let (costs, least, second) = costs(&book, word);
            assert_eq!(costs[symbols[i].index()], least, "{code:?}");
            assert!(u32::from(margins[i]) <= second - least, "{code:?}");
            assert_eq!(margins[i] == 0, second == least, "{code:?}");
            let margin = u32::from(code.distance()).saturating_sub(2 * least);
            assert_eq!(u32::from(bounded_margins[i]), margin, "{code:?}");
            assert!(margin == 0 || bounded[i] == symbols[i], "{code:?}");
        }
    }
    for_each_code(check::<u8>, check::<u16>);
}

#[test]
fn soft_words_decode_as_a_search_of_the_codebook_does() {
    fn check<S: Symbol>(code: &BinaryCode) {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
        let book = codebook::<S>(code);
        let mut soft = Vec::new();
        for (signal, noise) in [(0, 0), (200, 0), (1, 2), (0, 200), (20, 60), (40, 60)].repeat(3) {
            for &bit in &book[rng.random_range(0..book.len())] {
                let value: i32 =
                    if bit { -signal } else { signal } + rng.random_range(-noise..=noise);
                soft.push(value.clamp(-128, 127) as i8);
            }
        }
        let count = soft.len() / code.length();
        let (mut symbols, mut margins) = (vec![S::ONE; count], vec![1; count]);
        let mut scratch = vec![7; code.transform_len()];
        code.decode_soft(&soft, &mut symbols, &mut margins, &mut scratch).unwrap();
        for (i, word) in soft.chunks(code.length()).enumerate() {
            let (costs, least, second) = costs(&book, word);
            let found = (costs[symbols[i].index()], margins[i].into());
            assert_eq!(found, (least, second - least), "{code:?}");
        }
    }
    for_each_code(check::<u8>, check::<u16>);
}

#[test]
fn weights_are_those_of_the_codebook_and_give_the_minimum_distance() {
    fn check<S: Symbol>(code: &BinaryCode) {
        let weight = |word: &Vec<bool>| word.iter().filter(|&&bit| bit).count();
        let mut expected: Vec<usize> = codebook::<S>(code).iter().map(weight).collect();
        let mut weights: Vec<usize> = code.weights().collect();
        expected.sort();
        weights.sort();
        assert_eq!(weights, expected, "{code:?}");
        assert_eq!(weights[1], code.minimum_distance(), "{code:?}");
    }
    for_each_code(check::<u8>, check::<u16>);
}

#[test]
fn the_list_of_format_2_leaves_out_the_codes_of_frames() {
    assert_eq!(BinaryCode::catalogue().len(), 24);
    assert!(UNLISTED.iter().all(|code| !BinaryCode::catalogue().contains(code)));
}

#[test]
fn slices_of_the_wrong_size_are_refused() {
    let code = &catalogue::N9_K8_D2;
    let refusals = [
        code.decode_nearest(&[0; 2], &mut [0u8], &mut [0], &mut [0; 264]),
        code.decode_soft(&[0; 8], &mut [0u8], &mut [0], &mut [0; 265]),
        code.decode_soft(&[0; 9], &mut [0u16], &mut [0], &mut [0; 265]),
        code.decode_soft(&[0; 9], &mut [0u8], &mut [], &mut [0; 265]),
    ];
    assert_eq!(
        refusals.map(|refusal| refusal.unwrap_err().to_string()),
        [
            "expected 265 elements of scratch space, found 264",
            "expected 9 soft bits, found 8",
            "expected 8 bits in a symbol, found 16",
            "expected 1 margins, found 0",
        ]
    );
}
