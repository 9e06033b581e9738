//! Plans of bare packets for a message of any length up to a limit.

use streamcode_stream::packet::{self, Carousel, Loss, Plan, PlanError, Receiver, Request};
use streamcode_stream::{Format, SetupError};

use crate::carousel::reader;
use crate::support::*;

fn bare(limit: u64, memory: u64, packet: u64, loss: Loss) -> Request {
    request(Some(limit), memory, packet, loss).with_bare(true)
}

fn receive_bare<'a>(plan: &Plan, heard: impl Iterator<Item = (u32, &'a Vec<u8>)>) -> Outcome {
    let (mut receiver, mut output) = (Receiver::new(plan).unwrap(), Vec::new());
    for (number, payload) in heard {
        let _ = receiver.push_bare(number, payload, |bytes| output.extend_from_slice(bytes));
    }
    (output, receiver.finish())
}

#[test]
fn every_length_survives_a_burst_of_the_budget_anywhere_and_a_late_start() {
    let plan: Plan = "sc3-packets-bare-upto-n400-w14.6-d5.7.4-9d03a77e".parse().unwrap();
    let mut buffer = vec![0; Carousel::buffer_bytes(&plan) as usize];
    for length in 0..=400 {
        let message = random_bytes(length, length);
        let sent = packets(&plan, &message);
        let numbered = || (0u32..).zip(&sent);
        for start in 0..sent.len() as u32 {
            let burst = start..start + plan.budget_packets() as u32;
            let heard = numbered().filter(|(number, _)| !burst.contains(number));
            assert_whole(receive_bare(&plan, heard), &message);
            let late = numbered().skip(start as usize).chain(numbered());
            assert_whole(receive_bare(&plan, late), &message);
        }
        let mut carousel = Carousel::new(&plan, 0, &mut buffer).unwrap();
        carousel.set_message_bytes(length).unwrap();
        assert_eq!(carousel.packets(), sent.len() as u64);
        for (number, wanted) in numbered() {
            assert_eq!(carousel.packet(number.into(), reader(&message)).unwrap().bytes, wanted);
        }
    }
    let too_long = SetupError::MessageLength { expected: 400, found: 401 };
    assert_eq!(packet::encode(&plan, &[0; 401]), Err(too_long));
}

#[test]
fn a_plan_up_to_200_kib_takes_a_shorter_image_and_costs_little_more() {
    let request = bare(200 * KIB, 16 * KIB, 222, share("10%"));
    let plan = Plan::up_to(&request).unwrap();
    assert_eq!((plan.to_string().parse(), plan.message_bytes()), (Ok(plan), Some(200 * KIB)));
    assert!(plan.memory_bytes() <= 16 * KIB && plan.packet_bytes() <= 222);
    assert!(10 * plan.budget_packets() >= plan.packets().unwrap());
    assert!(plan.expansion() < 1.04 * Plan::new(&request).unwrap().expansion());
    let image = random_bytes(204_000, 1);
    let sent = packets(&plan, &image);
    let heard = (0..).zip(&sent).skip(plan.budget_packets() as usize);
    assert_whole(receive_bare(&plan, heard), &image);
}

#[test]
fn other_requests_are_refused() {
    let request = bare(1000, KIB, 50, share("10%"));
    for other in [request.with_bare(false), request.with_format(Format::Two)] {
        assert!(matches!(Plan::up_to(&other), Err(PlanError::Unsupported(_))));
    }
}

#[test]
fn the_stored_stream_is_read_and_written() {
    let plan: Plan = include_str!("stored/up-to.ticket").parse().unwrap();
    let (stored, message) = (include_bytes!("stored/up-to.packets"), random_bytes(300, 1));
    assert_eq!(packet::encode(&plan, &message).unwrap(), stored);
    let sent = Vec::from_iter(stored.chunks(plan.packet_bytes() as usize).map(<[u8]>::to_vec));
    assert_whole(receive_bare(&plan, (0..).zip(&sent)), &message);
}
