//! What a listener is told beforehand.

use core::time::Duration;

use super::reorder::Queue;
use crate::base::buffer::{ALIGNMENT, part_bytes};
use crate::base::{SetupError, reason};
use crate::engine::frame_code::Room;
use crate::packet::checkpoint::Checkpoint;
use crate::packet::content::Content;
use crate::packet::frame::{Cipher, CodedSearch, FrameDecoder};
use crate::packet::key::Key;
use crate::packet::plan::Plan;

/// How a [`Listener`](super::Listener) is to receive. The default takes any stream without a key
/// that fits 64 MiB, and does not reorder.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'k> {
    pub(super) key: Option<Keying<'k>>,
    pub(super) frame_decoder: Option<FrameDecoder>,
    /// Only through this pointer is the soft decoder linked.
    pub(super) soften: Option<fn(FrameDecoder) -> FrameDecoder>,
    pub(super) terms: Terms,
}

/// A key, and a pointer to what is derived from it, so that firmware without one links no cipher.
#[derive(Clone, Copy, Debug)]
pub(super) struct Keying<'k> {
    pub(super) key: &'k Key,
    pub(super) cipher: fn(&Key) -> Cipher,
}

/// The options that a listener keeps.
#[derive(Clone, Copy, Debug)]
pub(super) struct Terms {
    pub(super) plan: Option<Plan>,
    pub(super) takes_other_plans: bool,
    pub(super) memory_bytes: Option<u64>,
    pub(super) longest_frame: Option<u64>,
    pub(super) resumes: bool,
    pub(super) follows: bool,
    pub(super) is_soft: bool,
    pub(super) tells_steps: bool,
    pub(super) scratch_bytes: u32,
    pub(super) reorder: u32,
    pub(super) reorder_wait: Duration,
    /// The serials that are taken are above the first, if there is one, and at most the second.
    pub(super) serials: (Option<u64>, u64),
    pub(super) checkpoint: Option<Checkpoint>,
}

impl Default for Terms {
    fn default() -> Self {
        Self {
            plan: None,
            takes_other_plans: true,
            memory_bytes: None,
            longest_frame: None,
            resumes: false,
            follows: false,
            is_soft: false,
            tells_steps: false,
            scratch_bytes: 0,
            reorder: 0,
            reorder_wait: Duration::from_millis(200),
            serials: (None, u64::MAX),
            checkpoint: None,
        }
    }
}

impl<'k> Options<'k> {
    /// The most memory that a stream may ask for, unless its plan was given or another limit set.
    pub const DEFAULT_MEMORY_BYTES: u64 = 64 << 20;
    /// The most packets that can be held for reordering.
    pub const MAX_REORDER: u32 = 1 << 16;

    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes only streams of `plan`. A plan that [needs its ticket](Plan::needs_ticket) must be given.
    /// A plan for plain bytes admits the same code with any [content](Plan::content).
    #[must_use]
    pub fn with_plan(self, plan: &Plan) -> Self {
        self.with(|terms| {
            terms.plan = Some(*plan);
            terms.takes_other_plans = false;
        })
    }

    /// Takes streams of `plan`, and also those whose frames state another. Use this for a plan that
    /// came over the link, so that whoever replaces it cannot shut out the true stream.
    #[must_use]
    pub fn with_likely_plan(self, plan: &Plan) -> Self {
        self.with(|terms| {
            terms.plan = Some(*plan);
            terms.takes_other_plans = true;
        })
    }

    /// Ignores a stream whose [`Plan::memory_bytes`] is more than `bytes`. Until one stream has
    /// written, a listener on the heap without a key may hold four.
    #[must_use]
    pub fn with_memory(self, bytes: u64) -> Self {
        self.with(|terms| terms.memory_bytes = Some(bytes))
    }

    /// Ignores frames of more than `bytes`. A listener in a buffer needs this or a plan.
    #[must_use]
    pub fn with_longest_frame(self, bytes: u64) -> Self {
        self.with(|terms| terms.longest_frame = Some(bytes.min(Plan::MAX_PACKET_BYTES)))
    }

    /// Goes on after loss past the budget, or after joining late, and reports each gap. On an
    /// endless stream it also follows a sender that restarts.
    #[must_use]
    pub fn resuming(self) -> Self {
        self.with(|terms| terms.resumes = true)
    }

    /// Resumes, and is never done: when a stream [ends](crate::packet::Event::End) or its sender
    /// restarts, the listener goes on with the next. The report counts them all.
    #[must_use]
    pub fn following(self) -> Self {
        self.with(|terms| {
            terms.resumes = true;
            terms.follows = true;
        })
    }

    /// Repairs the plan's coded frames with `decoder`. Only a listener in a buffer must be given one.
    #[must_use]
    pub fn with_frame_decoder(self, decoder: FrameDecoder) -> Self {
        Self { frame_decoder: Some(decoder), ..self }
    }

