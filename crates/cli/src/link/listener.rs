//! A UDP socket that only receives: unicast, broadcast or multicast, over IPv4 or IPv6.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, UdpSocket};
use std::sync::Once;
use std::thread;

use socket2::{Domain, Socket, Type};

use super::address::Address;
use super::batch::Batch;
use super::inbox::{Inbox, LINK_BYTES, Overflow};
use super::interface::{Attachment, Interface, POLL_INTERVAL, Route, is_shared};
use super::{offload, options};
use crate::console;
use crate::failure::{Failure, Result};

/// Receives datagrams, and waits while the interface is absent.
pub(crate) struct Listener {
    /// Has the port that the system chose, if port 0 was asked for.
    pub(crate) address: Address,
    attachment: Attachment,
}

impl Listener {
    pub(crate) fn open(route: Route<'_>) -> Result<Self> {
        let mut address = route.address;
        let interface = route.chosen_interface()?.or_else(|| default_interface(address.socket));
        // With no host named, a machine without IPv6 still listens on all its IPv4 addresses.
        if address.socket.ip() == Ipv6Addr::UNSPECIFIED
            && Socket::new(Domain::IPV6, Type::DGRAM, None).is_err()
        {
            address.socket.set_ip(Ipv4Addr::UNSPECIFIED.into());
        }
        let failure = |error: io::Error| {
            let hint = match (address.socket.ip().is_multicast(), error.kind()) {
                (true, _) if interface.is_none() => "; --interface chooses the network",
                (false, ErrorKind::AddrNotAvailable) => {
                    "; name an address of this machine, or none, as in udp://:9000"
                }
                _ => "",
            };
            Failure::Refused(format!("cannot listen on {}: {error}{hint}", route.address))
        };
        let socket = open_socket(address, interface.as_ref()).map_err(failure)?;
        let port = socket.local_addr().map_err(failure)?.port();
        address.socket.set_port(port);
        Ok(Self { address, attachment: Attachment { interface, socket: Some(socket) } })
    }

    /// Starts a thread that empties the socket into a queue.
    pub(crate) fn into_inbox(mut self, overflow: Overflow) -> Result<Inbox> {
        Inbox::of_datagrams(self.address.to_string(), move |buffer| self.receive(buffer), overflow)
    }

    /// Follows the interface through a removal, and tells the user.
    fn refresh(&mut self) {
        let was_open = self.attachment.socket.is_some();
        self.attachment.refresh(|found| open_socket(self.address, Some(found)));
        let Some(Interface { name, .. }) = &self.attachment.interface else { return };
        match (was_open, self.attachment.socket.is_some()) {
            (true, false) => console::warn(format_args!("lost the interface `{name}`; waiting")),
            (false, true) => console::note(format_args!("listening on `{name}` again")),
            _ => {}
        }
    }

    /// Waits for the next datagram, which may be empty, and gives it with any that came merged with it.
    fn receive(&mut self, buffer: &mut [u8]) -> io::Result<Batch> {
        loop {
            let Some(socket) = &self.attachment.socket else {
                thread::sleep(POLL_INTERVAL);
                self.refresh();
                continue;
            };
            match offload::receive(socket, buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                // Silence is the only sign that a socket's interface is gone.
                Err(error) if is_time_out(&error) => self.refresh(),
                result => return result,
            }
        }
    }
}

fn is_time_out(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut)
}

fn open_socket(address: Address, interface: Option<&Interface>) -> io::Result<UdpSocket> {
    let ip = address.socket.ip();
    let mut local = Interface::scope(interface, address.socket);
    let socket = Socket::new(Domain::for_address(local), Type::DGRAM, None)?;
    enlarge_buffer(&socket);
    if let Some(interface) = interface {
        socket.set_read_timeout(Some(POLL_INTERVAL))?;
        // An IPv4 membership filters by interface. On Linux an IPv6 one does not, and a broadcast
        // has none.
        if let Err(error) = options::confine(&socket, ip, interface)
            && !(ip.is_ipv4() && ip.is_multicast())
        {
            static WARNED: Once = Once::new();
            let warning =
                format!("cannot shut out interfaces other than `{}`: {error}", interface.name);
            WARNED.call_once(|| console::warn(warning));
        }
    }
    match address.source {
        Some(source) => options::join_source(&socket, source, ip, interface)?,
        None if ip.is_multicast() => join(&socket, ip, interface)?,
        None if ip == Ipv6Addr::UNSPECIFIED => socket.set_only_v6(false)?,
        None => {}
    }
    if is_shared(ip) {
        socket.set_reuse_address(true)?;
        // Binding the group keeps out other traffic to the same port, but Windows forbids it.
        if cfg!(windows) {
            let any = match ip {
                IpAddr::V4(_) => IpAddr::V4(Ipv4Addr::UNSPECIFIED),
                IpAddr::V6(_) => IpAddr::V6(Ipv6Addr::UNSPECIFIED),
            };
            local = SocketAddr::new(any, local.port());
        }
    }
    socket.bind(&local.into())?;
    let socket = socket.into();
    offload::merge_arrivals(&socket);
    Ok(socket)
}

fn join(socket: &Socket, group: IpAddr, interface: Option<&Interface>) -> io::Result<()> {
    match group {
        IpAddr::V4(group) => options::join_v4(socket, group, interface),
        IpAddr::V6(group) => socket.join_multicast_v6(&group, interface.map_or(0, |on| on.index)),
    }
}

/// The interface on which the system joins `group` when none is named.
///
/// No call reports that choice. So a spare socket joins, and then tries to leave on each interface,
/// which succeeds only on the interface that it joined.
fn default_interface(group: SocketAddr) -> Option<Interface> {
    if !group.ip().is_multicast() {
        return None;
    }
    let probe = Socket::new(Domain::for_address(group), Type::DGRAM, None).ok()?;
    join(&probe, group.ip(), None).ok()?;
    Interface::all().find(|interface| match group.ip() {
        IpAddr::V4(group) => options::leave_v4(&probe, group, interface).is_ok(),
        IpAddr::V6(group) => probe.leave_multicast_v6(&group, interface.index).is_ok(),
    })
}

/// Takes the largest receive buffer that the system grants. Linux trims a request that is too
/// large, and other systems refuse it.
fn enlarge_buffer(socket: &Socket) {
    let mut sizes = (0..6).map(|halvings| LINK_BYTES >> halvings);
    sizes.find(|&bytes| socket.set_recv_buffer_size(bytes).is_ok());
}
