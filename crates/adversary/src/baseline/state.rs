//! A baseline as a victim.

use std::io::Read;

use streamcode_stream::{Decoder, Plan};

use super::receiver::BlockDecoder;
use super::{Baseline, Layout};
use crate::victim::{Victim, VictimError, check_length};

/// The state of a [`Baseline`]'s decoder.
#[derive(Clone, Debug)]
pub struct State(Inner);

#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "a box would add to the memory that is measured")]
enum Inner {
    Uncoded,
    Rows(BlockDecoder),
    Whole(Decoder<'static>),
}

impl Victim for Baseline {
    type State = State;

    fn message_bytes(&self) -> u64 {
        self.message_bytes
    }

    fn memory_bytes(&self) -> u64 {
        self.memory_bytes()
    }

    fn encode(&self, message: &[u8]) -> Result<Vec<u8>, VictimError> {
        check_length("stream", self.stream_bytes())?;
        let mut stream = Vec::with_capacity(self.stream_bytes() as usize);
        self.attacked(message, 0, 0)?.read_to_end(&mut stream)?;
        Ok(stream)
    }

    fn start(&self, seed: u64) -> Result<State, VictimError> {
        Ok(State(match &self.layout {
            Layout::Uncoded => Inner::Uncoded,
            Layout::Rows(rows) => Inner::Rows(BlockDecoder::new(*rows)?),
            Layout::Whole(plan) => Inner::Whole(plan.start(seed)?),
        }))
    }

    fn push(state: &mut State, input: &[u8], output: &mut Vec<u8>) {
        match &mut state.0 {
            Inner::Uncoded => output.extend(input),
            Inner::Rows(receiver) => receiver.push(input, false, output),
            Inner::Whole(decoder) => Plan::push(decoder, input, output),
        }
    }

    fn push_erased(state: &mut State, zeros: &[u8], output: &mut Vec<u8>) {
        match &mut state.0 {
            Inner::Rows(receiver) => receiver.push(zeros, true, output),
            Inner::Uncoded | Inner::Whole(_) => Self::push(state, zeros, output),
        }
    }

    fn finish(state: &mut State, output: &mut Vec<u8>) {
        if let Inner::Whole(decoder) = &mut state.0 {
            Plan::finish(decoder, output);
        }
    }
}
