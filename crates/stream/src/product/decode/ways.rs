//! The decoding strategies that a [`NamedDecoder`](super::NamedDecoder) links. A plan's own is its
//! [`Layout::reading`].

use crate::product::layout::Layout;
use crate::product::strategy::{FIRMWARE_NAMES, Kind, Linked};

/// The strategies that can be linked alone, as the C interface spells them in its symbols.
pub const NAMES: &[&str] = FIRMWARE_NAMES;

/// Which of the [`NAMES`] decodes `layout`. A linear plan has none.
pub fn name_for(layout: &Layout) -> Option<&'static str> {
    layout.strategy.firmware_name()
}

/// One of the types of this module.
pub trait Ways: Linked {}

impl<W: Linked> Ways for W {}

/// Every strategy that decodes a whole message.
#[derive(Debug)]
pub enum Any {}

impl Linked for Any {
    const KINDS: u8 = !Kind::Linear.bit();
}

/// One window, and voting windows.
#[derive(Debug)]
pub enum Windows {}

impl Linked for Windows {
    const KINDS: u8 = Kind::Windows.bit();
}

/// Staggered windows.
#[derive(Debug)]
pub enum Staggered {}

impl Linked for Staggered {
    const KINDS: u8 = Kind::Staggered.bit();
}

/// Two phases.
#[derive(Debug)]
pub enum TwoPhases {}

impl Linked for TwoPhases {
    const KINDS: u8 = Kind::TwoPhases.bit();
}
