//! Tests of the attacks, and of the decoders under them.

mod jammers;
mod product;
mod reed_muller;
mod support;
