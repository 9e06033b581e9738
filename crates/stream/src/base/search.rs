//! What the planners share.

use alloc::boxed::Box;

use super::request::Request;

/// One part of a planner's search: whether that part finds any plan for a request.
pub(crate) type Probe = Box<dyn Fn(&Request) -> bool>;

/// What a search is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Shortest,
    /// Any plan will do, to learn whether the request can be met.
    First,
}

/// Bisects between a value that may work and one that fails, to the last one that works.
pub(crate) fn boundary(
    mut good: u64,
    mut bad: u64,
    mut works: impl FnMut(u64) -> bool,
) -> Option<u64> {
    if !works(good) {
        return None;
    }
    while good.abs_diff(bad) > 1 {
        let middle = good.midpoint(bad);
        *(if works(middle) { &mut good } else { &mut bad }) = middle;
    }
    Some(good)
}
