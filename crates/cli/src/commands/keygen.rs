//! `streamcode keygen`.

use std::path::PathBuf;

use clap::Args;
use rand::TryRng;
use rand::rngs::SysRng;
use streamcode_stream::packet::Key;
use zeroize::Zeroizing;

use crate::console;
use crate::failure::{Failure, Result};
use crate::files::KeyFile;

const EXAMPLES: &str = "\
Examples:
  streamcode keygen -o link.key
  streamcode decode udp://:9000 -o copy.bin --key link.key --state receiver.state
  streamcode encode file.bin -o udp://192.168.1.20:9000 --key link.key --memory 128KiB --lose 10%";

/// Make a key for one sender and its receivers
///
/// Carry the file to each receiver by a way that you trust. Whoever holds it can read the sender's
/// frames, and forge them.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The file to create, which only its owner can read; an existing one is never overwritten
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl Arguments {
    pub(crate) fn run(self) -> Result {
        let mut bytes = Zeroizing::new([0; Key::BYTES]);
        SysRng.try_fill_bytes(&mut *bytes).map_err(Failure::no_randomness)?;
        KeyFile::create(&self.output, &Key::from_bytes(&bytes))?;
        console::note(format_args!("wrote a new key to `{}`", self.output.display()));
        Ok(())
    }
}
