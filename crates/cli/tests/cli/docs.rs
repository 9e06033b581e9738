//! Runs the commands that the documentation shows.
//!
//! In a block fenced as `console`, each line that starts with `$ ` is run, in one folder for the
//! whole page. It must succeed, and print the lines shown under it, in that order; `...` stands for
//! any text. A block fenced as `console varies` is run without comparing.

use std::path::{Path, PathBuf};
use std::{fs, thread};

use crate::support::Scratch;

struct Example {
    command: String,
    shown: Vec<String>,
}

fn examples(page: &str) -> Vec<Example> {
    let (mut examples, mut lines) = (Vec::<Example>::new(), page.lines().map(str::trim));
    while let Some(fence) = lines.find(|line| line.starts_with("```console")) {
        let mut block = lines.by_ref().take_while(|&line| line != "```");
        while let Some(line) = block.next() {
            if let Some(command) = line.strip_prefix("$ ") {
                let mut command = command.to_owned();
                while command.ends_with(['\\', '|']) {
                    command = format!("{command}\n{}", block.next().unwrap());
                }
                examples.push(Example { command, shown: Vec::new() });
            } else if !fence.ends_with("varies") && !line.is_empty() {
                examples.last_mut().unwrap().shown.push(line.to_owned());
            }
        }
    }
    examples.retain(|example| !matches!(example.command.split(' ').next(), Some("cargo" | "git")));
    examples
}

fn matches(shown: &str, line: &str) -> bool {
    let Some((head, tail)) = shown.split_once("...") else { return shown == line };
    line.strip_prefix(head).is_some_and(|rest| {
        (0..=rest.len()).any(|skipped| rest.get(skipped..).is_some_and(|rest| matches(tail, rest)))
    })
}

/// Runs a page's examples, and returns how many there were.
fn check(path: &Path) -> usize {
    let (scratch, examples) = (Scratch::new(), examples(&fs::read_to_string(path).unwrap()));
    for Example { command, shown } in &examples {
        let run = scratch.run(&format!("exec 2>&1\n{command}"));
        let (text, page) = (run.text(), path.display());
        assert_eq!(run.status, Some(0), "{page}\n$ {command}\n{text}");
        let mut lines = text.lines().map(str::trim);
        for shown in shown {
            let is_printed = lines.any(|line| matches(shown, line));
            assert!(is_printed, "{page} shows\n{shown}\nbut it is\n$ {command}\n{text}");
        }
    }
    examples.len()
}

#[test]
fn documented_commands_work_as_shown() {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut pages: Vec<PathBuf> = vec![package.join("README.md")];
    // A packaged crate has only its own page.
    let root = package.join("../..");
    if root.join("xtask/src/install.rs").exists() {
        let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
        pages.extend(docs.filter(|path| path.extension().is_some_and(|end| end == "md")));
        pages.extend(Some(root.join("README.md")).filter(|path| path.exists()));
    }
    let examples: usize = thread::scope(|scope| {
        let checks: Vec<_> = pages.iter().map(|page| scope.spawn(|| check(page))).collect();
        checks.into_iter().map(|check| check.join().unwrap()).sum()
    });
    assert!(examples > 0);
}

#[test]
fn dots_stand_for_any_text() {
    assert!(matches("a ... c...", "a b c") && matches("...", "é"));
    assert!(!matches("a ... c", "a b c d") && !matches("a", "ab"));
}
