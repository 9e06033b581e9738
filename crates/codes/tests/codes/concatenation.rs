use rand::RngExt;
use streamcode_codes::binary::BinaryCode;
use streamcode_codes::list::Limit;
use streamcode_codes::{
    Concatenation, Error, Hadamard, InnerCode, Match, OuterCode, Received, ReedSolomon,
};
use streamcode_field::{Gf, Gf256, Gf65536};

use crate::inner::{hamming, hexacode};
use crate::list::{Tally, quick};
use crate::sequences;
use crate::support::*;

type Small<'a> = Concatenation<ReedSolomon<Gf<u8>>, &'a dyn InnerCode>;

/// A caller's own outer code, which takes the GMD decoder that the trait provides.
struct Forney<'a>(&'a ReedSolomon<Gf<u8>>);

impl OuterCode for Forney<'_> {
    type Symbol = u8;

    fn symbol_bits(&self) -> u32 {
        self.0.symbol_bits()
    }

    fn length(&self) -> usize {
        self.0.length()
    }

    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    fn distance(&self) -> usize {
        self.0.distance()
    }

    fn encode(&self, word: &mut [u8]) -> Result<(), Error> {
        self.0.encode(word)
    }

    fn correct(&self, word: &mut [u8], erasures: &[usize]) -> Result<(), Error> {
        self.0.correct(word, erasures)
    }
}

fn small<'a>(rng: &mut Coins, inner: &'a dyn InnerCode, n: usize, k: usize) -> Small<'a> {
    Concatenation::new(random_code(rng, &small_field(inner.symbol_bits()), n, k), inner).unwrap()
}

/// Every outer codeword, with its letters.
fn words(code: &Small<'_>) -> Vec<(Vec<u8>, Vec<u8>)> {
    let spell = |codeword: Vec<u8>| {
        let (letters, mut bytes) =
            (letters_of(code.inner(), &codeword), vec![0; code.word_bytes()]);
        code.encode(&codeword[..code.outer().dimension()], &mut bytes).unwrap();
        assert_eq!(unpack(code.inner(), &bytes), letters);
        (codeword, letters)
    };
    codebook(code.outer()).into_iter().map(spell).collect()
}

/// Checks the verdict law, under both GMD decoders, for every word that might have been sent.
fn check_verdict(code: &Small<'_>, words: &[(Vec<u8>, Vec<u8>)], letters: &[u8], erased: &[u8]) {
    let (bytes, mask) = (pack(code.inner(), letters), pack(code.inner(), erased));
    let received = Received::with_erasures(&bytes, &mask).unwrap();
    let verdict = code.decode(received).unwrap();
    let forney = Concatenation::new(Forney(code.outer()), *code.inner()).unwrap();
    let second = forney.decode(received).unwrap();
    assert_eq!(verdict.evidence, second.evidence);

    let (margin, distance) = (verdict.evidence.margin(), code.distance() as u64);
    assert_eq!(verdict.evidence.distance(), distance);
    let decided = verdict.decided();
    assert_eq!(decided, second.decided());
    assert!(decided.as_ref().is_none_or(|word| code.outer().is_codeword(word).unwrap()));
    for (codeword, sent) in words {
        let right = decided.as_ref() == Some(codeword);
        let least = if right { distance - margin } else { distance + margin };
        assert!(cost(sent, letters, erased) >= least);
    }
}

#[test]
fn gmd_obeys_the_law_on_every_word_of_a_tiny_code() {
    let inner = Hadamard::new(2).unwrap();
    let code = small(&mut coins(1), &inner, 4, 2);
    let words = words(&code);
    sequences(2, 16).for_each(|letters| check_verdict(&code, &words, &letters, &[0; 16]));
}

