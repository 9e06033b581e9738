//! The text of a ticket: tagged fields between a version and a checksum.
//!
//! Every receiver reads and sums its ticket, so this works on bytes, with loops of its own. The
//! formatting and searching of `core` would take a sixth of a packet receiver's flash.

use core::fmt::{self, Write};

use crate::base::checksum::crc32c;
use crate::base::{TicketError, reason};

pub(crate) const MAX_BYTES: usize = 256;
/// The first field of a ticket of the packet code.
pub(crate) const PACKETS: &str = "packets";
/// What the command prints before a ticket.
const LABEL: &[u8] = b"ticket";

/// Writes the fields of a ticket, and sums them.
pub(crate) struct Writer<'a> {
    out: Option<&'a mut dyn Write>,
    checksum: u32,
}

/// The checksum of the ticket that `fields` writes.
pub(crate) fn checksum(fields: impl FnOnce(&mut Writer<'_>) -> fmt::Result) -> u32 {
    let mut writer = Writer { out: None, checksum: 0 };
    fields(&mut writer).expect("a sum cannot fail");
    writer.checksum
}

/// Writes a whole ticket: what `fields` writes, and then its checksum.
pub(crate) fn write(
    out: &mut dyn Write,
    fields: impl FnOnce(&mut Writer<'_>) -> fmt::Result,
) -> fmt::Result {
    let mut writer = Writer { out: Some(out), checksum: 0 };
    fields(&mut writer)?;
    let checksum = writer.checksum;
    write!(out, "-{checksum:08x}")
}

impl Writer<'_> {
    pub(crate) fn version(&mut self, version: u64) -> fmt::Result {
        self.text("sc")?;
        self.number(version)
    }

    /// Writes a tag alone, such as `-lean`.
    pub(crate) fn flag(&mut self, tag: &str) -> fmt::Result {
        self.text("-")?;
        self.text(tag)
    }

    /// Writes a tag and its numbers, such as `-r1024.256`.
    pub(crate) fn field(&mut self, tag: &str, numbers: &[u64]) -> fmt::Result {
        self.flag(tag)?;
        let mut separator = "";
        for &number in numbers {
            self.text(separator)?;
            self.number(number)?;
            separator = ".";
        }
        Ok(())
    }

    fn number(&mut self, mut number: u64) -> fmt::Result {
        let mut digits = [0; u64::MAX.ilog10() as usize + 1];
        let mut first = digits.len();
        loop {
            first -= 1;
            digits[first] = b'0' + (number % 10) as u8;
            number /= 10;
            if number == 0 {
                return self.ascii(&digits[first..]);
            }
        }
    }

    fn text(&mut self, text: &str) -> fmt::Result {
        self.ascii(text.as_bytes())
    }

    fn ascii(&mut self, bytes: &[u8]) -> fmt::Result {
        self.checksum = crc32c(bytes, self.checksum);
        let Some(out) = &mut self.out else { return Ok(()) };
        bytes.iter().try_for_each(|&byte| out.write_char(byte.into()))
    }
}

/// Reads the fields of a ticket, in order.
pub(crate) struct Reader<'a> {
    /// The fields that are left, each after its hyphen.
    rest: &'a [u8],
    /// 1 or 2, or 3 for a ticket of packets.
    pub(crate) version: u64,
    pub(crate) checksum: u32,
}

impl<'a> Reader<'a> {
    /// Checks the outline, version and checksum of `text`, as [`tidy`] leaves it.
    pub(crate) fn new(text: &[u8], room: &'a mut [u8; MAX_BYTES]) -> Result<Self, TicketError> {
        let (text, is_whole) = tidy(text, room);
        let last_hyphen = text.iter().rposition(|&byte| byte == b'-');
        let (body, stated) = text.split_at(last_hyphen.ok_or(TicketError::NotATicket)?);
        let (head, rest) = split_before(body, b'-');
        let version = head.strip_prefix(b"sc").and_then(number).ok_or(TicketError::NotATicket)?;
        // Nothing else is known about a later version, not even its length.
        let is_of_packets = rest.get(1..).is_some_and(|rest| rest.starts_with(PACKETS.as_bytes()));
        if !(1..=2 + u64::from(is_of_packets)).contains(&version) {
            return Err(TicketError::Version(version));
        }
        if !is_whole {
            return Err(TicketError::NotATicket);
        }
        let (stated, checksum) = (&stated[1..], crc32c(body, 0));
        if stated.len() != 8 || digits(stated, 16) != Some(checksum.into()) {
            return Err(TicketError::Checksum);
        }
        Ok(Self { rest, version, checksum })
    }

