//! The LLVM text that a module needs besides its own functions: `main` and the built-ins.

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use super::declaration;
use crate::backend::layout::{self, START_SYMBOL};
use crate::listing::Listing;
use crate::mir::{Builtin, FunctionId, Module};

/// The library that the generated text will be linked with.
#[derive(Clone, Copy)]
pub(crate) enum Support {
    /// The C library alone, for a module that only prints integers and text without NUL bytes.
    CLibrary,
    Runtime,
}

const C_LIBRARY_USAGE: &str = "\
; Run:   lli FILE.ll
; Build: llc -relocation-model=pic FILE.ll && cc FILE.s
";

const RUNTIME_USAGE: &str = "\
; This file needs the runtime, which `advcalc runtime -o rt` writes.
; Run:   lli --dlopen=rt/libadvcalc_rt.so FILE.ll
; Build: llc -relocation-model=pic FILE.ll && cc FILE.s rt/advcalc_rt.o
";

const PRINTING_TEXT: &str = r#"
@format.text = private constant [5 x i8] c"%.*s\00"

define internal void @advcalc_print_text(i8* %text) {
  %format = getelementptr [5 x i8], [5 x i8]* @format.text, i32 0, i32 0
  %header = bitcast i8* %text to i64*
  %length = load i64, i64* %header
  %precision = trunc i64 %length to i32
  %bytes = getelementptr i8, i8* %text, i64 16
  call i32 (i8*, ...) @printf(i8* %format, i32 %precision, i8* %bytes)
  ret void
}
"#;

impl Support {
    pub(super) fn usage_comment(self) -> &'static str {
        match self {
            Support::CLibrary => C_LIBRARY_USAGE,
            Support::Runtime => RUNTIME_USAGE,
        }
    }

    pub(super) fn write(
        self,
        module: &Module,
        builtins: &BTreeSet<Builtin>,
        text: &mut Listing,
    ) -> fmt::Result {
        let symbol = |id: FunctionId| {
            layout::symbol(&module.functions[id].name, module.functions[id].linkage)
        };
        // The runtime runs the entry function on a separate stack, so `main` only passes it on.
        if let Some(entry) = module.entry.map(symbol) {
            let call = match self {
                Support::CLibrary => format!("@{entry}()"),
                Support::Runtime => format!(
                    "@{START_SYMBOL}(i32 ()* @{entry}, i32 %argc, i8** %argv, i32 {})",
                    module.failure_status
                ),
            };
            writeln!(
                text,
                "\ndefine i32 @main(i32 %argc, i8** %argv) {{\n  %status = call i32 {call}\n  ret i32 %status\n}}"
            )?;
        }
        // The initialiser is a global constructor, so it runs before `main` in any module.
        if let Some(initialiser) = module.initialiser.map(symbol) {
            let entry = "{ i32, void ()*, i8* }";
            writeln!(
                text,
                "\n@llvm.global_ctors = appending global [1 x {entry}] [{entry} {{ i32 65535, void ()* @{initialiser}, i8* null }}]"
            )?;
        }
        if let Support::CLibrary = self {
            for &builtin in builtins {
                define_with_printf(builtin, text)?;
            }
            return writeln!(text, "\ndeclare i32 @printf(i8*, ...)");
        }
        writeln!(text, "\ndeclare i32 @{START_SYMBOL}(i32 ()*, i32, i8**, i32)")?;
        builtins.iter().try_for_each(|builtin| {
            writeln!(
                text,
                "{}",
                declaration(builtin.symbol(), builtin.parameters(), builtin.results())
            )
        })
    }
}

fn define_with_printf(builtin: Builtin, text: &mut Listing) -> fmt::Result {
    let conversion = match builtin {
        Builtin::PrintIntegerLine => "lld",
        Builtin::PrintUnsignedLine => "llu",
        _ => return text.write_str(PRINTING_TEXT),
    };
    let symbol = builtin.symbol();
    write!(
        text,
        r#"
@format.{conversion} = private constant [6 x i8] c"%{conversion}\0A\00"

define internal void @{symbol}(i64 %value) {{
  %format = getelementptr [6 x i8], [6 x i8]* @format.{conversion}, i32 0, i32 0
  call i32 (i8*, ...) @printf(i8* %format, i64 %value)
  ret void
}}
"#
    )
}
