//! A one-way link between two network namespaces, which loses packets on demand.
//!
//! It needs root, util-linux, iproute2 and nftables. Each namespace lives as long as one process that
//! waits on a pipe from this one, so nothing is left behind, and the machine's own network is untouched.

use std::ffi::OsStr;
use std::fs;
use std::io::Read;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result};

use crate::shell::execute;

/// Where the receiving end listens.
pub(crate) const ADDRESS: &str = "udp://10.0.1.2:9000";

pub(crate) struct Link {
    sending: Process,
    receiving: Process,
}

impl Link {
    pub(crate) fn new() -> Result<Self> {
        let link = Self { sending: namespace()?, receiving: namespace()? };
        let peer = link.receiving.0.id();
        let mac = "02:00:00:00:00:02";
        // As across a data diode, the sender is told its neighbour and hears nothing from it. With
        // `gso_max_segs 1` batches are cut up before the cable, so that a loss takes one datagram.
        let sending = format!(
            "ip link add cable gso_max_segs 1 type veth peer cable address {mac} netns {peer}
             ip address add 10.0.1.1/24 dev cable; ip link set cable up; ip link set lo up
             ip neighbour add 10.0.1.2 lladdr {mac} dev cable"
        );
        execute(link.sender("sh").args(["-ec", &sending]))?;
        let receiving =
            "ip address add 10.0.1.2/24 dev cable; ip link set cable up; ip link set lo up
             nft add table ip link
             nft add chain ip link out '{ type filter hook output priority 0; }'
             nft add rule ip link out oifname cable drop
             nft add chain ip link loss '{ type filter hook input priority 0; }'";
        execute(link.receiver("sh").args(["-ec", receiving]))?;
        Ok(link)
    }

    /// A command that runs at the sending end.
    pub(crate) fn sender(&self, program: impl AsRef<OsStr>) -> Command {
        inside(&self.sending, program)
    }

    pub(crate) fn receiver(&self, program: impl AsRef<OsStr>) -> Command {
        inside(&self.receiving, program)
    }

    /// From now on each packet is lost with this chance. 100 is an outage.
    pub(crate) fn set_loss(&self, percent: u32) -> Result<()> {
        let chance = if percent < 100 {
            format!("numgen random mod 100 < {percent}")
        } else {
            String::new()
        };
        let rules =
            format!("flush chain ip link loss; add rule ip link loss iifname cable {chance} drop");
        execute(self.receiver("nft").arg(rules)).map(drop)
    }
}

pub(crate) fn namespace() -> Result<Process> {
    let mut unshare = Command::new("unshare");
    unshare.args(["--net", "sh", "-c", "echo; exec cat"]);
    let mut holder = Process(unshare.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?);
    // Until this line arrives, the holder may still be in the machine's own namespace.
    let said = holder.0.stdout.as_mut().context("no pipe")?.read_exact(&mut [0]);
    said.context("cannot make a network namespace; this needs root")?;
    Ok(holder)
}

pub(crate) fn inside(namespace: &Process, program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new("nsenter");
    command.args(["--net", "--target", &namespace.0.id().to_string()]).arg(program);
    command
}

/// A child that is killed if the experiment ends first.
pub(crate) struct Process(pub(crate) Child);

impl Process {
    /// The most that has been resident so far.
    pub(crate) fn peak_bytes(&self) -> Option<u64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.0.id())).ok()?;
        let kibibytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
        Some(1024 * kibibytes.parse::<u64>().ok()?)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}
