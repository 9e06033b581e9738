//! One call for each end, for a message and a stream that are held in memory.

use alloc::vec::Vec;

use super::error::ReceiveError;
use super::identifier::Identifier;
use super::key::Key;
use super::listen::{Listener, Options};
use super::plan::Plan;
use super::report::Event;
use super::transmit::Transmitter;
use crate::base::SetupError;

/// All the packets of `message`, end to end, under its [`Identifier`].
pub fn encode(plan: &Plan, message: &[u8]) -> Result<Vec<u8>, SetupError> {
    Transmitter::new(plan, Identifier::of(message))?.encode(message)
}

/// All the frames of `message`, end to end, under `key`. See [`Transmitter::keyed`] for `serial`.
pub fn encode_keyed(
    plan: &Plan,
    key: &Key,
    serial: u64,
    message: &[u8],
) -> Result<Vec<u8>, SetupError> {
    let mut digest = key.digest();
    digest.update(message);
    Transmitter::keyed(plan, key, serial, &digest.finish())?.encode(message)
}

/// The whole message in `stream`, which is the frames that arrived, end to end.
///
/// A result with gaps would hide where they are, so the options must not be
/// [resuming](Options::resuming). Use a [`Listener`] for that.
pub fn decode(options: &Options<'_>, stream: &[u8]) -> Result<Vec<u8>, ReceiveError> {
    if options.may_omit() {
        return Err(
            SetupError::Unsupported("only a listener can resume, or use a checkpoint").into()
        );
    }
    let mut listener = Listener::new(options)?;
    let mut message = Vec::new();
    let mut write = |event: Event<'_>| {
        if let Event::Data { bytes, .. } = event {
            message.extend_from_slice(bytes);
        }
    };
    listener.push(stream, &mut write)?;
    listener.finish(write)?;
    Ok(message)
}
