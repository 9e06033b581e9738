//! What a listener stores so that it can continue after a restart.

use streamcode_stream::packet;

use crate::pointer;
use crate::status::{Result, Status, guard};

/// A listener's position in one stream. Store the bytes as they are: they have a version and a
/// checksum, hold no secret, and are the same on every processor.
#[repr(C)]
pub struct Checkpoint {
    /// The stored form.
    pub bytes: [u8; 64],
}

/// What a checkpoint records.
#[repr(C)]
pub struct CheckpointSummary {
    /// The offset in the message at which output continues, or if `done` the message's length.
    pub offset: u64,
    /// The newest serial heard of the stream, or 0 without a key.
    pub serial: u64,
    /// Whether the stream was received to its end. A keyed listener then takes only higher serials.
    pub done: bool,
}

impl Checkpoint {
    /// Gives `take` the checkpoint, unless it is damaged. To return it would copy it field by field.
    pub(crate) fn open<T>(&self, take: impl FnOnce(&packet::Checkpoint) -> T) -> Result<T> {
        let opened = packet::Checkpoint::from_bytes(&self.bytes);
        opened.as_ref().map(take).map_err(|_| Status::ERROR_CHECKPOINT)
    }
}

/// Moves an unfinished checkpoint of a finite stream back to offset 0, and keeps its serial. Store
/// the result before the output that the checkpoint describes is overwritten by another stream's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_checkpoint_rewind(checkpoint: *mut Checkpoint) -> Status {
    guard(|| {
        // SAFETY: the header's contract.
        let checkpoint = unsafe { pointer::unique(checkpoint) }?;
        checkpoint.bytes = checkpoint.open(|read| read.rewound().to_bytes())?;
        Ok(Status::OK)
    })
}

/// Checks a stored checkpoint, and fills in `summary`, which may be null. Returns ERROR_CHECKPOINT
/// for erased flash, an interrupted write or any other damage.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn streamcode_checkpoint_read(
    checkpoint: *const Checkpoint,
    summary: *mut CheckpointSummary,
) -> Status {
    // SAFETY: the header's contract.
    guard(|| unsafe {
        let place = pointer::optional_place(summary)?;
        let (offset, serial, done) = pointer::shared(checkpoint)?
            .open(|read| (read.offset(), read.serial(), read.is_done()))?;
        if let Some(place) = place {
            place.write(CheckpointSummary { offset, serial, done });
        }
        Ok(Status::OK)
    })
}
