//! Resolves names and checks types, turning the syntax tree into the typed tree.
//!
//! Checking an invalid expression returns `None`, and a variable that such an expression
//! initialises has no type. Neither causes any further diagnostic.

mod expressions;
mod indexing;
mod messages;
mod statements;
mod unknown;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{self, Field, Item, Name, Type};
use super::typed::{self, BUILTINS, Callee, Variable};
use crate::diagnostics::{Diagnostic, Diagnostics, Edit, Speller};
use crate::lang::index::{Index, Kind};
use crate::lang::syntax::scopes::{Declared, Scopes};
use crate::lang::syntax::unknown_names::UnknownNames;
use crate::source::Span;

#[derive(Clone, Copy)]
struct Signature<'a> {
    callee: Callee,
    parameters: &'a [Type],
    results: &'a [Type],
    /// The function's syntax tree, or `None` for a built-in.
    definition: Option<&'a ast::Function<'a>>,
}

#[derive(Clone, Copy)]
struct Binding {
    /// The variable and its type, or `None` if the definition was invalid.
    variable: Option<(Variable, Type)>,
    defined_at: Span,
}

struct Checker<'a, 'r> {
    arena: &'a Bump,
    diagnostics: &'r mut Diagnostics,
    /// The index to fill. It is present only when an editor requests it.
    index: Option<Index>,
    speller: Speller,
    unknown: UnknownNames<'a>,
    functions: FxHashMap<&'a str, Signature<'a>>,
    /// Names that a line with a syntax error may have been meant to define.
    maybe_declared: FxHashSet<&'a str>,
    scopes: Scopes<'a, Binding>,
    /// The variables of the function being checked. The fields below also describe that function.
    variables: Vec<Declared<'a, Type>>,
    results: &'a [Field<'a>],
    has_return: bool,
    /// Whether the last clause of a `for` header is being checked.
    is_in_step: bool,
}

pub(super) fn check<'a>(
    items: &'a [Item<'a>],
    arena: &'a Bump,
    diagnostics: &mut Diagnostics,
) -> Vec<typed::Function<'a>> {
    run(items, arena, diagnostics, None).0
}

pub(super) fn index<'a>(items: &'a [Item<'a>], arena: &'a Bump) -> Index {
    run(items, arena, &mut Diagnostics::new(Some(0)), Some(indexing::built_ins()))
        .1
        .unwrap_or_default()
}

fn run<'a>(
    items: &'a [Item<'a>],
    arena: &'a Bump,
    diagnostics: &mut Diagnostics,
    index: Option<Index>,
) -> (Vec<typed::Function<'a>>, Option<Index>) {
    let builtins = BUILTINS.map(|(name, builtin, parameters, results)| {
        (
            name,
            Signature { callee: Callee::Builtin(builtin), parameters, results, definition: None },
        )
    });
    let mut checker = Checker {
        arena,
        diagnostics,
        index,
        speller: Speller::default(),
        unknown: UnknownNames::default(),
        functions: builtins.into_iter().collect(),
        maybe_declared: FxHashSet::default(),
        scopes: Scopes::new(),
        variables: Vec::new(),
        results: &[],
        has_return: false,
        is_in_step: false,
    };
    let has_no_earlier_errors = !checker.diagnostics.has_errors();
    // All functions are declared first, since one may be called above its definition.
    let mut functions = Vec::new();
    for item in items {
        match item {
            Item::Function(function) => {
                checker.declare(function, functions.len());
                functions.push(function);
            }
            Item::Invalid(skipped) => {
                checker.maybe_declared.extend(skipped.maybe_declared.iter().map(|name| name.text))
            }
        }
    }
    match checker.functions.get("main").and_then(|main| main.definition) {
        Some(main) if let Some(field) = main.parameters.first().or(main.results.first()) => {
            checker.report(|| messages::main_signature(field.span))
        }
        // If an earlier error was a syntax error, `main` may be in the unparsed part.
        None if has_no_earlier_errors => checker.report(|| {
            let names = || functions.iter().map(|function| function.name);
            let meant = Speller::default().closest("main", names().map(|name| name.text));
            let end = functions.last().map_or(0, |last| last.body.span.end);
            messages::no_main(names().find(|name| Some(name.text) == meant), Span::empty(end))
        }),
        _ => {}
    }
    let functions = functions.into_iter().map(|function| checker.function(function)).collect();
    for item in items {
        if let Item::Invalid(skipped) = item {
            checker.index_skipped(skipped);
        }
    }
    (functions, checker.index)
}

