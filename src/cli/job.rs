//! The first steps of every command that compiles: reading the files, checking them, and showing
//! the diagnostics.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use super::arguments::Inputs;
use super::input::{language_of, read_source};
use super::output::print_verdict;
use super::reporter::Reporter;
use super::{CommandResult, Failure};
use crate::diagnostics::{Code, Diagnostics};
use crate::driver::recognise;
use crate::lang::calc::error_line;
use crate::lang::ifj20::Extensions;
use crate::lang::udf::Unit;
use crate::runtime::Descriptor;
use crate::{
    Architecture, Compilation, Diagnostic, Environment, Language, Optimisation, Options, Program,
    Source,
};

/// Sources that have been read, and how to compile them.
pub(super) struct Job<'a> {
    pub sources: Vec<Source>,
    pub options: Options,
    /// The optimisation level, or `None` for the language's default.
    pub level: Option<Optimisation>,
    pub reporter: &'a Reporter,
    /// Whether the language was guessed, because neither `--lang` nor an extension named it.
    pub is_language_guessed: bool,
    /// Whether an AdvCalc program is used even though some of its lines are invalid.
    pub skips_invalid_lines: bool,
    /// Whether the invalid lines of an AdvCalc++ program are listed on standard output.
    pub lists_invalid_lines: bool,
    pub shows_statistics: bool,
    pub mentions_explain: bool,
    /// Text that replaces the help of every error.
    pub advice: Option<String>,
}

impl<'a> Job<'a> {
    pub fn new(sources: Vec<Source>, options: Options, reporter: &'a Reporter) -> Self {
        let options =
            Options { max_reports: reporter.limit(), warnings: reporter.warnings(), ..options };
        Self {
            sources,
            options,
            level: None,
            reporter,
            is_language_guessed: false,
            skips_invalid_lines: false,
            lists_invalid_lines: true,
            shows_statistics: false,
            mentions_explain: true,
            advice: None,
        }
    }

    pub fn read(
        files: &[PathBuf],
        inputs: &Inputs,
        unit: Unit,
        reporter: &'a Reporter,
    ) -> Result<Self, Failure> {
        let language = language_of(files, inputs.lang.map(Language::from))?;
        let mut job = Self::new(
            files.iter().map(|file| read_source(file)).collect::<Result<_, _>>()?,
            Options::new(language),
            reporter,
        );
        job.options.unit = unit;
        job.level = inputs.level.map(Optimisation::from);
        inputs.bits.apply(&mut job.options)?;
        inputs.bits.add_sources(&mut job.sources, &mut job.options)?;
        // If neither a flag nor an extension names the language, it is detected from the text.
        if inputs.lang.is_none()
            && let ([file], [source]) = (files, &job.sources[..])
            && Language::of_known_extension(file).is_none()
        {
            job.options.language = Language::of_file(file, source);
            job.is_language_guessed = job.options.language != Language::Llvm;
        }
        // `--extensions` is accepted for a guessed language, which `emit ifjcode` changes to IFJ20.
        let language = if job.is_language_guessed { Language::Ifj20 } else { language };
        job.options.extensions =
            inputs.extensions.for_language(language)?.unwrap_or(Extensions::ALL);
        Ok(job)
    }

    /// Selects the i386 target. Only UDF has that target, so a guessed language becomes UDF.
    pub fn target_i386(&mut self) {
        self.options.architecture = Architecture::I386;
        if self.is_language_guessed {
            self.options.language = Language::Udf;
        }
    }

    /// Treats UDF files that form a complete program as `run` would, so that listings show the code
    /// that `run` executes. A program exports nothing, and can be optimised further than a module.
    pub fn treat_as_program_if_complete(&mut self) {
        let as_program = Options { unit: Unit::Program, ..self.options.clone() };
        if as_program.language == Language::Udf
            && crate::compile(&self.sources, &as_program).is_ok_and(|tried| tried.status() == 0)
        {
            self.options = as_program;
        }
    }

