//! One-way links: UDP sockets, a sender's rate limit, and a receiver's input queue.

mod address;
mod batch;
mod inbox;
mod interface;
mod listener;
mod offload;
mod options;
mod pace;
mod transmitter;

pub(crate) use address::Address;
pub(crate) use batch::Batch;
pub(crate) use inbox::{Arrival, Inbox, LINK_BYTES, Overflow};
pub(crate) use interface::Route;
pub(crate) use listener::Listener;
pub(crate) use pace::{Pace, UDP_RATE};
pub(crate) use transmitter::Transmitter;
