//! Files of bare packets.

use std::net::UdpSocket;

use streamcode_stream::packet::{self, Plan};

use crate::support::{Scratch, random_bytes};

const TERMS: &str = "--size 20000 --memory 4KiB --lose 10% --packet 51 --bare";

#[test]
fn a_file_holds_the_librarys_packets_and_is_read_back() {
    let scratch = Scratch::new();
    for (flag, length) in [("", 20_000), ("--up-to", 20_000), ("--up-to", 19_000), ("--up-to", 0)] {
        let message = random_bytes(length, 1);
        scratch.write("message", &message);
        scratch.ok(&format!(
            "streamcode plan {TERMS} {flag} --c-header > plan.h
             cat message | streamcode encode - -o stream --plan plan.h"
        ));
        scratch.ends("streamcode decode stream -o out", 0, "no checksums");
        let plan: Plan = scratch.ticket().parse().unwrap();
        assert!(scratch.read("stream") == packet::encode(&plan, &message).unwrap());
        assert!(scratch.read("out") == message);
    }
}

#[test]
fn what_bare_packets_cannot_do_is_refused_with_the_cause() {
    let scratch = Scratch::new();
    scratch.write("message", &random_bytes(1000, 1));
    scratch.write("long", &random_bytes(20_001, 1));
    scratch.ok(&format!("streamcode encode message -o stream {TERMS} --up-to"));
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let own = socket.local_addr().unwrap();
    for (script, cause) in [
        ("streamcode encode long -o out --plan stream.plan", "20001 bytes"),
        (&format!("streamcode encode message -o udp://{own} --plan stream.plan"), "without --bare"),
        ("cat message | streamcode decode - -o out --plan stream.plan", "without --bare"),
        ("streamcode plan --size 1k --memory 4k --lose 1% --up-to", "--bare"),
        ("streamcode plan --memory 4k --lose 1k --bare --up-to", "needs that length"),
    ] {
        scratch.refuses(script, cause);
    }
}
