//! The driver, which connects the stages of the compiler. It defines most of the library's public
//! API, which is deliberately small.

mod calculator;
mod comparison;
mod emit;
mod error;
mod exit;
mod formula;
mod front_end;
pub(crate) mod i386;
mod ifjcode_reader;
pub(crate) mod link;
mod options;
pub(crate) mod recognise;
mod run;
mod run_llvm;
mod stages;
#[cfg(test)]
mod tests;
mod toolchain;
mod view;

pub(crate) use comparison::FormulaComparison;
pub use emit::Format;
pub use error::Error;
pub use exit::Exit;
pub use formula::{CallError, Formula, FormulaError, Integer};
pub use options::{Cpu, Language, Options};
pub use run::Environment;
pub(crate) use run_llvm::Execution;
pub(crate) use toolchain::{ToolError, find_on_path, is_executable};
pub(crate) use view::View;

use crate::diagnostics::{Code, Diagnostic, Diagnostics};
use crate::lang::{calc, ifj20, llvm, udf};
use crate::mir::Optimisation;
use crate::opt::{self, Goal};
use crate::source::Source;
use crate::{backend, mir, vm};
use front_end::{CheckedProgram, FrontEnd};

/// The result of [`compile`]: the diagnostics, and the program if there is one that can be run.
pub struct Compilation<'s> {
    diagnostics: Vec<Diagnostic>,
    pub(crate) omitted_errors: usize,
    pub(crate) omitted_warnings: usize,
    /// The numbers of the invalid lines, if the source is a calculator program.
    pub(crate) invalid_lines: Vec<u32>,
    program: Option<Program<'s>>,
}

/// A program that has been parsed and checked. You can [run](Self::run) it or [write it
/// out](Self::emit).
pub struct Program<'s> {
    sources: &'s [Source],
    options: Box<Options>,
    has_invalid_lines: bool,
    content: Content,
}

enum Content {
    Checked(CheckedProgram),
    /// An IFJcode20 program, loaded for the interpreter.
    LoadedProgram(vm::Program),
}

/// Parses and checks a program. A UDF program may have several sources. A program in any other
/// language has exactly one.
///
/// Errors in the program do not cause an `Err`: they are returned as
/// [diagnostics](Compilation::diagnostics). An `Err` means that the request itself is invalid, for
/// example because it has the wrong number of sources.
pub fn compile<'s>(sources: &'s [Source], options: &Options) -> Result<Compilation<'s>, Error> {
    let language = options.language;
    let front_end = options.front_end();
    if sources.len() != options.calc.source_count() && language != Language::Udf {
        return Err(Error::Unsupported(format!("a program in {language} is exactly one file")));
    }

    calculator::check_input_names(&options.calc.inputs)?;

    let mut diagnostics =
        Diagnostics::new(options.max_reports.map(usize::from)).with_policy(options.warnings);
    let mut invalid_lines = Vec::new();
    let content = match &front_end {
        Some(FrontEnd::Calc(_)) => {
            options.calculator_with_includes(sources, &mut diagnostics).and_then(|start| {
                let program = calc::Program::check(sources, start, &options.calc, &mut diagnostics);
                invalid_lines.clone_from(&program.invalid_lines);
                program
                    .can_run(diagnostics.has_errors())
                    .then_some(Content::Checked(CheckedProgram::Calc(program.into())))
            })
        }
        Some(FrontEnd::Ifj20(settings)) => {
            ifj20::Program::check(&sources[0], settings, &mut diagnostics)
                .map(|program| Content::Checked(CheckedProgram::Ifj20(program)))
        }
        Some(FrontEnd::Udf(settings)) => udf::Program::check(sources, settings, &mut diagnostics)
            .map(|program| Content::Checked(CheckedProgram::Udf(program))),
        Some(FrontEnd::Llvm) => {
            let needs_main = options.unit == udf::Unit::Program;
            llvm::Program::check(&sources[0], needs_main, &mut diagnostics)
                .map(|program| Content::Checked(CheckedProgram::Llvm(program)))
        }
        None => vm::load(sources[0].text(), &mut diagnostics).map(Content::LoadedProgram),
    };

    // Syntax errors in the bytes of an executable or an image would only hide the real problem.
    if diagnostics.has_errors()
        && let Some(binary) = sources.iter().find(|source| source.looks_binary())
    {
        let status = if front_end.is_some() { 1 } else { vm::SYNTAX_STATUS };
        return Ok(Compilation::of_binary_file(binary, status));
    }

    let content = content.filter(|_| !diagnostics.has_denied());
    let (diagnostics, omitted_errors, omitted_warnings) = diagnostics.finish();
    let has_invalid_lines = !invalid_lines.is_empty();
    let program = content.map(|content| Program {
        sources,
        options: Box::new(options.clone()),
        has_invalid_lines,
        content,
    });
    Ok(Compilation { diagnostics, omitted_errors, omitted_warnings, invalid_lines, program })
}

