//! Records: datagrams or lines that cross an endless stream whole, or not at all.
//!
//! ```text
//! │ 00 │ number + 1 │ length + 1 │ the record, with its zeros stuffed │
//! ```
//!
//! The two integers are in LEB128, and the stuffing is COBS, so neither holds a zero. Every zero in
//! the stream therefore begins a record, whatever the records contain, and a reader finds its place
//! again at the first zero after a gap. The numbers tell it how many records it missed.
//!
//! ```
//! use streamcode_stream::packet::record::{Reader, Writer};
//! use streamcode_stream::packet::{self, Content, Listener, Loss, Options, Plan, Request};
//!
//! let request = Request::new(None, 16 << 10).with_loss(Loss::Bytes(10_000));
//! let plan = Plan::new(&request.with_content(Content::Records))?;
//! let (mut writer, mut bytes) = (Writer::new(), Vec::new());
//! writer.write(b"21.5", &mut bytes);
//! writer.write(b"21.7", &mut bytes);
//! let stream = packet::encode(&plan, &bytes)?;
//!
//! let mut listener = Listener::new(&Options::new().resuming())?;
//! let mut reader = Reader::new([0; 1500]);
//! let mut readings = Vec::new();
//! listener.push(&stream, |event| reader.hear(event, |record| readings.push(record.bytes.to_vec())))?;
//! assert_eq!(readings, [b"21.5", b"21.7"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod read;
mod write;

pub use read::{Reader, Record};
pub use write::Writer;

/// The byte that begins each record, and appears nowhere else.
const DELIMITER: u8 = 0;
/// Set in each byte of a LEB128 integer but the last.
const CONTINUES: u8 = 0x80;
/// The longest block of COBS. A shorter block stands for its bytes and a zero, unless it is the last.
const FULL_BLOCK: usize = 254;
