//! The way from a receiver's sink, which cannot fail and gets small pieces, to the output.

use crate::failure::Result;
use crate::files::Output;

const WRITE_BYTES: usize = 64 * 1024;

pub(super) struct Delivery {
    pub(super) output: Output,
    pending: Vec<u8>,
    /// The first failure waits here for the next flush.
    status: Result,
}

impl Delivery {
    pub(super) fn new(output: Output) -> Self {
        Self { output, pending: Vec::new(), status: Ok(()) }
    }

    pub(super) fn accept(&mut self, bytes: &[u8]) {
        for piece in bytes.chunks(WRITE_BYTES) {
            self.pending.extend_from_slice(piece);
            if self.pending.len() >= WRITE_BYTES {
                self.write();
            }
        }
    }

    pub(super) fn accept_zeros(&mut self, bytes: u64) {
        self.write();
        if self.status.is_ok() {
            self.status = self.output.put_zeros(bytes);
        }
    }

    /// Writes all that was accepted, or says why some of it could not be.
    pub(super) fn flush(&mut self) -> Result {
        self.write();
        std::mem::replace(&mut self.status, Ok(()))
    }

    fn write(&mut self) {
        if self.status.is_ok() {
            self.status = self.output.put(&self.pending);
        }
        self.pending.clear();
    }
}
