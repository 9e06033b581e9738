use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_codes::interpolate::move_to_prefix;
use streamcode_field::Gf256;

use crate::horner;

#[test]
fn polynomials_move_to_the_prefix_from_any_points() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for count in 1..70 {
        let mut points: Vec<u8> = (0..2 * count as u8).collect();
        points.sort_by_cached_key(|_| rng.random::<u32>());
        points.truncate(count);
        let polynomials: Vec<Vec<u8>> =
            (0..3).map(|_| (0..count).map(|_| rng.random()).collect()).collect();
        let at = |points: &[u8]| -> Vec<u8> {
            polynomials.iter().flat_map(|p| points.iter().map(|&x| horner(&Gf256, p, x))).collect()
        };
        let mut lanes = at(&points);
        assert!(!move_to_prefix(&Gf256, &mut points, &mut lanes, &mut vec![0; 2 * count - 1]));
        assert!(move_to_prefix(&Gf256, &mut points, &mut lanes, &mut vec![0; 2 * count]));
        assert_eq!(lanes, at(&(0..count as u8).collect::<Vec<_>>()));
    }
}
