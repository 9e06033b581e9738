//! The sender with no heap. It keeps nothing of the message, and reads it again for each packet.
//!
//! A word's first `need` slices are the message itself. Any other is their barycentric interpolation
//! at its point x: Σ cᵢ·sliceᵢ ÷ Σ cᵢ, with cᵢ = wᵢ ÷ (x − i) for the weights wᵢ of the points 0, 1, 2, ….
//!
//! ```text
//! buffer:  │ weights │ one frame │ one slice │ a batch of slices │ their factors cᵢ │
//! ```

use core::fmt;
use core::ops::Range;

use bytemuck::cast_slice_mut;
use streamcode_codes::interpolate::sum;
use streamcode_field::fft::prefix_weights;
use streamcode_field::{Field, Gf65536, Points};

use super::frame::{Cipher, Stamp, keyed_identifier};
use super::header::Header;
use super::key::Key;
use super::plan::Plan;
use super::send::Packet;
use super::shape::{SYMBOL_BYTES, write_symbols};
use crate::base::SetupError;
use crate::base::buffer::{ALIGNMENT, Arena, part_bytes};
use crate::base::checksum::crc32c;

/// The message is read in pieces of about this length, or of one slice if that is longer.
const BATCH_BYTES: u64 = 256;

/// Fills its second argument with the message's bytes from the offset in its first.
type Read<'a, E> = &'a mut dyn FnMut(u64, &mut [u8]) -> Result<(), E>;

/// Makes any packet of a stored message by its number, in a small buffer and with no heap.
///
/// It reads the message through a callback, which fills a slice with the bytes from an offset. The
/// message must not change. The packets are those of a [`Transmitter`](super::Transmitter), but each
/// may cost a multiplication for every two bytes of every word that it carries.
///
/// It cannot be cloned, because two copies under a key would use each nonce twice.
///
/// ```
/// use streamcode_stream::SetupError;
/// use streamcode_stream::packet::{self, Carousel, Loss, Options, Plan, Request};
///
/// let flash = [7; 20_000];
/// let request = Request::new(Some(20_000), 4096).with_loss(Loss::Share("10%".parse()?));
/// let plan = Plan::new(&request.with_packet_bytes(222))?;
///
/// let mut buffer = [0; 2048];
/// let mut carousel = Carousel::new(&plan, 0x5eed, &mut buffer)?;
/// let mut heard = Vec::new();
/// for number in plan.budget_packets()..carousel.packets() {
///     let packet = carousel.packet(number, |offset, bytes| {
///         bytes.copy_from_slice(&flash[offset as usize..][..bytes.len()]);
///         Ok::<_, SetupError>(())
///     })?;
///     heard.extend_from_slice(packet.bytes);
/// }
/// assert_eq!(packet::decode(&Options::new(), &heard)?, flash);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Carousel<'a> {
    plan: Plan,
    seed: u32,
    message_bytes: u64,
    /// Under a key, its number is the least that has not been used.
    stamp: Stamp,
    cipher: Option<Cipher>,
    buffer: &'a mut [u32],
}

struct Parts<'a> {
    weights: &'a mut [u16],
    frame: &'a mut [u8],
    slice: &'a mut [u16],
    batch: &'a mut [u16],
    factors: &'a mut [u16],
}

impl<'a> Parts<'a> {
    /// The bytes of each part, in the order of the fields.
    fn lengths(plan: &Plan) -> [u64; 5] {
        let (need, slice) = (plan.shape.need, plan.shape.slice_bytes);
        let rows = (BATCH_BYTES / slice).clamp(1, need);
        [need * SYMBOL_BYTES, plan.sealed_bytes(), slice, rows * slice, rows * SYMBOL_BYTES]
    }

    fn new(plan: &Plan, buffer: &'a mut [u32]) -> Self {
        let mut arena = Arena::new(buffer);
        let [weights, frame, slice, batch, factors] = Self::lengths(plan);
        Self {
            weights: arena.take(weights / SYMBOL_BYTES),
            frame: arena.take(frame),
            slice: arena.take(slice / SYMBOL_BYTES),
            batch: arena.take(batch / SYMBOL_BYTES),
            factors: arena.take(factors / SYMBOL_BYTES),
        }
    }
}

