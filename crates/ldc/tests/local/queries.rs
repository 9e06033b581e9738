use streamcode_ldc::{Error, QueryLists, least_overlap};

use crate::{coins, outer};

/// The paper's bound of 1.1·Q/N on the chance that a position is read.
#[test]
fn queries_are_even_whatever_the_target() {
    const TRIALS: usize = 60_000;
    let (code, mut rng) = (outer(4, 2, 2), coins(1));
    for target in [0, 0x5c] {
        let mut counts = [0; 256];
        for at in code.query(target, TRIALS, &mut rng).unwrap().positions() {
            counts[at as usize] += 1;
        }
        let even = (TRIALS * 15) as f64 / 256.0;
        assert!(counts.iter().all(|&count| (f64::from(count) / even - 1.0).abs() < 0.1));
    }
}

#[test]
fn two_points_of_a_curve_are_independent() {
    let (code, mut rng) = (outer(2, 2, 1), coins(2));
    let mut counts = [[0; 256]; 3];
    for curve in code.query(7, 256 * 400, &mut rng).unwrap().curves() {
        let points: Vec<_> = curve.positions().collect();
        for (i, counts) in counts.iter_mut().enumerate() {
            counts[(points[i] * 16 + points[(i + 1) % 3]) as usize] += 1;
        }
    }
    assert!(counts.as_flattened().iter().all(|count| (300..500).contains(count)));
}

#[test]
fn lists_stay_under_the_least_cap() {
    let mut rng = coins(3);
    for (bits, variables, curves, expected) in [(6, 2, 6, 2), (4, 2, 12, 3), (4, 3, 200, 4)] {
        let code = outer(bits, variables, 1);
        let cap = least_overlap(1 << bits, code.length(), curves).unwrap();
        assert!(cap.abs_diff(expected) <= 1, "{cap}");
        let mut lists = QueryLists::new(code.clone(), cap).unwrap();
        for _ in 0..100 {
            lists.clear();
            let mut load = vec![0; code.length() as usize];
            for target in 0..curves {
                let curve = lists.draw(target, &mut rng).unwrap();
                assert_eq!(curve.target(), target);
                curve.positions().for_each(|at| load[at as usize] += 1);
            }
            assert!(load.iter().all(|&load| load <= cap));
        }
    }
}

#[test]
fn a_cap_that_cannot_be_met_is_an_error() {
    let (mut lists, mut rng) = (QueryLists::new(outer(4, 2, 1), 1).unwrap(), coins(4));
    let refusal = (0..18).find_map(|target| lists.draw(target, &mut rng).err());
    assert!(matches!(refusal, Some(Error::Crowded { cap: 1, .. })));
    assert_eq!(least_overlap(16, 256, 1 << 20), None);
}
