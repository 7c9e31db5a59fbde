//! Prints Postfix code as i386 assembly for yasm. Each instruction is expanded independently, and
//! the machine stack serves as the operand stack.
//!
//! The only scratch registers are `eax`, `ecx`, `edx` and the SSE registers. No operand is kept in
//! a register, because the course's library does not always preserve even the callee-saved ones.
//! Arithmetic on reals uses SSE2, since the x87 would round twice. Each name is prefixed with `$`,
//! so that reserved words such as `eax` or `byte` can be names.

use super::instruction::{Instruction, Line, Module, Segment, Width};
use crate::lang::syntax::operators::{Arithmetic, Relation};
use crate::listing::{Annotation, Listing};

/// The section without which `ld` makes the stack executable and prints a warning.
const PROLOGUE: &str = "segment .note.GNU-stack noalloc noexec nowrite progbits";
const STRING_BYTES_PER_LINE: usize = 64;

pub(super) fn plain_listing(module: &Module) -> Listing {
    let mut listing = Listing::new(Annotation::NONE);
    listing.push_line(PROLOGUE);
    module.write_into(&mut listing, expand);
    listing
}

/// Returns the assembly with the source lines and the Postfix instructions as comments.
pub(super) fn annotated_listing(module: &Module) -> Listing {
    let mut listing = Listing::new(Annotation::quotes("\n; "));
    listing.push_line(PROLOGUE);
    module.write_into(&mut listing, |line, listing| {
        match line {
            Line::Heading(heading) => listing.push_line(&format!("\n; {heading}")),
            Line::Instruction(instruction) => listing.push_line(&format!("; {instruction}")),
            Line::Function(_) | Line::Source(_) => {}
        }
        expand(line, listing);
    });
    listing
}

fn expand(line: &Line, listing: &mut Listing) {
    let Line::Instruction(instruction) = line else { return };
    let is_directive = matches!(
        instruction,
        Instruction::Segment(_)
            | Instruction::Align
            | Instruction::Label(_)
            | Instruction::Global(..)
            | Instruction::Extern(_)
    );
    let indent = if is_directive { "" } else { "\t" };
    for part in expansion(instruction).lines() {
        listing.push_line(&format!("{indent}{part}"));
    }
}

fn expansion(instruction: &Instruction) -> String {
    use Width::{Double, Word};
    match instruction {
        Instruction::Segment(Segment::Text) => "segment .text".into(),
        Instruction::Segment(Segment::Data) => "segment .data".into(),
        Instruction::Segment(Segment::ReadOnly) => "segment .rodata".into(),
        Instruction::Segment(Segment::Zeroed) => "segment .bss".into(),
        Instruction::Align => "align 4".into(),
        Instruction::Label(label) => format!("${label}:"),
        Instruction::Global(label, kind) => format!("global ${label}{kind}"),
        Instruction::Extern(label) => format!("extern ${label}"),

        Instruction::StaticInt(number) => format!("dd {number}"),
        // The bit pattern is printed, because yasm rejects some decimal literals and misreads
        // others.
        Instruction::StaticDouble(number) => format!("dq {:#018x}", number.to_bits()),
        Instruction::StaticAddress(label) => format!("dd ${label}"),
        Instruction::StaticString(bytes) => string(bytes),
        Instruction::StaticSpace(bytes) => format!("resb {bytes}"),

        Instruction::Int(number) => format!("push dword {number}"),
        Instruction::Double(number) => {
            let bits = number.to_bits();
            format!("push dword {:#010x}\npush dword {:#010x}", bits >> 32, bits as u32)
        }
        Instruction::GlobalAddress(label) => format!("push dword ${label}"),
        Instruction::LoadGlobal(label) => format!("push dword [${label}]"),
        Instruction::StoreGlobal(label) => format!("pop dword [${label}]"),
        Instruction::LocalAddress(offset) => format!("lea eax, [ebp{offset:+}]\npush eax"),
        Instruction::LoadLocal(offset) => format!("push dword [ebp{offset:+}]"),
        Instruction::StoreLocal(offset) => format!("pop dword [ebp{offset:+}]"),
        Instruction::Load(Word) => "pop eax\npush dword [eax]".into(),
        Instruction::Load(Double) => format!("pop eax\nmovsd xmm0, [eax]\n{PUSH_XMM0}"),
        Instruction::Store(Word) => "pop eax\npop dword [eax]".into(),
        Instruction::Store(Double) => {
            "pop eax\nmovsd xmm0, [esp]\nmovsd [eax], xmm0\nadd esp, 8".into()
        }

        Instruction::Duplicate(Word) => "push dword [esp]".into(),
        Instruction::Duplicate(Double) => format!("movsd xmm0, [esp]\n{PUSH_XMM0}"),
        Instruction::Swap(Word) => "pop eax\npop ecx\npush eax\npush ecx".into(),
        Instruction::Swap(Double) => {
            "movsd xmm0, [esp]\nmovsd xmm1, [esp+8]\nmovsd [esp+8], xmm0\nmovsd [esp], xmm1".into()
        }
        Instruction::Trash(bytes) => format!("add esp, {bytes}"),
        Instruction::Allocate => "pop eax\nsub esp, eax".into(),
        Instruction::StackPointer => "push esp".into(),

        Instruction::Negate(Word) => "neg dword [esp]".into(),
        Instruction::Negate(Double) => "xor dword [esp+4], 0x80000000".into(),
        Instruction::Arithmetic(operator, Word) => word_arithmetic(*operator).into(),
        Instruction::Arithmetic(operator, Double) => double_arithmetic(*operator),
        Instruction::BitwiseAnd => "pop eax\nand [esp], eax".into(),
        Instruction::Compare(relation) => comparison(signed_condition(*relation)),
        Instruction::UnsignedLess => comparison("b"),
        // `seta` produces 1 for "above". `sbb` subtracts the carry flag, which is set for "below"
        // and "unordered", to produce -1.
        Instruction::CompareDoubles => "movsd xmm0, [esp+8]\nxor eax, eax\nucomisd xmm0, [esp]\n\
                                        seta al\nsbb eax, 0\nadd esp, 16\npush eax"
            .into(),
        Instruction::IntToDouble => format!("pop eax\ncvtsi2sd xmm0, eax\n{PUSH_XMM0}"),

        Instruction::Jump(label) => format!("jmp near ${label}"),
        Instruction::JumpIfZero(label) => format!("pop eax\ntest eax, eax\njz near ${label}"),
        Instruction::JumpIfNotZero(label) => format!("pop eax\ntest eax, eax\njnz near ${label}"),
        Instruction::Enter(bytes) => format!("push ebp\nmov ebp, esp\nsub esp, {bytes}"),
        Instruction::Leave => "leave".into(),
        Instruction::Return => "ret".into(),
        Instruction::Call(label) => format!("call ${label}"),
        Instruction::SetResult(Word) => "pop eax".into(),
        Instruction::SetResult(Double) => "fld qword [esp]\nadd esp, 8".into(),
        Instruction::FetchResult(Word) => "push eax".into(),
        Instruction::FetchResult(Double) => "sub esp, 8\nfstp qword [esp]".into(),
    }
}

