//! Trees of files, through loss, and from a folder that is watched.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Write;
use std::process::Stdio;

use crate::records::{ENDLESS, events, terminate};
use crate::support::{Running, Scratch, random_bytes, wait_until};
use crate::udp::Station;

const LIST: &str = "find . -mindepth 1 \\( -type f -printf '%p %s %T@ %m\\n' -o -print \\) | sort";

/// A folder with a key, and a `tree` of 300 files.
fn planted() -> Scratch {
    let scratch = Scratch::new();
    scratch.ok("streamcode keygen -o key; mkdir -p tree/{0,1,2/deep/er} tree/empty/inside");
    for number in 0..300 {
        let size = [0, 1, 700, 16_384, 3000][number % 5] + usize::from(number == 150) * 200_000;
        scratch.write(&format!("tree/{}/{number}", number % 3), &random_bytes(size, number as u64));
    }
    scratch.ok(
        "chmod +x tree/0/3; touch -d 1960-01-01 tree/1/1; mv tree/2/2 'tree/2/deep/er/naïve file'",
    );
    scratch
}

fn paths(scratch: &Scratch, event: &str) -> BTreeSet<String> {
    events(scratch, "status", event)
        .iter()
        .map(|line| line["path"].as_str().unwrap().into())
        .collect()
}

#[test]
fn a_tree_arrives_whole_through_loss_and_an_outage_and_is_written_once() {
    let scratch = planted();
    let before = scratch.ok(&format!("cd tree; {LIST}")).text();
    scratch.ok(
        "streamcode encode tree -o stream --memory 128k --lose 128k --random-loss 2% --key key --settle 0
         streamcode jam stream -o thinned --attack random --fraction 2% --packets 20
         { head -c 900000 thinned; tail -c +1020001 thinned; } > heard",
    );
    let decode = "streamcode decode heard -o copy/ --key key --status status";
    scratch.ends(&format!("{decode}; diff -r tree copy"), 0, "decoded 300 files");
    for tree in ["tree", "copy"] {
        assert_eq!(scratch.ok(&format!("cd {tree}; {LIST}")).text(), before);
    }
    let inodes = scratch.ok("ls -Ri copy").text();
    scratch.ends(decode, 0, "decoded 0 files, 0 bytes, and already had 300");
    assert_eq!(
        (scratch.ok("ls -Ri copy").text(), events(&scratch, "status", "file").len()),
        (inodes, 300)
    );
    // The same size and time, but other bytes.
    scratch.ok("cp -p copy/1/1 time; printf x > copy/1/1; touch -r time copy/1/1");
    scratch.ends(&format!("{decode}; diff -r tree copy"), 0, "decoded 1 file,");
}

#[test]
fn past_the_budget_only_the_files_in_the_gap_are_lost_and_each_is_named() {
    let scratch = planted();
    scratch.ok(&format!("streamcode encode tree -o stream {ENDLESS} --settle 0 --status sent; rmdir -p tree/empty/inside || :"));
    let sent: Vec<_> = events(&scratch, "sent", "file")
        .iter()
        .map(|line| line["path"].as_str().unwrap().to_owned())
        .collect();
    let length = scratch.read("stream").len();
    for (start, end) in
        [(0, 10), (30, 35), (45, 50), (10, 90)].map(|(a, b)| (length * a / 100, length * b / 100))
    {
        let run = scratch.ends(
            &format!(
                "rm -rf copy status; {{ head -c {start} stream; tail -c +{end} stream; }} > heard
                 streamcode decode heard -o copy/ --status status"
            ),
            3,
            "lost",
        );
        let (written, lost) = (paths(&scratch, "file"), paths(&scratch, "file_lost"));
        let in_gap: Vec<_> = sent
            .iter()
            .skip_while(|path| !lost.contains(*path))
            .take_while(|path| lost.contains(*path))
            .collect();
        for path in &sent {
            let copy = fs::read(scratch.path(&format!("copy/{path}"))).ok();
            assert_eq!(copy, written.contains(path).then(|| scratch.read(&format!("tree/{path}"))));
            assert_ne!(written.contains(path), in_gap.contains(&path), "{path}");
            assert_eq!(run.stderr.contains(&format!("lost `{path}`")), lost.contains(path));
        }
        assert!(
            in_gap.len() <= 300 * (end - start) / length * 3 / 2 + 10
                && !run.stderr.contains("no name")
        );
        assert_eq!(scratch.ok("find copy -type f").text().lines().count(), written.len());
    }
}

#[test]
fn a_second_pass_makes_up_for_a_gap_in_the_first() {
    planted().ends(
        &format!(
            "streamcode encode tree -o stream {ENDLESS} --settle 0 --repeat 2
             {{ head -c 300000 stream; tail -c +600001 stream; }} | streamcode decode - -o copy/
             diff -r tree copy"
        ),
        0,
        "warning: lost",
    );
}

