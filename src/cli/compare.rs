//! The command `compare`, which checks a student's LLVM IR against the program that it was made
//! from.

use std::io;
use std::path::Path;

use super::arguments::CompareArguments;
use super::input::{is_standard_stream, read_source};
use super::job::Job;
use super::output::print_verdict;
use super::reporter::Reporter;
use super::{CommandResult, Failure};
use crate::lang::udf::Unit;
use crate::tools::compare::compare;
use crate::{Language, Options};

const DIFFER_STATUS: u8 = 3;

pub(super) fn run(
    CompareArguments { program, ir }: &CompareArguments,
    reporter: &Reporter,
) -> CommandResult {
    if is_standard_stream(program) && is_standard_stream(ir) {
        return Err(Failure::Usage("only one of the two files can be standard input".into()));
    }
    let job = |path: &Path, language| {
        let source = read_source(path)?;
        let found = Language::of_file(path, &source);
        let is_named = Language::of_known_extension(path).is_some() || found == Language::Llvm;
        if is_named && found != language {
            return Err(Failure::Usage(format!(
                "{} is {found}, but `compare` takes an AdvCalc++ program and then its LLVM IR",
                path.display()
            )));
        }
        let options = Options { unit: Unit::Program, ..Options::new(language) };
        let mut job = Job::new(vec![source], options, reporter);
        job.lists_invalid_lines = false;
        Ok(job)
    };
    let (program, ir) = (job(program, Language::AdvCalcPlusPlus)?, job(ir, Language::Llvm)?);
    program.then(|program| {
        ir.then(|ir| match compare(program, ir)? {
            None => print_verdict("same\n".into()).map(|()| 0),
            Some(difference) => {
                let explanation = difference.render(reporter.uses_color(&io::stdout()));
                print_verdict(format!("differ\n{explanation}")).map(|()| DIFFER_STATUS)
            }
        })
    })
}
