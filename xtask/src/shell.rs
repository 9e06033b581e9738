//! Running other programs.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

/// The root of the workspace.
pub(crate) fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this package is in a workspace")
}

/// The cargo that started this program.
pub(crate) fn cargo() -> OsString {
    env::var_os("CARGO").unwrap_or_else(|| "cargo".into())
}

/// Makes a release build of the command, and returns its path.
pub(crate) fn build_command() -> Result<PathBuf> {
    let mut build = Command::new(cargo());
    build.args(["build", "--release", "--locked", "-p", "streamcode", "--target-dir", "target"]);
    execute(build.current_dir(checkout()))?;
    Ok(checkout().join("target/release/streamcode"))
}

/// Runs a command that must succeed, and returns its standard output.
pub(crate) fn execute(command: &mut Command) -> Result<String> {
    Ok(String::from_utf8(execute_for_bytes(command)?)?)
}

/// The same for output that is not text.
pub(crate) fn execute_for_bytes(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot start {command:?}"))?;
    let said = String::from_utf8_lossy(&output.stdout);
    ensure!(output.status.success(), "{said}{command:?} ended with {}", output.status);
    Ok(output.stdout)
}
