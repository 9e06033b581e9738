//! The packet code: files and live streams over a one-way link that loses packets.
//!
//! It is a diagonally interleaved Reed–Solomon code. The message is cut into *words*, and each packet
//! carries a *slice* of several of them. The receiver holds only the words in flight, and writes each
//! in order as soon as it has enough slices. If the loss stays within the plan's budget, that is
//! proved to succeed, whichever packets are lost.
//!
//! ```
//! use streamcode_stream::packet::{self, Loss, Options, Plan, Request};
//!
//! let message = vec![7; 200_000];
//! let request = Request::new(Some(200_000), 16 * 1024).with_loss(Loss::Share("10%".parse()?));
//! let plan = Plan::new(&request.with_packet_bytes(222))?;
//! let stream = packet::encode(&plan, &message)?;
//!
//! // The receiver is told nothing, and the first tenth of the packets never arrive.
//! let arrived = &stream[(plan.budget_packets() * plan.packet_bytes()) as usize..];
//! assert_eq!(packet::decode(&Options::new(), arrived)?, message);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Choose a code | [`Plan::new`], with a [`Request`] |
//! | Survive flipped bits too | [`Request::with_noise`], or under a key [`Request::with_tolerance`] |
//! | Send or receive a message that is in memory | [`encode`], [`encode_keyed`], [`decode()`] |
//! | Send or receive as the bytes come | [`Transmitter`], [`Listener`] |
//! | Carry datagrams or lines whole | [`record`] |
//! | Bound the delay of a stream in seconds | [`Request::with_live`], [`Transmitter::tick`] |
//! | Send or receive in the least flash, with a known plan and no key | [`Sender`], [`Receiver`] |
//! | Send from flash with no heap, or receive into flash across power cuts | [`Carousel`], [`Pages`], [`Checkpoint`] |
//!
//! Without a [`Key`], a receiver trusts any frame whose checksum is right, so anyone who can transmit
//! can forge one.

mod against_flips;
mod carousel;
mod checkpoint;
mod coding;
mod content;
mod decode;
mod description;
mod error;
mod follow;
mod frame;
mod framing;
mod header;
mod identifier;
mod key;
mod listen;
mod live;
mod pages;
mod plan;
mod planner;
mod receive;
pub mod record;
mod report;
mod request;
mod send;
mod shape;
mod ticket;
mod transmit;
mod whole;
mod work;

pub use crate::engine::frame_code::FrameCode;
pub use carousel::Carousel;
pub use checkpoint::{Checkpoint, CheckpointError};
pub use content::Content;
pub use error::{PlanError, ReceiveError};
pub use frame::FrameDecoder;
pub use identifier::Identifier;
pub use key::{Digest, Key, KeyError};
pub use listen::{Heap, Lent, Listener, Minimal, Options};
pub use live::{Live, Timing};
pub use pages::Pages;
pub use plan::Plan;
pub use receive::Receiver;
pub use report::{Event, Gap, Report};
pub use request::{Loss, Request};
pub use send::{Packet, Sender};
pub use shape::Shape;
pub use transmit::Transmitter;
pub use whole::{decode, encode, encode_keyed};
