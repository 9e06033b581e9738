//! Tests of the attacks, and of the decoders under them.

mod jammers;
mod product;
mod support;
