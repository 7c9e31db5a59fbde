//! AdvCalc++ and AdvCalc: one parser and one checker, with the differences in a [`Dialect`].

mod ast;
mod check;
mod dialect;
mod functions;
mod highlight;
mod integer;
mod lexer;
mod listing;
mod lower;
mod parser;
mod reports;
mod session;
mod syntax_errors;
mod syntax_tree;
mod typed;
mod variables;

use std::io::{self, Write};

pub(crate) use dialect::Dialect;
pub(crate) use highlight::Highlight;
pub use integer::IntegerType;
pub(crate) use session::Session;

use super::front_end::{CheckedProgram, FrontEnd, Needs, RunPiece, Verdict};
use super::syntax::tree::TreeWriter;
use crate::diagnostics::Reports;
use crate::mir::{Module, Optimisation};
use crate::runtime::style::Base;
use crate::source::Source;
use check::{Checked, Purpose};
use typed::Program;
use variables::Variables;

/// The front end.
pub(crate) struct Calc {
    pub dialect: Dialect,
    /// How the program is to print its values.
    pub base: Base,
}

impl FrontEnd for Calc {
    fn check(
        &self,
        sources: &[Source],
        optimisation: Optimisation,
        reports: &mut Reports,
    ) -> Verdict {
        let program = self.check_program(sources[0].text(), optimisation, reports);
        let faulty_lines = program.faulty_lines.clone();
        let can_run = faulty_lines.is_empty() || self.dialect.skips_faulty_lines;
        Verdict { faulty_lines, ..Verdict::of(can_run.then_some(program)) }
    }
}

impl CheckedProgram for Program {
    fn lower(&self, sources: &[Source]) -> Module {
        match self.optimisation {
            Optimisation::None => lower::lower(self, &sources[0]),
            Optimisation::Full => lower::lower_folded(self, &sources[0]),
        }
    }

    fn lower_in_pieces(&self, sources: &[Source], run: RunPiece) {
        match self.optimisation {
            Optimisation::None => lower::lower_in_pieces(self, &sources[0], run),
            Optimisation::Full => _ = run(self.lower(sources)),
        }
    }

    fn syntax_tree(&self, sources: &[Source]) -> String {
        let text = sources[0].text();
        let mut writer = TreeWriter::default();
        parser::parse(text, self.dialect, |lines| syntax_tree::write(lines, text, &mut writer));
        writer.finish()
    }

    fn needs(&self) -> Needs {
        if self.base == Base::Decimal { Needs::Printing } else { Needs::Process }
    }

    fn write_published_llvm(&self, output: &mut dyn Write) -> Option<io::Result<()>> {
        let is_published = self.optimisation == Optimisation::None && !self.dialect.is_bits;
        is_published.then(|| listing::write(self, output))
    }
}

impl Calc {
    /// Checks a text from the start. The program may have faulty lines.
    fn check_program(
        &self,
        text: &[u8],
        optimisation: Optimisation,
        reports: &mut Reports,
    ) -> Program {
        let &Self { dialect, base } = self;
        let purpose = match optimisation {
            Optimisation::None => Purpose::Operations,
            Optimisation::Full => Purpose::PrintedValues,
        };
        let mut variables = Variables::default();
        let Checked { steps, answers, faulty_lines, .. } =
            check::check(text, dialect, purpose, &mut variables, reports);
        let variable_names = variables.into_names();
        Program { dialect, base, optimisation, steps, answers, faulty_lines, variable_names }
    }
}
