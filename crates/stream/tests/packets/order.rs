//! Packets that come out of order, twice, or in laps, and how they are counted.

use std::time::Duration;

use rand::RngExt;
use streamcode_stream::packet::{Listener, Options, Plan, ReceiveError};

use crate::listening::*;
use crate::support::*;

fn jittered(sent: &[Vec<u8>], places: usize, seed: u64) -> Packets {
    let mut random = coins(seed);
    let mut moved: Vec<_> = sent.iter().cloned().enumerate().collect();
    moved.sort_by_cached_key(|(number, _)| number + random.random_range(0..=places));
    moved.into_iter().map(|(_, frame)| frame).collect()
}

fn megabyte() -> (Plan, Vec<u8>, Packets) {
    let plan = Plan::new(&request(Some(MIB), 64 * KIB, 1200, share("1%"))).unwrap();
    let message = random_bytes(MIB, 1);
    let sent = packets(&plan, &message);
    (plan, message, sent)
}

#[test]
fn reordering_within_the_queue_costs_none_of_the_budget() {
    let key = key(1);
    let message = random_bytes(40_000, 1);
    for (length, keyed) in
        [(Some(40_000), false), (None, false), (Some(40_000), true), (None, true)]
    {
        let plan = plan_of(length, 250, keyed);
        let sent =
            if keyed { keyed_packets(&plan, &key, 1, &message) } else { packets(&plan, &message) };
        let options = Options::new().with_reorder(60);
        let options = if keyed { options.with_key(&key) } else { options };
        let budget = plan.budget_packets();
        for seed in 0..8 {
            let arrived = jittered(&sent[budget as usize..], 60, seed);
            let report = assert_arrives(&options, &plan, &arrived, &message);
            assert_eq!((report.packets_lost, report.packets_repeated), (budget, 0));
        }
    }
    let (plan, message, sent) = megabyte();
    assert_arrives(&Options::new().with_reorder(16), &plan, &jittered(&sent, 16, 0), &message);
}

#[test]
fn a_late_path_makes_up_for_a_lossy_one() {
    let plan = plan_of(None, 250, false);
    let message = random_bytes(100_000, 2);
    let sent = packets(&plan, &message);
    let both = (0..sent.len() + 50).flat_map(|t| [(t % 3 == 2).then_some(t), t.checked_sub(50)]);
    let arrived: Packets = both.flatten().filter_map(|t| sent.get(t).cloned()).collect();
    let report = assert_arrives(&Options::new().with_reorder(64), &plan, &arrived, &message);
    assert!(report.packets_lost == 0 && report.packets_repeated > 100);
}

#[test]
fn a_missing_packet_is_given_up_after_the_wait_and_a_stray_is_not_believed() {
    let plan = plan_of(Some(40_000), 250, false);
    let sent = packets(&plan, &random_bytes(40_000, 3));
    let mut listener = Listener::new(&Options::new().with_reorder(256)).unwrap();
    let mut hear = |millis: u64, number: Option<usize>| {
        listener.tick(Duration::from_millis(millis), |_| ()).unwrap();
        number.map(|number| listener.push_datagram(&sent[number], |_| ()).unwrap());
        (listener.report().packets_lost, listener.deadline().map(|time| time.as_millis()))
    };
    assert_eq!(hear(0, Some(0)), (0, None));
    assert_eq!(hear(10, Some(2)), (0, Some(210)));
    assert_eq!(hear(50, Some(4)), (0, Some(210)));
    assert_eq!(hear(209, None), (0, Some(210)));
    assert_eq!(hear(210, None), (1, Some(250)));
    assert_eq!(hear(220, Some(3)), (1, None));
    assert_eq!(hear(230, Some(sent.len() - 1)), (1, Some(430)));
    assert_eq!(hear(400, Some(5)), (1, Some(600)));
}

