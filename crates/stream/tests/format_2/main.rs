//! Format 2 of the product code: staggered groups, rows over their own field, and tags.

mod accidents;
mod exhaustive;
mod guarantee;
mod more_memory;
mod plans;
mod receivers;
mod specification;
mod stored;
#[allow(dead_code, reason = "these tests need only some of it")]
#[path = "../stream/support.rs"]
mod support;
mod tickets;
mod work;
mod wrapped;
