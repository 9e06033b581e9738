//! UDP, on the loopback interface alone and on ports that the system picks.

use std::io::{Read, Write};
use std::net::{SocketAddr, UdpSocket};
use std::process::Stdio;
use std::time::Duration;
use std::{fs, thread};

use crate::frames::{LIVE, LOSSY, Sent};
use crate::support::{MESSAGE_BYTES, Running, Scratch, TERMS, wait_until};

/// Terms for frames that need their ticket.
const OLD: &str = "--memory 8k --lose 10% --packet 400 --format 2";

/// A `decode` command that is listening.
pub(crate) struct Station {
    pub(crate) receiver: Running,
    pub(crate) address: SocketAddr,
}

impl Station {
    fn open(scratch: &Scratch, host_and_port: &str, flags: &str) -> Self {
        let mut decode = scratch.command(&format!("decode udp://{host_and_port} {flags}"));
        let receiver = Running::new(decode.stdout(Stdio::piped()));
        wait_until(|| receiver.said().contains('\n'));
        let said = receiver.said();
        let address = said.lines().next().and_then(|line| line.strip_prefix("listening on udp://"));
        Self { address: address.expect(&said).parse().unwrap(), receiver }
    }

    pub(crate) fn local(scratch: &Scratch, flags: &str) -> Self {
        Self::open(scratch, "127.0.0.1:0", flags)
    }

    /// Sends `datagrams`, never more at once than the smallest socket buffer holds.
    pub(crate) fn hear(&mut self, datagrams: &[Vec<u8>]) {
        let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
        for batch in datagrams.chunks(32) {
            wait_until(|| self.has_ended() || self.is_drained());
            if self.has_ended() {
                return;
            }
            for datagram in batch {
                socket.send_to(datagram, self.address).unwrap();
            }
        }
    }

    pub(crate) fn has_ended(&mut self) -> bool {
        self.receiver.child.try_wait().unwrap().is_some()
    }

    /// Whether the socket's queue in the kernel is empty.
    fn is_drained(&self) -> bool {
        let port = format!(":{:04X}", self.address.port());
        let table = fs::read_to_string("/proc/net/udp").unwrap();
        let mut rows = table.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
        rows.any(|row| row[1].ends_with(&port) && row[4].ends_with(":00000000"))
    }
}

fn ticket(sent: &Sent) -> Vec<Vec<u8>> {
    vec![sent.plan.to_string().into_bytes()]
}

/// The datagrams that `encode` sends.
pub(crate) fn datagrams(scratch: &Scratch, flags: &str) -> Vec<Vec<u8>> {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let address = socket.local_addr().unwrap();
    scratch.ok(&format!("streamcode encode message -o udp://{address} {flags}"));
    socket.set_read_timeout(Some(Duration::from_millis(500))).unwrap();
    let mut buffer = [0; 2000];
    std::iter::from_fn(|| socket.recv(&mut buffer).ok().map(|count| buffer[..count].to_vec()))
        .collect()
}

#[test]
fn a_file_crosses_in_two_commands() {
    let scratch = Sent::file(LOSSY).scratch;
    let has_ipv6 = UdpSocket::bind("[::1]:0").is_ok();
    for host in ["127.0.0.1", "localhost", "[::1]"].into_iter().take(if has_ipv6 { 3 } else { 2 }) {
        let Station { receiver, address } =
            Station::open(&scratch, &format!("{host}:0"), "-o copy -q");
        let port = address.port();
        scratch.ok(&format!("streamcode encode message -o udp://{host}:{port} {LOSSY}"));
        receiver.ends(0, "");
        scratch.ok("cmp message copy; rm copy");
    }
}

#[test]
fn broadcast_and_multicast_reach_every_receiver() {
    let scratch = Sent::file(LOSSY).scratch;
    for host in ["127.255.255.255", "239.255.77.1"] {
        let first = Station::open(&scratch, &format!("{host}:0"), "-o first --interface lo");
        let address = first.address;
        let second =
            Station::open(&scratch, &address.to_string(), "-o second --interface 127.0.0.1");
        scratch.ok(&format!("streamcode encode message -o udp://{address} --interface lo {LOSSY}"));
        first.receiver.ends(0, "");
        second.receiver.ends(0, "");
        scratch.ok("cmp message first; cmp message second; rm first second");
    }
}