impl<'a> Checker<'a, '_> {
    fn report(&mut self, diagnostic: impl FnOnce() -> Diagnostic) {
        self.diagnostics.error(diagnostic);
    }

    fn declare(&mut self, function: &'a ast::Function<'a>, index: usize) {
        let name = function.name;
        let types = |fields: &[Field]| {
            &*self.arena.alloc_slice_fill_iter(fields.iter().map(|field| field.ty))
        };
        let signature = Signature {
            callee: Callee::Function(index),
            parameters: types(function.parameters),
            results: types(function.results),
            definition: Some(function),
        };
        match self.functions.get(name.text).copied() {
            _ if name.text == "_" => self.report(|| messages::blank_identifier(name.span)),
            Some(first) => self.report(|| {
                messages::redefinition(name, first.definition.map(|first| first.name.span))
            }),
            None => {
                self.functions.insert(name.text, signature);
                self.index_function(function);
            }
        }
    }

    fn function(&mut self, function: &'a ast::Function<'a>) -> typed::Function<'a> {
        self.results = function.results;
        self.has_return = false;
        self.scopes.enter_block(function.body.span);
        // Parameters and named results share the scope of the body's own variables.
        for (position, field) in function.parameters.iter().chain(function.results).enumerate() {
            let Some(name) = field.name else { continue };
            match self.scopes.find_in_innermost(name.text) {
                _ if name.text == "_" => self.report(|| messages::blank_identifier(name.span)),
                Some(first) => self.report(|| messages::redefinition(name, Some(first.defined_at))),
                None => {
                    self.define(name, Some(field.ty));
                    let is_result = position >= function.parameters.len();
                    let kind = if is_result { Kind::Variable } else { Kind::Parameter };
                    self.index_variable(name, kind, Some(field.ty), field.span);
                }
            }
        }
        let body = self.statements(function.body.statements);
        self.scopes.leave();
        let closing_brace = function.body.span.last_byte();
        if !function.results.is_empty() && !self.has_return {
            self.report(|| messages::no_return(function, closing_brace));
        }
        typed::Function {
            name: function.name.text,
            variables: std::mem::take(&mut self.variables),
            parameter_count: function.parameters.len(),
            results: function.results.iter().map(|field| field.ty).collect(),
            has_named_results: function.results.iter().any(|field| field.name.is_some()),
            body: self.arena.alloc_slice_copy(&body),
            name_span: function.name.span,
            closing_brace,
        }
    }

    fn define(&mut self, name: Name<'a>, ty: Option<Type>) -> Binding {
        let binding =
            Binding { variable: ty.map(|ty| (self.variables.len(), ty)), defined_at: name.span };
        self.variables.extend(ty.map(|ty| self.scopes.local(name, ty)));
        self.scopes.declare(name.text, binding);
        binding
    }

    /// Resolves a variable that is read or assigned. If the variable is undefined, `definition` may
    /// return an edit that defines it, which is suggested in the diagnostic.
    fn variable(
        &mut self,
        name: Name<'a>,
        definition: impl FnOnce() -> Option<Edit>,
    ) -> Option<Binding> {
        let binding = self.scopes.find(name.text);
        self.index_use(name, binding);
        match name.text {
            _ if binding.is_some() || self.maybe_declared.contains(name.text) => {}
            "_" => self.report(|| messages::blank_identifier(name.span)),
            _ if self.functions.contains_key(name.text) => {
                self.report(|| messages::function_as_variable(name))
            }
            _ => self.unknown_variable(name, definition()),
        }
        binding
    }
}
