//! A function that returns an address in its own frame.

use crate::diagnostics::{Code, Diagnostic, Diagnostics};
use crate::lang::udf::typed::{Body, Expression, ExpressionKind, Place};
use crate::source::Span;

/// What a local has been assigned, anywhere in the function.
#[derive(Clone, Copy)]
enum Holds {
    Nothing,
    /// Only addresses in the frame, of which the first comes from here.
    Frame(Source),
    /// It may hold an address that outlives the call.
    Anything,
}

#[derive(Clone, Copy)]
enum Source {
    Local(Span),
    Objects(Span),
}

pub(super) struct Addresses<'a> {
    pub body: &'a Body<'a>,
    locals: Vec<Holds>,
    returned: Vec<&'a Expression<'a>>,
}

impl<'a> Addresses<'a> {
    pub fn new(body: &'a Body<'a>, parameter_count: usize) -> Self {
        let mut locals = vec![Holds::Anything; parameter_count];
        locals.resize(body.locals.len(), Holds::Nothing);
        Self { body, locals, returned: Vec::new() }
    }

    /// Takes in one operation.
    pub fn note(&mut self, part: &Expression) {
        match part.kind {
            ExpressionKind::AddressOf(Place::Local(local)) => self.locals[local] = Holds::Anything,
            ExpressionKind::Assign(&Place::Local(local), value) if value.of.is_pointer() => {
                // A copy of another local is not followed, since that may be assigned further on.
                self.locals[local] =
                    match (self.locals[local], base(value).kind, source(base(value))) {
                        (old, ExpressionKind::Zero, _) => old,
                        (old, ExpressionKind::Load(Place::Local(same)), _) if same == local => old,
                        (Holds::Nothing, _, Some(source)) => Holds::Frame(source),
                        (old, _, Some(_)) => old,
                        (_, _, None) => Holds::Anything,
                    };
            }
            _ => {}
        }
    }

    pub fn note_return(&mut self, value: &'a Expression<'a>) {
        self.returned.extend(value.of.is_pointer().then_some(value));
    }

    pub fn report(&self, diagnostics: &mut Diagnostics) {
        for &value in &self.returned {
            let found = match base(value).kind {
                ExpressionKind::Load(Place::Local(local)) => match self.locals[local] {
                    Holds::Frame(source) => Some(source),
                    Holds::Nothing | Holds::Anything => None,
                },
                _ => source(base(value)),
            };
            if let Some(source) = found {
                diagnostics.warning(|| dangling(value.span, source));
            }
        }
    }
}

/// The pointer that an address is computed from.
fn base<'a>(mut address: &'a Expression<'a>) -> &'a Expression<'a> {
    loop {
        address = match address.kind {
            ExpressionKind::PointerArithmetic(_, left, _) if left.of.is_pointer() => left,
            ExpressionKind::PointerArithmetic(_, _, right) => right,
            ExpressionKind::AddressOf(Place::Element { pointer, .. }) => pointer,
            _ => return address,
        };
    }
}

fn source(pointer: &Expression) -> Option<Source> {
    match pointer.kind {
        ExpressionKind::AddressOf(Place::Local(_)) => Some(Source::Local(pointer.span)),
        ExpressionKind::Objects(_) => Some(Source::Objects(pointer.span)),
        _ => None,
    }
}

fn dangling(returned: Span, source: Source) -> Diagnostic {
    let (what, place) = match source {
        Source::Local(place) => ("a local variable", place),
        Source::Objects(place) => ("memory from `objects`", place),
    };
    let report =
        Diagnostic::new(Code::DanglingAddress, format!("this returns the address of {what}"))
            .label(returned, "what this points to ends with the call")
            .help("let the caller pass a pointer, or reserve the memory with `mem_alloc`");
    if place == returned { report } else { report.label(place, "the address comes from here") }
}
