//! Checks statements.

use super::super::ast::{self, StatementKind as Written};
use super::super::typed::{Expression, ExpressionKind, Statement};
use super::super::types::Type;
use super::{Checker, Meaning, Outcome, reports};
use crate::lang::syntax::descend;
use crate::source::Span;

impl<'a> Checker<'a, '_> {
    /// The body of a function, an `if` or a `for`.
    pub(super) fn nested(&mut self, statement: &'a ast::Statement<'a>) -> &'a [Statement<'a>] {
        if matches!(statement.kind, Written::Declare(_)) {
            self.reports.error(|| reports::misplaced_declaration(statement.span, None));
        }
        let mut checked = Vec::new();
        descend(|| self.statement(statement, &mut checked));
        self.arena.alloc_slice_copy(&checked)
    }

    fn block(&mut self, items: &'a [ast::Statement<'a>], checked: &mut Vec<Statement<'a>>) {
        self.scopes.enter();
        let mut first_statement = None;
        for (index, item) in items.iter().enumerate() {
            match (item.kind, items.get(index + 1)) {
                (Written::Faulty(_), _) => {}
                (Written::Declare(_), _) if first_statement.is_some() => self
                    .reports
                    .error(|| reports::misplaced_declaration(item.span, first_statement)),
                (Written::Declare(_), _) => {}
                (Written::Break | Written::Continue | Written::Return(_), Some(next))
                    if !matches!(next.kind, Written::Faulty(_)) =>
                {
                    self.reports.error(|| reports::not_last(item.span, next.span));
                }
                _ => drop(first_statement.get_or_insert(item.span)),
            }
            descend(|| self.statement(item, checked));
        }
        self.scopes.leave();
    }

    /// Locals have been given numbers, so blocks and lists are spread out into `checked`.
    fn statement(&mut self, statement: &'a ast::Statement<'a>, checked: &mut Vec<Statement<'a>>) {
        match statement.kind {
            Written::Declare(variable) => checked.extend(self.local(variable)),
            Written::Evaluate(value) => {
                checked.extend(self.expression(value, None).map(Statement::Evaluate))
            }
            Written::Write { items, ends_line } => {
                checked.extend(
                    items.iter().filter_map(|item| self.printable(item)).map(Statement::Write),
                );
                checked.extend(ends_line.then(|| {
                    Statement::Write(Expression::new(
                        ExpressionKind::String(b"\n"),
                        Type::String,
                        statement.span,
                    ))
                }));
            }
            Written::Break | Written::Continue if self.loop_depth == 0 => {
                self.reports.error(|| reports::outside_loop(statement.span))
            }
            Written::Break => checked.push(Statement::Break),
            Written::Continue => checked.push(Statement::Continue),
            Written::Return(value) => {
                checked.push(Statement::Return(self.returned(value, statement.span)))
            }
            Written::If { arms, otherwise } => {
                let arms: Vec<_> = arms
                    .iter()
                    .filter_map(|(condition, body)| {
                        self.condition(condition).zip(Some(self.nested(body)))
                    })
                    .collect();
                checked.push(Statement::If {
                    arms: self.arena.alloc_slice_copy(&arms),
                    otherwise: otherwise.map_or(&[], |body| self.nested(body)),
                });
            }
            Written::For(header) => self.repetition(header, checked),
            Written::Block(items) => self.block(items, checked),
            Written::Faulty(names) => {
                names.iter().for_each(|&name| self.bind(name, Meaning::Faulty));
                // It may have been the `return` that gives an `auto` function its type.
                if let Outcome::Open(_) = self.outcome {
                    self.outcome = Outcome::Faulty;
                }
            }
        }
    }

    fn repetition(&mut self, header: &'a ast::For<'a>, checked: &mut Vec<Statement<'a>>) {
        self.scopes.enter();
        if let Some(automatic) = header
            .variables
            .iter()
            .find(|variable| variable.written.of.is_none() && header.variables.len() > 1)
        {
            self.reports.error(|| {
                reports::misplaced_auto(
                    "one of several variables of a `for`",
                    automatic.written.span,
                )
            });
        }
        checked.extend(header.variables.iter().filter_map(|variable| self.local(variable)));
        checked.extend(self.effects(header.start).into_iter().map(Statement::Evaluate));
        let mut conditions =
            self.effects(&header.conditions[..header.conditions.len().saturating_sub(1)]);
        conditions.extend(header.conditions.last().and_then(|last| self.condition(last)));
        let steps = self.effects(header.steps);
        self.loop_depth += 1;
        let body = self.nested(&header.body);
        self.loop_depth -= 1;
        self.scopes.leave();
        checked.push(Statement::For {
            conditions: self.arena.alloc_slice_copy(&conditions),
            steps: self.arena.alloc_slice_copy(&steps),
            body,
        });
    }

    fn effects(&mut self, list: &'a [ast::Expression<'a>]) -> Vec<Expression<'a>> {
        list.iter().filter_map(|each| self.expression(each, None)).collect()
    }

    fn condition(&mut self, written: &'a ast::Expression<'a>) -> Option<Expression<'a>> {
        let value = self.value(written, None)?;
        if value.of.is_number() || value.of.is_pointer() {
            Some(value)
        } else {
            self.fail(|| {
                reports::unfit(
                    &value,
                    "be a condition",
                    "write a number, a pointer or a comparison",
                )
            })
        }
    }

    fn printable(&mut self, written: &'a ast::Expression<'a>) -> Option<Expression<'a>> {
        let value = self.value(written, None)?;
        if value.of.is_pointer() {
            self.fail(|| {
                reports::unfit(&value, "be written", "write what it points to, as in `p[0]`")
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
        match (self.outcome, written) {
            (Outcome::Open(function), _) => {
                let value = written.map(|value| self.value(value, None));
                match value {
                    Some(None) => self.outcome = Outcome::Faulty,
                    _ => self.infer_result(
                        function,
                        value.flatten().map_or(Type::Void, |value| value.of),
                        statement,
                    ),
                }
                value.flatten()
            }
            (Outcome::Known(Type::Void, _) | Outcome::Faulty, None) => None,
            (Outcome::Known(of, reason), None)
            | (Outcome::Known(of @ Type::Void, reason), Some(_)) => {
                self.fail(|| reports::wrong_return(statement, of, reason))
            }
            (Outcome::Known(of, reason), Some(value)) => {
                self.converted(value, of, (reason, "this gives the result's type"))
            }
            (Outcome::Faulty, Some(value)) => self.value(value, None),
        }
    }
}