impl<'a> Carousel<'a> {
    /// The buffer that a carousel of `plan` needs, at any alignment.
    pub fn buffer_bytes(plan: &Plan) -> u64 {
        Parts::lengths(plan).into_iter().map(part_bytes).sum::<u64>() + ALIGNMENT
    }

    /// A carousel without a key. The plan must be finite, and its frames not coded. The `identifier`
    /// is as for [`Sender::new`](super::Sender::new).
    pub fn new(plan: &Plan, identifier: u32, buffer: &'a mut [u8]) -> Result<Self, SetupError> {
        plan.check_key(false)?;
        Self::start(plan, identifier.into(), buffer)
    }

    /// A carousel under `key`, with a `serial` as for [`Transmitter::keyed`](super::Transmitter::keyed).
    /// It reads the whole message once, to name it by its digest.
    pub fn keyed<E: From<SetupError>>(
        plan: &Plan,
        key: &Key,
        serial: u64,
        buffer: &'a mut [u8],
        mut read: impl FnMut(u64, &mut [u8]) -> Result<(), E>,
    ) -> Result<Self, E> {
        plan.check_key(true)?;
        let mut carousel = Self::start(plan, 0, buffer)?;
        let mut digest = key.digest();
        let room = Parts::new(plan, carousel.buffer).batch;
        scan(0..carousel.message_bytes, room, &mut read, &mut |piece| digest.update(piece))?;
        let identifier = keyed_identifier(key, plan, &digest.finish());
        carousel.stamp = Stamp { serial, identifier, number: 0 };
        carousel.cipher = Some(Cipher::new(key));
        Ok(carousel)
    }

    fn start(plan: &Plan, identifier: u64, buffer: &'a mut [u8]) -> Result<Self, SetupError> {
        let message_bytes = plan.message_bytes.filter(|_| plan.framing.coding().is_none()).ok_or(
            SetupError::Unsupported("a carousel needs a finite plan whose frames are not coded"),
        )?;
        let needed = Self::buffer_bytes(plan) as usize;
        if buffer.len() < needed {
            return Err(SetupError::Buffer { needed, found: buffer.len() });
        }
        let buffer = bytemuck::pod_align_to_mut(buffer).1;
        prefix_weights(&Gf65536, Parts::new(plan, buffer).weights);
        let stamp = Stamp { identifier, ..Stamp::default() };
        Ok(Self { plan: *plan, seed: plan.seed(), message_bytes, stamp, cipher: None, buffer })
    }

    /// Sets the length of the message, under a plan for messages [up to](Plan::up_to) a length. Any
    /// other plan takes only its own length, which is the default.
    pub fn set_message_bytes(&mut self, bytes: u64) -> Result<(), SetupError> {
        self.plan.check_length(bytes).map(|()| self.message_bytes = bytes)
    }

    /// The packets in one lap.
    pub fn packets(&self) -> u64 {
        self.plan.shape.packets_of(self.plan.last_word(self.message_bytes)).end
    }

    /// Makes packet `number`. Numbers run on through the laps, so any is valid.
    ///
    /// Under a key the number is part of the nonce, so each must be greater than the last. To send
    /// a packet again, add a multiple of [`packets`](Self::packets) to its number.
    pub fn packet<E: From<SetupError>>(
        &mut self,
        number: u64,
        mut read: impl FnMut(u64, &mut [u8]) -> Result<(), E>,
    ) -> Result<Packet<'_>, E> {
        let (plan, place) = (&self.plan, number % self.packets());
        if self.cipher.is_some() {
            let is_fresh = number >= self.stamp.number;
            self.stamp.number = (number.checked_add(1).filter(|_| is_fresh))
                .ok_or(SetupError::Unsupported("under a key, the numbers of packets must rise"))?;
        }
        let mut parts = Parts::new(plan, self.buffer);
        plan.framing.payload_mut(plan, parts.frame).fill(0);
        for index in plan.shape.words_of(place).take_while(|&index| index < plan.word_limit()) {
            let mut word = Word::new(plan, index, self.message_bytes, parts.batch, &mut read)?;
            // The cast wraps the point, as the format does.
            word.evaluate((place - plan.shape.packets_of(index).start) as u16, &mut parts)?;
            let slice_bytes = plan.shape.slice_bytes as usize;
            let slot = (index % plan.slots()) as usize * slice_bytes;
            let payload = plan.framing.payload_mut(plan, parts.frame);
            write_symbols(parts.slice, &mut payload[slot..][..slice_bytes]);
        }
        let stamp = Stamp { number: if plan.is_keyed() { number } else { place }, ..self.stamp };
        let protection = Cipher::or_checksum(self.cipher.as_ref());
        plan.framing.seal(plan, self.seed, stamp, protection, parts.frame);
        Ok(Packet { number: place as u32, bytes: parts.frame })
    }
}

