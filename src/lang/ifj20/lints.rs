//! Warns about IFJ20 code that is valid but probably a mistake.

use smallvec::SmallVec;

use super::typed::{
    Expression, ExpressionKind, Function, Literal, Statement, StatementKind, Variable,
};
use crate::diagnostics::{Code, Diagnostic, Diagnostics, Edit, quoted};
use crate::lang::syntax::builder::Name;
use crate::lang::syntax::{descend, lints};
use crate::source::Span;

pub(super) fn check(program: &[Function], text: &[u8], diagnostics: &mut Diagnostics) {
    for function in program {
        let mut linter = Linter {
            function,
            text,
            diagnostics,
            is_read: vec![false; function.variables.len()],
            shadows: vec![None; function.variables.len()],
        };
        let can_end = linter.statements(function.body);
        linter.unused_variables();
        if can_end && !function.results.is_empty() {
            let name = Name { text: function.name, span: function.name_span };
            let outcome = "the program fails if it gets here";
            diagnostics
                .warning(|| lints::path_without_result(name, function.closing_brace, outcome));
        }
    }
}

/// A definition whose initialiser reads the variable that it shadows, as in `x := x + 1`.
#[derive(Clone, Copy)]
struct Shadow {
    shadowed: Variable,
    /// The span of the initialiser, if the definition has only one target.
    only_value: Option<Span>,
}

struct Linter<'a> {
    function: &'a Function<'a>,
    text: &'a [u8],
    diagnostics: &'a mut Diagnostics,
    is_read: Vec<bool>,
    shadows: Vec<Option<Shadow>>,
}

impl Linter<'_> {
    /// Checks `statements`, and returns whether control can reach their end.
    fn statements(&mut self, statements: &[Statement]) -> bool {
        let mut can_end = true;
        for statement in statements {
            can_end &= descend(|| self.statement(statement));
        }
        can_end
    }

    fn statement(&mut self, statement: &Statement) -> bool {
        match statement.kind {
            StatementKind::Assign(targets, values) => {
                self.read(values);
                self.note_shadows(statement.span, targets, values);
                true
            }
            StatementKind::If { arms, otherwise } => {
                if let ([(condition, [])], []) = (arms, otherwise)
                    && !has_call(std::slice::from_ref(condition))
                {
                    self.empty_body("if", statement.span);
                }
                let mut can_end = false;
                for (condition, body) in arms {
                    self.read(std::slice::from_ref(condition));
                    can_end |= self.statements(body);
                }
                self.statements(otherwise) || can_end
            }
            StatementKind::For { start, condition, body } => {
                let start = start.map_or(&[][..], std::slice::from_ref);
                let condition = std::slice::from_ref(condition);
                if !has_call(condition) && only_updates_own_variables(start, body) {
                    self.empty_body("for", statement.span);
                }
                self.statements(start);
                self.read(condition);
                self.statements(body);
                // IFJ20 has no `break`, so control never passes a loop whose condition is `true`.
                !matches!(condition[0].kind, ExpressionKind::Literal(Literal::Bool(true)))
            }
            StatementKind::Return(values) => {
                self.read(values);
                false
            }
        }
    }

    fn read(&mut self, values: &[Expression]) {
        for part in subexpressions(values) {
            if let ExpressionKind::Variable(variable) = part.kind {
                self.is_read[variable] = true;
            }
        }
    }

    fn empty_body(&mut self, keyword: &str, statement: Span) {
        if let Some(diagnostic) = lints::empty_body(keyword, statement, self.text) {
            self.diagnostics.warning(|| diagnostic);
        }
    }

    fn note_shadows(
        &mut self,
        statement: Span,
        targets: &[Option<Variable>],
        values: &[Expression],
    ) {
        let variables = &self.function.variables;
        // Only 16 targets are examined, because a long list would take quadratic time.
        for &target in targets.iter().flatten().take(16) {
            let name = variables[target].name;
            if name.span.start < statement.start {
                continue;
            }
            self.shadows[target] = subexpressions(values).find_map(|part| match part.kind {
                ExpressionKind::Variable(shadowed)
                    if variables[shadowed].name.text == name.text =>
                {
                    Some(Shadow {
                        shadowed,
                        only_value: (targets.len() == 1).then(|| values[0].span),
                    })
                }
                _ => None,
            });
        }
    }

    fn unused_variables(&mut self) {
        let Function { variables, parameter_count, results, has_named_results, .. } = self.function;
        let first_local = parameter_count + if *has_named_results { results.len() } else { 0 };
        for variable in (first_local..variables.len()).filter(|&variable| !self.is_read[variable]) {
            let name = variables[variable].name;
            self.diagnostics.warning(|| match self.shadows[variable] {
                Some(shadow) => unused_shadow(self.function, variable, shadow, self.text),
                None => lints::unused_variable(name, "remove it, or assign the value to `_`"),
            });
        }
    }
}

fn unused_shadow(
    function: &Function,
    variable: Variable,
    shadow: Shadow,
    text: &[u8],
) -> Diagnostic {
    let new = function.variables[variable];
    let shadowed = function.variables[shadow.shadowed];
    let message = format!("`:=` defines a new {}, which is never read", quoted(new.name.text));
    let diagnostic = Diagnostic::new(Code::UnusedShadow, message)
        .label(new.name.span, "this new variable exists only until the end of its block")
        .label(shadowed.name.span, "this outer variable keeps its value");
    let help = "to change the outer variable, write `=`";
    let symbol = shadow.only_value.and_then(|value| lints::symbol_before(value, ":=", text));
    // The first clause of a `for` cannot assign.
    let is_in_header = lints::symbol_before(new.name.span, "for", text).is_some();
    match symbol.filter(|_| new.ty == shadowed.ty && !is_in_header) {
        Some(symbol) => diagnostic.help_with(help, Edit::replace(symbol, "=")),
        None => diagnostic.help(help),
    }
}

/// Returns whether a loop only defines variables in `start` and reassigns those same variables in
/// the one statement of `body`, without any call. `body` includes the last clause of the header.
fn only_updates_own_variables(start: &[Statement], body: &[Statement]) -> bool {
    match (start, body) {
        (
            [Statement { kind: StatementKind::Assign(own, first), .. }],
            [Statement { kind: StatementKind::Assign(changed, next), .. }],
        ) => own == changed && !has_call(first) && !has_call(next),
        _ => false,
    }
}

fn has_call(values: &[Expression]) -> bool {
    subexpressions(values).any(|part| matches!(part.kind, ExpressionKind::Call(..)))
}

/// Returns the expressions and all their subexpressions.
fn subexpressions<'a>(values: &'a [Expression<'a>]) -> impl Iterator<Item = &'a Expression<'a>> {
    let mut pending: SmallVec<[&Expression; 16]> = values.iter().collect();
    std::iter::from_fn(move || {
        let part = pending.pop()?;
        match part.kind {
            ExpressionKind::Literal(_) | ExpressionKind::Variable(_) => {}
            ExpressionKind::Call(_, arguments) => pending.extend(arguments),
            ExpressionKind::Negate(only) | ExpressionKind::Not(only) => pending.push(only),
            ExpressionKind::Binary(_, operands) => pending.extend(operands),
        }
        Some(part)
    })
}
