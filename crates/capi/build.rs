//! Gives the shared library a SONAME on Linux, and links its file to that name.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var("CARGO_CFG_TARGET_OS").as_deref() != Ok("linux") {
        return;
    }
    // Before 1.0, a new minor version may break compatibility. CMakeLists.txt has the same rule.
    let soname = match env!("CARGO_PKG_VERSION_MAJOR") {
        "0" => concat!("libstreamcode.so.0.", env!("CARGO_PKG_VERSION_MINOR")),
        _ => concat!("libstreamcode.so.", env!("CARGO_PKG_VERSION_MAJOR")),
    };
    println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,{soname}");

    // A program that is linked against Cargo's own output looks for the SONAME in that folder.
    #[cfg(unix)]
    if let Some(folder) =
        std::path::PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).ancestors().nth(3)
    {
        // The link exists after the first build, and an installed library does not need it.
        let _ = std::os::unix::fs::symlink("libstreamcode.so", folder.join(soname));
    }
}
