//! Checks expressions and calls.

use super::super::ast::{self, ExpressionKind, Literal, Operator, Prefix, Type};
use super::super::typed::{Builtin, Callee, Expression};
use super::{Checker, Signature, reports};
use crate::lang::syntax::descend;
use crate::mir::{Constant, UnaryOperator, evaluate};
use crate::source::Span;

pub(super) struct Checked<'a> {
    pub expression: Expression<'a>,
    pub of: Type,
    /// Its value, if it is built only from numbers and arithmetic.
    constant: Option<Constant>,
}

/// A list of expressions, or one call with all of its results.
pub(super) struct Values<'a> {
    pub expressions: &'a [Expression<'a>],
    /// Each value's type and place; `None` if a faulty call leaves even their number unknown.
    pub types: Option<Vec<(Option<Type>, Span)>>,
    pub is_one_call: bool,
    pub span: Span,
}

impl<'a> Checker<'a, '_> {
    /// With `may_spread`, a call that stands alone may have any number of results.
    pub(super) fn values(
        &mut self,
        written: &'a [ast::Expression<'a>],
        may_spread: bool,
    ) -> Values<'a> {
        let span = written
            .first()
            .zip(written.last())
            .map_or(Span::default(), |(first, last)| first.span.to(last.span));
        if let ([ast::Expression { kind: ExpressionKind::Call(call), .. }], true) =
            (written, may_spread)
        {
            let checked = descend(|| self.call(call));
            let expressions =
                self.arena.alloc_slice_fill_iter(checked.map(|(expression, _)| expression));
            let types =
                checked.map(|(_, results)| results.iter().map(|&of| (Some(of), span)).collect());
            return Values { expressions, types, is_one_call: true, span };
        }
        let (mut expressions, mut types) = (Vec::new(), Vec::new());
        for each in written {
            let checked = self.expression(each);
            types.push((checked.as_ref().map(|checked| checked.of), each.span));
            expressions.extend(checked.map(|checked| checked.expression));
        }
        Values {
            expressions: self.arena.alloc_slice_copy(&expressions),
            types: Some(types),
            is_one_call: false,
            span,
        }
    }

    /// The call and its result types.
    pub(super) fn call(&mut self, call: &'a ast::Call<'a>) -> Option<(Expression<'a>, &'a [Type])> {
        let signature = self.callee(call.callee);
        let is_print =
            signature.is_some_and(|signature| signature.callee == Callee::Builtin(Builtin::Print));
        let may_spread = signature.is_none_or(|signature| !signature.parameters.is_empty());
        let (arguments, signature) = (self.values(call.arguments, may_spread), signature?);
        match arguments.types.as_deref().filter(|_| !is_print) {
            Some(types) if types.len() != signature.parameters.len() => {
                self.report(|| reports::argument_count(call, signature, types.len()))
            }
            types => {
                for (index, (&expected, &(found, span))) in
                    signature.parameters.iter().zip(types.unwrap_or_default()).enumerate()
                {
                    if let Some(found) = found.filter(|&found| found != expected) {
                        self.report(|| reports::argument_type(call, signature, index, span, found));
                    }
                }
            }
        }
        Some((Expression::Call(signature.callee, arguments.expressions), signature.results))
    }

    fn callee(&mut self, name: ast::Name<'a>) -> Option<Signature<'a>> {
        if let Some(binding) = self.scopes.find(name.text) {
            if binding.variable.is_some() {
                self.report(|| reports::not_a_function(name, binding.defined_at));
            }
            return None;
        }
        let signature = self.functions.get(name.text).copied();
        if signature.is_none() && !self.doubtful.contains(name.text) {
            self.reports.error(|| {
                reports::unknown_function(name)
                    .maybe_help(self.speller.suggest(name.text, self.functions.keys().copied()))
            });
        }
        signature
    }

    pub(super) fn expression(&mut self, written: &'a ast::Expression<'a>) -> Option<Checked<'a>> {
        let plain = |expression, of| Some(Checked { expression, of, constant: None });
        descend(|| match written.kind {
            ExpressionKind::Literal(literal) => {
                let (of, constant) = match literal {
                    Literal::Int(value) => (Type::Int, Some(Constant::I64(value))),
                    Literal::Float(value) => (Type::Float, Some(Constant::float(value))),
                    Literal::String(_) => (Type::String, None),
                    Literal::Bool(_) => (Type::Bool, None),
                };
                Some(Checked { expression: Expression::Literal(literal), of, constant })
            }
            ExpressionKind::Name(name) => {
                let (variable, of) = self.variable(name)?.variable?;
                plain(Expression::Variable(variable), of)
            }
            ExpressionKind::Call(call) => match self.call(call)? {
                (expression, &[of]) => plain(expression, of),
                (_, results) => {
                    self.report(|| reports::not_one_result(call, results.len()));
                    None
                }
            },
            ExpressionKind::Parentheses(inner) => self.expression(inner),
            ExpressionKind::Prefix(operator, operand) => self.prefix(operator, operand),
            ExpressionKind::Binary(operator, operands) => self.binary(operator, operands),
        })
    }

    fn prefix(
        &mut self,
        operator: Prefix,
        written: &'a ast::Expression<'a>,
    ) -> Option<Checked<'a>> {
        let Checked { expression, of, constant } = self.expression(written)?;
        let (expression, constant) = match (operator, of) {
            (Prefix::Plus, Type::Int | Type::Float) => (expression, constant),
            (Prefix::Minus, Type::Int | Type::Float) => (
                Expression::Negate(self.arena.alloc(expression)),
                constant.and_then(|value| evaluate::unary(UnaryOperator::Negate, &value)),
            ),
            (Prefix::Not, Type::Bool) => (Expression::Not(self.arena.alloc(expression)), None),
            _ => {
                self.report(|| reports::prefix_operand(operator, written.span, of));
                return None;
            }
        };
        Some(Checked { expression, of, constant })
    }

    pub(super) fn binary(
        &mut self,
        operator: Operator,
        written: &'a [ast::Expression<'a>; 2],
    ) -> Option<Checked<'a>> {
        let (left, right) = (self.expression(&written[0]), self.expression(&written[1]));
        let (left, right) = (left?, right?);
        let is_defined = match operator {
            Operator::ADD => left.of != Type::Bool,
            Operator::Arithmetic(_) => matches!(left.of, Type::Int | Type::Float),
            Operator::Compare(_) => left.of != Type::Bool || operator.is_equality(),
            Operator::And | Operator::Or => left.of == Type::Bool,
        };
        if left.of != right.of || !is_defined {
            self.report(|| {
                reports::operands(
                    operator,
                    [(written[0].span, left.of), (written[1].span, right.of)],
                )
            });
            return None;
        }
        let is_zero = |constant: &Constant| {
            constant.as_integer() == Some(0) || constant.as_float() == Some(0.0)
        };
        if operator == Operator::DIVIDE && right.constant.as_ref().is_some_and(is_zero) {
            self.report(|| reports::zero_divisor(written[1].span));
        }
        let (of, constant) = match operator {
            Operator::Arithmetic(operator) => (
                left.of,
                left.constant
                    .zip(right.constant)
                    .and_then(|(left, right)| evaluate::binary(operator.into(), &left, &right)),
            ),
            _ => (Type::Bool, None),
        };
        let expression = Expression::Binary(
            operator,
            self.arena.alloc([left.expression, right.expression]),
            written[1].span,
        );
        Some(Checked { expression, of, constant })
    }
}
