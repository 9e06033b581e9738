//! Plans of bare packets for a message of any length up to a limit.

use crate::packet::error::PlanError;
use crate::packet::framing::Framing;
use crate::packet::header::Header;
use crate::packet::plan::Plan;
use crate::packet::request::Request;

/// Each try allows for more headers than the last one needed, so one or two are usually enough.
const MOST_TRIES: u32 = 12;

impl Plan {
    /// Like [`Plan::new`], for bare packets and any message of at most the request's length. Frames
    /// need no such plan, because they state their own.
    ///
    /// Each word has a header that says where the message ends. A shorter message has a shorter
    /// stream, with the same memory and the same budget of packets. For a message of very few words,
    /// the plan's limit may be a little above the request's.
    pub fn up_to(request: &Request) -> Result<Self, PlanError> {
        let (Some(limit), Ok(Framing::Bare)) = (request.message_bytes, Framing::of(request)) else {
            return Err(PlanError::Unsupported(
                "a plan for messages up to a length needs that length, and bare packets",
            ));
        };
        if request.format < Framing::BareUpTo.format() {
            return Err(PlanError::Unsupported(
                "a plan for messages up to a length needs format 3",
            ));
        }
        // The plan is that of a longer message, which makes room for the headers.
        let mut allowed = Header::BYTES as u64;
        for _ in 0..MOST_TRIES {
            let message_bytes = Some(limit.saturating_add(allowed));
            let padded = Self::new(&Request { message_bytes, ..*request })?;
            let (words, header) = (padded.word_limit(), Header::BYTES as u64);
            let room = padded.word_bytes().saturating_sub(header);
            if room > 0 && words * room >= limit {
                // With fewer words than slots the packets would be shorter, and an outage would take more.
                let message_bytes = Some(limit.max((padded.slots() - 1) * room + 1));
                return Ok(Self { message_bytes, framing: Framing::BareUpTo, ..padded });
            }
            allowed = (words * header).max(allowed) * 9 / 8;
        }
        Err(PlanError::Unsupported(
            "the words would be too short to say where the message ends: allow more memory or longer packets",
        ))
    }
}