impl<'s> Compilation<'s> {
    fn of_binary_file(binary: &Source, status: u8) -> Self {
        let message = format!("{} is not a text file", binary.name());
        Self {
            diagnostics: vec![Diagnostic::new(Code::BinaryFile, message).with_status(status)],
            omitted_errors: 0,
            omitted_warnings: 0,
            invalid_lines: Vec::new(),
            program: None,
        }
    }

    pub(crate) fn is_of_binary_file(&self) -> bool {
        matches!(&self.diagnostics[..], [only] if only.code() == Code::BinaryFile.name())
    }

    /// Returns the errors and warnings, up to the limit set by [`Options::max_reports`].
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Replaces the help of every error, for a caller that knows their likely cause.
    pub(crate) fn set_help_on_errors(&mut self, help: &str) {
        for error in self.diagnostics.iter_mut().filter(|diagnostic| diagnostic.is_error()) {
            *error = error.clone().help(help);
        }
    }

    /// Replaces all the diagnostics with one that describes their common cause.
    pub(crate) fn replace_diagnostics(&mut self, cause: Diagnostic) {
        self.diagnostics = vec![cause];
        self.omitted_errors = 0;
        self.omitted_warnings = 0;
    }

    /// Returns the exit status that `advcalc check` would have, which is 0 if there is no error.
    pub fn status(&self) -> u8 {
        self.diagnostics
            .iter()
            .find(|diagnostic| diagnostic.is_error())
            .map_or(0, Diagnostic::exit_status)
    }

    /// Returns the program, or `None` if it has errors. AdvCalc is an exception: an AdvCalc program
    /// with invalid lines is still returned, and can be run.
    pub fn program(&self) -> Option<&Program<'s>> {
        self.program.as_ref()
    }
}

impl Program<'_> {
    fn checked(&self) -> Result<&CheckedProgram, Error> {
        match &self.content {
            Content::Checked(program) => Ok(program),
            Content::LoadedProgram(_) => Err(Error::only_interpreted()),
        }
    }

    pub(crate) fn first_source(&self) -> &Source {
        &self.sources[0]
    }

    /// Returns the typed trees of a program in one of the calculator languages.
    pub(crate) fn as_calculator(&self) -> Option<&calc::Program> {
        if let Ok(CheckedProgram::Calc(program)) = self.checked() { Some(program) } else { None }
    }

    fn lowered(&self) -> Result<mir::Module, Error> {
        Ok(self.checked()?.lower(self.sources, self.options.optimisation))
    }

    /// Returns the program's MIR, optimised if the options ask for that.
    fn module(&self, goal: Goal) -> Result<mir::Module, Error> {
        Ok(self.settings().optimised(self.lowered()?, goal))
    }

    fn input<'a>(&'a self, module: &'a mir::Module) -> backend::Input<'a> {
        self.settings().input(module)
    }

    fn machine_module(&self) -> Result<mir::Module, Error> {
        Ok(self.settings().for_machine(self.lowered()?))
    }

    fn settings(&self) -> BackendSettings<'_> {
        BackendSettings { sources: self.sources, optimisation: self.options.optimisation }
    }
}

/// The settings that the optimiser and the back ends need. Unlike a [`Program`], they can be shared
/// between threads.
#[derive(Clone, Copy)]
struct BackendSettings<'a> {
    sources: &'a [Source],
    optimisation: Optimisation,
}

impl<'a> BackendSettings<'a> {
    fn optimised(self, mut module: mir::Module, goal: Goal) -> mir::Module {
        debug_assert_eq!(mir::verify(&module), Ok(()));
        if self.optimisation == Optimisation::Full {
            opt::optimise(&mut module, goal);
        }
        module
    }

    fn for_machine(self, lowered: mir::Module) -> mir::Module {
        let mut module = self.optimised(lowered, Goal::Machine);
        backend::expand_for_machine(&mut module);
        module
    }

    fn input(self, module: &'a mir::Module) -> backend::Input<'a> {
        let Self { sources, optimisation } = self;
        backend::Input { module, sources, optimisation, debug_folder: None }
    }
}
