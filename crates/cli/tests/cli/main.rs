//! The binary, run from a shell as a user would.

#![cfg(unix)]

mod bare;
mod coded;
#[cfg(target_os = "linux")]
mod containers;
mod damage;
mod demo;
#[cfg(target_os = "linux")]
mod directories;
mod docs;
mod dropping;
mod files;
mod frames;
#[cfg(unix)]
mod keys;
mod live;
mod loss;
mod lower_bound;
#[cfg(target_os = "linux")]
mod memory;
#[cfg(target_os = "linux")]
mod names;
#[cfg(target_os = "linux")]
mod namespace;
#[cfg(target_os = "linux")]
mod networks;
mod packets;
mod pipes;
mod plans;
#[cfg(target_os = "linux")]
mod ports;
#[cfg(target_os = "linux")]
mod pty;
mod queries;
#[cfg(target_os = "linux")]
mod records;
mod reed_muller;
mod round_trips;
mod support;
mod tables;
mod tickets;
mod timing;
mod trace;
#[cfg(target_os = "linux")]
mod udp;
