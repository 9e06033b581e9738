//! The stages of decoding that the strategies share.
//!
//! | Module | Job |
//! |---|---|
//! | [`assignment`] | what one decoder must write, and the rows that it must visit |
//! | [`workspace`] | the decoder's buffer, cut into its parts for one push |
//! | [`learn`], [`window`], [`poll`] | take a row's verdict up the levels, and count the vote |
//! | [`deliver`] | check the tags of decoded columns, and write their bytes |

mod assignment;
mod deliver;
mod learn;
mod poll;
mod window;
mod workspace;

pub(super) use assignment::{Assignment, is_whole_message};
pub(super) use deliver::{Decided, Slices, WrongChecksum};
pub(super) use learn::Keep;
pub(super) use window::Extent;
pub(super) use workspace::{Storage, Workspace};
