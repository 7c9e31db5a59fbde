//! Warns about code that is valid, but is probably a mistake.

mod addresses;
mod coordinates;
mod pitfalls;

use super::ENTRY_NAME;
use super::typed::{
    Body, Definition, Expression, ExpressionKind, File, Place, Statement, StatementKind, Symbol,
};
use super::types::Type;
use crate::diagnostics::Diagnostics;
use crate::lang::syntax::{descend, lints};
use crate::source::Span;
use addresses::DanglingAddresses;
pub(super) use pitfalls::check_main;

pub(super) fn check(file: &File, text: &[u8], diagnostics: &mut Diagnostics) {
    for symbol in &file.symbols {
        if let Some(Definition::Function(body)) = &symbol.definition {
            function(symbol, body, text, diagnostics);
        }
    }
}

fn function<'a>(
    symbol: &Symbol,
    body: &'a Body<'a>,
    text: &'a [u8],
    diagnostics: &mut Diagnostics,
) {
    let parameter_count = symbol.parameters.map_or(0, <[_]>::len);
    let mut linter = Linter {
        text,
        diagnostics,
        is_read: vec![false; body.locals.len()],
        addresses: DanglingAddresses::new(body, parameter_count),
        has_break: false,
    };
    let can_end = linter.statements(body.statements);
    body.sizeof_operands
        .iter()
        .flat_map(Expression::subexpressions)
        .for_each(|node| linter.record_read(node));
    let Linter { is_read, addresses, .. } = linter;
    addresses.report(diagnostics);
    for (local, is_read) in body.locals.iter().zip(is_read).skip(parameter_count) {
        if !is_read {
            diagnostics.warning(|| lints::unused_variable(local.name, "use it, or remove it"));
        }
    }
    // As with C's `main`, reaching the end of `udf` means success.
    if can_end && symbol.ty != Some(Type::Void) && symbol.name.text != ENTRY_NAME {
        let label = "here it returns zero";
        diagnostics.warning(|| lints::path_without_result(symbol.name, body.closing_brace, label));
    }
}

struct Linter<'a, 'r> {
    text: &'a [u8],
    diagnostics: &'r mut Diagnostics,
    is_read: Vec<bool>,
    addresses: DanglingAddresses<'a>,
    /// Whether a `break` has been seen in the innermost loop so far.
    has_break: bool,
}

impl<'a> Linter<'a, '_> {
    /// Lints the statements, and returns whether control can reach their end.
    fn statements(&mut self, statements: &'a [Statement<'a>]) -> bool {
        let mut can_end = true;
        for statement in statements {
            can_end &= descend(|| self.statement(statement));
        }
        can_end
    }

    fn statement(&mut self, statement: &'a Statement<'a>) -> bool {
        match &statement.kind {
            StatementKind::Evaluate(value) => {
                self.discarded(value);
                true
            }
            StatementKind::Write(value) => {
                self.expression(value);
                true
            }
            StatementKind::Break => {
                self.has_break = true;
                false
            }
            StatementKind::Continue => false,
            StatementKind::Return(value) => {
                if let Some(value) = value {
                    self.expression(value);
                    self.addresses.record_return(value);
                }
                false
            }
            StatementKind::If { arms, otherwise } => {
                if let ([(Expression { has_effects: false, .. }, [])], []) = (arms, otherwise) {
                    self.empty_body("if", statement.span);
                }
                let mut can_end = false;
                for (condition, body) in *arms {
                    self.condition(condition);
                    can_end |= self.statements(body);
                }
                self.statements(otherwise) || can_end
            }
            StatementKind::For { conditions, steps, body } => {
                self.for_loop(statement.span, conditions, steps, body)
            }
        }
    }

    fn for_loop(
        &mut self,
        span: Span,
        conditions: &'a [Expression<'a>],
        steps: &'a [Expression<'a>],
        body: &'a [Statement<'a>],
    ) -> bool {
        // An empty body is fine if the header does useful work, but not if it only changes the
        // variables that the loop declares.
        let only_counts = |step: &Expression| match step.kind {
            ExpressionKind::Assign(&Place::Local(local), value) => {
                self.addresses.body.locals[local].scope.start > span.start && !value.has_effects
            }
            _ => false,
        };
        let has_effects = conditions.iter().any(|condition| condition.has_effects);
        if body.is_empty() && !has_effects && !steps.is_empty() && steps.iter().all(only_counts) {
            self.empty_body("for", span);
        }
        if let Some((last, others)) = conditions.split_last() {
            others.iter().for_each(|other| self.expression(other));
            self.condition(last);
        }
        steps.iter().for_each(|step| self.discarded(step));
        let outer = std::mem::replace(&mut self.has_break, false);
        self.statements(body);
        let is_endless = conditions
            .last()
            .is_none_or(|last| coordinates::constant(last).is_some_and(|value| value != 0));
        std::mem::replace(&mut self.has_break, outer) || !is_endless
    }

    fn empty_body(&mut self, keyword: &str, statement: Span) {
        if let Some(diagnostic) = lints::empty_body(keyword, statement, self.text) {
            self.diagnostics.warning(|| diagnostic);
        }
    }

    fn condition(&mut self, condition: &'a Expression<'a>) {
        self.expression(condition);
        let mut tested = vec![condition];
        while let Some(node) = tested.pop() {
            match node.kind {
                ExpressionKind::And(left, right) | ExpressionKind::Or(left, right) => {
                    tested.extend([right, left])
                }
                ExpressionKind::Not(only) => tested.push(only),
                // As in C, extra parentheses show that the assignment is intended.
                ExpressionKind::Assign(_, value) if !node.span.of(self.text).starts_with(b"(") => {
                    self.diagnostics
                        .warning(|| pitfalls::assignment_as_condition(node, value, self.text));
                }
                _ => {}
            }
        }
    }

    fn discarded(&mut self, value: &'a Expression<'a>) {
        pitfalls::check_increment(value, self.text, self.diagnostics);
        self.expression(value);
    }

    fn record_read(&mut self, node: &Expression) {
        if let ExpressionKind::Load(Place::Local(local))
        | ExpressionKind::AddressOf(Place::Local(local)) = node.kind
        {
            self.is_read[local] = true;
        }
    }

    fn expression(&mut self, whole: &'a Expression<'a>) {
        for node in whole.subexpressions() {
            self.record_read(node);
            self.addresses.record(node);
            coordinates::check(node, self.diagnostics);
            pitfalls::check_chain(node, self.diagnostics);
        }
    }
}
