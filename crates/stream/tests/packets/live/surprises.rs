//! What the promise does not cover: disorder, damage, late joins, restarts and forgery.

use std::collections::HashSet;
use std::time::Duration;

use proptest::prelude::*;
use rand::RngExt;
use streamcode_stream::Whitening;
use streamcode_stream::packet::{Listener, Options, Plan, ReceiveError, Receiver, Sender};

use super::simulation::*;
use crate::listening::*;
use crate::support::*;

fn steady() -> Timed {
    even_source(200, 30, ms(10))
}

#[test]
fn only_a_transmitter_and_a_listener_take_a_live_plan() {
    let plan = shaped(3, 40, 4, 2, false);
    assert!(Sender::new(&plan, 1).unwrap_err().to_string().contains("transmitter"));
    assert!(Receiver::new(&plan).unwrap_err().to_string().contains("listener"));
}

#[test]
fn the_wait_for_a_missing_packet_is_the_plans_latency() {
    let (plan, source) = (shaped(1, 40, 2, 1, false), steady());
    let mut frames = transmit(&plan, &source);
    frames.remove(100);
    let reception = listen(&Options::new().with_reorder(256), &frames);
    assert_eq!(reception.delays(&source).last(), Some(&ms(10)));
}

#[test]
fn a_frame_cut_short_does_not_hold_up_the_short_frames_after_it() {
    let key = key(1);
    for (keyed, piece) in [(false, 1), (true, 1), (false, 1000)] {
        let plan = shaped(8, 1000, 10, 1, keyed);
        let source = vec![(ms(0), random_bytes(990, 1)), (ms(10), vec![5]), (ms(20), vec![6])];
        let frames = transmit(&plan, &source);
        let options = if keyed { Options::new().with_key(&key) } else { Options::new() };
        let mut listener = Listener::new(&options).unwrap();
        for bytes in [&frames[0].1[..100], &frames[1].1].concat().chunks(piece) {
            listener.push(bytes, |_| {}).unwrap();
        }
        assert_eq!((listener.frames_taken(), listener.report().skipped_bytes), (1, 100));
    }
}

#[test]
fn a_late_listener_fails_unless_it_resumes_or_has_missed_nothing() {
    let (plan, source) = (shaped(4, 40, 5, 2, false), steady());
    let frames = transmit(&plan, &source);
    let late = listen(&Options::new(), &frames[100..]);
    assert!(matches!(late.result, Err(ReceiveError::JoinedLate { .. })) && late.pieces.is_empty());
    // Packet 100 is the first of word 20, and word 19 can still be restored.
    let resumed = listen(&Options::new().resuming(), &frames[100..]);
    assert_eq!(resumed.delays(&source).len(), 200 - 19 * 4);

    let idle = vec![(ms(100_000), vec![1, 2, 3])];
    assert_whole(listen(&Options::new(), &transmit(&plan, &idle)[100..]).outcome(), &[1, 2, 3]);
}

#[test]
fn a_listener_that_restarts_from_its_checkpoint_writes_nothing_twice() {
    let (key, source) = (key(1), steady());
    let frames = transmit(&shaped(4, 40, 5, 2, true), &source);
    let (options, mut heard) = (Options::new().with_key(&key), Heard::default());
    let mut first = Listener::new(&options).unwrap();
    for (_, frame) in &frames[..102] {
        first.push_datagram(frame, |event| heard.note(event)).unwrap();
    }
    for from in [0, 104] {
        let options = options.with_checkpoint(&first.checkpoint().unwrap());
        let mut second = Listener::new(&options).unwrap();
        let mut heard = Heard { output: heard.output.clone(), ..heard };
        for (_, frame) in &frames[from..] {
            second.push_datagram(frame, |event| heard.note(event)).unwrap();
        }
        assert!(heard.output == whole(&source));
    }
}

#[test]
fn a_sender_that_restarts_is_followed_after_the_slices_that_waited_are_written() {
    let (key, source) = (key(1), steady());
    for keyed in [false, true] {
        let plan = shaped(8, 40, 10, 2, keyed);
        let run = |run| transmit_late(transmitter(&plan, run), &source, || Duration::ZERO);
        let (old, new) = (run(1), run(2));
        let options = Options::new().resuming();
        let options = if keyed { options.with_key(&key) } else { options };
        let (output, result) =
            listen(&options, old[..2].iter().chain(&old[3..5]).chain(&new)).outcome();
        let message = whole(&source);
        assert!(output == [&message[..60], &message[90..150], &message].concat());
        assert_eq!(result.map(|report| (report.gaps, report.restarts)), Ok((1, 1)));
    }
}

#[test]
fn no_nonce_comes_twice_and_a_replay_is_stale() {
    let (plan, key, source) = (shaped(4, 40, 5, 2, true), key(1), steady());
    let run = |run| transmit_late(transmitter(&plan, run), &source, || Duration::ZERO);
    let (old, new) = (run(1), run(2));
    let stamps: HashSet<_> = old.iter().chain(&new).map(|(_, frame)| &frame[5..29]).collect();
    assert_eq!(stamps.len(), old.len() + new.len());
    assert_ne!(old[0].1[13..21], new[0].1[13..21], "two runs share an identifier");

    let replayed = new.iter().zip(&old).flat_map(|(new, old)| [new, new, old]);
    let report =
        assert_whole(listen(&Options::new().with_key(&key), replayed).outcome(), &whole(&source));
    assert!(report.stale_frames >= 2 * 240);
}