/// Passes `check` small codes over two alphabets, and received words that lie between codewords.
fn for_mixed_words(
    seed: u64,
    rounds: usize,
    mut check: impl FnMut(&Small<'_>, &[(Vec<u8>, Vec<u8>)], &[u8], &[u8]),
) {
    let mut rng = coins(seed);
    let inners: [(&dyn InnerCode, _, _); 5] = [
        (&Hadamard::new(3).unwrap(), 8, 2),
        (&Hadamard::new(4).unwrap(), 16, 2),
        (&Hadamard::augmented(5).unwrap(), 20, 2),
        (&hamming(), 13, 1),
        (&hexacode(), 24, 2),
    ];
    for (inner, length, dimension) in inners {
        let code = small(&mut rng, inner, length, dimension);
        let words = words(&code);
        for round in 0..rounds {
            let sources = distinct(&mut rng, words.len(), 1 + round % 3);
            let sources: Vec<_> = sources.into_iter().map(|i| words[i].1.clone()).collect();
            let errors = rng.random_range(0..code.distance() / sources.len().pow(2) * 2 / 3 + 1);
            let erasures = round % 2 * rng.random_range(0..code.distance() / 4);
            let mixed = mix(&mut rng, &sources);
            let (letters, erased) =
                transmit(&mut rng, 1 << inner.letter_bits(), &mixed, errors, erasures);
            check(&code, &words, &letters, &erased);
        }
    }
}

#[test]
fn gmd_obeys_the_law_between_codewords() {
    for_mixed_words(2, 200, check_verdict);
}

fn pairs<S>(matches: Vec<Match<S>>) -> Vec<(u64, Vec<S>)> {
    matches.into_iter().map(|found| (found.cost, found.codeword)).collect()
}

#[test]
fn lists_match_brute_force_up_to_the_bound_that_a_refusal_gives() {
    let mut tally = Tally::default();
    for_mixed_words(3, 60, |code, words, letters, erased| {
        let (bytes, mask) = (pack(code.inner(), letters), pack(code.inner(), erased));
        let received = Received::with_erasures(&bytes, &mask).unwrap();
        let mut ranked: Vec<_> =
            words.iter().map(|(word, sent)| (cost(sent, letters, erased), word.clone())).collect();
        ranked.sort();

        let Err(Error::Radius { bound, .. }) = code.list_decode(received, usize::MAX, quick())
        else {
            panic!("no list holds every codeword");
        };
        let refusal = Error::Radius { radius: bound, bound };
        assert_eq!(code.list_decode(received, bound, quick()), Err(refusal));

        let erasures = cost(letters, letters, erased);
        let exact = ranked[..3].iter().map(|(cost, _)| (cost - erasures) as usize / 2);
        let radii = exact.flat_map(|radius| [radius.saturating_sub(1), radius]);
        for radius in radii.chain([bound.saturating_sub(1)]).filter(|&radius| radius < bound) {
            tally.compare(code.list_decode(received, radius, quick()).map(pairs), || {
                let within = ranked.partition_point(|c| c.0 <= 2 * radius as u64 + erasures);
                ranked[..within].to_vec()
            });
        }
        let found = pairs(code.list_decode_within(received, 100).unwrap());
        assert!(found.is_sorted() && found.iter().all(|pair| ranked.binary_search(pair).is_ok()));
    });
    assert!(tally.long_lists > 100, "{}", tally.long_lists);
}

#[test]
fn a_wide_code_decodes_one_flip_short_of_half_its_distance() {
    let (mut rng, inner) = (coins(4), BinaryCode::find(32, 16).unwrap());
    let code = Concatenation::new(ReedSolomon::new(Gf65536, 60, 20).unwrap(), inner).unwrap();
    assert_eq!((code.length(), code.distance(), code.rate()), (1920, 8 * 41, 1.0 / 6.0));
    let sent = random_codeword(&mut rng, code.outer());
    let mut other = sent.clone();
    other[0] ^= 1;
    code.outer().encode(&mut other).unwrap();

    // The flips that do most harm lead towards a nearest outer codeword.
    let (letters, towards) = (letters_of(inner, &sent), letters_of(inner, &other));
    let (harmful, flips) = (differences(&letters, &towards), code.distance() / 2 - 1);
    for choice in [Vec::from_iter(0..flips), distinct(&mut rng, harmful.len(), flips)] {
        let mut received = letters.clone();
        choice.into_iter().for_each(|i| received[harmful[i]] ^= 1);
        let verdict = code.decode(Received::new(&pack(inner, &received))).unwrap();
        assert_eq!(verdict.decided(), Some(sent.clone()));
    }
}

#[test]
fn lists_stay_complete_when_blocks_offer_only_their_nearest_symbols() {
    let (mut rng, inner) = (coins(5), Hadamard::new(10).unwrap());
    let outer = ReedSolomon::new(Gf::<u16>::with_bits(10).unwrap(), 40, 3).unwrap();
    let code = Concatenation::new(outer, inner).unwrap();
    let mut sent = [(); 3].map(|()| random_codeword(&mut rng, code.outer()));
    let bytes = pack(&inner, &mix(&mut rng, &sent.each_ref().map(|c| letters_of(&inner, c))));
    let list = code.list_decode(Received::new(&bytes), code.length() * 35 / 100, Limit::default());
    let mut found: Vec<_> = list.unwrap().into_iter().map(|found| found.codeword).collect();
    found.sort();
    sent.sort();
    assert_eq!(found, sent);
}

#[test]
fn reed_solomon_over_hadamard_lists_with_35_percent_of_its_bits_flipped() {
    let (mut rng, inner) = (coins(6), Hadamard::new(8).unwrap());
    let code = Concatenation::new(ReedSolomon::new(Gf256, 256, 16).unwrap(), inner).unwrap();
    let radius = (code.length() * 35).div_ceil(100);
    let codewords = [(); 3].map(|()| random_codeword(&mut rng, code.outer()));
    let sources = codewords.each_ref().map(|codeword| letters_of(&inner, codeword));

    let by_block = (0..code.length()).map(|i| sources[i / 256 % 3][i]).collect();
    let by_bit = mix(&mut rng, &sources);
    for (mut letters, listed) in [(sources[0].clone(), 1), (by_bit, 3), (by_block, 3)] {
        // Random flips take the farthest of the codewords mixed to exactly 35%.
        let mut flips: Vec<_> =
            sources[..listed].iter().map(|s| errors(s, &letters, &[])).collect();
        while flips.iter().all(|&count| count < radius) {
            let i = rng.random_range(0..letters.len());
            letters[i] ^= 1;
            for (count, source) in flips.iter_mut().zip(&sources) {
                *count = if source[i] == letters[i] { *count - 1 } else { *count + 1 };
            }
        }
        let costs = flips.iter().map(|&count| 2 * count as u64);
        let mut expected: Vec<_> = costs.zip(codewords.clone()).collect();
        expected.sort();

        let bytes = pack(&inner, &letters);
        let received = Received::new(&bytes);
        assert_eq!(code.decode(received).unwrap().decided(), None);
        assert_eq!(pairs(code.list_decode(received, radius, Limit::default()).unwrap()), expected);
        assert!(pairs(code.list_decode_within(received, 2500).unwrap()).starts_with(&expected));
    }
}
