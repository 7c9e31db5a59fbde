//! Joins the stages. This is the library's whole public face, so it is kept small.

mod calculator;
mod emit;
mod error;
pub(crate) mod link;
mod options;
pub(crate) mod recognise;
mod run;

pub(crate) use calculator::{Answer, Calculator, Highlight};
pub use emit::Format;
pub use error::Error;
pub(crate) use options::Unit;
pub use options::{Cpu, Language, Options};
pub use run::{Environment, Exit};

use crate::diagnostics::{Code, Diagnostic, Reports};
use crate::lang::udf::interface::Interface;
use crate::lang::{calc, ifj20, udf};
use crate::mir::Optimisation;
use crate::opt::{self, Goal};
use crate::source::Source;
use crate::{backend, mir, vm};

/// What came of compiling: diagnostics, and a program if there is one to run.
pub struct Compilation<'s> {
    diagnostics: Vec<Diagnostic>,
    pub(crate) omitted_errors: usize,
    pub(crate) omitted_warnings: usize,
    /// Of a calculator program.
    pub(crate) faulty_lines: Vec<u32>,
    program: Option<Program<'s>>,
}

/// A checked program.
pub struct Program<'s> {
    sources: &'s [Source],
    language: Language,
    optimisation: Optimisation,
    cpu: Cpu,
    code: Checked,
}

enum Checked {
    Calculator(calc::typed::Program),
    /// Not yet optimised, because how to do that depends on the back end.
    Module(mir::Module, Option<Interface>),
    Instructions(vm::Program),
}

/// Parses and checks a program. Only UDF may have more than one source.
///
/// Faults in the program are no `Err`: they are the [diagnostics](Compilation::diagnostics).
pub fn compile<'s>(sources: &'s [Source], options: &Options) -> Result<Compilation<'s>, Error> {
    let mut reports = Reports::new(options.max_reports.map(usize::from));
    let optimisation = options.optimisation;
    let mut faulty_lines = Vec::new();
    let code = match (options.language, sources) {
        (Language::Udf, _) => {
            let linking = udf::Linking {
                objects: &options.objects,
                is_open: options.unit == Unit::Module,
                needs_entry: options.unit == Unit::Program,
            };
            udf::compile(sources, &linking, optimisation, &mut reports)
                .map(|(module, interface)| Checked::Module(module, Some(interface)))
        }
        (Language::Ifj20, [source]) => {
            ifj20::compile(source, &mut reports).map(|module| Checked::Module(module, None))
        }
        (Language::IfjCode20, [source]) => {
            vm::load(source.text(), &mut reports).map(Checked::Instructions)
        }
        (language, [source]) => {
            let dialect = language.dialect();
            let program = calc::check_program(source.text(), dialect, optimisation, &mut reports);
            faulty_lines = program.faulty_lines().collect();
            (faulty_lines.is_empty() || dialect.skips_faulty_lines)
                .then_some(Checked::Calculator(program))
        }
        _ => {
            return Err(Error::Unsupported(format!(
                "a program in {} is exactly one file",
                options.language
            )));
        }
    };
    if let Some(binary) =
        sources.iter().find(|source| reports.has_errors() && source.looks_binary())
    {
        let status = if options.language == Language::IfjCode20 { vm::SYNTAX_STATUS } else { 1 };
        let report =
            Diagnostic::new(Code::BinaryFile, format!("{} is not a text file", binary.name()))
                .with_status(status);
        return Ok(Compilation {
            diagnostics: vec![report],
            omitted_errors: 0,
            omitted_warnings: 0,
            faulty_lines: Vec::new(),
            program: None,
        });
    }
    let (diagnostics, omitted_errors, omitted_warnings) = reports.finish();
    let program = code.map(|code| Program {
        sources,
        language: options.language,
        optimisation,
        cpu: options.cpu,
        code,
    });
    Ok(Compilation { diagnostics, omitted_errors, omitted_warnings, faulty_lines, program })
}

impl<'s> Compilation<'s> {
    /// The errors and warnings, up to [`Options::max_reports`].
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The exit status of `advcalc check`: 0 if there is no error.
    pub fn status(&self) -> u8 {
        self.diagnostics
            .iter()
            .find(|diagnostic| diagnostic.is_error())
            .map_or(0, Diagnostic::exit_status)
    }

    /// The program, unless it is faulty. An AdvCalc program with faulty lines can still be run.
    pub fn program(&self) -> Option<&Program<'s>> {
        self.program.as_ref()
    }
}

impl Program<'_> {
    /// The shared IR, optimised if that was asked for.
    fn module(&self, goal: Goal) -> Result<mir::Module, Error> {
        let mut module = match &self.code {
            Checked::Calculator(program) if self.optimisation == Optimisation::Full => {
                calc::lower_folded(program, self.sources[0].name())
            }
            Checked::Calculator(program) => calc::lower(program, self.sources[0].name()),
            Checked::Module(module, _) => module.clone(),
            Checked::Instructions(_) => {
                return Err(Error::Unsupported(
                    "IFJcode20 is only checked and interpreted, not compiled".into(),
                ));
            }
        };
        debug_assert_eq!(mir::verify(&module), Ok(()));
        if self.optimisation == Optimisation::Full {
            opt::optimise(&mut module, goal);
        }
        Ok(module)
    }

    fn machine_module(&self) -> Result<mir::Module, Error> {
        let mut module = self.module(Goal::Machine)?;
        backend::expand_for_machine(&mut module);
        Ok(module)
    }
}
