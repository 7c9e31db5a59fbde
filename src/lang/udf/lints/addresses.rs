//! Warns when a function returns an address in its own stack frame.
//!
//! The analysis is flow-insensitive: returning a local pointer is reported only if every address
//! that the function assigns to it is in the frame.

use crate::diagnostics::{Code, Diagnostic, Diagnostics};
use crate::lang::udf::typed::{Body, Expression, ExpressionKind, Place};
use crate::source::Span;

/// A summary of all the values that are assigned to a local anywhere in the function.
#[derive(Clone, Copy)]
enum PointsTo {
    Nothing,
    /// Only addresses in the frame are assigned. The field is the first of them.
    Frame(FrameAddress),
    /// The local may contain an address that outlives the call.
    Anything,
}

#[derive(Clone, Copy)]
enum FrameAddress {
    Local(Span),
    Objects(Span),
}

pub(super) struct DanglingAddresses<'a> {
    pub body: &'a Body<'a>,
    locals: Vec<PointsTo>,
    returned: Vec<&'a Expression<'a>>,
}

impl<'a> DanglingAddresses<'a> {
    pub fn new(body: &'a Body<'a>, parameter_count: usize) -> Self {
        let mut locals = vec![PointsTo::Anything; parameter_count];
        locals.resize(body.locals.len(), PointsTo::Nothing);
        Self { body, locals, returned: Vec::new() }
    }

    /// Updates the summaries for one node, without visiting its operands.
    pub fn record(&mut self, node: &Expression) {
        match node.kind {
            ExpressionKind::AddressOf(Place::Local(local)) => {
                self.locals[local] = PointsTo::Anything
            }
            ExpressionKind::Assign(&Place::Local(local), value) if value.ty.is_pointer() => {
                // A copy of another local counts as `Anything`, since that local may change.
                self.locals[local] =
                    match (self.locals[local], base(value).kind, frame_address(base(value))) {
                        (old, ExpressionKind::Zero, _) => old,
                        (old, ExpressionKind::Load(Place::Local(same)), _) if same == local => old,
                        (PointsTo::Nothing, _, Some(address)) => PointsTo::Frame(address),
                        (old, _, Some(_)) => old,
                        (_, _, None) => PointsTo::Anything,
                    };
            }
            _ => {}
        }
    }

    pub fn record_return(&mut self, value: &'a Expression<'a>) {
        self.returned.extend(value.ty.is_pointer().then_some(value));
    }

    pub fn report(&self, diagnostics: &mut Diagnostics) {
        for &value in &self.returned {
            let found = match base(value).kind {
                ExpressionKind::Load(Place::Local(local)) => match self.locals[local] {
                    PointsTo::Frame(address) => Some(address),
                    PointsTo::Nothing | PointsTo::Anything => None,
                },
                _ => frame_address(base(value)),
            };
            if let Some(address) = found {
                diagnostics.warning(|| dangling(value.span, address));
            }
        }
    }
}

/// Returns the base pointer that an address is computed from.
fn base<'a>(mut address: &'a Expression<'a>) -> &'a Expression<'a> {
    loop {
        address = match address.kind {
            ExpressionKind::PointerArithmetic(_, left, _) if left.ty.is_pointer() => left,
            ExpressionKind::PointerArithmetic(_, _, right) => right,
            ExpressionKind::AddressOf(Place::Element { pointer, .. }) => pointer,
            _ => return address,
        };
    }
}

fn frame_address(pointer: &Expression) -> Option<FrameAddress> {
    match pointer.kind {
        ExpressionKind::AddressOf(Place::Local(_)) => Some(FrameAddress::Local(pointer.span)),
        ExpressionKind::Objects(_) => Some(FrameAddress::Objects(pointer.span)),
        _ => None,
    }
}

fn dangling(returned: Span, address: FrameAddress) -> Diagnostic {
    let (what, place) = match address {
        FrameAddress::Local(place) => ("a local variable", place),
        FrameAddress::Objects(place) => ("memory from `objects`", place),
    };
    let diagnostic =
        Diagnostic::new(Code::DanglingAddress, format!("this returns the address of {what}"))
            .label(returned, "this memory is freed when the function returns")
            .help("let the caller pass a pointer, or allocate the memory with `mem_alloc`");
    if place == returned {
        diagnostic
    } else {
        diagnostic.label(place, "the address comes from here")
    }
}