#[test]
fn each_datagram_is_a_frame_or_the_ticket() {
    let sent = Sent::file(OLD);
    let heard = datagrams(&sent.scratch, "--plan stream.plan");
    assert_eq!(heard[..1], ticket(&sent));
    let (tickets, frames): (Vec<_>, Vec<_>) =
        heard.iter().cloned().partition(|datagram| *datagram == heard[0]);
    assert!(frames == sent.frames && tickets.len() > 2);
}

#[test]
fn batches_are_cut_into_the_same_datagrams_at_any_rate() {
    // Tickets are shorter than frames, and the lowest rate leaves no room for a second in a batch.
    let scratch = Sent::file(OLD).scratch;
    let [single, few, many] = ["200k", "2MiB", "1GiB"]
        .map(|rate| datagrams(&scratch, &format!("--plan stream.plan --rate {rate}")));
    assert!(single == few && single == many);
}

#[test]
fn a_receiver_with_no_plan_loses_nothing_by_a_lost_ticket() {
    let sent = Sent::file(OLD);
    let heard = datagrams(&sent.scratch, "--plan stream.plan");
    let mut station = Station::local(&sent.scratch, "-o copy");
    station.hear(&[vec![], b"noise".to_vec()]);
    station.hear(&heard[1 + sent.budget()..]);
    station.receiver.ends(0, &format!("{} lost", sent.budget()));
    assert!(sent.scratch.read("copy") == sent.message);
}

#[test]
fn a_receiver_with_no_plan_may_join_a_repeating_sender_late() {
    let sent = Sent::file(LOSSY);
    let mut station = Station::local(&sent.scratch, "-o copy");
    station.hear(&[&sent.frames[40..], &ticket(&sent)].concat());
    wait_until(|| station.receiver.said().contains("only a sender that repeats"));
    let address = station.address;
    sent.scratch.ok(&format!("streamcode encode message -o udp://{address} {LOSSY}"));
    station.receiver.ends(0, "");
    assert!(sent.scratch.read("copy") == sent.message);
}

#[test]
fn a_stale_ticket_and_a_second_sender_do_not_mislead() {
    let sent = Sent::file(OLD);
    let other = Sent::other(2 * MESSAGE_BYTES, OLD);
    let pairs = sent.frames.iter().zip(&other.frames);
    let both: Vec<Vec<u8>> = pairs.flat_map(|(own, other)| [own.clone(), other.clone()]).collect();
    let (own, stale) = (ticket(&sent), ticket(&other));
    let greedy = sent.scratch.ok("streamcode plan --size 1M --memory 2M --lose 50% --json").json();
    let greedy = vec![greedy["ticket"].as_str().unwrap().into()];
    for heard in [
        [&stale, &other.frames[..1], &own, &sent.frames[sent.budget()..]].concat(),
        [&own, &stale, &sent.frames[..]].concat(),
        [&own, &stale, &both[..]].concat(),
        [&greedy, &own, &greedy, &sent.frames[..]].concat(),
    ] {
        let mut station = Station::local(&sent.scratch, "-o copy --memory 8k");
        station.hear(&heard);
        station.receiver.ends(0, "");
        sent.scratch.ok("cmp message copy; rm copy");
    }
}

#[test]
fn a_plan_from_the_network_is_held_to_the_memory() {
    for terms in [LOSSY, OLD] {
        let sent = Sent::file(terms);
        let mut station = Station::local(&sent.scratch, "-o copy --memory 1k");
        station.hear(&[ticket(&sent), sent.frames.clone()].concat());
        station.receiver.ends(2, &format!("give --memory {}", sent.plan.memory_bytes()));

        // A stray that is too large ends nothing.
        let plan = "streamcode plan --size 200M --memory 1G --lose 50% --packet 60000 --json";
        let greedy = sent.scratch.ok(&format!("{plan} --format 2")).json();
        let greedy = vec![greedy["ticket"].as_str().unwrap().into()];
        let mut station = Station::local(&sent.scratch, "-o copy");
        station.hear(&[&greedy, &sent.frames[..30], &ticket(&sent), &sent.frames[30..]].concat());
        station.receiver.ends(0, "");
        sent.scratch.ok("cmp message copy");
    }
}

