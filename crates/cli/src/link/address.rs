//! Parses `udp://HOST:PORT`, with its optional multicast source and IPv6 zone.

use std::fmt;
use std::net::{IpAddr, Ipv6Addr, SocketAddr, ToSocketAddrs};
use std::path::Path;

use crate::failure::{Failure, Result, refuse};

const SCHEME: &str = "udp://";

type Parsed<T> = std::result::Result<T, String>;

/// A UDP endpoint. With no host, it is the wildcard address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Address {
    pub(super) socket: SocketAddr,
    /// The sender of a source-specific multicast channel: `SOURCE@GROUP`.
    pub(super) source: Option<IpAddr>,
    /// The interface after `%` in an IPv6 address. It is kept as text, since an interface that is
    /// removed comes back with a new index.
    pub(super) zone: Option<&'static str>,
}

impl Address {
    /// The address that `argument` names, or `None` if the argument is a path.
    pub(crate) fn named(argument: &Path) -> Result<Option<Self>> {
        let text = argument.to_string_lossy();
        let Some((scheme, rest)) = text.split_once(':') else { return Ok(None) };
        let is_udp = scheme.eq_ignore_ascii_case("udp");
        // One letter is a drive on Windows.
        let is_scheme = scheme.len() > 1 && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric());
        match rest.strip_prefix("//") {
            Some(rest) if is_udp => Self::parse(rest).map(Some).map_err(|cause| {
                Failure::Refused(format!("cannot use the address `{text}`: {cause}"))
            }),
            Some(_) if is_scheme && !Path::new(&format!("{scheme}:")).exists() => {
                refuse!("cannot use the address `{text}`: the only kind is {SCHEME}HOST:PORT")
            }
            None if is_udp && !argument.exists() => {
                refuse!("`{text}` is no address: write {SCHEME}HOST:PORT, or ./{text} for a file")
            }
            _ => Ok(None),
        }
    }

    fn parse(text: &str) -> Parsed<Self> {
        // The source may be empty: media players write a bare `@` before an address to listen on.
        let text = text.trim_start_matches('@').trim_end_matches('/');
        let (source, text) = text.split_once('@').unwrap_or(("", text));
        let Some((host, port)) = text.rsplit_once(':').filter(|_| !text.ends_with(']')) else {
            return Err(format!("it has no port; write {SCHEME}HOST:PORT"));
        };
        let (host, zone) = split_host(host)?;
        let port: u16 = port.parse().map_err(|_| "the port must be a number up to 65535")?;
        let ip = if host.is_empty() { Ipv6Addr::UNSPECIFIED.into() } else { resolve(host, true)? };
        let source = Some(source).filter(|source| !source.is_empty());
        let source = source.map(|source| source_of(ip, source)).transpose()?;
        // A command parses an address once or twice, and the leak lets `Address` be `Copy`.
        let zone = zone.map(|zone| &*zone.to_owned().leak());
        Ok(Self { socket: SocketAddr::new(ip, port), source, zone })
    }
}

/// Removes the brackets of an IPv6 address, and splits off its zone.
fn split_host(host: &str) -> Parsed<(&str, Option<&str>)> {
    let Some(inner) = host.strip_prefix('[').and_then(|host| host.strip_suffix(']')) else {
        if host.contains([':', '[', ']']) {
            return Err(format!("an IPv6 address goes in brackets, as in {SCHEME}[::1]:9000"));
        }
        return Ok((host, None));
    };
    let (host, zone) = inner.split_once('%').map_or((inner, None), |(ip, zone)| (ip, Some(zone)));
    match host.parse() {
        Ok(IpAddr::V4(_)) if zone.is_some() => {
            Err("only an IPv6 address has a zone; use --interface".to_owned())
        }
        // Zone 0 is the default zone.
        Ok(_) => Ok((host, zone.filter(|&zone| zone != "0"))),
        Err(_) => Err(format!("`{host}` is not an IP address")),
    }
}

