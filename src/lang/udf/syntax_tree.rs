//! Prints the syntax tree for `emit ast`.

use super::ast::{
    Expression, ExpressionKind, Function, Item, Statement, StatementKind, Suffix, Variable,
};
use crate::lang::syntax::tree::TreeWriter;

pub(super) fn write(items: &[Item], writer: &mut TreeWriter) {
    for item in items {
        match item {
            Item::Variable(qualifier, global) => variable(writer, qualifier.as_str(), global),
            Item::Function(qualifier, Function { result, name, parameters, body }) => {
                let header = |writer: &mut TreeWriter| {
                    writer.word(format_args!("{} {result} {}", qualifier.as_str(), name.text));
                    parameters.iter().for_each(|each| variable(writer, "parameter", each));
                };
                match body {
                    Some(body) => writer.function(name.text, result.span.to(body.span), |writer| {
                        header(writer);
                        statement(writer, body);
                    }),
                    // `--function` can select only a function that has a body.
                    None => writer.node("function", result.span.to(name.span), header),
                }
            }
            Item::Invalid(_) => {}
        }
    }
}

fn variable(writer: &mut TreeWriter, role: &str, variable: &Variable) {
    writer.node("variable", variable.span(), |writer| {
        writer.word(format_args!("{role} {} {}", variable.written, variable.name.text));
        expressions(writer, variable.initialiser);
    });
}

fn statement(writer: &mut TreeWriter, &Statement { kind, span }: &Statement) {
    match kind {
        StatementKind::Declare(local) => variable(writer, "local", local),
        StatementKind::Evaluate(value) => {
            writer.node("evaluate", span, |writer| expression(writer, value))
        }
        StatementKind::Write { items, ends_line } => {
            writer.node(if ends_line { "writeln" } else { "write" }, span, |writer| {
                expressions(writer, items)
            })
        }
        StatementKind::Break => writer.node("break", span, |_| {}),
        StatementKind::Continue => writer.node("continue", span, |_| {}),
        StatementKind::Return(value) => {
            writer.node("return", span, |writer| expressions(writer, value))
        }
        StatementKind::If { arms, otherwise } => writer.node("if", span, |writer| {
            for (condition, body) in arms {
                writer.node("arm", condition.span.to(body.span), |writer| {
                    expression(writer, condition);
                    statement(writer, body);
                });
            }
            if let Some(body) = otherwise {
                statement(writer, body);
            }
        }),
        StatementKind::For(header) => writer.node("for", span, |writer| {
            header.variables.iter().for_each(|local| variable(writer, "local", local));
            for (role, clause) in
                [("start", header.start), ("condition", header.conditions), ("step", header.steps)]
            {
                let spans = clause.iter().map(|expression| expression.span);
                writer.group(role, spans, |writer| expressions(writer, clause));
            }
            statement(writer, &header.body);
        }),
        StatementKind::Block(statements) => writer.node("block", span, |writer| {
            statements.iter().for_each(|each| statement(writer, each))
        }),
        StatementKind::Invalid(_) => writer.node("invalid", span, |_| {}),
    }
}

fn expressions<'a>(writer: &mut TreeWriter, list: impl IntoIterator<Item = &'a Expression<'a>>) {
    list.into_iter().for_each(|each| expression(writer, each));
}

fn expression(writer: &mut TreeWriter, node: &Expression) {
    let (kind, detail) = match node.kind {
        ExpressionKind::Parentheses(inner) => return expression(writer, inner),
        ExpressionKind::Int(value) => ("int", Some(value.to_string())),
        ExpressionKind::Real(value) => ("real", Some(format!("{value:?}"))),
        ExpressionKind::String(bytes) => ("string", Some(format!("\"{}\"", bytes.escape_ascii()))),
        ExpressionKind::Name(name) => ("name", Some(name.text.into())),
        ExpressionKind::Call(name, _) => ("call", Some(name.text.into())),
        ExpressionKind::Prefix(operator, _) => ("prefix", Some(operator.symbol("~").into())),
        ExpressionKind::Binary(operator, ..) => ("binary", Some(operator.symbol().into())),
        ExpressionKind::Suffix(_, Suffix::Reshape(shape)) => {
            ("reshape", Some(format!("{shape:?}")))
        }
        _ => (node.construct_name(), None),
    };
    writer.node(kind, node.span, |writer| {
        if let Some(detail) = detail {
            writer.word(detail);
        }
        expressions(writer, node.operands());
    });
}
