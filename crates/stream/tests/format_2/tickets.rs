//! Tickets of format 2 that must be refused.

use streamcode_codes::binary::catalogue::{N8_K8_D1, N10_K10_D1, N512_K10_D256};
use streamcode_stream::product::Layout;
use streamcode_stream::{Decoder, Plan};

use crate::specification::every_small_plan;
use crate::support::*;

#[test]
fn a_refusal_names_its_cause() {
    let refusal = |body: &str| ticket(body).unwrap_err().to_string();
    assert!(ticket("sc2-product-message-n20-t0-i9.8.2-r9.8-s16.4-c6.4-g1-w6").is_ok());
    for (fields, cause) in [
        ("n20-t0-i9.8-r9.8-s16.4-c6.4-g1-w6", "`i` field"),
        ("n20-t0-i9.8.3-r9.8-s16.4-c6.4-g1-w6", "inner code"),
        ("n20-t0-i9.8.2-r9.8-c6.4-g1-w6", "`s` field"),
        ("n20-t0-i9.8.2-r9.8-s12.4-c6.4-g1-w6", "8 or 16 bits"),
        ("n20-t0-i9.8.2-r9.7-s16.4-c6.4-g1-w6", "rows do not fit"),
        ("n20-t0-i11.10.2-r1025.7-s16.4-c6.4-g1-w6", "rows are no"),
        ("n21-t0-i9.8.2-r9.8-s16.4-c6.4-g1-w6", "segments"),
        ("n20-t0-i9.8.2-r9.8-s16.4-c6.4-g2-w6", "segments"),
        ("n8-t0-i9.8.2-r9.8-s16.4-c6.4-g1-w6-b1", "bands"),
        ("n8-t0-i9.8.2-r9.8-s16.4-c6.4-g1-w6-b3", "bands"),
        ("n8-t0-i9.8.2-r9.8-s16.4-c6.4-g1-w5-b2", "window"),
        ("n8-t0-i9.8.2-r9.8-s16.4-c60.4-g1-w6-f3.1.2", "does not know"),
        ("n8-t0-i9.8.2-r9.8-s16.4-c60.4-g1-w6-f3.1.2.5", "groups"),
        ("n8-t0-i9.8.2-r9.8-s16.4-c60.4-g1-w6-f3.1.2.2-b2", "does not know"),
        ("n8-t0-i9.8.2-r9.8-s16.4-c60.4-g1-w6-f2.1.2.2", "fingerprint is too short"),
        // Overlapping groups this tall could hold every point of the field.
        ("n8-t0-i9.8.2-r9.2-s8.2-c9000.130-g1-w200-f6.1.1.65", "too short for its tolerance"),
    ] {
        let refusal = refusal(&format!("sc2-product-message-{fields}"));
        assert!(refusal.contains(cause), "{fields}: {refusal}");
    }
    assert!(refusal("sc1-product-message-n8-t0-i9.8-r9.8-c6.1-g1-w6").contains("inner code"));
    assert!(
        refusal("sc1-product-message-n8-t0-i16.8-r9.8-c6.1-g1-w6-b2").contains("does not know")
    );
    assert!(refusal("sc2-rm-linear-n4-t50000000-q4.2.1-d2-l1.16").contains("only format 1"));
}

/// Tests run with overflow checks, so this finds arithmetic that a ticket can break.
#[test]
fn any_two_extreme_numbers_are_refused_or_within_the_limits() {
    const EXTREMES: [u64; 10] = [0, 1, 2, 64, 256, 65_536, 1 << 32, 1 << 40, 1 << 49, u64::MAX];
    for plan in every_small_plan() {
        let text = plan.to_string();
        let (body, _) = text.rsplit_once('-').unwrap();
        let count = body.split(|c: char| !c.is_ascii_digit()).filter(|it| !it.is_empty()).count();
        // Number 0 is the version.
        let changes: Vec<_> =
            (1..count).flat_map(|place| EXTREMES.map(|value| (place, value))).collect();
        for (index, &first) in changes.iter().enumerate() {
            for &second in &changes[index..] {
                if let Ok(plan) = ticket(&with_number(&with_number(body, first), second)) {
                    assert!(plan.memory_bytes() <= Plan::MAX_MEMORY_BYTES, "{plan}");
                    assert!(plan.first_output_bytes() <= plan.stream_bytes(), "{plan}");
                    let buffer = Decoder::buffer_bytes(&plan, &served(&plan)).unwrap();
                    assert!(buffer as u64 <= plan.memory_bytes(), "{plan}");
                }
            }
        }
    }
}

/// Replaces one of the numbers in `text`.
fn with_number(text: &str, (place, value): (usize, u64)) -> String {
    let numbers = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let mut parts: Vec<_> = numbers.map(<[u8]>::to_vec).collect();
    parts[2 * place + 1] = value.to_string().into_bytes();
    String::from_utf8(parts.concat()).unwrap()
}

#[test]
fn the_inner_codes_of_frames_are_refused_even_by_a_receiver_that_names_one() {
    for (name, inner) in [
        ("8.8.1", &N8_K8_D1),
        ("10.10.1", &N10_K10_D1),
        ("512.10.256", &N512_K10_D256),
        ("512.10.255", &N512_K10_D256),
    ] {
        let body = format!("sc2-product-message-n20-t0-i{name}-r9.8-s16.4-c6.4-g1-w6");
        let text = format!("{body}-{:08x}", gf256::crc::crc32c(body.as_bytes(), 0));
        for refusal in [text.parse::<Plan>().err(), Layout::from_ticket(&text, inner).err()] {
            assert!(refusal.unwrap().to_string().contains("inner code"), "{name}");
        }
    }
}
