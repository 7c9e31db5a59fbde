//! Checks expressions and calls.

use super::{Checker, Signature, messages};
use crate::lang::ifj20::ast::{self, ExpressionKind as Written, Literal, Operator, Prefix, Type};
use crate::lang::ifj20::typed::{Builtin, Callee, Expression, ExpressionKind};
use crate::lang::syntax::descend;
use crate::mir::{Constant, UnaryOperator, evaluate};
use crate::source::Span;

pub(super) struct Checked<'a> {
    pub expression: Expression<'a>,
    pub ty: Type,
    /// The expression's value, if it consists only of number literals and arithmetic.
    constant: Option<Constant>,
}

/// A list of expressions, or one call with all of its results.
pub(super) struct Values<'a> {
    pub expressions: &'a [Expression<'a>],
    /// The type and span of each value, or `None` if an invalid call leaves their number unknown.
    pub types: Option<Vec<(Option<Type>, Span)>>,
    pub is_one_call: bool,
    pub span: Span,
}

impl<'a> Checker<'a, '_> {
    /// Checks a list of expressions. A call that is the whole list may have any number of results.
    pub(super) fn values(&mut self, written: &'a [ast::Expression<'a>]) -> Values<'a> {
        let &[ast::Expression { kind: Written::Call(call), span }] = written else {
            return self.single_values(written);
        };
        let checked = descend(|| self.call(call));
        let expressions =
            self.arena.alloc_slice_fill_iter(checked.map(|(expression, _)| expression));
        let types =
            checked.map(|(_, results)| results.iter().map(|&ty| (Some(ty), span)).collect());
        Values { expressions, types, is_one_call: true, span }
    }

    /// Checks a list of expressions, each of which must have exactly one value.
    pub(super) fn single_values(&mut self, written: &'a [ast::Expression<'a>]) -> Values<'a> {
        let span = match (written.first(), written.last()) {
            (Some(first), Some(last)) => first.span.to(last.span),
            _ => Span::default(),
        };
        let mut expressions = Vec::new();
        let mut types = Vec::new();
        for each in written {
            let checked = self.expression(each);
            types.push((checked.as_ref().map(|checked| checked.ty), each.span));
            expressions.extend(checked.map(|checked| checked.expression));
        }
        Values {
            expressions: self.arena.alloc_slice_copy(&expressions),
            types: Some(types),
            is_one_call: false,
            span,
        }
    }

    /// Checks a call, and returns its typed expression and its result types.
    pub(super) fn call(&mut self, call: &'a ast::Call<'a>) -> Option<(Expression<'a>, &'a [Type])> {
        let signature = self.callee(call.callee);
        let arguments = match signature {
            Some(Signature { parameters: [], .. }) => self.single_values(call.arguments),
            _ => self.values(call.arguments),
        };
        // This comes after the arguments, so that they are checked even if the callee is unknown.
        let signature = signature?;
        let takes_anything = signature.callee == Callee::Builtin(Builtin::Print);
        if !takes_anything && let Some(types) = &arguments.types {
            self.match_arguments(call, signature, types);
        }
        let kind = ExpressionKind::Call(signature.callee, arguments.expressions);
        Some((Expression { kind, span: call.span }, signature.results))
    }

    fn match_arguments(
        &mut self,
        call: &'a ast::Call<'a>,
        signature: Signature<'a>,
        types: &[(Option<Type>, Span)],
    ) {
        if types.len() != signature.parameters.len() {
            let names = call.arguments.iter().filter_map(|argument| match argument.kind {
                Written::Name(name) => Some(name),
                _ => None,
            });
            if !self.has_lost_comma(names) {
                self.report(|| messages::argument_count(call, signature, types.len()));
            }
            return;
        }
        for (index, &(found, span)) in types.iter().enumerate() {
            if let Some(found) = found
                && found != signature.parameters[index]
            {
                self.report(|| messages::argument_type(call, signature, index, span, found));
            }
        }
    }

    fn callee(&mut self, name: ast::Name<'a>) -> Option<Signature<'a>> {
        if let Some(binding) = self.scopes.find(name.text) {
            if binding.variable.is_some() {
                self.report(|| messages::not_a_function(name, binding.defined_at));
            }
            return None;
        }
        let signature = self.functions.get(name.text).copied();
        if signature.is_none() && !self.maybe_declared.contains(name.text) {
            self.unknown_function(name);
        }
        signature
    }

    pub(super) fn expression(&mut self, written: &'a ast::Expression<'a>) -> Option<Checked<'a>> {
        let span = written.span;
        let mut checked = descend(|| match written.kind {
            Written::Literal(literal) => {
                let (ty, constant) = match literal {
                    Literal::Int(value) => (Type::Int, Some(Constant::I64(value))),
                    Literal::Float(value) => (Type::Float, Some(Constant::float(value))),
                    Literal::String(_) => (Type::String, None),
                    Literal::Bool(_) => (Type::Bool, None),
                };
                let expression = Expression { kind: ExpressionKind::Literal(literal), span };
                Some(Checked { expression, ty, constant })
            }
            Written::Name(name) => {
                let (variable, ty) = self.variable(name, || None)?.variable?;
                let expression = Expression { kind: ExpressionKind::Variable(variable), span };
                Some(Checked { expression, ty, constant: None })
            }
            Written::Call(call) => match self.call(call)? {
                (expression, &[ty]) => Some(Checked { expression, ty, constant: None }),
                (_, results) => {
                    self.report(|| messages::not_one_result(call, results.len()));
                    None
                }
            },
            Written::Parentheses(inner) => self.expression(inner),
            Written::Prefix(operator, operand) => self.prefix(operator, operand),
            Written::Binary(operator, operands) => self.binary(operator, operands),
        })?;
        // The span must include any parentheses or prefix operator around the inner expression.
        checked.expression.span = span;
        self.index_expression(span, checked.ty);
        Some(checked)
    }

    fn prefix(
        &mut self,
        operator: Prefix,
        written: &'a ast::Expression<'a>,
    ) -> Option<Checked<'a>> {
        let Checked { expression, ty, constant } = self.expression(written)?;
        let (kind, constant) = match (operator, ty) {
            (Prefix::Plus, Type::Int | Type::Float) => (expression.kind, constant),
            (Prefix::Minus, Type::Int | Type::Float) => (
                ExpressionKind::Negate(self.arena.alloc(expression)),
                constant.and_then(|value| evaluate::unary(UnaryOperator::Negate, &value)),
            ),
            (Prefix::Not, Type::Bool) => (ExpressionKind::Not(self.arena.alloc(expression)), None),
            _ => {
                self.report(|| messages::prefix_operand(operator, written.span, ty));
                return None;
            }
        };
        Some(Checked { expression: Expression { kind, span: written.span }, ty, constant })
    }

    pub(super) fn binary(
        &mut self,
        operator: Operator,
        [written_left, written_right]: &'a [ast::Expression<'a>; 2],
    ) -> Option<Checked<'a>> {
        // The right operand is checked even if the left operand is invalid.
        let left = self.expression(written_left);
        let right = self.expression(written_right)?;
        let left = left?;
        let is_defined = match operator {
            Operator::ADD => left.ty != Type::Bool,
            Operator::Arithmetic(_) => matches!(left.ty, Type::Int | Type::Float),
            Operator::Compare(_) => left.ty != Type::Bool || operator.is_equality(),
            Operator::And | Operator::Or => left.ty == Type::Bool,
        };
        if left.ty != right.ty || !is_defined {
            let operands = [(written_left.span, left.ty), (written_right.span, right.ty)];
            self.report(|| messages::operands(operator, operands));
            return None;
        }
        // Constants are evaluated only in order to reject a divisor such as `1 - 1`.
        let is_zero = |constant: &Constant| {
            constant.as_integer() == Some(0) || constant.as_float() == Some(0.0)
        };
        if operator == Operator::DIVIDE && right.constant.as_ref().is_some_and(is_zero) {
            self.report(|| messages::zero_divisor(written_right.span));
        }
        let constant = match (operator, &left.constant, &right.constant) {
            (Operator::Arithmetic(operator), Some(left), Some(right)) => {
                evaluate::binary(operator.into(), left, right)
            }
            _ => None,
        };
        let ty = if matches!(operator, Operator::Arithmetic(_)) { left.ty } else { Type::Bool };
        let operands = self.arena.alloc([left.expression, right.expression]);
        let kind = ExpressionKind::Binary(operator, operands);
        let span = written_left.span.to(written_right.span);
        Some(Checked { expression: Expression { kind, span }, ty, constant })
    }
}
