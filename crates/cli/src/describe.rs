//! A plan's figures in words, as several commands print them.

use streamcode_stream::product::Way;
use streamcode_stream::{Plan, Scheme, packet};

use crate::human::{count, counted, exact_size, percent, rounded, size};

/// A stream's length over its message's, unless that is empty.
pub(crate) fn expansion(stream_bytes: u64, message_bytes: u64) -> Option<f64> {
    (message_bytes > 0).then(|| stream_bytes as f64 / message_bytes as f64)
}

/// The stream's length, and how many times the message's that is.
pub(crate) fn stream_length(plan: &Plan) -> String {
    length_beside(plan.stream_bytes(), plan.message_bytes())
}

/// The same for a stream of packets, which may be endless.
pub(crate) fn packet_stream_length(plan: &packet::Plan) -> String {
    match plan.stream_bytes().zip(plan.message_bytes()) {
        Some((stream_bytes, _)) if plan.is_up_to() => format!("up to {}", exact_size(stream_bytes)),
        Some((stream_bytes, message_bytes)) => length_beside(stream_bytes, message_bytes),
        None if plan.is_live() => {
            format!("{} times a source that fills every slice", rounded(plan.expansion()))
        }
        None => format!("{} times what a steady source gives", rounded(plan.expansion())),
    }
}

fn length_beside(stream_bytes: u64, message_bytes: u64) -> String {
    match expansion(stream_bytes, message_bytes) {
        Some(times) => {
            format!("{}, {} times the message", exact_size(stream_bytes), rounded(times))
        }
        None => exact_size(stream_bytes),
    }
}

/// The decoder's memory, and how it compares with the message.
pub(crate) fn memory(plan: &Plan) -> String {
    memory_beside(plan.memory_bytes(), Some(plan.message_bytes()))
}

pub(crate) fn memory_beside(memory_bytes: u64, message_bytes: Option<u64>) -> String {
    let memory = exact_size(memory_bytes);
    match message_bytes {
        Some(message) if memory_bytes > message => {
            format!("{memory}, which exceeds the message itself")
        }
        Some(message) => format!("{memory}, {} of the message", percent(memory_bytes, message)),
        None => memory,
    }
}

/// The packets that may be lost.
pub(crate) fn packet_budget(plan: &packet::Plan) -> String {
    let burst = plan.budget_packets();
    let packets =
        format!("{} ({})", counted(burst, "lost packet"), size(burst * plan.packet_bytes()));
    match plan.packets() {
        Some(all) if plan.refill_rate() == 0.0 => {
            format!("{packets} anywhere, {} of the stream", percent(burst, all))
        }
        _ => format!(
            "{packets} in any run of {}, and {}% of what a longer run adds",
            count(plan.delay_packets()),
            rounded(100.0 * plan.refill_rate())
        ),
    }
}

/// The budget, as a count and as a fraction.
pub(crate) fn budget(plan: &Plan) -> String {
    let (flips, tolerance) = (count(plan.budget_flips()), plan.tolerance());
    format!("{flips} flipped bits anywhere, {tolerance} of the stream")
}

/// Whether the stream is only blocks that each fit the memory, one after another.
pub(crate) fn is_block_code(plan: &Plan) -> bool {
    let Scheme::Product(layout) = plan.scheme() else { return false };
    matches!(layout.reading(), Way::OneWindow | Way::Voting)
}
