//! Packet tickets, frames of format 2 and the receiver. An input is a ticket, a line break, and what a link does.

#![no_main]

mod ticket;

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_stream::Format;
use streamcode_stream::packet::{self, Plan, Receiver};

/// Larger plans are only parsed.
const STREAM_BYTES: u64 = 40_000;
const ENDLESS_MESSAGE_BYTES: u64 = 1000;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (line, rest) = bytes.split_at(bytes.iter().take_while(|&&byte| byte != b'\n').count());
    let Some(plan) = ticket::with_true_checksum::<Plan>(&String::from_utf8_lossy(line)) else {
        return;
    };
    assert_eq!(plan.to_string().parse(), Ok(plan));
    assert!(plan.memory_bytes() <= 1 << 30 && plan.allows(plan.budget_packets(), 1));
    let length = plan.message_bytes().unwrap_or(ENDLESS_MESSAGE_BYTES);
    let packets = length / plan.word_bytes() * plan.shape().step + plan.delay_packets();
    // The target `frames` has the listener, and keys.
    if packets * plan.packet_bytes() <= STREAM_BYTES && plan.format() == Format::Two {
        _ = run(&plan, length, &mut Unstructured::new(rest));
    }
});

/// A packet's number, and its bytes.
type Arrival = (u32, Vec<u8>);

fn run(plan: &Plan, length: u64, choices: &mut Unstructured<'_>) -> Result<()> {
    let messages = [1, 2].map(|seed| {
        let mut message = vec![0; length as usize];
        Xoshiro256PlusPlus::seed_from_u64(seed).fill_bytes(&mut message);
        message
    });
    let streams = messages.each_ref().map(|message| packet::encode(plan, message).unwrap());
    let mut link = Link { plan, streams, arrivals: Vec::new(), next: 0, lost: 0, is_forged: false };
    let (resumes, only_loses): (bool, bool) = choices.arbitrary()?;
    while !choices.is_empty() && link.arrivals.len() < 5000 {
        link.act(if only_loses { 1 } else { 6 }, choices)?;
    }
    link.deliver(0, link.count().saturating_sub(link.next));

    let mut buffer = vec![0; plan.memory_bytes() as usize];
    let mut output = Vec::with_capacity(1 << 20);
    let mut result = None;
    let allocated = allocation_counter::measure(|| {
        let receiver = Receiver::in_buffer(plan, &mut buffer).unwrap();
        let mut receiver = if resumes { receiver.resuming() } else { receiver };
        for (number, bytes) in &link.arrivals {
            let sink = |bytes: &[u8]| output.extend(bytes.iter().take((1 << 20) - output.len()));
            _ = match plan.is_bare() {
                true => receiver.push_bare(*number, bytes, sink),
                false => receiver.push(bytes, sink),
            };
        }
        result = receiver.finish().ok();
    });
    assert_eq!(allocated.count_total, 0);
    if only_loses && link.lost <= plan.budget_packets() {
        assert!(result.is_some() && output == messages[0]);
    }
    if !link.is_forged && !resumes {
        assert!(messages.iter().any(|message| message.starts_with(&output)));
        assert!(result.is_none_or(|report| report.written == length));
    }
    Ok(())
}

struct Link<'a> {
    plan: &'a Plan,
    /// Ours, and another sender's.
    streams: [Vec<u8>; 2],
    arrivals: Vec<Arrival>,
    next: u32,
    lost: u64,
    /// Whether a packet that was never sent can pass for one that was.
    is_forged: bool,
}

impl Link<'_> {
    fn count(&self) -> u32 {
        (self.streams[0].len() as u64 / self.plan.packet_bytes()) as u32
    }

    fn deliver(&mut self, stream: usize, count: u32) {
        let packets = (0..).zip(self.streams[stream].chunks(self.plan.packet_bytes() as usize));
        let packets = packets.skip(self.next as usize).take(count as usize);
        self.arrivals.extend(packets.map(|(number, bytes)| (number, bytes.to_vec())));
        self.next += count;
    }

    fn act(&mut self, last_action: u8, choices: &mut Unstructured<'_>) -> Result<()> {
        let count = u32::from(choices.arbitrary::<u8>()?);
        match choices.int_in_range(0..=last_action)? {
            0 => self.deliver(0, count),
            1 => {
                self.lost += u64::from(count.min(self.count().saturating_sub(self.next)));
                self.next += count;
            }
            2 => self.next = choices.int_in_range(0..=self.count())?,
            3 => {
                self.is_forged |= self.plan.is_bare();
                self.deliver(1, count);
            }
            4 => {
                self.is_forged |= self.plan.is_bare();
                self.arrivals.push((count, choices.bytes(count as usize)?.to_vec()));
            }
            5 => {
                if let Some((_, bytes)) = self.arrivals.last_mut() {
                    bytes.truncate(count as usize);
                }
            }
            _ => self.forge(count as usize, choices.arbitrary()?),
        }
        Ok(())
    }

    /// Changes four bytes of the last packet, and mends its checksum.
    fn forge(&mut self, at: usize, change: u32) {
        let Some((number, bytes)) = self.arrivals.last_mut() else { return };
        self.is_forged = true;
        *number ^= change;
        bytes.iter_mut().skip(at).zip(change.to_le_bytes()).for_each(|(byte, by)| *byte ^= by);
        if let Some((body, checksum)) =
            bytes.split_last_chunk_mut().filter(|_| !self.plan.is_bare())
        {
            let ticket = self.plan.to_string();
            let seed = u32::from_str_radix(&ticket[ticket.len() - 8..], 16).unwrap();
            *checksum = gf256::crc::crc32c(body, seed).to_le_bytes();
        }
    }
}
