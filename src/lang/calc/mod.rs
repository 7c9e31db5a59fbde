//! AdvCalc++, AdvCalc and bits: one parser and one checker, with the differences in a [`Dialect`].

mod ast;
mod check;
mod dialect;
mod formula;
mod functions;
mod highlight;
mod integer;
mod lexer;
mod listing;
mod lower;
mod parser;
mod reports;
mod session;
mod survey;
mod syntax_errors;
mod syntax_tree;
mod typed;
mod variables;

use std::io::{self, Write};

pub(crate) use dialect::Dialect;
pub(crate) use formula::CheckedFormula;
pub use integer::IntegerType;
pub(crate) use lower::Piece;
pub(crate) use lower::formula::lower_formula;
pub(crate) use lower::search::lower_search;
pub(crate) use session::Calculator;
pub(crate) use typed::{Program, error_line};

use super::index::Index;
use super::reader::Reader;
use super::survey::{Survey, Trial};
use super::syntax::lexemes::Lexeme;
use super::syntax::tree::TreeWriter;
use crate::diagnostics::Reports;
use crate::listing::Listing;
use crate::mir::{Module, Optimisation};
use crate::runtime::style::Base;
use crate::source::{Source, Span};
use check::{Checked, Purpose};
use lexer::Token;
use variables::Variables;

/// The front end.
pub(crate) struct Calc<'a> {
    pub dialect: Dialect,
    /// How the program is to print its values.
    pub base: Base,
    /// Different names, each of which passes [`can_name_input`].
    pub inputs: &'a [String],
}

/// Whether `name` could be a variable in `bits`.
pub(crate) fn can_name_input(name: &str) -> bool {
    let tokens =
        lexer::lex(name.as_bytes(), Span::from(0..name.len()), Dialect::bits(IntegerType::I64));
    tokens.kinds[0] == Token::Name
        && tokens.word(0) == name.as_bytes()
        && !functions::is_reserved(name.as_bytes())
}

impl Calc<'_> {
    /// The program may have faulty lines.
    fn program(
        &self,
        text: &[u8],
        purpose: Purpose,
        mut variables: Variables,
        reports: &mut Reports,
    ) -> Program {
        let &Self { dialect, base, .. } = self;
        let Checked { steps, answers, faulty_lines, .. } =
            check::check(text, dialect, purpose, &mut variables, reports);
        let is_folded = purpose == Purpose::PrintedValues;
        let inputs = std::mem::take(&mut variables.inputs);
        let variable_names = variables.into_names();
        Program { dialect, base, is_folded, inputs, steps, answers, faulty_lines, variable_names }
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
        let variables = &mut Variables::default();
        let reports = &mut Reports::new(Some(0));
        let checked = check::check(text, *self, Purpose::Index, variables, reports);
        let mut index = checked.index.unwrap_or_default();
        index.resolve_remaining(text, &self.lexemes(text));
        index
    }

    fn keywords(&self) -> Vec<&'static str> {
        Vec::new()
    }
}

impl Calc<'_> {
    pub fn check(
        &self,
        source: &Source,
        optimisation: Optimisation,
        reports: &mut Reports,
    ) -> Program {
        let variables = Variables::with_inputs(self.inputs);
        let is_folded = optimisation == Optimisation::Full && self.inputs.is_empty();
        let purpose = if is_folded { Purpose::PrintedValues } else { Purpose::Operations };
        self.program(source.text(), purpose, variables, reports)
    }

    pub fn syntax_tree(&self, text: &[u8], writer: &mut TreeWriter) {
        parser::parse(text, self.dialect, |statement| {
            syntax_tree::write(statement, text, None, writer)
        });
    }

    /// `None` for `bits`, which no course teaches.
    pub fn survey(&self, trial: Trial) -> Option<Survey> {
        (!self.dialect.is_bits).then(|| survey::survey(trial.source, self.dialect))
    }
}

impl Program {
    pub fn can_run(&self) -> bool {
        self.faulty_lines.is_empty() || self.dialect.skips_faulty_lines
    }

    pub fn typed_tree(&self, text: &[u8], writer: &mut TreeWriter) {
        let of = Some(self.dialect.integer);
        parser::parse(text, self.dialect, |statement| {
            syntax_tree::write(statement, text, of, writer)
        });
    }

    pub fn lower(&self, source: &Source) -> Module {
        if self.is_folded { lower::lower_folded(self, source) } else { lower::lower(self, source) }
    }

    /// The program as modules that run one after another. `None` if it is best left whole.
    pub fn pieces<'a>(&'a self, source: &'a Source) -> Option<Vec<Piece<'a>>> {
        // Code that runs again for each row cannot be freed.
        let runs_once = !self.is_folded && self.inputs.is_empty();
        runs_once.then(|| lower::pieces(self, source)).filter(|pieces| pieces.len() > 1)
    }

    /// Whether it needs advcalc's runtime, and not only the C library.
    pub fn needs_runtime(&self) -> bool {
        self.base != Base::Decimal || !self.inputs.is_empty()
    }

    pub fn write_published_llvm(&self, output: &mut dyn Write) -> io::Result<()> {
        listing::write(self, output)
    }

    pub fn published_llvm(&self, source: &Source) -> Listing {
        listing::sources::with_sources(self, source)
    }
}
