//! Network interfaces: choosing one, and keeping a socket on it when it is removed and comes back.

use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, UdpSocket};
use std::time::Duration;

use if_addrs::IfAddr;

use super::address::Address;
use crate::failure::{Result, refuse};

/// How often an idle or failing socket looks for its interface again.
pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// An address, and the interface that `--interface` asks for.
#[derive(Clone, Copy)]
pub(crate) struct Route<'a> {
    pub(crate) address: Address,
    /// The name, the index or an address of a network interface.
    pub(crate) interface: Option<&'a str>,
}

impl Route<'_> {
    /// The interface that the user chose, by `--interface` or else by an IPv6 zone.
    pub(super) fn chosen_interface(&self) -> Result<Option<Interface>> {
        if self.interface.is_some() && !is_shared(self.address.socket.ip()) {
            refuse!("--interface is for multicast and broadcast, and {} is neither", self.address);
        }
        let Some(selector) = self.interface.or(self.address.zone) else { return Ok(None) };
        let Some(interface) = Interface::find(selector) else {
            let mut names: Vec<String> = addresses().into_iter().map(|entry| entry.name).collect();
            names.sort_unstable();
            names.dedup();
            refuse!("there is no interface `{selector}`; there are {}", names.join(", "));
        };
        Ok(Some(interface))
    }
}

/// A network interface, as it was when it was looked up.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Interface {
    /// The name, index or address by which the interface was asked for.
    selector: String,
    pub(super) name: String,
    pub(super) index: u32,
    ipv4: Option<Ipv4Addr>,
}

impl Interface {
    /// Looks up an interface by its name, by one of its addresses or by its index.
    pub(super) fn find(selector: &str) -> Option<Self> {
        let all = addresses();
        let is_selected = |entry: &&if_addrs::Interface| {
            entry.name == selector || selector.parse() == Ok(entry.ip())
        };
        let has_index = |entry: &&if_addrs::Interface| {
            entry.index.is_some_and(|index| selector.parse() == Ok(index))
        };
        let (name, index) = match all.iter().find(is_selected).or(all.iter().find(has_index)) {
            Some(entry) => (entry.name.clone(), entry.index?),
            None => (selector.to_owned(), index_of(selector)?),
        };
        let own = all.iter().filter(|entry| entry.index == Some(index) && entry.ip().is_ipv4());
        let ipv4 = match own.min_by_key(|entry| !is_selected(entry)).map(|entry| entry.ip()) {
            Some(IpAddr::V4(address)) => Some(address),
            _ => None,
        };
        Some(Self { selector: selector.to_owned(), name, index, ipv4 })
    }

    /// Every interface that has an address, once for each of its addresses.
    pub(super) fn all() -> impl Iterator<Item = Self> {
        addresses().into_iter().filter_map(|entry| {
            let ipv4 = if let IpAddr::V4(address) = entry.ip() { Some(address) } else { None };
            Some(Self { selector: entry.name.clone(), name: entry.name, index: entry.index?, ipv4 })
        })
    }

    pub(super) fn ipv4(&self) -> io::Result<Ipv4Addr> {
        self.ipv4.ok_or_else(|| {
            io::Error::other(format!("the interface `{}` has no IPv4 address", self.name))
        })
    }

    /// Gives an IPv6 `address` the zone of `interface`, which a link-local address needs.
    pub(super) fn scope(interface: Option<&Self>, mut address: SocketAddr) -> SocketAddr {
        if let (SocketAddr::V6(address), Some(interface)) = (&mut address, interface)
            && (address.ip().is_multicast() || address.ip().is_unicast_link_local())
        {
            address.set_scope_id(interface.index);
        }
        address
    }

    /// The interface as it is now. A VPN link may return under a new name with its old address, and
    /// a USB link under its old name with a new index.
    fn find_again(&self) -> Option<Self> {
        let found = Self::find(&self.selector).or_else(|| Self::find(&self.name))?;
        Some(Self { selector: self.selector.clone(), ..found })
    }
}

/// One entry for each address of each interface.
fn addresses() -> Vec<if_addrs::Interface> {
    if_addrs::get_if_addrs().unwrap_or_default()
}

/// Finds an interface that has no address, and so is missing from [`addresses`].
#[cfg(unix)]
#[expect(unsafe_code, reason = "the standard library has no `if_nametoindex`")]
fn index_of(name: &str) -> Option<u32> {
    let name = std::ffi::CString::new(name).ok()?;
    // SAFETY: `name` is a C string that outlives the call, which only reads it.
    Some(unsafe { libc::if_nametoindex(name.as_ptr()) }).filter(|&index| index != 0)
}

#[cfg(not(unix))]
fn index_of(_: &str) -> Option<u32> {
    None
}

/// Whether `address` is a multicast or broadcast address, which several receivers may share.
pub(super) fn is_shared(address: IpAddr) -> bool {
    let IpAddr::V4(address) = address else { return address.is_multicast() };
    let is_subnet_broadcast = |entry: &if_addrs::Interface| match &entry.addr {
        IfAddr::V4(own) => own.prefixlen < 31 && (own.ip | !own.netmask) == address,
        IfAddr::V6(_) => false,
    };
    address.is_multicast() || address.is_broadcast() || addresses().iter().any(is_subnet_broadcast)
}

/// Whether `address` is in the subnet of one of this machine's interfaces.
pub(super) fn is_on_link(address: Ipv4Addr) -> bool {
    addresses().iter().any(|entry| match &entry.addr {
        IfAddr::V4(own) => own.ip & own.netmask == address & own.netmask,
        IfAddr::V6(_) => false,
    })
}

/// A socket, and the interface that it is tied to, if any.
///
/// Group memberships and device bindings refer to an interface's index. An interface that is
/// removed and created again has a new index, so the old socket never works again.
pub(super) struct Attachment {
    pub(super) interface: Option<Interface>,
    /// `None` while the interface is absent or not yet usable.
    pub(super) socket: Option<UdpSocket>,
}

impl Attachment {
    /// Replaces the socket with one from `open` if the interface has changed, and returns whether
    /// there is a new socket.
    pub(super) fn refresh(
        &mut self,
        open: impl FnOnce(&Interface) -> io::Result<UdpSocket>,
    ) -> bool {
        let Some(old) = &mut self.interface else { return false };
        let current = old.find_again();
        if self.socket.is_some() && current.as_ref() == Some(old) {
            return false;
        }
        // The old socket must release its port first.
        self.socket = None;
        if let Some(current) = current {
            self.socket = open(&current).ok();
            *old = current;
        }
        self.socket.is_some()
    }
}
