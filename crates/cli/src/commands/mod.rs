//! One module for each command: its arguments, its help and its work.

pub(crate) mod completions;
pub(crate) mod decode;
pub(crate) mod demo;
pub(crate) mod encode;
pub(crate) mod jam;
pub(crate) mod lower_bound;
pub(crate) mod plan;
pub(crate) mod query;
mod receive;
