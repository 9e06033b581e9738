//! The packet code as a victim.

use streamcode_stream::packet::{self, Plan, Receiver};

use super::{Error, Victim, VictimError, check_length};

/// A finite stream of frames. An erased frame never arrives, and a zeroed one fails its checksum.
impl Victim for Plan {
    type State = Receiver<'static>;

    fn message_bytes(&self) -> u64 {
        self.message_bytes().unwrap_or(0)
    }

    fn memory_bytes(&self) -> u64 {
        self.memory_bytes()
    }

    fn packet_bytes(&self) -> usize {
        self.packet_bytes() as usize
    }

    fn encode(&self, message: &[u8]) -> Result<Vec<u8>, VictimError> {
        let Some(stream_bytes) = self.stream_bytes().filter(|_| !self.is_bare()) else {
            return Err(Error::Setting("a victim must be a finite stream of frames").into());
        };
        if self.is_keyed() {
            let reason = "an attacker must be able to encode for a victim, so it cannot have a key";
            return Err(Error::Setting(reason).into());
        }
        check_length("stream", stream_bytes)?;
        Ok(packet::encode(self, message)?)
    }

    fn start(&self, _seed: u64) -> Result<Self::State, VictimError> {
        Ok(Receiver::new(self)?)
    }

    fn push(state: &mut Self::State, input: &[u8], output: &mut Vec<u8>) {
        let _ = state.push(input, |bytes| output.extend(bytes));
    }

    fn push_erased(_state: &mut Self::State, _zeros: &[u8], _output: &mut Vec<u8>) {}
}
