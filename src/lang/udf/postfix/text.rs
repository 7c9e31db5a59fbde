//! Prints Postfix code as text, with one instruction on each line and the course's mnemonics.

use std::fmt::{self, Display, Formatter};

use super::instruction::{Instruction, Label, Line, Module, Segment, SymbolKind, Width};
use crate::lang::syntax::operators::{Arithmetic, Relation};
use crate::listing::{Annotation, Listing};

pub(super) fn listing(module: &Module) -> Listing {
    let mut listing = Listing::new(Annotation::quotes("; "));
    module.write_into(&mut listing, |line, listing| match line {
        Line::Heading(heading) => listing.push_line(&format!("; {heading}")),
        Line::Instruction(instruction) => listing.push_line(&instruction.to_string()),
        Line::Function(_) | Line::Source(_) => {}
    });
    listing
}

impl Display for Instruction {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Segment(Segment::Text) => write!(out, "TEXT"),
            Self::Segment(Segment::Data) => write!(out, "DATA"),
            Self::Segment(Segment::ReadOnly) => write!(out, "RODATA"),
            Self::Segment(Segment::Zeroed) => write!(out, "BSS"),
            Self::Align => write!(out, "ALIGN"),
            Self::Label(label) => write!(out, "LABEL {label}"),
            Self::Global(label, kind) => write!(out, "GLOBAL {label} {kind}"),
            Self::Extern(label) => write!(out, "EXTERN {label}"),

            Self::StaticInt(number) => write!(out, "SINT {number}"),
            Self::StaticDouble(number) => write!(out, "SDOUBLE {}", real(*number)),
            Self::StaticAddress(label) => write!(out, "SADDR {label}"),
            Self::StaticString(bytes) => write!(out, "SSTRING \"{}\"", escaped(bytes)),
            Self::StaticSpace(bytes) => write!(out, "SALLOC {bytes}"),

            Self::Int(number) => write!(out, "INT {number}"),
            Self::Double(number) => write!(out, "DOUBLE {}", real(*number)),
            Self::GlobalAddress(label) => write!(out, "ADDR {label}"),
            Self::LoadGlobal(label) => write!(out, "ADDRV {label}"),
            Self::StoreGlobal(label) => write!(out, "ADDRA {label}"),
            Self::LocalAddress(offset) => write!(out, "LOCAL {offset}"),
            Self::LoadLocal(offset) => write!(out, "LOCV {offset}"),
            Self::StoreLocal(offset) => write!(out, "LOCA {offset}"),
            Self::Load(Width::Word) => write!(out, "LDINT"),
            Self::Load(Width::Double) => write!(out, "LDDOUBLE"),
            Self::Store(Width::Word) => write!(out, "STINT"),
            Self::Store(Width::Double) => write!(out, "STDOUBLE"),

            Self::Duplicate(width) => write!(out, "DUP{}", bits(*width)),
            Self::Swap(width) => write!(out, "SWAP{}", bits(*width)),
            Self::Trash(bytes) => write!(out, "TRASH {bytes}"),
            Self::Allocate => write!(out, "ALLOC"),
            Self::StackPointer => write!(out, "SP"),

            Self::Negate(Width::Word) => write!(out, "NEG"),
            Self::Negate(Width::Double) => write!(out, "DNEG"),
            Self::Arithmetic(operator, Width::Word) => write!(out, "{}", arithmetic(*operator)),
            Self::Arithmetic(operator, Width::Double) => write!(out, "D{}", arithmetic(*operator)),
            Self::BitwiseAnd => write!(out, "AND"),
            Self::Compare(relation) => write!(out, "{}", comparison(*relation)),
            Self::UnsignedLess => write!(out, "ULT"),
            Self::CompareDoubles => write!(out, "DCMP"),
            Self::IntToDouble => write!(out, "I2D"),

            Self::Jump(label) => write!(out, "JMP {label}"),
            Self::JumpIfZero(label) => write!(out, "JZ {label}"),
            Self::JumpIfNotZero(label) => write!(out, "JNZ {label}"),
            Self::Enter(bytes) => write!(out, "ENTER {bytes}"),
            Self::Leave => write!(out, "LEAVE"),
            Self::Return => write!(out, "RET"),
            Self::Call(label) => write!(out, "CALL {label}"),
            Self::SetResult(width) => write!(out, "STFVAL{}", bits(*width)),
            Self::FetchResult(width) => write!(out, "LDFVAL{}", bits(*width)),
        }
    }
}

impl Display for Label {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Label::Numbered(number) => write!(out, "_L{number}"),
            Label::Named(name) => out.write_str(name),
        }
    }
}

impl Display for SymbolKind {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            SymbolKind::Function => ":function",
            SymbolKind::Object => ":object",
        })
    }
}

fn bits(width: Width) -> i32 {
    8 * width.size()
}

fn arithmetic(operator: Arithmetic) -> &'static str {
    match operator {
        Arithmetic::Add => "ADD",
        Arithmetic::Subtract => "SUB",
        Arithmetic::Multiply => "MUL",
        Arithmetic::Divide => "DIV",
        Arithmetic::Remainder => "MOD",
    }
}

fn comparison(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "EQ",
        Relation::NotEqual => "NE",
        Relation::Less => "LT",
        Relation::LessOrEqual => "LE",
        Relation::Greater => "GT",
        Relation::GreaterOrEqual => "GE",
    }
}

/// Formats a real with the fewest digits that parse back to the same value.
fn real(number: f64) -> String {
    format!("{number:?}").trim_end_matches(".0").into()
}

fn escaped(bytes: &[u8]) -> String {
    let escape = |&byte: &u8| match byte {
        b' '..=b'~' if byte != b'"' && byte != b'\\' => char::from(byte).to_string(),
        _ => format!("\\{byte:02x}"),
    };
    bytes.iter().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::Instruction::{Double, StaticString};

    #[test]
    fn constants_lose_nothing() {
        let reals = [1234567.0, 100.0, -0.0, 0.1 + 0.2, 1e20, 5e-324];
        assert_eq!(
            reals.map(|number| Double(number).to_string().replace("DOUBLE ", "")),
            ["1234567", "100", "-0", "0.30000000000000004", "1e20", "5e-324"]
        );
        let string = StaticString(b"a \"\\\n\xe9;".into());
        assert_eq!(string.to_string(), r#"SSTRING "a \22\5c\0a\e9;""#);
    }
}
