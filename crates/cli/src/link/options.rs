//! The socket options that differ between operating systems.

#[cfg(any(target_os = "linux", target_os = "android"))]
pub(super) use linux::{allow_fragments, confine, join_source, join_v4, leave_v4, multicast_via};
#[cfg(not(any(target_os = "linux", target_os = "android")))]
pub(super) use other::{allow_fragments, confine, join_source, join_v4, leave_v4, multicast_via};

#[cfg(any(target_os = "linux", target_os = "android"))]
mod linux {
    use std::ffi::c_int;
    use std::io;
    use std::net::{IpAddr, Ipv4Addr, SocketAddr};
    use std::num::NonZeroU32;
    use std::os::fd::AsRawFd;

    use socket2::{InterfaceIndexOrAddress, SockAddr, Socket};

    use crate::link::interface::Interface;

    /// Clears Don't Fragment. Path MTU discovery needs ICMP replies, which a one-way link never
    /// delivers, so a hop with a small MTU would drop every frame.
    pub(crate) fn allow_fragments(socket: &Socket) -> io::Result<()> {
        set_option(socket, libc::IPPROTO_IP, libc::IP_MTU_DISCOVER, &libc::IP_PMTUDISC_DONT)
    }

    /// Makes `socket` send and receive through `interface` alone. Before Linux 5.7 this needs
    /// `CAP_NET_RAW`.
    pub(crate) fn confine(socket: &Socket, _: IpAddr, interface: &Interface) -> io::Result<()> {
        // `SO_BINDTOIFINDEX` serves both families.
        socket.bind_device_by_index_v4(NonZeroU32::new(interface.index))
    }

    /// Chooses the interface for outgoing IPv4 multicast. The index decides, since two interfaces
    /// may have the same address.
    pub(crate) fn multicast_via(socket: &Socket, interface: &Interface) -> io::Result<()> {
        let request = libc::ip_mreqn {
            imr_multiaddr: libc::in_addr { s_addr: 0 },
            imr_address: libc::in_addr { s_addr: interface.ipv4()?.to_bits().to_be() },
            imr_ifindex: interface.index.cast_signed(),
        };
        set_option(socket, libc::IPPROTO_IP, libc::IP_MULTICAST_IF, &request)
    }

    /// Joins `group` by the interface's index, so that the interface needs no IPv4 address.
    pub(crate) fn join_v4(
        socket: &Socket,
        group: Ipv4Addr,
        interface: Option<&Interface>,
    ) -> io::Result<()> {
        // By default a socket also hears every membership of every other socket on the host.
        socket.set_multicast_all_v4(false)?;
        socket.join_multicast_v4_n(&group, &InterfaceIndexOrAddress::Index(index(interface)))
    }

    pub(crate) fn leave_v4(socket: &Socket, group: Ipv4Addr, on: &Interface) -> io::Result<()> {
        socket.leave_multicast_v4_n(&group, &InterfaceIndexOrAddress::Index(on.index))
    }

    /// Joins the source-specific channel (`source`, `group`).
    pub(crate) fn join_source(
        socket: &Socket,
        source: IpAddr,
        group: IpAddr,
        interface: Option<&Interface>,
    ) -> io::Result<()> {
        if group.is_ipv4() {
            socket.set_multicast_all_v4(false)?;
        }
        let request = libc::group_source_req {
            gsr_interface: index(interface),
            gsr_group: storage(group),
            gsr_source: storage(source),
        };
        let level = if group.is_ipv4() { libc::IPPROTO_IP } else { libc::IPPROTO_IPV6 };
        set_option(socket, level, libc::MCAST_JOIN_SOURCE_GROUP, &request)
    }

    /// Index 0 leaves the choice to the routing table.
    fn index(interface: Option<&Interface>) -> u32 {
        interface.map_or(0, |interface| interface.index)
    }

    #[expect(unsafe_code, reason = "socket2 has no safe view of its `sockaddr_storage`")]
    fn storage(ip: IpAddr) -> libc::sockaddr_storage {
        let mut storage = SockAddr::from(SocketAddr::new(ip, 0)).as_storage();
        // SAFETY: `sockaddr_storage` is the platform's type that `SockAddrStorage` wraps.
        unsafe { *storage.view_as::<libc::sockaddr_storage>() }
    }

    #[expect(unsafe_code, reason = "socket2 lacks these options")]
    fn set_option<T>(socket: &Socket, level: c_int, name: c_int, value: &T) -> io::Result<()> {
        let (pointer, length) = ((&raw const *value).cast(), size_of::<T>() as libc::socklen_t);
        // SAFETY: The descriptor is open, and the kernel only reads the `length` bytes of `value`.
        match unsafe { libc::setsockopt(socket.as_raw_fd(), level, name, pointer, length) } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    }
}

#[cfg(not(any(target_os = "linux", target_os = "android")))]
mod other {
    use std::io;
    use std::net::{IpAddr, Ipv4Addr};

    use socket2::Socket;

    use crate::link::interface::Interface;

    /// These systems do not set Don't Fragment on UDP by default.
    pub(crate) fn allow_fragments(_: &Socket) -> io::Result<()> {
        Ok(())
    }

    #[cfg(target_vendor = "apple")]
    pub(crate) fn confine(socket: &Socket, ip: IpAddr, interface: &Interface) -> io::Result<()> {
        let index = std::num::NonZeroU32::new(interface.index);
        match ip {
            IpAddr::V4(_) => socket.bind_device_by_index_v4(index),
            IpAddr::V6(_) => socket.bind_device_by_index_v6(index),
        }
    }

    /// A membership already holds for one interface here, and a zone confines a unicast address.
    /// Nothing confines a broadcast.
    #[cfg(not(target_vendor = "apple"))]
    pub(crate) fn confine(_: &Socket, ip: IpAddr, _: &Interface) -> io::Result<()> {
        if ip.is_multicast() || ip.is_ipv6() {
            return Ok(());
        }
        Err(io::ErrorKind::Unsupported.into())
    }

    pub(crate) fn multicast_via(socket: &Socket, interface: &Interface) -> io::Result<()> {
        socket.set_multicast_if_v4(&interface.ipv4()?)
    }

    pub(crate) fn join_v4(
        socket: &Socket,
        group: Ipv4Addr,
        interface: Option<&Interface>,
    ) -> io::Result<()> {
        socket.join_multicast_v4(&group, &address(interface)?)
    }

    pub(crate) fn leave_v4(socket: &Socket, group: Ipv4Addr, on: &Interface) -> io::Result<()> {
        socket.leave_multicast_v4(&group, &on.ipv4()?)
    }

    pub(crate) fn join_source(
        socket: &Socket,
        source: IpAddr,
        group: IpAddr,
        interface: Option<&Interface>,
    ) -> io::Result<()> {
        #[cfg(any(windows, target_vendor = "apple", target_os = "freebsd"))]
        if let (IpAddr::V4(source), IpAddr::V4(group)) = (source, group) {
            return socket.join_ssm_v4(&source, &group, &address(interface)?);
        }
        Err(io::Error::other("this system cannot join that source-specific group"))
    }

    /// The unspecified address leaves the choice to the routing table.
    fn address(interface: Option<&Interface>) -> io::Result<Ipv4Addr> {
        interface.map_or(Ok(Ipv4Addr::UNSPECIFIED), Interface::ipv4)
    }
}
