//! The planner's lengths, and the terms that a link is known by.

use proptest::prelude::{any, proptest};
use rand::RngExt;
use streamcode_stream::Purpose::{Linear, Message};
use streamcode_stream::{Code, Decoder, Format, Plan, PlanError, Request, Tolerance};

use crate::support::*;
use crate::work::slack_for_speed;

const KIB: u64 = 1024;
const MIB: u64 = KIB * KIB;

#[test]
fn plans_are_no_longer_than_documented() {
    for (purpose, message, memory, tolerance, expansion) in [
        (Message, 16 * MIB, 256 * KIB, "0.01%", 2.0),
        (Message, 16 * MIB, 64 * KIB, "0.01%", 5.1),
        (Message, 200 * KIB, 32 * KIB, "0.1%", 2.1),
        (Message, MIB, 64 * KIB, "0.1%", 3.2),
        (Message, MIB, 128 * KIB, "1%", 28.0),
        (Message, 200 * KIB, 16 * KIB, "1%", 58.0),
        (Message, 35_149, 8 * KIB, "2%", 52.0),
        (Message, 256 * KIB, 64 * KIB, "5%", 105.0),
        (Message, 64 * KIB, 32 * KIB, "10%", 1100.0),
        (Message, 1000, 64 * KIB, "20%", 189.0),
        (Linear, MIB, 64 * KIB, "1%", 5.4),
        (Linear, MIB, 64 * KIB, "5%", 20.0),
        (Linear, MIB, 8 * KIB, "1%", 30.0),
    ] {
        let plan = Plan::new(&request(purpose, message, memory, tolerance)).unwrap();
        assert!(plan.stream_bytes() as f64 <= expansion * message as f64, "{plan}");
        assert!(
            plan.memory_bytes() <= memory && plan.failure_probability() <= 0.5f64.powi(30),
            "{plan}"
        );
    }
}

#[test]
fn format_1_is_still_planned_for_receivers_that_know_no_other() {
    let asked = request(Message, 24_000, 4096, "1%").with_format(Format::One);
    let plan = Plan::new(&asked).unwrap();
    assert!(plan.to_string().starts_with("sc1-") && plan.stream_bytes() <= 1_079_040, "{plan}");

    let reed_muller = request(Message, 3, 64 * KIB, "5%").with_code(Code::ReedMuller);
    let plan = Plan::new(&reed_muller).unwrap();
    assert_eq!((plan.format(), plan.to_string().parse()), (Format::One, Ok(plan)));
}

#[test]
fn flips_and_length_lead_back_to_the_plan_that_has_them() {
    for (purpose, tolerance, format) in [
        (Message, "0.003%", Format::Two),
        (Message, "3%", Format::Two),
        (Message, "0.2%", Format::One),
        (Linear, "1%", Format::Two),
    ] {
        let bare = request(purpose, 50_000, 8 * KIB, "0").with_format(format);
        let known =
            Plan::new(&request(purpose, 50_000, 8 * KIB, tolerance).with_format(format)).unwrap();

        let by_flips = Plan::new(&bare.with_flips(known.budget_flips())).unwrap();
        assert!(by_flips.budget_flips() >= known.budget_flips(), "{by_flips}");
        assert!(by_flips.stream_bytes() as f64 <= 1.03 * known.stream_bytes() as f64, "{by_flips}");

        let by_length = Plan::new(&bare.with_longest_stream(known.stream_bytes())).unwrap();
        assert!(by_length.stream_bytes() <= known.stream_bytes(), "{by_length}");
        assert!(
            by_length.tolerance().fraction() >= 0.95 * known.tolerance().fraction(),
            "{by_length}"
        );
        assert_eq!([by_flips.format(), by_length.format()], [format; 2]);
    }
}

#[test]
fn a_burst_may_be_damaged_in_any_way_at_any_offset() {
    const BURST: usize = 300;
    let plan = Plan::new(&request(Message, 9000, 3000, "0").with_burst(BURST as u64)).unwrap();
    let message = random_bytes(plan.message_bytes(), &mut coins(1));
    let sent = encode(&plan, &message);
    for offset in (0..sent.len() - BURST).step_by(sent.len() / 40) {
        let mut stream = sent.clone();
        stream[offset..][..BURST].iter_mut().for_each(|byte| *byte = !*byte);
        let (output, result) = decode(&plan, &served(&plan), &stream, usize::MAX);
        assert!(output == message && !result.unwrap().beyond_budget, "{plan} at {offset}");
    }
}

#[test]
fn a_tolerance_stays_a_floor() {
    let asked = request(Message, 9000, 3000, "1%");
    assert_eq!(Plan::new(&asked.with_flips(0)), Plan::new(&asked));
    assert_eq!(Plan::new(&asked.with_flips(1)), Plan::new(&asked));
}

#[test]
fn a_refusal_names_the_most_that_can_be_had() {
    let bare = request(Message, 9000, 1000, "0");
    let Err(PlanError::StreamTooShort { shortest, .. }) =
        Plan::new(&bare.with_longest_stream(9000))
    else {
        panic!("no stream is as short as its message")
    };
    assert!(Plan::new(&bare.with_longest_stream(shortest)).is_ok());
    assert!(Plan::new(&bare.with_longest_stream(shortest - 1)).is_err());

    let Err(PlanError::TooManyFlips { most, .. }) = Plan::new(&bare.with_flips(u64::MAX)) else {
        panic!("no stream has so many bits")
    };
    assert!(Plan::new(&bare.with_flips(most / 2)).unwrap().budget_flips() >= most / 2);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn no_plan_is_longer_than_format_1_with_its_tags_would_be(seed in any::<u64>()) {
        let coins = &mut coins(seed);
        let [size, memory] = [0.0..26.0, 9.0..20.0].map(|bits| 2f64.powf(coins.random_range(bits)) as u64);
        let tolerance = Tolerance::from_fraction(10f64.powf(coins.random_range(-5.0..-0.7))).unwrap();
        let purpose = if seed % 4 == 0 { Linear } else { Message };
        let asked = Request::new(size, memory, tolerance).with_purpose(purpose);
        let Ok(old) = Plan::new(&asked.with_format(Format::One)) else { return Ok(()) };
        let plan = Plan::new(&asked).unwrap();
        assert_eq!(plan.to_string().parse(), Ok(plan));
        assert!(Decoder::buffer_bytes(&plan, &served(&plan)).unwrap() as u64 <= memory);

        let mut with_tags = asked.with_format(Format::One);
        if purpose == Message {
            with_tags.message_bytes += 8 + 4 * layout(&old).segments() * layout(&old).chunks();
        }
        // Both searches are rough to about a percent.
        let rival = Plan::new(&with_tags).unwrap();
        let allowed = 1.01 * slack_for_speed(&plan, &rival) * rival.stream_bytes() as f64;
        assert!(plan.stream_bytes() as f64 <= allowed, "{plan} is longer than {old}");
    }
}
