//! The `gen` command, which writes the judge's test programs.

use std::io::Write;

use super::{extensions, test_folders};
use crate::Language;
use crate::cli::arguments::GenerateArguments;
use crate::cli::output::print;
use crate::cli::{CommandResult, Failure};
use crate::judge::generate::{Case, Course};
use crate::runtime::Descriptor;

const DEFAULT_COUNT: usize = 100;

pub(in crate::cli) fn run(
    GenerateArguments { cases, faulty, programs, output }: &GenerateArguments,
) -> CommandResult {
    let language = cases.lang.into();
    let (extensions, origin) = extensions::declared(cases, std::iter::empty())?;
    let course = Course { language, extensions };
    let count = programs.unwrap_or(if output.is_some() { DEFAULT_COUNT } else { 1 });
    if output.is_none() && count != 1 {
        return Err(Failure::Usage(
            "only one program can be printed; name a folder with -o".into(),
        ));
    }
    if language == Language::Ifj20 && cases.extensions.for_language(language)?.is_none() {
        print_note(&format!("extensions: {extensions} ({origin})"));
    }
    output.as_deref().map(test_folders::make).transpose()?;
    let (stem, all): (_, Box<dyn Iterator<Item = Case>>) = match faulty {
        true => ("faulty", Box::new(course.invalid_cases(cases.seed))),
        false => ("valid", Box::new(course.random_cases(cases.seed))),
    };
    for (case, number) in all.take(count).zip(1usize..) {
        match output {
            Some(folder) => {
                _ = test_folders::save(folder, &format!("{stem}-{number:04}"), &case, course)?
            }
            None => show(&case)?,
        }
    }
    Ok(0)
}

fn show(case: &Case) -> Result<(), Failure> {
    if !case.program.input.is_empty() {
        print_note(&format!("its input is \"{}\"", case.program.input.escape_ascii()));
    }
    print(&case.program.text)
}

/// Prints a note to standard error. A failure is ignored, since the programs are still usable.
fn print_note(text: &str) {
    let _ = writeln!(Descriptor::errors(), "note: {text}");
}
