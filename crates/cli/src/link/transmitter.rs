//! A UDP socket that only sends: unicast, broadcast or multicast, over IPv4 or IPv6.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, SocketAddr, UdpSocket};
use std::thread;
use std::time::{Duration, Instant};

use socket2::{Domain, Socket, Type};

use super::address::Address;
use super::batch::{Batch, MAX_DATAGRAM_BYTES};
use super::interface::{Attachment, Interface, POLL_INTERVAL, Route, is_on_link};
use super::{offload, options};
use crate::console;
use crate::failure::{Failure, Result, refuse};

/// An interface queue that stays full for longer than this is an outage, not back-pressure.
const MAX_QUEUE_WAIT: Duration = Duration::from_secs(1);

/// Sends datagrams to one address, through any outage that begins after the first datagram.
pub(crate) struct Transmitter {
    pub(crate) address: Address,
    hops: Option<u32>,
    attachment: Attachment,
    /// Whether a batch is offered to the kernel whole.
    offloads: bool,
    /// The length of the longest datagram that the system has accepted.
    longest_sent: Option<usize>,
    /// When the current run of failed sends began.
    failing_since: Option<Instant>,
    /// When the interface was last looked up.
    refreshed: Instant,
    has_warned: bool,
}

impl Transmitter {
    /// `hops` is the TTL, or the IPv6 hop limit.
    pub(crate) fn open(route: Route<'_>, hops: Option<u8>) -> Result<Self> {
        let (address, hops) = (route.address, hops.map(u32::from));
        if address.socket.port() == 0 || address.socket.ip().is_unspecified() {
            refuse!("cannot send to {address}: name the receiver's host and port");
        }
        let mut interface = route.chosen_interface()?;
        if let Some(source) = address.source {
            let Some(owner) = Interface::find(&source.to_string()) else {
                refuse!("cannot send to {address}: {source} is not an address of this machine");
            };
            interface.get_or_insert(owner);
        }
        let socket = open_socket(address, interface.as_ref(), hops)
            .map_err(|error| cannot_send(address, interface.as_ref(), &error))?;
        Ok(Self {
            address,
            hops,
            offloads: offload::can_segment(&socket) && !may_be_fragmented(address, hops),
            attachment: Attachment { interface, socket: Some(socket) },
            longest_sent: None,
            failing_since: None,
            refreshed: Instant::now(),
            has_warned: false,
        })
    }

    pub(crate) fn check_length(datagram_bytes: u64) -> Result {
        if datagram_bytes > MAX_DATAGRAM_BYTES as u64 {
            refuse!(
                "the plan's packets have {datagram_bytes} bytes, and a UDP datagram holds at most \
                 {MAX_DATAGRAM_BYTES}; plan with a smaller --packet"
            );
        }
        Ok(())
    }

    /// Sends a datagram. An error on the first datagram is a mistake in the set-up, and is fatal.
    /// A later one (a firewall rule, a lost route, an absent neighbour) only loses that datagram.
    pub(crate) fn send(&mut self, datagram: &[u8]) -> Result {
        let Err(error) = self.try_send(datagram) else {
            self.note_sent(datagram.len());
            return Ok(());
        };
        // A short ticket may pass where no frame ever will.
        let never_fits = is_too_long(&error) && self.longest_sent < Some(datagram.len());
        if self.longest_sent.is_none() || never_fits {
            return Err(cannot_send(self.address, self.attachment.interface.as_ref(), &error));
        }
        if !self.has_warned {
            console::warn(format_args!("packets to {} are being lost: {error}", self.address));
            self.has_warned = true;
        }
        Ok(())
    }

    /// Does the same as [`Self::send`] on each datagram, in one system call if it can.
    ///
    /// The kernel refuses a batch whose datagrams exceed the MTU, or on some interfaces any batch,
    /// with the same errors as for a bad route. Sending the datagrams singly tells the causes apart.
    /// The next batch is offered again, since the route may have changed.
    pub(crate) fn send_batch(&mut self, batch: &Batch) -> Result {
        let mut datagrams = batch.datagrams();
        if self.offloads
            && datagrams.len() > 1
            && let Some(socket) = &self.attachment.socket
            && offload::send(socket, batch.bytes(), batch.stride() as u16, self.target()).is_ok()
        {
            self.note_sent(batch.stride());
            return Ok(());
        }
        datagrams.try_for_each(|datagram| self.send(datagram))
    }

    fn note_sent(&mut self, length: usize) {
        self.longest_sent = self.longest_sent.max(Some(length));
        self.failing_since = None;
    }

