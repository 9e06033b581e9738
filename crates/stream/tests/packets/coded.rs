//! Coded frames, against noise and against jamming.

use rand::RngExt;
use rand::seq::index::sample;
use streamcode_codes::binary::catalogue;
use streamcode_stream::packet::{
    self, Event, FrameDecoder, Key, Listener, Loss, Options, Plan, PlanError, ReceiveError,
    Receiver, Request, Sender, Transmitter,
};
use streamcode_stream::{Format, SetupError, Tolerance};

use crate::support::*;

const SERIAL: u64 = 5;

fn key() -> Key {
    Key::from_bytes(&[9; 32])
}

fn rate(text: &str) -> Tolerance {
    text.parse().unwrap()
}

fn noisy(message: Option<u64>, memory: u64, noise: &str, loss: Loss) -> Request {
    request(message, memory, 222, loss).with_noise(rate(noise))
}

fn jammed(message: u64, memory: u64, tolerance: &str) -> Request {
    Request::new(Some(message), memory).with_keyed(true).with_tolerance(rate(tolerance))
}

fn send(plan: &Plan, message: &[u8]) -> Vec<u8> {
    match plan.is_keyed() {
        true => packet::encode_keyed(plan, &key(), SERIAL, message).unwrap(),
        false => packet::encode(plan, message).unwrap(),
    }
}

fn options<'k>(plan: &Plan, key: &'k Key) -> Options<'k> {
    let options = Options::new().with_plan(plan);
    if plan.is_keyed() { options.with_key(key).with_serial(SERIAL) } else { options }
}

fn sink(output: &mut Vec<u8>) -> impl FnMut(Event<'_>) {
    |event| {
        if let Event::Data { bytes, .. } = event {
            output.extend_from_slice(bytes);
        }
    }
}

/// Decodes in a buffer of just the plan's memory, and checks that nothing else is allocated.
fn decode(plan: &Plan, stream: &[u8]) -> Result<Vec<u8>, ReceiveError> {
    let key = key();
    let options =
        options(plan, &key).with_frame_decoder(FrameDecoder::new(plan.frame_code().unwrap()));
    let mut buffer = vec![0xa5; plan.memory_bytes() as usize + 1];
    let (mut output, mut result) = (Vec::with_capacity(MIB as usize), None);
    let allocated = allocation_counter::measure(|| {
        let mut listener = Listener::in_buffer(&options, &mut buffer[1..]).unwrap();
        stream.chunks(997).for_each(|piece| _ = listener.push(piece, sink(&mut output)));
        result = Some(listener.finish(sink(&mut output)));
    });
    assert_eq!(allocated.count_total, 0);
    result.unwrap().map(|_| output)
}

fn add_noise(stream: &mut [u8], noise: f64) {
    let mut random = coins(1);
    for byte in stream {
        *byte ^= (0..8).map(|bit| u8::from(random.random_bool(noise)) << bit).sum::<u8>();
    }
}

fn bits(stream: &[u8]) -> impl Iterator<Item = bool> {
    stream.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1))
}

fn bytes(bits: &[bool]) -> Vec<u8> {
    let byte = |bits: &[bool]| bits.iter().zip(0..).map(|(&bit, i)| u8::from(bit) << (7 - i)).sum();
    bits.chunks(8).map(byte).collect()
}

