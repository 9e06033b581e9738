//! Frames of format 3, whose header describes their stream. `docs/frames.md` specifies them.
//!
//! ```text
//! │ magic: 2 │ flags: 1 │ length: 2 │ stamp │ plan │ header check │ payload │ checksum or tag │
//! ```

use siphasher::sip::SipHasher24;

use super::opened::{Frame, Stamp};
use super::protection::{Checksum, Protection};
use crate::packet::coding::Coding;
use crate::packet::content::Content;
use crate::packet::description::{Description, Unread};
use crate::packet::framing::{Fields, Framing, PREFIX_BYTES};
use crate::packet::key::{Key, Purpose};
use crate::packet::plan::Plan;

/// No text starts with the first byte, and the second ends in the format's number.
pub(super) const MAGIC: [u8; 2] = [0xb7, 0x53];

const KEYED: u8 = 1;
const SHORT: u8 = 1 << 1;
const ENDLESS: u8 = 1 << 2;
const LEAN: u8 = 1 << 3;
const LIVE: u8 = 1 << 4;
/// Two bits hold the kind of content.
const CONTENT: u8 = 3 << 5;
/// Only a coded frame has this flag, and such a frame has no magic number.
const CODED: u8 = 1 << 7;
/// A frame with any other flag is of a later release, and is not read.
const KNOWN_FLAGS: u8 = KEYED | SHORT | ENDLESS | LEAN | LIVE | CONTENT;

/// Where a header has its flags, and the length of its frame.
const FLAGS: usize = 2;
const LENGTH: usize = 3;

const MAX_COVERED_BYTES: usize =
    PREFIX_BYTES + Framing::Keyed.fields().stamp + Description::MAX_BYTES + Coding::BYTES;

/// What a frame's checks cover beside its payload: the header up to its check, with the plan even
/// where the frame leaves that out.
pub(super) struct Covered {
    bytes: [u8; MAX_COVERED_BYTES],
    length: usize,
}

impl Covered {
    const EMPTY: Self = Self { bytes: [0; MAX_COVERED_BYTES], length: 0 };

    pub(super) fn new(plan: &Plan, stamp: Stamp) -> Self {
        Self::of_length(plan, stamp, plan.packet_bytes() as usize)
    }

    /// The same for a frame of `length`, which in a live plan may be less than the plan's.
    fn of_length(plan: &Plan, stamp: Stamp, length: usize) -> Self {
        let whole = if plan.is_keyed() { Framing::Keyed } else { Framing::Described };
        let mut covered = Self { length: PREFIX_BYTES + whole.fields().stamp, ..Self::EMPTY };
        covered.bytes[..PREFIX_BYTES].copy_from_slice(&prefix(plan, length));
        stamp.write(&mut covered.bytes[PREFIX_BYTES..covered.length]);
        covered.append_description(plan);
        if let Some(coding) = plan.framing.coding() {
            covered.bytes[covered.length..][..Coding::BYTES].copy_from_slice(&coding.to_bytes());
            covered.length += Coding::BYTES;
        }
        covered
    }

    /// What the checks cover of a header that has `stated` before its check. That is `stated` itself
    /// if it includes the plan, which has only one description.
    fn around<'a>(&'a mut self, plan: &Plan, stated: &'a [u8]) -> &'a [u8] {
        if plan.framing.states_plan() {
            return stated;
        }
        self.bytes[..stated.len()].copy_from_slice(stated);
        self.length = stated.len();
        self.append_description(plan);
        self.bytes()
    }

    fn append_description(&mut self, plan: &Plan) {
        self.length += plan.description().write(&mut self.bytes[self.length..]);
    }

