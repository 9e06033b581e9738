//! Imports point one way: between the crates, between their top-level modules, and between files.

mod crates;
mod files;
mod modules;
mod source;
