//! Three network namespaces in a row. They have no names, so nothing outlives the experiment, and
//! the machine's own network is never touched.

use std::ffi::OsStr;
use std::net::Ipv4Addr;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, ensure};

use crate::network::{Process, inside, namespace};

/// Holds the namespace that the experiment was started in, once it has started itself again.
const OUTER: &str = "STREAMCODE_XTASK_OUTER_NETWORK";

pub(super) struct Network {
    pub(super) sender: Host,
    pub(super) receiver: Host,
}

/// A namespace with a cable to this process's.
pub(super) struct Host {
    holder: Process,
    pub(super) address: Ipv4Addr,
    /// This process's end of the cable.
    pub(super) gateway: Ipv4Addr,
}

impl Network {
    /// In the first process this runs the same command again in a new namespace, with any `built`
    /// binary, and returns `None` once that has succeeded. In the second it lays the cables.
    pub(super) fn enter(built: Option<&Path>) -> anyhow::Result<Option<Self>> {
        let own = fs::read_link("/proc/self/ns/net").context("this needs Linux")?;
        if env::var_os(OUTER).is_some_and(|outer| outer != own) {
            return Ok(Some(Self { sender: Host::new(1)?, receiver: Host::new(2)? }));
        }
        let mut again = Command::new("unshare");
        again.arg("--net").arg(env::current_exe()?).args(env::args_os().skip(1)).env(OUTER, own);
        if let Some(binary) = built {
            again.arg("--binary").arg(binary);
        }
        let status = again.status().context("cannot run unshare")?;
        ensure!(status.success(), "the experiment failed, or may not make network namespaces");
        Ok(None)
    }
}

impl Host {
    fn new(subnet: u8) -> anyhow::Result<Self> {
        let [address, gateway] = [2, 1].map(|end| Ipv4Addr::new(10, 0, subnet, end));
        let host = Self { holder: namespace()?, address, gateway };

        let (name, id) = (format!("cable{subnet}"), host.holder.0.id());
        ip(Command::new("ip"), &format!("link add {name} type veth peer {name} netns {id}"))?;
        ip(Command::new("ip"), &format!("address add {gateway}/24 dev {name}"))?;
        ip(Command::new("ip"), &format!("link set {name} up"))?;
        ip(host.command("ip"), &format!("address add {address}/24 dev {name}"))?;
        ip(host.command("ip"), &format!("link set {name} up"))?;
        Ok(host)
    }

    /// A command that runs `program` in this namespace, under the command's own process number.
    pub(super) fn command(&self, program: impl AsRef<OsStr>) -> Command {
        inside(&self.holder, program)
    }
}

fn ip(mut command: Command, arguments: &str) -> anyhow::Result<()> {
    let status = command.args(arguments.split(' ')).status().context("cannot run ip")?;
    ensure!(status.success(), "`ip {arguments}` failed");
    Ok(())
}