#[test]
fn plans_reach_their_lengths_without_slices_of_one_symbol() {
    let wide = |noise| noisy(Some(MIB), 64 * KIB, noise, share("1%")).with_packet_bytes(1200);
    for (request, most) in [
        (jammed(MIB, 64 * KIB, "0.1%"), 2.7),
        (jammed(MIB, 128 * KIB, "1%"), 6.2),
        (jammed(200 * KIB, 16 * KIB, "1%"), 7.9),
        (jammed(256 * KIB, 64 * KIB, "5%"), 20.5),
        (jammed(64 * KIB, 32 * KIB, "10%"), 35.0),
        (jammed(MIB, 104 * KIB, "24%"), 1750.0),
        (jammed(256 * KIB, 128 * KIB, "30%"), 660.0),
        (noisy(Some(200 * KIB), 16 * KIB, "0.1%", share("10%")), 3.2),
        (noisy(Some(200 * KIB), 16 * KIB, "1%", share("10%")), 4.3),
        (wide("1%"), 1.8),
        (wide("5%"), 2.8),
    ] {
        let plan = Plan::new(&request).unwrap();
        assert!(plan.expansion() <= most && plan.shape().slice_bytes > 2, "{plan}");
        assert!(
            plan.memory_bytes() <= request.memory_bytes
                && plan.packet_bytes() <= request.packet_bytes
        );
        assert!(plan.tolerance().unwrap_or_default() >= request.tolerance, "{plan}");
        assert!(plan.needs_ticket() && plan.to_string().parse() == Ok(plan));
    }
}

#[test]
fn streams_lengthen_with_the_tolerance_where_the_best_inner_code_changes() {
    let length = |tolerance| Plan::new(&jammed(MIB, 104 * KIB, tolerance)).unwrap().stream_bytes();
    assert!(["16%", "17%", "18%", "19%", "20%"].map(length).is_sorted());
}

#[test]
fn flips_a_longest_stream_and_loss_are_met_together() {
    let keyed = Request::new(Some(100_000), 32 * KIB).with_keyed(true);
    for request in [keyed, keyed.with_loss(share("5%")), keyed.with_loss(Loss::Bytes(50_000))] {
        let flips_beside_loss = |plan: &Plan| {
            let lost = match request.loss {
                Loss::Share(_) => plan.packets().unwrap().div_ceil(20),
                Loss::Bytes(bytes) => bytes.div_ceil(plan.packet_bytes()) + bytes.min(1),
                _ => unreachable!(),
            };
            plan.frame_code().unwrap().flips_within(plan.budget_packets() - lost).unwrap()
        };
        for flips in [1, 1000, 100_000] {
            assert!(flips_beside_loss(&Plan::new(&request.with_flips(flips)).unwrap()) >= flips);
        }
        let one_percent = Plan::new(&request.with_tolerance(rate("1%"))).unwrap();
        let length = one_percent.stream_bytes().unwrap();
        assert!(flips_beside_loss(&one_percent) >= length * 8 / 100);
        let bought = Plan::new(&request.with_longest_stream(length)).unwrap();
        assert!(bought.stream_bytes() <= Some(length));
        assert!(flips_beside_loss(&bought) >= length * 7 / 100, "{bought}");
    }
}

#[test]
fn noise_slips_loss_and_reversed_polarity_are_survived_together() {
    let message = random_bytes(30_000, 1);
    for (length, loss, noise, keyed) in [
        (Some(30_000), share("10%"), "0.01%", false),
        (Some(30_000), share("10%"), "1%", true),
        (Some(30_000), share("10%"), "15%", false),
        (None, Loss::Bytes(8000), "3%", false),
        (None, Loss::Bytes(8000), "0.3%", true),
    ] {
        let request = noisy(length, 12 * KIB, noise, loss).with_keyed(keyed).with_packet_bytes(400);
        let plan = Plan::new(&request).unwrap();
        let mut stream = send(&plan, &message);
        add_noise(&mut stream, request.noise.fraction());
        let frames = stream.chunks(plan.packet_bytes() as usize);
        let touched = if length.is_some() { frames.len() / 10 } else { 8000 / 400 };
        let mut random = coins(2);
        let victims = sample(&mut random, frames.len(), touched).into_vec();
        let mut received = vec![true; 3];
        for (number, frame) in frames.enumerate() {
            let mut frame: Vec<bool> = bits(frame).map(|bit| !bit).collect();
            let at = random.random_range(0..frame.len());
            match victims.iter().position(|&victim| victim == number).map(|index| index % 4) {
                Some(0) => frame.clear(),
                Some(1) => frame.truncate(at),
                Some(2) => frame.insert(at, false),
                Some(_) => drop(frame.remove(at)),
                None => {}
            }
            received.extend(frame);
        }
        let received = bytes(&received);
        assert!(decode(&plan, &received) == Ok(message.clone()), "{plan}");
    }
}

