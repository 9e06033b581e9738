//! Directories: the records that carry them, the folder that is read, and the one that is written.
//!
//! ```text
//! spool ─▶ message ─▶ (the link) ─▶ message ─▶ unpack ─▶ publish
//!          reminders                name       ledger
//! ```

mod ledger;
mod message;
mod name;
mod publish;
mod reminders;
mod reserved;
mod spool;
mod system;
mod unpack;

pub(crate) use message::{DATA_BYTES, Entry, Message};
pub(crate) use name::Name;
pub(crate) use publish::Outcome;
pub(crate) use reminders::Reminders;
pub(crate) use reserved::Reserved;
pub(crate) use spool::{Ready, Spool};
pub(crate) use unpack::Unpacker;
