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
mod foreign_names;
mod formula;
pub(crate) mod functions;
mod highlight;
mod indexing;
mod integer;
pub(crate) mod lexer;
mod listing;
mod literals;
mod lower;
mod messages;
mod output;
mod packed;
pub(crate) mod parser;
mod program;
mod session;
mod settings;
mod syntax_errors;
mod syntax_tree;
mod type_names;
pub(crate) mod typed;
mod typed_tree;
mod variables;

pub(crate) use dialect::Dialect;
pub(crate) use formula::{CheckedFormula, InitialValue};
pub use integer::IntegerType;
pub(crate) use lower::Partition;
pub(crate) use lower::formula::lower_formula;
pub(crate) use lower::search::{InputRange, lower_search};
pub(crate) use output::{Answer, OutputFormat, error_line};
pub(crate) use program::Program;
pub(crate) use session::Calculator;
pub(crate) use settings::Settings;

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
    let dialect = dialect.for_program(text, variables.names());
    let mut checker = Checker::new(text, dialect, variables, diagnostics);
    if dialect.is_bits {
        checker.check_defines();
    }
    parser::parse(text, dialect, move |statement| {
        match *statement {
            ast::Statement::Print(_) if dialect.skips_expressions => return,
            ast::Statement::Invalid { span, .. } => {
                checker.diagnostics.error(|| syntax_errors::explain(text, span, dialect));
            }
            _ => {}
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
    pub fn syntax_tree(self, text: &[u8], inputs: &[String], writer: &mut TreeWriter) {
        let dialect = self.for_program(text, inputs.iter().map(String::as_str));
        parser::parse(text, dialect, |statement| syntax_tree::write(statement, text, writer));
    }

    /// Returns the dialect in which to parse `text`, given the variables that exist before it.
    fn for_program<'a>(mut self, text: &[u8], variables: impl Iterator<Item = &'a str>) -> Self {
        // Most programs mention no type, and searching for that is much quicker than lexing.
        let is_mentioned =
            |(name, _): (&str, _)| memchr::memmem::find(text, name.as_bytes()).is_some();
        if self.is_bits && type_names::all().any(is_mentioned) {
            variables.for_each(|name| self.shadowed_types.insert(name));
            for lines in parser::batches(text) {
                let tokens = lexer::lex(text, lines, self);
                let names = lexer::assigned_names(&tokens);
                names.for_each(|name| self.shadowed_types.insert(name.word(text)));
            }
        }
        self
    }
}

impl Reader for Dialect {
    fn lexemes(&self, text: &[u8]) -> Vec<Lexeme> {
        highlight::lexemes(text, self.for_program(text, std::iter::empty()))
    }

    fn parses(&self, text: &[u8]) -> bool {
        parser::is_valid(text, *self)
    }

    fn index(&self, text: &[u8]) -> Index {
        indexing::index(text, *self)
    }

    fn keywords(&self) -> Vec<&'static str> {
        if self.is_bits { type_names::keywords().collect() } else { Vec::new() }
    }
}
