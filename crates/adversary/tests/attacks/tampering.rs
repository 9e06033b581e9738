//! False frames among the true ones, with a key and without.

use std::io::Read;
use std::time::Duration;

use streamcode_adversary::link::{Carried, Link, LinkError};
use streamcode_adversary::loss::{self, Dropper};
use streamcode_adversary::tamper::{Attack, Orders, Tamperer};
use streamcode_adversary::trial::{Reception, Session, Trial};
use streamcode_stream::Format;
use streamcode_stream::packet::{
    self, Key, Live, Loss, Options, Plan, ReceiveError, Report, Request,
};

use crate::support::{METER, share};

const BYTES: usize = 30_000;

fn request(message_bytes: Option<usize>, packet_bytes: u64) -> Request {
    let loss = message_bytes.map_or(Loss::Bytes(4000), |_| Loss::Share(share("10%")));
    let request = Request::new(message_bytes.map(|bytes| bytes as u64), 6000);
    request.with_packet_bytes(packet_bytes).with_loss(loss)
}

fn keyed(message_bytes: Option<usize>, packet_bytes: u64) -> Plan {
    Plan::new(&request(message_bytes, packet_bytes).with_keyed(true)).unwrap()
}

fn message(plan: &Plan, factor: usize) -> Vec<u8> {
    let bytes = plan.message_bytes().map_or(BYTES, |bytes| bytes as usize);
    (1..=bytes).map(|index| (index * factor % 251) as u8).collect()
}

fn run(
    plan: &Plan,
    session: &Session,
    attack: Attack,
    loss: loss::Orders,
) -> (Tamperer, Reception<Result<Report, ReceiveError>>) {
    let recording = session.recording(&message(plan, 3)).unwrap();
    let orders = Orders::new(attack).with_loss(loss).with_recording(&recording);
    let mut tamperer = Tamperer::new(plan, orders).unwrap();
    let message = message(plan, 7);
    let reception = Trial::new(&message).with_meter(METER).run_link(session, &mut tamperer);
    (tamperer, reception.unwrap())
}

fn worst() -> loss::Orders {
    loss::Orders::new(loss::Attack::Worst)
}

#[test]
fn under_a_key_no_false_frame_adds_to_the_whole_budget_of_loss() {
    let lengths = [Some(BYTES), Some(1), Some(0), None];
    for plan in lengths.into_iter().flat_map(|bytes| [keyed(bytes, 300), keyed(bytes, 120)]) {
        for (&attack, &dropper) in Attack::ALL.iter().zip(loss::Attack::ALL.iter().cycle()) {
            for (has_datagrams, loss) in
                [(false, worst()), (true, worst()), (false, loss::Orders::new(dropper))]
            {
                let session = Session::new(&plan, 0).with_datagrams(has_datagrams);
                let (tamperer, reception) = run(&plan, &session, attack, loss);
                assert!(reception.is_exact && reception.result.is_ok(), "{attack} on {plan}");
                assert!(reception.peak_bytes <= plan.memory_bytes(), "{attack} on {plan}");
                assert!(tamperer.injected_bytes() > 0 || plan.packets() < Some(3), "{attack}");
                assert!(loss != worst() || tamperer.dropper().dropped() >= plan.budget_packets());
            }
        }
    }
}

/// So no attack passes the test above by giving back what it destroyed.
#[test]
fn one_more_loss_stops_the_receiver_with_no_wrong_byte_and_another_lap_mends_that() {
    let plan = keyed(Some(BYTES), 300);
    let past = worst().with_start(plan.shape().step).with_budget(plan.budget_packets() + 1);
    for &attack in Attack::ALL {
        for laps in [1, 2] {
            let session = Session::new(&plan, 1).with_laps(laps).with_datagrams(true);
            let (_, reception) = run(&plan, &session, attack, past);
            assert!(!reception.is_wrong && reception.is_exact == (laps == 2), "{attack}");
        }
    }
}

