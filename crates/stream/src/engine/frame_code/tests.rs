//! The frame code against plain references, and its bounds against measured loss.

use alloc::vec;
use alloc::vec::Vec;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::bound::Costs;
use super::room::KEYSTREAM_BYTES;
use super::shuffle::{self, Keystream};
use super::*;
use crate::base::buffer::{ALIGNMENT, Buffer};
use crate::base::search::boundary;

const SEED: Seed = [7; 32];

fn code(parameters: [u64; 3], sync: Option<SyncWord>) -> FrameCode {
    FrameCode {
        inner: Inner::with_parameters(parameters).unwrap(),
        message_bytes: 24,
        checks: 14,
        sync,
    }
}

fn message(code: FrameCode, number: usize) -> Vec<u8> {
    let mut random = Random::seed_from_u64(number as u64);
    let rest = (2..code.message_bytes).map(|_| random.random());
    (number as u16).to_le_bytes().into_iter().chain(rest).collect()
}

/// The bits of each of `count` frames, in the order that they are sent.
fn frames(code: FrameCode, count: usize) -> Vec<Vec<bool>> {
    let mut encoder = FrameEncoder::new(code, SEED.into()).unwrap();
    let bits = |byte: &u8| [7, 6, 5, 4, 3, 2, 1, 0].map(|bit| byte >> bit & 1 == 1);
    let frame = |i| encoder.encode(i as u64, &message(code, i)).iter().flat_map(bits).collect();
    (0..count).map(frame).collect()
}

/// The numbers of the messages that a reader finds, in a buffer of just the stated size.
fn read<'a>(code: FrameCode, is_soft: bool, inputs: impl Iterator<Item = Input<'a>>) -> Vec<usize> {
    let mut bytes = vec![0xa5; (Room::bytes(code, is_soft) + ALIGNMENT) as usize];
    let mut buffer = Buffer::new(bytes.len() as u64, Some(&mut bytes)).unwrap();
    let mut reader = FrameReader::new(code, Decoder::any(code).with_soft(), SEED.into());
    let mut found = Vec::new();
    let mut accept = |position: u64, decoded: &mut [u8]| {
        let number = usize::from(u16::from_le_bytes([decoded[0], decoded[1]]));
        let is_true = decoded == message(code, number);
        assert!(!is_true || position == if code.sync.is_some() { 0 } else { number as u64 });
        found.extend(is_true.then_some(number));
        is_true
    };
    for mut input in inputs {
        let mut room = Room::new(code, is_soft, &mut buffer.arena());
        while reader.read(&mut room, &mut input, &mut accept) {}
    }
    found
}

fn read_hard(code: FrameCode, bits: &[bool], piece: usize) -> Vec<usize> {
    let byte = |bits: &[bool]| bits.iter().zip(0..).map(|(&bit, i)| u8::from(bit) << (7 - i)).sum();
    let bytes: Vec<u8> = bits.chunks(8).map(byte).collect();
    read(code, false, bytes.chunks(piece).map(Input::Hard))
}

fn read_soft(code: FrameCode, values: &[i8], piece: usize) -> Vec<usize> {
    read(code, true, values.chunks(piece).map(Input::Soft))
}

/// Whether so many losses in so many trials are within four deviations of a `chance`.
fn is_within(lost: usize, trials: usize, chance: f64) -> bool {
    let mean = trials as f64 * chance;
    lost as f64 <= mean + 4.0 * libm::sqrt(mean * (1.0 - chance)) + 1.0
}

#[test]
fn names_are_those_of_their_codes() {
    for inner in Inner::all() {
        assert!(inner.is_name_of(inner.code()));
        assert_eq!(inner.transform_len(), inner.code().transform_len() as u64);
    }
}

#[test]
fn the_tail_is_that_of_a_plain_convolution() {
    for (erased, wrong) in
        [(0.0, 0.01), (0.1, 0.0), (0.03, 0.002), (0.3, 0.2), (1e-9, 1e-12), (0.0, 0.0)]
    {
        let mut totals = vec![1.0];
        for words in 1..=1500_u64 {
            let at = |total: usize, cost| {
                total.checked_sub(cost).and_then(|i| totals.get(i)).unwrap_or(&0.0)
            };
            let next = |m| (1.0 - erased - wrong) * at(m, 0) + erased * at(m, 1) + wrong * at(m, 2);
            totals = (0..totals.len() + 2).map(next).collect();
            let lengths = [1, 2, 5, 40, 1500];
            for checks in (0..words).filter(|_| lengths.contains(&words)) {
                let exact: f64 = totals[checks as usize + 1..].iter().sum();
                let bound = Costs { erased, wrong }.tail(words, checks);
                assert!(exact < 1e-200 || bound >= exact.min(1.0), "{bound} < {exact}");
                let is_far_from_ends = exact < 0.3 && words >= 40 && checks + 20 < words;
                assert!(!is_far_from_ends || bound <= 1.01 * exact + 1e-200, "{bound} > {exact}");
            }
        }
    }
}

