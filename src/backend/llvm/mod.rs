//! The LLVM back end, which writes LLVM IR as text in a form that LLVM 14 to 19 all read: every
//! address is an `i8*`, and the only constant expression is `getelementptr`.

mod function;
mod support;

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use rustc_hash::FxHashMap;

pub(crate) use support::Support;

use super::{Input, layout};
use crate::listing::{Annotation, Listing};
use crate::mir::Lane;
use crate::mir::{Builtin, Constant, Linkage, Origin, TrapId, Type};

pub(crate) fn emit(input: Input, support: Support) -> Listing {
    let mut emitter = Emitter {
        input,
        listing: Listing::new(Annotation::quotes("  ; ")),
        remarks: Vec::new(),
        data: FxHashMap::default(),
        data_text: String::new(),
        builtins: BTreeSet::new(),
        intrinsics: BTreeSet::new(),
    };
    // Writing to a listing cannot fail.
    let _ = emitter.whole_module(support);
    emitter.listing
}

struct Emitter<'a> {
    input: Input<'a>,
    listing: Listing,
    /// Excerpts of the strings that the next line refers to, which become a comment on that line.
    remarks: Vec<String>,
    /// The expression for the address of each constant's bytes. `data_text` has their definitions.
    data: FxHashMap<Constant, String>,
    data_text: String,
    builtins: BTreeSet<Builtin>,
    /// The declarations of the intrinsics that have been used.
    intrinsics: BTreeSet<String>,
}

impl Emitter<'_> {
    fn whole_module(&mut self, support: Support) -> fmt::Result {
        self.listing.write_str(support.usage_comment())?;
        for global in self.input.module.globals.values() {
            let name = layout::symbol(&global.name, global.linkage);
            let ty = type_name(global.initial.type_of());
            let initial = self.constant(&global.initial);
            self.input.module.attribute(&mut self.listing, global.origin);
            match global.linkage {
                Linkage::Imported => self.line(format_args!("@{name} = external global {ty}"))?,
                linkage => {
                    let linkage = linkage_word(linkage);
                    self.line(format_args!("@{name} = {linkage}global {ty} {initial}, align 8"))?
                }
            }
        }
        self.listing.set_provenance(None);
        for function in self.input.module.functions.values() {
            function::emit(self, function)?;
        }
        // The built-ins, intrinsics and data come last, when it is known which the functions use.
        support.write(self.input.module, &self.builtins, &mut self.listing)?;
        self.intrinsics
            .iter()
            .try_for_each(|declaration| writeln!(self.listing, "{declaration}"))?;
        write!(self.listing, "\n{}", self.data_text)
    }

    /// Writes a line, followed by a comment that shows the strings it refers to.
    fn line(&mut self, text: fmt::Arguments) -> fmt::Result {
        if self.remarks.is_empty() {
            return writeln!(self.listing, "{text}");
        }
        self.listing.push_with_comment(&text.to_string(), Some(&joined(self.remarks.drain(..))));
        Ok(())
    }

    fn constant(&mut self, constant: &Constant) -> String {
        match constant {
            Constant::Float(bits) => format!("0x{bits:016X}"),
            Constant::Text(bytes) | Constant::Data(bytes) => {
                self.remarks.push(layout::excerpt(bytes));
                self.address_of_data(constant, layout::STRING_PREFIX)
            }
            _ => constant.to_string(),
        }
    }

    fn trap_record(&mut self, trap: TrapId, origin: Origin) -> String {
        self.remarks.push(layout::excerpt(self.input.module.traps[trap].message.as_bytes()));
        let record = Constant::data(layout::trap_record(self.input, trap, origin));
        self.address_of_data(&record, layout::TRAP_PREFIX)
    }

    fn address_of_data(&mut self, constant: &Constant, prefix: &str) -> String {
        if let Some(address) = self.data.get(constant) {
            return address.clone();
        }
        let bytes = layout::addressed_bytes(constant).unwrap_or_default();
        let name = format!("@{prefix}{}", self.data.len());
        let array = format!("[{} x i8]", bytes.len());
        self.data_text +=
            &format!("{name} = private constant {array} c\"{}\", align 8\n", escape(&bytes));
        let address = format!("getelementptr ({array}, {array}* {name}, i32 0, i32 0)");
        self.data.insert(constant.clone(), address.clone());
        address
    }
}

fn escape(bytes: &[u8]) -> String {
    const HEX: &[u8; 16] = b"0123456789ABCDEF";
    let mut text = String::with_capacity(bytes.len());
    for &byte in bytes {
        match byte {
            b' '..=b'~' if byte != b'"' && byte != b'\\' => text.push(byte.into()),
            _ => text.extend(
                [b'\\', HEX[usize::from(byte >> 4)], HEX[usize::from(byte & 15)]].map(char::from),
            ),
        }
    }
    text
}

fn type_name(ty: Type) -> &'static str {
    match ty {
        Type::Bool => "i1",
        Type::I8 => "i8",
        Type::I16 => "i16",
        Type::I32 => "i32",
        Type::I64 => "i64",
        Type::Float => "double",
        Type::Vector(Lane::I8) => "<16 x i8>",
        Type::Vector(Lane::I16) => "<8 x i16>",
        Type::Vector(Lane::I32) => "<4 x i32>",
        Type::Vector(Lane::I64) => "<2 x i64>",
        Type::Vector(Lane::Float) => "<2 x double>",
        Type::Pointer | Type::Text => "i8*",
    }
}

/// Returns a parameter's type. The C calling convention zero-extends a bool argument.
fn parameter_type(ty: Type) -> &'static str {
    if ty == Type::Bool { "i1 zeroext" } else { type_name(ty) }
}

fn result_type(results: &[Type]) -> String {
    match results {
        [] => "void".into(),
        [only] => type_name(*only).into(),
        _ => format!("{{ {} }}", joined(results.iter().map(|&ty| type_name(ty)))),
    }
}

fn declaration(name: &str, parameters: &[Type], results: &[Type]) -> String {
    format!(
        "declare {} @{name}({})",
        result_type(results),
        joined(parameters.iter().map(|&ty| parameter_type(ty)))
    )
}

fn linkage_word(linkage: Linkage) -> &'static str {
    match linkage {
        Linkage::Private => "internal ",
        Linkage::Fallback => "weak ",
        Linkage::Public | Linkage::Imported => "",
    }
}

fn joined(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut text = String::new();
    for (index, item) in items.into_iter().enumerate() {
        text.extend([if index > 0 { ", " } else { "" }, item.as_ref()]);
    }
    text
}