    fn try_send(&mut self, datagram: &[u8]) -> io::Result<()> {
        loop {
            let sent = match &self.attachment.socket {
                Some(socket) => socket.send_to(datagram, self.target()),
                None => Err(ErrorKind::NetworkDown.into()),
            };
            let Err(error) = sent else { return Ok(()) };
            let failing_for = self.failing_since.get_or_insert_with(Instant::now).elapsed();
            if is_queue_full(&error) && failing_for < MAX_QUEUE_WAIT {
                thread::sleep(Duration::from_millis(1));
            } else if error.kind() != ErrorKind::Interrupted && !self.refresh() {
                return Err(error);
            }
        }
    }

    /// Looks for the interface again, unless that was just done. Returns whether the socket is new.
    fn refresh(&mut self) -> bool {
        if self.refreshed.elapsed() < POLL_INTERVAL {
            return false;
        }
        let is_new =
            self.attachment.refresh(|found| open_socket(self.address, Some(found), self.hops));
        self.refreshed = Instant::now();
        is_new
    }

    fn target(&self) -> SocketAddr {
        Interface::scope(self.attachment.interface.as_ref(), self.address.socket)
    }
}

/// Whether a router may fragment datagrams to `address`, which rules out offload. Many versions of
/// Linux give the datagrams of successive batches the same IPv4 identifiers. After one lost fragment,
/// the receiver could then join fragments of different frames, and lose those frames too.
fn may_be_fragmented(address: Address, hops: Option<u32>) -> bool {
    match address.socket.ip().to_canonical() {
        IpAddr::V4(group) if group.is_multicast() => hops > Some(1),
        IpAddr::V4(target) => !target.is_broadcast() && !is_on_link(target),
        IpAddr::V6(_) => false,
    }
}

/// The socket stays unconnected, so that ICMP from an absent receiver is not reported as an error.
fn open_socket(
    address: Address,
    interface: Option<&Interface>,
    hops: Option<u32>,
) -> io::Result<UdpSocket> {
    let target = address.socket.ip();
    let socket = Socket::new(Domain::for_address(address.socket), Type::DGRAM, None)?;
    // Where confinement is refused, the options below still choose the interface in most cases.
    let is_confined = interface.is_some_and(|own| options::confine(&socket, target, own).is_ok());
    let mut source = address.source;
    if target.is_ipv4() {
        options::allow_fragments(&socket)?;
    }
    match target {
        IpAddr::V4(group) if group.is_multicast() => {
            interface.map_or(Ok(()), |own| options::multicast_via(&socket, own))?;
            hops.map_or(Ok(()), |hops| socket.set_multicast_ttl_v4(hops))?;
        }
        IpAddr::V6(group) if group.is_multicast() => {
            socket.set_multicast_if_v6(interface.map_or(0, |own| own.index))?;
            hops.map_or(Ok(()), |hops| socket.set_multicast_hops_v6(hops))?;
        }
        IpAddr::V4(target) => {
            socket.set_broadcast(true)?;
            // A broadcast to 255.255.255.255 leaves by the interface that has its source address.
            source = match interface.map(Interface::ipv4) {
                // A subnet's broadcast must wait for the interface's address. Until then the kernel
                // takes it for unicast, and holds the datagrams for an ARP reply that never comes.
                Some(Err(_)) if is_confined && target.is_broadcast() => None,
                own => own.transpose()?.map(IpAddr::V4),
            };
            hops.map_or(Ok(()), |hops| socket.set_ttl_v4(hops))?;
        }
        IpAddr::V6(_) => hops.map_or(Ok(()), |hops| socket.set_unicast_hops_v6(hops))?,
    }
    if let Some(source) = source {
        socket.bind(&Interface::scope(interface, SocketAddr::new(source, 0)).into())?;
    }
    Ok(socket.into())
}

fn cannot_send(address: Address, interface: Option<&Interface>, error: &io::Error) -> Failure {
    let hint = if is_too_long(error) {
        "; plan with a smaller --packet"
    } else if address.socket.ip().is_multicast() && interface.is_none() {
        "; --interface chooses the network"
    } else {
        ""
    };
    Failure::Refused(format!("cannot send to {address}: {error}{hint}"))
}

/// The BSDs report a full interface queue instead of waiting for room.
fn is_queue_full(error: &io::Error) -> bool {
    cfg_select! {
        unix => error.raw_os_error() == Some(libc::ENOBUFS),
        _ => error.kind() == ErrorKind::WouldBlock,
    }
}

/// macOS, for one, limits a datagram to 9,216 bytes by default.
fn is_too_long(error: &io::Error) -> bool {
    let code = cfg_select! {
        unix => libc::EMSGSIZE,
        windows => windows_sys::Win32::Networking::WinSock::WSAEMSGSIZE,
    };
    error.raw_os_error() == Some(code)
}
