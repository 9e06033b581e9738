//! Coded frames. An input chooses a frame code, and what a link does to the stream's bits.

#![no_main]

mod ticket;

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use streamcode_stream::packet::{self, Event, FrameDecoder, Key, Listener, Options, Plan};

const MESSAGE_BYTES: usize = 24;
const SERIAL: u64 = 5;
/// Longer streams are only parsed.
const STREAM_BYTES: u64 = 10_000;
const INNER_CODES: [&str; 17] = [
    "8.8.1",
    "9.8.2",
    "13.8.4",
    "16.8.5",
    "20.8.8",
    "128.8.64",
    "10.10.1",
    "11.10.2",
    "15.10.4",
    "22.10.8",
    "31.10.12",
    "56.10.24",
    "64.10.28",
    "512.10.256",
    "13.12.2",
    "18.12.4",
    "24.12.8",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = run(&mut Unstructured::new(bytes));
});

fn choose_plan(choices: &mut Unstructured<'_>) -> Result<Option<Plan>> {
    let inner = choices.choose(&INNER_CODES)?;
    let (checks, lanes, bytes, errors): (u8, u8, u8, u8) = choices.arbitrary()?;
    // A more tolerant sync word would match at most bits, and make each run slow.
    let (bytes, checks) = (2 + bytes % 13, checks % 24);
    let sync = format!("sync{bytes}.{}", errors % bytes);
    let (keyed, place) =
        *choices.choose(&[("", &*sync), ("-keyed", &*sync), ("-keyed", "shuffled")])?;
    let slice = 2 + 2 * (lanes % 16);
    let fields = format!("i{inner}-c{checks}-{place}-n{MESSAGE_BYTES}-w4.{slice}-d2.3.3");
    Ok(ticket::with_true_checksum(&format!("sc3-packets{keyed}-{fields}-0")))
}

fn run(choices: &mut Unstructured<'_>) -> Result<()> {
    let Some(plan) = choose_plan(choices)?.filter(|plan| plan.stream_bytes() <= Some(STREAM_BYTES))
    else {
        return Ok(());
    };
    let (key, message) = (Key::from_bytes(&[1; 32]), [0x5a; MESSAGE_BYTES]);
    let decoder = FrameDecoder::new(plan.frame_code().unwrap());
    let mut options = Options::new().with_plan(&plan).with_frame_decoder(decoder);
    let stream = if plan.is_keyed() {
        options = options.with_key(&key).with_serial(SERIAL);
        packet::encode_keyed(&plan, &key, SERIAL, &message)
    } else {
        packet::encode(&plan, &message)
    };
    let (is_soft, piece): (bool, u8) = choices.arbitrary()?;
    let (values, damaged) = link(&plan, &stream.unwrap(), choices)?;
    let sign = |(value, bit): (&i8, u8)| u8::from(*value < 0) << (7 - bit);
    let signs: Vec<u8> =
        values.chunks(8).map(|byte| byte.iter().zip(0..).map(sign).sum()).collect();

    let options = if is_soft { options.with_soft_input() } else { options };
    let mut buffer = vec![0xa5; options.buffer_bytes(&plan) as usize];
    let mut check = |event: Event<'_>| {
        if let Event::Data { offset, bytes, .. } = event {
            assert!(message[offset as usize..].starts_with(bytes));
        }
    };
    let allocated = allocation_counter::measure(|| {
        let mut listener = Listener::in_buffer(&options, &mut buffer).unwrap();
        let piece = 1 + usize::from(piece);
        match is_soft {
            true => {
                values.chunks(piece).for_each(|piece| _ = listener.push_soft(piece, &mut check))
            }
            false => signs.chunks(piece).for_each(|piece| _ = listener.push(piece, &mut check)),
        }
        _ = listener.skip(u64::MAX >> (piece % 64), &mut check);
        assert!(listener.finish(&mut check).is_ok() || damaged > plan.budget_packets());
    });
    assert_eq!(allocated.count_total, 0);
    Ok(())
}

/// The soft value of each bit that arrives, and how many frames may have been lost.
fn link(plan: &Plan, stream: &[u8], choices: &mut Unstructured<'_>) -> Result<(Vec<i8>, u64)> {
    let (mut arrived, mut damaged) = (Vec::new(), 0);
    let code = plan.frame_code().unwrap();
    for frame in stream.chunks(plan.packet_bytes() as usize) {
        let value = |byte: u8, bit: u8| if byte << bit < 0x80 { i8::MAX } else { i8::MIN };
        let mut values: Vec<i8> =
            frame.iter().flat_map(|&byte| (0..8).map(move |bit| value(byte, bit))).collect();
        let (action, at, count): (u8, u16, u8) = choices.arbitrary()?;
        let (at, action) =
            (usize::from(at) % values.len(), action % if plan.needs_serial() { 3 } else { 7 });
        let fuzz = choices.bytes(choices.len().min(if action >= 2 { count.into() } else { 0 }))?;
        let fuzz = fuzz.iter().map(|&byte| byte as i8);
        match action {
            // No flip costs more than two check symbols, so these must be repaired.
            1 => {
                let codeword =
                    &mut values[8 * code.sync_word().map_or(0, |word| word.0) as usize..];
                let flips =
                    codeword.iter_mut().step_by(1 + at % 40).take(code.checks() as usize / 2);
                flips.for_each(|value| *value = !*value);
            }
            2 => values[at..].iter_mut().zip(fuzz).for_each(|(value, fuzz)| *value = fuzz),
            3 => drop(values.drain(at..values.len().min(at + usize::from(count)))),
            4 => drop(values.splice(at..at, fuzz)),
            5 => arrived.extend(fuzz),
            6 => values.iter_mut().for_each(|value| *value = !*value),
            _ => {}
        }
        damaged += u64::from((2..=4).contains(&action));
        arrived.extend(values);
    }
    Ok((arrived, damaged))
}