/// Spends the whole budget from the start of the stream, `each` flips to a frame.
fn jam(plan: &Plan, stream: &mut [u8], each: u64) {
    let mut left = plan.budget_flips().unwrap();
    for frame in stream.chunks_mut(plan.packet_bytes() as usize) {
        let flips = each.min(left).min(8 * frame.len() as u64);
        (0..flips as usize).for_each(|bit| frame[bit / 8] ^= 1 << (bit % 8));
        left -= flips;
    }
}

#[test]
fn the_whole_budget_of_flips_is_survived_however_it_is_shared_out() {
    for (length, memory, tolerance) in [
        (0, KIB, "1%"),
        (1, KIB, "5%"),
        (50_000, 8 * KIB, "0.1%"),
        (20_000, 8 * KIB, "2%"),
        (3000, 8 * KIB, "12%"),
        (500, 16 * KIB, "27%"),
    ] {
        let (plan, message) =
            (Plan::new(&jammed(length, memory, tolerance)).unwrap(), random_bytes(length, 2));
        let clean = send(&plan, &message);
        let fatal = plan.budget_flips().unwrap() / plan.budget_packets().max(1);
        for percent in [80, 95, 100, 105, 115, 130] {
            let mut stream = clean.clone();
            jam(&plan, &mut stream, (fatal * percent).div_ceil(100));
            assert!(decode(&plan, &stream) == Ok(message.clone()), "{plan} at {percent}%");
        }
        // Half of the bits of one frame more than the budget do break it.
        let mut stream = clean;
        add_noise(&mut stream[..((plan.budget_packets() + 1) * plan.packet_bytes()) as usize], 0.5);
        assert!(decode(&plan, &stream).is_err(), "{plan}");
    }
}

#[test]
fn a_known_outage_is_skipped_within_a_lap_or_across_laps() {
    const OUTAGE: usize = 30_000;
    let request = jammed(20_000, 12 * KIB, "0.5%").with_loss(Loss::Bytes(OUTAGE as u64));
    let (plan, key, message) = (Plan::new(&request).unwrap(), key(), random_bytes(20_000, 3));
    let mut transmitter = Transmitter::keyed(&plan, &key, SERIAL, &[0; 16]).unwrap();
    let mut stream = Vec::new();
    let mut link = |frame: &[u8]| {
        stream.extend_from_slice(frame);
        Ok::<_, SetupError>(())
    };
    for _ in 0..3 {
        transmitter.send(&message, &mut link).unwrap();
        transmitter.finish(&mut link).unwrap();
        transmitter.next_lap().unwrap();
    }
    let (lap, frame) = (stream.len() / 3, plan.packet_bytes() as usize);
    assert!(stream[..lap] != stream[lap..2 * lap], "each lap has its own shuffle");
    for (start, end) in
        [(0, OUTAGE), (777, 777 + OUTAGE), (5, 6), (frame, 3 * frame), (0, 2 * lap + 9)]
    {
        for is_soft in [false, true] {
            let options = options(&plan, &key);
            let mut listener =
                Listener::new(&if is_soft { options.with_soft_input() } else { options }).unwrap();
            let mut output = Vec::new();
            let last = (end / lap + 1) * lap;
            for (piece, outage) in [(&stream[..start], end - start), (&stream[end..last], 0)] {
                let soft: Vec<i8> = bits(piece).map(|bit| if bit { -1 } else { 1 }).collect();
                match is_soft {
                    true => listener.push_soft(&soft, sink(&mut output)).unwrap(),
                    false => listener.push(piece, sink(&mut output)).unwrap(),
                };
                listener.skip(outage as u64, sink(&mut output)).unwrap();
            }
            assert!(
                listener.finish(sink(&mut output)).is_ok() && output == message,
                "{start}..{end}"
            );
        }
    }
    assert_eq!(decode(&plan, &stream[1..lap]), Err(ReceiveError::WrongKeyOrSerial));
}

