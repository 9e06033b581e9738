//! The shard code against its definition, and every way to lose shards.

use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_codes::shards::{self, MAX_SHARDS, ShardError, Workspace, recovery_bytes};
use streamcode_field::{Field, Gf65536};

fn random(count: usize, bytes: usize) -> Vec<Vec<u8>> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64((count + bytes) as u64);
    let mut shards = vec![vec![0; bytes]; count];
    shards.iter_mut().for_each(|shard| rng.fill_bytes(shard));
    shards
}

/// Recovery shard `j`, a symbol at a time, as the module's documentation defines it.
fn defined(data: &[Vec<u8>], recovery: usize, j: u16) -> Vec<u8> {
    let is_wide = data.len() + recovery > 256;
    let length = if is_wide { data[0].len().next_multiple_of(2) } else { data[0].len() };
    let (mut sum, block) = (vec![0; length], recovery.next_power_of_two());
    for (i, shard) in data.iter().enumerate() {
        let x = if is_wide { 0xffff } else { 0xff } - i as u16;
        let inverse = (0..block).fold(0, |sum, z| sum ^ Gf65536.inv(x ^ z as u16));
        let v = if usize::from(x) < block { 1 } else { Gf65536.inv(inverse) };
        let factor = Gf65536.div(v, x ^ j);
        for (sum, piece) in sum.chunks_mut(128).zip(shard.chunks(128)) {
            let half = sum.len() / 2;
            for at in 0..if is_wide { half } else { sum.len() } {
                let high = piece.get(half + at).filter(|_| is_wide).map_or(0, |&byte| byte);
                let [low, high] =
                    Gf65536.mul(factor, u16::from_le_bytes([piece[at], high])).to_le_bytes();
                sum[at] ^= low;
                if is_wide {
                    sum[half + at] ^= high;
                }
            }
        }
    }
    sum
}

#[track_caller]
fn check_repair(workspace: &mut Workspace, data: &[Vec<u8>], recovery: &[Vec<u8>], lost: &[usize]) {
    let mut received = [data, recovery].concat();
    lost.iter().for_each(|&shard| received[shard].fill(0xee));
    let (received, recovery) = received.split_at_mut(data.len());
    workspace.reconstruct(received, recovery, lost).unwrap();
    assert!(received == data, "{} + {} of {}", data.len(), recovery.len(), data[0].len());
}

/// Both fields, both methods, and shapes that fill the field, so that data and recovery share a block.
const SHAPES: [(usize, usize); 12] = [
    (1, 1),
    (10, 4),
    (3, 7),
    (100, 10),
    (20, 200),
    (127, 129),
    (255, 1),
    (250, 7),
    (256, 1),
    (300, 70),
    (40, 600),
    (700, 3),
];

#[test]
fn shards_match_their_definition_and_repair_at_every_kind_of_length() {
    let (mut workspace, mut rng) = (Workspace::new(), Xoshiro256PlusPlus::seed_from_u64(1));
    for (k, m) in SHAPES {
        for bytes in [0, 1, 2, 127, 128, 129, 255, 646, 1153] {
            let data = random(k, bytes);
            let mut recovery = vec![vec![0xee; recovery_bytes(k, m, bytes)]; m];
            workspace.encode(&data, &mut recovery).unwrap();
            for j in [0, m / 2, m - 1] {
                assert!(recovery[j] == defined(&data, m, j as u16), "{j} of {k} + {m} of {bytes}");
            }
            for count in [1, m / 2, m] {
                check_repair(
                    &mut workspace,
                    &data,
                    &recovery,
                    &sample(&mut rng, k + m, count).into_vec(),
                );
            }
            check_repair(&mut workspace, &data, &recovery, &Vec::from_iter(0..m));
        }
    }
}

#[test]
fn long_shards_span_several_strips() {
    for (k, m) in [(20, 6), (60, 16)] {
        let data = random(k, 20_001);
        let recovery = shards::encode(&data, m).unwrap();
        assert!(recovery[m - 1] == defined(&data, m, m as u16 - 1));
        check_repair(&mut Workspace::new(), &data, &recovery, &Vec::from_iter(3..3 + m));
    }
}

