//! What `plan` says of the decoder's work, for any kind of plan.

use crate::console;
use crate::human::count;

/// The line of the text that states `work_per_byte`, unless the plan's code has no model of it.
pub(super) fn line(work_per_byte: f64) -> Option<(&'static str, String)> {
    let times = multiple(work_per_byte)?;
    Some(("Work", format!("about {times} times md5sum of the stream, under the worst damage")))
}

/// The warning goes to standard error, so it is seen even if the plan is saved or is JSON.
pub(super) fn warn_if_slow(work_per_byte: f64, is_slow: bool) {
    if let Some(times) = multiple(work_per_byte).filter(|_| is_slow) {
        console::warn(format_args!(
            "this plan is slow: decoding may take about {times} times as long as md5sum of the \
             stream"
        ));
    }
}

/// Rounded up to a whole number of two significant digits, which is all that a model can give.
fn multiple(work_per_byte: f64) -> Option<String> {
    let whole = (work_per_byte.ceil() as u64).max(1);
    let unit = 10u64.pow(whole.ilog10().saturating_sub(1));
    work_per_byte.is_finite().then(|| count(whole.next_multiple_of(unit)))
}
