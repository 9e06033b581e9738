//! The caller's function that takes the output.

use core::ffi::{c_int, c_void};

use crate::resident::Callback;
use crate::status::{Result, Status};

/// Takes the next `length` bytes of output, which are valid during the call. Returns 0, or anything
/// else to stop its caller with ERROR_SINK. It must return: no `longjmp`, and no C++ exception.
pub type Sink =
    Option<unsafe extern "C" fn(context: *mut c_void, bytes: *const u8, length: usize) -> c_int>;

/// A sink, and whether it has failed.
pub(crate) struct Output {
    sink: unsafe extern "C" fn(*mut c_void, *const u8, usize) -> c_int,
    context: *mut c_void,
    has_failed: bool,
}

impl Callback for Output {
    fn has_failed(&self) -> bool {
        self.has_failed
    }
}

impl Output {
    /// The sink must be safe to call with `context` for as long as this lives.
    pub(crate) unsafe fn new(sink: Sink, context: *mut c_void) -> Result<Self> {
        Ok(Self { sink: sink.ok_or(Status::ERROR_NULL)?, context, has_failed: false })
    }

    /// After a failure nothing more is written, so what the sink took is a prefix of the message.
    pub(crate) fn write(&mut self, bytes: &[u8]) {
        if !self.has_failed && !bytes.is_empty() {
            // SAFETY: promised to `new`, and the pointer and length are those of one slice.
            self.has_failed =
                unsafe { (self.sink)(self.context, bytes.as_ptr(), bytes.len()) } != 0;
        }
    }
}
