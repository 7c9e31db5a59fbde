//! The command `explore`, which writes a web page that shows each stage of the compilation.

use super::CommandResult;
use super::arguments::OutputArguments;
use super::job::Job;
use super::output::{FileKind, destination, write_bytes};
use super::reporter::Reporter;
use crate::Optimisation;
use crate::lang::udf::Unit;
use crate::tools::explore;

/// Writes the page even for an invalid program, but not for a binary file.
pub(super) fn run(
    OutputArguments { inputs, output }: OutputArguments,
    reporter: &Reporter,
) -> CommandResult {
    let mut job = Job::read(&inputs.files, &inputs, Unit::Module, reporter)?;
    job.treat_as_program_if_complete();
    job.options.optimisation = *job.level.get_or_insert(Optimisation::None);
    let path = destination(output, &inputs.all_files(), "html")?;
    let compilation = job.compile()?;
    if !compilation.is_of_binary_file() {
        let page = explore::page(&job.sources, &job.options, &compilation)?;
        write_bytes(&path, FileKind::Data, page.as_bytes())?;
    }
    Ok(compilation.status())
}
