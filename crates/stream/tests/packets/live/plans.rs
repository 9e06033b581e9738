//! The planner of live plans, and their tickets.

use proptest::prelude::*;
use streamcode_stream::Format;
use streamcode_stream::packet::{Live, Loss, Plan, PlanError, Request};

use super::simulation::*;
use crate::support::*;

/// The natural logarithm of the exact chance of more than `spare` losses among `span` packets.
fn log_tail(span: u64, spare: u64, chance: f64) -> f64 {
    let mut log_term = span as f64 * (1.0 - chance).ln();
    let terms = (1..=span).map(|lost| {
        log_term += ((span - lost + 1) as f64 / lost as f64 * chance / (1.0 - chance)).ln();
        log_term.exp()
    });
    terms.collect::<Vec<_>>()[spare as usize..].iter().sum::<f64>().ln()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_plan_meets_every_term(
        (latency, outage, percent) in (1..300u64, prop_oneof![Just(0), 1..3000u64], 0..20u64),
        rate in prop::option::of((0..7u32, 1..10u64).prop_map(|(power, digit)| digit * 10u64.pow(power))),
        (memory, packet, keyed) in (12..26u32, 80..1500u64, any::<bool>()),
    ) {
        let mut terms = Live::new(ms(latency)).with_outage(ms(outage));
        terms.source_rate = rate;
        let mut request = live_request(terms, &format!("{percent}%")).with_packet_bytes(packet).with_keyed(keyed);
        request.memory_bytes = 1 << memory;
        let Ok(plan) = Plan::new(&request) else { return Ok(()) };
        let (timing, shape) = (plan.timing().unwrap(), plan.shape());
        prop_assert_eq!(plan.to_string().parse(), Ok(plan));
        prop_assert!(plan.packet_bytes() <= packet && plan.memory_bytes() <= 1 << memory);
        prop_assert!(timing.tick <= ms(latency) && timing.delay <= terms.delay_limit());
        prop_assert!(timing.capacity >= rate.unwrap_or(0) && timing.longest_outage >= ms(outage));

        let ticks = if outage == 0 { 0 } else { (outage + latency) * 1000 / timing.tick.as_micros() as u64 + 1 };
        let spare = plan.budget_packets() - ticks - (shape.step - shape.need) * ticks.div_ceil(shape.need);
        let risk = log_tail(plan.delay_packets(), spare, percent as f64 / 100.0) - (shape.step as f64).ln();
        prop_assert!(risk <= -62.0 * 2f64.ln());
    }
}

#[test]
fn terms_that_do_not_go_together_are_refused_with_the_reason() {
    let mut finite = lines();
    finite.message_bytes = Some(1);
    let with_latency = |latency| lines().with_live(Live::new(latency));
    for (request, reason) in [
        (finite, "endless"),
        (lines().with_loss(Loss::Bytes(1)), "outage"),
        (lines().with_bare(true), "bare"),
        (lines().with_format(Format::Two), "format 3"),
        (lines().with_noise("1%".parse().unwrap()), "flipped bits"),
        (with_latency(ms(1) / 2), "1 ms"),
        (with_latency(std::time::Duration::MAX), "60 s"),
        (lines().with_live(Live::new(ms(1)).with_source_rate(0)), "above zero"),
        (lines().with_live(Live::new(ms(1)).with_source_rate(u64::MAX)), "slower source"),
        (
            lines().with_live(Live::new(ms(1)).with_outage(std::time::Duration::MAX)),
            "shorter outage",
        ),
        (lines().with_packet_bytes(20), "a packet must have"),
    ] {
        let error = Plan::new(&request).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn each_remedy_works() {
    let Err(PlanError::TooLate { least_delay, .. }) = Plan::new(&video(1000, 900)) else {
        panic!()
    };
    assert!(
        least_delay < ms(1200) && Plan::new(&video(1000, least_delay.as_millis() as u64)).is_ok()
    );

    let mut request: Request = video(1000, 3000);
    request.memory_bytes = 64 * KIB;
    let Err(PlanError::Impossible { least_memory: Some(least), .. }) = Plan::new(&request) else {
        panic!()
    };
    request.memory_bytes = least;
    assert!(least < MIB && Plan::new(&request).is_ok());
}

#[test]
fn a_ticket_that_is_no_live_plan_is_refused() {
    let parse = |body: &str| {
        format!("{body}-{:08x}", gf256::crc::crc32c(body.as_bytes(), 0)).parse::<Plan>()
    };
    assert!(parse("sc3-packets-endless-w3.12-d3.4.2-live10000.10").unwrap().is_live());
    for body in [
        "sc2-packets-endless-w3.12-d3.4.2-live10000.10",
        "sc2-packets-bare-endless-w3.12-d3.4.2-live10000.10",
        "sc3-packets-n100-w3.12-d3.4.2-live10000.10",
        "sc3-packets-endless-w3.8-d3.4.2-live10000.10",
        "sc3-packets-endless-w3.32770-d3.4.1-live10000.10",
        "sc3-packets-endless-w3.12-d2.4.2-live10000.10",
        "sc3-packets-endless-w3.12-d2.2.2-live10000.10",
        "sc3-packets-endless-w3.12-d3.32768.2-live10000.10",
        "sc3-packets-endless-w3.12-d3.4.2-live10001.10",
        "sc3-packets-endless-w3.12-d3.4.2-live0.10",
        "sc3-packets-endless-w3.12-d3.4.2-live1.60001",
    ] {
        assert!(parse(body).is_err(), "{body}");
    }
}
