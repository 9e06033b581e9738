//! The little that a receiver must keep to go on after a restart.

use super::plan::Plan;
use crate::base::checksum::crc32c;

const MAGIC: [u8; 3] = *b"scp";
const VERSION: u8 = 1;
const IS_DONE: u32 = 1;
const IS_ENDLESS: u32 = 1 << 1;
const HAS_GAPS: u32 = 1 << 2;

/// Where a receiver had got to in which stream. The words in flight are not part of it.
///
/// Store it only once the output that it describes is safe. Its bytes are the same on every
/// processor, and hold no secret.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Checkpoint {
    /// The checksum of the plan's ticket.
    pub(super) plan: u32,
    pub(super) identifier: u64,
    pub(super) serial: u64,
    /// The first word that has not been written. A finite stream's is found from `offset` instead.
    pub(super) word: u64,
    /// Where output continues, which in a finite stream may be inside a word.
    pub(super) offset: u64,
    pub(super) records: u64,
    pub(super) mark: u64,
    pub(super) is_done: bool,
    pub(super) is_endless: bool,
    /// Whether part of a finite message before `offset` was left out.
    pub(super) has_gaps: bool,
}

/// Why a checkpoint is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CheckpointError {
    /// The bytes are cut short, altered, or something else altogether.
    #[error("it is damaged, or is not a receiver's checkpoint")]
    Damaged,
    /// A later release stored it.
    #[error("the checkpoint has version {0}, and this release reads version 1")]
    Version(u8),
    /// A [`Receiver`](super::Receiver) was given the checkpoint of another plan or message.
    #[error("the checkpoint is for another stream")]
    OtherStream,
}

impl Checkpoint {
    /// The length of the stored form.
    pub const BYTES: usize = 64;

    /// The place before the first byte of a stream.
    pub(super) fn start(plan: &Plan, identifier: u64, serial: u64) -> Self {
        Self {
            plan: plan.seed(),
            identifier,
            serial,
            word: 0,
            offset: 0,
            records: 0,
            mark: 0,
            is_done: false,
            is_endless: plan.message_bytes.is_none(),
            has_gaps: false,
        }
    }

    /// The bytes of the message that had been written or left out. Output goes on from here.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The newest serial of the stream that had been heard, or 0 without a key.
    pub fn serial(&self) -> u64 {
        self.serial
    }

    /// The records that had been delivered or missed, if a [`Reader`](super::record::Reader) made
    /// this checkpoint. A reader that goes on from here delivers none of them again.
    pub fn records(&self) -> u64 {
        self.records
    }

    /// The number that the caller stored with [`Self::with_mark`], or 0.
    pub fn mark(&self) -> u64 {
        self.mark
    }

    /// The same checkpoint with a number of the caller's own, such as how far its output had got.
    #[must_use]
    pub fn with_mark(self, mark: u64) -> Self {
        Self { mark, ..self }
    }

    /// Whether the stream had been received to its end. A keyed listener then takes only later runs.
    pub fn is_done(&self) -> bool {
        self.is_done
    }

    /// The checkpoint for output that a restart would discard: an unfinished finite stream is taken
    /// again from its start. An endless one cannot be, so its checkpoint stays as it is.
    #[must_use]
    #[inline(never)]
    pub fn rewound(mut self) -> Self {
        if !self.is_done && !self.is_endless {
            (self.word, self.offset, self.has_gaps) = (0, 0, false);
        }
        self
    }

    /// The same checkpoint, but not [done](Self::is_done), for output that is not yet published.
    #[must_use]
    pub fn unfinished(self) -> Self {
        Self { is_done: false, ..self }
    }

    /// The stored form, which `docs/frames.md` specifies.
    pub fn to_bytes(&self) -> [u8; Self::BYTES] {
        let flags = (u32::from(self.is_done) * IS_DONE)
            | (u32::from(self.is_endless) * IS_ENDLESS)
            | (u32::from(self.has_gaps) * HAS_GAPS);
        let head = u32::from_le_bytes([MAGIC[0], MAGIC[1], MAGIC[2], VERSION]);
        let first = u64::from(head) | u64::from(flags) << 32;
        let Self { plan, identifier, serial, word, offset, records, mark, .. } = *self;
        let fields = [first, identifier, serial, word, offset, records, mark, plan.into()];
        let mut bytes: [u8; Self::BYTES] = bytemuck::cast(fields.map(u64::to_le_bytes));
        let (body, checksum) = bytes.split_at_mut(Self::BYTES - 4);
        checksum.copy_from_slice(&crc32c(body, 0).to_le_bytes());
        bytes
    }

    /// Reads the stored form.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, CheckpointError> {
        let (body, checksum) = bytes.split_last_chunk().ok_or(CheckpointError::Damaged)?;
        let version = body.strip_prefix(&MAGIC).and_then(<[u8]>::first);
        match version.filter(|_| u32::from_le_bytes(*checksum) == crc32c(body, 0)) {
            Some(&VERSION) if bytes.len() == Self::BYTES => {}
            Some(&VERSION) | None => return Err(CheckpointError::Damaged),
            Some(&version) => return Err(CheckpointError::Version(version)),
        }
        let field = |index: usize| u64::from_le_bytes(bytes.as_chunks().0[index]);
        let flags = (field(0) >> 32) as u32;
        Ok(Self {
            is_done: flags & IS_DONE != 0,
            is_endless: flags & IS_ENDLESS != 0,
            has_gaps: flags & HAS_GAPS != 0,
            identifier: field(1),
            serial: field(2),
            word: field(3),
            offset: field(4),
            records: field(5),
            mark: field(6),
            plan: field(7) as u32,
        })
    }
}
