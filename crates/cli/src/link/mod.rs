//! One-way links: UDP sockets, a sender's rate limit, and a receiver's input queue.

mod address;
mod inbox;
mod interface;
mod listener;
mod options;
mod pace;
mod transmitter;

pub(crate) use address::Address;
pub(crate) use inbox::{Arrival, Inbox, LINK_BYTES};
pub(crate) use interface::Route;
pub(crate) use listener::Listener;
pub(crate) use pace::{Pace, UDP_RATE};
pub(crate) use transmitter::Transmitter;
