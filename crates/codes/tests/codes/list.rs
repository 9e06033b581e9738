use std::cmp::Reverse;

use rand::RngExt;
use streamcode_codes::list::{Candidate, Limit, Plan, SoftListDecode};
use streamcode_codes::{Error, ReedSolomon};
use streamcode_field::{Field, Gf, Gf256, Gf65536};

use crate::sequences;
use crate::support::*;

/// Keeps the few cases at the very edge of the Johnson bound from taking all the time.
pub(crate) fn quick() -> Limit {
    Limit::default().with_operations(1 << 22)
}

/// The codewords whose score is at least `threshold`, best first.
fn brute_force(book: &[Vec<u8>], threshold: u64, score: impl Fn(&[u8]) -> u64) -> Vec<Vec<u8>> {
    let mut list: Vec<_> = book.iter().filter(|word| score(word) >= threshold).cloned().collect();
    list.sort_by_key(|word| (Reverse(score(word)), word.clone()));
    list
}

/// Compares a decoder with brute force, and counts the lists of several codewords. Without those
/// a test would prove little.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) long_lists: usize,
}

impl Tally {
    pub(crate) fn compare<T: PartialEq + std::fmt::Debug>(
        &mut self,
        found: Result<Vec<T>, Error>,
        expected: impl FnOnce() -> Vec<T>,
    ) {
        if !matches!(found, Err(Error::TooCostly { .. })) {
            let expected = expected();
            self.long_lists += usize::from(expected.len() > 1);
            assert_eq!(found, Ok(expected));
        }
    }
}

/// Passes `check` a code, all its words, and a few of them, many times over.
fn for_small_codes(
    seed: u64,
    mut check: impl FnMut(&mut Coins, &SmallCode, &[Vec<u8>], &[Vec<u8>]),
) {
    let mut rng = coins(seed);
    for (bits, length, dimension) in
        [(1, 2, 1), (2, 4, 2), (3, 8, 1), (3, 7, 2), (3, 8, 3), (4, 16, 2), (4, 15, 3), (5, 30, 2)]
    {
        let code = random_code(&mut rng, &small_field(bits), length, dimension);
        let book = codebook(&code);
        for count in (1..=4).cycle().take(40) {
            let sources: Vec<_> = (0..count).map(|_| random_codeword(&mut rng, &code)).collect();
            check(&mut rng, &code, &book, &sources);
        }
    }
}

type SmallCode = ReedSolomon<Gf<u8>>;

#[test]
fn every_word_of_a_tiny_code_gets_the_list_of_brute_force() {
    for (bits, length, dimension, radius) in [(2, 4, 1, 3), (2, 4, 2, 1), (3, 5, 2, 2)] {
        let code = random_code(&mut coins(1), &small_field(bits), length, dimension);
        let book = codebook(&code);
        for word in sequences(1 << bits, length) {
            let agreement = |c: &[u8]| (length - errors(c, &word, &[])) as u64;
            let expected = brute_force(&book, (length - radius) as u64, agreement);
            assert_eq!(code.list_decode(&word, &[], radius, Limit::default()), Ok(expected));
        }
    }
}

#[test]
fn lists_with_erasures_match_brute_force_at_every_radius() {
    let mut tally = Tally::default();
    for_small_codes(2, |rng, code, book, sources| {
        let (word, erased) = (mix(rng, sources), rng.random_range(0..code.distance().min(4)));
        let (erasures, known) = (distinct(rng, code.length(), erased), code.length() - erased);
        let bound = known - (known * (code.dimension() - 1)).isqrt();
        for radius in 0..bound {
            tally.compare(code.list_decode(&word, &erasures, radius, quick()), || {
                let agreement = |c: &[u8]| (known - errors(c, &word, &erasures)) as u64;
                brute_force(book, (known - radius) as u64, agreement)
            });
        }
        let refusal = Error::Radius { radius: bound, bound };
        assert_eq!(code.list_decode(&word, &erasures, bound, quick()), Err(refusal));
    });
    assert!(tally.long_lists > 200, "{}", tally.long_lists);
}

