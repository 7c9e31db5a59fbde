//! Builds the diagnostics for the limits of the 32-bit target and of the course's library.

use crate::diagnostics::{Code, Diagnostic, quoted};
use crate::lang::udf::ast::Name;
use crate::lang::udf::types::{Type, cell_count};
use crate::source::Span;

/// The maximum number of cells in a tensor that the course's library can allocate. Its allocator
/// has no block larger than 16,368 bytes, and does not report a larger request as an error.
pub(super) const MAX_SAFE_CELLS: u64 = 2_046;

fn clash(code: Code, name: Name, verb: &str) -> Diagnostic {
    Diagnostic::new(code, format!("{} {verb} a name of the course's library", quoted(name.text)))
        .label(name.span, "this definition is public")
        .help("choose another name, or make this definition private")
}

pub(super) fn library_name(name: Name) -> Diagnostic {
    clash(Code::LibraryName, name, "is")
        .note("linking would fail, or calls to the library would use this definition")
}

pub(super) fn renamed(name: Name) -> Diagnostic {
    clash(Code::RiskyName, name, "is")
        .note("this build renames the symbol, but its module cannot be compiled separately")
}

pub(super) fn like_system_call(name: Name) -> Diagnostic {
    clash(Code::RiskyName, name, "may be")
        .note("the library has one such name for each of Linux's system calls")
}

pub(super) fn large_tensor(shape: &[u32], span: Span) -> Diagnostic {
    let message = format!("the course's library does not support more than {MAX_SAFE_CELLS} cells");
    let ty = quoted(Type::Tensor(shape).to_string());
    Diagnostic::new(Code::LargeTensor, message)
        .label(span, format!("a {ty} has {} cells", cell_count(shape)))
        .help("use smaller tensors if you link with that library; advcalc's library has no such limit")
}

pub(super) fn too_much_data(span: Span) -> Diagnostic {
    Diagnostic::new(Code::InvalidShape, "the global tensors do not fit in a 32-bit program")
        .label(span, "including this one, they need 2 GiB or more")
        .help("use smaller tensors, or compile for the host")
}
