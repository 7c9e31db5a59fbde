//! Prints the syntax tree for `advcalc emit ast`.

use super::ast::ExpressionKind::{
    Binary, Call, Cast, Conditional, Insert, Name, Number, One, Parentheses, Prefix, Slice, Type,
};
use super::ast::{self, Bounds, Expression, Operator, Statement};
use crate::lang::syntax::descend;
use crate::lang::syntax::tree::TreeWriter;

pub(super) fn write(statement: &Statement, text: &[u8], writer: &mut TreeWriter) {
    let span = statement.span();
    match *statement {
        Statement::Assign { name, value } => writer.node("assign", span, |writer| {
            writer.word(name.word(text));
            expression(value, text, writer)
        }),
        Statement::Declare { ty, name, value, .. } => writer.node("declare", span, |writer| {
            writer.word(type_text(ty, text));
            writer.word(name.word(text));
            expression(value, text, writer)
        }),
        Statement::Define(definition) => writer.node("define", span, |writer| {
            let names = [&definition.name].into_iter().chain(definition.parameters);
            names.for_each(|name| writer.word(name.word(text)));
            expression(definition.body, text, writer)
        }),
        Statement::Print(value) => {
            writer.node("print", span, |writer| expression(value, text, writer))
        }
        Statement::Invalid { .. } => writer.node("invalid", span, |_| {}),
    }
}

fn expression(&Expression { kind, span }: &Expression, text: &[u8], writer: &mut TreeWriter) {
    let (label, words, operands): (_, &[&str], &[&Expression]) = match kind {
        Parentheses(inner) => return descend(|| expression(inner, text, writer)),
        Number => ("number", &[span.word(text)], &[]),
        Name => ("name", &[span.word(text)], &[]),
        Call { name, arguments } => ("call", &[name.word(text)], arguments),
        One => ("number", &["1"], &[]),
        Prefix(prefix, operand) => ("prefix", &[prefix.symbol()], &[operand]),
        Cast(ty, operand) => ("cast", &[&type_text(ty, text)], &[operand]),
        Type(ty) => ("type", &[&type_text(ty, text)], &[]),
        Binary(operator @ (Operator::LogicalAnd | Operator::LogicalOr), left, right) => {
            ("logical", &[operator.symbol()], &[left, right])
        }
        Binary(operator, left, right) => ("binary", &[operator.symbol()], &[left, right]),
        Slice { operand, bounds } => ("slice", &[], &with_bounds(&[operand], bounds)),
        Insert { operand, bounds, field } => {
            ("insert", &[], &with_bounds(&[operand, field], bounds))
        }
        Conditional { condition, if_true, if_false } => {
            ("conditional", &["?", ":"], &[condition, if_true, if_false])
        }
    };
    writer.node(label, span, |writer| {
        words.iter().for_each(|word| writer.word(word));
        operands.iter().for_each(|operand| expression(operand, text, writer));
    });
}

fn type_text(ty: &ast::Type, text: &[u8]) -> String {
    Vec::from_iter(ty.words.iter().map(|word| word.word(text))).join(" ")
}

fn with_bounds<'a>(operands: &[&'a Expression], bounds: &'a Bounds) -> Vec<&'a Expression<'a>> {
    operands.iter().copied().chain([bounds.high]).chain(bounds.low).collect()
}
