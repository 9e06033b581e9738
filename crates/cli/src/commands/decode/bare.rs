//! A file of bare packets, which lie end to end in order, so that a packet's number is its position.

use streamcode_stream::Progress;
use streamcode_stream::packet::{Event, Listener, Plan};

pub(super) struct BareFile {
    packet_bytes: usize,
    /// The bytes that do not yet make a whole packet, and that packet's number.
    pending: Vec<u8>,
    number: u32,
}

impl BareFile {
    pub(super) fn new(plan: &Plan) -> Self {
        Self { packet_bytes: plan.packet_bytes() as usize, pending: Vec::new(), number: 0 }
    }

    /// Gives `listener` the packets that `bytes` complete. Returns its progress, unless it has failed.
    pub(super) fn push(
        &mut self,
        listener: &mut Listener,
        bytes: &[u8],
        mut events: impl FnMut(Event<'_>),
    ) -> Option<Progress> {
        self.pending.extend_from_slice(bytes);
        let mut progress = Progress::More;
        for payload in self.pending.chunks_exact(self.packet_bytes) {
            progress = listener.push_bare(self.number, payload, &mut events).ok()?;
            self.number = self.number.checked_add(1)?;
        }
        self.pending.drain(..self.pending.len() / self.packet_bytes * self.packet_bytes);
        Some(progress)
    }
}
