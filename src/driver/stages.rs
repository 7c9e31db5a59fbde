//! The tokens and the syntax tree of a program, which are available even if it is invalid.

use super::front_end::FrontEnd;
use super::{Error, Options};
use crate::diagnostics::printable;
use crate::lang::ifj20::Ifj20;
use crate::lang::llvm::Llvm;
use crate::lang::syntax::lexemes::Lexeme;
use crate::lang::syntax::tree::TreeWriter;
use crate::lang::udf::Udf;
use crate::listing::{Annotation, Listing, Margin, Tree};
use crate::source::{Location, Source};

impl Options {
    pub(crate) fn lexemes(&self, source: &Source) -> Result<Vec<Lexeme>, Error> {
        self.front_end().ok_or_else(Error::only_interpreted)?;
        Ok(self.reader().lexemes(source.text()))
    }

    /// Returns a listing of the tokens that the parser receives, one on each line.
    pub(crate) fn tokens(&self, sources: &[Source]) -> Result<Listing, Error> {
        let mut listing =
            Listing::new(Annotation { quote_prefix: Some("; "), margin: Margin::Spans });
        let tree = self.syntax_tree(sources)?;
        let mut functions = tree.functions().peekable();
        for (file, source) in sources.iter().enumerate() {
            for Lexeme { kind, span, .. } in self.lexemes(source)? {
                let Some(kind) = kind else { continue };
                // A function's span excludes `func` or `public`, so every token on its first line
                // is counted as part of the function.
                let is_over = |&(_, place): &(_, Location)| {
                    (place.file, place.span.end) <= (file, span.start)
                };
                while functions.next_if(is_over).is_some() {}
                let function = functions.peek().filter(|(_, place)| {
                    place.file == file
                        && source.line_number(place.span.start) <= source.line_number(span.start)
                });
                listing.enter(function.map(|&(name, _)| name.clone()));
                let text = printable(&String::from_utf8_lossy(span.of(source.text())));
                listing.set_provenance(Some(Location { file, span }.into()));
                listing.push_line(format!("{kind:<17} {text}").trim_end());
            }
        }
        Ok(listing)
    }

    /// Returns the syntax tree of the parts of the text that parse. The text is parsed again here,
    /// because few runs need this tree.
    pub(crate) fn syntax_tree(&self, sources: &[Source]) -> Result<Tree, Error> {
        let front_end = self.front_end().ok_or_else(Error::only_interpreted)?;
        let mut writer = TreeWriter::default();
        for (file, source) in sources.iter().enumerate() {
            writer.file = file;
            match &front_end {
                FrontEnd::Calc(dialect) => {
                    dialect.syntax_tree(source.text(), &self.calc.inputs, &mut writer)
                }
                FrontEnd::Ifj20(_) => Ifj20::syntax_tree(source.text(), &mut writer),
                FrontEnd::Udf(_) => Udf::syntax_tree(source.text(), &mut writer),
                FrontEnd::Llvm => Llvm::syntax_tree(source.text(), &mut writer),
            }
        }
        Ok(writer.finish())
    }
}
