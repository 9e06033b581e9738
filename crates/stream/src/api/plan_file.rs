//! Finds the ticket in a plan file, a mail or a C header, however it was wrapped and saved.
//!
//! A ticket is ASCII and ends in a checksum, so a wrong guess costs nothing. The text is reduced to
//! the characters that a ticket can hold, and each stretch that starts and ends as one does is tried.

use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::vec::Vec;
use core::str::FromStr;

use crate::base::TicketError;
use crate::base::ticket::{self, ticket_byte};

/// The longest plan file.
pub(super) const MAX_BYTES: usize = 64 * 1024;
const CHECKSUM_DIGITS: usize = 8;

/// What HTML, JSON and RTF write for the characters in and around a ticket.
const ESCAPES: [(&str, &[&str]); 2] = [
    (
        "-",
        &["&ndash;", "&mdash;", "&#8209;", "&#8211;", "&#x2013;", r"\u2013", r"\endash", r"\'96"],
    ),
    (" ", &["<br>", "<br/>", "<br />", "<wbr>", "&gt;", "&nbsp;", "&quot;", r"\r", r"\n"]),
];

/// Why a file gives no plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PlanFileError {
    /// The text is too long to search.
    #[error("it is longer than {MAX_BYTES} bytes, and a ticket is one short line")]
    TooLong,
    /// Nothing in the text starts as a ticket does.
    #[error(
        "it holds no ticket, which is one short line that starts with `sc3-`, `sc2-` or `sc1-`"
    )]
    NoTicket,
    /// The text does not say which ticket is meant.
    #[error("it holds several different tickets; keep only one")]
    Several,
    /// The ticket in the text is refused.
    #[error(transparent)]
    Ticket(#[from] TicketError),
}

/// Reads the one ticket in `bytes`. Other words are ignored, and so are `#` comments.
pub(super) fn parse<P: FromStr<Err = TicketError>>(bytes: &[u8]) -> Result<P, PlanFileError> {
    if bytes.len() > MAX_BYTES {
        return Err(PlanFileError::TooLong);
    }
    // Text read in too wide an encoding holds no ASCII, so the first that shows a ticket is right.
    let found =
        readings(bytes).iter().find_map(|text| choose::<P>(&ticket_letters(text)).transpose());
    found.unwrap_or(Err(PlanFileError::NoTicket))
}

/// The serial that `bytes` note, if they note exactly one.
pub(super) fn serial(bytes: &[u8]) -> Option<u64> {
    if bytes.len() > MAX_BYTES {
        return None;
    }
    let noted = |text: &String| {
        let letters = ticket_letters(text);
        let words = letters.chunk_by(|_, next| !next.follows_gap).map(spell).collect::<Vec<_>>();
        let pairs = words.windows(2).filter(|pair| pair[0] == "serial");
        pairs.filter_map(|pair| pair[1].trim_end_matches('.').parse().ok()).collect::<Vec<u64>>()
    };
    let serials: Vec<u64> = readings(bytes).iter().flat_map(noted).collect();
    serials.first().copied().filter(|first| serials.iter().all(|serial| serial == first))
}

fn readings(bytes: &[u8]) -> [String; 5] {
    [
        wide_text(bytes, u32::from_le_bytes),
        wide_text(bytes, u32::from_be_bytes),
        wide_text(bytes, |unit| u16::from_le_bytes(unit).into()),
        wide_text(bytes, |unit| u16::from_be_bytes(unit).into()),
        narrow_text(bytes),
    ]
}

/// UTF-16 or UTF-32. Characters that take two units play no part in a ticket.
fn wide_text<const UNIT: usize>(bytes: &[u8], value: fn([u8; UNIT]) -> u32) -> String {
    let (units, _) = bytes.as_chunks();
    units.iter().map(|&unit| char::from_u32(value(unit)).unwrap_or(' ')).collect()
}

/// UTF-8, or a code page that extends ASCII, perhaps with the quoted-printable escapes of a mail.
fn narrow_text(bytes: &[u8]) -> String {
    /// The en and em dashes of the Windows and Macintosh code pages.
    const DASHES: [u8; 4] = [0x96, 0x97, 0xd0, 0xd1];
    let mut bytes = unquoted(bytes);
    // They remain where tools with different encodings wrote to one file.
    bytes.retain(|&byte| byte != 0);
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(
            chunk.invalid().iter().map(|byte| if DASHES.contains(byte) { '-' } else { ' ' }),
        );
    }
    text
}

