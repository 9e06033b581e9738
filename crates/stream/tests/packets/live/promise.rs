//! The promise in seconds, for plans that the planner gives.

use std::time::Duration;

use rand::RngExt;
use streamcode_stream::packet::{Live, Options, Plan, Request};

use super::simulation::*;
use crate::listening::key;
use crate::support::*;

/// The rows of the table in `docs/live.md`: the request, its source, and the most sent ÷ source.
fn rows() -> [(Request, Timed, f64); 3] {
    // The period drifts against the tick, so that lines come at every phase of it.
    let slow = even_source(1200, 100, Duration::from_micros(100_130));
    let fast = |seconds: u32| even_source(380 * seconds, 1316, Duration::from_micros(2632));
    [(lines(), slow, 7.5), (video(0, 100), fast(3), 1.8), (video(1000, 3000), fast(12), 2.5)]
}

#[test]
fn with_no_loss_the_delay_is_within_the_latency_and_the_cost_within_its_target() {
    for (request, source, most) in rows() {
        let plan = Plan::new(&request).unwrap();
        let frames = transmit(&plan, &source);
        let reception = listen(&Options::new().with_reorder(256), &frames);
        assert_whole(reception.outcome(), &whole(&source));
        assert!(reception.delays(&source).last() <= Some(&request.live.unwrap().latency));
        let cost = whole(&frames).len() as f64 / whole(&source).len() as f64;
        assert!(cost <= most, "{plan}: {cost}");
        assert!(frames.iter().all(|(_, frame)| frame.len() as u64 <= plan.packet_bytes()));
    }
}

#[test]
fn repeated_outages_and_random_loss_cost_no_record_and_at_most_the_worst_delay() {
    let key = key(1);
    for ((request, source, _), keyed) in rows().into_iter().zip([true, true, false]) {
        let (plan, terms) = (Plan::new(&request.with_keyed(keyed)).unwrap(), request.live.unwrap());
        let period = (plan.timing().unwrap().delay + terms.outage).as_nanos();
        let mut random = coins(1);
        let frames = transmit(&plan, &source);
        let arrived = frames.iter().filter(|(time, _)| {
            let is_cut = time.as_nanos() % period < terms.outage.as_nanos();
            !is_cut && !random.random_bool(request.random_loss.fraction())
        });
        let options = Options::new().with_reorder(256);
        let reception = listen(&if keyed { options.with_key(&key) } else { options }, arrived);
        assert!(assert_whole(reception.outcome(), &whole(&source)).packets_lost > 20);
        let worst = *reception.delays(&source).last().unwrap();
        assert!(terms.outage < worst && worst <= terms.delay_limit(), "{plan}: {worst:?}");
    }
}

#[test]
fn an_outage_at_any_time_is_survived_however_late_the_sender_runs() {
    for (latency, outage, rate) in [(10, 95, 100), (20, 70, 60_000), (5, 33, 400_000)] {
        let terms = Live::new(ms(latency)).with_outage(ms(outage)).with_source_rate(rate);
        let plan = Plan::new(&live_request(terms, "0")).unwrap();
        assert!(plan.timing().unwrap().longest_outage >= ms(outage));
        let source = even_source(100, rate / 100, ms(10));
        let mut random = coins(latency);
        let lateness =
            || ms(if random.random_bool(0.1) { random.random_range(0..4 * latency) } else { 0 });
        let frames = transmit_late(transmitter(&plan, 1), &source, lateness);
        for (start, _) in frames.iter().step_by(frames.len() / 100) {
            let cut = *start..=*start + plan.timing().unwrap().longest_outage;
            let arrived = frames.iter().filter(|(time, _)| !cut.contains(time));
            assert_whole(listen(&Options::new(), arrived).outcome(), &whole(&source));
        }
    }
}

#[test]
fn at_15_percent_loss_on_a_2_percent_plan_most_records_arrive_and_none_is_damaged() {
    let [_, (request, source, _), _] = rows();
    let frames = transmit(&Plan::new(&request).unwrap(), &source);
    for (chance, least) in [(0.15, 0.9), (0.4, 0.1)] {
        let mut random = coins(2);
        let arrived = frames.iter().filter(|_| !random.random_bool(chance));
        let reception = listen(&Options::new().resuming().with_reorder(256), arrived);
        let delays = reception.delays(&source);
        assert!(delays.len() as f64 >= least * source.len() as f64);
        assert!(delays.last() <= Some(&ms(100)));
    }
}

#[test]
fn an_idle_sender_beats_each_second_and_wakes_at_once() {
    let plan = Plan::new(&lines()).unwrap();
    let source = vec![(ms(0), vec![1; 100]), (ms(60_500), vec![2; 100])];
    let frames = transmit(&plan, &source);
    let mut beats: Vec<_> = frames.iter().map(|(time, _)| *time).collect();
    beats.dedup();
    beats.retain(|time| (plan.timing().unwrap().delay..ms(60_000)).contains(time));
    assert!(beats.len() >= 55 && beats.windows(2).all(|pair| pair[1] - pair[0] == ms(1000)));

    // Heartbeats hold nothing, so an outage of any length among them costs nothing.
    let arrived = frames.iter().filter(|(time, _)| !(ms(100)..ms(60_400)).contains(time));
    let reception = listen(&Options::new(), arrived);
    assert_whole(reception.outcome(), &whole(&source));
    assert_eq!(reception.delays(&source), [ms(0); 2]);
}

#[test]
fn a_source_that_is_too_fast_congests_the_sender_and_loses_nothing() {
    let plan = shaped(3, 108, 4, 2, false);
    assert_eq!(plan.timing().unwrap().capacity, 10_000);
    let mut sender = transmitter(&plan, 1);
    let ignore = |_: &[u8]| Ok::<_, streamcode_stream::SetupError>(());
    sender.send(&[0; 9999], ignore).unwrap();
    assert!(!sender.is_congested());
    sender.send(&[0], ignore).unwrap();
    assert!(sender.is_congested());
    sender.tick(ms(0), ignore).unwrap();
    assert!(!sender.is_congested());
    sender.finish(ignore).unwrap();
    assert!(sender.send(&[0], ignore).is_err() && sender.next_lap().is_err());

    let source = vec![(ms(0), random_bytes(20_000, 1))];
    let reception = listen(&Options::new(), &transmit(&plan, &source));
    assert_eq!(reception.delays(&source), [ms(1990)]);
}