#[test]
fn slices_of_two_streams_under_one_identifier_are_never_decoded_together() {
    let plan = shaped(4, 40, 5, 2, false);
    let [ours, theirs] = [30, 29].map(|bytes| transmit(&plan, &even_source(200, bytes, ms(10))));
    let mixed = || ours[..52].iter().chain(&theirs[54..]);
    let error = assert_prefix(listen(&Options::new(), mixed()).outcome(), &whole(&steady()));
    assert!(matches!(error, ReceiveError::Inconsistent { written: 1260, .. }), "{error}");
}

/// An unkeyed frame with the plan of `model`, and any number and payload.
fn forged(plan: &Plan, model: &[u8], number: u32, payload: &[u8]) -> Vec<u8> {
    let header_bytes = (plan.packet_bytes() - plan.payload_bytes()) as usize - 6;
    let (mut header, mut payload) = (model[..header_bytes].to_vec(), payload.to_vec());
    header[3..5].copy_from_slice(&((header_bytes + 6 + payload.len()) as u16).to_le_bytes());
    header[9..13].copy_from_slice(&number.to_le_bytes());
    Whitening::new(u64::from_le_bytes(header[5..13].try_into().unwrap())).apply(0, &mut payload);
    let check = gf256::crc::crc32c(&header, 0);
    let checksum = gf256::crc::crc32c(&payload, check);
    [&header, &check.to_le_bytes()[..2], &payload, &checksum.to_le_bytes()].concat()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn shuffled_repeated_and_lost_frames_never_give_a_wrong_byte(
        (need, extras, width) in (1..12u64, 0..4u64, 1..4u64),
        (jitter, reorder, loss) in (0..40u64, 0..6u32, 0..60u32),
        keyed: bool,
        seed: u64,
    ) {
        let (plan, key, mut random) = (shaped(need, 40, need + extras, width, keyed), key(1), coins(seed));
        let record = |index: u64| (ms(7 * index), random_bytes(random.random_range(0..30), index));
        let source: Timed = (0..100).map(record).collect();
        let mut frames = [transmit(&plan, &source), transmit(&plan, &source)].concat();
        frames.retain(|_| !random.random_ratio(loss, 100));
        frames.iter_mut().for_each(|(time, _)| *time += ms(random.random_range(0..=jitter)));
        frames.sort_by_key(|(time, _)| *time);
        let options = Options::new().resuming().with_reorder(reorder);
        let reception = listen(&if keyed { options.with_key(&key) } else { options }, &frames);
        reception.delays(&source);
        if let Ok(report) = reception.result {
            prop_assert_eq!(report.written + report.missed_bytes, whole(&source).len() as u64);
        }
        if (jitter, loss) == (0, 0) {
            assert_whole(reception.outcome(), &whole(&source));
        }
    }

    #[test]
    fn forged_payloads_keep_the_events_in_order(
        (need, extras, width) in (1..5u64, 0..3u64, 1..4u64),
        packets in prop::collection::vec((0..4u32, prop::collection::vec(prop_oneof![9 => 0..3u8, 1 => any::<u8>()], 0..40)), 60),
        leap: u32,
    ) {
        let plan = shaped(need, 12, need + extras, width, false);
        let model = transmit(&plan, &vec![]).remove(0).1;
        let frames: Timed = (0..).zip(&packets).map(|(index, (back, payload)): (u32, _)| {
            let number = (index + if index < 30 { 0 } else { leap / 2 }).saturating_sub(*back);
            let payload = &payload[..payload.len().min(plan.payload_bytes() as usize)];
            (ms(0), forged(&plan, &model, number, payload))
        }).collect();
        let reception = listen(&Options::new().resuming(), &frames);
        prop_assert_ne!(reception.result, Err(ReceiveError::NoPlan));
    }
}

#[test]
fn the_budget_in_use_is_what_the_oldest_word_has_lost() {
    let plan = shaped(4, 40, 6, 2, false);
    let frames = transmit(&plan, &steady());
    let mut listener = Listener::new(&Options::new()).unwrap();
    for (numbers, used) in [(0..60, 0.0), (62..90, 0.25), (90..120, 0.0)] {
        for (_, frame) in &frames[numbers] {
            listener.push_datagram(frame, |_| {}).unwrap();
        }
        assert_eq!(listener.take_budget_used(), used);
    }
}

#[test]
fn a_late_slice_takes_its_cell_back_from_parity() {
    let (plan, source) = (shaped(3, 40, 6, 1, false), even_source(3, 30, ms(10)));
    let frames = transmit(&plan, &source);
    let reception = listen(&Options::new(), [3, 2, 2, 3, 1].map(|number| &frames[number]));
    assert_whole(reception.outcome(), &whole(&source));
}
