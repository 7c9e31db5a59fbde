//! Reads the symbols of object files, and links objects with the runtime by running the system's
//! `cc`.

use std::ops::Range;

use object::elf::Sym64;
use object::read::elf::{ElfFile32, ElfFile64};
use object::{Object, ObjectKind, ObjectSection, ObjectSymbol};

use super::toolchain::{BuildFolder, CC, ToolError};
use crate::lang::udf::Architecture;
use crate::lang::udf::interface::{self, Entry, Interface};
use crate::lang::udf::{ENTRY_NAME, I386_ENTRY_SYMBOL, SYMBOL_PREFIX};

/// The runtime as an object file, which `build.rs` compiles.
pub(crate) static RUNTIME_OBJECT: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/advcalc_rt.o"));

const STRIP: &str = "-Wl,--strip-debug";

/// Returns the symbols that an object file defines and, except on i386, those that it uses. The
/// symbols of an object that was compiled from C have names, but no types.
pub(crate) fn read_interface(
    bytes: &[u8],
    architecture: Architecture,
) -> Result<Interface, &'static str> {
    match architecture {
        Architecture::Host => read_host_interface(bytes),
        Architecture::I386 => read_i386_interface(bytes),
    }
}

fn read_host_interface(bytes: &[u8]) -> Result<Interface, &'static str> {
    const NOT_AN_OBJECT: &str = "it is not a 64-bit ELF object file";
    let file = ElfFile64::<object::Endianness>::parse(bytes)
        .ok()
        .filter(|file| file.kind() == ObjectKind::Relocatable)
        .ok_or(NOT_AN_OBJECT)?;
    // Objects written by advcalc have a section that describes their symbols, with types.
    let section = file
        .section_by_name(interface::SECTION)
        .map(|section| section.data().map_err(|_| NOT_AN_OBJECT));
    let mut interface = Interface::decode(section.transpose()?.unwrap_or_default())?;
    let described: rustc_hash::FxHashSet<String> =
        interface.entries.iter().map(|entry| entry.name.clone()).collect();
    // The symbol table adds the symbols from C code, which `ld -r` may have merged into the object.
    for symbol in file.symbols().filter(|symbol| symbol.is_global()) {
        let name = symbol.name().unwrap_or_default();
        interface.has_main |= name == "main" && !symbol.is_undefined();
        if let Some(name) =
            name.strip_prefix(SYMBOL_PREFIX).filter(|name| !described.contains(*name))
        {
            interface.entries.push(untyped_entry(name, &symbol));
        }
    }
    Ok(interface)
}

/// Returns only the symbols that an i386 object defines. Another compiler's object may use any
/// symbol of the library, so undefined symbols are left for `ld` to check.
fn read_i386_interface(bytes: &[u8]) -> Result<Interface, &'static str> {
    let file = ElfFile32::<object::Endianness>::parse(bytes)
        .ok()
        .filter(|file| file.kind() == ObjectKind::Relocatable)
        .ok_or("it is not a 32-bit ELF object file")?;
    let mut interface = Interface::default();
    for symbol in file.symbols().filter(|symbol| symbol.is_global() && !symbol.is_undefined()) {
        let name = match symbol.name().unwrap_or_default() {
            I386_ENTRY_SYMBOL => ENTRY_NAME,
            // No UDF name starts with `_`, and C compilers put such helpers into every object.
            helper if helper.starts_with('_') => continue,
            name => name,
        };
        interface.entries.push(untyped_entry(name, &symbol));
    }
    Ok(interface)
}

fn untyped_entry<'data>(name: &str, symbol: &impl ObjectSymbol<'data>) -> Entry {
    Entry {
        name: name.into(),
        is_definition: !symbol.is_undefined(),
        is_weak: symbol.is_weak() || symbol.is_common(),
        type_text: None,
        origin: None,
    }
}

pub(crate) fn executable(objects: &[Vec<u8>]) -> Result<Vec<u8>, ToolError> {
    // The runtime's debug information is large, and is useful only if the program has some too.
    let has_debug_information = |object: &Vec<u8>| {
        ElfFile64::<object::Endianness>::parse(&object[..])
            .is_ok_and(|file| file.has_debug_symbols())
    };
    if !objects.iter().any(has_debug_information) {
        return link(objects, &[STRIP]);
    }
    let mut linked = link(objects, &[])?;
    if let Some(name) = name_of_second_main(&linked) {
        linked[name].fill(0);
    }
    Ok(linked)
}

/// Returns the byte range of the name field in the symbol table entry of C's `main`, if the source
/// also has a function named `main`. The caller clears the field, because otherwise a debugger's
/// `break main` would stop first in C's `main`, which has no source.
fn name_of_second_main(executable: &[u8]) -> Option<Range<usize>> {
    let file = ElfFile64::<object::Endianness>::parse(executable).ok()?;
    file.symbol_by_name("local.main")?;
    let (table, _) = file.section_by_name(".symtab")?.file_range()?;
    let index = file.symbol_by_name("main")?.index().0;
    // An entry starts with the offset of its name.
    let start = table as usize + index * size_of::<Sym64<object::Endianness>>();
    Some(start..start + size_of::<u32>())
}

/// Links the runtime as a shared library, for `lli`.
pub(crate) fn shared_runtime() -> Result<Vec<u8>, ToolError> {
    link(&[], &["-shared", STRIP])
}

fn link(objects: &[Vec<u8>], flags: &[&str]) -> Result<Vec<u8>, ToolError> {
    let folder = BuildFolder::with_tools(&[CC])?;
    let names = folder.write_objects(objects.iter().map(Vec::as_slice).chain([RUNTIME_OBJECT]))?;
    let mut arguments = [flags, &["-o", "linked", "-Wl,--gc-sections"]].concat();
    arguments.extend(names.iter().map(String::as_str));
    arguments.extend(["-lm", "-lpthread", "-ldl"]);
    folder.run("linking", CC, arguments)?;
    folder.read("linked")
}
