//! The front end for LLVM IR. It reads the *subset* that calculator compilers write, so that
//! students can check and run the output of their own compilers. `docs/llvm.md` defines the subset.
//!
//! ```text
//! lexer ─ parser ─ ast ─ check ─ typed::Program ─┬─ lower: the shared IR
//!                                                └─ trace: the values of a running program
//! ```

mod ast;
mod check;
mod format;
mod lexer;
mod lower;
pub(crate) mod operators;
mod parser;
mod subset;
mod syntax_errors;
pub(crate) mod trace;
mod trees;
pub(crate) mod typed;
mod types;
pub(crate) mod undefined;

use bumpalo::Bump;

pub(crate) use lower::Tracing;
pub(crate) use typed::Program;

use super::index::Index;
use super::reader::Reader;
use super::syntax::builder::TreeBuilder;
use super::syntax::lexemes::{Highlight, Lexeme};
use super::syntax::tree::TreeWriter;
use crate::diagnostics::{Code, Diagnostic, Diagnostics};
use crate::source::{Source, Span};
use check::Checker;
use lexer::Token;

pub(crate) struct Llvm;

impl Program {
    /// Parses and checks `source`. Returns `None` if it is invalid or outside the subset.
    pub fn check(source: &Source, needs_main: bool, diagnostics: &mut Diagnostics) -> Option<Self> {
        let (tokens, arena) = (&lexer::lex(source.text()), &Bump::new());
        let (items, failures) = match parser::parse(TreeBuilder { tokens, arena }) {
            Ok(parsed) => parsed,
            Err(too_deep) => {
                diagnostics.error(|| too_deep);
                return None;
            }
        };
        if !syntax_errors::report(tokens, &failures, diagnostics) {
            return None;
        }
        let mut checker = Checker::new(tokens, arena, diagnostics);
        checker.module(&items);
        let mut program = checker.finish();
        if let Some(program) = program.as_mut().filter(|_| source.has_byte_order_mark()) {
            program.may_differ_in_lli = true;
            diagnostics.warning(|| {
                Diagnostic::new(
                    Code::ByteOrderMark,
                    "LLVM cannot read a file with a byte-order mark",
                )
                .label(Span::default(), "an invisible mark comes before this")
                .help("save the file as UTF-8 without a byte-order mark")
            });
        }
        diagnostics.sort_by_position();
        if needs_main && program.as_ref().is_some_and(|program| program.main.is_none()) {
            diagnostics.error(|| {
                Diagnostic::new(Code::EntryPoint, "there is no function `@main` to run")
                    .help("put the instructions between `define i32 @main() {` and `}`")
            });
            return None;
        }
        program
    }
}

impl Llvm {
    pub fn syntax_tree(text: &[u8], writer: &mut TreeWriter) {
        let (tokens, arena) = (&lexer::lex(text), &Bump::new());
        let (items, _) = parser::parse(TreeBuilder { tokens, arena }).unwrap_or_default();
        trees::write_syntax_tree(&items, text, writer);
    }

    /// Returns the span of the start of a function's header, if the text has one.
    pub fn detect_language(text: &[u8]) -> Option<Span> {
        use Token::{Declare, Define, DsoLocal, Global, IntegerType, Void};
        lexer::lex(text).find_triple(|triple| {
            matches!(triple, [Declare | Define | DsoLocal, IntegerType | Void, Global])
        })
    }
}

impl Reader for Llvm {
    fn lexemes(&self, text: &[u8]) -> Vec<Lexeme> {
        let tokens = &lexer::lex(text);
        tokens.lexemes(|index, kind| match kind {
            Token::Global if tokens.kind(index + 1) == Some(Token::Open) => Highlight::Function,
            Token::Local
            | Token::Global
            | Token::DefinedLocal
            | Token::DefinedGlobal
            | Token::Label => Highlight::Name,
            Token::Integer | Token::Float | Token::GroupNumber => Highlight::Number,
            Token::String | Token::Characters => Highlight::String,
            Token::Invalid => Highlight::Invalid,
            Token::Word => Highlight::Plain,
            _ if tokens.word(index)[0].is_ascii_alphabetic() => Highlight::Keyword,
            _ => Highlight::Plain,
        })
    }

    fn parses(&self, text: &[u8]) -> bool {
        parser::is_valid(text)
    }

    fn index(&self, text: &[u8]) -> Index {
        let (tokens, arena) = (&lexer::lex(text), &Bump::new());
        let (items, _) = parser::parse(TreeBuilder { tokens, arena }).unwrap_or_default();
        let diagnostics = &mut Diagnostics::new(Some(0));
        let mut checker = Checker::new(tokens, arena, diagnostics);
        checker.index = Some(Index::default());
        checker.module(&items);
        checker.index.unwrap_or_default()
    }

    fn keywords(&self) -> Vec<&'static str> {
        lexer::keywords().map(|(_, word)| word).chain(["i1", "i8", "i16", "i32", "i64"]).collect()
    }
}
