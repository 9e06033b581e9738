//! Decoding in the caller's buffer.

use streamcode_stream::{
    Decoder, Encoder, LinearFunction, Mask, Options, Plan, Purpose, Query, SetupError, io,
};

use crate::support::*;

#[test]
fn nothing_is_allocated_from_ticket_to_output_at_any_alignment() {
    for (index, plan) in small_plans().into_iter().enumerate() {
        let [message, mask] =
            [1, 2].map(|seed| random_bytes(plan.message_bytes(), &mut coins(seed)));
        let (text, options, mut stream) =
            (plan.to_string(), served(&plan), encode(&plan, &message));
        let bits = shortest_paths(&plan).concat();
        bits.iter()
            .step_by(3)
            .take(plan.budget_flips() as usize)
            .for_each(|&bit| flip(&mut stream, bit));
        // Firmware hands over a buffer that holds anything.
        let mut space = random_bytes(plan.memory_bytes() + 4, &mut coins(3));
        let (space, mut output) = (&mut space[index % 4..], Vec::with_capacity(message.len()));
        let allocations = allocation_counter::measure(|| {
            let (plan, coins): (Plan, _) = (text.parse().unwrap(), &mut coins(4));
            let buffer = &mut space[..Decoder::buffer_bytes(&plan, &options).unwrap()];
            let mut decoder = Decoder::in_buffer(&plan, &options, coins, buffer).unwrap();
            decoder.push(&stream, |bytes| output.extend_from_slice(bytes)).unwrap();
            decoder.finish(|bytes| output.extend_from_slice(bytes)).unwrap();

            let functions = [LinearFunction::Parity(Mask::Dense(&mask))];
            let buffer = &mut space[..Query::buffer_bytes(&plan, 1).unwrap()];
            let mut query = Query::in_buffer(&plan, &functions, coins, buffer).unwrap();
            query.push(&stream).unwrap();
            assert_eq!(query.finish().unwrap().values(), [parity(&mask, &message)]);
        });
        assert_eq!(allocations.count_total, 0, "{plan}");
        assert_eq!(output, message[..options.range.unwrap().end as usize]);
    }
}

#[test]
fn a_receiver_can_move_to_another_thread() {
    let (plan, functions) = (small_plans()[4], [LinearFunction::Parity(Mask::Sparse(&[(0, 1)]))]);
    let mut encoder = Encoder::new(&plan, vec![1; 333]).unwrap();
    let mut query = Query::new(&plan, &functions, None, &mut coins(1)).unwrap();
    let answers =
        std::thread::scope(|scope| scope.spawn(|| io::query(&mut query, &mut encoder)).join());
    assert_eq!(answers.unwrap().unwrap().values(), [1]);
}

#[test]
fn more_memory_never_finishes_later() {
    let plan = small_plans()[2];
    let stream = encode(&plan, &random_bytes(plan.message_bytes(), &mut coins(1)));
    let read = [1, 2, 100].map(|times| {
        let options = Options::default().with_memory(times * plan.memory_bytes());
        decode(&plan, &options, &stream, usize::MAX).1.unwrap().bytes_read
    });
    assert!(read[0] > read[1] && read[1] >= read[2], "{read:?}");
}

#[test]
fn a_short_buffer_is_refused() {
    let plan = small_plans()[2];
    let (options, needed) = (served(&plan), plan.memory_bytes() as usize);
    let refusal = Decoder::in_buffer(&plan, &options, &mut coins(1), &mut [0; 5]).unwrap_err();
    assert_eq!(refusal, SetupError::Buffer { needed, found: 5 });
}

#[test]
fn the_encoders_memory_follows_a_segment() {
    let plan = Plan::new(&request(Purpose::Message, 50_000, 2048, "0.1%")).unwrap();
    let (message, mut piece, mut length) = (vec![1; 50_000], [0; 100], 0);
    let allocations = allocation_counter::measure(|| {
        let mut encoder = Encoder::new(&plan, &message).unwrap();
        while encoder.remaining() > 0 {
            length += encoder.fill(&mut piece) as u64;
        }
    });
    assert_eq!(length, plan.stream_bytes());
    assert!(layout(&plan).segments() > 10);
    assert!(allocations.bytes_max <= 4 * layout(&plan).segment_bytes() + 8192, "{allocations:?}");
}

/// A 32-bit receiver has no `usize` for these positions.
#[test]
fn a_small_buffer_reaches_the_end_of_a_stream_of_eighty_gigabytes() {
    let with = |segments: u64| {
        let fields = format!("n{}-t0-i40.16-r64.32-c8.4-g{segments}-w8", 256 * segments);
        ticket(&format!("sc1-product-message-{fields}")).unwrap()
    };
    let (plan, last_segment) = (with(1 << 25), random_bytes(256, &mut coins(1)));
    let mut tail = encode(&with(1), &last_segment);
    let skipped = plan.stream_bytes() - tail.len() as u64;
    with(1).whitening().apply(0, &mut tail);
    plan.whitening().apply(skipped, &mut tail);

    let options = Options::default().with_range(plan.message_bytes() - 256..plan.message_bytes());
    let (mut buffer, mut output, filler) = ([0; 2048], Vec::new(), vec![0; 1 << 20]);
    let mut decoder = Decoder::in_buffer(&plan, &options, &mut coins(2), &mut buffer).unwrap();
    for position in (0..skipped).step_by(filler.len()) {
        let piece = &filler[..(skipped - position).min(1 << 20) as usize];
        decoder.push(piece, |_| panic!("early output")).unwrap();
    }
    decoder.push(&tail, |bytes| output.extend_from_slice(bytes)).unwrap();
    assert!(decoder.finish(|_| ()).unwrap().bytes_read > 80_000_000_000);
    assert_eq!(output, last_segment);
}
