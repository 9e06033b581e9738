//! The planner's lengths and refusals.

use proptest::prelude::{any, proptest};
use rand::RngExt;
use streamcode_stream::Purpose::{Linear, Message};
use streamcode_stream::{Decoder, Format, Options, Plan, PlanError, Progress, Request, Tolerance};

use crate::support::*;

const KIB: u64 = 1024;
const MIB: u64 = KIB * KIB;

#[test]
fn plans_of_format_1_are_no_longer_than_when_it_was_released() {
    for (purpose, message, memory, tolerance, expansion) in [
        (Message, 16 * MIB, 256 * KIB, "0.01%", 2.8),
        (Message, MIB, 64 * KIB, "0.1%", 7.5),
        (Message, MIB, 128 * KIB, "1%", 43.0),
        (Message, 35_149, 8 * KIB, "2%", 67.0),
        (Message, 256 * KIB, 64 * KIB, "5%", 171.0),
        (Message, 64 * KIB, 32 * KIB, "10%", 1640.0),
        (Message, 1000, 64 * KIB, "20%", 187.0),
        (Linear, MIB, 64 * KIB, "1%", 6.1),
        // The shortest is 6.14, and is slow to query.
        (Linear, 16 * MIB, 256 * KIB, "1%", 6.9),
        (Linear, MIB, 64 * KIB, "5%", 28.0),
        (Linear, MIB, 64 * KIB, "10%", 110.0),
        (Linear, 4 * KIB, 32 * KIB, "20%", 9800.0),
        (Linear, MIB, 8 * KIB, "1%", 37.0),
    ] {
        let asked = request(purpose, message, memory, tolerance).with_format(Format::One);
        let plan = Plan::new(&asked).unwrap();
        assert!(plan.stream_bytes() as f64 <= expansion * message as f64, "{plan}");
        assert!(plan.memory_bytes() <= memory, "{plan}");
        assert!(plan.failure_probability() <= 0.5f64.powi(30), "{plan}");
    }
}

#[test]
fn less_memory_makes_a_linear_plan_deeper() {
    let depth = |memory| {
        layout(&Plan::new(&request(Linear, MIB, memory, "1%")).unwrap()).levels().len() + 1
    };
    assert_eq!([depth(64 * KIB), depth(8 * KIB), depth(1500)], [2, 3, 5]);
}

#[test]
fn a_message_past_the_limit_is_refused() {
    let bytes = Plan::MAX_MESSAGE_BYTES + 1;
    let refusal = Plan::new(&request(Message, bytes, MIB, "1%"));
    assert_eq!(refusal, Err(PlanError::MessageTooLong { bytes }));
}

#[test]
fn a_refusal_names_the_edge_of_what_works() {
    let asked = request(Message, MIB, 200, "5%");
    let Err(PlanError::Impossible { least_memory, greatest_tolerance, .. }) = Plan::new(&asked)
    else {
        panic!("the request is impossible")
    };
    let works = |memory, tolerance| Plan::new(&Request::new(MIB, memory, tolerance)).is_ok();
    let (memory, greatest) = (least_memory.unwrap(), greatest_tolerance.unwrap());
    assert!(works(memory, asked.tolerance) && !works(memory - 1, asked.tolerance));
    let beyond = Tolerance::from_fraction(greatest.fraction() * 1.02).unwrap();
    assert!(works(200, greatest) && !works(200, beyond));
}

#[test]
fn the_first_output_comes_when_the_plan_says() {
    for plan in small_plans().iter().filter(|plan| plan.purpose() == Message) {
        let stream = encode(plan, &random_bytes(plan.message_bytes(), &mut coins(1)));
        let (mut decoder, mut has_output) = (Decoder::new(plan, &mut coins(2)).unwrap(), false);
        let (before, due) = stream[..plan.first_output_bytes() as usize]
            .split_at((plan.first_output_bytes() - layout(plan).row_bytes()) as usize);
        assert_eq!(decoder.push(before, |_| panic!("early output")), Ok(Progress::More));
        decoder.push(due, |_| has_output = true).unwrap();
        assert!(has_output, "{plan}");
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_request_gets_a_plan_that_meets_it_or_a_remedy_that_works(seed in any::<u64>()) {
        let coins = &mut coins(seed);
        let mut below = |bits: u32| coins.random::<u64>() >> coins.random_range(64 - bits..64);
        let tolerance = Tolerance::from_billionths(below(29) as u32).unwrap();
        let purpose = if seed % 2 == 0 { Message } else { Linear };
        let asked = Request::new(below(40), below(34), tolerance).with_purpose(purpose);
        match Plan::new(&asked) {
            Ok(plan) => {
                assert_eq!((plan.message_bytes(), plan.tolerance()), (asked.message_bytes, tolerance));
                assert_eq!(plan.to_string().parse(), Ok(plan));
                let options = if purpose == Message { Options::default() } else { served(&plan) };
                assert!(Decoder::buffer_bytes(&plan, &options).unwrap() as u64 <= asked.memory_bytes);
            }
            Err(PlanError::Impossible { least_memory, greatest_tolerance, .. }) => {
                let (mut more_memory, mut less_tolerance) = (asked, asked);
                more_memory.memory_bytes = least_memory.unwrap_or(u64::MAX);
                less_tolerance.tolerance = greatest_tolerance.unwrap_or_default();
                assert_eq!(Plan::new(&more_memory).is_ok(), least_memory.is_some());
                assert_eq!(Plan::new(&less_tolerance).is_ok(), greatest_tolerance.is_some());
            }
            Err(error) => panic!("{error}"),
        }
    }
}
