//! The records of a stream of files. `docs/service.md` specifies them.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use super::name::Name;

/// The most bytes of a file that a sender puts in one record.
pub(crate) const DATA_BYTES: usize = 16 * 1024;

const START: u8 = 1;
const DATA: u8 = 2;
const END: u8 = 3;
const WITHDRAWAL: u8 = 4;
const REMINDER: u8 = 5;
const TOTAL: u8 = 6;

const EXECUTABLE: u8 = 1;
const FOLDER: u8 = 1 << 1;
const WITHDRAWN: u8 = 1 << 2;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Message<'a> {
    Start(Entry),
    /// The next bytes of the file that was last started.
    Data(&'a [u8]),
    /// The SHA-256 of the file's `Start` record and then its bytes.
    End([u8; 32]),
    /// The file changed while it was read, so it has no end.
    Withdrawal,
    /// An earlier file again, for a receiver that missed its start.
    Reminder(Entry),
    /// How many files have been started.
    Total(u64),
}

/// A file or an empty folder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    /// The entries before this one in the stream.
    pub(crate) number: u64,
    pub(crate) size: u64,
    /// The time of the last change, in nanoseconds since 1970.
    pub(crate) modified: i64,
    pub(crate) is_executable: bool,
    pub(crate) is_folder: bool,
    /// Set in the reminders of a file that was withdrawn, which nobody should miss.
    pub(crate) is_withdrawn: bool,
    pub(crate) name: Name,
}

impl<'a> Message<'a> {
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        match self {
            Self::Start(entry) => entry.to_bytes(START),
            Self::Data(bytes) => [&[DATA], *bytes].concat(),
            Self::End(hash) => [&[END][..], hash].concat(),
            Self::Withdrawal => vec![WITHDRAWAL],
            Self::Reminder(entry) => entry.to_bytes(REMINDER),
            Self::Total(count) => [&[TOTAL][..], &count.to_le_bytes()].concat(),
        }
    }

    /// Gives `None` for a record that is malformed, or of a later release.
    pub(crate) fn read(record: &'a [u8]) -> Option<Self> {
        match record.split_first()? {
            (&START, rest) => Entry::read(rest).map(Self::Start),
            (&DATA, rest) => Some(Self::Data(rest)),
            (&END, rest) => rest.try_into().ok().map(Self::End),
            (&WITHDRAWAL, []) => Some(Self::Withdrawal),
            (&REMINDER, rest) => Entry::read(rest).map(Self::Reminder),
            (&TOTAL, rest) => rest.try_into().ok().map(u64::from_le_bytes).map(Self::Total),
            _ => None,
        }
    }
}

impl Entry {
    /// The value of `modified` for `time`. It saturates before 1678 and after 2262.
    pub(crate) fn nanoseconds(time: SystemTime) -> i64 {
        let signed = match time.duration_since(UNIX_EPOCH) {
            Ok(after) => after.as_nanos().cast_signed(),
            Err(before) => -before.duration().as_nanos().cast_signed(),
        };
        signed.clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    pub(crate) fn time(&self) -> SystemTime {
        let distance = Duration::from_nanos(self.modified.unsigned_abs());
        if self.modified < 0 { UNIX_EPOCH - distance } else { UNIX_EPOCH + distance }
    }

    fn to_bytes(&self, kind: u8) -> Vec<u8> {
        let flags = (u8::from(self.is_executable) * EXECUTABLE)
            | (u8::from(self.is_folder) * FOLDER)
            | (u8::from(self.is_withdrawn) * WITHDRAWN);
        let integers = [self.number, self.size, self.modified.cast_unsigned()];
        [&[kind, flags], integers.map(u64::to_le_bytes).as_flattened(), &self.name.0].concat()
    }

    fn read(mut bytes: &[u8]) -> Option<Self> {
        let flags = *bytes.split_off_first()?;
        let mut integer = || Some(u64::from_le_bytes(bytes.split_off(..8)?.try_into().ok()?));
        let (number, size, modified) = (integer()?, integer()?, integer()?.cast_signed());
        (flags & !(EXECUTABLE | FOLDER | WITHDRAWN) == 0 && number < u64::MAX).then(|| Self {
            number,
            size,
            modified,
            is_executable: flags & EXECUTABLE != 0,
            is_folder: flags & FOLDER != 0,
            is_withdrawn: flags & WITHDRAWN != 0,
            name: Name(bytes.to_vec()),
        })
    }
}
