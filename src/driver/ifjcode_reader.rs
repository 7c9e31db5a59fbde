//! The [`Reader`] for IFJcode20, which the language server and the formatter use. It is built on
//! the interpreter's lexer and loader.

use rustc_hash::FxHashSet;

use crate::diagnostics::{Code, Diagnostics};
use crate::lang::index::{Definition, Header, Index, Kind};
use crate::lang::reader::Reader;
use crate::lang::syntax::builder::Name;
use crate::lang::syntax::lexemes::{Highlight, Lexeme};
use crate::listing::snake_case;
use crate::source::Span;
use crate::vm::{self, Word};

pub(super) struct IfjCodeReader;

impl Reader for IfjCodeReader {
    fn lexemes(&self, text: &[u8]) -> Vec<Lexeme> {
        vm::words(text).iter().map(lexeme).collect()
    }

    /// Returns whether the text has no syntax error. Checking the first error is enough: labels are
    /// resolved after every line has been read, so their errors come last.
    fn parses(&self, text: &[u8]) -> bool {
        let mut diagnostics = Diagnostics::new(Some(1));
        vm::load(text, &mut diagnostics);
        diagnostics
            .into_errors()
            .iter()
            .all(|error| error.code() == Code::BadLabelOrDefinition.name())
    }

    /// Indexes only the labels, because the frame that contains a variable is known only at run
    /// time.
    fn index(&self, text: &[u8]) -> Index {
        let mut index = Index::default();
        let mut defined = FxHashSet::default();
        let words = vm::words(text);
        for &(word, span) in &words {
            if word != Word::LabelDefinition || !defined.insert(span.of(text)) {
                continue;
            }
            let name = Name { text: span.word(text), span };
            let header = Some(Header::plain(format!("LABEL {}", name.text)));
            index.define(Definition { header, ..Definition::global(name, Kind::Label) });
        }
        index.resolve_remaining(text, &Vec::from_iter(words.iter().map(lexeme)));
        index
    }

    fn keywords(&self) -> Vec<&'static str> {
        vm::specified_opcodes().collect()
    }
}

fn lexeme(&(word, span): &(Word, Span)) -> Lexeme {
    let highlight = match word {
        Word::Comment => return Lexeme::comment(span),
        Word::Header | Word::Opcode | Word::Type => Highlight::Keyword,
        Word::LabelDefinition | Word::Label => Highlight::Function,
        Word::Variable => Highlight::Name,
        Word::String => Highlight::String,
        Word::Constant => Highlight::Number,
        Word::Invalid => Highlight::Invalid,
    };
    Lexeme { kind: Some(snake_case(&word).into()), highlight, span }
}
