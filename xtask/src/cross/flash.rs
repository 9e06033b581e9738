//! The flash that a program takes, and that each part of the C library would add to one.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use streamcode_codes::binary::BinaryCode;
use streamcode_stream::product::ways;

use crate::shell::execute;

pub(super) const COMPILER: &str = "arm-none-eabi-gcc";

/// The bytes that a linked program takes.
pub(super) struct Size {
    /// Its code, constants and initial data.
    pub(super) flash: u64,
    /// Its static data, without the stack.
    pub(super) ram: u64,
}

pub(super) fn of_program(program: &Path) -> Result<Size> {
    let table = execute(Command::new("arm-none-eabi-size").arg(program))?;
    let mut columns = table.lines().nth(1).context("no sizes")?.split_whitespace();
    let mut next = || anyhow::Ok(columns.next().context("too few sizes")?.parse::<u64>()?);
    let (text, data, bss) = (next()?, next()?, next()?);
    Ok(Size { flash: text + data, ram: data + bss })
}

/// The static library, and the script that a program is linked by.
pub(super) struct Library<'a> {
    pub(super) archive: &'a Path,
    pub(super) script: &'a Path,
}

impl Library<'_> {
    /// Links only these symbols, which are given without `streamcode_`. Whatever they need of the C
    /// library is left out.
    pub(super) fn flash(&self, symbols: &[impl AsRef<str>]) -> Result<u64> {
        let program = tempfile::NamedTempFile::new()?;
        let mut link = Command::new(COMPILER);
        link.args(["-mcpu=cortex-m4", "-nostdlib", "-Wl,--gc-sections,--entry=0,-z,noexecstack"]);
        link.args(
            ["abort", "malloc", "calloc", "free"].map(|name| format!("-Wl,--defsym={name}=1")),
        );
        for symbol in symbols {
            link.arg(format!("-Wl,--require-defined=streamcode_{}", symbol.as_ref()));
        }
        execute(link.arg("-T").arg(self.script).arg(self.archive).arg("-o").arg(program.path()))?;
        Ok(of_program(program.path())?.flash)
    }

    /// The flash of a named decoder for each method and inner code, from the least.
    pub(super) fn named_decoders(&self) -> Result<Vec<(u64, String)>> {
        let mut decoders = Vec::new();
        for code in BinaryCode::catalogue() {
            let (length, dimension, distance) = (code.length(), code.dimension(), code.distance());
            for (way, column_bits) in ways::NAMES.iter().flat_map(|way| [(way, 8), (way, 16)]) {
                let method = format!("{way}_{column_bits}_{dimension}");
                let inner = format!("inner_{length}_{dimension}_{distance}");
                let symbols =
                    ["decoder_init_named", "decoder_push", "decoder_finish", &method, &inner];
                decoders.push((self.flash(&symbols)?, format!("`{method}`, `{inner}`")));
            }
        }
        decoders.sort();
        Ok(decoders)
    }
}
