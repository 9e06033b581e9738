use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_codes::Evidence;
use streamcode_codes::gmd::{Gmd, GmdError, SoftWord};
use streamcode_field::{Field, Gf, Gf65536, Points, Symbol};

use crate::{horner, obeys_law, sequences};

struct Code<'a, F: Field> {
    gmd: Gmd<F>,
    points: Points<'a, F::Symbol>,
    length: usize,
    dimension: usize,
    symbol_distance: u64,
}

impl<F: Field> Code<'_, F> {
    fn points(&self) -> impl Iterator<Item = F::Symbol> {
        (0..self.length).map(|i| self.points.get(i, self.gmd.field().order()).unwrap())
    }

    fn encode(&self, coefficients: &[F::Symbol]) -> Vec<F::Symbol> {
        self.points().map(|x| horner(self.gmd.field(), coefficients, x)).collect()
    }

    fn score(&self, codeword: &[F::Symbol], values: &[F::Symbol], margins: &[u8]) -> i64 {
        let signed = (0..self.length)
            .map(|i| i64::from(margins[i]) * if codeword[i] == values[i] { 1 } else { -1 });
        signed.sum::<i64>() - (self.dimension as i64 - 1) * self.symbol_distance as i64
    }

    fn decode(&self, received: &[F::Symbol], margins: &[u8]) -> (Evidence, Vec<F::Symbol>) {
        let (mut values, mut scratch) = (received.to_vec(), vec![F::Symbol::ONE; 2 * self.length]);
        let Self { points, dimension, symbol_distance, .. } = *self;
        let word = SoftWord { points, dimension, values: &mut values, margins, symbol_distance };
        let mut decoded = self.gmd.decode(word, &mut scratch).unwrap();
        let codeword: Vec<_> = self.points().map(|x| decoded.value_at(x)).collect();
        decoded.repair();
        let evidence = decoded.evidence();
        if evidence.margin() > 0 {
            assert_eq!(values[..dimension], codeword[..dimension]);
        } else {
            assert!((0..self.length).all(|i| margins[i] == 0 || values[i] == received[i]));
        }
        (evidence, codeword)
    }

    /// Checks one word against every codeword, as the best and as the one sent.
    fn check(&self, codewords: &[Vec<F::Symbol>], values: &[F::Symbol], margins: &[u8]) {
        let (evidence, found) = self.decode(values, margins);
        let best = codewords.iter().max_by_key(|c| self.score(c, values, margins)).unwrap();
        assert_eq!(
            evidence.margin() as i64,
            self.score(best, values, margins).max(0),
            "{values:?} {margins:?}"
        );
        assert!(evidence.margin() == 0 || found == *best);
        for sent in codewords {
            let cheapest = (0..self.length).map(|i| {
                let symbol = Evidence::new(margins[i].into(), self.symbol_distance);
                if sent[i] == values[i] { symbol.flips_seen() } else { symbol.flips_to_fool() }
            });
            assert!(obeys_law(evidence, found == *sent, cheapest.sum()));
        }
    }
}

#[test]
fn every_word_of_the_tiny_codes_matches_brute_force() {
    for points in [Points::From(0), Points::From(3), Points::Listed(&[2, 0, 3, 1])] {
        for dimension in 1..=3 {
            let gmd = Gmd::new(Gf::<u8>::with_bits(2).unwrap());
            let code = Code { gmd, points, length: 4, dimension, symbol_distance: 3 };
            let codewords: Vec<_> = sequences(4, dimension).map(|m| code.encode(&m)).collect();
            for values in sequences(4, 4) {
                sequences(4, 4).for_each(|margins| code.check(&codewords, &values, &margins));
            }
        }
    }
}

#[test]
fn mixtures_of_codewords_match_brute_force() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    for (first, length, dimension) in [(0, 16, 2), (5, 15, 2), (0, 9, 1)] {
        let gmd = Gmd::new(Gf::<u8>::with_bits(4).unwrap());
        let code = Code { gmd, points: Points::From(first), length, dimension, symbol_distance: 9 };
        let codewords: Vec<_> = sequences(16, dimension).map(|m| code.encode(&m)).collect();
        for _ in 0..4000 {
            let mixed = [0; 3].map(|_| &codewords[rng.random_range(0..codewords.len())]);
            let values: Vec<_> = (0..length)
                .map(|i| mixed[rng.random_range(0..6usize).saturating_sub(3)][i])
                .collect();
            let margins: Vec<_> = (0..length).map(|_| rng.random_range(0..=9)).collect();
            code.check(&codewords, &values, &margins);
        }
    }
}

#[test]
fn long_words_decode_down_to_the_last_unit_of_margin() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
    for _ in 0..60 {
        let length = rng.random_range(2..300);
        let (dimension, first) =
            (rng.random_range(1..length), [0, 65500][rng.random_range(0..2usize)]);
        let code = Code {
            gmd: Gmd::new(Gf65536),
            points: Points::From(first),
            length,
            dimension,
            symbol_distance: 12,
        };
        let sent = code.encode(&(0..dimension).map(|_| rng.random()).collect::<Vec<_>>());
        let (mut values, mut margins) = (sent.clone(), vec![12; length]);
        for _ in 0..4 * length {
            let i = rng.random_range(0..length);
            let before = (values[i], margins[i]);
            (values[i], margins[i]) =
                (values[i] ^ rng.random_range(0..3), rng.random_range(0..=12));
            if code.score(&sent, &values, &margins) <= 0 {
                (values[i], margins[i]) = before;
            }
        }
        let (evidence, found) = code.decode(&values, &margins);
        assert_eq!((evidence.margin() as i64, found), (code.score(&sent, &values, &margins), sent));
    }
}

#[test]
fn malformed_words_are_refused_with_the_numbers() {
    let gmd = Gmd::new(Gf::<u8>::with_bits(2).unwrap());
    let error = |points, dimension, values: &[u8], margins: &[u8], scratch| {
        let word = SoftWord {
            points: Points::Listed(points),
            dimension,
            values: &mut values.to_vec(),
            margins,
            symbol_distance: 4,
        };
        gmd.decode(word, &mut vec![0; scratch]).unwrap_err()
    };
    assert_eq!(
        error(&[0, 1], 0, &[0, 0], &[1, 1], 4),
        GmdError::Shape { length: 2, dimension: 0, order: 4 }
    );
    assert_eq!(
        error(&[0, 1], 1, &[0, 0], &[1], 4),
        GmdError::Length { what: "margins", expected: 2, found: 1 }
    );
    assert_eq!(
        error(&[0], 1, &[0, 0], &[1, 1], 4),
        GmdError::Length { what: "points", expected: 2, found: 1 }
    );
    assert!(matches!(
        error(&[0, 1], 1, &[0, 0], &[1, 1], 3),
        GmdError::Length { expected: 4, found: 3, .. }
    ));
    assert_eq!(error(&[0, 1], 1, &[0, 4], &[1, 1], 4), GmdError::Symbol { symbol: 4, order: 4 });
    assert_eq!(error(&[1, 1], 1, &[0, 0], &[1, 1], 4), GmdError::RepeatedPoint { point: 1 });
    assert_eq!(error(&[0, 1], 1, &[0, 0], &[5, 1], 4), GmdError::Margin { margin: 5, distance: 4 });
}