#[test]
fn noise_loses_no_more_frames_than_the_bound_for_any_inner_code() {
    const TRIALS: usize = 600;
    let mut random = Random::seed_from_u64(1);
    for inner in Inner::all() {
        let (code, words) = (code(inner.parameters(), SyncWord::new(14, 0)), WordBound::new(inner));
        let sent = frames(code, TRIALS).concat();
        let codeword = FrameCode { sync: None, ..code };
        for target in [0.002, 0.05, 0.35] {
            let loss = |millionths: u64| codeword.loss(&words, millionths as f64 / 1e6);
            let noise = boundary(0, 500_000, |noise| loss(noise) <= target).unwrap() as f64 / 1e6;
            // The sync word is spared, so that only the codeword is on trial.
            let flip = |(i, bit): (usize, &bool)| {
                bit ^ (i % (sent.len() / TRIALS) >= 112 && random.random_bool(noise))
            };
            let received: Vec<bool> = sent.iter().enumerate().map(flip).collect();
            let lost = TRIALS - read_hard(code, &received, 1000).len();
            assert!(is_within(lost, TRIALS, target), "{:?} lost {lost}", inner.code());
            // Tables leave the bound little slack, so a decoder that ignored the noise would show.
            assert!(inner.is_long() || target < 0.3 || lost > 0, "{:?}", inner.code());
        }
    }
}

#[test]
fn aimed_flips_lose_no_more_frames_than_the_bound_for_any_inner_code() {
    const TRIALS: usize = 400;
    for inner in Inner::all() {
        let (code, words) = (code(inner.parameters(), None), WordBound::new(inner));
        let sent = frames(code, TRIALS);
        let lost_to = |flips: u64| {
            // Without the shuffle, a burst at the start would ruin the words that it covers.
            let jam = |frame: &Vec<bool>| {
                frame.iter().zip(0..).map(|(bit, i)| bit ^ (i < flips)).collect()
            };
            TRIALS
                - read_hard(code, &sent.iter().map(jam).collect::<Vec<Vec<_>>>().concat(), 77).len()
        };
        let bits = sent[0].len() as u64;
        for target in [0.002, 0.1, 0.7] {
            let flips = boundary(0, bits, |flips| code.loss_with_flips(&words, flips) <= target);
            assert!(is_within(lost_to(flips.unwrap()), TRIALS, target), "{:?}", inner.code());
        }
        assert_eq!(lost_to(words.fewest_fatal_flips(code.checks.into()) - 1), 0);
        assert_eq!(lost_to(bits / 2), TRIALS);
    }
}

/// The best jammer of frames that are lost with chance q(w), by dynamic programming.
#[test]
fn no_strategy_beats_the_price_of_a_frame() {
    const BUDGET: usize = 3000;
    let code = code([13, 8, 4], None);
    let words = WordBound::new(code.inner);
    let bound = JammingBound::new(code, &words);
    let chances: Vec<f64> = (0..80).map(|flips| code.loss_with_flips(&words, flips)).collect();
    assert_eq!(chances.last(), Some(&1.0));
    let fewest = words.fewest_fatal_flips(code.checks.into()) as usize;
    // `wins[n][e]` is the best chance of destroying n frames with e flips.
    let mut wins = vec![vec![1.0; BUDGET + 1]];
    for _ in 0..=bound.frames_lost(BUDGET as u64) {
        let mut next = vec![0.0; BUDGET + 1];
        for flips in 0..=BUDGET {
            for (spent, chance) in chances.iter().enumerate().take(flips + 1).skip(fewest) {
                let win = chance * wins[wins.len() - 1][flips - spent]
                    + (1.0 - chance) * next[flips - spent];
                next[flips] = f64::max(next[flips], win);
            }
        }
        wins.push(next);
    }
    for flips in 0..=BUDGET as u64 {
        let frames = bound.frames_lost(flips);
        assert!(wins[frames as usize + 1][flips as usize] <= libm::exp2(-jamming::SAFETY_BITS));
        assert!(bound.flips_within(frames) >= flips);
    }
    let frames = bound.frames_lost(BUDGET as u64) as usize;
    assert!(wins[frames * 9 / 10][BUDGET] > libm::exp2(-jamming::SAFETY_BITS), "it is not tight");
}

