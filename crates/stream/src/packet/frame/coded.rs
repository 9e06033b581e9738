//! Coded frames: a short sealed frame, as the message of a frame code. `docs/coded-frames.md`
//! specifies them.
//!
//! ```text
//! against noise:    │ flags: 1 │ stamp      │ payload │ checksum or tag │
//! against jamming:  │ flags: 1 │ identifier │ payload │ tag │
//! ```
//!
//! Against jamming the receiver knows the serial, and a frame's number is its position.

use streamcode_codes::binary::BinaryCode;
use streamcode_field::{Gf256, Gf1024, Gf4096};
use zeroize::Zeroizing;

use super::format3::{Covered, Opener, content_in, keyed_identifier, split};
use super::opened::{Frame, Stamp};
use super::protection::Protection;
use crate::base::buffer::Arena;
use crate::base::{SetupError, reason};
use crate::engine::frame_code::{Decoder, FrameCode, FrameReader, Input, Room, Seed};
use crate::packet::content::Content;
use crate::packet::key::Key;
use crate::packet::plan::Plan;

pub(super) fn seal(plan: &Plan, stamp: Stamp, protection: &dyn Protection, frame: &mut [u8]) {
    let covered = Covered::new(plan, stamp);
    let [header, payload, trailer] = split(plan, frame);
    header[0] = covered.flags();
    if plan.needs_serial() {
        header[1..].copy_from_slice(&stamp.identifier.to_le_bytes());
    } else {
        stamp.write(&mut header[1..]);
    }
    protection.seal(stamp, covered.bytes(), payload, trailer);
}

/// Checks a decoded `frame`, and if it is true restores its payload in place. `known` holds the
/// serial and the number that a frame against jamming leaves out.
fn open(
    plan: &Plan,
    known: Stamp,
    opener: &mut Opener<'_>,
    frame: &mut [u8],
) -> Option<(Plan, Stamp)> {
    let [header, payload, trailer] = split(plan, frame);
    let content = content_in(header[0])?;
    let is_open_to_any = opener.opens_any_plan && plan.message_bytes.is_none();
    let plan = &if is_open_to_any { Plan { content, ..*plan } } else { *plan };
    let stamp = match header[1..].try_into() {
        Ok(bytes) if plan.needs_serial() => {
            Stamp { identifier: u64::from_le_bytes(bytes), ..known }
        }
        _ => Stamp::read(&header[1..]),
    };
    let covered = Covered::new(plan, stamp);
    if header[0] != covered.flags() {
        return None;
    }
    let is_true = opener.protection.open(stamp, covered.bytes(), payload, trailer);
    opener.suspicions.rejected += u64::from(!is_true);
    opener.suspicions.saw_keyed |= !is_true && plan.is_keyed();
    is_true.then_some((*plan, stamp))
}

/// The seed of the frame code of a run. Against jamming it is secret, and differs with the plan and
/// the serial.
pub(in crate::packet) fn seed(plan: &Plan, key: Option<&Key>, serial: u64) -> Zeroizing<Seed> {
    if let Some(key) = key.filter(|_| plan.needs_serial()) {
        let identifier = keyed_identifier(key, plan, &[0; 16]);
        return key.shuffle_key(&Stamp { serial, identifier, number: 0 }.nonce());
    }
    let mut seed = Zeroizing::new(Seed::default());
    // A frame states its content, which a receiver learns only once it has decoded one.
    let plain = Plan { content: Content::Bytes, ..*plan };
    seed[..4].copy_from_slice(&plain.seed().to_le_bytes());
    seed
}

/// The code and tables that repair coded frames.
///
/// Listeners on the heap find their own. One that works in a buffer must be given one, so that
/// firmware without coded frames links none of this, and other firmware only its own inner code.
///
/// ```
/// use streamcode_codes::binary::catalogue::N9_K8_D2;
/// use streamcode_stream::packet::{self, FrameDecoder, Listener, Options, Plan};
///
/// let plan: Plan = "sc3-packets-i9.8.2-c33-sync4.4-n20480-w51.134-d51.65.1-lean-fc2aa2e7".parse()?;
/// let mut stream = packet::encode(&plan, &[7; 20_480])?;
/// stream.iter_mut().step_by(20).for_each(|byte| *byte ^= 1);
///
/// let mut buffer = [0; 8192];
/// let decoder = FrameDecoder::over_gf256(&N9_K8_D2);
/// let options = Options::new().with_plan(&plan).with_frame_decoder(decoder);
/// let mut listener = Listener::in_buffer(&options, &mut buffer)?;
/// listener.push(&stream, |_| { /* Write each `Event::Data` to flash. */ })?;
/// assert_eq!(listener.finish(|_| ())?.written, 20_480);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct FrameDecoder {
    words: Decoder,
    /// Only through this pointer is the search for coded frames linked.
    start: fn(Self, &Plan, Option<&Key>, u64) -> Result<CodedSearch, SetupError>,
}

