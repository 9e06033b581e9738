//! Files, pipes and devices, opened so that a failure destroys nothing.

mod baud;
mod input;
mod key;
mod output;
mod place;
mod plans;
mod snapshot;
mod staged;
mod state;
mod stream_output;
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod system;

pub(crate) use input::Input;
pub(crate) use key::KeyFile;
pub(crate) use output::Output;
pub(crate) use plans::{PlanSource, beside as plan_beside};
pub(crate) use snapshot::{Name, Snapshot};
pub(crate) use state::{StateFile, is_same_place};
pub(crate) use stream_output::StreamOutput;
