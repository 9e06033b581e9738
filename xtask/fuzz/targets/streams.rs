//! Every stream decoder, of both codes. An input is a ticket, a line break, and choices.

#![no_main]

mod ticket;

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_stream::{Code, Decoder, Encoder, LinearFunction, Mask, Options, Plan, Query};

/// A longer stream is not encoded, and its decoder gets garbage.
const STREAM_BYTES: u64 = 80_000;
const MEMORY_BYTES: u64 = 1 << 22;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (line, rest) = bytes.split_at(bytes.iter().take_while(|&&byte| byte != b'\n').count());
    let plan = ticket::with_true_checksum::<Plan>(&String::from_utf8_lossy(line));
    if let Some(plan) = plan.filter(|plan| plan.memory_bytes() <= MEMORY_BYTES) {
        _ = run(&plan, &mut Unstructured::new(rest));
    }
});

fn run(plan: &Plan, choices: &mut Unstructured<'_>) -> Result<()> {
    let (rng, length) = (&mut Xoshiro256PlusPlus::seed_from_u64(0), plan.message_bytes());
    let (is_query, slice) = (choices.arbitrary()?, choices.int_in_range(1..=5000)?);
    let start = choices.int_in_range(0..=length)?;
    let end = length - choices.int_in_range(0..=length - start)?;
    let missing = choices.arbitrary::<Option<u16>>()?.unwrap_or(0);

    let is_sent = plan.stream_bytes() <= STREAM_BYTES;
    let mut message = vec![0; length.min(STREAM_BYTES) as usize];
    rng.fill_bytes(&mut message);
    let sent = match is_sent {
        true => Encoder::new(plan, &message).unwrap().into_vec().unwrap(),
        false => vec![0; 5000],
    };
    let mut stream = damage(&sent, choices)?;
    let flips: u64 = sent.iter().zip(&stream).map(|(a, b)| u64::from((a ^ b).count_ones())).sum();
    stream.truncate(stream.len().saturating_sub(missing.into()));
    let is_promised =
        is_sent && missing == 0 && flips <= plan.budget_flips() && plan.code() == Code::Product;

    let mut output = Vec::with_capacity(STREAM_BYTES as usize);
    let peak = allocation_counter::measure(|| {
        if is_query {
            let entries = [(start, 1)];
            let functions = [LinearFunction::Parity(Mask::Sparse(&entries))];
            let Ok(mut query) = Query::new(plan, &functions, None, rng) else { return };
            stream.chunks(slice).for_each(|piece| _ = query.push(piece));
            let answer = query.finish().map(|answers| answers.values()[0] as u8);
            assert!(!is_promised || answer == Ok(message[start as usize] & 1));
        } else {
            let options = Options::default().with_range(start..end);
            let Ok(mut decoder) = Decoder::with_options(plan, &options, rng) else { return };
            let mut sink = |bytes: &[u8]| output.extend_from_slice(bytes);
            stream.chunks(slice).for_each(|piece| _ = decoder.push(piece, &mut sink));
            let is_done = decoder.finish(sink).is_ok();
            assert!(!is_done || output.len() as u64 == end - start);
            assert!(!is_promised || is_done && output == message[start as usize..end as usize]);
        }
    });
    assert!(peak.bytes_max <= plan.memory_bytes());
    Ok(())
}

/// Adds bytes at regular steps, which can follow the rows or the columns.
fn damage(sent: &[u8], choices: &mut Unstructured<'_>) -> Result<Vec<u8>> {
    let mut stream = sent.to_vec();
    while !choices.is_empty() {
        let (start, step, count, errors): (u16, u8, u16, u8) = choices.arbitrary()?;
        let bytes = stream.iter_mut().skip(usize::from(start) % sent.len());
        bytes.step_by(usize::from(step) + 1).take(count.into()).for_each(|byte| *byte ^= errors);
    }
    Ok(stream)
}
