//! Tests of the packet code through the public interface.

mod carousel;
mod coded;
mod coded_format;
mod format;
mod format_3;
mod guarantee;
mod keys;
mod links;
mod listening;
mod live;
mod memory;
mod minimal;
mod order;
mod plans;
mod records;
mod refusals;
mod restarts;
mod rivals;
mod senders;
mod steps;
mod support;
mod up_to;
mod work;
