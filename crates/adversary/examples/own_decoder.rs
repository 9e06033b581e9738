//! Aims the lower-bound attack at a decoder that the crate knows nothing about.
//!
//! The scheme sends the message three times, and each byte seven times in a row. Its decoder takes
//! the majority of each bit if two copies confirm it, and otherwise waits for the next pass.
//!
//! ```sh
//! cargo run --release -p streamcode-adversary --example own_decoder
//! ```

use streamcode_adversary::lower_bound::{Settings, Victim, VictimError, attack};

const MESSAGE_BYTES: usize = 4096;
const COPIES: usize = 7;
const PASSES: usize = 3;

struct Echo;

#[derive(Clone, Default)]
struct Listener {
    read: usize,
    written: usize,
    copies: [u8; COPIES],
}

/// Copy i is masked with this, so that a run of zeros is no majority.
fn mask(copy: usize) -> u8 {
    (0x5b * copy) as u8
}

impl Victim for Echo {
    type State = Listener;

    fn message_bytes(&self) -> u64 {
        MESSAGE_BYTES as u64
    }

    fn memory_bytes(&self) -> u64 {
        size_of::<Listener>() as u64
    }

    fn encode(&self, message: &[u8]) -> Result<Vec<u8>, VictimError> {
        let pass = message.iter().flat_map(|byte| (0..COPIES).map(move |i| byte ^ mask(i)));
        Ok(pass.collect::<Vec<_>>().repeat(PASSES))
    }

    fn start(&self, _seed: u64) -> Result<Listener, VictimError> {
        Ok(Listener::default())
    }

    fn push(state: &mut Listener, input: &[u8], output: &mut Vec<u8>) {
        for byte in input {
            let (index, copy) = (state.read / COPIES % MESSAGE_BYTES, state.read % COPIES);
            state.copies[copy] = byte ^ mask(copy);
            state.read += 1;
            if copy + 1 == COPIES && index == state.written {
                let ones = |bit: usize| state.copies.iter().filter(|&&c| c >> bit & 1 == 1).count();
                let majority = (0..8).map(|bit| u8::from(2 * ones(bit) > COPIES) << bit).sum();
                if state.copies.iter().filter(|&&copy| copy == majority).count() >= 2 {
                    output.push(majority);
                    state.written += 1;
                }
            }
        }
    }
}

fn main() -> Result<(), VictimError> {
    println!("{}", attack(&Echo, &Settings::new("5%".parse()?))?);
    Ok(())
}
