//! A plan as a JSON object. Both kinds have every key, and what does not apply is `null`.

use serde::Serialize;
use streamcode_stream::packet::{self, FrameCode};
use streamcode_stream::{AnyPlan, Plan, Purpose, Tolerance};

use crate::describe::{expansion, is_block_code};

#[derive(Default, Serialize)]
pub(super) struct Record {
    ticket: String,
    code: String,
    purpose: String,
    format: u64,
    block_code: bool,
    keyed: bool,
    needs_ticket: bool,
    message_bytes: Option<u64>,
    stream_bytes: Option<u64>,
    expansion: Option<f64>,
    memory_bytes: u64,
    memory_exceeds_message: bool,
    tolerance: Option<f64>,
    budget_flips: Option<u64>,
    failure_probability: f64,
    first_output_bytes: u64,
    packet_bytes: Option<u64>,
    budget_packets: Option<u64>,
    loss_rate: Option<f64>,
    delay_packets: Option<u64>,
    latency_seconds: Option<f64>,
    delay_seconds: Option<f64>,
    capacity: Option<u64>,
    peak_link_rate: Option<u64>,
    sender_memory_bytes: Option<u64>,
    promise: &'static str,
    work_per_byte: Option<f64>,
}

impl Record {
    pub(super) fn new(plan: &AnyPlan) -> Self {
        let own = match plan {
            AnyPlan::Flips(plan) => Self::of_flips(plan),
            AnyPlan::Packets(plan) => Self::of_packets(plan),
            _ => Self::default(),
        };
        let message_bytes = plan.message_bytes();
        let lengths = plan.stream_bytes().zip(message_bytes);
        Self {
            ticket: plan.to_string(),
            message_bytes,
            stream_bytes: plan.stream_bytes(),
            expansion: lengths
                .map_or(own.expansion, |(stream, message)| expansion(stream, message)),
            memory_exceeds_message: message_bytes.is_some_and(|bytes| own.memory_bytes > bytes),
            ..own
        }
    }

    fn of_flips(plan: &Plan) -> Self {
        Self {
            code: plan.code().to_string(),
            purpose: plan.purpose().to_string(),
            format: plan.format().number(),
            block_code: is_block_code(plan),
            needs_ticket: true,
            memory_bytes: plan.memory_bytes(),
            tolerance: Some(plan.tolerance().fraction()),
            budget_flips: Some(plan.budget_flips()),
            failure_probability: plan.failure_probability(),
            first_output_bytes: plan.first_output_bytes(),
            promise: plan.promise(),
            work_per_byte: Some(plan.work_per_byte()).filter(|work| work.is_finite()),
            ..Self::default()
        }
    }

    fn of_packets(plan: &packet::Plan) -> Self {
        let timing = plan.timing();
        Self {
            code: "packets".to_owned(),
            purpose: Purpose::Message.to_string(),
            format: plan.format().number(),
            keyed: plan.is_keyed(),
            needs_ticket: plan.needs_ticket(),
            block_code: plan.shape().width == 1,
            expansion: Some(plan.expansion()),
            memory_bytes: plan.memory_bytes(),
            tolerance: plan.tolerance().map(Tolerance::fraction),
            budget_flips: plan.budget_flips(),
            // Only the shuffle against jamming is random.
            failure_probability: if plan.needs_serial() { FrameCode::JAMMING_RISK } else { 0.0 },
            first_output_bytes: timing.map_or(plan.shape().need, |_| 1) * plan.packet_bytes(),
            packet_bytes: Some(plan.packet_bytes()),
            budget_packets: Some(plan.budget_packets()),
            loss_rate: Some(plan.refill_rate()),
            delay_packets: Some(plan.delay_packets()),
            latency_seconds: timing.map(|timing| timing.latency.as_secs_f64()),
            delay_seconds: timing.map(|timing| timing.delay.as_secs_f64()),
            capacity: timing.map(|timing| timing.capacity),
            peak_link_rate: timing.map(|timing| timing.peak_link_rate),
            sender_memory_bytes: Some(plan.sender_memory_bytes()),
            promise: plan.promise(),
            work_per_byte: Some(plan.work_per_byte()),
            ..Self::default()
        }
    }
}