#[test]
fn soft_input_decodes_a_gaussian_channel_that_defeats_its_signs() {
    let message = random_bytes(4000, 4);
    let against_noise = noisy(Some(4000), 8 * KIB, "12%", share("2%")).with_packet_bytes(1200);
    for (request, deviation) in [(against_noise, 0.97), (jammed(4000, 8 * KIB, "12%"), 1.36)] {
        let (plan, key, mut random) = (Plan::new(&request).unwrap(), key(), coins(5));
        let mut gauss = || (0..12).map(|_| random.random::<f64>()).sum::<f64>() - 6.0;
        let value =
            |bit| (24.0 * (if bit { -1.0 } else { 1.0 } + deviation * gauss())).round() as i8;
        let values: Vec<i8> = bits(&send(&plan, &message)).map(value).collect();
        let signs: Vec<bool> = values.iter().map(|&value| value < 0).collect();
        assert!(decode(&plan, &bytes(&signs)).is_err(), "{plan}");

        let decoder = FrameDecoder::new(plan.frame_code().unwrap());
        let options = options(&plan, &key).with_soft_input().with_frame_decoder(decoder);
        let mut buffer = vec![0; options.buffer_bytes(&plan) as usize];
        let mut listener = Listener::in_buffer(&options, &mut buffer).unwrap();
        let mut output = Vec::new();
        assert_eq!(listener.push(&[0], |_| ()), Err(ReceiveError::NotHard));
        values.chunks(1001).for_each(|piece| _ = listener.push_soft(piece, sink(&mut output)));
        assert!(output == message, "{plan}");
    }
}

#[test]
fn a_transmitter_allocates_no_more_than_its_plan_says() {
    for request in [
        jammed(20_000, 8 * KIB, "2%"),
        noisy(Some(20_000), 8 * KIB, "5%", share("5%")).with_keyed(true),
    ] {
        let plan = Plan::new(&request).unwrap();
        let allocated = allocation_counter::measure(|| {
            let mut transmitter = Transmitter::keyed(&plan, &key(), 1, &[0; 16]).unwrap();
            transmitter.send(&[7; 20_000], |_| Ok::<_, SetupError>(())).unwrap();
        });
        assert!(
            (plan.sender_memory_bytes() - 1000..=plan.sender_memory_bytes())
                .contains(&allocated.bytes_max)
        );
    }
}

#[test]
fn terms_that_do_not_go_together_are_refused_with_the_reason() {
    let (noise, jamming) =
        (noisy(Some(9000), 4 * KIB, "1%", share("5%")), jammed(9000, 4 * KIB, "1%"));
    let mut endless = jamming;
    endless.message_bytes = None;
    for (request, reason) in [
        (noise.with_bare(true), "needs frames"),
        (noise.with_format(Format::Two), "format 3"),
        (jamming.with_keyed(false), "need a key"),
        (jamming.with_noise(rate("1%")), "noise or against jamming"),
        (endless, "cannot be endless"),
    ] {
        assert!(Plan::new(&request).unwrap_err().to_string().contains(reason), "{reason}");
    }
    let works = |request: Request| assert!(Plan::new(&request).is_ok(), "{request:?}");
    let Err(PlanError::Impossible { greatest_noise, .. }) =
        Plan::new(&noise.with_noise(rate("50%")))
    else {
        panic!()
    };
    works(noise.with_noise(greatest_noise.unwrap()));
    let Err(PlanError::Impossible { greatest_tolerance, .. }) =
        Plan::new(&jamming.with_tolerance(rate("100%")))
    else {
        panic!()
    };
    works(jamming.with_tolerance(greatest_tolerance.unwrap()));
    let Err(PlanError::Impossible { greatest_flips, .. }) =
        Plan::new(&jamming.with_flips(u64::MAX))
    else {
        panic!()
    };
    works(jamming.with_flips(greatest_flips.unwrap()));
    let Err(PlanError::TooShort { least_stream_bytes, .. }) =
        Plan::new(&jamming.with_longest_stream(0))
    else {
        panic!()
    };
    works(jamming.with_longest_stream(least_stream_bytes));
}

