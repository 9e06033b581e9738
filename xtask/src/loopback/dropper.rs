//! A lossy link, whose time is charged to neither end.
//!
//! A firewall rule on the loopback interface would see a batch as one packet. This relay drops single
//! datagrams, and passes on the rest of a batch in the runs between them. Every entrant loses the
//! same datagrams.

use std::io::{IoSlice, IoSliceMut};
use std::net::{SocketAddr, UdpSocket};
use std::os::fd::AsRawFd;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use anyhow::{Result, anyhow};
use nix::sys::socket::{
    ControlMessage, ControlMessageOwned, MsgFlags, SockaddrStorage, recvmsg, sendmsg, setsockopt,
    sockopt,
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub(super) const LOSS_PERCENT: u32 = 2;

pub(super) struct Dropper {
    pub(super) address: SocketAddr,
    /// Gives the numbers of datagrams that came and that were passed on.
    thread: JoinHandle<Result<[u64; 2]>>,
}

impl Dropper {
    pub(super) fn start(target: SocketAddr) -> Result<Self> {
        let socket = roomy_socket()?;
        setsockopt(&socket, sockopt::UdpGroSegment, &true)?;
        let address = socket.local_addr()?;
        Ok(Self { address, thread: thread::spawn(move || relay(&socket, target)) })
    }

    /// The number of datagrams that were passed on, if all that were `sent` came.
    pub(super) fn finish(self, sent: u64) -> Result<Option<u64>> {
        UdpSocket::bind("127.0.0.1:0")?.send_to(&[], self.address)?;
        let [came, passed] = self.thread.join().map_err(|_| anyhow!("the dropper panicked"))??;
        Ok((came == sent).then_some(passed))
    }
}

/// A socket whose buffer outlasts a busy spell of the machine. Only root may exceed `rmem_max`.
pub(super) fn roomy_socket() -> Result<UdpSocket> {
    let (socket, bytes) = (UdpSocket::bind("127.0.0.1:0")?, 64 << 20);
    setsockopt(&socket, sockopt::RcvBufForce, &bytes)
        .or_else(|_| setsockopt(&socket, sockopt::RcvBuf, &bytes))?;
    socket.set_read_timeout(Some(Duration::from_secs(60)))?;
    Ok(socket)
}

/// Runs until an empty datagram comes.
fn relay(socket: &UdpSocket, target: SocketAddr) -> Result<[u64; 2]> {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(0);
    let (mut buffer, mut control) = (vec![0; 1 << 16], nix::cmsg_space!(i32));
    let (target, flags) = (SockaddrStorage::from(target), MsgFlags::empty());
    let (mut came, mut passed) = (0, 0);
    loop {
        let mut slices = [IoSliceMut::new(&mut buffer)];
        let message = recvmsg::<()>(socket.as_raw_fd(), &mut slices, Some(&mut control), flags)?;
        let (length, stride) = match (message.bytes, message.cmsgs()?.next()) {
            (0, _) => return Ok([came, passed]),
            (length, Some(ControlMessageOwned::UdpGroSegments(stride))) => (length, stride as u16),
            (length, _) => (length, length as u16),
        };
        let datagrams: Vec<_> = buffer[..length].chunks(stride.into()).map(IoSlice::new).collect();
        came += datagrams.len() as u64;
        for run in datagrams.split(|_| generator.random_ratio(LOSS_PERCENT, 100)) {
            if !run.is_empty() {
                let control = [ControlMessage::UdpGsoSegments(&stride)];
                sendmsg(socket.as_raw_fd(), run, &control, flags, Some(&target))?;
                passed += run.len() as u64;
            }
        }
    }
}
