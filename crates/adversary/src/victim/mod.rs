//! The interface through which experiments run any coding scheme.

mod error;
mod kind;
mod packets;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use streamcode_stream::{Decoder, Encoder, Plan};

pub(crate) use error::check_length;
pub use error::{Error, MAX_BYTES, VictimError};
pub use kind::Kind;

/// A scheme under attack, for messages of one length.
///
/// Its decoder appends the message to `output`, in order, and never reads or removes what is there.
/// A decoder that gives up just writes no more.
pub trait Victim {
    /// All that a decoder holds between pushes, its random state included.
    type State: Clone;

    /// The length of a message: the paper's n, in bytes.
    fn message_bytes(&self) -> u64;

    /// The size of a decoder's memory: the paper's s, in bytes. It sets the attack's scale.
    fn memory_bytes(&self) -> u64;

    /// The length of a packet, if the stream is made of packets that are lost whole. The attack
    /// then deletes whole packets only.
    fn packet_bytes(&self) -> usize {
        1
    }

    /// The stream of `message`.
    fn encode(&self, message: &[u8]) -> Result<Vec<u8>, VictimError>;

    /// A decoder whose randomness all comes from `seed`.
    fn start(&self, seed: u64) -> Result<Self::State, VictimError>;

    /// Reads the next bytes of the stream, which may be any number.
    fn push(state: &mut Self::State, input: &[u8], output: &mut Vec<u8>);

    /// Reads bytes that are known to be lost. `zeros` has one zero for each. By default they are
    /// pushed as ordinary bytes.
    fn push_erased(state: &mut Self::State, zeros: &[u8], output: &mut Vec<u8>) {
        Self::push(state, zeros, output);
    }

    /// Ends the stream.
    fn finish(_state: &mut Self::State, _output: &mut Vec<u8>) {}
}

/// What `victim` outputs for a whole stream, with its randomness drawn from `seed`.
pub fn decode<V: Victim>(victim: &V, stream: &[u8], seed: u64) -> Result<Vec<u8>, Error> {
    let mut state = victim.start(seed).map_err(Error::Victim)?;
    let mut output = Vec::new();
    V::push(&mut state, stream, &mut output);
    V::finish(&mut state, &mut output);
    Ok(output)
}

/// This project's own schemes. A decoder's error shows as output that stops short.
impl Victim for Plan {
    type State = Decoder<'static>;

    fn message_bytes(&self) -> u64 {
        self.message_bytes()
    }

    fn memory_bytes(&self) -> u64 {
        self.memory_bytes()
    }

    fn encode(&self, message: &[u8]) -> Result<Vec<u8>, VictimError> {
        check_length("stream", self.stream_bytes())?;
        Ok(Encoder::new(self, message)?.into_vec()?)
    }

    fn start(&self, seed: u64) -> Result<Self::State, VictimError> {
        Ok(Decoder::new(self, &mut Xoshiro256PlusPlus::seed_from_u64(seed))?)
    }

    fn push(state: &mut Self::State, input: &[u8], output: &mut Vec<u8>) {
        let _ = state.push(input, |bytes| output.extend(bytes));
    }

    fn finish(state: &mut Self::State, output: &mut Vec<u8>) {
        let _ = state.finish(|bytes| output.extend(bytes));
    }
}
