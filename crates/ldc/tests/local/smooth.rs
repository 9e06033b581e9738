use rand::RngExt;
use streamcode_ldc::{BinaryDecoder, SmoothDecoder, confidence};

use crate::{
    Damage, binary, bit, coins, differing_bits, fetch, outer, random_bytes, random_symbols,
};

/// The sampling error allowed to one run of 32 curves: five standard deviations at worst.
const EPSILON: f64 = 0.06;
const CURVES: usize = 32;

/// The paper's p(b) > 1 − 2δ − ε, with the curve's true distance in place of ½.
#[test]
fn a_bit_keeps_its_confidence_from_no_damage_to_half() {
    let (code, mut rng) = (binary(6, 2, 3), coins(1));
    let mut decoder = BinaryDecoder::new(code.clone()).unwrap();
    let curve_distance = 57.0 / 63.0 / 2.0;
    for (step, damage) in (0..=10).flat_map(|step| Damage::ALL.map(|damage| (step, damage))) {
        let message = random_bytes(&code, &mut rng);
        let sent = code.encode(&message).unwrap();
        let word = damage.apply(&code, &sent, f64::from(step) / 20.0, &mut rng);
        let delta = differing_bits(&sent, &word) as f64 / code.length() as f64;
        for correcting in [false, true, false, true] {
            let index = rng.random_range(0..if correcting { code.length() } else { 56 });
            let (place, truth) = match correcting {
                true => (code.codeword_bit(index).unwrap(), bit(&sent, index)),
                false => (code.message_bit(index).unwrap(), bit(&message, index)),
            };
            let query = code.outer().query(place.position(), CURVES, &mut rng).unwrap();
            let [read, clean] = [&word, &sent].map(|word| fetch(&code, word, query.positions()));
            let verdict = decoder.decode(&read).unwrap().map(|symbol| place.of(symbol));

            let (right, wrong) = (confidence(&verdict, &truth), confidence(&verdict, &!truth));
            assert!((right + wrong - 1.0).abs() < 1e-12);
            assert!(right > 1.0 - delta / curve_distance - EPSILON, "{damage:?} {delta} {right}");
            let claimed = match verdict.value == truth {
                true => verdict.evidence.flips_seen(),
                false => verdict.evidence.flips_to_fool(),
            };
            assert!(claimed <= differing_bits(&read, &clean));
        }
    }
}

/// The paper's p(x) + p(⊥)/2 > 1 − δ − ε, where ⊥ is half an error.
#[test]
fn a_symbol_keeps_its_confidence_under_errors_and_erasures() {
    let (code, mut rng) = (outer(6, 2, 2), coins(2));
    let mut decoder = SmoothDecoder::new(&code).unwrap();
    for (errors, erasures) in (0..=10).flat_map(|e| (0..=10 - e).map(move |gone| (e, gone))) {
        let [sent, other] =
            [(); 2].map(|()| code.encode(&random_symbols(&code, &mut rng)).unwrap());
        let word: Vec<_> = (sent.iter().zip(&other))
            .map(|(&sent, &other)| match rng.random_range(0..10) {
                draw if draw < errors => Some(other),
                draw if draw < errors + erasures => None,
                _ => Some(sent),
            })
            .collect();
        let damage = word.iter().zip(&sent).map(|(w, s)| w.map_or(0.5, |w| f64::from(w != *s)));
        let delta = damage.sum::<f64>() / code.length() as f64;

        let target = code.random_position(&mut rng);
        let query = code.query(target, CURVES, &mut rng).unwrap();
        let read: Vec<_> = query.positions().map(|at| word[at as usize]).collect();
        let verdict = decoder.decode(&read).unwrap();
        let right = confidence(&verdict, &sent[target as usize]);
        assert!(right > 1.0 - delta * 63.0 / 59.0 - EPSILON, "{errors} {erasures} {right}");
        if erasures == 10 {
            assert_eq!(verdict.decided(), None);
        }
    }
}

/// This is why the curves are not lines.
#[test]
fn damage_gathered_on_lines_through_the_target_does_no_more_harm() {
    let (code, mut rng) = (outer(6, 2, 2), coins(3));
    let mut decoder = SmoothDecoder::new(&code).unwrap();
    let sent = code.encode(&random_symbols(&code, &mut rng)).unwrap();
    let slope =
        |at: u64| streamcode_field::Field::div(code.field(), (at >> 6) as u8, at as u8 & 63);
    let read = |at: u64| Some(sent[at as usize] ^ u8::from((1..=12).contains(&slope(at))));
    let wrong = (0..500).filter(|_| {
        let query = code.query(0, 1, &mut rng).unwrap();
        let symbols: Vec<_> = query.positions().map(read).collect();
        decoder.decode(&symbols).unwrap().decided() != Some(sent[0])
    });
    // A line would fail 12 times in 65. A curve fails only when it degenerates to one.
    assert!(wrong.count() <= 6);
}
