//! GMD's fast paths, on long words, against its plain one. Listed points take no FFT and no batches.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_codes::gmd::{Gmd, SoftWord};
use streamcode_field::{Field, Gf256, Gf1024, Gf4096, Gf65536, Points, Symbol, poly};

const DISTANCE: u8 = 8;

/// Each kind of damage, as the margins that a wrong symbol may have, and those that a right one may.
const DAMAGE: [(&[u8], &[u8]); 6] = [
    (&[0], &[]),
    (&[8], &[]),
    (&[0, 8], &[]),
    (&[2], &[]),
    (&[0, 2, 4, 6, 8], &[0, 2, 4, 6]),
    (&[1, 7], &[3, 5]),
];

struct Case<F: Field> {
    gmd: Gmd<F>,
    points: Vec<F::Symbol>,
    coefficients: Vec<F::Symbol>,
    sent: Vec<F::Symbol>,
    values: Vec<F::Symbol>,
    margins: Vec<u8>,
}

impl<F: Field> Case<F> {
    fn clean(field: &F, rng: &mut impl RngExt, first: usize, length: usize) -> Self {
        let order = field.order();
        let dimension = rng.random_range(1..length);
        let coefficients: Vec<_> =
            (0..dimension).map(|_| F::Symbol::from_index(rng.random_range(0..order))).collect();
        let points: Vec<_> =
            (0..length).map(|i| F::Symbol::from_index((first + i) % order)).collect();
        let sent: Vec<_> =
            points.iter().map(|&x| poly::evaluate(field, &coefficients, x)).collect();
        let gmd = Gmd::new(field.clone());
        Self {
            gmd,
            points,
            coefficients,
            values: sent.clone(),
            sent,
            margins: vec![DISTANCE; length],
        }
    }

    /// Damages positions in a random order while `budget` lasts, and returns how much score it took.
    fn damage(
        &mut self,
        rng: &mut impl RngExt,
        (wrong, right): (&[u8], &[u8]),
        budget: u64,
    ) -> u64 {
        let mut positions: Vec<usize> = (0..self.sent.len()).collect();
        positions.sort_by_cached_key(|_| rng.random::<u32>());
        let mut spent = 0;
        for i in positions {
            let choice = rng.random_range(0..wrong.len() + right.len());
            let (margin, error, cost) = match wrong.get(choice) {
                Some(&margin) => {
                    (margin, rng.random_range(1..self.gmd.field().order()), DISTANCE + margin)
                }
                None => (right[choice - wrong.len()], 0, DISTANCE - right[choice - wrong.len()]),
            };
            if spent + u64::from(cost) <= budget {
                spent += u64::from(cost);
                self.margins[i] = margin;
                self.values[i] ^= F::Symbol::from_index(error);
            }
        }
        spent
    }

    fn word<'a>(
        &'a self,
        points: Points<'a, F::Symbol>,
        values: &'a mut [F::Symbol],
    ) -> SoftWord<'a, F::Symbol, u8> {
        let dimension = self.coefficients.len();
        SoftWord {
            points,
            dimension,
            values,
            margins: &self.margins,
            symbol_distance: DISTANCE.into(),
        }
    }

    /// The margin, the value at `x` before and after the repair, and the word after it.
    fn decode(
        &self,
        points: Points<'_, F::Symbol>,
        x: F::Symbol,
    ) -> (u64, [F::Symbol; 2], Vec<F::Symbol>) {
        let mut values = self.values.clone();
        let mut scratch = vec![F::Symbol::ONE; 2 * values.len()];
        let mut decoded = self.gmd.decode(self.word(points, &mut values), &mut scratch).unwrap();
        let before = decoded.value_at(x);
        decoded.repair();
        let after = decoded.value_at(x);
        (decoded.evidence().margin(), [before, after], values)
    }

    /// The word with its message as it was sent.
    fn repaired(&self) -> Vec<F::Symbol> {
        let dimension = self.coefficients.len();
        [&self.sent[..dimension], &self.values[dimension..]].concat()
    }

    fn distance(&self) -> u64 {
        (self.sent.len() - self.coefficients.len() + 1) as u64 * u64::from(DISTANCE)
    }
}

fn check_field<F: Field>(field: &F, shapes: &[(usize, usize)]) {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(field.bits().into());
    for (&(first, length), damage) in
        shapes.iter().flat_map(|shape| DAMAGE.map(|damage| (shape, damage)))
    {
        for percent in [2, 30, 100, 115] {
            let mut case = Case::clean(field, rng, first, length);
            let spent = case.damage(rng, damage, (case.distance() - 1) * percent / 100);
            let x = F::Symbol::from_index(rng.random_range(0..field.order()));
            let found = case.decode(Points::From(case.points[0]), x);
            let expected = if spent < case.distance() {
                let value = poly::evaluate(field, &case.coefficients, x);
                (case.distance() - spent, [value; 2], case.repaired())
            } else {
                case.decode(Points::Listed(&case.points), x)
            };
            assert!(found == expected, "{field:?}, {length} from {first}, {damage:?}, {percent}%");
        }
    }
}

#[test]
fn long_words_of_every_field_decode_as_the_plain_steps_do() {
    check_field(&Gf256, &[(0, 256), (0, 201), (128, 100), (77, 256)]);
    check_field(&Gf1024, &[(0, 1024), (0, 777), (0, 513), (1000, 500)]);
    check_field(&Gf4096, &[(0, 1500), (1024, 600)]);
    check_field(&Gf65536, &[(0, 700), (65000, 600)]);
}

/// From 1,024 positions a field with no tables starts from the best symbols, and from 5,120 it takes
/// long batches and long locators.
#[test]
fn very_long_words_decode_as_the_plain_steps_do() {
    check_field(&Gf65536, &[(0, 1100), (0, 7001), (62_000, 5200)]);
}

#[test]
fn any_number_of_erasures_is_filled_while_k_symbols_are_left() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    for length in (2..1024).step_by(13) {
        let mut case = Case::clean(&Gf1024, rng, 0, length);
        let budget = [case.distance(), case.distance() - 1, case.distance() / 9][length % 3];
        let is_enough = case.damage(rng, DAMAGE[0], budget) < case.distance();
        let mut values = case.values.clone();
        let word = case.word(Points::From(0), &mut values);
        assert_eq!(case.gmd.fill_erasures(word, &mut vec![1; 2 * length]), Ok(is_enough));
        assert_eq!(values, if is_enough { case.repaired() } else { case.values });
    }
}

#[test]
fn every_word_with_erasures_and_a_fast_start_matches_the_plain_steps() {
    let field = streamcode_field::Gf::<u8>::with_bits(3).unwrap();
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(2);
    for margins in crate::sequences(3, 7) {
        let mut case = Case::clean(&field, rng, 0, 7);
        case.margins = margins.iter().map(|&tier| [0, 3, DISTANCE][usize::from(tier)]).collect();
        for _ in 0..6 {
            assert_eq!(
                case.decode(Points::From(0), 7),
                case.decode(Points::Listed(&case.points), 7)
            );
            case.values[rng.random_range(0..7)] = rng.random_range(0..8);
        }
    }
}
