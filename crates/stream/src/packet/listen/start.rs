//! Making a listener, in each kind of memory.

use super::Listener;
use super::memory::{Heap, Lent, Memory, Minimal};
use super::options::{self, Options};
use super::seats::{Seat, Seats};
use super::tickets::Tickets;
use crate::base::buffer::ALIGNMENT;
use crate::base::{SetupError, reason};
use crate::packet::frame::{FrameDecoder, Search, Suspicions};
use crate::packet::plan::Plan;

impl Listener {
    /// A listener that allocates memory for each stream that it hears, within the options' limit.
    pub fn new(options: &Options<'_>) -> Result<Self, SetupError> {
        let plan = options.terms.plan.as_ref();
        options.check(plan)?;
        let bytes = room_bytes(options, plan).unwrap_or(0);
        // Coded frames are searched for alone, so no longer frame can come.
        let code = plan.and_then(Plan::frame_code);
        let longest = if code.is_some() { 0 } else { Plan::MAX_PACKET_BYTES };
        let bytes = bytes.max(options.terms.longest_frame.unwrap_or(longest));
        let frame_decoder = options.frame_decoder.or(code.map(FrameDecoder::new));
        let options = &Options { frame_decoder, ..*options };
        let mut room = Heap::default();
        if !room.resize(bytes) {
            return Err(SetupError::Allocation { bytes });
        }
        Self::start(options, room, core::array::from_fn(|_| Seat::new(Heap::default())))
    }
}

impl<'a> Listener<Lent<'a>> {
    /// A listener that works in `buffer` and never allocates. It takes any stream for which
    /// [`Options::buffer_bytes`] is at most the buffer's length, but reads no tickets of format 2.
    pub fn in_buffer(options: &Options<'_>, buffer: &'a mut [u8]) -> Result<Self, SetupError> {
        let [room, rest] = share_out(options, options.terms.plan.as_ref(), buffer)?;
        Self::start(options, room, [Seat::new(rest)])
    }
}

impl<'a, const CODED: bool> Listener<Minimal<'a, CODED>> {
    /// Like [`Listener::in_buffer`], for firmware that is short of flash. It needs a
    /// [key](Options::with_key), and cannot reorder, follow, tell steps or take soft input.
    ///
    /// If `CODED`, it must be given a plan with coded frames. Otherwise it is given no plan, and takes
    /// frames that state theirs. It reports a [live](Plan::is_live) stream as a
    /// [rival](crate::packet::Event::Rival).
    pub fn minimal(options: &Options<'_>, buffer: &'a mut [u8]) -> Result<Self, SetupError> {
        options.check_minimal(CODED)?;
        let [room, rest] =
            share_out(options, options.terms.plan.as_ref().filter(|_| CODED), buffer)?;
        Self::start(options, Minimal(room), [Seat::new(Minimal(rest))])
    }
}

/// Checks the options, whose plan is `plan`, and cuts `buffer` into the room for a frame and the
/// memory of a stream. It is inlined so that a listener with no plan links none of a plan's checks.
#[inline(always)]
fn share_out<'a>(
    options: &Options<'_>,
    plan: Option<&Plan>,
    buffer: &'a mut [u8],
) -> Result<[Lent<'a>; 2], SetupError> {
    options.check(plan)?;
    let unbounded = SetupError::Unsupported(reason("give a plan, or the longest frame"));
    let room = room_bytes(options, plan).ok_or(unbounded)?.div_ceil(ALIGNMENT);
    let only_plan = plan.filter(|_| !options.terms.takes_other_plans);
    let needed = only_plan.map_or((room + 1) * ALIGNMENT, |plan| options.buffer_bytes(plan));
    let found = buffer.len();
    if (found as u64) < needed {
        return Err(SetupError::Buffer { needed: needed as usize, found });
    }
    // The same words are used at any alignment, so that the same plans fit.
    let words = &mut bytemuck::pod_align_to_mut(buffer).1[..found / ALIGNMENT as usize - 1];
    let (room, rest) = words.split_at_mut(room as usize);
    Ok([Lent(room), Lent(rest)])
}

/// The longest frame that the options name, whose plan is `plan`.
#[inline(always)]
fn room_bytes(options: &Options<'_>, plan: Option<&Plan>) -> Option<u64> {
    options.terms.longest_frame.max(plan.map(|plan| options.terms.room_bytes(plan)))
}

impl<M: Memory> Listener<M> {
    fn start(
        options: &Options<'_>,
        mut room: M,
        seats: M::Each<Seat<M>>,
    ) -> Result<Self, SetupError> {
        let plan = options.terms.plan.as_ref();
        Ok(Self {
            search: if M::IS_FULL { Search::new(plan, room.bytes()) } else { Search::default() },
            coded: if M::TAKES_PLAN { options::coded_search(options)? } else { None },
            room,
            cipher: options.key.map(|keying| (keying.cipher)(keying.key)),
            suspicions: Suspicions::default(),
            seed: plan.filter(|_| M::IS_FULL).map_or(0, Plan::seed),
            skipped_bytes: 0,
            tickets: Tickets::default(),
            seats: Seats::new(seats, &options.terms),
        })
    }
}