/// Looks up `host`. Both ends of a link must choose the same family for a name that has both.
fn resolve(host: &str, prefers_ipv4: bool) -> Parsed<IpAddr> {
    if let Ok(ip) = host.parse::<IpAddr>() {
        return Ok(ip.to_canonical());
    }
    // The resolver would read `10.1` as 10.0.0.1, and ask a name server about `1.2.3.456`.
    if host.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
        return Err(format!("`{host}` is not an IP address"));
    }
    let found = (host, 0).to_socket_addrs().map_err(|error| error.to_string())?;
    let chosen = found.map(|found| found.ip()).min_by_key(|ip| ip.is_ipv4() != prefers_ipv4);
    chosen.ok_or_else(|| "the host has no address".to_owned())
}

/// Reads the `SOURCE` of `SOURCE@GROUP`.
fn source_of(group: IpAddr, text: &str) -> Parsed<IpAddr> {
    if !group.is_multicast() {
        return Err(format!("SOURCE@GROUP needs a multicast group, and {group} is not one"));
    }
    let (host, None) = split_host(text)? else {
        return Err("the zone goes after the group, not after the source".to_owned());
    };
    let source = resolve(host, group.is_ipv4())?;
    if source.is_ipv4() != group.is_ipv4() {
        return Err("the source and the group must both be IPv4, or both IPv6".to_owned());
    }
    if source.is_multicast() || source.is_unspecified() {
        return Err(format!("the source must be the sender's own address, not {source}"));
    }
    Ok(source)
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(SCHEME)?;
        match self.source {
            Some(IpAddr::V4(source)) => write!(f, "{source}@")?,
            Some(IpAddr::V6(source)) => write!(f, "[{source}]@")?,
            None => {}
        }
        match self.zone {
            Some(zone) => write!(f, "[{}%{zone}]:{}", self.socket.ip(), self.socket.port()),
            None => write!(f, "{}", self.socket),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_are_told_from_paths() {
        let read = |text| Address::named(Path::new(text)).unwrap().map(|found| found.to_string());
        for (text, address) in [
            ("UDP://127.0.0.1:9000/", "udp://127.0.0.1:9000"),
            ("udp://@239.1.2.3:9000", "udp://239.1.2.3:9000"),
            ("udp://[::1]:9000", "udp://[::1]:9000"),
            ("udp://:9000", "udp://[::]:9000"),
            ("udp://[::ffff:127.0.0.1]:9000", "udp://127.0.0.1:9000"),
            ("udp://[FF15::1%eth0]:9000", "udp://[ff15::1%eth0]:9000"),
            ("udp://192.0.2.1@232.1.2.3:9000", "udp://192.0.2.1@232.1.2.3:9000"),
            ("udp://[fd00::1]@[ff35::1%2]:9000", "udp://[fd00::1]@[ff35::1%2]:9000"),
        ] {
            assert_eq!(read(text).as_deref(), Some(address));
        }
        for path in ["udp", "./udp:9000", "12:30.sc", "C://streams/a.sc", "-"] {
            assert_eq!(read(path), None, "{path}");
        }
    }

    #[test]
    fn a_bad_source_or_zone_is_refused_with_the_cause() {
        for (text, cause) in [
            ("192.0.2.1@192.0.2.2:9000", "needs a multicast group"),
            ("192.0.2.1@:9000", "needs a multicast group"),
            ("192.0.2.1@[ff35::1]:9000", "both be IPv4"),
            ("232.1.1.1@232.1.2.3:9000", "sender's own address"),
            ("192.0.2@232.1.2.3:9000", "not an IP address"),
            ("fd00::1@[ff35::1]:9000", "brackets"),
            ("[fe80::1%eth0]@[ff35::1]:9000", "after the group"),
            ("[239.1.2.3%eth0]:9000", "only an IPv6 address"),
        ] {
            let refusal = Address::parse(text).unwrap_err();
            assert!(refusal.contains(cause), "{text}: {refusal}");
        }
    }
}
