//! A trial of the packet code: the sender, a lossy link and the receiver.

use std::io::{self, Read, Write};

use streamcode_stream::SetupError;
use streamcode_stream::packet::{Identifier, Plan, ReceiveError, Receiver, Report, Sender};

use super::run::{Reception, Trial};

/// The simulated link puts each packet's number before it, as a link of bare packets must.
const NUMBER_BYTES: usize = size_of::<u32>();

impl Trial<'_> {
    /// Sends the expected bytes under `plan`, `laps` times over, to a receiver. `losses` yields
    /// `true` for each packet that is lost, as a [`Dropper`](crate::loss::Dropper) does.
    pub fn run_packets(
        &self,
        plan: &Plan,
        laps: u64,
        losses: impl Iterator<Item = bool>,
    ) -> Result<Reception<Result<Report, ReceiveError>>, SetupError> {
        let message = self.expected;
        let found = message.len() as u64;
        if let Some(expected) = plan.message_bytes().filter(|&expected| expected != found) {
            return Err(SetupError::MessageLength { expected, found });
        }
        let fresh = Sender::new(plan, Identifier::of(message))?;
        let sender = fresh.clone();
        let arrivals = Arrivals { fresh, sender, message, unsent: message, laps, losses };
        let mut room = vec![0; NUMBER_BYTES + plan.packet_bytes() as usize];
        let reception = self.run(arrivals, |arrivals, output| {
            Receiver::new(plan).map(|receiver| receive(plan, receiver, arrivals, &mut room, output))
        });
        reception.transpose()
    }
}

fn receive(
    plan: &Plan,
    mut receiver: Receiver<'_>,
    arrivals: &mut dyn Read,
    room: &mut [u8],
    output: &mut dyn Write,
) -> Result<Report, ReceiveError> {
    let mut sink = |bytes: &[u8]| output.write_all(bytes).expect("a trial's output takes anything");
    while arrivals.read_exact(room).is_ok() {
        let (number, packet) = room.split_first_chunk().expect("there is room for a number");
        if plan.is_bare() {
            receiver.push_bare(u32::from_le_bytes(*number), packet, &mut sink)?;
        } else {
            receiver.push(packet, &mut sink)?;
        }
    }
    receiver.finish()
}

/// The packets that are not lost. Each `read` returns one packet, and needs a buffer that fits it.
struct Arrivals<'a, L> {
    /// The sender as it starts a lap.
    fresh: Sender,
    sender: Sender,
    message: &'a [u8],
    unsent: &'a [u8],
    /// The laps to go, this one included.
    laps: u64,
    losses: L,
}

impl<L: Iterator<Item = bool>> Read for Arrivals<'_, L> {
    fn read(&mut self, mut out: &mut [u8]) -> io::Result<usize> {
        while self.laps > 0 {
            self.unsent = &self.unsent[self.sender.write(self.unsent)..];
            if self.unsent.is_empty() {
                self.sender.finish().map_err(io::Error::other)?;
            }
            let Some(packet) = self.sender.next_packet() else {
                self.laps -= 1;
                self.sender.clone_from(&self.fresh);
                self.unsent = self.message;
                continue;
            };
            if self.losses.next() != Some(true) {
                out.write_all(&packet.number.to_le_bytes())?;
                out.write_all(packet.bytes)?;
                return Ok(NUMBER_BYTES + packet.bytes.len());
            }
        }
        Ok(0)
    }
}
