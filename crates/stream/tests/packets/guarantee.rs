//! The guarantee on codes of real size. The source has the exhaustive test on tiny ones.

use proptest::prelude::*;
use rand::RngExt;
use streamcode_stream::packet::{Loss, Plan, ReceiveError, Receiver, Sender};

use crate::support::*;

/// Loses every packet that `wants` to be lost, unless some run would then pass the allowance.
fn greedy(plan: &Plan, count: u64, mut wants: impl FnMut(u64) -> bool) -> Vec<bool> {
    let mut losses: Vec<u64> = Vec::new();
    let mut lose = |number: u64| {
        let mut earlier = (2..).zip(losses.iter().rev());
        let is_lost = wants(number)
            && plan.allows(1, 1)
            && earlier.all(|(lost, first)| plan.allows(lost, number - first + 1));
        losses.extend(is_lost.then_some(number));
        is_lost
    };
    (0..count).map(&mut lose).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_allowed_loss_is_survived(
        (need, lanes, step, spare_width) in (7..120u64, 1..40u64, 2..60u64, 0..6u64),
        gap in 1..60u64,
        words in 0.0..20.0f64,
        (endless, lean) in any::<(bool, bool)>(),
        seed: u64,
    ) {
        let gap = gap.min(need).min(step - u64::from(endless));
        let width = need.div_ceil(step) + spare_width;
        let message = random_bytes((words * (2 * need * lanes - 12) as f64) as u64, seed);
        let length = if endless { "endless".into() } else { format!("n{}", message.len()) };
        let lean = if lean { "-lean" } else { "" };
        let plan = ticket(&format!("{length}-w{need}.{}-d{gap}.{step}.{width}{lean}", 2 * lanes)).unwrap();
        let sent = packets(&plan, &message);

        let mut coins = coins(seed);
        let start = coins.random_range(0..sent.len() as u64);
        let density = [1.0, 0.9, 0.5, 0.1][coins.random_range(0..4)];
        let lost = greedy(&plan, sent.len() as u64, |t| t >= start && coins.random_bool(density));
        assert_whole(receive(&plan, without(&sent, |t| lost[t as usize])), &message);

        // One loss more than the budget, within any one word's packets, is too many.
        let first = start.min(sent.len() as u64 - plan.delay_packets()) / step * step;
        let burst = first..=first + plan.budget_packets();
        assert_prefix(receive(&plan, without(&sent, |t| burst.contains(&t))), &message);
    }
}

#[test]
fn each_word_is_written_within_the_worst_delay() {
    let plan = live_plan();
    let message = random_bytes(60_000, 1);
    let sent = packets(&plan, &message);
    let lost = greedy(&plan, sent.len() as u64, |_| true);
    let mut receiver = Receiver::new(&plan).unwrap();
    for (number, packet) in (0u64..).zip(&sent).filter(|(t, _)| !lost[*t as usize]) {
        receiver.push(packet, |_| ()).unwrap();
        let due = (number + 1 + plan.shape().step).saturating_sub(plan.delay_packets());
        let bytes = (due / plan.shape().step * plan.word_bytes()).min(60_000);
        assert!(receiver.report().written >= bytes);
    }
}

/// The points of GF(2¹⁶) wrap, and the losses leave only packets that repeat them.
#[test]
fn wrapped_points_are_skipped_within_the_budget() {
    const POINTS: u64 = 1 << 16;
    let plan = ticket("bare-n240-w40.2-d20.20.7000").unwrap();
    assert_eq!(plan.refill_rate(), 0.0);
    assert!(plan.budget_packets() < plan.delay_packets() - 40);
    let message = random_bytes(240, 2);
    let sent = packets(&plan, &message);
    for survivors in [1, 20, 39] {
        let mut budget = plan.budget_packets();
        let mut receiver = Receiver::new(&plan).unwrap();
        let mut output = Vec::new();
        for (number, payload) in (0..).zip(&sent) {
            if u64::from(number) % POINTS >= survivors && budget > 0 {
                budget -= 1;
            } else {
                receiver
                    .push_bare(number, payload, |bytes| output.extend_from_slice(bytes))
                    .unwrap();
            }
        }
        assert_eq!(budget, 0);
        assert_whole((output, receiver.finish()), &message);
    }
}

