//! Streams of files from a plain encoder that follows `docs/service.md`, with names that no sender gives.
//!
//! Every name aims at a target inside the test's own scratch folder.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use sha2::{Digest, Sha256};
use streamcode_stream::packet::record::Writer;
use streamcode_stream::packet::{self, Content, Key, Plan, Request};

use crate::records::events;
use crate::support::Scratch;

const TIME: i64 = 1_700_000_000_123_456_789;

fn entry(kind: u8, number: usize, name: &[u8], size: usize) -> Vec<u8> {
    let integers = [number as i64, size as i64, TIME].map(i64::to_le_bytes);
    [&[kind, 0], integers.as_flattened(), name].concat()
}

fn file(number: usize, name: &[u8], content: &[u8]) -> [Vec<u8>; 3] {
    let start = entry(1, number, name, content.len());
    let hash = Sha256::digest([&start, content].concat());
    [start, [&[2], content].concat(), [&[3], &hash[..]].concat()]
}

fn stream(records: &[Vec<u8>], key: Option<&Key>) -> Vec<u8> {
    let (mut writer, mut bytes) = (Writer::new(), Vec::new());
    records.iter().for_each(|record| writer.write(record, &mut bytes));
    let request = Request::new(None, 16 << 10).with_content(Content::Files);
    let plan = Plan::new(&request.with_keyed(key.is_some())).unwrap();
    key.map_or_else(
        || packet::encode(&plan, &bytes),
        |key| packet::encode_keyed(&plan, key, 1, &bytes),
    )
    .unwrap()
}

fn files_named(names: &[Vec<u8>]) -> Vec<Vec<u8>> {
    names.iter().enumerate().flat_map(|(number, name)| file(number, name, b"forged")).collect()
}

#[test]
fn the_sender_follows_the_specification_and_the_stored_stream_is_read() {
    let scratch = Scratch::new();
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/stored/files.stream");
    scratch.ok(&format!(
        "streamcode decode {} -o tree/; streamcode encode tree -o stream --memory 16k --lose 0",
        stored.display()
    ));
    assert_eq!(scratch.read("tree/a/b"), b"text");
    let ending = [entry(5, 0, b"a/b", 4), vec![6, 1, 0, 0, 0, 0, 0, 0, 0]];
    let expected = stream(&[&file(0, b"a/b", b"text")[..], &ending].concat(), None);
    let content = |stream: &[u8]| packet::decode(&packet::Options::new(), stream).unwrap();
    assert_eq!(content(&scratch.read("stream")), content(&expected));
    assert_eq!(content(&fs::read(stored).unwrap()), content(&expected));
}

#[test]
fn no_name_leaves_the_directory_or_replaces_the_receivers_own_files() {
    let scratch = Scratch::new();
    scratch.ok(
        "mkdir -p outside out/own; echo precious > outside/file; streamcode keygen -o out/own/key
         ln -s ../outside out/relative; ln -s $PWD/outside out/absolute; ln -s ../outside/file out/link
         ln -s ../outside/new out/dangling; ln -s own out/inward; ln out/own/key out/alias; mkfifo out/fifo",
    );
    let absolute = scratch.path("outside/new").into_os_string().into_string().unwrap();
    let (deep, long, wide) =
        ("d/".repeat(128) + "f", "x".repeat(256), ("y".repeat(200) + "/").repeat(3000) + "f");
    let mut names =
        vec![&*absolute, &deep, &long, &wide, "", ".", "..", "a//b", "a/", "./a", "a\0b"];
    names.extend([
        "../outside/file",
        "own/../../outside/new",
        "relative/file",
        "absolute/new",
        "link",
        "dangling",
    ]);
    names.extend([
        "own",
        "fifo",
        "own/key",
        "OWN/KEY",
        "inward/key",
        "alias",
        "state",
        "state/x",
        "status",
        "log",
    ]);
    names.extend([".streamcode-staging", ".streamcode-staging/2", ".StreamCode-staging/3", "good"]);
    let names: Vec<Vec<u8>> = names.into_iter().map(Vec::from).collect();
    let key = scratch.read("out/own/key");
    scratch.write("stream", &stream(&files_named(&names), Some(&Key::from_text(&key).unwrap())));

    let flags = "--key out/own/key --state out/state --status out/status 2> out/log";
    scratch.ends(&format!("streamcode decode stream -o out/ {flags}"), 3, "");
    assert_eq!(
        scratch.ok("grep -rlx forged . || :; ls outside; cat outside/file").text(),
        "./out/good\nfile\nprecious\n"
    );
    assert_eq!(scratch.ok("find out -type d | sort").text(), "out\nout/own\n");
    assert_eq!((scratch.read("out/own/key"), scratch.read("out/state").len()), (key, 64));
    assert_eq!(events(&scratch, "out/status", "file_lost").len(), names.len() - 1);
    assert!(scratch.read("out/log").len() < 20_000);
}

#[test]
fn odd_names_are_kept_and_cannot_corrupt_a_log() {
    let scratch = Scratch::new();
    let deepest = "d/".repeat(127) + &"f".repeat(255);
    let odd: [&[u8]; 7] = [
        b"a\nerror: forged",
        b"\x1b[2J\r\x7f\x08",
        b"\xff\xfe\x9b",
        "\u{9b}\u{2028}\u{202e}".as_bytes(),
        b"\"}\n{\"event\":\"file\"}",
        b"-rf `x` \\",
        deepest.as_bytes(),
    ];
    let names = odd.map(Vec::from);
    let reminders = names
        .iter()
        .enumerate()
        .map(|(index, name)| entry(5, 7 + index, &[b"lost/", &name[..]].concat(), 1));
    scratch.write(
        "stream",
        &stream(&files_named(&names).into_iter().chain(reminders).collect::<Vec<_>>(), None),
    );
    let run =
        scratch.ends("streamcode decode stream -o out/ --status status -q", 3, "7 files lost");
    for name in odd {
        assert_eq!(fs::read(scratch.path("out").join(OsStr::from_bytes(name))).unwrap(), b"forged");
    }
    for log in [run.stderr.as_bytes(), &scratch.read("status")] {
        assert!(log.iter().all(|byte| matches!(byte, b' '..=b'~' | b'\n')));
    }
    assert!(
        run.stderr.lines().count() == 8
            && run.stderr.lines().all(|line| line.starts_with("warning: "))
    );
    let files = events(&scratch, "status", "file");
    assert_eq!((files.len(), &files[2]["path_hex"]), (7, &"fffe9b".into()));
    assert_eq!(files[4]["path"].as_str().unwrap().as_bytes(), odd[4]);
}

#[test]
fn a_file_appears_only_if_its_size_name_and_hash_agree() {
    let scratch = Scratch::new();
    let [start, data, end] = file(0, b"file", b"text");
    for records in [
        vec![entry(1, 0, b"other", 4), data.clone(), end.clone()],
        vec![start.clone(), b"\x02test".to_vec(), end.clone()],
        vec![start.clone(), data.clone(), data.clone(), end.clone()],
        vec![start.clone(), end.clone()],
        vec![start, data.clone()],
        vec![data, end, vec![6, 255, 255, 255, 255, 255, 255, 255, 255]],
    ] {
        scratch.write("stream", &stream(&records, None));
        scratch.ends("mkdir -p out; streamcode decode stream -o out/", 3, "lost");
        assert_eq!(scratch.ok("ls -A out").text(), "");
    }
}
