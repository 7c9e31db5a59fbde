//! AdvCalc++ and AdvCalc: one parser and one checker, with the differences in a [`Dialect`].

mod ast;
mod check;
mod dialect;
mod functions;
mod lexer;
pub(crate) mod listing;
mod lower;
mod parser;
mod reports;
mod session;
mod syntax_errors;
mod syntax_tree;
pub(crate) mod typed;
mod variables;

pub(crate) use dialect::Dialect;
pub(crate) use lexer::Highlight;
pub(crate) use lower::{lower, lower_folded};
pub(crate) use session::{Answer, Session};

use super::syntax::tree::TreeWriter;
use crate::diagnostics::Reports;
use crate::mir::Optimisation;
use check::{Checked, Purpose};
use typed::Program;
use variables::Variables;

/// Checks a text from the start. The program may have faulty lines.
pub(crate) fn check_program(
    text: &[u8],
    dialect: Dialect,
    optimisation: Optimisation,
    reports: &mut Reports,
) -> Program {
    let purpose = match optimisation {
        Optimisation::None => Purpose::Operations,
        Optimisation::Full => Purpose::PrintedValues,
    };
    let mut variables = Variables::default();
    let Checked { statements, steps, .. } =
        check::check(text, dialect, purpose, &mut variables, reports);
    Program { dialect, statements, steps, variable_names: variables.into_names() }
}

pub(crate) fn syntax_tree(text: &[u8], dialect: Dialect) -> String {
    let mut writer = TreeWriter::default();
    parser::parse(text, dialect, |lines| syntax_tree::write(lines, text, &mut writer));
    writer.finish()
}