/// The last packets before an endless stream's numbers wrap are those of a stream that began then.
#[test]
fn a_resuming_receiver_reads_on_where_the_numbers_wrap() {
    let plan = ticket("bare-endless-w20.4-d5.7.6").unwrap();
    let span = plan.delay_packets();
    let period = (1 << 32) / span * span;
    let message = random_bytes(3000, 3);
    let mut receiver = Receiver::new(&plan).unwrap().resuming();
    let mut output = Vec::new();
    for (number, payload) in (period - 3 * span..).zip(packets(&plan, &message)).skip(span as usize)
    {
        let number = (number % period) as u32;
        receiver.push_bare(number, &payload, |bytes| output.extend_from_slice(bytes)).unwrap();
    }
    let report = receiver.finish().unwrap();
    assert!(report.missed_bytes <= 6 * plan.word_bytes());
    assert_eq!(output, message[report.missed_bytes as usize..]);
}

/// After an outage of a whole period, the numbers go on as if nothing had been lost. A receiver that
/// joins just after they wrap likewise takes a later word for the first.
#[test]
fn words_a_period_apart_are_never_mixed() {
    let plan = ticket("bare-endless-w20.4-d5.7.6").unwrap();
    let span = plan.delay_packets() as usize;
    let message = random_bytes(3000, 3);
    let sent = packets(&plan, &message);
    for (cut, resumes) in (0..2 * span).flat_map(|cut| [(cut, false), (cut, true)]) {
        let receiver = Receiver::new(&plan).unwrap();
        let mut receiver = if resumes { receiver.resuming() } else { receiver };
        for (number, payload) in (0..).zip(sent[..cut].iter().chain(&sent[cut + 3 * span..])) {
            let mut heard = Vec::new();
            let _ = receiver.push_bare(number, payload, |bytes| heard.extend_from_slice(bytes));
            let report = receiver.report();
            assert!(message[..(report.written + report.missed_bytes) as usize].ends_with(&heard));
        }
        match receiver.finish() {
            Ok(report) => assert!(resumes && report.written + report.missed_bytes == 3000),
            Err(error) => assert!(!resumes && matches!(error, ReceiveError::Inconsistent { .. })),
        }
    }
}

#[test]
fn working_a_little_at_a_time_gives_the_same_message() {
    let plan = file_plan();
    let message = random_bytes(40_000, 4);
    let stream = packets(&plan, &message)[plan.budget_packets() as usize..].concat();
    let mut receiver = Receiver::new(&plan).unwrap();
    let mut output = Vec::new();
    let mut rest = &stream[..];
    let mut calls = 0;
    while !rest.is_empty() {
        rest = &rest[receiver.offer(&rest[..rest.len().min(333)])..];
        while receiver.is_busy() {
            assert_eq!(receiver.offer(rest), 0);
            receiver.work(0, |bytes| output.extend_from_slice(bytes)).unwrap();
            calls += 1;
        }
    }
    assert_whole((output, receiver.finish()), &message);
    let restored = plan.budget_packets().min(plan.shape().need);
    assert!(calls > restored, "a call restores at most one slice");
}

#[test]
fn messages_of_every_small_length_cross() {
    for length in (0..70).chain([1187, 1188, 1189, 2376]) {
        let message = random_bytes(length, length);
        for known in [Some(length), None] {
            let plan = Plan::new(&request(known, 2 * KIB, 1200, Loss::Bytes(3000))).unwrap();
            let sent = packets(&plan, &message);
            assert_whole(receive(&plan, &sent[plan.budget_packets() as usize..]), &message);
            let error = assert_prefix(receive(&plan, &sent[..0]), &message);
            assert_eq!(error, ReceiveError::NoStream);
        }
    }
}

#[test]
fn the_packets_do_not_depend_on_how_the_message_was_written() {
    let message = random_bytes(40_000, 5);
    for plan in [file_plan(), live_plan()] {
        let identifier = streamcode_stream::packet::Identifier::of(&message);
        let mut sender = Sender::new(&plan, identifier).unwrap();
        let mut sent = Vec::new();
        message.chunks(77).for_each(|piece| write_all(&mut sender, piece, &mut sent));
        sender.finish().unwrap();
        drain(&mut sender, &mut sent);
        assert!(sender.is_done() && sender.is_flushed());
        assert_eq!(sender.write(b"more"), 0);
        assert!(sent == packets(&plan, &message));
    }
}
