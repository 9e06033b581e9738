//! The command as a service, over real sockets and a lossy link between network namespaces.

mod restarts;
mod tree;

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use tempfile::TempDir;

use crate::network::{ADDRESS, Link, Process};
use crate::shell::{self, execute};

const RANDOM_LOSS_PERCENT: u32 = 2;

#[derive(clap::Args)]
pub(crate) struct Options {
    #[command(subcommand)]
    experiment: Experiment,
    /// Run this build of the command, instead of making a release build.
    #[arg(long, global = true)]
    binary: Option<PathBuf>,
}

#[derive(clap::Subcommand)]
enum Experiment {
    /// Send a tree through random loss and an outage, first within the budget and then past it.
    Tree(tree::Options),
    /// Kill either end at random, and replay old frames to each new receiver.
    Restarts {
        #[arg(long, default_value_t = 100)]
        kills: u32,
    },
    /// The relay that `restarts` runs inside a namespace.
    #[command(hide = true)]
    Tap,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let site = || Site::new(options.binary.clone().map_or_else(shell::build_command, Ok)?);
    match &options.experiment {
        Experiment::Tree(options) => site()?.explain(|site| tree::run(site, options)),
        Experiment::Restarts { kills } => site()?.explain(|site| restarts::run(site, *kills)),
        Experiment::Tap => restarts::tap(),
    }
}

/// The link, and a scratch folder with a key in it where both ends run.
struct Site {
    binary: PathBuf,
    link: Link,
    folder: TempDir,
}

impl Site {
    fn new(binary: PathBuf) -> Result<Self> {
        let site =
            Self { binary: binary.canonicalize()?, link: Link::new()?, folder: TempDir::new()? };
        site.link.set_loss(RANDOM_LOSS_PERCENT)?;
        execute(Command::new(&site.binary).args(["keygen", "-q", "-o"]).arg(site.path("key")))?;
        Ok(site)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    fn encode(&self, arguments: &str) -> Result<Process> {
        self.start(self.link.sender(&self.binary).arg("encode"), arguments, "sender")
    }

    /// Starts a receiver, and waits until it listens.
    fn decode(&self, arguments: &str) -> Result<Process> {
        let receiver = self.start(
            self.link.receiver(&self.binary).args(["decode", ADDRESS]),
            arguments,
            "receiver",
        )?;
        wait_until("the receiver listens", || {
            Ok(self.read("receiver.log").contains("listening on"))
        })?;
        Ok(receiver)
    }

    /// Starts an `end` under the key, with a new `END.log` and `END.status`.
    fn start(&self, command: &mut Command, arguments: &str, end: &str) -> Result<Process> {
        let status = format!("{end}.status");
        File::create(self.path(&status))?;
        command.args(arguments.split_whitespace()).args(["--key", "key", "--status", &status]);
        command.stdin(Stdio::piped()).stderr(File::create(self.path(&format!("{end}.log")))?);
        Ok(Process(command.current_dir(&self.folder).spawn()?))
    }

    /// The lines of an `end`'s status that tell of `event`.
    fn events(&self, end: &str, event: &str) -> Vec<Value> {
        let (text, field) = (self.read(&format!("{end}.status")), format!("\"event\":\"{event}\""));
        text.lines().filter(|line| line.contains(&field)).flat_map(serde_json::from_str).collect()
    }

    /// A count in an `end`'s latest status.
    fn count(&self, end: &str, key: &str) -> u64 {
        self.events(end, "status").last().and_then(|line| line[key].as_u64()).unwrap_or(0)
    }

    /// Adds what both ends last said to the failure of an `experiment`.
    fn explain(&self, experiment: impl FnOnce(&Self) -> Result<()>) -> Result<()> {
        let files = ["sender.log", "sender.status", "receiver.log", "receiver.status"];
        let last_lines = |name: &str| {
            let text = self.read(name);
            let lines: Vec<&str> = text.lines().collect();
            format!("{name}:\n{}", lines[lines.len().saturating_sub(4)..].join("\n"))
        };
        experiment(self).with_context(|| files.map(last_lines).join("\n"))
    }
}

/// Polls `condition` every 10 ms, and returns how long it took to hold.
fn wait_until(what: &str, mut condition: impl FnMut() -> Result<bool>) -> Result<Duration> {
    let start = Instant::now();
    while !condition()? {
        ensure!(start.elapsed() < Duration::from_secs(60), "waited in vain until {what}");
        thread::sleep(Duration::from_millis(10));
    }
    Ok(start.elapsed())
}
