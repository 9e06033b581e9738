//! Tests of the attacks, and of the decoders under them.

mod baselines;
mod coded;
mod conditions;
mod droppers;
mod formats;
mod jammers;
mod lower_bound;
mod own;
mod packets;
mod product;
mod reed_muller;
mod support;
mod tampering;
mod trial;
