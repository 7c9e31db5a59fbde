//! The checker, which converts the syntax tree of a statement into a typed tree. It resolves names
//! and computes every value that does not depend on an input (constant propagation). This finds a
//! division by zero or an overflow before the program runs.

mod calls;
mod definitions;
mod expressions;
mod notation;
mod operands;
mod slices;
mod types;
mod values;

use super::functions::is_reserved;
use super::typed::{Action, Arena, Expression, Kind, Node, Statement};
use super::variables::{Binding, Declared, LAST_VALUE, State, Variables};
use super::{Dialect, IntegerType, ast, messages};
use crate::diagnostics::{Diagnostic, Diagnostics, Speller};
use crate::source::Span;
use definitions::Expansion;

pub(super) struct Checker<'a> {
    text: &'a [u8],
    dialect: Dialect,
    variables: &'a mut Variables,
    pub diagnostics: &'a mut Diagnostics,
    speller: Speller,
    /// The nodes of the typed tree of the current statement.
    arena: Arena,
    /// The parameters, if `text` is the definition of a function, and the node that reads each.
    parameters: &'a [(Span, Node)],
    expansion: Expansion,
    /// Whether a literal that is negative only because it wrapped around, as `0xff` does in `i8`,
    /// affects the sign of an operand that has been checked for the current operation.
    has_wrapped_literal: bool,
    /// Whether that is true of an argument of the function whose body is being checked.
    has_wrapped_argument: bool,
    reachable: Reachability,
    validity: Validity,
}

/// Whether the current operand is evaluated when its statement runs. `&&`, `||` and `?:` can skip
/// operands. In code that never runs, an overflow or a zero divisor is not reported.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reachability {
    Never,
    Maybe,
    Always,
}

/// The most serious kind of error that has been found in the current statement.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Validity {
    Valid,
    /// The statement is well-formed, but has no value.
    DividesByZero,
    Malformed,
}

impl<'a> Checker<'a> {
    pub fn new(
        text: &'a [u8],
        dialect: Dialect,
        variables: &'a mut Variables,
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        Self {
            text,
            dialect,
            variables,
            diagnostics,
            speller: Speller::default(),
            arena: Arena::new(),
            parameters: &[],
            expansion: Expansion::default(),
            has_wrapped_literal: false,
            has_wrapped_argument: false,
            reachable: Reachability::Always,
            validity: Validity::Valid,
        }
    }

