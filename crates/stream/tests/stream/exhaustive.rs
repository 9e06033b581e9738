//! Every attack on tiny plans, each at the greatest tolerance that the library accepts for it.

use streamcode_stream::{LinearFunction, Mask, Plan, Purpose};

use crate::support::*;

/// Visits every stream that `flips` flips can reach, taking the bits of each path in order.
fn each_attack(
    stream: &mut [u8],
    paths: &[Vec<usize>],
    flips: u64,
    visit: &mut impl FnMut(&[u8], u64),
) {
    visit(stream, flips);
    for (index, path) in paths.iter().enumerate() {
        let path = &path[..path.len().min(flips as usize)];
        for (spent, &bit) in (1..).zip(path) {
            flip(stream, bit);
            each_attack(stream, &paths[index + 1..], flips - spent, visit);
        }
        path.iter().for_each(|&bit| flip(stream, bit));
    }
}

/// Within the budget the output is right. One flip further the certificate holds, and some attack
/// wins, so the bound has no slack.
fn check(plan: &Plan, budget: u64, paths: &[Vec<usize>]) {
    assert_eq!(plan.budget_flips(), budget);
    let [message, mask] = [1, 2].map(|seed| random_bytes(plan.message_bytes(), &mut coins(seed)));
    let functions = [LinearFunction::Parity(Mask::Dense(&mask))];
    let mut defeats = 0;
    each_attack(&mut encode(plan, &message), paths, budget + 1, &mut |stream, unspent| {
        let flips = budget + 1 - unspent;
        let (is_right, result) = if plan.purpose() == Purpose::Linear {
            let (values, result) = query(plan, &functions, stream, usize::MAX);
            (values == [parity(&mask, &message)], result)
        } else {
            let (output, result) = decode(plan, &served(plan), stream, usize::MAX);
            (output == message, result)
        };
        if let Ok(report) = result {
            assert!(report.flips_seen <= flips && (is_right || report.flips_to_fool <= flips));
        }
        assert!(is_right && result.is_ok() || flips > budget, "{plan} failed on {stream:?}");
        defeats += u64::from(!is_right);
    });
    assert!(defeats > 0, "{plan} survives more than it promises");
}

fn check_words(purpose: Purpose, message_bytes: u64, fields: &str, budget: u64) {
    let plan = tightest(purpose, message_bytes, fields).unwrap();
    check(&plan, budget, &shortest_paths(&plan));
}

#[test]
fn every_set_of_bits() {
    let plan = tightest(Purpose::Message, 2, "i17.16-r1.1-c3.1-g1-w3").unwrap();
    check(
        &plan,
        2,
        &(0..8 * plan.stream_bytes() as usize).map(|bit| vec![bit]).collect::<Vec<_>>(),
    );
}

#[test]
fn one_window() {
    check_words(Purpose::Message, 8, "i17.16-r3.2-c4.2-g1-w4", 5);
}

#[test]
fn one_window_with_an_odd_inner_distance() {
    check_words(Purpose::Message, 2, "i16.8-r2.1-c3.2-g1-w3", 9);
}

#[test]
fn voting_windows() {
    check_words(Purpose::Message, 4, "i17.16-r2.1-c5.2-g1-w3", 5);
}

#[test]
fn two_phases() {
    check_words(Purpose::Message, 8, "i17.16-r3.2-c8.2-g1-w3-f3.1.1", 3);
    check_words(Purpose::Message, 4, "i17.16-r2.2-c9.1-g1-w2-f3.1.1", 4);
}

#[test]
fn linear_functions() {
    check_words(Purpose::Linear, 4, "i17.16-r2.1-c5.2", 5);
}

#[test]
fn linear_functions_at_depth_three() {
    check_words(Purpose::Linear, 8, "i17.16-r1.1-c4.2-c4.2", 3);
}
