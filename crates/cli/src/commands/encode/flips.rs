//! Encoding against flipped bits, which holds the message in memory.

use streamcode_stream::{AnyPlan, Encoder, Plan};

use super::{Arguments, MAX_UNFORCED_BYTES};
use crate::console;
use crate::describe::stream_length;
use crate::failure::{Failure, Result, refuse};
use crate::files::{Input, PlanSource, StreamOutput};
use crate::human::size;
use crate::link::Pace;

/// A message of unknown length is first checked against the limits when it grows past this.
const FIRST_CHECK_BYTES: u64 = 16 << 20;

pub(super) fn send(arguments: &Arguments, mut input: Input, given: Option<PlanSource>) -> Result {
    let known = match (&given, arguments.terms.size) {
        (Some(PlanSource { plan: AnyPlan::Flips(plan), .. }), _) => Some(allow(arguments, *plan)?),
        (_, Some(length)) => Some(plan_for(arguments, length)?),
        (_, None) => None,
    };
    let (plan, message) = match known {
        Some(plan) => (plan, input.read_exactly(plan.message_bytes())?),
        None => read_and_plan(arguments, &mut input)?,
    };
    let source = given.unwrap_or(PlanSource::new(AnyPlan::Flips(plan)));
    let encoder = Encoder::new(&plan, message)?;
    let output =
        StreamOutput::create(&arguments.output, &source, &[&input])?.with_baud(arguments.baud)?;
    console::note(format_args!("writing a stream of {}", stream_length(&plan)));
    if !output.keeps_plan() {
        arguments.tell_ticket(&source);
    }
    let paced = Pace::new(arguments.rate).over(encoder);
    output.write_from("encoding", paced, |error| input.failure(error)).map(drop)
}

/// Reads the message, but stops as soon as its length so far rules out every plan.
fn read_and_plan(arguments: &Arguments, input: &mut Input) -> Result<(Plan, Vec<u8>)> {
    let mut message = Vec::new();
    if let Some(length) = input.length() {
        let plan = plan_for(arguments, length)?;
        if input.read_within(length, &mut message)? && message.len() as u64 == length {
            return Ok((plan, message));
        }
    }
    let mut limit = FIRST_CHECK_BYTES;
    while !input.read_within(limit, &mut message)? {
        if let Err(Failure::Refused(cause)) = plan_for(arguments, limit) {
            refuse!("the message is longer than {}, and even for that {cause}", size(limit));
        }
        limit *= 2;
    }
    Ok((plan_for(arguments, message.len() as u64)?, message))
}

fn plan_for(arguments: &Arguments, message_bytes: u64) -> Result<Plan> {
    allow(arguments, arguments.terms.plan_for_flips(message_bytes)?)
}

fn allow(arguments: &Arguments, plan: Plan) -> Result<Plan> {
    if plan.stream_bytes() > MAX_UNFORCED_BYTES && !arguments.force {
        refuse!(
            "the stream would be {}, past the limit of {}; add --force to write it anyway, or plan \
             with more memory or a lower tolerance",
            stream_length(&plan),
            size(MAX_UNFORCED_BYTES)
        );
    }
    Ok(plan)
}
