//! The search for the shortest packet plan, and for what would work if there is none.

mod bounds;
mod candidate;
mod coded;
mod cost;
mod design;
mod live;
mod random;
mod region;
mod remedies;
mod search;
mod up_to;

use super::content::Content;
use super::error::PlanError;
use super::framing::Framing;
use super::plan::Plan;
use super::request::{Loss, Request};
use crate::base::Format;
use crate::base::limits::{MAX_MEMORY_BYTES, MAX_MESSAGE_BYTES};
use crate::base::search::Goal;
use design::InnerBounds;

impl Plan {
    /// The shortest plan that the planner finds for `request`. Among plans of nearly the same
    /// length it takes the one that is quickest to decode, and it accepts up to 25% more length to
    /// avoid a slow plan.
    ///
    /// More memory, longer packets or less loss never give a refusal, or a stream more than 5%
    /// longer. In that comparison each bare packet counts 16 bytes more, for the link's own header.
    ///
    /// That holds within one kind of frame. From 200 bytes on, frames state their plan and so have a
    /// longer header. Where only the short header of format 2 leaves room for a plan, that is taken.
    /// Against noise or jamming the search is not exhaustive, and that 5% is not promised. Nor is
    /// it for a [live](Request::with_live) plan, where the planner minimizes the link's rate.
    pub fn new(request: &Request) -> Result<Self, PlanError> {
        check(request)?;
        let request =
            Request { memory_bytes: request.memory_bytes.min(MAX_MEMORY_BYTES), ..*request };
        if let Some(terms) = request.live {
            return live::find(&request).ok_or_else(|| remedies::for_live(&request, terms));
        }
        if request.is_coded() {
            let bounds = InnerBounds::new();
            let find = |request: &Request, goal: Goal| coded::find(request, &bounds, goal);
            return find(&request, Goal::Shortest).ok_or_else(|| remedies::find(&request, &find));
        }
        let older = (Framing::of(&request) == Ok(Framing::Described)
            && request.content == Content::Bytes)
            .then(|| request.with_format(Format::Two));
        let mut plans = [request].into_iter().chain(older);
        let found = plans.find_map(|request| search::find(&request, Goal::Shortest));
        found.ok_or_else(|| remedies::find(&older.unwrap_or(request), &search::find))
    }
}

fn check(request: &Request) -> Result<(), PlanError> {
    let format = if request.bare { Format::Two } else { request.format };
    request.content.check(request.message_bytes, format).map_err(PlanError::Unsupported)?;
    let least = if let Some(terms) = &request.live {
        live::smallest(request, terms).map_err(PlanError::Unsupported)?.packet_bytes()
    } else if request.is_coded() {
        coded::check(request).map_err(PlanError::Unsupported)?;
        1
    } else {
        Framing::of(request).map_err(PlanError::Unsupported)?;
        candidate::smallest(request).packet_bytes()
    };
    let most = Plan::MAX_PACKET_BYTES;
    if !(least..=most).contains(&request.packet_bytes) {
        return Err(PlanError::PacketLength { bytes: request.packet_bytes, least, most });
    }
    match (request.message_bytes, request.loss) {
        (Some(bytes), _) if bytes > MAX_MESSAGE_BYTES => Err(PlanError::MessageTooLong { bytes }),
        (None, Loss::Share(share)) if share.billionths() > 0 => Err(PlanError::ShareOfEndless),
        _ => Ok(()),
    }
}
