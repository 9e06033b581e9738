//! Tests of plans, encoders and decoders through the public interface.

mod bad_input;
mod buffers;
mod coins;
mod exhaustive;
mod format;
mod guarantee;
mod observer;
mod plans;
mod reed_muller;
mod support;
mod tickets;
