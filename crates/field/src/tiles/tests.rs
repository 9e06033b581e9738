//! Tiles on every backend, against `Gf65536` on plain symbols.

use alloc::vec;
use alloc::vec::Vec;

use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;
use crate::field::plain;
use crate::kernels::tests::backends;

fn random(rng: &mut impl Rng, count: usize) -> Vec<Tile> {
    let mut tiles = vec![[0; TILE_BYTES]; count];
    rng.fill_bytes(tiles.as_flattened_mut());
    tiles
}

fn symbols(tiles: &[Tile]) -> Vec<u16> {
    tiles.iter().flat_map(|t| (0..64).map(|i| u16::from_le_bytes([t[i], t[64 + i]]))).collect()
}

#[test]
fn multiples_match_the_plain_loop() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    for backend in backends() {
        for factor in [0, 1, 2, 255, 256, 0x1234, 0xffff] {
            let (mut dst, src) = (random(rng, 3), random(rng, 3));
            let mut expected = symbols(&dst);
            plain::mul_add(&Gf65536, &mut expected, factor, &symbols(&src));
            multiply::<true>(backend, &mut dst, factor, &src);
            assert_eq!(symbols(&dst), expected, "{factor} on {backend:?}");

            expected = symbols(&src);
            plain::scale(&Gf65536, &mut expected, factor);
            multiply::<false>(backend, &mut dst, factor, &src);
            assert_eq!(symbols(&dst), expected, "{factor} on {backend:?}");
        }
    }
}

#[test]
fn transforms_match_the_plain_loop() {
    let (rng, fft) = (&mut Xoshiro256PlusPlus::seed_from_u64(2), Fft::new(Gf65536));
    for backend in backends() {
        for (points, first) in
            [(1, 7), (2, 0), (4, 256), (16, 0), (16, 240), (512, 0), (64, 0xffc0)]
        {
            for (width, inverse) in [(1, false), (1, true), (3, false), (3, true)] {
                let job = Transform { basis: fft.basis(), width, first, inverse };
                let mut rows = random(rng, points * width);
                let mut expected = symbols(&rows);
                plain::transform(&Gf65536, &mut expected, Transform { width: 64 * width, ..job });
                if inverse {
                    let mut other = random(rng, rows.len());
                    interpolate_on(backend, &mut other, job, &Vec::from_iter(rows.chunks(width)));
                    assert!(symbols(&other) == expected, "{points} from {first} on {backend:?}");
                }
                transform_on(backend, &mut rows, job);
                assert!(symbols(&rows) == expected, "{points} from {first} on {backend:?}");
            }
        }
    }
}

#[test]
fn combinations_match_the_plain_loop() {
    let rng = &mut Xoshiro256PlusPlus::seed_from_u64(3);
    for backend in backends() {
        for count in 1..=MOST_OUTPUTS {
            for (greatest, adds) in [(0xff, false), (0xff, true), (0xffff, false), (0xffff, true)] {
                let factors: Vec<u16> =
                    (0..7 * count).map(|_| rng.random_range(0..=greatest)).collect();
                let (inputs, mut outputs) = (random(rng, 2 * 5), random(rng, 2 * count));
                let mut expected = if adds { symbols(&outputs) } else { vec![0; 128 * count] };
                for (sum, row) in expected.chunks_mut(128).zip(factors.chunks(7)) {
                    for (input, &factor) in inputs.chunks(2).zip(row) {
                        plain::mul_add(&Gf65536, sum, factor, &symbols(input));
                    }
                }
                let inputs: Vec<_> = inputs.chunks(2).collect();
                combine_on(
                    backend,
                    &mut Vec::from_iter(outputs.chunks_mut(2)),
                    &factors,
                    7,
                    &inputs,
                    adds,
                );
                assert!(symbols(&outputs) == expected, "{count} outputs on {backend:?}");
            }
        }
    }
}
