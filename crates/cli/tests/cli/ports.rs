//! Serial ports and terminals.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;
use std::thread;

use rustix::process::{Pid, Signal, kill_process};
use streamcode_adversary::{Attack, Jammer, Orders};
use streamcode_stream::Plan;

use crate::coded::{self, NOISY, add_noise};
use crate::frames::{LOSSY, Sent};
use crate::pty::Pty;
use crate::support::{Scratch, TERMS, wait_until};

/// Terms whose stream is short, and is needed to its last rows.
const SHORT: &str = "--memory 64k --tolerate 1%";

#[test]
fn a_jammed_stream_crosses_a_serial_line_between_two_commands() {
    let scratch = Scratch::encoded(TERMS);
    let plan: Plan = scratch.ticket().parse().unwrap();
    let (near, far) = (Pty::open(), Pty::open());
    let before = [near.settings(), far.settings()];
    let receiver = scratch.start(&format!("decode {} -o copy --plan stream.plan", far.path));
    far.wait_until_raw();
    let sender = scratch.start(&format!("encode message -o {} --plan stream.plan", near.path));

    let mut jammer = Jammer::new(&plan, Orders::new(Attack::Stall)).unwrap();
    let mut jammed = Vec::new();
    jammer.over((&near.wire).take(plan.stream_bytes())).read_to_end(&mut jammed).unwrap();
    assert_eq!(jammer.flipped(), plan.budget_flips());
    sender.ends(0, "");
    let mut wire = far.wire.try_clone().unwrap();
    // The receiver leaves when it has enough, so this may never finish.
    thread::spawn(move || wire.write_all(&jammed));
    receiver.ends(0, "flipped bits seen");
    scratch.ok("cmp message copy");
    assert_eq!([near.settings(), far.settings()], before);
}

#[test]
fn packets_cross_a_serial_line_that_flips_drops_and_inserts_bytes() {
    let sent = Sent::file(LOSSY);
    let (near, far) = (Pty::open(), Pty::open());
    let receiver = sent.scratch.start(&format!("decode {} -o copy --plan stream.plan", far.path));
    far.wait_until_raw();
    let sender = sent.scratch.start(&format!("encode message -o {} {LOSSY}", near.path));
    let mut line = vec![0; sent.frames.concat().len()];
    (&near.wire).read_exact(&mut line).unwrap();
    sender.ends(0, "ticket: sc3-packets");

    // Each fault spoils one frame. The last goes first, so that the others stay where they are.
    for fault in (0..sent.budget()).rev() {
        let at = 3 * fault * sent.frames[0].len() + 20;
        match fault % 3 {
            0 => line[at] ^= 0x10,
            1 => drop(line.drain(at..at + 5)),
            _ => drop(line.splice(at..at, *b"\r\n\x03\x11")),
        }
    }
    let mut wire = far.wire.try_clone().unwrap();
    thread::spawn(move || wire.write_all(&line));
    receiver.ends(0, &format!("{} lost", sent.budget()));
    sent.scratch.ok("cmp message copy");
}

#[test]
fn a_file_crosses_a_line_with_noise_dropped_bytes_slipped_bits_and_reversed_polarity() {
    let scratch = Scratch::encoded(NOISY);
    let plan = coded::plan(&scratch);
    let (near, far) = (Pty::open(), Pty::open());
    let receiver = scratch.start(&format!("decode {} -o copy --plan stream.plan", far.path));
    far.wait_until_raw();
    let sender = scratch.start(&format!("encode message -o {} {NOISY}", near.path));
    let mut line = vec![0; plan.stream_bytes().unwrap() as usize];
    (&near.wire).read_exact(&mut line).unwrap();
    sender.ends(0, "-sync");

    add_noise(&mut line, 0.01);
    let inverted = |byte: &u8| [7, 6, 5, 4, 3, 2, 1, 0].map(|bit| !byte >> bit & 1);
    let mut bits: Vec<u8> = line.iter().flat_map(inverted).collect();
    // A tenth of the frames each have one fault. The last goes first, so that the others stay put.
    for fault in (0..plan.packets().unwrap() as usize / 10).rev() {
        let at = 8 * (2 * fault * plan.packet_bytes() as usize + 40) + fault % 8;
        match fault % 3 {
            0 => drop(bits.drain(at..at + 8 * 5)),
            1 => drop(bits.remove(at)),
            _ => drop(bits.splice(at..at, [1, 0, 1])),
        }
    }
    let byte = |bits: &[u8]| bits.iter().zip(0..).map(|(bit, place)| bit << (7 - place)).sum();
    let line: Vec<u8> = bits.chunks(8).map(byte).collect();
    let mut wire = far.wire.try_clone().unwrap();
    thread::spawn(move || wire.write_all(&line));
    receiver.ends(0, " lost");
    scratch.ok("cmp message copy");
}

