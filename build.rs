//! Compiles `src/runtime` a second time, as a crate of its own, into the object file that
//! `advcalc build` links into executables and that `advcalc runtime` writes out.

use std::env;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=src/runtime");
    println!("cargo::rustc-check-cfg=cfg(standalone)");
    let variable = |name| env::var(name).unwrap_or_else(|_| panic!("cargo sets {name}"));
    let status = Command::new(variable("RUSTC"))
        .args(["src/runtime/mod.rs", "--crate-name=advcalc_rt", "--edition=2024"])
        .args(["--cfg", "standalone"])
        // Without `link` and whole-program optimisation, the object lacks the standard library.
        .args(["--crate-type=staticlib", "--emit=obj,link", "-Clto=fat", "-Ccodegen-units=1"])
        .args(["-Copt-level=3", "-Cpanic=abort", "-Crelocation-model=pic"])
        // The main crate's build reports the warnings. Code that only the JIT calls is unused here.
        .arg("--cap-lints=allow")
        .args(["--target", &variable("TARGET"), "--out-dir", &variable("OUT_DIR")])
        .status()
        .expect("rustc can be started");
    assert!(status.success(), "the runtime does not compile on its own");
}
