//! Writes the typed tree for `advcalc emit typed`. IFJ20 has no implicit conversions to show.

use super::syntax_tree::describe;
use super::typed::{
    BUILTINS, Callee, Expression, ExpressionKind, Function, Literal, Operator, Statement,
    StatementKind, Type,
};
use crate::lang::syntax::tree::TreeWriter;

pub(super) fn write(functions: &[Function], writer: &mut TreeWriter) {
    for function in functions {
        let span = function.name_span.to(function.closing_brace);
        writer.function(function.name, span, |writer| {
            writer.word(function.name);
            write_types(writer, &function.results);
            for (index, variable) in function.variables.iter().enumerate() {
                let role = if index < function.parameter_count { "parameter" } else { "local" };
                writer.node(role, variable.name.span, |writer| {
                    writer.word(variable.name.text);
                    writer.of_type(variable.ty);
                });
            }
            Printer { functions, function }.statements(writer, function.body);
        });
    }
}

fn write_types(writer: &mut TreeWriter, types: &[Type]) {
    let names: Vec<_> = types.iter().map(Type::to_string).collect();
    match &names[..] {
        [] => {}
        [only] => writer.of_type(only),
        _ => writer.of_type(format_args!("({})", names.join(", "))),
    }
}

struct Printer<'a> {
    functions: &'a [Function<'a>],
    function: &'a Function<'a>,
}

impl Printer<'_> {
    fn statements(&self, writer: &mut TreeWriter, statements: &[Statement]) {
        statements.iter().for_each(|statement| self.statement(writer, statement));
    }

    fn statement(&self, writer: &mut TreeWriter, &Statement { kind, span }: &Statement) {
        match kind {
            StatementKind::Assign([], calls) => _ = self.expressions(writer, calls),
            StatementKind::Assign(targets, values) => writer.node("assign", span, |writer| {
                for target in targets {
                    writer.word(target.map_or("_", |each| self.function.variables[each].name.text));
                }
                self.expressions(writer, values);
            }),
            StatementKind::If { arms, otherwise } => writer.node("if", span, |writer| {
                for (condition, body) in arms {
                    let end = body.last().map_or(condition.span, |last| last.span);
                    writer.node("arm", condition.span.to(end), |writer| {
                        self.expression(writer, condition);
                        self.statements(writer, body);
                    });
                }
                let spans = otherwise.iter().map(|statement| statement.span);
                writer.group("else", spans, |writer| self.statements(writer, otherwise));
            }),
            StatementKind::For { start, condition, body } => {
                start.into_iter().for_each(|start| self.statement(writer, start));
                writer.node("while", span, |writer| {
                    self.expression(writer, condition);
                    self.statements(writer, body);
                });
            }
            StatementKind::Return(values) => {
                writer.node("return", span, |writer| self.expressions(writer, values));
            }
        }
    }

    fn expressions(&self, writer: &mut TreeWriter, expressions: &[Expression]) -> Vec<Type> {
        expressions.iter().flat_map(|each| self.expression(writer, each)).collect()
    }

    /// Writes an expression and returns its types, which are computed bottom-up because the tree
    /// does not store them.
    fn expression(&self, writer: &mut TreeWriter, expression: &Expression) -> Vec<Type> {
        let one = std::slice::from_ref;
        // If `own_types` is `None`, the node has the type of its first operand.
        let (label, operands, own_types): (String, &[Expression], _) = match expression.kind {
            ExpressionKind::Literal(literal) => {
                let (kind, text) = describe(literal);
                (format!("{kind} {text}"), &[], Some(vec![type_of(literal)]))
            }
            ExpressionKind::Variable(variable) => {
                let declared = self.function.variables[variable];
                (format!("variable {}", declared.name.text), &[], Some(vec![declared.ty]))
            }
            ExpressionKind::Call(callee, arguments) => {
                let (name, results) = self.name_and_results(callee);
                (format!("call {name}"), arguments, Some(results.to_vec()))
            }
            ExpressionKind::Negate(operand) => ("negate".into(), one(operand), None),
            ExpressionKind::Not(operand) => ("not".into(), one(operand), None),
            ExpressionKind::Binary(operator, operands) => {
                let result = matches!(operator, Operator::Compare(_)).then(|| vec![Type::Bool]);
                (format!("binary {}", operator.symbol()), operands, result)
            }
        };
        writer.node(label, expression.span, |writer| {
            let operand_types = self.expressions(writer, operands);
            let types = own_types.unwrap_or_else(|| operand_types.into_iter().take(1).collect());
            write_types(writer, &types);
            types
        })
    }

    fn name_and_results(&self, callee: Callee) -> (&str, &[Type]) {
        match callee {
            Callee::Function(index) => (self.functions[index].name, &self.functions[index].results),
            Callee::Builtin(builtin) => {
                let entry = BUILTINS.iter().find(|entry| entry.1 == builtin);
                entry.map_or(("", &[]), |&(name, _, _, results)| (name, results))
            }
        }
    }
}

fn type_of(literal: Literal) -> Type {
    match literal {
        Literal::Int(_) => Type::Int,
        Literal::Float(_) => Type::Float,
        Literal::String(_) => Type::String,
        Literal::Bool(_) => Type::Bool,
    }
}
