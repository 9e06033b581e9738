//! Builds the `no_std` receiver, sends it jammed commands, and reports what it took.

use std::fmt::Write;
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, ensure};
use streamcode_adversary::{Attack, Orders};
use streamcode_stream::Plan;

use crate::trial::Trial;

pub(crate) fn run() -> anyhow::Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let (source, target) =
        (root.join("crates/stream/examples/receiver"), root.join("target/receiver"));
    let mut build = Command::new(env!("CARGO"));
    build
        .args(["build", "--release", "--locked", "--target-dir"])
        .arg(&target)
        .current_dir(&source);
    ensure!(build.status()?.success(), "the receiver does not build");
    let receiver = target.join("release/receiver");

    let plan: Plan = fs::read_to_string(source.join("commands.plan"))?.parse()?;
    let (trial, file) = (Trial::new(plan, 0), tempfile::NamedTempFile::new()?);
    let (clean, expected, mut stack) = (trial.encode()?, plot(&trial.message)?, 0);
    for attack in Attack::against(&plan) {
        fs::write(&file, trial.jam(&clean, &[Orders::new(attack)])?)?;
        let output = Command::new(&receiver).stdin(File::open(&file)?).output()?;
        let log = String::from_utf8(output.stderr)?;
        ensure!(output.status.success(), "the receiver failed under {attack}: {log}");
        ensure!(output.stdout == expected.as_bytes(), "the receiver went astray under {attack}");
        let used = log.strip_prefix("stack ").with_context(|| format!("unexpected log: {log}"))?;
        stack = stack.max(used.trim().parse()?);
    }

    let sections =
        Command::new("size").arg("-A").arg(&receiver).output().context("cannot run size")?;
    let sections = String::from_utf8(sections.stdout)?;
    let bytes = |names: &[&str]| -> u64 {
        let rows = sections.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
        let named = rows.filter(|row| row.len() == 3 && names.contains(&row[0]));
        named.filter_map(|row| row[1].parse::<u64>().ok()).sum()
    };
    println!(
        "{} commands obeyed under every jammer, on the host only: {plan}\n",
        plan.message_bytes() / 3
    );
    println!("| Part | Bytes |\n|---|--:|");
    println!("| Buffer | {} |\n| Stack | {stack} |", plan.memory_bytes());
    println!("| Constant tables and strings | {} |", bytes(&[".rodata", ".data.rel.ro"]));
    println!("| Code | {} |", bytes(&[".text"]));
    Ok(())
}

/// What a plotter prints for these commands.
fn plot(commands: &[u8]) -> anyhow::Result<String> {
    let (mut x, mut y, mut log) = (0, 0, String::new());
    for &[pen, right, up] in commands.as_chunks().0 {
        (x, y) = (x + i32::from(right.cast_signed()), y + i32::from(up.cast_signed()));
        writeln!(log, "{} {x} {y}", ["move", "draw"][usize::from(pen % 2)])?;
    }
    Ok(log)
}