#[test]
fn links_devices_and_the_senders_own_files_are_not_sent() {
    let scratch = Scratch::new();
    let run = scratch.ok(&format!(
        "mkdir tree; cd tree; echo data > file; ln -s file link; ln -s .. up; mkfifo fifo
         streamcode keygen -o key; ln key alias
         streamcode encode . -o stream {ENDLESS} --key key --state state --status status --settle 0
         streamcode decode stream -o ../copy/ --key key; ls -A ../copy"
    ));
    assert_eq!(run.text(), "file\n");
    for name in ["link", "up", "fifo", "key", "alias", "state", "status"] {
        assert!(run.stderr.contains(&format!("not sending `{name}`")), "{}", run.stderr);
    }
}

#[test]
fn a_watched_folder_sends_each_file_once_it_is_complete() {
    let scratch = Scratch::new();
    scratch.ok("streamcode keygen -o key; mkdir spool; echo 1 > spool/first");
    let Station { receiver, address } =
        Station::local(&scratch, "-o copy/ --key key --state state --follow --status status");
    let encode = format!(
        "encode spool --watch -o udp://{address} {ENDLESS} --key key --settle 0.1 --flush 0.05"
    );
    let has = |name: &str, content: &str| {
        fs::read(scratch.path(name)).is_ok_and(|found| found == content.as_bytes())
    };
    let mut open = File::create(scratch.path("spool/open")).unwrap();
    open.write_all(b"half").unwrap();
    let sender = scratch.start(&encode);
    wait_until(|| has("copy/first", "1\n"));
    scratch.ok("mkdir spool/sub; echo 2 > spool/sub/second; echo 3 > spool/first");
    wait_until(|| has("copy/sub/second", "2\n") && has("copy/first", "3\n"));
    assert!(!scratch.path("copy/open").exists());
    open.write_all(b" and half").unwrap();
    drop(open);
    wait_until(|| has("copy/open", "half and half"));
    terminate(&sender);
    sender.ends(0, "");

    scratch.ok("echo 4 > spool/third");
    let sender = scratch.start(&encode);
    wait_until(|| has("copy/third", "4\n"));
    scratch.refuses("streamcode decode /dev/null -o copy/", "another receiver");
    for end in [sender, receiver] {
        terminate(&end);
        end.ends(0, "");
    }
    assert_eq!(events(&scratch, "status", "file").len(), 5);
    scratch.ok("diff -r spool copy");
}

#[test]
fn a_file_that_changes_while_it_is_sent_is_sent_again() {
    let scratch = Scratch::new();
    scratch.ok("mkdir tree; head -c 3M /dev/zero > tree/file");
    let mut encode = scratch.command(&format!("encode tree -o - {ENDLESS} --settle 0"));
    let mut sender = Running::new(encode.stdout(Stdio::piped()));
    let (mut link, mut stream) = (sender.child.stdout.take().unwrap(), vec![0; 200_000]);
    std::io::Read::read_exact(&mut link, &mut stream).unwrap();
    scratch.ok("printf new | dd of=tree/file conv=notrunc");
    std::io::copy(&mut link, &mut stream).unwrap();
    sender.ends(0, "");
    scratch.write("stream", &stream);
    let run =
        scratch.ends("streamcode decode stream -o copy/; diff -r tree copy", 0, "decoded 1 file,");
    assert!(!run.stderr.contains("warning"));
}

#[test]
fn a_receiver_that_restarts_names_the_file_that_it_was_in_and_repeats_none() {
    let scratch = planted();
    let decode = "streamcode decode - -o copy/ --key key --state state --status status";
    scratch.ok(&format!(
        "rm -r tree/empty; streamcode encode tree -o stream {ENDLESS} --key key --settle 0"
    ));
    scratch.ends(&format!("head -c 1000000 stream | {decode}"), 1, "stopped before the end");
    let early = paths(&scratch, "file");
    scratch.run(&format!("rm -r copy/*; {decode} < stream"));
    let (written, lost) = (events(&scratch, "status", "file").len(), paths(&scratch, "file_lost"));
    assert!(early.len() > 10 && lost.len() == 1, "{lost:?}");
    assert_eq!((written, paths(&scratch, "file").union(&lost).count()), (299, 300));
}

#[test]
fn a_full_disk_loses_nothing_that_was_delivered() {
    if !crate::namespace::is_possible("mkdir disk; unshare --mount mount -t tmpfs none disk") {
        return;
    }
    let scratch = Scratch::new();
    scratch.write(
        "script",
        b"mount -t tmpfs -o size=256k none disk
             echo old > disk/b
             streamcode decode files -o disk/ || echo $?
             ls -A disk; cat disk/*
             streamcode decode lines -o disk/log || echo $?
             test $(wc -l < disk/log) -gt 1000; seq $(wc -l < disk/log) | cmp disk/log",
    );
    let run = scratch.ends(
        &format!(
            "mkdir disk tree; echo a > tree/a; head -c 1M /dev/zero > tree/b; echo c > tree/c
             streamcode encode tree -o files {ENDLESS} --settle 0
             seq 99999 | streamcode encode - --lines -o lines {ENDLESS}
             unshare --mount bash -e script"
        ),
        0,
        "lost `b`: No space left",
    );
    assert_eq!(run.text(), "2\na\nb\nc\na\nold\nc\n2\n");
}