#[test]
fn ends_that_lack_a_part_say_which() {
    let noise = Plan::new(&noisy(Some(9000), 4 * KIB, "1%", share("5%"))).unwrap();
    let (jamming, key) = (Plan::new(&jammed(9000, 4 * KIB, "1%")).unwrap(), key());
    let buffer = &mut [0; 4096];
    let inner = noise.frame_code().unwrap().inner();
    let (other_code, other_field) =
        (FrameDecoder::over_gf256(&catalogue::N128_K8_D64), FrameDecoder::over_gf4096(inner));
    let keyed = Options::new().with_plan(&jamming).with_key(&key);
    for (error, reason) in [
        (Sender::new(&noise, 0).err(), "a transmitter"),
        (Receiver::in_buffer(&noise, buffer).err(), "a listener"),
        (Listener::in_buffer(&options(&noise, &key), buffer).err(), "needs a frame decoder"),
        (
            Listener::in_buffer(&options(&noise, &key).with_frame_decoder(other_code), buffer)
                .err(),
            "not for the plan's",
        ),
        (
            Listener::in_buffer(&options(&noise, &key).with_frame_decoder(other_field), buffer)
                .err(),
            "not for the plan's",
        ),
        (Listener::new(&keyed).err(), "needs the serial"),
        (Listener::new(&keyed.with_serials_after(4)).err(), "needs the serial"),
        (Listener::new(&Options::new().with_soft_input()).err(), "coded frames"),
    ] {
        assert!(error.unwrap().to_string().contains(reason), "{reason}");
    }
    let stream = send(&jamming, &[0; 9000]);
    assert_eq!(
        packet::decode(&keyed.with_serial(SERIAL + 1), &stream),
        Err(ReceiveError::WrongKeyOrSerial)
    );
    assert_eq!(
        Listener::new(&keyed.with_serial(0)).unwrap().push_soft(&[0], |_| ()),
        Err(ReceiveError::NotSoft)
    );

    let keyed_noise =
        Plan::new(&noisy(Some(9000), 4 * KIB, "1%", share("5%")).with_keyed(true)).unwrap();
    let (stream, wrong) = (send(&keyed_noise, &[0; 9000]), Key::from_bytes(&[1; 32]));
    assert_eq!(
        packet::decode(&options(&keyed_noise, &wrong), &stream),
        Err(ReceiveError::WrongKey)
    );
}

#[test]
fn tickets_of_no_frame_code_are_refused() {
    for (fields, reason) in [
        ("i8.8.2-c4-sync4.1-n9", "inner code"),
        ("i32.16.8-c4-sync4.1-n9", "inner code"),
        ("i8.8.1-c4-shuffled-n9", "takes a key"),
        ("keyed-i8.8.1-c4-shuffled-endless", "cannot be endless"),
        ("i8.8.1-c4-sync0.0-n9", "sync word"),
        ("i8.8.1-c4-sync15.1-n9", "sync word"),
        ("i8.8.1-c4-sync4.16-n9", "sync word"),
        ("i8.8.1-c240-sync4.1-n9", "more words"),
        ("i8.8.1-c65540-sync4.1-n9", "too long"),
    ] {
        let body = format!("sc3-packets-{fields}-w9.8-d9.12.1");
        let ticket = format!("{body}-{:08x}", gf256::crc::crc32c(body.as_bytes(), 0));
        assert!(ticket.parse::<Plan>().unwrap_err().to_string().contains(reason), "{fields}");
    }
}