    /// Takes a signed byte for each bit of the plan's coded frames, through
    /// [`push_soft`](super::Listener::push_soft) alone. That takes memory beside the plan's: see
    /// [`Self::buffer_bytes`].
    #[must_use]
    pub fn with_soft_input(self) -> Self {
        Self { soften: Some(FrameDecoder::with_soft), ..self }.with(|terms| terms.is_soft = true)
    }

    /// Also tells each [step](crate::packet::Event::Step) of the decoder, for an observer.
    #[must_use]
    pub fn with_steps(self) -> Self {
        self.with(|terms| terms.tells_steps = true)
    }

    /// Lets a listener on the heap allocate up to `bytes` beside each stream's plan, as scratch
    /// space in which lost packets are restored several times faster.
    ///
    /// It takes only what the plan can use, which is at most 240 bytes for each slice of a word and
    /// 6 KiB more, and never goes past the [limit on memory](Self::with_memory). A listener in a
    /// buffer needs no option: it uses what its stream leaves of the buffer.
    #[must_use]
    pub fn with_scratch(self, bytes: u32) -> Self {
        self.with(|terms| terms.scratch_bytes = bytes)
    }

    /// Holds up to `count` packets while one before them is missing, in memory beside the plan's.
    /// Packets that are in order are not delayed.
    #[must_use]
    pub fn with_reorder(self, count: u32) -> Self {
        self.with(|terms| terms.reorder = count)
    }

    /// Gives up on a missing packet after `wait` by the listener's
    /// [clock](super::Listener::tick). The default is 200 ms. A live plan's latency is taken
    /// if it is less.
    #[must_use]
    pub fn with_reorder_wait(self, wait: Duration) -> Self {
        self.with(|terms| terms.reorder_wait = wait)
    }

    /// Takes only frames that are authentic under `key`. The listener keeps subkeys, not the key.
    ///
    /// A recording of an earlier stream is authentic too. Refuse it with [`Self::with_serial`],
    /// [`Self::with_serials_after`] or [`Self::with_checkpoint`].
    #[must_use]
    pub fn with_key(self, key: &'k Key) -> Self {
        Self { key: Some(Keying { key, cipher: Cipher::new }), ..self }
    }

    /// Under a key, takes only the run with this serial. A plan against jamming needs this.
    #[must_use]
    pub fn with_serial(self, serial: u64) -> Self {
        self.with(|terms| terms.serials = (serial.checked_sub(1), serial))
    }

    /// Under a key, takes only runs with a serial above `serial`.
    #[must_use]
    pub fn with_serials_after(self, serial: u64) -> Self {
        self.with(|terms| terms.serials = (Some(serial), u64::MAX))
    }

    /// Goes on from `checkpoint` if its stream is heard and was not done. Any other stream starts
    /// at offset 0, and under a key is taken only if its serial is higher than the checkpoint's.
    #[must_use]
    pub fn with_checkpoint(self, checkpoint: &Checkpoint) -> Self {
        self.with(|terms| terms.checkpoint = Some(*checkpoint))
    }

    /// The buffer in which a listener with these options can receive `plan`, at any alignment. With
    /// no reordering, no soft input and no longer frames than the plan's, it is [`Plan::memory_bytes`].
    pub fn buffer_bytes(&self, plan: &Plan) -> u64 {
        let room = self.terms.longest_frame.unwrap_or(0).max(self.terms.room_bytes(plan));
        part_bytes(room) + self.terms.stream_bytes(plan) + ALIGNMENT
    }

    /// Whether a listener's output may lack part of the message.
    pub(in crate::packet) fn may_omit(&self) -> bool {
        self.terms.resumes
            || self.terms.checkpoint.is_some_and(|saved| saved.offset > 0 && !saved.is_done)
    }

    /// `plan` is the options' own.
    #[inline(always)]
    pub(super) fn check(&self, plan: Option<&Plan>) -> Result<(), SetupError> {
        let Terms { reorder, serials, .. } = self.terms;
        if reorder > Self::MAX_REORDER {
            return Err(SetupError::Unsupported(reason(
                "at most 65536 packets can be held to reorder",
            )));
        }
        if self.key.is_none() && serials != Terms::default().serials {
            return Err(SetupError::Unsupported(reason("only frames under a key have a serial")));
        }
        if self.terms.is_soft && plan.is_none_or(|plan| plan.frame_code().is_none()) {
            return Err(SetupError::Unsupported(reason(
                "soft input needs a plan with coded frames",
            )));
        }
        let Some(plan) = plan else { return Ok(()) };
        plan.check_key(self.key.is_some())?;
        if plan.needs_serial() && serials.0 != serials.1.checked_sub(1) {
            return Err(SetupError::Unsupported(reason(
                "a plan against jamming needs the serial of its run",
            )));
        }
        let (needed, allowed) = (plan.memory_bytes(), self.terms.allowed_bytes(Some(plan), plan));
        if needed > allowed && !self.terms.takes_other_plans {
            return Err(SetupError::Memory { needed, allowed });
        }
        Ok(())
    }