#[test]
fn every_permutation_of_a_byte_is_equally_likely() {
    const ORDERS: usize = 40_320;
    const EACH: usize = 10;
    let mut counts = alloc::collections::BTreeMap::new();
    for position in 0..(ORDERS * EACH) as u64 {
        // Three codewords spell out the place that each bit of the frame came from.
        let [pad, low, middle, high] = [0, 0xaa, 0xcc, 0xf0].map(|codeword| {
            let mut frame = [0];
            shuffle::write_frame(&SEED, position, &mut [codeword], &mut [0; 8], &mut frame);
            frame[0]
        });
        *counts.entry([low ^ pad, middle ^ pad, high ^ pad]).or_insert(0) += 1;
    }
    let squares: usize = counts.values().map(|count| count * count).sum();
    let chi_squared = (squares / EACH - ORDERS * EACH) as f64;
    let freedom = (ORDERS - 1) as f64;
    assert!((chi_squared - freedom).abs() < 4.0 * libm::sqrt(2.0 * freedom), "{chi_squared}");
}

#[test]
fn indices_have_no_bias_where_a_plain_product_would_have_most() {
    // Without rejection, multiples of 3 would come up half of the time.
    let blocks = &mut [0; KEYSTREAM_BYTES];
    let mut keystream = Keystream { key: &SEED, position: 0, drawn: 0, blocks };
    let multiples =
        (0..30_000).filter(|_| keystream.up_to((3 << 30) - 1).is_multiple_of(3)).count();
    assert!(multiples.abs_diff(10_000) < 330, "{multiples}");
}

#[test]
fn a_slip_costs_only_the_frames_that_it_touches() {
    let mut random = Random::seed_from_u64(2);
    // This sync word matches random data several times in each frame.
    let code = code([13, 8, 4], SyncWord::new(2, 2));
    let (mut bits, mut untouched) = (Vec::new(), Vec::new());
    for (number, mut frame) in frames(code, 400).into_iter().enumerate() {
        let length = frame.len();
        match random.random_range(0..6) {
            0 => frame.truncate(random.random_range(0..length - 20)),
            // This frame still decodes, and seems to end after the next has begun.
            1 => frame.truncate(length - random.random_range(1..40)),
            2 => frame.insert(random.random_range(0..length), true),
            _ => untouched.push(number),
        }
        if random.random_bool(0.2) {
            bits.extend((0..random.random_range(0..2 * length)).map(|_| random.random_bool(0.5)));
        }
        bits.extend(frame.iter().map(|bit| bit ^ (number / 7 % 2 == 1)));
    }
    let values: Vec<i8> = bits.iter().map(|&bit| if bit { -128 } else { 127 }).collect();
    let found = read_hard(code, &bits, usize::MAX);
    assert!(untouched.iter().all(|number| found.contains(number)) && found.is_sorted());
    assert_eq!(read_hard(code, &bits, 1), found);
    let soft = read_soft(code, &values, 13);
    assert!(untouched.iter().all(|number| soft.contains(number)));
}

#[test]
fn a_ruined_sync_word_is_not_needed_after_a_good_frame() {
    let code = code([24, 12, 8], SyncWord::new(4, 3));
    let mut sent = frames(code, 6);
    sent[1..].iter_mut().for_each(|frame| frame[..32].fill(false));
    sent[3].fill(false);
    let inverted: Vec<bool> = [false; 5].iter().chain(&sent.concat()).map(|bit| !bit).collect();
    assert_eq!(read_hard(code, &inverted, 50), [0, 1, 2, 4, 5]);
}

#[test]
fn soft_values_repair_frames_whose_signs_cannot() {
    let mut random = Random::seed_from_u64(3);
    for (inner, sync) in
        Inner::all().flat_map(|inner| [(inner, None), (inner, SyncWord::new(4, 0))])
    {
        let code = code(inner.parameters(), sync);
        let (length, head) =
            (inner.length() as usize, 8 * sync.map_or(0, SyncWord::bytes) as usize);
        let mut values = Vec::new();
        for frame in frames(code, 10) {
            // Nearly the most that the checks can take are erased, or for long codes faintly wrong.
            let mut faint = vec![false; frame.len() - head];
            let count =
                if inner.is_long() { faint.len() * 45 / 100 } else { 14 * (length / 8).min(2) };
            faint[..count].fill(true);
            faint.shuffle(&mut random);
            let faint = [vec![false; head], faint].concat();
            let value = |(bit, faint)| if bit { -1 } else { 1 } * if faint { -i8::from(inner.is_long()) } else { 100 };
            values.extend(frame.into_iter().zip(faint).map(value));
        }
        assert_eq!(read_soft(code, &values, 29).len(), 10, "{:?}", inner.code());
        let signs: Vec<bool> = values.iter().map(|&value| value < 0).collect();
        assert!(!inner.is_long() || read_hard(code, &signs, 29).is_empty());
    }
}
