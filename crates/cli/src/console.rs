//! Results on standard output; notes, warnings and progress on standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use crate::failure::{Failure, Result};

static QUIET: AtomicBool = AtomicBool::new(false);

pub(crate) fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

/// Prints a line of the command's result.
pub(crate) fn print(line: impl Display) -> Result {
    writeln!(io::stdout(), "{line}").map_err(|error| Failure::writing("standard output", &error))
}

pub(crate) fn print_json(value: &impl Serialize) -> Result {
    print(serde_json::to_string_pretty(value).expect("plain records always serialise"))
}

/// Writes a line to standard error in one piece, since the commands of a pipeline share it.
pub(crate) fn say(line: impl Display) {
    // There is nowhere left to report a failure.
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

pub(crate) fn warn(line: impl Display) {
    say(format_args!("warning: {line}"));
}

/// Tells the user why the command ended early.
pub(crate) fn report(failure: &Failure) {
    match failure {
        Failure::ClosedPipe | Failure::Stopped => {}
        Failure::Undecoded(cause) | Failure::Refused(cause) => say(format_args!("error: {cause}")),
        Failure::BeyondBudget(cause) => warn(cause),
    }
}

/// Says what `--quiet` hides.
pub(crate) fn note(line: impl Display) {
    if !QUIET.load(Ordering::Relaxed) {
        say(line);
    }
}

/// A bar that shows only on a terminal, and leaves nothing behind.
pub(crate) fn progress(label: &'static str, length: u64) -> ProgressBar {
    indicator(label, "{prefix} [{wide_bar}] {percent:>3}%, {eta} left{msg}", length)
}

/// The same for a stream with no end, which shows the bytes so far.
pub(crate) fn counter(label: &'static str) -> ProgressBar {
    indicator(label, "{prefix} {binary_bytes}, {binary_bytes_per_sec}{msg}", 0)
}

/// The same for work of unknown length.
pub(crate) fn spinner(label: &'static str) -> ProgressBar {
    let spinner = indicator(label, "{prefix} {spinner} {elapsed}", 0);
    if !spinner.is_hidden() {
        spinner.enable_steady_tick(Duration::from_millis(100));
    }
    spinner
}

fn indicator(label: &'static str, template: &str, length: u64) -> ProgressBar {
    if QUIET.load(Ordering::Relaxed) || !io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template(template).expect("the templates are well formed");
    ProgressBar::new(length)
        .with_style(style.progress_chars("=> "))
        .with_prefix(label)
        .with_finish(ProgressFinish::AndClear)
}
