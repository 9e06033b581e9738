use proptest::prelude::*;
use rand::Rng;
use streamcode_adversary::Jammer;
use streamcode_adversary::baseline::{Baseline, Kind};
use streamcode_adversary::lower_bound::{Error, Victim, decode};
use streamcode_stream::{Purpose, Tolerance};

use crate::support::{coins, plan};

fn random(bytes: u64) -> Vec<u8> {
    let mut message = vec![0; bytes as usize];
    coins(bytes).fill_bytes(&mut message);
    message
}

fn noisy(baseline: &Baseline, message: &[u8], noise: Tolerance, seed: u64) -> Vec<u8> {
    let mut stream = baseline.encode(message).unwrap();
    let bytes = baseline.stream_bytes();
    assert_eq!(stream.len() as u64, bytes);
    Jammer::noise(bytes, noise.flips_in(bytes), seed).unwrap().jam(&mut stream);
    stream
}

fn fraction(value: f64) -> Tolerance {
    Tolerance::from_fraction(value).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: prop::test_runner::RngSeed::Fixed(0),
        ..ProptestConfig::default()
    })]

    #[test]
    fn frames_survive_their_noise_however_the_stream_is_sliced(
        bytes in prop_oneof![0..4u64, 0..3000u64],
        memory in 400..3000u64,
        noise in prop_oneof![Just(0.0), 0.0..0.15],
        revolutions in 0..3u64,
        slice in 1..2000usize,
    ) {
        let (message, noise) = (random(bytes), fraction(noise));
        let baseline = match revolutions {
            0 => Baseline::blocks(bytes, memory, noise),
            _ => Baseline::carousel(bytes, memory, noise, revolutions),
        }?;
        prop_assert!(baseline.memory_bytes() <= memory);
        let (mut state, mut output) = (baseline.start(0).unwrap(), Vec::new());
        for piece in noisy(&baseline, &message, noise, memory).chunks(slice) {
            Baseline::push(&mut state, piece, &mut output);
        }
        prop_assert_eq!(output, message);
    }
}

#[test]
fn stated_memory_is_the_measured_peak() {
    let plan = plan(Purpose::Message, 4096, 2048, "1%");
    let message = random(4096);
    for &kind in Kind::ALL {
        let baseline = Baseline::beside(kind, &plan).unwrap();
        for noise in [0.0, 0.01, 0.5] {
            let (stream, mut output) =
                (noisy(&baseline, &message, fraction(noise), 0), Vec::with_capacity(4096));
            let allocations = allocation_counter::measure(|| {
                let mut state = baseline.start(0).unwrap();
                Baseline::push(&mut state, &stream, &mut output);
                Baseline::finish(&mut state, &mut output);
            });
            // A plan's figure has room to align a caller's buffer.
            let spare = baseline.memory_bytes().checked_sub(allocations.bytes_max);
            assert!(matches!(spare, Some(0..=4)), "{baseline}: {allocations:?}");
        }
    }
}

#[test]
fn beside_a_plan_only_the_code_with_more_memory_survives() {
    let plan = plan(Purpose::Message, 8192, 2048, "2%");
    let (message, tolerance) = (random(8192), plan.tolerance());
    for &kind in Kind::ALL {
        let baseline = Baseline::beside(kind, &plan).unwrap();
        let challenge = baseline.challenge(&message, tolerance, 1).unwrap();
        assert_eq!((baseline.kind(), challenge.survived), (kind, kind == Kind::Whole));
        assert!(challenge.flips <= challenge.budget_flips);
        assert!(challenge.budget_flips <= plan.budget_flips());
        assert_eq!(baseline.memory_bytes() > plan.memory_bytes(), kind == Kind::Whole);
        if matches!(kind, Kind::Blocks | Kind::Carousel) {
            assert!(baseline.stream_bytes() > plan.stream_bytes() / 10 * 9, "{baseline}");
        }
        let output = decode(&baseline, &noisy(&baseline, &message, tolerance, 2), 3).unwrap();
        assert_eq!(output == message, kind != Kind::Uncoded, "{baseline}");
    }
}

#[test]
fn one_erased_block_defeats_a_carousel_of_any_length_with_no_flip_to_spare() {
    let (message, noise) = (random(4096), fraction(0.05));
    let mut flips_per_revolution = None;
    for revolutions in [1, 2, 30, 200] {
        let carousel = Baseline::carousel(4096, 1024, noise, revolutions).unwrap();
        let challenge = carousel.challenge(&message, noise, 0).unwrap();
        assert!(!challenge.survived && (1800..2300).contains(&challenge.correct_bytes));
        assert_eq!(
            challenge.flips,
            revolutions * *flips_per_revolution.get_or_insert(challenge.flips)
        );

        let less = (challenge.flips as f64 - 0.9) / (8 * carousel.stream_bytes()) as f64;
        let weaker = carousel.challenge(&message, fraction(less), 0).unwrap();
        assert_eq!((weaker.flips, weaker.survived), (challenge.flips - 1, true));
    }
}

#[test]
fn a_carousel_refuses_a_block_that_decodes_but_has_the_wrong_checksum() {
    let (message, noise) = (random(100), fraction(0.01));
    let carousel = Baseline::carousel(100, 1024, noise, 2).unwrap();
    let mut stream = carousel.encode(&message).unwrap();
    // Adding a bare codeword gives another codeword, but the CRC is affine and not linear.
    let mut bare = carousel.encode(&[1; 100]).unwrap();
    bare.truncate(stream.len() / 2);
    streamcode_stream::Whitening::default().apply(0, &mut bare);
    stream.iter_mut().zip(bare).for_each(|(byte, bare)| *byte ^= bare);
    assert_eq!(decode(&carousel, &stream, 0).unwrap(), message);
}

#[test]
fn known_erasures_are_filled_and_a_dead_link_gives_nothing() {
    let message = random(4096);
    let blocks = Baseline::blocks(4096, 1024, fraction(0.001)).unwrap();
    let stream = blocks.encode(&message).unwrap();
    let (mut state, mut output) = (blocks.start(0).unwrap(), Vec::new());
    // Were these bytes read, they would be confidently wrong.
    let forged = blocks.encode(&random(4097)[..4096]).unwrap();
    Baseline::push_erased(&mut state, &forged[..17], &mut output);
    Baseline::push(&mut state, &stream[17..], &mut output);
    assert_eq!(output, message);
    assert_eq!(decode(&blocks, &vec![0; stream.len()], 0).unwrap(), []);
}

#[test]
fn what_cannot_be_built_is_refused() {
    let noise = fraction(0.05);
    assert!(matches!(Baseline::blocks(100, 10, noise), Err(Error::Noise { .. })));
    assert!(matches!(Baseline::blocks(100, 1024, fraction(0.3)), Err(Error::Noise { .. })));
    assert!(matches!(Baseline::carousel(100, 1024, noise, 0), Err(Error::Setting(_))));
    let endless = Baseline::carousel(100, u64::MAX, noise, u64::MAX).unwrap();
    assert!(endless.encode(&[0; 100]).unwrap_err().to_string().contains("past the limit"));
    let error = endless.challenge(&[0; 99], noise, 0).unwrap_err();
    assert!(error.to_string().contains("99 bytes"), "{error}");
}