    /// Takes the next field if it is `tag` and `N` numbers.
    pub(crate) fn optional<const N: usize>(&mut self, tag: &str) -> Option<[u64; N]> {
        let mut values = [0; N];
        self.take(tag, &mut values).map(|()| values)
    }

    /// Takes the next field, which must be `tag` and `N` numbers.
    pub(crate) fn field<const N: usize>(
        &mut self,
        tag: &'static str,
    ) -> Result<[u64; N], TicketError> {
        self.optional(tag).ok_or(TicketError::Field(tag))
    }

    pub(crate) fn finish(&self) -> Result<(), TicketError> {
        require(self.rest.is_empty(), "it has a field that this release does not know")
    }

    /// Takes the next field if it is `tag` alone.
    pub(crate) fn flag(&mut self, tag: &str) -> bool {
        self.take(tag, &mut []).is_some()
    }

    /// Like [`Self::optional`], but leaves the numbers in `values`, which takes less code than a result.
    pub(crate) fn take(&mut self, tag: &str, values: &mut [u64]) -> Option<()> {
        let (field, rest) = split_before(self.rest.get(1..)?, b'-');
        let mut numbers = field.strip_prefix(tag.as_bytes())?;
        for (index, value) in values.iter_mut().enumerate() {
            let point = usize::from(index > 0);
            let text;
            (text, numbers) = split_before(numbers.get(point..)?, b'.');
            *value = number(text)?;
        }
        numbers.is_empty().then(|| self.rest = rest)
    }
}

/// Splits before the first `separator`, or at the end.
fn split_before(text: &[u8], separator: u8) -> (&[u8], &[u8]) {
    text.split_at(text.iter().position(|&byte| byte == separator).unwrap_or(text.len()))
}

/// Undoes what mail, editors and prose do to a ticket, and says whether all of it fitted in `room`.
/// The checksum then tells whether that gave the ticket back.
fn tidy<'a>(mut text: &[u8], room: &'a mut [u8; MAX_BYTES]) -> (&'a [u8], bool) {
    let mut length = 0;
    let mut may_have_label = true;
    while let Some(&first) = text.split_off_first() {
        let byte = match *text {
            // Every dash that is not ASCII has three bytes in UTF-8.
            [second, third, ..] if first >> 4 == 0xe => {
                let low = u32::from(second & 63) << 6 | u32::from(third & 63);
                char::from_u32(u32::from(first & 15) << 12 | low).and_then(ticket_byte)
            }
            // A sign is kept, so that a number which has one is refused by the name of its field.
            _ if first == b'+' => Some(first),
            _ => ticket_byte(first.into()),
        };
        let Some(byte) = byte else { continue };
        let Some(place) = room.get_mut(length) else { return (room, false) };
        *place = byte;
        length += 1;
        if may_have_label && room[..length] == *LABEL {
            length = 0;
            may_have_label = false;
        }
    }
    let mut tidied = &room[..length];
    while let [sentence @ .., b'.'] = tidied {
        tidied = sentence;
    }
    (tidied, true)
}

/// What a character stands for in a ticket. `None` if no ticket holds it, so that it can only wrap
/// or quote one: a space, a line break, a quotation mark or the like.
pub(crate) fn ticket_byte(character: char) -> Option<u8> {
    match character {
        // The hyphens, dashes and minus signs that editors put in.
        '-' | '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{fe58}' | '\u{fe63}' | '\u{ff0d}' => {
            Some(b'-')
        }
        '.' | '0'..='9' | 'a'..='z' | 'A'..='Z' => Some(character.to_ascii_lowercase() as u8),
        _ => None,
    }
}

/// Each number has one spelling, so each plan has one ticket and one checksum.
fn number(text: &[u8]) -> Option<u64> {
    if let [] | [b'0', _, ..] = text { None } else { digits(text, 10) }
}

fn digits(text: &[u8], radix: u32) -> Option<u64> {
    text.iter().try_fold(0u64, |value, &digit| {
        value.checked_mul(radix.into())?.checked_add(char::from(digit).to_digit(radix)?.into())
    })
}

/// Refuses a ticket, with `text` as the reason, unless `condition` holds.
#[inline(always)]
pub(crate) fn require(condition: bool, text: &'static str) -> Result<(), TicketError> {
    if condition { Ok(()) } else { Err(TicketError::Invalid(reason(text))) }
}