    /// Compiles the program, lets `prepare` adjust its environment, and runs it on the standard
    /// streams.
    pub fn run(mut self, prepare: impl FnOnce(&mut Environment)) -> CommandResult {
        self.skips_invalid_lines = true;
        self.then(|program| {
            let mut input = Descriptor::input();
            let mut output = Descriptor::output();
            let mut debug = Descriptor::errors();
            let mut environment = Environment::new(&mut input, &mut output);
            environment.flush_each_line = io::stdout().is_terminal();
            environment.debug_output = Some(&mut debug);
            environment.has_standard_streams = true;
            prepare(&mut environment);
            let exit = program.run(environment)?;
            let is_denied = self.show_row_warnings(exit.row_warnings);
            match exit.row {
                Some(row) => {
                    self.reporter.show(exit.fault.as_slice(), &[&self.sources[..], &[row]].concat())
                }
                None => self.reporter.show(exit.fault.as_slice(), &self.sources),
            }
            self.end_diagnostics(exit.fault.as_slice());
            if let Some(count) = exit.executed_instructions.filter(|_| self.shows_statistics) {
                let _ = writeln!(debug, "executed instructions: {count}");
            }
            Ok(exit.status.max(is_denied.into()))
        })
    }

    /// Returns whether `--warnings deny` has made one of the warnings an error. The count of
    /// skipped rows is always only a warning, because the user has asked for it.
    fn show_row_warnings(&self, warnings: Vec<(Diagnostic, Source)>) -> bool {
        let mut is_denied = false;
        for (warning, row) in warnings {
            let is_count = warning.code() == Code::SkippedRows.name();
            let mut collector =
                if is_count { Diagnostics::default() } else { self.reporter.collector() };
            collector.warning(|| warning);
            is_denied |= collector.has_denied();
            self.reporter.show(&collector.finish().0, &[row]);
        }
        is_denied
    }

    /// Compiles the sources and shows the diagnostics. Calls `action` if the program is valid, or
    /// if `skips_invalid_lines` allows it. Otherwise returns the compilation's status.
    pub fn then(&self, action: impl FnOnce(&Program) -> CommandResult) -> CommandResult {
        let compilation = self.compile()?;
        if let Some(program) = compilation.program()
            && (compilation.status() == 0 || self.skips_invalid_lines)
        {
            return action(program);
        }
        if self.lists_invalid_lines && self.options.language == Language::AdvCalcPlusPlus {
            list_invalid_lines(&compilation)?;
        }
        Ok(compilation.status())
    }

    /// Compiles the sources and shows the diagnostics.
    pub fn compile(&self) -> Result<Compilation<'_>, Failure> {
        // The calculators default to `-O0`, because constant folding would leave the machine code
        // nothing to do but print. So does LLVM IR, which is mostly such a program's translation.
        let language = self.options.language;
        let default = if language.is_calculator() || language == Language::Llvm {
            Optimisation::None
        } else {
            Optimisation::Full
        };
        let options =
            Options { optimisation: self.level.unwrap_or(default), ..self.options.clone() };
        let mut compilation = crate::compile(&self.sources, &options)?;
        if let Some(advice) = &self.advice {
            compilation.set_help_on_errors(advice);
        }
        // If the language was guessed wrongly, one diagnostic that says so replaces an error on
        // every line.
        let may_be_misread = self.is_language_guessed && !compilation.invalid_lines.is_empty();
        if may_be_misread && let Some(diagnostic) = recognise::other_language(&self.sources[0]) {
            compilation.replace_diagnostics(diagnostic);
        }
        self.reporter.show(compilation.diagnostics(), &self.sources);
        self.reporter.show_omitted(compilation.omitted_errors, compilation.omitted_warnings);
        self.end_diagnostics(compilation.diagnostics());
        Ok(compilation)
    }

    fn end_diagnostics(&self, shown: &[Diagnostic]) {
        if self.mentions_explain {
            self.reporter.mention_explain(shown);
        }
    }
}

pub(super) fn list_invalid_lines(compilation: &Compilation) -> Result<(), Failure> {
    print_verdict(compilation.invalid_lines.iter().map(|&line| error_line(line) + "\n").collect())
}
