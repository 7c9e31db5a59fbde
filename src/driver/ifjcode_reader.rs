//! IFJcode20 for the tools for editing, from what its interpreter knows.

use crate::diagnostics::{Code, Reports};
use crate::lang::{Highlight, Lexeme, Reader};
use crate::listing::snake_case;
use crate::vm::{self, Word};

pub(super) struct IfjCodeReader;

impl Reader for IfjCodeReader {
    fn lexemes(&self, text: &[u8]) -> Vec<Lexeme> {
        let lexeme = |(word, span)| {
            let highlight = match word {
                Word::Comment => return Lexeme::comment(span),
                Word::Header | Word::Opcode | Word::Type => Highlight::Keyword,
                Word::LabelDefinition | Word::Label => Highlight::Function,
                Word::Variable => Highlight::Name,
                Word::String => Highlight::String,
                Word::Constant => Highlight::Number,
                Word::Invalid => Highlight::Invalid,
            };
            Lexeme { kind: Some(snake_case(&word)), highlight, span }
        };
        vm::words(text).into_iter().map(lexeme).collect()
    }

    /// Labels are resolved after every line has been read, so their faults come last.
    fn parses(&self, text: &[u8]) -> bool {
        let mut reports = Reports::new(Some(1));
        vm::load(text, &mut reports);
        reports.into_errors().iter().all(|error| error.code() == Code::BadLabelOrDefinition.name())
    }
}
