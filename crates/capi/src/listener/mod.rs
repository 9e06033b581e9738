//! The listener: a packet receiver that learns its plan, checks a key and restores the order.

pub mod events;
pub mod frame_decoders;
pub mod options;

/// cbindgen:ignore
mod machine;

pub mod start;

pub mod calls;
