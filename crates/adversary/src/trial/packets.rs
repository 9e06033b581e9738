//! A trial of the packet code: the sender, a link and the receiver.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use streamcode_stream::SetupError;
use streamcode_stream::packet::{Event, Lent, Listener, Plan, ReceiveError, Report};

use super::meter::Meter;
use super::run::{Reception, Trial};
use super::session::Session;
use crate::link::Link;

impl Trial<'_> {
    /// Sends the expected bytes under `plan`, `laps` times over, to a receiver. `losses` yields
    /// `true` for each packet that is lost, as a [`Dropper`](crate::loss::Dropper) does.
    pub fn run_packets(
        &self,
        plan: &Plan,
        laps: u64,
        losses: impl Iterator<Item = bool>,
    ) -> Result<Reception<Result<Report, ReceiveError>>, SetupError> {
        self.run_link(&Session::new(plan, 0).with_laps(laps), Losses(losses))
    }

    /// Sends the expected bytes through `link`, to a receiver in a buffer of the plan's memory. The
    /// stream is never held, and the link sees all of it even if the receiver finishes early.
    pub fn run_link(
        &self,
        session: &Session,
        mut link: impl Link,
    ) -> Result<Reception<Result<Report, ReceiveError>>, SetupError> {
        let (plan, message, found) = (&session.plan, self.expected, self.expected.len() as u64);
        if let Some(expected) = plan.message_bytes().filter(|&expected| expected != found) {
            return Err(SetupError::MessageLength { expected, found });
        }
        // A second lap of an endless stream would only repeat offsets that have been written.
        let laps = if plan.packets().is_some() { session.laps } else { session.laps.min(1) };
        // A transmitter allocates only to start, and to queue the message of a live plan. That is
        // done here, so that the meter sees the receiver alone.
        let mut transmitter = session.transmitter(message)?;
        let (queued, message) = message.split_at(if plan.is_live() { message.len() } else { 0 });
        if plan.is_live() {
            transmitter.send(queued, |_| Ok::<_, SetupError>(()))?;
        }
        let mut arrivals = Arrivals { meter: self.meter, bytes: Vec::new(), ends: Vec::new() };
        let mut time = Duration::ZERO;
        let reception = self.run(io::empty(), |_, output| {
            let mut buffer = vec![0; plan.memory_bytes() as usize];
            let listener = Listener::in_buffer(&session.options(), &mut buffer)?;
            let mut end = ReceivingEnd { session, listener, output, time: &mut time };
            let mut sent = 0;
            let mut carry = |frame: &[u8]| {
                let report = end.listener.report();
                arrivals.collect(|arrive| {
                    link.watch(&report);
                    link.carry(frame, arrive);
                });
                end.hear(&arrivals, sent);
                sent += 1;
                Ok::<_, SetupError>(())
            };
            for lap in 0..laps {
                if lap > 0 {
                    transmitter.next_lap()?;
                }
                transmitter.send(message, &mut carry)?;
                transmitter.finish(&mut carry)?;
            }
            while let Some(due) = transmitter.deadline() {
                transmitter.tick(due, &mut carry)?;
            }
            arrivals.collect(|arrive| link.finish(arrive));
            end.hear(&arrivals, sent);
            Ok(end.timed(|listener, write| listener.finish(write)))
        });
        Reception { time, ..reception }.transpose()
    }
}

/// Loses the packets for which the iterator yields `true`.
struct Losses<I>(I);

impl<I: Iterator<Item = bool>> Link for Losses<I> {
    fn carry(&mut self, frame: &[u8], arrive: &mut dyn FnMut(&[u8])) {
        if self.0.next() != Some(true) {
            arrive(frame);
        }
    }
}

/// The pieces that a link gave for one frame. They wait here so that the link can run unmetered.
struct Arrivals {
    meter: Meter,
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Arrivals {
    fn collect(&mut self, mut source: impl FnMut(&mut dyn FnMut(&[u8]))) {
        self.bytes.clear();
        self.ends.clear();
        (self.meter.exempt)(&mut || {
            source(&mut |piece| {
                self.bytes.extend_from_slice(piece);
                self.ends.push(self.bytes.len());
            });
        });
    }

    fn pieces(&self) -> impl Iterator<Item = &[u8]> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, &end)| &self.bytes[start..end])
    }
}

struct ReceivingEnd<'a, 'b> {
    session: &'a Session,
    listener: Listener<Lent<'b>>,
    output: &'a mut dyn Write,
    time: &'a mut Duration,
}

impl<'b> ReceivingEnd<'_, 'b> {
    /// Takes what arrived for the packet that had `sent` before it.
    fn hear(&mut self, arrivals: &Arrivals, sent: u64) {
        let Session { plan, has_datagrams, .. } = self.session;
        if plan.needs_serial() && arrivals.ends.is_empty() {
            let _ = self.timed(|listener, write| listener.skip(plan.packet_bytes(), write));
        }
        for piece in arrivals.pieces() {
            // A listener that has failed says so again when it finishes.
            let _ = self.timed(|listener, write| {
                if plan.is_bare() {
                    let number = sent % plan.packets().unwrap_or(u64::MAX);
                    listener.push_bare(number as u32, piece, write)
                } else if *has_datagrams {
                    listener.push_datagram(piece, write)
                } else {
                    listener.push(piece, write)
                }
            });
        }
    }

    fn timed<T>(
        &mut self,
        work: impl FnOnce(&mut Listener<Lent<'b>>, &mut dyn FnMut(Event<'_>)) -> T,
    ) -> T {
        let started = Instant::now();
        let result = work(&mut self.listener, &mut |event| {
            if let Event::Data { bytes, .. } = event {
                self.output.write_all(bytes).expect("a trial's output takes anything");
            }
        });
        *self.time += started.elapsed();
        result
    }
}