#[test]
fn a_port_that_falls_silent_times_out() {
    let scratch = Scratch::encoded(TERMS);
    let pty = Pty::open();
    let decode = format!("streamcode decode {} -o copy --plan stream.plan --timeout 0.1", pty.path);
    scratch.ends(&decode, 1, "timed out after 0.1 s");
}

#[test]
fn a_port_may_be_a_redirection_and_may_not_block() {
    let scratch = Scratch::encoded(SHORT);
    let stream = scratch.read("stream");
    let pty = Pty::open();
    rustix::io::ioctl_fionbio(&pty.port, true).unwrap();
    let port = || pty.port.try_clone().unwrap();
    let mut encode = scratch.command("encode message -o - --plan stream.plan -q");
    let mut sender = encode.stdout(port()).spawn().unwrap();
    let mut sent = vec![0; stream.len()];
    (&pty.wire).read_exact(&mut sent).unwrap();
    assert!(sender.wait().unwrap().success() && sent == stream);

    let mut decode = scratch.command("decode - -o copy --plan stream.plan -q");
    let mut receiver = decode.stdin(port()).spawn().unwrap();
    pty.wait_until_raw();
    let mut wire = pty.wire.try_clone().unwrap();
    thread::spawn(move || wire.write_all(&stream));
    assert!(receiver.wait().unwrap().success());
    scratch.ok("cmp message copy");
}

#[test]
fn a_port_that_hangs_up_has_cut_the_stream_short() {
    let scratch = Scratch::encoded(SHORT);
    let stream = scratch.read("stream");
    for (kept, status) in [(stream.len() - 3, 0), (10, 1)] {
        // This end of a pseudo-terminal gives every byte sent before it reports the hang-up.
        let Pty { wire, port, .. } = Pty::open();
        let mut settings = rustix::termios::tcgetattr(&port).unwrap();
        settings.make_raw();
        rustix::termios::tcsetattr(&port, rustix::termios::OptionalActions::Now, &settings)
            .unwrap();
        let sent = stream[..kept].to_vec();
        thread::spawn(move || File::from(port).write_all(&sent));
        let decode = scratch.command("decode - -o - --plan stream.plan").stdin(wire).output();
        let output = decode.unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{errors}");
        assert_eq!(output.stdout == scratch.read("message"), status == 0);
        assert!(errors.contains(["from 100% of", "cut short"][status as usize]), "{errors}");
    }
}

