//! The model of the decoder's work, and what the planner gives up for it. Nothing here is timed.

use streamcode_stream::Purpose::{Linear, Message};
use streamcode_stream::{Code, Plan};

use crate::support::*;

/// The shortest stream for 14,935 bytes at 2.49%: one row, with a parity bit as its inner code.
const SHORTEST: &str =
    "sc2-product-message-n14935-t24900000-i17.16.2-r12959.7474-s16.7474-c1.1-g1-w1-03417e4d";
/// The most tolerant stream of 6.3 times 12,782 bytes.
const STRONGEST: &str =
    "sc2-product-message-n12782-t90413180-i40.16.12-r16101.6397-s16.6397-c1.1-g1-w1-0aa68430";

fn total_work(plan: &Plan) -> f64 {
    plan.work_per_byte() * plan.stream_bytes() as f64
}

/// The factor by which the planner may prefer `plan` to a `rival` that is shorter or stronger.
pub(crate) fn slack_for_speed(plan: &Plan, rival: &Plan) -> f64 {
    if rival.is_slow() && plan.work_per_byte() < rival.work_per_byte() { 1.25 } else { 1.0 }
}

#[test]
fn a_slow_plan_gives_way_to_a_quick_one_that_is_a_little_longer() {
    let shortest: Plan = SHORTEST.parse().unwrap();
    let plan = Plan::new(&request(Message, 14_935, 148_686, "2.49%")).unwrap();
    assert!(shortest.is_slow() && !plan.is_slow(), "{plan}");
    assert!(4 * plan.stream_bytes() <= 5 * shortest.stream_bytes(), "{plan}");
    assert!(total_work(&plan) < total_work(&shortest), "{plan}");
}

#[test]
fn a_given_length_gives_up_a_little_tolerance_instead() {
    let strongest: Plan = STRONGEST.parse().unwrap();
    let bytes = strongest.stream_bytes();
    let plan =
        Plan::new(&request(Message, 12_782, 234_950, "0").with_longest_stream(bytes)).unwrap();
    assert!(strongest.is_slow() && !plan.is_slow() && plan.stream_bytes() <= bytes, "{plan}");
    assert!(1.25 * plan.tolerance().fraction() >= strongest.tolerance().fraction(), "{plan}");
}

#[test]
fn a_length_that_only_a_slow_plan_keeps_to_is_not_refused() {
    let shortest: Plan = SHORTEST.parse().unwrap();
    let asked = request(Message, 14_935, 148_686, "2.49%");
    let plan = Plan::new(&asked.with_longest_stream(shortest.stream_bytes())).unwrap();
    assert!(plan.is_slow() && plan.tolerance() >= shortest.tolerance(), "{plan}");
}

#[test]
fn a_slow_plan_stays_if_every_quick_one_is_much_longer() {
    let plan = Plan::new(&request(Message, 1 << 16, 1 << 20, "3%")).unwrap();
    assert!(plan.is_slow() && 10 * plan.stream_bytes() < 21 << 16, "{plan}");
}

#[test]
fn padding_does_not_make_a_plan_quick() {
    // More check symbols would lower this plan's work for each byte, and raise its work in all.
    let plan = Plan::new(&request(Message, 10_826, 1 << 20, "0").with_flips(1827)).unwrap();
    assert!(plan.budget_flips() < 1840 && layout(&plan).row().dimension < 5430, "{plan}");
    assert!(layout(&plan).row().length < 7300, "{plan}");
}

#[test]
fn every_product_plan_has_a_finite_work_and_the_reed_muller_code_has_none() {
    for (message, tolerance) in [(0, "0"), (0, "1%"), (1, "20%"), (100_000, "0"), (1 << 30, "1%")] {
        for purpose in [Message, Linear] {
            let plan = Plan::new(&request(purpose, message, 1 << 24, tolerance)).unwrap();
            assert!((0.1..1e9).contains(&plan.work_per_byte()), "{plan}");
        }
    }
    let plan = Plan::new(&request(Message, 3, 1 << 16, "5%").with_code(Code::ReedMuller)).unwrap();
    assert!(plan.work_per_byte().is_nan() && !plan.is_slow());
}
