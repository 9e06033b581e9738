//! Decodes a stream within its budget of damage, and encodes the message again. Only the right
//! message gives back the same stream. `cargo xtask cross` runs this on other targets.
//!
//! The input is a line with the ticket, and then the stream. The output is a line with the vector
//! instructions in use, and then the new stream.

mod host;

use std::error::Error;

use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_stream::rand::SeedableRng;
use streamcode_stream::{
    Code, Decoder, Encoder, LinearFunction, Mask, Options, Plan, Purpose, Query, TicketError,
    packet,
};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The longest range that a linear plan's memory is sure to hold.
const RANGE_BYTES: u64 = 32;

fn main() {
    host::report_panics();
    let input = host::read_all();
    let stream = replay(&input).unwrap_or_else(|error| panic!("{error}"));
    host::write(format!("{:?}\n", streamcode_field::simd_level()).as_bytes());
    host::write(&stream);
}

fn replay(input: &[u8]) -> Result<Vec<u8>> {
    let end = input.iter().position(|&byte| byte == b'\n').ok_or("there is no ticket")?;
    let ticket = str::from_utf8(&input[..end])?;
    let stream = &input[end + 1..];
    match ticket.parse() {
        Err(TicketError::ForPackets) => replay_packets(&ticket.parse()?, stream),
        plan => replay_flips(&plan?, stream),
    }
}

fn replay_packets(plan: &packet::Plan, stream: &[u8]) -> Result<Vec<u8>> {
    if plan.is_keyed() || plan.frame_code().is_some() {
        return replay_by_listener(plan, stream);
    }
    let mut receiver = packet::Receiver::new(plan)?;
    let mut message = Vec::new();
    let numbered = (0..).zip(stream.chunks(plan.packet_bytes() as usize));
    for (number, packet) in numbered.skip(plan.budget_packets() as usize) {
        let sink = |bytes: &[u8]| message.extend_from_slice(bytes);
        if plan.is_bare() {
            receiver.push_bare(number, packet, sink)?;
        } else {
            receiver.push(packet, sink)?;
        }
    }
    receiver.finish()?;
    Ok(packet::encode(plan, &message)?)
}

/// The key and the serial are those of every stored stream that has a key.
fn replay_by_listener(plan: &packet::Plan, stream: &[u8]) -> Result<Vec<u8>> {
    let (key, serial) = (packet::Key::from_bytes(&std::array::from_fn(|index| index as u8)), 77);
    let checks = plan.frame_code().map_or(0, packet::FrameCode::checks);
    let frames = stream.chunks(plan.packet_bytes() as usize);
    let mut stream: Vec<u8> = frames.flat_map(|frame| damaged(frame, checks / 2)).collect();
    stream[..(plan.budget_packets() * plan.packet_bytes()) as usize].fill(0);
    let options = packet::Options::new().with_plan(plan);
    if !plan.is_keyed() {
        return Ok(packet::encode(plan, &packet::decode(&options, &stream)?)?);
    }
    let message = packet::decode(&options.with_key(&key).with_serial(serial), &stream)?;
    Ok(packet::encode_keyed(plan, &key, serial, &message)?)
}

fn replay_flips(plan: &Plan, stream: &[u8]) -> Result<Vec<u8>> {
    let stream = damaged(stream, plan.budget_flips());
    let length = plan.message_bytes();
    let mut message = Vec::new();
    while (message.len() as u64) < length {
        let first = message.len() as u64;
        message.extend(match (plan.purpose(), plan.code()) {
            (Purpose::Message, _) => decode(plan, first, length, &stream)?,
            (_, Code::Product) => decode(plan, first, length.min(first + RANGE_BYTES), &stream)?,
            _ => vec![query_byte(plan, first, &stream)?],
        });
    }
    Ok(Encoder::new(plan, message)?.into_vec()?)
}

/// A copy with so many bits flipped, evenly spread.
fn damaged(stream: &[u8], flips: u64) -> Vec<u8> {
    let mut stream = stream.to_vec();
    let bits = 8 * stream.len() as u64;
    for bit in (0..flips).map(|flip| flip * bits / flips) {
        stream[(bit / 8) as usize] ^= 1 << (bit % 8);
    }
    stream
}

fn decode(plan: &Plan, first: u64, end: u64, stream: &[u8]) -> Result<Vec<u8>> {
    let options = Options::default().with_range(first..end);
    let mut decoder = Decoder::with_options(plan, &options, &mut rng())?;
    let mut output = Vec::new();
    decoder.push(stream, |bytes| output.extend_from_slice(bytes))?;
    decoder.finish(|bytes| output.extend_from_slice(bytes))?;
    Ok(output)
}

/// A linear plan of the Reed–Muller code gives a bit at a time.
fn query_byte(plan: &Plan, offset: u64, stream: &[u8]) -> Result<u8> {
    (0..u8::BITS).try_fold(0, |byte, bit| {
        let mask = [(offset, 1 << bit)];
        let functions = [LinearFunction::Parity(Mask::Sparse(&mask))];
        let mut query = Query::new(plan, &functions, None, &mut rng())?;
        query.push(stream)?;
        Ok(byte | (query.finish()?.values()[0] as u8) << bit)
    })
}

fn rng() -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(1)
}
