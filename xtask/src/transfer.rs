//! The two ends of a large transfer over loopback UDP: a message, and a receiver whose output is checked.

use std::io::{BufRead, BufReader, Lines, Read, Write};
use std::net::SocketAddr;
use std::process::{ChildStderr, Command, ExitStatus, Stdio};
use std::thread::{self, JoinHandle};

use anyhow::{Context, Result, ensure};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tempfile::NamedTempFile;

use crate::network::Process;
use crate::trial::MIB;

/// A file for a [`Receiver`] of the same length.
pub(crate) fn message_file(mebibytes: u64) -> Result<NamedTempFile> {
    // In memory, so that no time goes to a disk.
    let mut file = NamedTempFile::new_in("/dev/shm")?;
    message(mebibytes).try_for_each(|piece| file.write_all(&piece))?;
    Ok(file)
}

/// `streamcode decode`, writing to a pipe.
pub(crate) struct Receiver {
    pub(crate) process: Process,
    pub(crate) address: SocketAddr,
    log: Lines<BufReader<ChildStderr>>,
    comparison: JoinHandle<bool>,
}

impl Receiver {
    /// Gives the `command` its arguments, and waits until it listens.
    pub(crate) fn start(mut command: Command, mebibytes: u64) -> Result<Self> {
        command.args(["decode", "udp://127.0.0.1:0", "-o", "-", "--timeout", "15"]);
        let mut process = Process(command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?);
        let mut log = BufReader::new(process.0.stderr.take().context("no log")?).lines();
        let listening = log.next().context("the receiver said nothing")??;
        let address =
            listening.strip_prefix("listening on udp://").context(listening.clone())?.parse()?;
        let output = process.0.stdout.take().context("no output")?;
        // With a short pipe, the command would wait for the scheduler to run the comparison.
        #[cfg(target_os = "linux")]
        nix::fcntl::fcntl(&output, nix::fcntl::F_SETPIPE_SZ(MIB as i32))?;
        let comparison = thread::spawn(move || is_message(output, mebibytes));
        Ok(Self { process, address, log, comparison })
    }

    /// Waits for the command's status and what it said. Success with a wrong output is an error.
    pub(crate) fn finish(mut self) -> Result<(ExitStatus, String)> {
        let said = self.log.collect::<Result<Vec<_>, _>>()?.join("\n");
        let status = self.process.0.wait()?;
        let matches = self.comparison.join().is_ok_and(|matches| matches);
        ensure!(matches || !status.success(), "the output is not the message");
        Ok((status, said))
    }
}

/// The same random message every time, a mebibyte at a time.
fn message(mebibytes: u64) -> impl Iterator<Item = Vec<u8>> {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(0);
    (0..mebibytes).map(move |_| {
        let mut piece = vec![0; MIB as usize];
        generator.fill_bytes(&mut piece);
        piece
    })
}

fn is_message(mut output: impl Read, mebibytes: u64) -> bool {
    let mut found = vec![0; MIB as usize];
    message(mebibytes).all(|piece| output.read_exact(&mut found).is_ok() && found == piece)
        && matches!(output.read(&mut found), Ok(0))
}
