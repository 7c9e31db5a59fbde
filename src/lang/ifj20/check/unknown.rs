//! Reports names that are not defined.

use super::{Checker, messages};
use crate::diagnostics::{Diagnostic, Edit};
use crate::lang::ifj20::ast::{Expression, ExpressionKind, Name};
use crate::lang::ifj20::status;
use crate::lang::syntax::unknown_names::{Clues, ForeignWord};
use crate::source::Span;

const FOREIGN_VALUES: &[ForeignWord] = &[
    ForeignWord { words: &["True", "TRUE"], help: "write `true`", replacement: Some("true") },
    ForeignWord { words: &["False", "FALSE"], help: "write `false`", replacement: Some("false") },
    ForeignWord {
        words: &["nil", "null", "NULL", "None"],
        help: "IFJ20 has no null value; a built-in's error result is an int, which is 0 on success",
        replacement: None,
    },
];

const FOREIGN_FUNCTIONS: &[ForeignWord] = &[
    ForeignWord {
        words: &["println", "Println", "printf", "Printf", "puts", "writeln"],
        help: r#"write `print`, which takes any values but no format string, as in `print("n is ", n, "\n")`"#,
        replacement: None,
    },
    ForeignWord {
        words: &["input", "scanf", "Scan", "Scanln", "read", "readln", "readLine"],
        help: "read a line with `inputs`, `inputi` or `inputf`, as in `n, err := inputi()`",
        replacement: None,
    },
    ForeignWord {
        words: &["strlen", "length", "size"],
        help: "the length of a string is `len(s)`",
        replacement: Some("len"),
    },
    ForeignWord {
        words: &["float", "double"],
        help: "convert an int with `int2float`",
        replacement: Some("int2float"),
    },
    ForeignWord {
        words: &["not"],
        help: "logical negation is written `!`",
        replacement: Some("!"),
    },
    ForeignWord {
        words: &["exit", "panic"],
        help: "a program ends when `main` returns",
        replacement: None,
    },
];

impl<'a> Checker<'a, '_> {
    /// Reports an undefined variable. `definition` is an edit that makes this use define it.
    pub(super) fn unknown_variable(&mut self, name: Name<'a>, definition: Option<Edit>) {
        let mut is_defined_here = false;
        let Self { scopes, speller, .. } = self;
        self.unknown.report(name, self.diagnostics, || {
            let similar = speller.closest(name.text, scopes.names());
            let clues = Clues {
                similar: similar.map(|meant| (meant, scopes.find(meant).map(|it| it.defined_at))),
                closed: scopes.find_closed(name.text).map(|binding| binding.defined_at),
                joined: scopes.joined_in(name.text),
                foreign: FOREIGN_VALUES,
            };
            let diagnostic = match definition.clone() {
                Some(edit) => messages::undefined(name).help_with("to define it, write `:=`", edit),
                None => messages::undefined(name),
            };
            let diagnostic =
                allowing_for_lost_comma(clues.joined.is_some(), clues.explain(diagnostic, name));
            is_defined_here = definition.is_some() && diagnostic.edit() == definition.as_ref();
            diagnostic
        });
        // Checking continues as if the suggested `:=` had been written. A later use outside the
        // scope of that definition shows that the suggestion was wrong.
        if is_defined_here {
            self.define(name, None);
        } else if self.scopes.find_closed(name.text).is_some_and(|closed| closed.variable.is_none())
        {
            let help = "define it with `:=` before the block, since it is also used outside";
            self.unknown.revise(name.text, self.diagnostics, help);
        }
    }

    pub(super) fn unknown_function(&mut self, name: Name<'a>) {
        let Self { functions, speller, .. } = self;
        self.unknown.report(name, self.diagnostics, || {
            let place = |meant| functions[meant].definition.map(|function| function.name.span);
            let similar = speller.closest(name.text, functions.keys().copied());
            let clues = Clues {
                similar: similar.map(|meant| (meant, place(meant))),
                foreign: FOREIGN_FUNCTIONS,
                ..Clues::default()
            };
            clues.explain(messages::unknown_function(name), name)
        });
    }

    /// Returns whether a list may be too short only because a missing `,` has joined two names.
    pub(super) fn has_lost_comma(&self, mut names: impl Iterator<Item = Name<'a>>) -> bool {
        names.any(|name| {
            self.scopes.joined_in(name.text).is_some() && !self.functions.contains_key(name.text)
        })
    }
}

/// Allows more exit statuses if the name may be two joined names. advcalc does not report the
/// resulting wrong number of values, but another compiler may report that error first.
fn allowing_for_lost_comma(is_joined: bool, diagnostic: Diagnostic) -> Diagnostic {
    use status::{INFERENCE, OTHER, SIGNATURE, SYNTAX};
    if is_joined {
        diagnostic.or_statuses(&[SYNTAX, INFERENCE, SIGNATURE, OTHER])
    } else {
        diagnostic
    }
}

/// Returns an edit that replaces the operator of an assignment with `symbol`.
pub(super) fn replace_operator(targets: &[Name], symbol: &str, values: &[Expression]) -> Edit {
    let between = Span { start: targets[targets.len() - 1].span.end, end: values[0].span.start };
    Edit::replace(between, format!(" {symbol} "))
}

pub(super) fn uses_name(values: &[Expression], name: &str) -> bool {
    let mut pending: Vec<&Expression> = values.iter().collect();
    while let Some(value) = pending.pop() {
        if matches!(value.kind, ExpressionKind::Name(other) if other.text == name) {
            return true;
        }
        pending.extend(value.operands());
    }
    false
}
