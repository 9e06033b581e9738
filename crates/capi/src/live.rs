//! Live plans, whose transmitter runs on the caller's clock.

use core::ffi::c_char;
use core::time::Duration;

use streamcode_stream::packet;

use crate::listener::calls::STREAMCODE_NEVER;
use crate::plan::{LinkRequest, Plan, answer};
use crate::pointer;
use crate::status::{Status, guard};
use crate::transmitter::{Transmitter, enter};

/// The terms of a live plan. Zero is the default of all but `latency_ms`.
#[repr(C)]
pub struct LiveTerms {
    /// The longest that the sender waits between packets while it has data, from 1 to 60,000.
    pub latency_ms: u32,
    /// The longest time for which the link may lose every packet.
    pub outage_ms: u32,
    /// The longest that loss may delay a byte. The default is 3 outages and 20 latencies.
    pub max_delay_ms: u32,
    /// The bytes that the source gives each second. The default is one slice in each latency.
    pub source_rate: u32,
    /// For later releases. It must be zeros.
    pub reserved: [u64; 2],
}

/// The times and rates of a live plan.
#[repr(C)]
pub struct Timing {
    /// The time from one slice of new data to the next, which is the delay with no loss.
    pub tick_us: u64,
    /// The worst delay under loss within the budget.
    pub delay_us: u64,
    /// The longest outage that is survived if nothing else is lost.
    pub longest_outage_us: u64,
    /// The most bytes of the message that the plan carries in a second.
    pub capacity: u64,
    /// The bytes of frames in a second if every frame is full.
    pub peak_link_rate: u64,
    /// For later releases.
    pub reserved: [u64; 3],
}

/// Like `streamcode_plan_link`, for a live plan. The request's message must be STREAMCODE_ENDLESS,
/// and its loss only random. Frames vary in length, up to the plan's `packet_bytes`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_plan_live(
    plan: *mut Plan,
    request: *const LinkRequest,
    terms: *const LiveTerms,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        answer(plan, |plan| {
            let terms = pointer::shared(terms)?;
            if terms.reserved != [0; 2] {
                return Err(plan.refuse("the reserved field must be zeros", Status::ERROR_ARGUMENT));
            }
            let time = |millis: u32| Duration::from_millis(millis.into());
            let mut live =
                packet::Live::new(time(terms.latency_ms)).with_outage(time(terms.outage_ms));
            live.max_delay = (terms.max_delay_ms > 0).then(|| time(terms.max_delay_ms));
            live.source_rate = (terms.source_rate > 0).then_some(terms.source_rate.into());
            let request = plan.link_request(pointer::shared(request)?)?.with_live(live);
            let found = plan.accept(packet::Plan::new(&request), Status::ERROR_NO_PLAN)?;
            plan.describe_packets(&found);
            Ok(())
        })
    }
}

/// Checks a ticket, and fills in its timing. Returns ERROR_WRONG_PLAN if the plan is not live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_plan_read_timing(
    timing: *mut Timing,
    ticket: *const c_char,
) -> Status {
    // SAFETY: the header's contract.
    guard(|| unsafe {
        let plan: packet::Plan = pointer::ticket(ticket)?.parse()?;
        let found = plan.timing().ok_or(Status::ERROR_WRONG_PLAN)?;
        pointer::place(timing)?.write(Timing {
            tick_us: found.tick.as_micros() as u64,
            delay_us: found.delay.as_micros() as u64,
            longest_outage_us: found.longest_outage.as_micros() as u64,
            capacity: found.capacity,
            peak_link_rate: found.peak_link_rate,
            reserved: [0; 3],
        });
        Ok(Status::OK)
    })
}

/// Sends the frames of a live plan that are due by `now_us`, in microseconds from any origin. Under
/// such a plan `streamcode_transmitter_send` only queues bytes, and `streamcode_transmitter_finish`
/// only marks their end. The transmitter's identifier or name must be random.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_transmitter_tick(
    transmitter: *mut Transmitter,
    now_us: u64,
) -> Status {
    // SAFETY: the header's contract.
    unsafe { enter(transmitter, |inner, link| inner.tick(Duration::from_micros(now_us), link)) }
}

/// Sets `deadline_us` to the time of the next tick, which may be past. Sending or finishing can bring
/// it forward. It is STREAMCODE_NEVER once the last frame has been sent, or if the plan is not live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_transmitter_get_deadline(
    transmitter: *mut Transmitter,
    deadline_us: *mut u64,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        enter(transmitter, |inner, _| {
            let deadline = inner.deadline().and_then(|time| time.as_micros().try_into().ok());
            pointer::place(deadline_us)?.write(deadline.unwrap_or(STREAMCODE_NEVER));
            Ok(())
        })
    }
}

/// Sets `congested` to whether a live plan has queued what takes a second to send. The queue has no
/// limit of its own, so then make the source wait, or drop its records.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_transmitter_is_congested(
    transmitter: *mut Transmitter,
    congested: *mut bool,
) -> Status {
    // SAFETY: the header's contract.
    unsafe {
        enter(transmitter, |inner, _| {
            pointer::place(congested)?.write(inner.is_congested());
            Ok(())
        })
    }
}
