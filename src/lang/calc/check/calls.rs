//! Checks calls of functions.

use super::{Checker, Reachability, Validity};
use crate::lang::calc::ast::{Expression, ExpressionKind};
use crate::lang::calc::functions::{self, Operation};
use crate::lang::calc::typed::{Kind, Node};
use crate::lang::calc::{IntegerType, messages, type_names};
use crate::source::Span;

impl Checker<'_> {
    pub(super) fn call(&mut self, name: Span, arguments: &[&Expression], span: Span) -> Node {
        let function = functions::find(name.of(self.text), self.dialect);
        match (function.map(|function| function.operation), arguments) {
            (Some(Operation::Unary(kind)), [only]) => {
                let operands = [self.expression(only)];
                self.operation(kind, operands, span)
            }
            (Some(Operation::Binary(kind)), [left, right]) => {
                self.binary(kind, [left, right], span)
            }
            (Some(Operation::Count(operator)), [only]) => {
                let operands = [self.expression(only)];
                let count = self.operation(Kind::Unary(operator), operands, span);
                self.converted(count, self.dialect.integer)
            }
            (Some(Operation::Convert(ty)), [only]) => self.cast(only, ty, span),
            (Some(Operation::SizeOf), [only]) => self.size_of(only, span),
            _ => self.invalid_call(name, arguments, span),
        }
    }

    /// Checks `sizeof`, whose argument is a type or an expression that is not evaluated.
    fn size_of(&mut self, argument: &Expression, span: Span) -> Node {
        let argument = argument.without_parentheses();
        let ty = match argument.kind {
            ExpressionKind::Type(ty) | ExpressionKind::Cast(ty, _) => self.written_type(ty),
            ExpressionKind::Name
                if self.variables.find(argument.span.of(self.text)).is_none()
                    && let Some(ty) = type_names::named(argument.span.word(self.text)) =>
            {
                ty
            }
            _ => {
                self.with_reachability(Reachability::Never, |checker| checker.expression(argument))
                    .ty
            }
        };
        self.constant(IntegerType::U64, (ty.width() / 8).into(), span)
    }

    fn invalid_call(&mut self, name: Span, arguments: &[&Expression], span: Span) -> Node {
        let Self { text, dialect, .. } = *self;
        let function = functions::find(name.of(text), dialect);
        let count = arguments.len();
        // The arguments are still checked, for their own errors and for an
        // editor to show their values. A node cannot have an arbitrary number of operands, so `f(a,
        // b)` becomes `Invalid(Invalid(Invalid, a), b)`.
        let mut call = self.leaf(Kind::Invalid, span, None);
        for argument in arguments {
            let operands = [call, self.expression(argument)];
            call = self.operation(Kind::Invalid, operands, span);
        }
        self.validity = Validity::Malformed;
        self.diagnostics.error(|| match function {
            Some(function) => messages::argument_count(function, span, count),
            None if count == 1 && self.variables.find(name.of(text)).is_some() => {
                messages::variable_as_function(text, name)
            }
            None => messages::unknown_function(text, name, dialect, &self.speller),
        });
        call
    }
}