#[test]
fn counts_are_exact_after_loss_duplicates_and_reordering() {
    let short = Plan::new(&request(Some(10_000), 128 * KIB, 1200, share("10%"))).unwrap();
    for plan in [short, plan_of(Some(40_000), 250, false), file_plan(), live_plan()] {
        let sent = packets(&plan, &random_bytes(plan.message_bytes().unwrap_or(40_000), 4));
        for seed in 0..60 {
            let mut random = coins(seed);
            let loss = [0.02, 0.1, 0.5][seed as usize % 3];
            let mut numbers: Vec<usize> =
                (0..sent.len()).filter(|_| !random.random_bool(loss)).collect();
            numbers.extend(numbers.clone().into_iter().filter(|_| random.random_bool(0.2)));
            numbers.sort_by_cached_key(|number| number + random.random_range(0..=sent.len() / 25));
            let mut listener = Listener::new(&Options::new().with_plan(&plan)).unwrap();
            let mut heard = std::collections::BTreeSet::new();
            for (count, &number) in (1..).zip(&numbers) {
                let progress = listener.push_datagram(&sent[number], |_| ());
                heard.insert(number as u64);
                let (distinct, report) = (heard.len() as u64, listener.report());
                let expected = (count, count - distinct, heard.last().unwrap() + 1 - distinct);
                let found = (report.packets_received, report.packets_repeated, report.packets_lost);
                assert_eq!(found, expected, "{plan} {seed}");
                if progress != Ok(streamcode_stream::Progress::More) {
                    break;
                }
            }
        }
    }
}

#[test]
fn a_perfect_lap_follows_a_long_outage() {
    let (_, message, sent) = megabyte();
    for reorder in [0, 256] {
        let laps = without(&sent, |number| (308..=732).contains(&number)).chain(&sent);
        let report =
            assert_whole(as_datagrams(&Options::new().with_reorder(reorder), laps), &message);
        assert_eq!((report.packets_lost, report.packets_repeated), (425, 0));
    }
}

/// Every pattern of loss in a first lap, on codes with no budget to spare and with several words in flight.
#[test]
fn one_perfect_lap_is_enough_whatever_came_before() {
    for fields in [
        "n32-w4.2-d2.2.3",
        "n40-w4.2-d2.2.2",
        "n36-w6.2-d2.2.4",
        "n24-w3.2-d1.2.3",
        "n30-w5.2-d2.3.2",
    ] {
        let plan = ticket(fields).unwrap();
        let message = random_bytes(plan.message_bytes().unwrap(), 5);
        let sent = packets(&plan, &message);
        assert!(sent.len() <= 12);
        let mut random = coins(5);
        for lost in 0..1u64 << sent.len() {
            let first = || without(&sent, move |number| lost >> number & 1 == 1);
            assert_whole(receive(&plan, first().chain(&sent)), &message);
            for _ in 0..8 {
                let second = sent.iter().filter(|_| random.random_bool(0.6));
                assert_whole(receive(&plan, first().chain(second).chain(&sent)), &message);
            }
            let options = Options::new().with_plan(&plan).with_reorder(2);
            assert_whole(as_datagrams(&options, first().chain(&sent)), &message);
        }
    }
}

#[test]
fn a_perfect_lap_is_enough_after_random_laps_of_a_real_plan() {
    let plan = plan_of(Some(40_000), 250, false);
    let message = random_bytes(40_000, 6);
    let sent = packets(&plan, &message);
    for seed in 0..300 {
        let mut random = coins(seed);
        let mut arrived = Vec::new();
        for _ in 0..random.random_range(1..6) {
            let [a, b] = [(); 2].map(|()| random.random_range(0..sent.len()));
            let kept = random.random_range(0.3..1.0);
            arrived.extend(sent[a.min(b)..a.max(b)].iter().filter(|_| random.random_bool(kept)));
        }
        let options = Options::new().with_reorder([0, 8, 256][seed as usize % 3]);
        assert_whole(as_datagrams(&options, arrived.into_iter().chain(&sent)), &message);
    }
}

#[test]
fn a_resuming_listener_delivers_the_most_that_it_can() {
    let (plan, message, sent) = megabyte();
    let tail = &sent[sent.len() - 5..];
    assert_whole(resume(&plan, tail.iter().chain(&sent)), &message);
    for options in [0, 256].map(|count| Options::new().resuming().with_reorder(count)) {
        assert_whole(as_datagrams(&options, tail.iter().chain(&sent)), &message);
        let (output, result) = as_datagrams(&options, tail);
        assert!(output.is_empty() && matches!(result, Err(ReceiveError::JoinedLate { .. })));

        let (output, result) = as_datagrams(&options, &sent[..sent.len() - 100]);
        let gap = result.unwrap().last_gap.unwrap();
        assert!(output == message[..gap.offset as usize] && gap.offset + gap.bytes == MIB);
        assert!(gap.bytes < 200_000);
    }
}