    pub(super) fn flags(&self) -> u8 {
        self.bytes[FLAGS]
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

fn flags(plan: &Plan) -> u8 {
    let flag = |flag: u8, is_set: bool| if is_set { flag } else { 0 };
    flag(KEYED, plan.is_keyed())
        | flag(SHORT, !plan.framing.states_plan())
        | flag(ENDLESS, plan.message_bytes.is_none())
        | (plan.content as u8) << CONTENT.trailing_zeros()
        | flag(LEAN, plan.lean)
        | flag(LIVE, plan.is_live())
        | flag(CODED, plan.framing.coding().is_some())
}

fn prefix(plan: &Plan, length: usize) -> [u8; PREFIX_BYTES] {
    let [low, high] = (length as u16).to_le_bytes();
    [MAGIC[0], MAGIC[1], flags(plan), low, high]
}

/// The kind of content that a frame's `flags` state, unless it is of a later release.
pub(super) fn content_in(flags: u8) -> Option<Content> {
    Content::ALL.get(usize::from((flags & CONTENT) >> CONTENT.trailing_zeros())).copied()
}

/// Cuts a frame of `plan` into its header, payload and trailer.
pub(super) fn split<'a>(plan: &Plan, frame: &'a mut [u8]) -> [&'a mut [u8]; 3] {
    split_at(plan.framing.header_bytes(plan.description()) as usize, plan.framing, frame)
}

fn split_at(payload_start: usize, framing: Framing, frame: &mut [u8]) -> [&mut [u8]; 3] {
    let (header, rest) = frame.split_at_mut(payload_start);
    let (payload, trailer) = rest.split_at_mut(rest.len() - framing.fields().trailer);
    [header, payload, trailer]
}

pub(super) fn seal(plan: &Plan, stamp: Stamp, protection: &dyn Protection, frame: &mut [u8]) {
    debug_assert_eq!(plan.is_keyed(), protection.is_keyed());
    let covered = Covered::of_length(plan, stamp, frame.len());
    let Fields { stamp: stamp_bytes, header_check, .. } = plan.framing.fields();
    let stated =
        if plan.framing.states_plan() { covered.length } else { PREFIX_BYTES + stamp_bytes };
    let [header, payload, trailer] = split_at(stated + header_check, plan.framing, frame);
    let (fields, check) = header.split_at_mut(stated);
    fields.copy_from_slice(&covered.bytes()[..fields.len()]);
    check.copy_from_slice(&protection.header_check(covered.bytes()).to_le_bytes()[..check.len()]);
    protection.seal(stamp, covered.bytes(), payload, trailer);
}

/// The identifier of a keyed stream: a keyed hash of a header with a zero stamp, and of the
/// message's `name`. So frames that differ in anything but serial and number differ in their nonce.
pub(in crate::packet) fn keyed_identifier(key: &Key, plan: &Plan, name: &[u8; 16]) -> u64 {
    use core::hash::Hasher;

    let mut hasher = SipHasher24::new_with_key(&key.subkey(Purpose::Identifier));
    hasher.write(Covered::new(plan, Stamp::default()).bytes());
    hasher.write(name);
    hasher.finish()
}

/// A header that passed its own check.
#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub(super) plan: Plan,
    stamp: Stamp,
    /// The length of the header itself, and that of the whole frame.
    payload_start: usize,
    pub(super) length: usize,
}

/// What a receiver has seen of frames that it could not verify. It serves only to explain a failure.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::packet) struct Suspicions {
    /// Frames that had the outline of one, and failed a check.
    pub(in crate::packet) rejected: u64,
    pub(in crate::packet) saw_keyed: bool,
    pub(in crate::packet) saw_unkeyed: bool,
    /// A frame left out its plan, and the receiver had none to try.
    pub(in crate::packet) saw_short: bool,
}

/// What a receiver checks frames with.
pub(in crate::packet) struct Opener<'a> {
    pub(in crate::packet) protection: &'a dyn Protection,
    /// The plan that the receiver was given, for frames that leave theirs out.
    pub(in crate::packet) plan: Option<&'a Plan>,
    /// A plan that is known to be within the limits, so that its frames need not show that again.
    pub(in crate::packet) checked_plan: Option<&'a Plan>,
    /// Whether the frames of other plans are opened too, or are noise.
    pub(in crate::packet) opens_any_plan: bool,
    pub(in crate::packet) suspicions: &'a mut Suspicions,
}

