//! Warns of what is valid, but most likely not meant.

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
use addresses::Addresses;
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
    let mut walk = Walk {
        text,
        diagnostics,
        is_read: vec![false; body.locals.len()],
        addresses: Addresses::new(body, parameter_count),
        has_break: false,
    };
    let can_end = walk.statements(body.statements);
    body.measured.iter().flat_map(Expression::parts).for_each(|part| walk.note_read(part));
    let Walk { is_read, addresses, .. } = walk;
    addresses.report(diagnostics);
    for (local, is_read) in body.locals.iter().zip(is_read).skip(parameter_count) {
        if !is_read {
            diagnostics.warning(|| lints::unused_variable(local.name, "use it, or remove it"));
        }
    }
    // As with C's `main`, the end of `udf` means success.
    if can_end && symbol.of != Some(Type::Void) && symbol.name.text != ENTRY_NAME {
        let return_type = "here it returns zero";
        diagnostics
            .warning(|| lints::path_without_result(symbol.name, body.closing_brace, return_type));
    }
}

struct Walk<'a, 'r> {
    text: &'a [u8],
    diagnostics: &'r mut Diagnostics,
    is_read: Vec<bool>,
    addresses: Addresses<'a>,
    /// Whether the innermost loop has one so far.
    has_break: bool,
}

impl<'a> Walk<'a, '_> {
    /// Gives whether control can reach their end.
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
                self.dropped(value);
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
                    self.addresses.note_return(value);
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
                self.repetition(statement.span, conditions, steps, body)
            }
        }
    }

    fn repetition(
        &mut self,
        span: Span,
        conditions: &'a [Expression<'a>],
        steps: &'a [Expression<'a>],
        body: &'a [Statement<'a>],
    ) -> bool {
        // A loop may do all its work in its header, but not if it changes only its own variables.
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
        steps.iter().for_each(|step| self.dropped(step));
        let outer = std::mem::replace(&mut self.has_break, false);
        self.statements(body);
        let is_endless = conditions
            .last()
            .is_none_or(|last| coordinates::constant(last).is_some_and(|value| value != 0));
        std::mem::replace(&mut self.has_break, outer) || !is_endless
    }

    fn empty_body(&mut self, keyword: &str, statement: Span) {
        if let Some(report) = lints::empty_body(keyword, statement, self.text) {
            self.diagnostics.warning(|| report);
        }
    }

    fn condition(&mut self, condition: &'a Expression<'a>) {
        self.expression(condition);
        let mut tested = vec![condition];
        while let Some(part) = tested.pop() {
            match part.kind {
                ExpressionKind::And(left, right) | ExpressionKind::Or(left, right) => {
                    tested.extend([right, left])
                }
                ExpressionKind::Not(only) => tested.push(only),
                // As in C, parentheses of its own say that it is meant.
                ExpressionKind::Assign(_, value) if !part.span.of(self.text).starts_with(b"(") => {
                    self.diagnostics
                        .warning(|| pitfalls::assignment_as_condition(part, value, self.text));
                }
                _ => {}
            }
        }
    }

    fn dropped(&mut self, value: &'a Expression<'a>) {
        pitfalls::check_increment(value, self.text, self.diagnostics);
        self.expression(value);
    }

    fn note_read(&mut self, part: &Expression) {
        if let ExpressionKind::Load(Place::Local(local))
        | ExpressionKind::AddressOf(Place::Local(local)) = part.kind
        {
            self.is_read[local] = true;
        }
    }

    fn expression(&mut self, whole: &'a Expression<'a>) {
        for part in whole.parts() {
            self.note_read(part);
            self.addresses.note(part);
            coordinates::check(part, self.diagnostics);
            pitfalls::check_chain(part, self.diagnostics);
        }
    }
}
