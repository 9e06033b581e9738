//! What the bytes of a stream mean.

use crate::base::ticket::Reader;
use crate::base::{Format, reason};

/// The kind of content that a stream's frames state. The packet code treats all kinds alike.
///
/// Records and files need an endless stream of format 3.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// Plain bytes.
    #[default]
    Bytes,
    /// Datagrams or lines, each a [record](super::record).
    Records,
    /// A directory, as the records that `docs/service.md` specifies.
    Files,
}

impl Content {
    /// Every kind, in the order of its number in a frame's flags.
    pub(super) const ALL: [Self; 3] = [Self::Bytes, Self::Records, Self::Files];

    /// The kind's field in a ticket. Plain bytes have none.
    pub(super) fn field(self) -> Option<&'static str> {
        match self {
            Self::Bytes => None,
            Self::Records => Some("records"),
            Self::Files => Some("files"),
        }
    }

    pub(super) fn read(reader: &mut Reader<'_>) -> Self {
        let mut has = |field: &str| reader.flag(field);
        Self::ALL.into_iter().find(|kind| kind.field().is_some_and(&mut has)).unwrap_or_default()
    }

    /// Checks that a stream of this length and format can carry this kind.
    pub(super) fn check(self, length: Option<u64>, format: Format) -> Result<(), &'static str> {
        match (self, length, format) {
            (Self::Bytes, ..) | (_, None, Format::Three) => Ok(()),
            (_, Some(_), _) => Err(reason("records and files need an endless stream")),
            _ => Err(reason(
                "records and files need frames of format 3, which state what they carry",
            )),
        }
    }
}