#[test]
fn a_signal_restores_the_port_and_still_kills() {
    let scratch = Scratch::encoded(TERMS);
    for signal in [Signal::INT, Signal::TERM, Signal::HUP, Signal::USR1] {
        for command in ["decode PORT -o copy", "encode message -o PORT"] {
            let pty = Pty::open();
            let before = pty.settings();
            let command = command.replace("PORT", &pty.path);
            // The tests may have been started with some of these signals ignored.
            let script =
                format!("exec env --default-signal streamcode -q {command} --plan stream.plan");
            let mut child = scratch.shell(&script).spawn().unwrap();
            pty.wait_until_raw();
            kill_process(Pid::from_child(&child), signal).unwrap();
            assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
            assert_eq!(pty.settings(), before, "{command}");
        }
    }
    assert_eq!(scratch.names(), ["message", "stream", "stream.plan"]);
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let scratch = Scratch::encoded(SHORT);
    let pty = Pty::open();
    let script =
        format!("trap '' HUP; exec streamcode -q decode {} -o copy --plan stream.plan", pty.path);
    let mut child = scratch.shell(&script).spawn().unwrap();
    pty.wait_until_raw();
    kill_process(Pid::from_child(&child), Signal::HUP).unwrap();
    let (mut wire, stream) = (pty.wire.try_clone().unwrap(), scratch.read("stream"));
    thread::spawn(move || wire.write_all(&stream));
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_refusal_restores_the_port() {
    let scratch = Scratch::encoded(TERMS);
    let pty = Pty::open();
    let before = pty.settings();
    let port = &pty.path;
    scratch
        .refuses(&format!("streamcode decode {port} -o absent/copy --plan stream.plan"), "absent");
    assert_eq!(pty.settings(), before);
    // The port is opened first, and the endless mask then fills the memory.
    let plan = "\"$(streamcode plan --size 1G --memory 16M --tolerate 1% --for linear)\"";
    let query = format!("ulimit -v 60000; streamcode query {port} --mask /dev/zero --plan {plan}");
    scratch.refuses(&query, "out of memory");
    assert_eq!(pty.settings(), before);
}

#[test]
fn the_users_terminal_gets_a_message_but_no_stream() {
    let scratch = Scratch::encoded(TERMS);
    for (arguments, status, shown) in [
        ("encode message -o - --plan stream.plan", 2, "not written to a terminal"),
        ("jam stream -o PORT --attack noise", 2, "not written to a terminal"),
        ("decode - -o copy --plan stream.plan", 2, "stty raw -echo"),
        ("decode stream -o - --range ..0", 0, "decoded 0 bytes"),
    ] {
        let Pty { mut wire, port, path } = Pty::open();
        let terminal = || port.try_clone().unwrap();
        let mut command = scratch.command(&arguments.replace("PORT", &path));
        let ended = command.stdin(terminal()).stdout(terminal()).stderr(terminal()).status();
        drop((command, port));
        let mut screen = Vec::new();
        wire.read_to_end(&mut screen).unwrap_err();
        assert_eq!(ended.unwrap().code(), Some(status), "{arguments}");
        assert!(String::from_utf8_lossy(&screen).contains(shown), "{arguments}");
    }
}

#[test]
fn the_terminal_that_controls_the_session_is_the_users_too() {
    let scratch = Scratch::encoded(TERMS);
    let pty = Pty::open();
    for output in ["/dev/tty", &pty.path] {
        let encode = format!("streamcode encode message -o {output} --plan stream.plan");
        scratch.refuses(&format!("setsid --wait --ctty {encode} < {}", pty.path), "to a terminal");
    }
}

#[test]
fn two_commands_share_a_full_duplex_port() {
    let sent = Sent::file(LOSSY);
    let stream = sent.frames.concat();
    // By name each command opens the port. By redirection they share one open file.
    for is_inherited in [false, true] {
        for sender_leaves_first in [true, false] {
            let pty = Pty::open();
            let before = pty.settings();
            let port = if is_inherited { "-" } else { &pty.path };
            let start = |arguments: String| {
                let mut command = sent.scratch.command(&arguments);
                let inherited = || pty.port.try_clone().unwrap();
                command
                    .stdin(inherited())
                    .stdout(inherited())
                    .stderr(Stdio::null())
                    .spawn()
                    .unwrap()
            };
            let mut sender =
                start(format!("encode message -o {port} --plan stream.plan --repeat forever"));
            pty.wait_until_raw();
            let mut receiver =
                start(format!("decode {port} -o copy --plan stream.plan --baud 4800"));
            // The receiver sets the speed only after it has taken the port.
            wait_until(|| speed(&pty) == 4800);
            let mut stop_sender = || {
                kill_process(Pid::from_child(&sender), Signal::TERM).unwrap();
                sender.wait().unwrap();
            };
            if sender_leaves_first {
                stop_sender();
                assert_ne!(pty.settings(), before);
            }
            let (mut wire, stream) = (pty.wire.try_clone().unwrap(), stream.clone());
            thread::spawn(move || wire.write_all(&stream));
            assert!(receiver.wait().unwrap().success());
            sent.scratch.ok("cmp message copy; rm copy");
            assert_eq!(speed(&pty), if sender_leaves_first { 38400 } else { 4800 });
            if !sender_leaves_first {
                stop_sender();
                assert_eq!(pty.settings(), before);
            }
        }
    }
}

fn speed(pty: &Pty) -> u32 {
    rustix::termios::tcgetattr(&pty.port).unwrap().output_speed()
}

#[test]
fn baud_sets_the_speed_until_the_command_ends() {
    for (terms, baud) in [(LOSSY, 115_200), (TERMS, 250_000)] {
        let scratch = Scratch::encoded(terms);
        for command in ["decode PORT -o copy", "encode message -o PORT --rate 100"] {
            let pty = Pty::open();
            let before = pty.settings();
            let command = command.replace("PORT", &pty.path);
            let mut running = scratch.start(&format!("{command} --plan stream.plan --baud {baud}"));
            wait_until(|| speed(&pty) == baud);
            kill_process(Pid::from_child(&running.child), Signal::TERM).unwrap();
            running.child.wait().unwrap();
            assert_eq!(pty.settings(), before, "{command}");
        }
    }
}

#[test]
fn baud_needs_a_port_and_a_speed() {
    let scratch = Scratch::encoded(LOSSY);
    for (command, cause) in [
        ("decode stream -o copy --baud 9600", "`stream` is not one"),
        ("encode message -o copy --baud 9600", "`copy` is not one"),
        ("decode udp://127.0.0.1:0 -o copy --baud 9600", "needs a serial port"),
        ("encode message -o udp://127.0.0.1:0 --baud 9600", "needs a serial port"),
        ("decode stream -o copy --baud 0", "such as 9600"),
        ("decode stream -o copy --baud 115k", "such as 9600"),
    ] {
        scratch.refuses(&format!("streamcode {command} --plan stream.plan"), cause);
    }
}
