//! What a listener tells its caller.

use core::ffi::{c_int, c_void};

use streamcode_stream::packet::{self, Checkpoint, Pages};

use crate::plan::STREAMCODE_ENDLESS;
use crate::resident::Callback;
use crate::status::{Result, Status};

/// The next `length` `bytes` of the message, which belong at `offset`.
pub const STREAMCODE_EVENT_DATA: u32 = 1;
/// Under STREAMCODE_RESUME, `missed_bytes` of the message were left out, starting at `offset`.
pub const STREAMCODE_EVENT_GAP: u32 = 2;
/// The listener began to collect a stream. It may still switch to another.
pub const STREAMCODE_EVENT_HEARD: u32 = 3;
/// The listener committed to a stream, whose data follows.
pub const STREAMCODE_EVENT_CHOSEN: u32 = 4;
/// Under STREAMCODE_RESUME, the listener left an endless stream for a new one. Offsets restart at 0.
pub const STREAMCODE_EVENT_RESTART: u32 = 5;
/// A stream is ignored because the listener is bound to another: the sender restarted or changed
/// its message, or there are two senders.
pub const STREAMCODE_EVENT_RIVAL: u32 = 6;
/// A stream is ignored because its plan does not fit the buffer.
pub const STREAMCODE_EVENT_TOO_LARGE: u32 = 7;

/// Something that happened in a listener. Fields that its kind does not use are zero.
#[repr(C)]
pub struct Event {
    /// A STREAMCODE_EVENT_. Ignore a kind that you do not know: a later release may add some.
    pub kind: u32,
    /// For DATA, the bytes.
    pub bytes: *const u8,
    /// For DATA, their number, which is never 0.
    pub length: usize,
    /// For DATA and GAP, the position in the message.
    pub offset: u64,
    /// For GAP, its length.
    pub missed_bytes: u64,
    /// For HEARD, CHOSEN, RIVAL and TOO_LARGE, the message's length or STREAMCODE_ENDLESS.
    pub message_bytes: u64,
    /// For the same kinds, the STREAMCODE_BUFFER_BYTES of the stream's plan.
    pub buffer_bytes: u64,
}

/// Takes a listener's next event, which is valid during the call. Returns 0, or anything else to
/// stop the listener with ERROR_SINK. It must return: no `longjmp`, and no C++ exception.
pub type Handler = Option<unsafe extern "C" fn(context: *mut c_void, event: *const Event) -> c_int>;

/// A listener's output: its handler, and the page that is being collected.
pub(crate) struct Events {
    caller: Caller,
    pages: Option<Pages<'static>>,
}

struct Caller {
    handler: unsafe extern "C" fn(*mut c_void, *const Event) -> c_int,
    context: *mut c_void,
    has_failed: bool,
}

impl Callback for Events {
    fn has_failed(&self) -> bool {
        self.caller.has_failed
    }
}

impl Events {
    /// With an empty `page`, data is passed on as it comes.
    ///
    /// The handler must be safe to call with `context` for as long as the result lives.
    pub(super) unsafe fn new(
        handler: Handler,
        context: *mut c_void,
        page: &'static mut [u8],
    ) -> Result<Self> {
        let handler = handler.ok_or(Status::ERROR_NULL)?;
        let caller = Caller { handler, context, has_failed: false };
        Ok(Self { caller, pages: Pages::new(page).ok() })
    }

    /// Every call gives the library a closure of this one type, so its generic code is linked once.
    pub(super) fn sink(&mut self) -> impl FnMut(packet::Event<'_>) {
        |event| self.take(event)
    }

    pub(super) fn write(&mut self, offset: u64, bytes: &[u8]) {
        match &mut self.pages {
            Some(pages) => pages.write(offset, bytes, self.caller.data()),
            None => self.caller.data()(offset, bytes),
        }
    }

    /// Passes on the last page of a stream.
    pub(super) fn flush(&mut self) {
        if let Some(pages) = &mut self.pages {
            pages.flush(self.caller.data());
        }
    }

    /// The part of a receiver's `checkpoint` that has reached the handler.
    pub(super) fn delivered(&self, checkpoint: Checkpoint) -> Checkpoint {
        self.pages.as_ref().map_or(checkpoint, |pages| pages.checkpoint(checkpoint))
    }

    fn take(&mut self, event: packet::Event<'_>) {
        use packet::Event::{Chosen, Data, Gap, Heard, Restart, Rival, TooLarge};

        let (kind, plan) = match event {
            Data { offset, bytes, .. } => return self.write(offset, bytes),
            Gap(packet::Gap { offset, bytes: missed_bytes, .. }) => {
                let gap = Event { offset, missed_bytes, ..Event::of(STREAMCODE_EVENT_GAP) };
                return self.caller.tell(&gap);
            }
            Restart => {
                self.flush();
                return self.caller.tell(&Event::of(STREAMCODE_EVENT_RESTART));
            }
            Heard(plan) => (STREAMCODE_EVENT_HEARD, plan),
            Chosen(plan) => (STREAMCODE_EVENT_CHOSEN, plan),
            Rival(plan) => (STREAMCODE_EVENT_RIVAL, plan),
            TooLarge(plan) => (STREAMCODE_EVENT_TOO_LARGE, plan),
            _ => return,
        };
        self.caller.tell(&Event::about(kind, plan));
    }
}

impl Caller {
    fn data(&mut self) -> impl FnMut(u64, &[u8]) {
        |offset, bytes| {
            if !bytes.is_empty() {
                self.tell(&Event::data(offset, bytes));
            }
        }
    }

    /// After a failure the handler hears nothing more, so its output has no hole.
    fn tell(&mut self, event: &Event) {
        if !self.has_failed {
            // SAFETY: promised to `Events::new`.
            self.has_failed = unsafe { (self.handler)(self.context, event) } != 0;
        }
    }
}

impl Event {
    fn of(kind: u32) -> Self {
        // SAFETY: zero is a value of every field.
        Self { kind, ..unsafe { core::mem::zeroed() } }
    }

    fn data(offset: u64, bytes: &[u8]) -> Self {
        let (bytes, length) = (bytes.as_ptr(), bytes.len());
        Self { offset, bytes, length, ..Self::of(STREAMCODE_EVENT_DATA) }
    }

    fn about(kind: u32, plan: &packet::Plan) -> Self {
        let message_bytes = plan.message_bytes().unwrap_or(STREAMCODE_ENDLESS);
        Self { message_bytes, buffer_bytes: plan.memory_bytes(), ..Self::of(kind) }
    }
}
