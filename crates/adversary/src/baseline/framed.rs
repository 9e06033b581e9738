//! A message cut into frames, sent once (`blocks`) or with checksums again and again (`carousel`).

use gf256::crc::crc32c;
use streamcode_codes::ReedSolomon;
use streamcode_field::Gf65536;
use streamcode_stream::Whitening;

use super::frame::{Frame, Reader};

const CHECKSUM_BYTES: usize = 4;
/// How many bytes are unwhitened at a time, on the stack.
const PIECE_BYTES: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Framed {
    message_bytes: u64,
    pub(super) frame: Frame,
    pub(super) has_checksums: bool,
    pub(super) revolutions: u64,
}

/// What a layout must carry, and what it must survive.
#[derive(Clone, Copy, Debug)]
pub(super) struct Needs {
    pub(super) message_bytes: u64,
    pub(super) memory_bytes: u64,
    pub(super) noise: f64,
    pub(super) has_checksums: bool,
}

impl Needs {
    fn layout(self, frame: Frame) -> Option<Framed> {
        let Self { message_bytes, has_checksums, .. } = self;
        let framed = Framed { message_bytes, frame, has_checksums, revolutions: 1 };
        (framed.payload_bytes() > 0).then_some(framed)
    }

    /// The frames of the best rate that survive the noise, and of those the longest.
    pub(super) fn shortest(self) -> Option<Framed> {
        let expansion = |framed: &Framed| {
            let carried = self.message_bytes.clamp(1, framed.payload_bytes() as u64);
            (framed.frame.length * framed.frame.inner.length()) as f64 / carried as f64
        };
        Frame::outlines(self.memory_bytes, u64::MAX)
            .filter_map(|frame| {
                self.layout(Frame { dimension: frame.dimension_for(self.noise), ..frame })
            })
            .min_by(|a, b| expansion(a).total_cmp(&expansion(b)))
    }

    /// The layout of at most `stream_bytes` that is dearest to defeat. Surviving the noise comes
    /// first, and then that a carousel goes round more than once.
    pub(super) fn strongest(self, stream_bytes: u64) -> Option<Framed> {
        let ranked = Frame::outlines(self.memory_bytes, stream_bytes).flat_map(|frame| {
            let safe_dimension = frame.dimension_for(self.noise);
            (1..=frame.length).filter_map(move |dimension| {
                let once = self.layout(Frame { dimension, ..frame })?;
                let room = stream_bytes / once.revolution_bytes();
                let revolutions = if self.has_checksums { room } else { room.min(1) };
                let framed = Framed { revolutions, ..once };
                let rank = (dimension <= safe_dimension, revolutions > 1, framed.flips_to_defeat());
                (revolutions > 0).then_some((rank, framed))
            })
        });
        ranked.max_by_key(|&(rank, _)| rank).map(|(_, framed)| framed)
    }
}

impl Framed {
    pub(super) fn payload_bytes(&self) -> usize {
        (2 * self.frame.dimension).saturating_sub(usize::from(self.has_checksums) * CHECKSUM_BYTES)
    }

    pub(super) fn frames(&self) -> u64 {
        self.message_bytes.div_ceil(self.payload_bytes() as u64).max(1)
    }

    fn revolution_bytes(&self) -> u64 {
        self.frames().saturating_mul(self.frame.bytes() as u64)
    }

    pub(super) fn stream_bytes(&self) -> u64 {
        self.revolution_bytes().saturating_mul(self.revolutions)
    }

    pub(super) fn flips_to_defeat(&self) -> u64 {
        self.frame.erasure_flips().saturating_mul(self.revolutions)
    }