/// One word, read on demand: its header if the plan has any, its part of the message, and zeros.
struct Word<'r, E> {
    header: [u8; Header::BYTES],
    header_bytes: u64,
    message: Range<u64>,
    read: Read<'r, E>,
}

impl<'r, E> Word<'r, E> {
    fn new(
        plan: &Plan,
        index: u64,
        message_bytes: u64,
        room: &mut [u16],
        read: Read<'r, E>,
    ) -> Result<Self, E> {
        let [start, end] =
            [index, index + 1].map(|word| (word * plan.word_bytes()).min(message_bytes));
        let mut header = [0; Header::BYTES];
        if plan.is_up_to() {
            let is_last = index >= plan.last_word(message_bytes);
            let fields = Header { offset: start, used: (end - start) as u32, is_last };
            let mut checksum = fields.checksum_of_fields();
            scan(start..end, room, read, &mut |piece| checksum = crc32c(piece, checksum))?;
            header = fields.with_checksum(checksum);
        }
        Ok(Self { header, header_bytes: plan.header_bytes(), message: start..end, read })
    }

    /// Leaves the word's slice at `point` in `parts.slice`.
    fn evaluate(&mut self, point: u16, parts: &mut Parts<'_>) -> Result<(), E> {
        let Parts { weights, slice, batch, factors, .. } = parts;
        let lanes = slice.len();
        if usize::from(point) < weights.len() {
            return self.load(usize::from(point) * lanes, slice);
        }
        slice.fill(0);
        let (rows, mut total) = (factors.len(), 0);
        for (first, weights) in (0..).step_by(rows).zip(weights.chunks(rows)) {
            let batch = &mut batch[..weights.len() * lanes];
            self.load(first * lanes, batch)?;
            let factors = &mut factors[..weights.len()];
            factors.copy_from_slice(weights);
            Gf65536.div_by_differences(factors, Points::From(first as u16), point);
            Gf65536.mul_add_rows(slice, factors, batch, lanes);
            total ^= sum(factors);
        }
        Gf65536.scale(slice, Gf65536.inv(total));
        Ok(())
    }

    /// Fills `symbols` with the word's own, from number `first` on.
    fn load(&mut self, first: usize, symbols: &mut [u16]) -> Result<(), E> {
        let position = first as u64 * SYMBOL_BYTES;
        let bytes: &mut [u8] = cast_slice_mut(symbols);
        let header = self.header[..self.header_bytes as usize].get(position as usize..);
        let header = header.unwrap_or_default();
        let (front, rest) = bytes.split_at_mut(header.len().min(bytes.len()));
        front.copy_from_slice(&header[..front.len()]);
        let offset = self.message.start + position.saturating_sub(self.header_bytes);
        let used = self.message.end.saturating_sub(offset).min(rest.len() as u64);
        let (message, padding) = rest.split_at_mut(used as usize);
        padding.fill(0);
        if used > 0 {
            (self.read)(offset, message)?;
        }
        symbols.iter_mut().for_each(|symbol| *symbol = u16::from_le(*symbol));
        Ok(())
    }
}

/// Reads a `range` of the message through `room`, and gives each piece to `sink`.
fn scan<E>(
    range: Range<u64>,
    room: &mut [u16],
    read: Read<'_, E>,
    sink: &mut dyn FnMut(&[u8]),
) -> Result<(), E> {
    let room: &mut [u8] = cast_slice_mut(room);
    for offset in range.clone().step_by(room.len()) {
        let length = (range.end - offset).min(room.len() as u64);
        let piece = &mut room[..length as usize];
        read(offset, piece)?;
        sink(piece);
    }
    Ok(())
}

impl fmt::Debug for Carousel<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Carousel").field("plan", &self.plan).finish_non_exhaustive()
    }
}