#[test]
fn list_recovery_matches_brute_force() {
    let mut tally = Tally::default();
    for_small_codes(3, |rng, code, book, sources| {
        let lists: Vec<Vec<u8>> = (0..code.length())
            .map(|i| sources.iter().map(|word| word[i]).filter(|_| rng.random_bool(0.8)).collect())
            .collect();
        let listed = |i: usize| (0..=255).filter(|symbol| lists[i].contains(symbol)).count();
        let least = ((0..lists.len()).map(listed).sum::<usize>() * (code.dimension() - 1)).isqrt();
        for agreement in 0..=code.length() {
            let found = code.list_recover(&lists, agreement, quick());
            if agreement <= least {
                let (threshold, least) = (agreement as u64, least as u64 + 1);
                assert_eq!(found, Err(Error::Threshold { threshold, least }));
                continue;
            }
            let score = |c: &[u8]| c.iter().zip(&lists).filter(|(s, l)| l.contains(s)).count();
            tally.compare(found, || brute_force(book, agreement as u64, |c| score(c) as u64));
        }
    });
    assert!(tally.long_lists > 500, "{}", tally.long_lists);
}

/// Heavy weights on the symbols of `sources`, and light ones on a few others.
fn weigh(rng: &mut Coins, order: usize, sources: &[Vec<u8>], most: u32) -> Vec<Candidate<u8>> {
    let mut candidates = Vec::new();
    for position in 0..sources[0].len() {
        for symbol in distinct(rng, order, order).into_iter().map(|symbol| symbol as u8) {
            let weight = if sources.iter().any(|word| word[position] == symbol) {
                rng.random_range(most / 3..=most)
            } else if rng.random_bool(0.2) {
                rng.random_range(0..=most / 2)
            } else {
                continue;
            };
            candidates.push(Candidate { position, symbol, weight });
        }
    }
    candidates
}

fn weight_of(candidates: &[Candidate<u8>], word: &[u8]) -> u64 {
    candidates.iter().filter(|c| word[c.position] == c.symbol).map(|c| u64::from(c.weight)).sum()
}

#[test]
fn soft_lists_match_brute_force_from_the_least_threshold_up() {
    let mut tally = Tally::default();
    for_small_codes(4, |rng, code, book, sources| {
        let most = [1, 3, 100, u32::MAX][rng.random_range(0..4)];
        let candidates = weigh(rng, code.field().order(), sources, most);
        let Err(Error::Threshold { least, .. }) = code.list_decode_soft(&candidates, 0, quick())
        else {
            panic!("every codeword has weight 0 or more");
        };
        let exact = sources.iter().map(|word| weight_of(&candidates, word));
        let thresholds = exact.flat_map(|weight| [weight, weight + 1]);
        for threshold in thresholds.chain([least, least + least / 8, u64::MAX]) {
            let found = code.list_decode_soft(&candidates, threshold, quick());
            if threshold < least {
                assert_eq!(found, Err(Error::Threshold { threshold, least }));
            } else {
                tally
                    .compare(found, || brute_force(book, threshold, |c| weight_of(&candidates, c)));
            }
        }
    });
    assert!(tally.long_lists > 300, "{}", tally.long_lists);
}

#[test]
fn a_larger_budget_finds_lighter_codewords() {
    let (mut rng, code) = (coins(5), ReedSolomon::new(Gf256, 255, 16).unwrap());
    let sources = [(); 2].map(|()| random_codeword(&mut rng, &code));
    let candidates: Vec<_> = (0..255)
        .map(|position| match position {
            0..100 => Candidate { position, symbol: sources[0][position], weight: 9 },
            100..175 => Candidate { position, symbol: sources[1][position], weight: 8 },
            _ => Candidate { position, symbol: rng.random(), weight: 8 },
        })
        .collect();
    assert_eq!(code.list_decode_within(&candidates, 0).unwrap(), sources[..0]);
    assert_eq!(code.list_decode_within(&candidates, 100).unwrap(), sources[..1]);
    assert_eq!(code.list_decode_within(&candidates, 1600).unwrap(), sources);
}

