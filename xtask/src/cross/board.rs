//! An emulated board: building the C library and its examples for it, and booting them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use super::flash;
use super::tools::Tools;
use crate::shell::{self, execute};
use crate::trial::random_bytes;

/// An instruction takes a nanosecond. The program comes next.
const QEMU_ARGUMENTS: &str = "-display none -serial none -monitor none -nic none -icount shift=0 \
     -semihosting-config enable=on,target=native -kernel";

/// The key that every device is given.
pub(super) const KEY: [u8; 32] = [0x5c; 32];

/// A processor, and what builds and runs programs for it.
pub(super) struct Part {
    name: &'static str,
    rust_target: &'static str,
    toolchain: &'static str,
    machine: &'static str,
}

pub(super) const CORTEX_M4: Part = Part {
    name: "cortex-m4",
    rust_target: "thumbv7em-none-eabi",
    toolchain: "toolchain.cmake",
    machine: "mps2-an386",
};

/// QEMU gives this board 16 KiB of RAM.
pub(super) const CORTEX_M0: Part = Part {
    name: "cortex-m0",
    rust_target: "thumbv6m-none-eabi",
    toolchain: "toolchain-m0.cmake",
    machine: "microbit",
};

pub(super) struct Board {
    part: Part,
    qemu: PathBuf,
    dir: PathBuf,
}

impl Board {
    pub(super) fn build(tools: &Tools, part: Part) -> Result<Self> {
        tools.need("cmake", &["cmake", "make"])?;
        tools.need(flash::COMPILER, &["gcc-arm-none-eabi"])?;
        tools.need_libc(flash::COMPILER, "libnewlib-arm-none-eabi")?;
        let rust = tools.rust(part.rust_target, "core,alloc")?;
        let board = Self { qemu: tools.qemu()?, dir: tools.dir.join(part.name), part };
        let settings = [
            ("STREAMCODE_CARGO", rust.cargo.as_path()),
            ("STREAMCODE_CARGO_DIR", &tools.dir),
            ("CMAKE_INSTALL_PREFIX", &board.dir.join("prefix")),
            ("CMAKE_INSTALL_LIBDIR:STRING", "lib".as_ref()),
        ];
        let mut build = board.configure(&source(), "examples", &settings)?;
        execute(build.args(["--target", "install"]).envs(rust.variables))?;
        Ok(board)
    }

    pub(super) fn program(&self, name: &str) -> PathBuf {
        self.dir.join("examples").join(name)
    }

    pub(super) fn archive(&self) -> PathBuf {
        self.dir.join("prefix/lib/libstreamcode.a")
    }

    /// Runs the tests of the C interface.
    pub(super) fn run_tests(&self) -> Result<()> {
        let runner = format!("{};{}", self.qemu.display(), self.qemu_arguments().join(";"));
        let prefix = self.dir.join("prefix");
        let settings = [("CMAKE_PREFIX_PATH", prefix.as_path()), ("RUNNER", runner.as_ref())];
        let project = shell::checkout().join("crates/capi/tests");
        execute(&mut self.configure(&project, "tests", &settings)?)?;
        let mut ctest = Command::new("ctest");
        ctest.args(["--output-on-failure", "--no-tests=error", "--parallel", "2", "--test-dir"]);
        print!("{}", execute(ctest.arg(self.dir.join("tests")))?);
        Ok(())
    }

    /// A new device that runs `program`, with nothing in its flash.
    pub(super) fn device(&self, program: &str) -> Result<Device<'_>> {
        let device = Device { board: self, program: program.to_owned(), dir: tempfile::tempdir()? };
        device.write("flash.bin", &[])?;
        device.write("state.bin", &[0xff; 512])?;
        device.write("key.bin", &KEY)?;
        device.write("noise.bin", &random_bytes(32, 1))?;
        Ok(device)
    }

    fn qemu_arguments(&self) -> Vec<&str> {
        ["-machine", self.part.machine]
            .into_iter()
            .chain(QEMU_ARGUMENTS.split_whitespace())
            .collect()
    }

    /// Configures `project` in the folder `name`, and returns the command that builds it.
    fn configure(&self, project: &Path, name: &str, settings: &[(&str, &Path)]) -> Result<Command> {
        let (mut cmake, dir) = (Command::new("cmake"), self.dir.join(name));
        cmake.arg("-S").arg(project).arg("-B").arg(&dir);
        cmake.arg("--toolchain").arg(source().join(self.part.toolchain));
        cmake.args(settings.iter().map(|(name, value)| format!("-D{name}={}", value.display())));
        execute(cmake.arg("--no-warn-unused-cli"))?;
        let mut build = Command::new("cmake");
        build.arg("--build").arg(dir);
        Ok(build)
    }
}

/// One device, whose flash lasts from boot to boot. `board.c` names its files.
pub(super) struct Device<'a> {
    board: &'a Board,
    program: String,
    dir: TempDir,
}

impl Device<'_> {
    pub(super) fn write(&self, name: &str, bytes: &[u8]) -> Result<()> {
        Ok(fs::write(self.dir.path().join(name), bytes)?)
    }

    /// A file that was never written is empty.
    pub(super) fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.dir.path().join(name)).unwrap_or_default()
    }

    /// Runs the program until it exits, with `radio` as all that it hears. Returns its status.
    pub(super) fn boot(&self, radio: &[u8]) -> Result<i32> {
        self.write("radio.bin", radio)?;
        let mut qemu = Command::new(&self.board.qemu);
        qemu.args(self.board.qemu_arguments()).arg(self.board.program(&self.program));
        // It warns each time that the board's network card is not connected.
        let output = qemu.current_dir(&self.dir).output()?;
        let said = String::from_utf8_lossy(&output.stderr);
        output.status.code().with_context(|| format!("{said}{}: {}", self.program, output.status))
    }

    /// Boots once, and checks that the program succeeds with `message` in its flash.
    pub(super) fn receive(&self, radio: &[u8], message: &[u8]) -> Result<()> {
        let status = self.boot(radio)?;
        ensure!(status == 0, "{} ended with status {status}", self.program);
        self.check_holds(message)
    }

    /// Checks that flash has `message`, and after it nothing but padding.
    pub(super) fn check_holds(&self, message: &[u8]) -> Result<()> {
        let flash = self.read("flash.bin");
        let padding = flash.strip_prefix(message);
        let is_right = padding.is_some_and(|padding| padding.iter().all(|&byte| byte == 0xff));
        ensure!(is_right, "{} wrote other bytes", self.program);
        Ok(())
    }
}

/// The folder of the examples.
pub(super) fn source() -> PathBuf {
    shell::checkout().join("crates/capi/examples/cortex-m4")
}

/// The ticket in the plan header of the example `name`.
pub(super) fn ticket(name: &str) -> Result<String> {
    let header = fs::read_to_string(source().join(format!("{name}_plan.h")))?;
    Ok(header.split('"').nth(1).context("the header has no ticket")?.to_owned())
}
