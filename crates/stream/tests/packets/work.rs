//! The model of the receiver's work. Nothing here is timed.

use std::time::Duration;

use streamcode_stream::packet::{Live, Loss, Plan, Request};

use crate::support::*;

#[test]
fn every_kind_of_plan_has_a_finite_work_and_these_are_quick() {
    let rate = "1%".parse().unwrap();
    let mut requests = vec![
        Request::new(None, 64 * KIB).with_live(Live::new(Duration::from_millis(50))),
        request(None, 32 * KIB, 1200, Loss::Bytes(MIB)),
        request(Some(MIB), 32 * KIB, 222, share("10%")),
        request(Some(4 * MIB), 64 * KIB, 1200, share("30%")),
    ];
    for bytes in [0, 1, 100_000] {
        let plain = Request::new(Some(bytes), 64 * KIB).with_random_loss(rate);
        requests.extend([plain, plain.with_bare(true), plain.with_keyed(true)]);
    }
    for request in requests {
        let plan = Plan::new(&request).unwrap();
        assert!(plan.work_per_byte() > 0.05 && !plan.is_slow(), "{plan}");
    }
}

#[test]
fn repairing_coded_frames_is_most_of_their_work() {
    let plain = Request::new(Some(100_000), 64 * KIB).with_keyed(true).with_loss(share("1%"));
    let rate = "1%".parse().unwrap();
    let [plain, noisy, jammed] = [plain, plain.with_noise(rate), plain.with_tolerance(rate)]
        .map(|request| Plan::new(&request).unwrap().work_per_byte());
    assert!(2.0 * plain < noisy && 2.0 * plain < jammed, "{plain} {noisy} {jammed}");
}

#[test]
fn a_long_word_with_no_room_for_the_transform_is_slow() {
    let [lean, ample] = ["-lean", ""]
        .map(|lean| ticket(&format!("bare-n1000000-w10000.100-d10000.20000.1{lean}")).unwrap());
    assert!(lean.is_slow() && !ample.is_slow());
}