impl Opener<'_> {
    /// The frame that `datagram` is, copied to `room` and opened there. `Err` if the datagram does
    /// not even have a frame's header and length, and then `room` is untouched.
    pub(in crate::packet) fn open_datagram<'a>(
        &mut self,
        datagram: &[u8],
        room: &'a mut [u8],
    ) -> Result<Option<Frame<'a>>, ()> {
        let header = &mut { Header::BLANK };
        self.read_header(datagram, header).map_err(drop)?;
        let room = room.get_mut(..datagram.len()).ok_or(())?;
        if header.length != datagram.len() {
            return Err(());
        }
        room.copy_from_slice(datagram);
        Ok(self.open(header, room).then(|| header.frame(room)))
    }

    /// Reads and checks the `header` that `bytes` start with. It never asks for a byte past the
    /// header, so a forged length cannot make a reader wait.
    pub(super) fn read_header(&mut self, bytes: &[u8], header: &mut Header) -> Result<(), Unread> {
        let check_start = self.read_plan(bytes, &mut header.plan)?;
        let plan = &header.plan;
        let fields = plan.framing.fields();
        let payload_start = check_start + fields.header_check;
        let (stated, check) = first(bytes, payload_start)?.split_at(check_start);
        let is_known = self.checked_plan.is_some_and(|known| known.is(plan))
            || self.plan.is_some_and(|given| given.is(plan));
        if !is_known && (!self.opens_any_plan || plan.check().is_err()) {
            return Err(Unread::Malformed);
        }
        let length = usize::from(u16::from_le_bytes([stated[LENGTH], stated[LENGTH + 1]]));
        let overhead = payload_start + fields.trailer;
        let longest = overhead + plan.payload_bytes() as usize;
        let shortest = if plan.is_live() { overhead } else { longest };
        if stated[FLAGS] != flags(plan) || length < shortest || length > longest {
            return Err(Unread::Malformed);
        }
        let is_checked = plan.is_keyed() == self.protection.is_keyed() && {
            let mut room = Covered::EMPTY;
            let expected = self.protection.header_check(room.around(plan, stated));
            check.iter().zip(expected.to_le_bytes()).fold(0, |wrong, (a, b)| wrong | a ^ b) == 0
        };
        if is_checked {
            header.stamp = Stamp::read(&stated[PREFIX_BYTES..][..fields.stamp]);
            (header.payload_start, header.length) = (payload_start, length);
            return Ok(());
        }
        self.suspicions.rejected += 1;
        self.suspicions.saw_keyed |= plan.is_keyed();
        self.suspicions.saw_unkeyed |= !plan.is_keyed();
        Err(Unread::Malformed)
    }

    /// Checks a whole `frame`, and if it is true restores its payload in place.
    pub(super) fn open(&mut self, header: &Header, frame: &mut [u8]) -> bool {
        let [head, payload, trailer] = header.split(frame);
        let stated = &head[..head.len() - header.plan.framing.fields().header_check];
        let mut room = Covered::EMPTY;
        let covered = room.around(&header.plan, stated);
        let is_true = self.protection.open(header.stamp, covered, payload, trailer);
        self.suspicions.rejected += u64::from(!is_true);
        is_true
    }

    /// Reads the `plan` that a header claims, which is not yet checked in any way. Returns where the
    /// header's check starts.
    fn read_plan(&mut self, bytes: &[u8], plan: &mut Plan) -> Result<usize, Unread> {
        let prefix = first(bytes, PREFIX_BYTES)?;
        let flags = prefix[FLAGS];
        if prefix[..2] != MAGIC || flags & !KNOWN_FLAGS != 0 {
            return Err(Unread::Malformed);
        }
        let content = content_in(flags).ok_or(Unread::Malformed)?;
        let framing = match flags & (KEYED | SHORT) {
            0 => Framing::Described,
            KEYED => Framing::Keyed,
            SHORT => return Err(Unread::Malformed),
            _ => {
                let given = self.plan.filter(|given| matches!(given.framing, Framing::KeyedShort));
                // Short frames have under 256 bytes, which noise seldom claims.
                self.suspicions.saw_short |= given.is_none() && prefix[LENGTH + 1] == 0;
                *plan = *given.ok_or(Unread::Malformed)?;
                plan.content = content;
                return Ok(PREFIX_BYTES + Framing::KeyedShort.fields().stamp);
            }
        };
        let mut rest = &bytes[first(bytes, PREFIX_BYTES + framing.fields().stamp)?.len()..];
        let (is_endless, is_live) = (flags & ENDLESS != 0, flags & LIVE != 0);
        Description { message_bytes: plan.message_bytes, cadence: plan.cadence, .. } =
            Description::read(&mut rest, is_endless, is_live, &mut plan.shape)?;
        (plan.framing, plan.lean, plan.content) = (framing, flags & LEAN != 0, content);
        Ok(bytes.len() - rest.len())
    }
}

impl Plan {
    /// The most bytes that [`Self::claimed_by`] looks at.
    pub const MAX_CLAIM_BYTES: usize = MAX_COVERED_BYTES;

    /// The plan that the start of a `frame` states, if it states one. This needs no key and
    /// verifies nothing, so it is for tools that inspect a stream, and never for a receiver.
    pub fn claimed_by(frame: &[u8]) -> Option<Self> {
        let suspicions = &mut Suspicions::default();
        let (plan, checked_plan) = (None, None);
        let mut opener =
            Opener { protection: &Checksum, plan, checked_plan, opens_any_plan: true, suspicions };
        let mut plan = Self::BLANK;
        opener.read_plan(frame, &mut plan).ok()?;
        // The frames of a live plan vary in length.
        let fixed = if plan.is_live() { LENGTH } else { PREFIX_BYTES };
        plan.check().ok()?;
        frame.starts_with(&prefix(&plan, plan.packet_bytes() as usize)[..fixed]).then_some(plan)
    }
}

impl Header {
    /// The room to read a header into, as [`Plan::BLANK`] is.
    pub(super) const BLANK: Self = Self {
        plan: Plan::BLANK,
        stamp: Stamp { serial: 0, identifier: 0, number: 0 },
        payload_start: 0,
        length: 0,
    };

    /// The fields of a `frame` that has been opened.
    pub(super) fn frame<'a>(&self, frame: &'a mut [u8]) -> Frame<'a> {
        let [_, payload, _] = self.split(frame);
        Frame { plan: self.plan, stamp: self.stamp, payload }
    }

    fn split<'a>(&self, frame: &'a mut [u8]) -> [&'a mut [u8]; 3] {
        split_at(self.payload_start, self.plan.framing, frame)
    }
}

fn first(bytes: &[u8], count: usize) -> Result<&[u8], Unread> {
    bytes.get(..count).ok_or_else(|| Unread::Lacks(count - bytes.len()))
}
