//! Prints the syntax tree for `advcalc emit ast`.

use super::ast::ExpressionKind::{
    Binary, Call, Cast, Conditional, Name, Number, Parentheses, Prefix, Slice, Type,
};
use super::ast::{self, Expression, Operator, Statement};
use crate::lang::syntax::descend;
use crate::lang::syntax::tree::TreeWriter;
use crate::source::Span;

pub(super) fn write(statement: &Statement, text: &[u8], writer: &mut TreeWriter) {
    let span = statement.span();
    match *statement {
        Statement::Assign { name, value } => writer.node("assign", span, |writer| {
            writer.word(name.word(text));
            expression(value, text, writer)
        }),
        Statement::Print(value) => {
            writer.node("print", span, |writer| expression(value, text, writer))
        }
        Statement::Invalid { .. } => writer.node("invalid", span, |_| {}),
    }
}

fn expression(&Expression { kind, span }: &Expression, text: &[u8], writer: &mut TreeWriter) {
    // The tree does not store an operator's symbol, so it is read from between the operands.
    let between = |start, end| Span { start, end }.word(text).trim();
    let (label, words, operands): (_, &[&str], &[&Expression]) = match kind {
        Parentheses(inner) => return descend(|| expression(inner, text, writer)),
        Number => ("number", &[span.word(text)], &[]),
        Name => ("name", &[span.word(text)], &[]),
        Call { name, arguments } => ("call", &[name.word(text)], arguments),
        Prefix(_, operand) => ("prefix", &[between(span.start, operand.span.start)], &[operand]),
        Cast(ty, operand) => ("cast", &[&type_text(ty, text)], &[operand]),
        Type(ty) => ("type", &[&type_text(ty, text)], &[]),
        Binary(operator, left, right) => {
            let symbol = between(left.span.end, right.span.start);
            let (label, symbol) = match operator {
                Operator::LogicalAnd | Operator::LogicalOr => ("logical", symbol),
                Operator::Compare(_) => ("binary", symbol),
                _ => ("binary", symbol.trim_end_matches('=')),
            };
            (label, &[symbol], &[left, right])
        }
        Slice { operand, high, low } if high == low => ("slice", &[high.word(text)], &[operand]),
        Slice { operand, high, low } => ("slice", &[high.word(text), low.word(text)], &[operand]),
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