#[test]
fn every_set_of_losses_is_repaired_or_refused() {
    let data = random(5, 3);
    let recovery = shards::encode(&data, 5).unwrap();
    for lost in 0..1_u32 << 10 {
        let held =
            |(shard, bytes): (usize, &Vec<u8>)| (lost >> shard & 1 == 0).then(|| bytes.clone());
        let mut received: Vec<_> = data.iter().chain(&recovery).enumerate().map(held).collect();
        let (received, recovery) = received.split_at_mut(5);
        let before = received.to_vec();
        match (shards::reconstruct(received, recovery, 3), lost.count_ones() as usize) {
            (Ok(()), ..=5) => assert!(received.iter().flatten().eq(&data)),
            (outcome, lost) => {
                assert_eq!(outcome, Err(ShardError::TooManyLost { lost, recovery: 5 }));
                assert!(lost > 5 && received == before);
            }
        }
    }
}

#[test]
fn the_most_shards_repair() {
    let (mut workspace, mut rng) = (Workspace::new(), Xoshiro256PlusPlus::seed_from_u64(2));
    for m in [1, 5537, 32_768, 40_000, 65_535] {
        let data = random(MAX_SHARDS - m, 3);
        let recovery = shards::encode(&data, m).unwrap();
        check_repair(&mut workspace, &data, &recovery, &sample(&mut rng, MAX_SHARDS, m).into_vec());
    }
}

#[test]
fn recovery_shards_never_change() {
    let data = |k: usize| Vec::from_iter((0..k).map(|i| [i as u8, (i * i / 2) as u8, 7]));
    assert_eq!(shards::encode(&data(3), 1).unwrap(), [[3, 2, 7]]);
    assert_eq!(
        shards::encode(&data(5), 3).unwrap().concat(),
        [149, 33, 204, 158, 40, 79, 68, 154, 5]
    );
    assert_eq!(
        shards::encode(&data(300), 3).unwrap().concat(),
        [255, 207, 249, 123, 254, 202, 249, 55, 253, 255, 249, 15]
    );
}

#[test]
fn bad_input_is_refused_with_its_numbers() {
    let counts = |data, recovery| Err(ShardError::Counts { data, recovery });
    assert_eq!(shards::encode(&[[0; 1]; 0], 1), counts(0, 1));
    assert_eq!(shards::encode(&[[0]], MAX_SHARDS), counts(1, MAX_SHARDS));
    assert_eq!(shards::encode(&[[0]], usize::MAX), counts(1, usize::MAX));
    assert_eq!(shards::encode(&[[0]], 0), Ok(Vec::new()));
    let length = |shard, expected, found| ShardError::Length { shard, expected, found };
    assert_eq!(shards::encode(&["ab", "c"], 1), Err(length(1, 2, 1)));
    assert_eq!(Workspace::new().encode(&[[0; 3]; 256], &mut [[0; 3]]), Err(length(256, 4, 3)));
    assert_eq!(
        shards::reconstruct(&mut [None], &[Some("ab")], usize::MAX),
        Err(length(1, usize::MAX, 2))
    );
    let outcome = Workspace::new().reconstruct(&mut [[0]], &[[0]], &[2]);
    assert_eq!(outcome, Err(ShardError::NoSuchShard { shard: 2, count: 2 }));
}

#[test]
fn a_workspace_does_not_grow_with_the_length_of_a_shard() {
    for (k, m) in SHAPES {
        let (mut data, mut recovery) = (random(k, 20_000), vec![vec![0; 20_000]; m]);
        let lost = Vec::from_iter((0..k + m).step_by((k + m) / m).take(m));
        let peak = allocation_counter::measure(|| {
            let mut workspace = Workspace::new();
            workspace.encode(&data, &mut recovery).unwrap();
            workspace.reconstruct(&mut data, &recovery, &lost).unwrap();
        });
        assert!(peak.bytes_max as usize <= 2048 * (k + m) + (256 << 10), "{k} + {m}: {peak:?}");
    }
}
