//! What a container changes: the command may be PID 1, and its output may be a mount point.

use crate::frames::{LOSSY, Sent};
use crate::namespace::is_possible;
use crate::pty::Pty;
use crate::support::Running;

#[test]
fn a_signal_ends_pid_1() {
    if !is_possible("unshare --pid --fork true") {
        return;
    }
    let scratch = Sent::file(LOSSY).scratch;
    let pty = Pty::open();
    let before = pty.settings();
    let until_raw = format!("until stty -F {} | grep -q -e -icanon", pty.path);
    // Only the port gives the command anything to undo.
    for (stream, until_ready) in
        [("udp://127.0.0.1:0", "until grep -qs listening log"), (&pty.path, &until_raw)]
    {
        let script = format!(
            "exec unshare --pid --fork --kill-child bash -c '
                {{ {until_ready}; do sleep 0.01; done; kill -TERM $$; }} &
                exec env --default-signal streamcode decode {stream} -o copy --plan stream.plan 2> log'"
        );
        Running::new(&mut scratch.shell(&script)).ends(128 + 15, "");
    }
    assert_eq!(pty.settings(), before);
    assert_eq!(scratch.names(), ["log", "message", "stream", "stream.plan"]);
}

#[test]
fn an_output_that_is_a_mount_point_is_written() {
    if !is_possible("touch file; unshare --mount mount --bind file file") {
        return;
    }
    let decode = |stream: &str| {
        format!(
            "unshare --mount bash -ec 'mount --bind outside mounted
                streamcode decode {stream} -o mounted --plan stream.plan'"
        )
    };
    let old_content = "seq 100000 | tee old > outside; touch mounted";
    for sent in [Sent::file(LOSSY), Sent::live(1)] {
        sent.scratch.ok(old_content);
        sent.scratch.ok(&decode("stream"));
        sent.scratch.ok("cmp message outside; test ! -s mounted");
        let names = ["message", "mounted", "old", "outside", "stream", "stream.plan"];
        assert_eq!(sent.scratch.names(), names);
    }
    let scratch = Sent::file(LOSSY).scratch;
    scratch.ok(old_content);
    scratch.ends(&decode("<(head -c 9000 stream)"), 1, "was not written");
    scratch.ok("cmp old outside");
}