/// Turns each `=XX` into its byte.
fn unquoted(mut bytes: &[u8]) -> Vec<u8> {
    let digit = |byte: &u8| b"0123456789ABCDEF".iter().position(|digit| digit == byte);
    let mut plain = Vec::new();
    while let [first, rest @ ..] = bytes {
        if let [b'=', high, low, rest @ ..] = bytes
            && let (Some(high), Some(low)) = (digit(high), digit(low))
        {
            plain.push((16 * high + low) as u8);
            bytes = rest;
        } else {
            plain.push(*first);
            bytes = rest;
        }
    }
    plain
}

/// A character that a ticket can hold.
struct Letter {
    value: char,
    /// Whether other characters, such as a line break and quote marks, were dropped before it.
    follows_gap: bool,
}

fn ticket_letters(text: &str) -> Vec<Letter> {
    let text = text.to_ascii_lowercase();
    let lines: Vec<&str> = text.split(['\n', '\r']).filter(|line| !is_comment(line)).collect();
    let mut text = lines.join("\n");
    for (meaning, escapes) in ESCAPES {
        text = escapes.iter().fold(text, |text, escape| text.replace(escape, meaning));
    }
    let mut letters = Vec::new();
    let mut follows_gap = true;
    for byte in text.chars().map(ticket_byte) {
        letters.extend(byte.map(|byte| Letter { value: byte.into(), follows_gap }));
        follows_gap = byte.is_none();
    }
    letters
}

/// Whether `line` starts with `#`, and is not C's definition of a string.
fn is_comment(line: &str) -> bool {
    let line = line.trim_start_matches(|value: char| value.is_whitespace() || value == '\u{feff}');
    line.strip_prefix('#').is_some_and(|rest| {
        let is_definition = rest.trim_start().starts_with("define") && rest.contains('"');
        !is_definition && !rest.starts_with("define")
    })
}

/// The one ticket among `letters`, or nothing if none even starts.
fn choose<P: FromStr<Err = TicketError>>(letters: &[Letter]) -> Result<Option<P>, PlanFileError> {
    let starts: Vec<usize> = (0..letters.len()).filter(|&at| starts_ticket(letters, at)).collect();
    let ends = starts.iter().skip(1).copied().chain([letters.len()]);
    let mut tickets: Vec<String> = starts
        .iter()
        .zip(ends)
        .filter_map(|(&start, end)| whole_ticket::<P>(&letters[start..end]))
        .collect();
    tickets.dedup();
    match (tickets.as_slice(), starts.first()) {
        ([], None) => Ok(None),
        // The parser says what is wrong with a ticket that only starts.
        ([], Some(&start)) => Ok(Some(first_word(&letters[start..]).parse()?)),
        ([ticket], _) => Ok(Some(ticket.parse()?)),
        _ => Err(PlanFileError::Several),
    }
}

/// Whether a word such as `sc2-` starts `at` this letter.
fn starts_ticket(letters: &[Letter], at: usize) -> bool {
    if letters[at].value != 's' || !is_boundary(letters, at) {
        return false;
    }
    let head = spell(&letters[at..]);
    let version = head.strip_prefix("sc").and_then(|rest| rest.split_once('-'));
    version.is_some_and(|(version, _)| version.parse::<u64>().is_ok())
}

/// Whether no word runs on from the letter before `at`.
fn is_boundary(letters: &[Letter], at: usize) -> bool {
    let Some([before, after]) = letters.get(at.wrapping_sub(1)..=at) else { return true };
    after.follows_gap || !before.value.is_alphanumeric() || !after.value.is_alphanumeric()
}

/// The start of `letters` up to a checksum: one that matches, or else the first.
fn whole_ticket<P: FromStr<Err = TicketError>>(letters: &[Letter]) -> Option<String> {
    let text = spell(letters);
    let candidates = (1..=text.len())
        .filter(|&end| is_boundary(letters, end))
        .map(|end| &text[..end])
        .filter(|candidate| ends_in_checksum(candidate));
    let is_mistyped =
        |candidate: &&str| matches!(candidate.parse::<P>(), Err(TicketError::Checksum));
    candidates.min_by_key(is_mistyped).map(str::to_owned)
}

fn ends_in_checksum(text: &str) -> bool {
    text.rsplit_once('-').is_some_and(|(_, last)| {
        last.len() == CHECKSUM_DIGITS && last.bytes().all(|byte| byte.is_ascii_hexdigit())
    })
}

/// The letters up to the first gap, and at least through the version.
fn first_word(letters: &[Letter]) -> String {
    let version = letters.iter().take_while(|letter| letter.value != '-').count();
    let rest = letters[version + 1..].iter().take_while(|letter| !letter.follows_gap).count();
    letters[..=version + rest].iter().map(|letter| letter.value).collect()
}

/// As many of `letters` as a ticket could hold.
fn spell(letters: &[Letter]) -> String {
    letters.iter().take(ticket::MAX_BYTES).map(|letter| letter.value).collect()
}
