//! Tickets, plan files, keys, checkpoints, tolerances, sizes and ranges.

#![no_main]

#[path = "../../../crates/cli/src/size.rs"]
mod size;
mod ticket;

use streamcode_stream::packet::{Checkpoint, Key};
use streamcode_stream::{AnyPlan, Plan, Tolerance};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    if let Ok(plan) = AnyPlan::find(bytes) {
        assert_eq!(plan.to_string().parse(), Ok(plan));
    }
    if let Ok(key) = Key::from_text(bytes) {
        let again = Key::from_text(key.reveal().to_string().as_bytes()).unwrap();
        assert_eq!(again.as_bytes(), key.as_bytes());
    }
    let summed = [bytes, &gf256::crc::crc32c(bytes, 0).to_le_bytes()].concat();
    if let Ok(checkpoint) = Checkpoint::from_bytes(&summed) {
        assert_eq!(Checkpoint::from_bytes(&checkpoint.to_bytes()), Ok(checkpoint));
    }
    if let Some(plan) = ticket::with_true_checksum::<Plan>(&text) {
        assert_eq!(plan.to_string().parse(), Ok(plan));
        assert!(plan.memory_bytes() <= Plan::MAX_MEMORY_BYTES);
        assert!(plan.first_output_bytes() <= plan.stream_bytes());
        assert!(plan.stream_bytes() <= Plan::MAX_STREAM_BYTES);
    }
    if let Ok(tolerance) = text.parse::<Tolerance>() {
        assert_eq!(tolerance.to_string().parse(), Ok(tolerance));
    }
    if let Ok(size) = size::parse(&text) {
        assert_eq!(size::parse(&size.to_string()).ok(), Some(size));
    }
    _ = size::parse_range(&text).map(|range| range.within(1000));
});
