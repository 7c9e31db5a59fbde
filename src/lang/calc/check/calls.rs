//! Checks calls of functions.

use super::{Checker, Reachability, Validity};
use crate::lang::calc::ast::{Expression, ExpressionKind};
use crate::lang::calc::functions::{self, Operation};
use crate::lang::calc::typed::{Kind, Node};
use crate::lang::calc::{IntegerType, literals, messages, type_names};
use crate::mir::BinaryOperator;
use crate::source::Span;

impl Checker<'_> {
    pub(super) fn call(&mut self, name: Span, arguments: &[&Expression], span: Span) -> Node {
        if let Some(defined) = self.defined_function(name) {
            return if defined.parameter_count == arguments.len() {
                self.call_defined(defined, arguments, span)
            } else {
                self.invalid_call(name, arguments, span)
            };
        }
        let Some(function) = functions::find(name.of(self.text), self.dialect) else {
            return self.invalid_call(name, arguments, span);
        };
        match (function.operation, arguments) {
            (Operation::Unary(kind), [only]) => {
                let operands = [self.expression(only)];
                self.operation(kind, operands, span)
            }
            (Operation::Binary(kind), [left, right]) => self.binary(kind, [left, right], span),
            (Operation::Count(operator), [only]) => {
                let operands = [self.expression(only)];
                let count = self.operation(Kind::Unary(operator), operands, span);
                self.converted(count, self.dialect.integer)
            }
            (Operation::Convert(ty), [only]) => self.cast(only, ty, span),
            (Operation::SizeOf, [only]) => self.size_of(only, span),
            (Operation::FloatBits(ty), [only]) => self.float_bits(only.span, ty, span),
            (Operation::Expand(body) | Operation::Bit(body), [only]) => {
                let argument = self.expression(only);
                self.call_built_in(function, body, &[argument], span)
            }
            (Operation::Mask(body), &[high, low]) => {
                let bounds = [high, low].map(|bound| self.expression(bound));
                if let [Some(first), Some(second)] = bounds.map(|bound| bound.number())
                    && first < second
                    && self.reachable != Reachability::Never
                {
                    self.error(Validity::Malformed, || {
                        messages::reversed_bounds(
                            high.span.to(low.span),
                            &format!("{}({second}, {first})", function.name),
                        )
                    });
                }
                self.call_built_in(function, body, &bounds, span)
            }
            (Operation::Align(body), &[value, alignment]) => {
                let operands = self.balanced([value, alignment], |checker, position| {
                    checker.expression(arguments[position])
                });
                // Only a power of two gives the same bits whether the value is signed or not.
                if self.has_wrapped_literal
                    && operands[1].value.is_some_and(|value| value.count_ones() != 1)
                {
                    self.check_wrapped_sign(Kind::Binary(BinaryOperator::Remainder), operands);
                }
                self.call_built_in(function, body, &operands, span)
            }
            _ => self.invalid_call(name, arguments, span),
        }
    }

    /// Returns an example call of the function `name`, and the number of its parameters.
    pub(super) fn signature(&self, name: Span) -> Option<(String, usize)> {
        let defined = self.defined_function(name);
        defined.map(|function| (function.usage.clone(), function.parameter_count)).or_else(|| {
            let function = functions::find(name.of(self.text), self.dialect)?;
            Some((function.usage(), function.parameters.len()))
        })
    }

    fn float_bits(&mut self, argument: Span, ty: IntegerType, span: Span) -> Node {
        match literals::float_bits(argument.of(self.text), ty) {
            Some((bits, false)) => self.constant(ty, bits.into(), span),
            Some(_) => self.invalid(span, || messages::float_too_large(argument, ty)),
            None => self.invalid(span, || messages::not_a_float(argument)),
        }
    }

    /// Checks `sizeof`, whose argument is a type or an expression that is not evaluated.
    fn size_of(&mut self, argument: &Expression, span: Span) -> Node {
        let argument = argument.without_parentheses();
        let ty = match argument.kind {
            ExpressionKind::Type(ty) | ExpressionKind::Cast(ty, _) => self.written_type(ty),
            ExpressionKind::Name
                if self.variables.find(argument.span.of(self.text)).is_none()
                    && self.parameter(argument.span).is_none()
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
        let signature = self.signature(name);
        let count = arguments.len();
        // The arguments are still checked, for their own errors and for an editor to show their
        // values. A node cannot have an arbitrary number of operands, so `f(a, b)` becomes
        // `Invalid(Invalid(Invalid, a), b)`.
        let mut call = self.leaf(Kind::Invalid, span, None);
        for argument in arguments {
            let operands = [call, self.expression(argument)];
            call = self.operation(Kind::Invalid, operands, span);
        }
        self.error_with(Validity::Malformed, |variables, speller| match signature {
            Some((usage, expected)) => messages::argument_count(&usage, expected, span, count),
            None if count == 1 && variables.find(name.of(text)).is_some() => {
                messages::variable_as_function(text, name)
            }
            None => messages::unknown_function(text, name, dialect, variables, speller),
        });
        call
    }
}