#[test]
fn other_traffic_does_not_put_off_the_time_out() {
    let (sent, other) = (Sent::file(LOSSY), Sent::other(500, LOSSY));
    Station::local(&sent.scratch, "-o copy --timeout 0.1").receiver.ends(1, "no ticket arrived");
    let mut station = Station::local(&sent.scratch, "-o copy --plan stream.plan --timeout 0.3");
    let traffic = [ticket(&sent), ticket(&other), other.frames].concat();
    wait_until(|| {
        station.hear(&traffic);
        station.has_ended()
    });
    station.receiver.ends(1, "timed out after 0.3 s");
    sent.scratch.ok("test ! -e copy");
}

#[test]
fn a_receiver_that_is_held_up_keeps_reading() {
    let sent = Sent::other(3 << 20, "--memory 64k --lose 1%");
    let mut station = Station::local(&sent.scratch, "-o - --plan stream.plan");
    // Nothing takes its output yet, so the socket empties only if another thread reads it.
    station.hear(&sent.frames);
    let mut output = Vec::new();
    station.receiver.child.stdout.take().unwrap().read_to_end(&mut output).unwrap();
    station.receiver.ends(0, " 0 lost");
    assert!(output == sent.message);
}

#[test]
fn a_live_source_crosses_as_it_comes() {
    let scratch = Scratch::new();
    let mut station = Station::local(&scratch, "-o -");
    let mut sender = scratch.start(&format!("encode - -o udp://{} {LIVE}", station.address));
    sender.child.stdin.as_mut().unwrap().write_all(b"21.5\n").unwrap();
    let mut output = station.receiver.child.stdout.take().unwrap();
    let reader = thread::spawn(move || {
        let mut reading = [0; 5];
        output.read_exact(&mut reading).map(|()| reading).unwrap()
    });
    wait_until(|| reader.is_finished());
    assert_eq!(&reader.join().unwrap(), b"21.5\n");
    drop(sender.child.stdin.take());
    sender.ends(0, "");
    station.receiver.ends(0, "decoded 5 bytes");
}

#[test]
fn an_address_that_does_not_parse_or_bind_is_refused_with_the_cause() {
    let scratch = Sent::file(LOSSY).scratch;
    for (address, cause) in [
        ("udp://127.0.0.1", "no port"),
        ("udp://[::1]", "no port"),
        ("udp://127.0.0.1:65536", "up to 65535"),
        ("udp://::1:9000", "brackets"),
        ("udp://127.0.0.256:9000", "not an IP address"),
        ("udp://127.1:9000", "not an IP address"),
        ("udp:127.0.0.1:9000", "write udp://HOST:PORT"),
        ("tcp://127.0.0.1:9000", "the only kind"),
    ] {
        scratch.refuses(&format!("streamcode decode '{address}' -o copy"), cause);
        scratch.refuses(&format!("streamcode encode message -o '{address}' {LOSSY}"), cause);
    }
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let taken = format!("udp://{}", socket.local_addr().unwrap());
    for (command, cause) in [
        (format!("decode {taken} -o copy"), "in use"),
        (format!("decode {taken} -o copy --interface lo"), "is neither"),
        ("decode udp://127.255.255.255:0 -o copy --interface absent".into(), "no interface"),
        (format!("encode message -o udp://127.0.0.1:0 {LOSSY}"), "host and port"),
        (format!("encode message -o {taken} {TERMS}"), "stream of packets"),
        (format!("query {taken} --mask message"), "only `decode`"),
    ] {
        scratch.refuses(&format!("streamcode {command}"), cause);
    }
}
