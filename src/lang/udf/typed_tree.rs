//! Prints the typed tree for `emit typed`. Each implicit conversion is shown as a node.

use super::typed::{
    Body, Definition, Expression, ExpressionKind, File, Place, Statement, StatementKind, Symbol,
};
use super::types::Type;
use crate::lang::syntax::operators::Operator;
use crate::lang::syntax::tree::TreeWriter;
use crate::source::Span;

pub(super) fn write(File { symbols }: &File, writer: &mut TreeWriter) {
    // Symbols are numbered by first declaration, but are printed in the order of their definitions.
    let mut in_order = Vec::from_iter(symbols);
    in_order.sort_by_key(|symbol| symbol.name.span.start);
    for symbol in in_order {
        let name = symbol.name;
        let header = Span { start: symbol.type_start, end: name.span.end };
        let declare = |writer: &mut TreeWriter| {
            writer.word(name.text);
            writer.of_type(symbol.type_text());
        };
        match &symbol.definition {
            None => writer.node("forward", header, declare),
            Some(Definition::Variable(value)) => writer.node("global", header, |writer| {
                declare(writer);
                Printer { symbols, body: &Body::default() }.expressions(writer, value.as_slice());
            }),
            Some(Definition::Function(body)) => {
                writer.function(name.text, header.to(body.closing_brace), |writer| {
                    declare(writer);
                    Printer { symbols, body }.body(writer, symbol.parameters.map_or(0, <[_]>::len));
                })
            }
        }
    }
}

struct Printer<'a> {
    symbols: &'a [Symbol<'a>],
    body: &'a Body<'a>,
}

impl Printer<'_> {
    fn body(&self, writer: &mut TreeWriter, parameter_count: usize) {
        for (index, local) in self.body.locals.iter().enumerate() {
            let role = if index < parameter_count { "parameter" } else { "local" };
            writer.node(role, local.name.span, |writer| {
                writer.word(local.name.text);
                writer.of_type(local.ty);
            });
        }
        self.statements(writer, self.body.statements);
    }

    fn statements(&self, writer: &mut TreeWriter, statements: &[Statement]) {
        statements.iter().for_each(|statement| self.statement(writer, statement));
    }

    fn statement(&self, writer: &mut TreeWriter, &Statement { kind, span }: &Statement) {
        match kind {
            StatementKind::Evaluate(value) => self.expression(writer, &value),
            StatementKind::Write(item) => {
                writer.node("write", span, |writer| self.expression(writer, &item))
            }
            StatementKind::Break => writer.node("break", span, |_| {}),
            StatementKind::Continue => writer.node("continue", span, |_| {}),
            StatementKind::Return(value) => {
                writer.node("return", span, |writer| self.expressions(writer, value.as_slice()))
            }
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
            StatementKind::For { conditions, steps, body } => writer.node("for", span, |writer| {
                for (role, clause) in [("condition", conditions), ("step", steps)] {
                    let spans = clause.iter().map(|expression| expression.span);
                    writer.group(role, spans, |writer| self.expressions(writer, clause));
                }
                self.statements(writer, body);
            }),
        }
    }

    fn expressions(&self, writer: &mut TreeWriter, expressions: &[Expression]) {
        expressions.iter().for_each(|each| self.expression(writer, each));
    }

    fn expression(&self, writer: &mut TreeWriter, expression: &Expression) {
        writer.node(self.label(expression.kind), expression.span, |writer| {
            if expression.ty != Type::Void {
                writer.of_type(expression.ty);
            }
            expression.kind.for_each_operand(|operand| self.expression(writer, operand));
        });
    }

    fn label(&self, kind: ExpressionKind) -> String {
        use ExpressionKind::*;
        let binary = |operator: Operator| format!("binary {}", operator.symbol());
        match kind {
            Int(value) => format!("int {value}"),
            Real(value) => format!("real {value:?}"),
            String(bytes) => format!("string \"{}\"", bytes.escape_ascii()),
            Zero => "zero".into(),
            Input => "input".into(),
            Load(place) => format!("load {}", self.place(place)),
            AddressOf(place) => format!("address_of {}", self.place(place)),
            Assign(&place, _) => format!("assign {}", self.place(place)),
            Call(callee, _) => format!("call {}", self.symbols[callee].name.text),
            ToReal(_) => "convert to_real".into(),
            ToInt(_) => "convert to_int".into(),
            Negate(_) => "negate".into(),
            Not(_) => "not".into(),
            Arithmetic(operator, ..) => binary(Operator::Arithmetic(operator)),
            PointerArithmetic(operator, ..) => {
                format!("pointer {}", Operator::Arithmetic(operator).symbol())
            }
            Compare(relation, ..) => binary(Operator::Compare(relation)),
            And(..) => binary(Operator::And),
            Or(..) => binary(Operator::Or),
            Objects(_) => "objects".into(),
            Tensor(_) => "tensor".into(),
            Contract(..) => "contract".into(),
            Copy(_) => "copy".into(),
            Dimensions(_) => "dims".into(),
            Dimension(..) => "dim".into(),
            ShapeConstant(_, value) => format!("measure {value}"),
        }
    }

    fn place(&self, place: Place) -> String {
        match place {
            Place::Local(local) => self.body.locals[local].name.text.into(),
            Place::Global(symbol) => format!("global {}", self.symbols[symbol].name.text),
            Place::Element { .. } => "element".into(),
            Place::Cell { .. } => "cell".into(),
        }
    }
}