type Next =
    for<'a> fn(&mut CodedSearch, &'a mut [u8], &mut &[u8], &mut Opener<'_>) -> Option<Frame<'a>>;

impl FrameDecoder {
    /// The decoder for `code`. This links every inner code and field.
    pub fn new(code: FrameCode) -> Self {
        Self::of(Decoder::any(code))
    }

    /// The decoder for frames whose [inner code](FrameCode::inner) is `inner`, of dimension 8.
    #[inline(always)]
    pub fn over_gf256(inner: &'static BinaryCode) -> Self {
        Self::of(Decoder::over::<Gf256>(inner))
    }

    /// The same for an inner code of dimension 10.
    #[inline(always)]
    pub fn over_gf1024(inner: &'static BinaryCode) -> Self {
        Self::of(Decoder::over::<Gf1024>(inner))
    }

    /// The same for an inner code of dimension 12.
    #[inline(always)]
    pub fn over_gf4096(inner: &'static BinaryCode) -> Self {
        Self::of(Decoder::over::<Gf4096>(inner))
    }

    pub(in crate::packet) fn with_soft(self) -> Self {
        Self { words: self.words.with_soft(), ..self }
    }

    #[inline(always)]
    fn of(words: Decoder) -> Self {
        Self { words, start: CodedSearch::new }
    }

    /// The search for the frames of `plan`, in the run with `serial` if they are under a `key`.
    pub(in crate::packet) fn search(
        self,
        plan: &Plan,
        key: Option<&Key>,
        serial: u64,
    ) -> Result<CodedSearch, SetupError> {
        (self.start)(self, plan, key, serial)
    }
}

/// The search for the coded frames of one plan.
#[derive(Clone, Debug)]
pub(in crate::packet) struct CodedSearch {
    reader: FrameReader,
    next: Next,
    serial: u64,
    /// Whether each byte of input is the soft value of one bit.
    is_soft: bool,
    /// The bits taken, less the length of the frames found.
    unused_bits: u64,
}

impl CodedSearch {
    fn new(
        FrameDecoder { words, .. }: FrameDecoder,
        plan: &Plan,
        key: Option<&Key>,
        serial: u64,
    ) -> Result<Self, SetupError> {
        let unfit =
            SetupError::Unsupported(reason("the frame decoder is not for the plan's inner code"));
        let code = plan.frame_code().filter(|&code| words.fits(code)).ok_or(unfit)?;
        let reader = FrameReader::new(code, words, seed(plan, key, serial));
        Ok(Self { reader, next: Self::read, serial, is_soft: words.is_soft(), unused_bits: 0 })
    }

    /// See [`Search::next`](super::Search::next).
    pub(in crate::packet) fn next<'a>(
        &mut self,
        room: &'a mut [u8],
        input: &mut &[u8],
        opener: &mut Opener<'_>,
    ) -> Option<Frame<'a>> {
        (self.next)(self, room, input, opener)
    }

    /// Moves on by the length of `frames` frames. The frame in progress is lost.
    pub(in crate::packet) fn jump(&mut self, frames: u64) {
        self.reader.jump(frames);
    }

    /// Whole frames' lengths, since the frame in progress may yet be found.
    pub(in crate::packet) fn skipped_bytes(&self) -> u64 {
        let frame_bytes = self.reader.code().frame_bytes();
        self.unused_bits / 8 / frame_bytes * frame_bytes
    }

    fn read<'a>(
        &mut self,
        room: &'a mut [u8],
        input: &mut &[u8],
        opener: &mut Opener<'_>,
    ) -> Option<Frame<'a>> {
        let (plan, code) = (opener.plan?, self.reader.code());
        let mut room =
            Room::new(code, self.is_soft, &mut Arena::new(bytemuck::cast_slice_mut(room)));
        let (mut rest, bits_each) = match self.is_soft {
            true => (Input::Soft(bytemuck::cast_slice(input)), 1),
            false => (Input::Hard(input), 8),
        };
        let mut opened = None;
        self.reader.read(&mut room, &mut rest, &mut |number, frame| {
            opened =
                open(plan, Stamp { serial: self.serial, identifier: 0, number }, opener, frame);
            opened.is_some()
        });
        let taken = input.len() - rest.len();
        *input = &input[taken..];
        self.unused_bits += bits_each * taken as u64;
        let (plan, stamp) = opened?;
        self.unused_bits = self.unused_bits.saturating_sub(8 * code.frame_bytes());
        let [_, payload, _] = split(&plan, room.into_message(code));
        Some(Frame { plan, stamp, payload })
    }
}
