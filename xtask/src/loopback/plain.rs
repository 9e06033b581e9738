//! The loops to beat: one `send` and one `recv` for each datagram, with no file and no code.

use std::net::UdpSocket;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use cpu_time::ThreadTime;

use super::dropper::{Dropper, roomy_socket};

/// As in the command, a sender sleeps only once it is this far ahead.
const MIN_SLEEP: Duration = Duration::from_micros(500);

#[derive(Clone, Copy)]
pub(super) struct Traffic {
    pub(super) datagrams: u64,
    pub(super) length: usize,
    pub(super) bytes_a_second: u64,
}

/// The seconds of a paced sender and of a receiver, with a dropper between them, unless a socket
/// overflowed.
pub(super) fn in_two_threads(traffic: Traffic) -> Result<Option<[f64; 2]>> {
    let (sender, receiver) = (UdpSocket::bind("127.0.0.1:0")?, roomy_socket()?);
    let target = receiver.local_addr()?;
    let dropper = Dropper::start(target)?;
    sender.connect(dropper.address)?;
    let receiving = thread::spawn(move || {
        let (start, mut buffer, mut received) = (ThreadTime::now(), vec![0; traffic.length], 0);
        while receiver.recv(&mut buffer)? > 0 {
            received += 1;
        }
        anyhow::Ok((start.elapsed(), received))
    });

    let (start, datagram, mut due) = (ThreadTime::now(), vec![1; traffic.length], Instant::now());
    let interval = Duration::from_secs_f64(traffic.length as f64 / traffic.bytes_a_second as f64);
    for _ in 0..traffic.datagrams {
        let ahead = due.saturating_duration_since(Instant::now());
        if ahead >= MIN_SLEEP {
            thread::sleep(ahead);
        }
        sender.send(&datagram)?;
        due += interval;
    }
    let sending = start.elapsed();

    let passed = dropper.finish(traffic.datagrams)?;
    sender.send_to(&[], target)?;
    let (receiving, received) =
        receiving.join().map_err(|_| anyhow!("the receiver panicked"))??;
    Ok((passed == Some(received)).then(|| [sending, receiving].map(|time| time.as_secs_f64())))
}

/// The seconds of the two calls alone, with no pace, no loss and no thread to wake. The thread's
/// clock is read once for each burst, since reading it is a system call too.
pub(super) fn in_one_thread(traffic: Traffic) -> Result<[f64; 2]> {
    const BURST: u64 = 64;
    let (sender, receiver) = (UdpSocket::bind("127.0.0.1:0")?, roomy_socket()?);
    sender.connect(receiver.local_addr()?)?;
    let (mut datagram, mut times) = (vec![1; traffic.length], [Duration::ZERO; 2]);
    for first in (0..traffic.datagrams).step_by(BURST as usize) {
        let burst = first..traffic.datagrams.min(first + BURST);
        let start = ThreadTime::now();
        burst.clone().try_for_each(|_| sender.send(&datagram).map(drop))?;
        let middle = ThreadTime::now();
        burst.clone().try_for_each(|_| receiver.recv(&mut datagram).map(drop))?;
        times = [times[0] + middle.duration_since(start), times[1] + middle.elapsed()];
    }
    Ok(times.map(|time| time.as_secs_f64()))
}
