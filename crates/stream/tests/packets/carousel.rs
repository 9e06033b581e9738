//! The sender with no heap, against the ordinary one.

use proptest::prelude::*;
use streamcode_stream::SetupError;
use streamcode_stream::packet::{self, Carousel, Key, Plan, Request, Shape, Transmitter};

use crate::support::*;

pub(crate) fn reader(message: &[u8]) -> impl FnMut(u64, &mut [u8]) -> Result<(), SetupError> {
    |offset, bytes| {
        bytes.copy_from_slice(&message[offset as usize..][..bytes.len()]);
        Ok(())
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_packet_is_that_of_the_ordinary_sender(
        (need, lanes, step, spare_width) in (1..70u64, 1..150u64, 1..30u64, 0..3u64),
        words in 0.0..5.0f64,
        (packet_bytes, bare) in (100..300u64, any::<bool>()),
        misalignment in 0..4usize,
    ) {
        let message = random_bytes((words * (2 * need * lanes) as f64) as u64, need);
        let request = Request::new(Some(message.len() as u64), 0).with_packet_bytes(packet_bytes);
        let shape = Shape::new(need, 2 * lanes, 1, step, need.div_ceil(step) + spare_width);
        let plan = Plan::with_shape(&request.with_bare(bare), shape).unwrap();
        let sent = packets(&plan, &message);

        let mut buffer = vec![0xaa; misalignment + Carousel::buffer_bytes(&plan) as usize];
        let identifier = packet::Identifier::of(&message);
        let mut carousel = Carousel::new(&plan, identifier, &mut buffer[misalignment..]).unwrap();
        prop_assert_eq!(carousel.packets(), sent.len() as u64);
        for (number, wanted) in sent.iter().enumerate().rev() {
            let in_a_later_lap = (number + number % 3 * sent.len()) as u64;
            let made = carousel.packet(in_a_later_lap, reader(&message)).unwrap();
            prop_assert_eq!((made.number as usize, made.bytes), (number, &wanted[..]));
        }
    }
}

#[test]
fn points_repeat_as_in_the_ordinary_sender() {
    let plan = ticket("bare-n20-w3.4-d3.70000.1").unwrap();
    let message = random_bytes(20, 1);
    let sent = packets(&plan, &message);
    let mut buffer = [0; 100];
    let mut carousel = Carousel::new(&plan, 0, &mut buffer).unwrap();
    for number in (65_530..65_545).chain(135_530..135_545) {
        assert_eq!(carousel.packet(number, reader(&message)).unwrap().bytes, sent[number as usize]);
    }
}

#[test]
fn under_a_key_it_matches_the_transmitter_and_never_repeats_a_nonce() {
    let plan =
        Plan::new(&request(Some(5000), 2 * KIB, 222, share("10%")).with_keyed(true)).unwrap();
    let (key, message) = (Key::from_bytes(&[3; 32]), random_bytes(5000, 1));
    let mut digest = key.digest();
    digest.update(&message);
    let mut transmitter = Transmitter::keyed(&plan, &key, 8, &digest.finish()).unwrap();
    let mut buffer = vec![0; Carousel::buffer_bytes(&plan) as usize];
    let mut carousel = Carousel::keyed(&plan, &key, 8, &mut buffer, reader(&message)).unwrap();
    let mut number = 0;
    for _ in 0..2 {
        let mut compare = |frame: &[u8]| {
            assert_eq!(carousel.packet(number, reader(&message))?.bytes, frame);
            number += 1;
            Ok::<_, SetupError>(())
        };
        transmitter.send(&message, &mut compare).unwrap();
        transmitter.finish(&mut compare).unwrap();
        transmitter.next_lap().unwrap();
    }
    for stale in [0, number - 1, u64::MAX] {
        assert!(carousel.packet(stale, reader(&message)).is_err());
    }
    assert!(carousel.packet(number + 5, reader(&message)).is_ok());
}

#[test]
fn it_allocates_nothing_and_refuses_what_it_cannot_send() {
    let (plan, message) = (file_plan(), random_bytes(40_000, 1));
    let mut buffer = vec![0; Carousel::buffer_bytes(&plan) as usize];
    // With `std`, the first use of the kernels copies `STREAMCODE_SIMD` from the environment.
    streamcode_field::simd_level();
    let heap = allocation_counter::measure(|| {
        let mut carousel = Carousel::new(&plan, 0, &mut buffer).unwrap();
        carousel.packet(carousel.packets() - 1, reader(&message)).unwrap();
        assert!(carousel.set_message_bytes(39_999).is_err());
        let broken = SetupError::Unsupported("the flash is broken");
        assert_eq!(carousel.packet(0, |_, _| Err(broken)), Err(broken));
    });
    assert_eq!(heap.count_total, 0);
    assert!(matches!(Carousel::new(&plan, 0, &mut buffer[1..]), Err(SetupError::Buffer { .. })));
    let endless = Carousel::new(&live_plan(), 0, &mut buffer);
    assert!(matches!(endless, Err(SetupError::Unsupported(_))));
}
