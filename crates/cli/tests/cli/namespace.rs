//! Hosts and cables made of Linux network namespaces and veth pairs.
//!
//! A namespace has no name. It lives as long as one process that waits on a pipe from the test, so
//! even a killed test leaves nothing behind, and the machine's own network is never touched.

use std::io::{self, Read, Write};
use std::process::{Child, Command, Stdio};
use std::thread;

use crate::support::{Run, Running, Scratch, wait_until};

/// Whether the `probe` script succeeds. If not, says that the calling test is skipped, and why.
pub(crate) fn is_possible(probe: &str) -> bool {
    let run = Scratch::new().run(probe);
    if run.status != Some(0) {
        let test = thread::current().name().unwrap_or_default().to_owned();
        let line = format!("SKIPPED {test}: `{probe}` failed: {}\n", run.stderr.trim());
        // The harness would hide `eprintln!` in a test that passes.
        io::stderr().write_all(line.as_bytes()).unwrap();
    }
    run.status == Some(0)
}

/// Needs root, util-linux and iproute2, and a kernel with veth and IPv6.
pub(crate) fn has_networks() -> bool {
    is_possible("unshare --net nsenter ip link add type veth && test -d /proc/sys/net/ipv6")
}

/// Needs nftables too.
pub(crate) fn has_firewalls() -> bool {
    has_networks() && is_possible("unshare --net nft add table inet probe")
}

/// A network namespace whose commands run in a scratch folder.
pub(crate) struct Host<'a> {
    scratch: &'a Scratch,
    holder: Child,
}

impl<'a> Host<'a> {
    pub(crate) fn new(scratch: &'a Scratch) -> Self {
        let mut unshare = Command::new("unshare");
        unshare.args(["--net", "sh", "-c", "echo; exec cat"]);
        let mut holder = unshare.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        // Until this line arrives, the holder may still be in the machine's own namespace.
        holder.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        let host = Self { scratch, holder };
        // Duplicate address detection would keep each IPv6 address unusable for a second.
        host.ok("ip link set lo up; echo 0 > /proc/sys/net/ipv6/conf/default/accept_dad");
        host
    }

    /// Wraps `script`, which must hold no single quote, to run in this namespace.
    fn inside(&self, script: &str) -> String {
        assert!(!script.contains('\''));
        format!("exec nsenter --net --target {} bash -ec '{script}'", self.holder.id())
    }

    #[track_caller]
    pub(crate) fn ok(&self, script: &str) -> Run {
        self.scratch.ok(&self.inside(script))
    }

    #[track_caller]
    pub(crate) fn refuses(&self, script: &str, cause: &str) {
        self.scratch.refuses(&self.inside(script), cause);
    }

    /// Starts the command in the background.
    pub(crate) fn start(&self, arguments: &str) -> Running {
        Running::new(&mut self.scratch.shell(&self.inside(&format!("exec streamcode {arguments}"))))
    }

    /// Starts `decode`, and waits until it is listening.
    #[track_caller]
    pub(crate) fn listen(&self, arguments: &str) -> Running {
        let receiver = self.start(&format!("decode {arguments}"));
        wait_until(|| receiver.said().contains('\n'));
        assert!(receiver.said().starts_with("listening on"), "{}", receiver.said());
        receiver
    }

    /// Runs a cable to `peer`, with an interface called `name` at each end. Each interface has only
    /// its automatic `fe80::` address.
    pub(crate) fn plug(&self, peer: &Host<'_>, name: &str) {
        self.ok(&format!("ip link add {name} type veth peer {name} netns {}", peer.holder.id()));
        for host in [self, peer] {
            host.ok(&format!("ip link set {name} up"));
        }
        let show = format!("ip -6 address show dev {name} scope link -tentative");
        for host in [self, peer] {
            wait_until(|| host.ok(&show).text().contains("fe80::"));
        }
    }

    /// [`Host::plug`], and then [`Host::configure`].
    pub(crate) fn connect(&self, peer: &Host<'_>, name: &str, subnet: u8) {
        self.plug(peer, name);
        self.configure(peer, name, subnet);
    }

    /// Gives this end of a cable `10.0.N.1` and `fd00:N::1`. The peer's addresses end in 2.
    pub(crate) fn configure(&self, peer: &Host<'_>, name: &str, subnet: u8) {
        for (host, end) in [(self, 1), (peer, 2)] {
            host.ok(&format!(
                "ip address add 10.0.{subnet}.{end}/24 broadcast + dev {name}
                 ip address add fd00:{subnet}::{end}/64 dev {name} nodad"
            ));
        }
    }
}

impl Drop for Host<'_> {
    fn drop(&mut self) {
        let _ = self.holder.kill().and_then(|()| self.holder.wait());
    }
}
