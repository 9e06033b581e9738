//! `streamcode jam`.

mod arguments;
mod flips;
mod frames;
mod stream;

use streamcode_stream::AnyPlan;

use crate::failure::{Failure, Result};
pub(crate) use arguments::Arguments;
use stream::Stream;

impl Arguments {
    pub(crate) fn run(self) -> Result {
        let stream = Stream::open(&self.stream)?;
        match stream.source.plan {
            AnyPlan::Flips(plan) => flips::jam(&self, &plan, stream),
            AnyPlan::Packets(plan) => frames::attack(&self, &plan, stream),
            plan => Err(Failure::unknown_kind(plan)),
        }
    }
}
