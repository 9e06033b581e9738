//! Streams that were never sent or were cut short, and requests that cannot be met.

use streamcode_stream::Purpose::{Linear, Message};
use streamcode_stream::{
    DecodeError, Decoder, Encoder, LinearFunction, Mask, Options, Plan, Query, SetupError, io,
};

use crate::support::*;

fn planned() -> Vec<Plan> {
    let requests = [
        (Message, 1, 1024, "0"),
        (Message, 1, 1024, "20%"),
        (Message, 3001, 1000, "0.2%"),
        (Message, 2001, 1024, "2%"),
        (Linear, 1, 1024, "5%"),
        (Linear, 4001, 2048, "2%"),
    ];
    requests.map(|(purpose, n, s, t)| Plan::new(&request(purpose, n, s, t)).unwrap()).to_vec()
}

#[test]
fn a_stream_that_was_never_sent_gives_no_byte_and_no_answer() {
    for plan in planned() {
        let (length, mask) = (plan.stream_bytes(), vec![1; plan.message_bytes() as usize]);
        let constant = |byte| vec![byte; length as usize];
        for stream in [vec![], constant(0), constant(0xff), random_bytes(length, &mut coins(1))] {
            let (output, result) = decode(&plan, &served(&plan), &stream, usize::MAX);
            assert_eq!(output, [], "{plan}");
            let is_truncated = matches!(result.unwrap_err(), DecodeError::Truncated { .. });
            assert_eq!(is_truncated, stream.is_empty(), "{plan}");
            let functions = [LinearFunction::Parity(Mask::Dense(&mask))];
            assert!(query(&plan, &functions, &stream, usize::MAX).1.is_err(), "{plan}");
        }
    }
}

/// Reed–Solomon codes nest, so only the whitening tells these two apart.
#[test]
fn another_plans_stream_gives_no_byte() {
    let [sent, stale] = [(200, 50), (204, 51)].map(|(bytes, columns)| {
        tightest(Message, bytes, &format!("i32.16-r100.{columns}-c4.2-g1-w4")).unwrap()
    });
    let (output, result) = decode(&stale, &Options::default(), &encode(&sent, &[7; 200]), 1000);
    assert!(output.is_empty() && matches!(result, Err(DecodeError::Damaged { .. })));
}

#[test]
fn a_stream_cut_anywhere_gives_a_true_prefix_that_only_grows() {
    for plan in small_plans() {
        let message = random_bytes(plan.message_bytes(), &mut coins(1));
        let (stream, options) = (encode(&plan, &message), served(&plan));
        let (mut longest, mut first_success) = (0, None);
        for cut in (0..stream.len()).step_by(stream.len() / 300 + 1) {
            let (output, result) = decode(&plan, &options, &stream[..cut], usize::MAX);
            assert!(message.starts_with(&output) && output.len() >= longest, "{plan} at {cut}");
            longest = output.len();
            match result {
                Ok(report) => {
                    assert_eq!(report.flips_seen, 0, "{plan} at {cut}");
                    first_success.get_or_insert(cut);
                }
                Err(DecodeError::Truncated { written, received, .. }) => {
                    assert_eq!((written, received), (longest as u64, cut as u64));
                    assert_eq!(first_success, None);
                }
                Err(error) => panic!("{plan} at {cut}: {error}"),
            }
        }
        assert!(first_success.is_some(), "{plan} needs its whole stream");
    }
}

#[test]
fn empty_and_odd_messages_round_trip() {
    for length in [0, 1, 2, 3, 255] {
        let plan = Plan::new(&request(Message, length, 4096, "10%")).unwrap();
        let (message, mut output) = (random_bytes(length, &mut coins(1)), Vec::new());
        let mut decoder = Decoder::new(&plan, &mut coins(2)).unwrap();
        io::decode(&mut decoder, Encoder::new(&plan, &message).unwrap(), &mut output).unwrap();
        assert_eq!(output, message);
    }
}

#[test]
fn damage_past_the_budget_is_reported_even_if_the_output_is_right() {
    let plan = small_plans()[0];
    let message = random_bytes(plan.message_bytes(), &mut coins(1));
    let mut stream = encode(&plan, &message);
    shortest_paths(&plan).iter().for_each(|path| flip(&mut stream, path[0]));
    let (output, result) = decode(&plan, &Options::default(), &stream, usize::MAX);
    assert_eq!(output, message);
    assert!(result.unwrap().beyond_budget);
}

#[test]
fn a_full_output_is_an_error() {
    let plan = small_plans()[0];
    let stream = Encoder::new(&plan, vec![0; 301]).unwrap();
    let result =
        io::decode(&mut Decoder::new(&plan, &mut coins(1)).unwrap(), stream, &mut [0; 9][..]);
    assert!(matches!(result, Err(io::Error::Write(_))));
}

#[test]
fn requests_that_cannot_be_met_say_why() {
    let (plan, coins) = (planned()[5], &mut coins(1));
    let mut decoder = |options| Decoder::with_options(&plan, &options, coins).map(drop);
    let outside = SetupError::Range { start: 4000, end: 4002, message_bytes: 4001 };
    assert_eq!(decoder(Options::default().with_range(4000..4002)), Err(outside));
    let Err(SetupError::RangeTooWide { wanted: 4001, needed, .. }) = decoder(Options::default())
    else {
        panic!("a linear plan has no memory for the whole message")
    };
    assert!(decoder(Options::default().with_memory(needed)).is_ok());
    assert!(decoder(Options::default().with_memory(needed - 1)).is_err());

    let mut query = |masks: &[Mask<'_>], memory| {
        let functions: Vec<_> = masks.iter().copied().map(LinearFunction::Parity).collect();
        Query::new(&plan, &functions, memory, coins).map(drop).unwrap_err()
    };
    let short = SetupError::MaskLength { expected: 4001, found: 3 };
    assert_eq!(query(&[Mask::Dense(&[0; 3])], None), short);
    let stray = SetupError::MaskOffset { offset: 4001, message_bytes: 4001 };
    assert_eq!(query(&[Mask::Sparse(&[(4001, 1)])], None), stray);
    assert!(matches!(query(&[], None), SetupError::FunctionCount { found: 0, .. }));
    assert!(matches!(query(&[Mask::Sparse(&[])], Some(9)), SetupError::Memory { allowed: 9, .. }));

    let wrong_length = SetupError::MessageLength { expected: 4001, found: 1 };
    assert_eq!(Encoder::new(&plan, [0]).unwrap_err(), wrong_length);
}
