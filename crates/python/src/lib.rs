//! `streamcode._native`: the Rust crates, for the Python package beside this file.
//!
//! It takes only `bytes`, strings and integers that the package has already checked, and releases
//! the GIL on long work. Conversions, iterators and documentation are on the Python side.
#![cfg(feature = "extension")]

mod bridge;
mod chunks;
mod effort;
mod flips;
mod frames;
mod ldc;
mod link;
mod live;
mod lower_bound;
mod packets;
mod shards;
mod symbols;
mod trial;
mod victim;
mod words;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::bridge::ReedSolomonError;
    #[pymodule_export]
    use crate::flips::{Decoder, Encoder, Jammer, attacks, describe_plan, find_plan, query};
    #[pymodule_export]
    use crate::frames::Frames;
    #[pymodule_export]
    use crate::ldc::{Curves, LocalCode};
    #[pymodule_export]
    use crate::link::{Key, Listener, Transmitter, message_name};
    #[pymodule_export]
    use crate::live::{
        RecordReader, describe_timing, find_live_plan, plan_for_records, write_record,
    };
    #[pymodule_export]
    use crate::lower_bound::attack;
    #[pymodule_export]
    use crate::packets::{
        Dropper, Receiver, Sender, describe_packet_plan, find_packet_plan, identifier, loss_attacks,
    };
    #[pymodule_export]
    use crate::shards::{encode_shards, reconstruct_shards};
    #[pymodule_export]
    use crate::trial::{describe_baseline, run_attack};
    #[pymodule_export]
    use crate::words::{Code, is_field};

    #[pymodule_init]
    fn start(module: &Bound<'_, PyModule>) -> PyResult<()> {
        streamcode_field::check_simd_cap().map_err(crate::bridge::refuse)?;
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