#[test]
fn without_a_key_the_receiver_reports_success_with_the_attackers_bytes() {
    for format in [Format::Two, Format::Three] {
        let plan = Plan::new(&request(Some(BYTES), 300).with_format(format)).unwrap();
        for attack in [Attack::Forge, Attack::Alter, Attack::Rollback] {
            let loss = worst().with_budget(0);
            let (_, reception) = run(&plan, &Session::new(&plan, 0), attack, loss);
            assert!(reception.is_wrong, "{attack} on {plan}");
            // In format 2, an altered bit may fall in the packet's number.
            assert!(reception.result.is_ok() || attack == Attack::Alter, "{attack} on {plan}");
        }
        for attack in [Attack::Truncate, Attack::Flood] {
            assert!(run(&plan, &Session::new(&plan, 0), attack, worst()).1.is_exact, "{attack}");
        }
    }
}

fn carried(plan: &Plan, link: impl Link, stream: impl Read) -> Vec<u8> {
    let mut arrived = Vec::new();
    Carried::new(plan, link, stream).read_to_end(&mut arrived).unwrap();
    arrived
}

#[test]
fn a_recording_wins_unless_the_receiver_refuses_older_serials() {
    let (plan, key) = (keyed(Some(BYTES), 300), Key::from_bytes(&[5; 32]));
    let [old, new] = [3, 7].map(|factor| message(&plan, factor));
    let recording = packet::encode_keyed(&plan, &key, 1, &old).unwrap();
    let stream = packet::encode_keyed(&plan, &key, 2, &new).unwrap();
    let tamperer = Tamperer::new(&plan, Orders::new(Attack::Rollback).with_recording(&recording));
    let arrived = carried(&plan, tamperer.unwrap(), &stream[..]);
    let options = Options::new().with_key(&key);
    assert!(packet::decode(&options, &arrived) == Ok(old));
    assert!(packet::decode(&options.with_serials_after(1), &arrived) == Ok(new));

    let unprepared = Tamperer::new(&plan, Orders::new(Attack::Rollback));
    assert!(matches!(unprepared, Err(LinkError::Unsuited(_))));
}

#[test]
fn a_recorded_stream_is_carried_alike_however_it_is_read_or_cut_short() {
    let plan = Plan::new(&request(Some(BYTES), 300)).unwrap();
    let stream = packet::encode(&plan, &message(&plan, 7)).unwrap();
    for length in [0, 1, 4, 5, 1001, stream.len()] {
        let (stream, orders) = (&stream[..length], loss::Orders::new(loss::Attack::Random));
        let mut thinned = Vec::new();
        Dropper::new(&plan, orders).over(stream).read_to_end(&mut thinned).unwrap();
        assert!(carried(&plan, Dropper::new(&plan, orders), stream) == thinned);

        let barrage = || Tamperer::new(&plan, Orders::new(Attack::Barrage)).unwrap();
        let (start, end) = stream.split_at(length / 3);
        assert!(carried(&plan, barrage(), start.chain(end)) == carried(&plan, barrage(), stream));
    }
}

#[test]
fn a_live_stream_of_short_frames_survives_every_attack() {
    let live = Live::new(Duration::from_millis(50)).with_outage(Duration::from_millis(500));
    let plan = Plan::new(&Request::new(None, 16 << 10).with_live(live).with_keyed(true)).unwrap();
    let session = Session::new(&plan, 0);
    for (&attack, &dropper) in Attack::ALL.iter().zip(loss::Attack::ALL.iter().rev().cycle()) {
        let (tamperer, reception) = run(&plan, &session, attack, loss::Orders::new(dropper));
        assert!(reception.is_exact, "{attack}, {dropper}");
        // A short stream may end before the first outage.
        assert!(tamperer.dropper().dropped() > 0 || dropper == loss::Attack::Bursty, "{dropper}");
        assert!(reception.peak_bytes <= plan.memory_bytes(), "{attack}");
    }

    let key = Key::from_bytes(&[5; 32]);
    let stream = packet::encode_keyed(&plan, &key, 1, b"one short line").unwrap();
    let mut dropper = Dropper::new(&plan, worst());
    let arrived = carried(&plan, &mut dropper, &stream[..]);
    assert!(dropper.packets() > stream.len() as u64 / plan.packet_bytes() + 1);
    assert_eq!(
        packet::decode(&Options::new().with_key(&key), &arrived).unwrap(),
        b"one short line"
    );
}
