//! What the meter saw of one run on the Cortex-M4, and what that means for a link.

use anyhow::{Context, Result};

/// The emulator counts instructions, not cycles. Loads and taken branches take two or three.
const CYCLES_AN_INSTRUCTION: f64 = 2.0;
const CYCLES_A_SECOND: f64 = 64e6;
const INSTRUCTIONS_A_SECOND: f64 = CYCLES_A_SECOND / CYCLES_AN_INSTRUCTION;

#[derive(Clone, Copy)]
struct Call {
    /// The bytes of the stream that it took or made.
    bytes: u64,
    instructions: u64,
}

pub(super) struct Calls {
    /// The instructions of the first call, which reads the ticket.
    pub(super) start: u64,
    /// The calls after it.
    calls: Vec<Call>,
    pub(super) stack_bytes: u64,
}

impl Calls {
    /// Reads the file that `meter.c` writes.
    pub(super) fn read(log: &[u8]) -> Result<Self> {
        let (words, _) = log.as_chunks();
        let word = |bytes| u64::from(u32::from_le_bytes(bytes));
        let call =
            |&[bytes, count]: &[_; 2]| Call { bytes: word(bytes), instructions: word(count) };
        let mut records = words.as_chunks().0.iter().map(call);
        let (first, last) =
            records.next().zip(records.next_back()).context("the meter saw nothing")?;
        Ok(Self {
            start: first.instructions,
            calls: records.collect(),
            stack_bytes: last.instructions,
        })
    }

    pub(super) fn longest(&self) -> u64 {
        self.calls.iter().map(|call| call.instructions).fold(self.start, u64::max)
    }

    /// For each byte that the receiver took. It may be done before the stream ends.
    pub(super) fn instructions_a_byte(&self) -> f64 {
        let instructions: u64 = self.calls.iter().map(|call| call.instructions).sum();
        instructions as f64 / self.bytes() as f64
    }

    /// The rate at which the work and the stream take equally long.
    pub(super) fn bits_a_second(&self) -> f64 {
        8.0 * INSTRUCTIONS_A_SECOND / self.instructions_a_byte()
    }

    /// The most bytes that wait for the receiver, if they arrive evenly at this rate. Those of a
    /// call stay in the queue until it returns.
    pub(super) fn queue_bytes(&self, bits_a_second: u64) -> u64 {
        let bytes_an_instruction = bits_a_second as f64 / 8.0 / INSTRUCTIONS_A_SECOND;
        let total = self.bytes() as f64;
        // Time is counted in the bytes that have arrived.
        let mut now = 0.0;
        let mut taken = 0.0;
        let mut most = 0.0;
        for call in &self.calls {
            let start = f64::max(now, taken + call.bytes as f64);
            now = start + call.instructions as f64 * bytes_an_instruction;
            most = f64::max(most, now.min(total) - taken);
            taken += call.bytes as f64;
        }
        most.ceil() as u64
    }

    fn bytes(&self) -> u64 {
        self.calls.iter().map(|call| call.bytes).sum()
    }
}

#[test]
fn a_long_call_lets_the_link_run_ahead() {
    // At 8,000 bit/s a byte takes 32,000 instructions. The third push takes 25 bytes' time.
    let mut records = vec![[0, 900_000], [10, 0], [10, 0], [10, 800_000]];
    records.extend([[10, 0]; 7]);
    records.push([0, 1234]);
    let log: Vec<u8> = records.into_iter().flatten().flat_map(u32::to_le_bytes).collect();
    let calls = Calls::read(&log).unwrap();
    assert_eq!((calls.longest(), calls.stack_bytes), (900_000, 1234));
    assert_eq!((calls.instructions_a_byte(), calls.bits_a_second()), (8000.0, 32_000.0));
    assert_eq!(calls.queue_bytes(8000), 10 + 25);
}