#[test]
fn the_255_31_code_recovers_from_164_errors() {
    let (mut rng, code) = (coins(6), ReedSolomon::new(Gf256, 255, 31).unwrap());
    assert_eq!((code.distance() - 1) / 2, 112);
    let [sent, other] = [(); 2].map(|()| random_codeword(&mut rng, &code));

    let (mut word, positions) = (sent.clone(), distinct(&mut rng, 255, 164));
    damage(&mut rng, 256, &mut word, &positions);
    assert!(code.decode(&mut word, &[], &mut code.workspace()).is_err());
    assert_eq!(code.list_decode(&word, &[], 164, Limit::default()), Ok(vec![sent.clone()]));

    // The same errors now spell most of another codeword.
    for &position in positions.iter().filter(|&&i| other[i] != sent[i]) {
        word[position] = other[position];
    }
    assert_eq!(errors(&word, &sent, &[]), 164);
    assert_eq!(code.list_decode(&word, &[], 164, Limit::default()), Ok(vec![other, sent]));
}

#[test]
fn a_wide_field_lists_three_codewords() {
    let mut rng = coins(7);
    let code = random_code(&mut rng, &Gf65536, 90, 8);
    let mut sources = [(); 3].map(|()| random_codeword(&mut rng, &code)).to_vec();
    let word: Vec<u16> = (0..90).map(|i| sources[i % 3][i]).collect();
    sources.sort();
    assert_eq!(code.list_decode(&word, &[], 60, Limit::default()), Ok(sources));
}

#[test]
fn a_plan_has_the_least_multiplicity_that_works() {
    for (length, dimension) in [(255, 31), (64, 2), (31, 15), (10, 1)] {
        for radius in 0..length - (length * (dimension - 1_usize)).isqrt() {
            let plan = Plan::for_radius(length, dimension, radius).unwrap();
            let works = |m: &usize| {
                let (bound, constraints) = (m * (length - radius), length * m * (m + 1) / 2);
                let rows = (0..=constraints).map(|j| bound.saturating_sub(j * (dimension - 1)));
                rows.take_while(|&row| row > 0).sum::<usize>() > constraints
            };
            let least = (1..).find(works).unwrap() as u64;
            assert_eq!(plan.multiplicity(), least);
            assert_eq!(plan.constraints(), length as u64 * least * (least + 1) / 2);
        }
    }
}

#[test]
fn a_refusal_gives_the_cost_and_that_cost_is_enough() {
    let (mut rng, code) = (coins(8), ReedSolomon::new(Gf256, 255, 31).unwrap());
    let sources = [(); 2].map(|()| random_codeword(&mut rng, &code));
    let (word, plan) = (mix(&mut rng, &sources), Plan::for_radius(255, 31, 158).unwrap());
    let (operations, memory_bytes) = (plan.operations(), plan.memory_symbols());
    let decode = |most_operations, most_bytes| {
        let limit = Limit::default().with_operations(most_operations).with_memory_bytes(most_bytes);
        code.list_decode(&word, &[], 158, limit)
    };
    for (most_operations, most_bytes) in
        [(operations - 1, memory_bytes), (operations, memory_bytes - 1)]
    {
        let refusal = Error::TooCostly { operations, memory_bytes, most_operations, most_bytes };
        assert_eq!(decode(most_operations, most_bytes), Err(refusal));
    }
    let used = allocation_counter::measure(|| {
        assert_eq!(decode(operations, memory_bytes).unwrap().len(), 2);
    });
    let candidates_and_list = 255 * 32;
    assert!(used.bytes_max <= memory_bytes + candidates_and_list, "{used:?}");
}

/// A budget may be left partly unspent, so its plan has to cover every smaller one.
#[test]
fn the_plan_for_a_budget_never_shrinks_as_the_budget_grows() {
    for dimension in 1..8 {
        let plans = (0..2000).map(|budget| Plan::for_constraints(dimension, budget).unwrap());
        assert!(plans.clone().is_sorted_by_key(|plan| plan.list_size()));
        assert!(plans.is_sorted_by_key(|plan| plan.memory_symbols()));
    }
}
