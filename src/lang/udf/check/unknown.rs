//! Reports undeclared names, and suggests what was probably meant.

use super::{Checker, NameUsage, Resolution};
use crate::diagnostics::{Code, Diagnostic, Edit, quoted};
use crate::lang::syntax::unknown_names::{Clues, ForeignWord};
use crate::lang::udf::ast::{Item, Name};
use crate::lang::udf::library;

const FOREIGN_VALUES: &[ForeignWord] = &[
    ForeignWord {
        words: &["NULL", "null", "nil", "None"],
        help: "the null pointer is written `nullptr`",
        replacement: Some("nullptr"),
    },
    ForeignWord {
        words: &["true", "True", "TRUE"],
        help: "UDF has no booleans; write `1` for true",
        replacement: Some("1"),
    },
    ForeignWord {
        words: &["false", "False", "FALSE"],
        help: "UDF has no booleans; write `0` for false",
        replacement: Some("0"),
    },
    ForeignWord {
        words: &["char", "float", "double", "long", "bool"],
        help: "the types are `int`, `real`, `string`, `ptr<…>` and `tensor<…>`",
        replacement: None,
    },
    ForeignWord { words: &["endl"], help: "`writeln` already ends the line", replacement: None },
];

const FOREIGN_FUNCTIONS: &[ForeignWord] = &[
    ForeignWord {
        words: &["printf", "print", "println", "puts", "putchar"],
        help: r#"text is printed with `writeln` or `write`, as in `writeln "n is ", n;`"#,
        replacement: None,
    },
    ForeignWord {
        words: &["scanf", "read", "getchar"],
        help: "a number is read with `input`, as in `n = input;`",
        replacement: None,
    },
    ForeignWord {
        words: &["malloc", "calloc", "alloca"],
        help: "memory is allocated with `objects`, as in `ptr<int> data = objects(8);`",
        replacement: None,
    },
    ForeignWord {
        words: &["while"],
        help: "UDF's only loop is written `for (; condition; )`",
        replacement: None,
    },
    ForeignWord {
        words: &["not"],
        help: "logical negation is written `~`",
        replacement: Some("~"),
    },
    ForeignWord { words: &["exit"], help: "a program ends when `udf` returns", replacement: None },
];

/// The keywords whose misspellings parse as a variable.
const VALUE_KEYWORDS: [&str; 5] = ["break", "continue", "return", "input", "nullptr"];
/// The keywords whose misspellings parse as a call.
const CALL_KEYWORDS: [&str; 5] = ["return", "write", "writeln", "objects", "sizeof"];

impl<'a> Checker<'a, '_> {
    pub(super) fn undeclared(&mut self, name: Name<'a>, usage: NameUsage) {
        let Self { scopes, speller, symbols, items, .. } = self;
        self.unknown.report(name, self.diagnostics, || {
            let (code, example, foreign, keywords) = match usage {
                NameUsage::Variable => (
                    Code::UndefinedName,
                    format!("int {};", name.text),
                    FOREIGN_VALUES,
                    VALUE_KEYWORDS,
                ),
                NameUsage::Callee => {
                    let header = format!("forward int {}(…)", name.text);
                    (Code::UnknownFunction, header, FOREIGN_FUNCTIONS, CALL_KEYWORDS)
                }
            };
            let diagnostic =
                Diagnostic::new(code, format!("{} is not declared", quoted(name.text)))
                    .label(name.span, "not found in this scope");
            let mut declared = items.iter().filter_map(Item::name).take(10_000);
            if let Some(later) = declared.find(|later| later.text == name.text) {
                return diagnostic.label(later.span, "it is declared later, here").help(
                    "move the declaration up, or repeat a function's header before its first call",
                );
            }
            let fits_usage = |other: &&str| {
                let is_function = matches!(scopes.find(other).map(|binding| binding.resolution),
                    Some(Resolution::Symbol(index)) if symbols[index].parameters.is_some());
                is_function == (usage == NameUsage::Callee)
            };
            let in_library = library::find(name.text).filter(|_| usage == NameUsage::Callee);
            let similar = speller
                .closest(name.text, scopes.names().filter(fits_usage))
                .filter(|_| in_library.is_none());
            let is_variable = usage == NameUsage::Variable;
            let clues = Clues {
                similar: similar.map(|meant| (meant, scopes.find(meant).map(|it| it.declared_at))),
                closed: scopes
                    .find_closed(name.text)
                    .filter(|_| is_variable)
                    .map(|it| it.declared_at),
                joined: scopes.joined_in(name.text).filter(|_| is_variable),
                foreign,
            };
            // A keyword is not valid everywhere that a name is, so it is suggested without an edit.
            let keyword = speller.closest(name.text, keywords).filter(|_| name.text.len() > 3);
            let diagnostic = match (in_library, keyword) {
                (Some(function), _) => diagnostic.help_with(
                    format!("declare this library function first: `{}`", function.header()),
                    Edit::insert(0, function.header() + "\n"),
                ),
                (None, Some(keyword)) => diagnostic.help(format!("did you mean `{keyword}`?")),
                (None, None) => {
                    diagnostic.help(format!("declare it first, as in {}", quoted(example)))
                }
            };
            clues.explain(diagnostic, name)
        });
    }
}
