//! Checks statements.

use super::{Checker, ReturnType, messages};
use crate::lang::syntax::descend;
use crate::lang::udf::ast::{self, StatementKind as Written};
use crate::lang::udf::typed::{Expression, ExpressionKind, Statement, StatementKind};
use crate::lang::udf::types::Type;
use crate::source::Span;

impl<'a> Checker<'a, '_> {
    /// Checks the body of a function, an `if` or a `for`.
    pub(super) fn nested_body(&mut self, statement: &'a ast::Statement<'a>) -> &'a [Statement<'a>] {
        if matches!(statement.kind, Written::Declare(_)) {
            self.diagnostics.error(|| messages::misplaced_declaration(statement.span, None));
        }
        let mut checked = Vec::new();
        descend(|| self.statement(statement, &mut checked));
        self.arena.alloc_slice_copy(&checked)
    }

    fn block(
        &mut self,
        items: &'a [ast::Statement<'a>],
        span: Span,
        checked: &mut Vec<Statement<'a>>,
    ) {
        self.scopes.enter_block(span);
        let mut first_statement = None;
        for (index, item) in items.iter().enumerate() {
            // Declarations must come first in a block, and `break`, `continue` or `return` last.
            match (item.kind, items.get(index + 1)) {
                (Written::Invalid(_), _) => {}
                (Written::Declare(_), _) if first_statement.is_some() => self
                    .diagnostics
                    .error(|| messages::misplaced_declaration(item.span, first_statement)),
                (Written::Declare(_), _) => {}
                (Written::Break | Written::Continue | Written::Return(_), Some(next))
                    if !matches!(next.kind, Written::Invalid(_)) =>
                {
                    self.diagnostics.error(|| messages::not_last(item.span, next.span));
                }
                _ => drop(first_statement.get_or_insert(item.span)),
            }
            descend(|| self.statement(item, checked));
        }
        self.scopes.leave();
    }

    /// Checks a statement, and appends the result to `checked`. Nested blocks are flattened,
    /// because locals are identified by number and need no scopes in the typed tree.
    fn statement(&mut self, statement: &'a ast::Statement<'a>, checked: &mut Vec<Statement<'a>>) {
        let span = statement.span;
        let spanned = |kind| Statement { kind, span };
        match statement.kind {
            Written::Declare(variable) => checked.extend(self.local(variable)),
            Written::Evaluate(value) => {
                checked.extend(self.expression(value, None).map(Statement::evaluate))
            }
            Written::Write { items, ends_line } => {
                for item in items {
                    checked.extend(self.printable(item).map(Statement::write));
                }
                if ends_line {
                    let newline = ExpressionKind::String(b"\n");
                    checked.push(Statement::write(Expression::new(newline, Type::String, span)));
                }
            }
            Written::Break | Written::Continue if self.loop_depth == 0 => {
                self.diagnostics.error(|| messages::outside_loop(span))
            }
            Written::Break => checked.push(spanned(StatementKind::Break)),
            Written::Continue => checked.push(spanned(StatementKind::Continue)),
            Written::Return(value) => {
                checked.push(spanned(StatementKind::Return(self.returned(value, span))))
            }
            Written::If { arms, otherwise } => {
                let mut checked_arms = Vec::new();
                for (condition, body) in arms {
                    let condition = self.condition(condition);
                    let body = self.nested_body(body);
                    checked_arms.extend(condition.map(|condition| (condition, body)));
                }
                checked.push(spanned(StatementKind::If {
                    arms: self.arena.alloc_slice_copy(&checked_arms),
                    otherwise: otherwise.map_or(&[], |body| self.nested_body(body)),
                }));
            }
            Written::For(header) => {
                let kind = self.for_loop(header, checked);
                checked.push(spanned(kind));
            }
            Written::Block(items) => self.block(items, span, checked),
            Written::Invalid(skipped) => {
                // The skipped code may contain the `return` that determines an `auto` result type.
                if let ReturnType::Pending(_) = self.return_type {
                    self.return_type = ReturnType::Invalid;
                }
                self.skipped(skipped);
            }
        }
    }

    /// Checks a `for` loop and returns it. Its first clause is appended to `checked` instead.
    fn for_loop(
        &mut self,
        header: &'a ast::For<'a>,
        checked: &mut Vec<Statement<'a>>,
    ) -> StatementKind<'a> {
        self.scopes.enter_block(header.body.span);
        if let Some(auto_variable) = header
            .variables
            .iter()
            .find(|variable| variable.written.ty.is_none() && header.variables.len() > 1)
        {
            self.diagnostics.error(|| {
                messages::misplaced_auto(
                    "one of several variables of a `for`",
                    auto_variable.written.span,
                )
            });
        }
        checked.extend(header.variables.iter().filter_map(|variable| self.local(variable)));
        checked.extend(self.effects(header.start).into_iter().map(Statement::evaluate));
        // Only the last condition is tested. The others are evaluated for their side effects.
        let mut conditions =
            self.effects(&header.conditions[..header.conditions.len().saturating_sub(1)]);
        conditions.extend(header.conditions.last().and_then(|last| self.condition(last)));
        let steps = self.effects(header.steps);
        self.loop_depth += 1;
        let body = self.nested_body(&header.body);
        self.loop_depth -= 1;
        self.scopes.leave();
        StatementKind::For {
            conditions: self.arena.alloc_slice_copy(&conditions),
            steps: self.arena.alloc_slice_copy(&steps),
            body,
        }
    }

    fn effects(&mut self, list: &'a [ast::Expression<'a>]) -> Vec<Expression<'a>> {
        list.iter().filter_map(|each| self.expression(each, None)).collect()
    }

    fn condition(&mut self, written: &'a ast::Expression<'a>) -> Option<Expression<'a>> {
        let value = self.value(written, None)?;
        if value.ty.is_number() || value.ty.is_pointer() {
            Some(value)
        } else {
            self.fail(|| {
                messages::invalid_operand(
                    &value,
                    "be a condition",
                    "write a number, a pointer or a comparison",
                )
            })
        }
    }

    fn printable(&mut self, written: &'a ast::Expression<'a>) -> Option<Expression<'a>> {
        let value = self.value(written, None)?;
        if value.ty.is_pointer() {
            self.fail(|| {
                messages::invalid_operand(
                    &value,
                    "be printed",
                    "print the value that it points to, as in `p[0]`",
                )
            })
        } else {
            Some(value)
        }
    }

    fn returned(
        &mut self,
        written: Option<&'a ast::Expression<'a>>,
        statement: Span,
    ) -> Option<Expression<'a>> {
        match (self.return_type, written) {
            // The first `return` of an `auto` function determines its result type.
            (ReturnType::Pending(function), _) => {
                let value = written.map(|value| self.value(value, None));
                match value {
                    Some(None) => self.return_type = ReturnType::Invalid,
                    _ => self.infer_result(
                        function,
                        value.flatten().map_or(Type::Void, |value| value.ty),
                        statement,
                    ),
                }
                value.flatten()
            }
            (ReturnType::Known(Type::Void, _) | ReturnType::Invalid, None) => None,
            (ReturnType::Known(ty, type_origin), None)
            | (ReturnType::Known(ty @ Type::Void, type_origin), Some(_)) => {
                self.fail(|| messages::wrong_return(statement, ty, type_origin))
            }
            (ReturnType::Known(ty, type_origin), Some(value)) => {
                self.converted(value, ty, (type_origin, "the return type comes from here"))
            }
            (ReturnType::Invalid, Some(value)) => self.value(value, None),
        }
    }
}
