//! The part of a plan that says how its frames are coded, and its fields in a ticket.

use core::fmt;

use crate::base::ticket::{Reader, Writer, require};
use crate::base::{TicketError, reason};
use crate::engine::frame_code::{FrameCode, Inner, SyncWord};

/// A [`FrameCode`] without the length of its message, which follows from the rest of the plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Coding {
    pub(super) is_keyed: bool,
    pub(super) inner: Inner,
    pub(super) checks: u16,
    /// `None` against jamming.
    pub(super) sync: Option<SyncWord>,
}

impl Coding {
    /// The length of [`Self::to_bytes`].
    pub(super) const BYTES: usize = 7;

    pub(super) fn is_shuffled(self) -> bool {
        self.sync.is_none()
    }

    /// The code around a sealed frame of `bytes`. Too many give no [code](FrameCode::is_code).
    pub(super) fn around(self, bytes: u64) -> FrameCode {
        let Self { inner, checks, sync, .. } = self;
        FrameCode { inner, message_bytes: bytes.try_into().unwrap_or(u16::MAX), checks, sync }
    }

    /// The form that a frame's checksum or tag covers.
    pub(super) fn to_bytes(self) -> [u8; Self::BYTES] {
        let [length, checks] = [self.inner.length() as u16, self.checks].map(u16::to_le_bytes);
        let [bytes, errors] = self.sync.map_or([0; 2], |word| [word.bytes(), word.errors()]);
        let dimension = self.inner.dimension() as u8;
        [length[0], length[1], dimension, checks[0], checks[1], bytes as u8, errors as u8]
    }

    pub(super) fn write(self, writer: &mut Writer<'_>) -> fmt::Result {
        writer.field("i", &self.inner.parameters())?;
        writer.field("c", &[self.checks.into()])?;
        match self.sync {
            Some(word) => writer.field("sync", &[word.bytes(), word.errors()]),
            None => writer.flag("shuffled"),
        }
    }

    /// `None` if the ticket's frames are not coded.
    pub(super) fn read(
        reader: &mut Reader<'_>,
        is_keyed: bool,
    ) -> Result<Option<Self>, TicketError> {
        let Some(parameters) = reader.optional("i") else { return Ok(None) };
        let inner = Inner::with_parameters(parameters).ok_or(TicketError::Invalid(reason(
            "its inner code is not one that frames may have",
        )))?;
        let checks = reader.field::<1>("c")?[0].try_into().unwrap_or(u16::MAX);
        let sync = if reader.flag("shuffled") {
            require(is_keyed, "its frames are shuffled, which takes a key")?;
            None
        } else {
            let [bytes, errors] = reader.field("sync")?;
            let unusable =
                TicketError::Invalid(reason("its sync word is too long or too tolerant"));
            Some(SyncWord::new(bytes, errors).ok_or(unusable)?)
        };
        Ok(Some(Self { is_keyed, inner, checks, sync }))
    }
}
