//! The front end for the calculator languages AdvCalc++, AdvCalc and `bits`. They share one parser
//! and one checker, and a [`Dialect`] describes their differences.
//!
//! ```text
//! lexer ─ parser ─ ast::Statement ─ check ─ typed::Statement ─┬─ listing: the published LLVM text
//!                                                             ├─ lower: the shared IR
//!                                                             └─ typed_tree, indexing, session
//! ```

pub(crate) mod ast;
mod check;
mod dialect;
mod formula;
pub(crate) mod functions;
mod highlight;
mod indexing;
mod integer;
pub(crate) mod lexer;
mod listing;
mod lower;
mod messages;
mod output;
mod packed;
pub(crate) mod parser;
mod program;
mod session;
mod syntax_errors;
mod syntax_tree;
pub(crate) mod typed;
mod typed_tree;
mod variables;

pub(crate) use dialect::Dialect;
pub(crate) use formula::CheckedFormula;
pub use integer::IntegerType;
pub(crate) use lower::Partition;
pub(crate) use lower::formula::lower_formula;
pub(crate) use lower::search::lower_search;
pub(crate) use output::error_line;
pub(crate) use program::Program;
pub(crate) use session::Calculator;

use super::index::Index;
use super::reader::Reader;
use super::syntax::lexemes::Lexeme;
use super::syntax::tree::TreeWriter;
use crate::diagnostics::Diagnostics;
use crate::source::Span;
use check::Checker;
use lexer::Token;
use variables::Variables;

/// Parses and checks `text`, updates `variables`, and passes the typed tree of each statement to
/// `consume`. The compiler, the interactive prompt and the language server all start here.
fn analyse(
    text: &[u8],
    dialect: Dialect,
    variables: &mut Variables,
    diagnostics: &mut Diagnostics,
    mut consume: impl FnMut(&typed::Statement) + Send,
) {
    let mut checker = Checker::new(text, dialect, variables, diagnostics);
    parser::parse(text, dialect, move |statement| {
        if let ast::Statement::Invalid { span, .. } = *statement {
            checker.diagnostics.error(|| syntax_errors::explain(text, span, dialect));
        }
        consume(&checker.statement(statement));
    });
}

/// Returns whether `name` is a valid variable name in `bits`.
pub(crate) fn is_valid_input_name(name: &str) -> bool {
    let tokens =
        lexer::lex(name.as_bytes(), Span::from(0..name.len()), Dialect::bits(IntegerType::I64));
    tokens.kinds[0] == Token::Name
        && tokens.word(0) == name.as_bytes()
        && !functions::is_reserved(name.as_bytes())
}

impl Dialect {
    pub fn syntax_tree(self, text: &[u8], writer: &mut TreeWriter) {
        parser::parse(text, self, |statement| syntax_tree::write(statement, text, writer));
    }
}

impl Reader for Dialect {
    fn lexemes(&self, text: &[u8]) -> Vec<Lexeme> {
        highlight::lexemes(text, *self)
    }

    fn parses(&self, text: &[u8]) -> bool {
        parser::is_valid(text, *self)
    }

    fn index(&self, text: &[u8]) -> Index {
        indexing::index(text, *self)
    }

    fn keywords(&self) -> Vec<&'static str> {
        Vec::new()
    }
}
