//! Timing beside `md5sum`, and checking what was timed.

use std::io::{self, Write};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use cpu_time::ThreadTime;

use crate::trial::MIB;

/// `md5sum` reads at least this much, so that starting it and reading its clock do not count.
const PEER_BYTES: u64 = 32 * MIB;

/// The least time for which work is repeated between two runs of `md5sum`.
const TURN_SECONDS: f64 = 0.03;

/// Work is not repeated once it has taken this long.
const ENOUGH_SECONDS: f64 = 2.0;

/// The best time of `work` over that of `md5sum` for the file `stream`, run in turns.
pub(super) fn race(stream: &Path, runs: u32, mut work: impl FnMut() -> Result<()>) -> Result<f64> {
    let mut ours = f64::INFINITY;
    let mut theirs = f64::INFINITY;
    let began = ThreadTime::now();
    for _ in (0..runs).take_while(|_| began.elapsed().as_secs_f64() < ENOUGH_SECONDS) {
        theirs = theirs.min(md5sum_seconds(stream)?);
        // `md5sum` goes over a short stream many times, with a warm cache, so the work does too.
        let turn = ThreadTime::now();
        while turn.elapsed().as_secs_f64() < TURN_SECONDS {
            let start = ThreadTime::now();
            work()?;
            ours = ours.min(start.elapsed().as_secs_f64());
        }
    }
    Ok(ours / theirs)
}

/// The processor time that `md5sum` takes for the file, as the shell reports it.
fn md5sum_seconds(file: &Path) -> Result<f64> {
    let copies = PEER_BYTES.div_ceil(file.metadata()?.len()) as usize;
    let peer = Command::new("bash")
        .args(["-c", r#"TIMEFORMAT='%3U %3S'; time md5sum "$@""#, "md5sum"])
        .args(vec![file; copies])
        .env("LC_ALL", "C")
        .output()
        .context("cannot run bash, which times md5sum")?;
    let times = String::from_utf8_lossy(&peer.stderr);
    ensure!(peer.status.success(), "md5sum failed: {times}");
    let total: Result<f64, _> = times.split_whitespace().map(str::parse::<f64>).sum();
    Ok(total.with_context(|| format!("cannot read the times {times:?}"))? / copies as f64)
}

/// A sink that takes only these bytes.
pub(super) struct Expected<'a>(pub(super) &'a [u8]);

impl Write for Expected<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let rest = self.0.strip_prefix(bytes);
        self.0 = rest.ok_or_else(|| io::Error::other("the bytes are not the expected ones"))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
