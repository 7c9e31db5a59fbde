//! Builds programs for the UDF course's 32-bit target: yasm assembles them, and `ld` links them
//! with a `librts.a`.

use super::toolchain::{AR, BuildFolder, CC, LD, ToolError, YASM};
use crate::parallel::Cores;

pub(crate) const LIBRARY_NAME: &str = "librts.a";

macro_rules! named_contents {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../rts/", $name)))),*] };
}

/// The sources of the run-time library. They are compiled on demand, so that building advcalc needs
/// no compiler for i386. Each C file becomes a separate member of the archive, so an object that
/// defines the same symbols can replace it.
const LIBRARY_SOURCES: &[(&str, &str)] = named_contents![
    "rts.h",
    "internal.h",
    "decimal.h",
    "decimal.c",
    "input.c",
    "memory.c",
    "number_format.c",
    "number_parse.c",
    "output.c",
    "process.c",
    "system.c",
    "tensor.c",
    "tensor_access.c",
    "tensor_arithmetic.c"
];

const LIBRARY_FLAGS: &[&str] = &[
    "-m32",
    "-ffreestanding",
    "-std=c11",
    "-O1",
    // PIC and the stack protector need a loader or a C library, and are often on by default.
    "-fno-pic",
    "-fno-stack-protector",
    // Reals must round as on the other targets.
    "-msse2",
    "-mfpmath=sse",
    "-ffp-contract=off",
    // Postfix code aligns the stack to only 4 bytes.
    "-mstackrealign",
];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum LibraryMode {
    Ordinary,
    /// A library for testing compiled code. It makes the hazards of the course's library visible,
    /// for example by filling new memory with non-zero bytes and overwriting `ebx`.
    WithTraps,
}

/// Builds advcalc's own `librts.a`.
pub(crate) fn library(mode: LibraryMode) -> Result<Vec<u8>, ToolError> {
    const STEP: &str = "compiling the 32-bit library";
    let folder = BuildFolder::with_tools(&[CC, AR])?;
    LIBRARY_SOURCES.iter().try_for_each(|(name, text)| folder.write(name, text))?;
    let traps = if mode == LibraryMode::WithTraps { "-DTRAPS=1" } else { "-DTRAPS=0" };
    let compile = |stem: &str| {
        let source = format!("{stem}.c");
        folder.run(STEP, CC, [LIBRARY_FLAGS, &[traps, "-c", &source]].concat())?;
        Ok(format!("{stem}.o"))
    };
    let stems = LIBRARY_SOURCES.iter().filter_map(|(name, _)| name.strip_suffix(".c")).collect();
    let members = Cores::all().map(stems, compile).into_iter().collect::<Result<Vec<_>, _>>()?;
    folder.run(STEP, AR, [vec!["rcs".into(), LIBRARY_NAME.into()], members].concat())?;
    folder.read(LIBRARY_NAME)
}

/// Returns an error unless the assembler and the linker are installed.
pub(crate) fn check_tools() -> Result<(), ToolError> {
    BuildFolder::with_tools(&[YASM, LD]).map(drop)
}

pub(crate) fn object(assembly: &str) -> Result<Vec<u8>, ToolError> {
    let folder = BuildFolder::with_tools(&[YASM])?;
    folder.write("module.asm", assembly)?;
    folder.run("assembling", YASM, ["-felf32", "module.asm", "-o", "module.o"])?;
    folder.read("module.o")
}

/// Assembles `modules` and links them with `objects` and a run-time library. The library is
/// `other_library` if that is given, and advcalc's own otherwise.
pub(crate) fn executable(
    modules: &[String],
    mut objects: Vec<Vec<u8>>,
    other_library: Option<Vec<u8>>,
) -> Result<Vec<u8>, ToolError> {
    let tools: &[_] = if other_library.is_some() { &[YASM, LD] } else { &[YASM, LD, CC, AR] };
    let folder = BuildFolder::with_tools(tools)?;
    for assembly in modules {
        objects.push(object(assembly)?);
    }
    folder
        .write(LIBRARY_NAME, other_library.map_or_else(|| library(LibraryMode::Ordinary), Ok)?)?;
    let names = folder.write_objects(objects.iter().map(Vec::as_slice))?;
    let mut arguments = vec!["-m", "elf_i386", "-o", "linked"];
    arguments.extend(names.iter().map(String::as_str));
    arguments.push(LIBRARY_NAME);
    folder.run("linking", LD, arguments)?;
    folder.read("linked")
}