const PUSH_XMM0: &str = "sub esp, 8\nmovsd [esp], xmm0";

fn word_arithmetic(operator: Arithmetic) -> &'static str {
    match operator {
        Arithmetic::Add => "pop eax\nadd [esp], eax",
        Arithmetic::Subtract => "pop eax\nsub [esp], eax",
        Arithmetic::Multiply => "pop eax\nimul eax, [esp]\nmov [esp], eax",
        Arithmetic::Divide => "pop ecx\npop eax\ncdq\nidiv ecx\npush eax",
        Arithmetic::Remainder => "pop ecx\npop eax\ncdq\nidiv ecx\npush edx",
    }
}

fn double_arithmetic(operator: Arithmetic) -> String {
    let mnemonic = match operator {
        Arithmetic::Add => "addsd",
        Arithmetic::Subtract => "subsd",
        Arithmetic::Multiply => "mulsd",
        Arithmetic::Divide => "divsd",
        Arithmetic::Remainder => unreachable!("the checker rejects `%` on reals"),
    };
    format!("movsd xmm0, [esp+8]\n{mnemonic} xmm0, [esp]\nadd esp, 8\nmovsd [esp], xmm0")
}

fn signed_condition(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "e",
        Relation::NotEqual => "ne",
        Relation::Less => "l",
        Relation::LessOrEqual => "le",
        Relation::Greater => "g",
        Relation::GreaterOrEqual => "ge",
    }
}

fn comparison(condition: &str) -> String {
    format!("pop ecx\nxor eax, eax\ncmp [esp], ecx\nset{condition} al\nmov [esp], eax")
}

/// Returns the `db` lines for a NUL-terminated string. yasm's strings have no escape sequences, so
/// quotes and unprintable bytes are written as numbers.
fn string(bytes: &[u8]) -> String {
    let is_plain = |byte: &u8| matches!(byte, b' '..=b'~') && *byte != b'"';
    let operand = |run: &[u8]| match run[0] {
        first if is_plain(&first) => format!("\"{}\"", String::from_utf8_lossy(run)),
        only => only.to_string(),
    };
    let line = |bytes: &[u8]| {
        let runs = bytes.chunk_by(|left, right| is_plain(left) && is_plain(right));
        format!("db {}\n", runs.map(operand).collect::<Vec<_>>().join(", "))
    };
    [bytes, b"\0"].concat().chunks(STRING_BYTES_PER_LINE).map(line).collect()
}
