//! Bad requests, tickets and calls get an error that names the cause.

use streamcode_stream::packet::{self, Loss, Plan, ReceiveError, Receiver, Request, Sender};
use streamcode_stream::{SetupError, TicketError};

use crate::support::*;

#[test]
fn a_ticket_in_bytes_may_be_quoted_in_any_code_page_and_have_any_dash() {
    let plan = file_plan();
    let text = plan.to_string();
    let latin = [&[0xab, 0xa0], text.as_bytes(), &[0xe0, 0xbb]].concat();
    assert_eq!(Plan::from_ticket_bytes(&latin), Ok(plan));
    for other in '\u{80}'..='\u{ffff}' {
        let is_dash = "‐‑‒–—―−﹘﹣－".contains(other);
        let changed = text.replacen('-', other.encode_utf8(&mut [0; 4]), 1);
        assert_eq!(Plan::from_ticket_bytes(changed.as_bytes()).is_ok(), is_dash, "{other:?}");
    }
}

#[test]
fn a_plan_that_cannot_exist_is_refused_with_what_would_work() {
    for (request, cause) in [
        (request(Some(MIB), 100, 1200, share("10%")), "it would work with a memory of"),
        (request(Some(MIB), 4 * KIB, 51, share("50%")), ", or a loss of"),
        (request(Some(MIB), MIB, 1200, share("100%")), "it would work with a loss of 9"),
        (request(None, MIB, 1200, Loss::Bytes(1 << 30)), "or packets of"),
        (request(None, MIB, 1200, Loss::Bytes(u64::MAX)), "a loss of"),
        (Request::new(None, MIB).with_random_loss("100%".parse().unwrap()), "a random loss of"),
        (request(None, MIB, 1200, share("1%")), "give the loss as a size"),
        (request(None, MIB, 13, Loss::Bytes(1)), "from 14 to 65507 bytes, not 13"),
        (request(None, MIB, 65_508, Loss::Bytes(1)), "not 65508"),
        (request(Some(u64::MAX), MIB, 1200, Loss::Bytes(1)), "past the limit"),
    ] {
        let refusal = Plan::new(&request).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn a_refused_ticket_names_its_cause() {
    for (fields, cause) in [
        ("w4.2-d2.2.3", "`n` field"),
        ("n9-w4-d2.2.3", "`w` field"),
        ("n9-w4.3-d2.2.3", "no Reed–Solomon code"),
        ("endless-w6.2-d1.2.3", "no Reed–Solomon code"),
        ("n9-w4.2-d3.2.3", "gap, step or width"),
        ("n9-w4.2-d1.1.3", "gap, step or width"),
        ("endless-w8.30000-d1.4.3", "too long"),
        ("endless-w8.4-d4.4.3", "does not refill"),
        ("endless-w8.4-d4.40000.2", "does not refill"),
        ("n1000000000000-w4.2-d2.2.3", "2^32 packets"),
        ("n2000000000000-w4.2-d2.2.3", "1 TiB"),
        ("n999999-w40000.2-d9.9.9999", "points to wrap"),
        ("n9-w65536.65000-d9.65536.1", "1 GiB"),
        ("n9-w4.2-d2.2.3-z", "does not know"),
    ] {
        let refusal = ticket(fields).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{fields}: {refusal}");
    }
    let flips =
        "sc1-product-message-n24000-t10000000-i20.8-r256.138-c562.58-g3-w256-f6.2.35-bb08e1a8";
    assert_eq!(flips.parse::<Plan>(), Err(TicketError::ForFlips));
    let packets = file_plan().to_string();
    assert_eq!(packets.parse::<streamcode_stream::Plan>(), Err(TicketError::ForPackets));
}

/// Tests run with overflow checks, so this finds arithmetic that a ticket can break.
#[test]
fn extreme_numbers_are_refused_or_within_the_limits() {
    const EXTREMES: [u64; 9] = [0, 1, 2, 16, 32_768, 65_536, 1 << 32, 1 << 40, u64::MAX];
    let mut accepted = 0;
    for index in 0..9u64.pow(5) {
        let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(|i| EXTREMES[(index / 9u64.pow(i) % 9) as usize]);
        for length in ["endless", "n0", "n70000", "n1099511627776"] {
            let Ok(plan) = ticket(&format!("{length}-w{a}.{b}-d{c}.{d}.{e}")) else { continue };
            assert!(plan.memory_bytes() <= 1 << 30 && plan.sender_memory_bytes() > 0);
            assert!(plan.stream_bytes() < Some(1 << 50) && plan.expansion() >= 1.0);
            assert!(plan.allows(plan.budget_packets(), 1) && !plan.allows(u64::MAX, u64::MAX));
            assert!(!plan.allows(plan.budget_packets() + 1, plan.delay_packets()));
            accepted += 1;
        }
    }
    assert!(accepted > 100);
}

#[test]
fn a_message_must_have_the_plans_length() {
    let plan = file_plan();
    let refusal = SetupError::MessageLength { expected: 40_000, found: 3 };
    assert_eq!(packet::encode(&plan, b"abc"), Err(refusal));
    let mut sender = Sender::new(&plan, 0).unwrap();
    assert_eq!(sender.write(b"abc"), 3);
    assert_eq!(sender.finish(), Err(refusal));
    assert_eq!(sender.next_packet(), None);
}

#[test]
fn a_wrong_call_changes_nothing() {
    let mut framed = Receiver::new(&ticket("n2-w1.2-d1.1.1").unwrap()).unwrap();
    assert_eq!(framed.push_bare(0, b"hi", |_| ()), Err(ReceiveError::NotBare));

    let mut bare = Receiver::new(&ticket("bare-n2-w1.2-d1.1.1").unwrap()).unwrap();
    let mut output = Vec::new();
    assert_eq!(bare.push(b"hi", |_| ()), Err(ReceiveError::NotFramed));
    let refusal = bare.push_bare(0, b"hi!", |_| ()).unwrap_err();
    assert!(matches!(refusal, ReceiveError::PacketLength { expected: 2, found: 3, .. }));
    for (number, payload) in [(u32::MAX, b"no"), (0, b"hi"), (0, b"no")] {
        bare.push_bare(number, payload, |bytes| output.extend_from_slice(bytes)).unwrap();
    }
    assert_whole((output, bare.finish()), b"hi");
}

#[test]
fn bare_packets_that_are_no_stream_are_inconsistent() {
    let mut receiver = Receiver::new(&ticket("bare-endless-w2.20-d2.3.1").unwrap()).unwrap();
    receiver.push_bare(0, &[0x55; 20], |_| panic!("output")).unwrap();
    let error = receiver.push_bare(1, &[0x55; 20], |_| panic!("output")).unwrap_err();
    assert!(matches!(error, ReceiveError::Inconsistent { written: 0, .. }));
}