    /// Returns the statement's typed tree, and updates the variables. Reports the statement's
    /// errors, except for a syntax error, which the caller reports.
    pub fn statement(&mut self, statement: &ast::Statement) -> Statement<'_> {
        self.arena.clear();
        self.validity = Validity::Valid;
        self.expansion.earlier_size = 0;
        self.has_wrapped_literal = false;
        let (action, name, expression) = match *statement {
            ast::Statement::Assign { name, value } => self.assignment(name, None, value),
            ast::Statement::Declare { ty, name, value, .. } => {
                self.assignment(name, Some(ty), value)
            }
            ast::Statement::Define(definition) => {
                self.define(definition);
                self.arena.clear();
                (Action::Define, None, self.leaf(Kind::Unchecked, statement.span(), None))
            }
            ast::Statement::Print(value) => {
                let expression = self.expression(value);
                (self.print(&expression), None, expression)
            }
            ast::Statement::Invalid { name, span } => {
                self.validity = Validity::Malformed;
                let expression = self.leaf(Kind::Unchecked, span, None);
                let action = match name {
                    Some(name) => self.assign(name, Declared::No, &expression),
                    None => self.print(&expression),
                };
                (action, name, expression)
            }
        };
        if self.dialect.is_bits {
            self.check_notation(statement, &expression);
        }
        let is_valid = self.validity == Validity::Valid;
        let action = if is_valid { action } else { Action::Invalid { name } };
        self.arena.push(expression);
        Statement { action, expression: Expression::root_of(&self.arena) }
    }

    /// Checks an assignment, or a declaration whose type is `written`.
    fn assignment(
        &mut self,
        name: Span,
        written: Option<&ast::Type>,
        value: &ast::Expression,
    ) -> (Action, Option<Span>, Node) {
        let text = self.text;
        let declaration = self.declaration(name, written);
        let expression = match declaration {
            _ if is_reserved(name.of(text)) => {
                self.error(Validity::Malformed, || messages::assignment_to_function(text, name));
                self.leaf(Kind::Unchecked, value.span, None)
            }
            Some((ty, _)) => self.stored(value, ty, ty.width()),
            None => self.expression(value),
        };
        let declared = declaration.map_or(Declared::No, |(_, declared)| declared);
        (self.assign(name, declared, &expression), Some(name), expression)
    }

    /// Records an assignment to `name`. An invalid one is recorded too, so that later uses get the
    /// right diagnostic, unless the dialect skips invalid lines or the name is reserved.
    fn assign(&mut self, name: Span, declared: Declared, expression: &Node) -> Action {
        let Self { text, dialect, variables, .. } = self;
        let word = name.of(text);
        if self.validity != Validity::Valid && (dialect.skips_invalid_lines || is_reserved(word)) {
            return Action::Invalid { name: Some(name) };
        }
        variables.keeps_last_value &= word != LAST_VALUE.as_bytes();
        let (variable, before) = variables.find_or_add(word, State::AssignmentFailed(name));
        let is_first = matches!(before.state, State::AssignmentFailed(_));
        let after = match self.validity {
            Validity::Valid => Binding {
                has_wrapped_literal: self.has_wrapped_literal && declared == Declared::No,
                ..Binding::of(expression, declared, *dialect)
            },
            // The course specifies that only a well-formed line defines a name.
            Validity::Malformed if is_first => before,
            _ => Binding { state: State::Unknown, ..before },
        };
        variables.set(variable, after);
        Action::Assign { variable, name, is_first }
    }

    fn print(&mut self, expression: &Node) -> Action {
        let Self { dialect, variables, .. } = self;
        let last_value = variables.keeps_last_value.then(|| {
            let (variable, _) = variables.find_or_add(LAST_VALUE.as_bytes(), State::Unknown);
            let binding = Binding::of(expression, Declared::No, *dialect);
            variables.set(
                variable,
                Binding { has_wrapped_literal: self.has_wrapped_literal, ..binding },
            );
            variable
        });
        Action::Print { last_value }
    }

    fn leaf(&self, kind: Kind, span: Span, value: Option<i64>) -> Node {
        Node { kind, span, ty: self.dialect.integer, value, index: 0, operand_count: 0 }
    }

    fn constant(&self, ty: IntegerType, number: i128, span: Span) -> Node {
        Node { ty, ..self.leaf(Kind::Literal, span, Some(ty.wrap(number as i64))) }
    }

    fn warn(&mut self, diagnostic: impl FnOnce() -> Diagnostic) {
        if self.reachable != Reachability::Never && self.expansion.may_warn() {
            self.diagnostics.warning(|| self.expansion.relocated(diagnostic()));
        }
    }

    /// Reports an error. The diagnostic is a closure, so that it is formatted only if it is shown.
    fn error(&mut self, validity: Validity, diagnostic: impl FnOnce() -> Diagnostic) {
        self.error_with(validity, |_, _| diagnostic());
    }

    /// Reports an error whose text depends on the names that exist.
    fn error_with(
        &mut self,
        validity: Validity,
        diagnostic: impl FnOnce(&Variables, &Speller) -> Diagnostic,
    ) {
        // Every error in a function's body is shown at the call, where one is enough.
        if self.validity == Validity::Valid || !self.expansion.is_active() {
            let diagnostic = || diagnostic(self.variables, &self.speller);
            self.diagnostics.error(|| self.expansion.relocated(diagnostic()));
        }
        self.validity = self.validity.max(validity);
    }

    fn invalid(&mut self, span: Span, diagnostic: impl FnOnce() -> Diagnostic) -> Node {
        self.error(Validity::Malformed, diagnostic);
        self.leaf(Kind::Invalid, span, None)
    }
}
