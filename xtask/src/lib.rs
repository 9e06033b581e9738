//! Runs the Rust examples of the manual as doctests.

#![cfg(doctest)]

#[doc = include_str!("../../docs/guide.md")]
mod guide {}

#[doc = include_str!("../../docs/how-it-works.md")]
mod how_it_works {}

#[doc = include_str!("../../docs/experiments.md")]
mod experiments {}

#[doc = include_str!("../../docs/format.md")]
mod format {}

#[doc = include_str!("../../docs/reed-muller.md")]
mod reed_muller {}

#[doc = include_str!("../../docs/coded-frames.md")]
mod coded_frames {}
