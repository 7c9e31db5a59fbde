//! Checks statements.

use rustc_hash::FxHashMap;

use super::expressions::Values;
use super::{Binding, Checker, messages, unknown};
use crate::lang::ifj20::ast::{self, ExpressionKind, Name, StatementKind as Written, Type};
use crate::lang::ifj20::status;
use crate::lang::ifj20::typed::{Expression, Statement, StatementKind, Variable};
use crate::lang::syntax::descend;
use crate::source::Span;

impl<'a> Checker<'a, '_> {
    pub(super) fn statements(
        &mut self,
        statements: &'a [ast::Statement<'a>],
    ) -> Vec<Statement<'a>> {
        statements.iter().filter_map(|statement| self.statement(statement)).collect()
    }

    pub(super) fn block(&mut self, block: &ast::Block<'a>) -> Vec<Statement<'a>> {
        self.scopes.enter_block(block.span);
        let statements = descend(|| self.statements(block.statements));
        self.scopes.leave();
        statements
    }

    fn statement(&mut self, statement: &ast::Statement<'a>) -> Option<Statement<'a>> {
        let arena = self.arena;
        let kind = match statement.kind {
            Written::Define(targets, values) => self.definition(targets, values)?,
            Written::Assign(targets, values) => {
                let bindings: Vec<_> =
                    targets.iter().map(|&target| self.target(target, targets, values)).collect();
                let values = self.values(values);
                self.assignment(targets, &bindings, &values)?
            }
            Written::Compound(name, operator, value) => {
                // `x += e` is checked and lowered as `x = x + e`.
                let target = ast::Expression { kind: ExpressionKind::Name(name), span: name.span };
                let result = self.binary(operator, arena.alloc([target, *value]))?;
                let variable = self.scopes.find(name.text)?.variable?.0;
                StatementKind::Assign(
                    arena.alloc([Some(variable)]),
                    arena.alloc([result.expression]),
                )
            }
            Written::Call(call) => {
                let (expression, results) = self.call(call)?;
                if !results.is_empty() {
                    self.report(|| messages::dropped_results(call, results.len()));
                }
                StatementKind::Assign(&[], arena.alloc([expression]))
            }
            Written::If { arms, otherwise } => {
                let mut arm = |(condition, body): &'a (_, _)| {
                    (self.condition(condition), &*arena.alloc_slice_copy(&self.block(body)))
                };
                let arms: Vec<_> = arms
                    .iter()
                    .map(&mut arm)
                    .filter_map(|(condition, body)| Some((condition?, body)))
                    .collect();
                let otherwise = otherwise.map(|body| self.block(&body)).unwrap_or_default();
                StatementKind::If {
                    arms: arena.alloc_slice_copy(&arms),
                    otherwise: arena.alloc_slice_copy(&otherwise),
                }
            }
            Written::For(header) => self.for_loop(header)?,
            Written::Return(values) => self.return_statement(values, statement.span),
            Written::Invalid(skipped) if self.index.is_some() => {
                self.index_skipped(skipped);
                return None;
            }
            Written::Invalid(skipped) => {
                // The line may be a `return` or a definition, so neither is reported as missing.
                self.has_return = true;
                let variables = skipped
                    .maybe_declared
                    .iter()
                    .filter(|name| !self.functions.contains_key(name.text));
                variables.for_each(|name| {
                    self.scopes
                        .declare(name.text, Binding { variable: None, defined_at: name.span })
                });
                return None;
            }
        };
        Some(Statement { kind, span: statement.span })
    }

    /// Resolves `name`, which is one of the `targets` of an assignment of `values`.
    fn target(
        &mut self,
        name: Name<'a>,
        targets: &[Name],
        values: &[ast::Expression],
    ) -> Option<Binding> {
        if name.text == "_" {
            return None;
        }
        // If the name is undefined, `:=` is suggested, except in the last clause of a `for`, if the
        // values read the name, if `:=` might shadow another target, or for over ten targets.
        let are_others_undefined = targets
            .iter()
            .take(10)
            .all(|other| other.text == name.text || self.scopes.find(other.text).is_none());
        let allows_definition = are_others_undefined && !self.is_in_step && targets.len() <= 10;
        self.variable(name, || {
            let may_define = allows_definition && !unknown::uses_name(values, name.text);
            may_define.then(|| unknown::replace_operator(targets, ":=", values))
        })
    }

    fn for_loop(&mut self, header: &'a ast::For<'a>) -> Option<StatementKind<'a>> {
        self.scopes.enter_block(header.body.span);
        // The first clause has a scope of its own, around that of the body.
        let start = header.start.and_then(|start| self.statement(&start));
        let condition = self.condition(&header.condition);
        self.is_in_step = true;
        let step = header.step.and_then(|step| self.statement(&step));
        self.is_in_step = false;
        let mut body = self.block(&header.body);
        self.scopes.leave();
        body.extend(step);
        let arena = self.arena;
        Some(StatementKind::For {
            start: start.map(|start| &*arena.alloc(start)),
            condition: arena.alloc(condition?),
            body: arena.alloc_slice_copy(&body),
        })
    }

    fn condition(&mut self, condition: &'a ast::Expression<'a>) -> Option<Expression<'a>> {
        let checked = self.expression(condition)?;
        if checked.ty != Type::Bool {
            self.report(|| messages::condition(condition.span, checked.ty));
        }
        Some(checked.expression)
    }

    fn definition(
        &mut self,
        targets: &'a [Name<'a>],
        written: &'a [ast::Expression<'a>],
    ) -> Option<StatementKind<'a>> {
        let values = self.values(written);
        // The values are checked before the new names exist, so `x := x + 1` reads an outer `x`.
        let types = values.types.as_deref().filter(|types| types.len() == targets.len());
        let mut bindings = Vec::new();
        let mut seen_targets = FxHashMap::default();
        let mut has_new = false;
        for (index, &target) in targets.iter().enumerate() {
            if let Some(first) =
                seen_targets.insert(target.text, target.span).filter(|_| target.text != "_")
            {
                self.report(|| messages::redefinition(target, Some(first)));
            }
            // As in Go, `:=` assigns to a name of the current scope, if another name is new.
            let existing = self
                .scopes
                .find_in_innermost(target.text)
                .filter(|binding| binding.variable.is_some());
            let is_new = existing.is_none() && target.text != "_";
            has_new |= is_new;
            bindings.push(if is_new {
                let ty = types.and_then(|types| types[index].0);
                self.index_inferred(target, ty, target.span.to(values.span));
                Some(self.define(target, ty))
            } else {
                self.index_use(target, existing);
                existing
            });
        }
        if !has_new {
            self.report(|| {
                messages::nothing_new(
                    targets,
                    bindings.iter().flatten().next().map(|binding| binding.defined_at),
                )
                .help_with("to assign, write `=`", unknown::replace_operator(targets, "=", written))
            });
        }
        self.assignment(targets, &bindings, &values)
    }

    fn assignment(
        &mut self,
        targets: &[Name<'a>],
        bindings: &[Option<Binding>],
        values: &Values<'a>,
    ) -> Option<StatementKind<'a>> {
        let types = values.types.as_deref()?;
        if types.len() != targets.len() {
            if self.has_lost_comma(targets.iter().copied()) {
                return None;
            }
            // The course treats a mismatch with a call's results as an error in the call.
            let (status, others): (_, &[_]) = if values.is_one_call {
                (status::SIGNATURE, &[status::INFERENCE, status::OTHER])
            } else {
                (status::OTHER, &[status::SYNTAX, status::SIGNATURE])
            };
            self.report(|| {
                messages::target_count(targets, values.span, types.len())
                    .with_status(status)
                    .or_statuses(others)
            });
            return None;
        }
        for ((target, binding), &(found, span)) in targets.iter().zip(bindings).zip(types) {
            if let (Some(Binding { variable: Some((_, expected)), defined_at }), Some(found)) =
                (*binding, found)
                && found != expected
            {
                let status = if values.is_one_call { status::SIGNATURE } else { status::TYPE };
                let reason = || {
                    (
                        defined_at,
                        format!("{} is defined here, as `{expected}`", messages::name(*target)),
                    )
                };
                self.report(|| {
                    messages::mismatch(span, found, expected, Some(reason()))
                        .with_status(status)
                        .or_statuses(&[status::TYPE, status::OTHER])
                });
            }
        }
        let variables = bindings
            .iter()
            .map(|binding| -> Option<Variable> { Some(binding.as_ref()?.variable?.0) });
        Some(StatementKind::Assign(self.arena.alloc_slice_fill_iter(variables), values.expressions))
    }

    fn return_statement(
        &mut self,
        written: &'a [ast::Expression<'a>],
        span: Span,
    ) -> StatementKind<'a> {
        self.has_return = true;
        let results = self.results;
        let values =
            if results.is_empty() { self.single_values(written) } else { self.values(written) };
        // A bare `return` returns the named results. It is also valid if there are no results.
        let is_bare_and_named =
            written.is_empty() && results.iter().all(|field| field.name.is_some());
        match values.types.as_deref().filter(|_| !is_bare_and_named) {
            Some(types) if types.len() != results.len() => {
                self.report(|| messages::result_count(span, results, types.len()))
            }
            types => {
                for (field, &(found, span)) in results.iter().zip(types.unwrap_or_default()) {
                    if let Some(found) = found.filter(|&found| found != field.ty) {
                        self.report(|| {
                            messages::mismatch(
                                span,
                                found,
                                field.ty,
                                Some((field.span, "the result is declared here".into())),
                            )
                        });
                    }
                }
            }
        }
        StatementKind::Return(values.expressions)
    }
}