    /// Refuses what a [minimal](super::Listener::minimal) listener leaves out.
    #[inline(always)]
    pub(super) fn check_minimal(&self, is_coded: bool) -> Result<(), SetupError> {
        let Terms { plan, reorder, follows, tells_steps, is_soft, .. } = &self.terms;
        let refusal = match plan {
            _ if self.key.is_none() => reason("a minimal listener needs a key"),
            _ if *reorder > 0 || *follows || *tells_steps || *is_soft => {
                reason("a minimal listener cannot reorder, follow, tell steps or take soft input")
            }
            Some(plan) if is_coded && plan.framing.coding().is_some() => return Ok(()),
            _ if is_coded => reason("a minimal listener to coded frames needs their plan"),
            Some(_) => reason("a minimal listener is given a plan only for coded frames"),
            None => return Ok(()),
        };
        Err(SetupError::Unsupported(refusal))
    }

    /// Never inlined, since a chain of inlined copies would take a kilobyte of flash.
    #[inline(never)]
    fn with(mut self, change: impl FnOnce(&mut Terms)) -> Self {
        change(&mut self.terms);
        self
    }
}

impl Terms {
    /// The most that [`Plan::memory_bytes`] may be for `plan`. `given` is the terms' own plan.
    #[inline(always)]
    pub(super) fn allowed_bytes(&self, given: Option<&Plan>, plan: &Plan) -> u64 {
        let is_given = given.is_some_and(|given| admits(given, plan));
        self.memory_bytes.unwrap_or(if is_given { u64::MAX } else { Options::DEFAULT_MEMORY_BYTES })
    }

    /// The room in which frames of `plan` are found and repaired.
    pub(super) fn room_bytes(&self, plan: &Plan) -> u64 {
        plan.frame_code()
            .map_or_else(|| plan.frame_room_bytes(), |code| Room::bytes(code, self.is_soft))
    }

    /// What a stream of `plan` takes beside the room for a frame.
    pub(super) fn stream_bytes(&self, plan: &Plan) -> u64 {
        Queue::bytes(self.reorder, plan.payload_bytes()) + plan.decoder_bytes()
    }

    /// What a stream of `plan` allocates beside that, if it is on the heap.
    pub(super) fn scratch_bytes(&self, plan: &Plan) -> u64 {
        let spare =
            self.allowed_bytes(self.plan.as_ref(), plan).saturating_sub(plan.memory_bytes());
        let allowed = spare.min(self.scratch_bytes.into()) / ALIGNMENT * ALIGNMENT;
        plan.useful_scratch_bytes().min(allowed)
    }

    pub(super) fn takes_plan(&self, plan: &Plan) -> bool {
        self.takes_other_plans || self.plan.as_ref().is_some_and(|given| admits(given, plan))
    }

    /// The checkpoint that the stream with this plan and identifier goes on from, if any.
    pub(super) fn checkpoint_of(&self, plan: &Plan, identifier: u64) -> Option<&Checkpoint> {
        let saved = self.checkpoint.as_ref().filter(|saved| !saved.is_done);
        saved.filter(|saved| saved.identifier == identifier && saved.plan == plan.seed())
    }

    /// Whether an authentic frame with this serial and identifier is of a run that may be taken.
    pub(super) fn takes_run(&self, serial: u64, identifier: u64) -> bool {
        let (after, last) = self.serials;
        let is_new = self.checkpoint.is_none_or(|saved| {
            let is_unfinished = !saved.is_done && identifier == saved.identifier;
            serial > saved.serial || serial == saved.serial && is_unfinished
        });
        Some(serial) > after && serial <= last && is_new
    }
}

/// Whether `plan` is the one `given`. A plan for plain bytes admits the same code with any content.
fn admits(given: &Plan, plan: &Plan) -> bool {
    let content = if given.content == Content::Bytes { Content::Bytes } else { plan.content };
    given.is(&Plan { content, ..*plan })
}

/// The search for the frames of the options' plan, if those are coded.
pub(super) fn coded_search(options: &Options<'_>) -> Result<Option<CodedSearch>, SetupError> {
    let Terms { plan, serials: (_, serial), .. } = &options.terms;
    let Some(plan) = plan.as_ref().filter(|plan| plan.framing.coding().is_some()) else {
        return Ok(None);
    };
    let lacking = "the plan's frames are coded, so it needs a frame decoder";
    let decoder = options.frame_decoder.ok_or(SetupError::Unsupported(reason(lacking)))?;
    let decoder = options.soften.map_or(decoder, |soften| soften(decoder));
    decoder.search(plan, options.key.map(|keying| keying.key), *serial).map(Some)
}