    /// Gives `sink` the stream, a frame at a time. The middle frame of each revolution is erased
    /// for as long as `budget` lasts. Returns the flips.
    pub(super) fn transmit(&self, message: &[u8], budget: u64, sink: &mut dyn FnMut(&[u8])) -> u64 {
        let (mut position, mut left, middle) = (0, budget, self.frames() as usize / 2);
        let mut send = |(index, mut frame): (usize, Vec<u8>)| {
            Whitening::default().apply(position, &mut frame);
            position += frame.len() as u64;
            if index == middle {
                self.frame.erase(&mut frame, left);
                left = left.saturating_sub(self.frame.erasure_flips());
            }
            sink(&frame);
        };
        if self.revolutions == 1 {
            self.revolution(message).enumerate().for_each(send);
        } else {
            let frames: Vec<_> = self.revolution(message).collect();
            (0..self.revolutions)
                .for_each(|_| frames.iter().cloned().enumerate().for_each(&mut send));
        }
        budget - left
    }

    fn revolution(&self, message: &[u8]) -> impl Iterator<Item = Vec<u8>> {
        let (Frame { inner, length, dimension }, size) = (self.frame, self.payload_bytes());
        let outer = ReedSolomon::new(Gf65536, length, dimension).expect("a frame is a code");
        (0..self.frames() as usize).map(move |index| {
            let mut bytes: Vec<u8> = message[index * size..].iter().take(size).copied().collect();
            bytes.resize(size, 0);
            if self.has_checksums {
                bytes.extend(crc32c(&bytes, index as u32).to_le_bytes());
            }
            bytes.resize(2 * length, 0);
            let mut word: Vec<_> =
                bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect();
            let mut packed = vec![0; self.frame.bytes()];
            outer.encode(&mut word).expect("the word has the code's length");
            inner.encode(&word, &mut packed).expect("the frame has the code's length");
            packed
        })
    }
}

/// Waits for the next frame of the message, and skips all others.
#[derive(Clone, Debug)]
pub(super) struct Receiver {
    layout: Framed,
    reader: Reader,
    position: u64,
    awaited: u64,
}

impl Receiver {
    pub(super) fn new(layout: Framed) -> Self {
        Self { layout, reader: Reader::new(layout.frame), position: 0, awaited: 0 }
    }

    pub(super) fn push(&mut self, mut input: &[u8], is_erased: bool, output: &mut Vec<u8>) {
        let (frame_bytes, frames) = (self.layout.frame.bytes() as u64, self.layout.frames());
        let mut piece = [0; PIECE_BYTES];
        while !input.is_empty() && self.awaited < frames {
            let rest_of_frame = frame_bytes - self.position % frame_bytes;
            let ahead = (self.awaited + frames - self.position / frame_bytes % frames) % frames;
            let wanted = match ahead {
                0 => rest_of_frame.min(PIECE_BYTES as u64),
                _ => rest_of_frame.saturating_add((ahead - 1).saturating_mul(frame_bytes)),
            };
            let now;
            (now, input) = input.split_at(wanted.min(input.len() as u64) as usize);
            if ahead == 0 {
                let piece = &mut piece[..now.len()];
                piece.copy_from_slice(now);
                Whitening::default().apply(self.position, piece);
                self.reader.absorb(piece, is_erased);
                if now.len() as u64 == rest_of_frame {
                    self.close_frame(output);
                }
            }
            self.position += now.len() as u64;
        }
    }

    fn close_frame(&mut self, output: &mut Vec<u8>) {
        let Some(symbols) = self.reader.close() else { return };
        let size = self.layout.payload_bytes();
        let (payload, checksum) = symbols.split_at(size / 2);
        if let &[low, high] = checksum {
            let add = |sum, symbol: &u16| crc32c(&symbol.to_le_bytes(), sum);
            if payload.iter().fold(self.awaited as u32, add)
                != u32::from(high) << 16 | u32::from(low)
            {
                return;
            }
        }
        let left = self.layout.message_bytes - self.awaited * size as u64;
        let bytes = payload.iter().flat_map(|symbol| symbol.to_le_bytes());
        output.extend(bytes.take(left.min(size as u64) as usize));
        self.awaited += 1;
    }
}
