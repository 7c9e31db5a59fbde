//! Warns about idioms of other languages that are valid in UDF, but mean something else.

use crate::diagnostics::{Code, Diagnostic, Diagnostics, Edit, quoted};
use crate::lang::syntax::lints;
use crate::lang::syntax::operators::Relation;
use crate::lang::udf::typed::{Definition, Expression, ExpressionKind, File, Symbol};

pub(super) fn assignment_as_condition(
    assignment: &Expression,
    value: &Expression,
    text: &[u8],
) -> Diagnostic {
    let symbol = lints::symbol_before(value.span, "=", text);
    let diagnostic = Diagnostic::new(Code::AssignmentAsCondition, "assignment used as a condition")
        .label(symbol.unwrap_or(assignment.span), "`=` stores a value, which is then tested")
        .note("if this is intended, put extra parentheses around the assignment");
    let help = "to compare, write `==`";
    match symbol.filter(|_| assignment.ty.is_number()) {
        Some(symbol) => diagnostic.help_with(help, Edit::replace(symbol, "==")),
        None => diagnostic.help(help),
    }
}

/// Warns about a function named `main`. This is called when the sources have no `udf` function, but
/// may be intended as a whole program.
pub(in crate::lang::udf) fn check_main(file: &File, diagnostics: &mut Diagnostics) {
    let is_main = |symbol: &&Symbol| {
        symbol.name.text == "main" && matches!(symbol.definition, Some(Definition::Function(_)))
    };
    if let Some(main) = file.symbols.iter().find(is_main) {
        diagnostics.warning(|| {
            Diagnostic::new(Code::OtherMeaning, "a UDF program starts at `udf`, not at `main`")
                .label(main.name.span, "this is an ordinary function")
                .help("write its header as `public int udf()`")
        });
    }
}

/// Warns about `++x` or `--x` in an expression whose value is discarded.
pub(super) fn check_increment(discarded: &Expression, text: &[u8], diagnostics: &mut Diagnostics) {
    let [sign @ (b'+' | b'-'), second, operand @ ..] = discarded.span.of(text) else { return };
    if second != sign || discarded.has_effects {
        return;
    }
    diagnostics.warning(|| {
        let sign = *sign as char;
        let diagnostic =
            Diagnostic::new(Code::OtherMeaning, format!("`{sign}{sign}` changes nothing"))
                .label(discarded.span, "this is two unary signs, not an increment or a decrement");
        match str::from_utf8(operand) {
            Ok(name)
                if name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
                    && name.starts_with(char::is_alphabetic) =>
            {
                let assignment = format!("{name} = {name} {sign} 1");
                diagnostic.help_with(
                    format!("write {}", quoted(&assignment)),
                    Edit::replace(discarded.span, assignment),
                )
            }
            _ => diagnostic.help(format!("write an assignment, as in `n = n {sign} 1`")),
        }
    });
}

/// Warns if this node is a chained comparison such as `a < b < c`. Its operands are not visited.
pub(super) fn check_chain(node: &Expression, diagnostics: &mut Diagnostics) {
    let is_ordering = |relation| !matches!(relation, Relation::Equal | Relation::NotEqual);
    if let ExpressionKind::Compare(outer, left, _) = node.kind
        && let ExpressionKind::Compare(inner, first, _) = left.kind
        && is_ordering(outer)
        && is_ordering(inner)
        && first.span.start == left.span.start
    {
        diagnostics.warning(|| {
            Diagnostic::new(Code::OtherMeaning, "comparisons cannot be chained")
                .label(left.span, "this evaluates to 0 or 1, which is then compared")
                .help("write both comparisons, as in `a < b && b < c`")
        });
    }
}
