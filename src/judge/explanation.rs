//! Explains a finding about an AdvCalc++ compiler with that compiler's own instructions.

use std::num::NonZeroUsize;

use super::Finding;
use crate::lang::udf::Unit;
use crate::tools::compare::compare;
use crate::{Compilation, Error, Language, Optimisation, Options, Source, compile};

/// The name that the course gives to the generated file.
pub(super) const CODE_NAME: &str = "file.ll";

/// Checks generated LLVM IR as a whole program, and keeps only the first diagnostic.
pub(super) fn compile_code(sources: &[Source]) -> Result<Compilation<'_>, Error> {
    let options = Options {
        optimisation: Optimisation::None,
        max_reports: Some(NonZeroUsize::MIN),
        unit: Unit::Program,
        ..Options::new(Language::Llvm)
    };
    compile(sources, &options)
}

/// Returns what `advcalc compare` shows for the finding's program and the code that was generated
/// for it. If the code is invalid, or does the right thing, returns its first diagnostic instead.
pub(super) fn explain(finding: &Finding) -> Option<String> {
    let code = [Source::new(CODE_NAME, finding.code.clone()?).ok()?];
    let program = [Source::new("file.adv", finding.case.program.text.clone()).ok()?];
    let compiled_program = compile(&program, &Options::new(Language::AdvCalcPlusPlus)).ok()?;
    // For an invalid program, the bug is that there is any code at all.
    let program = compiled_program.program()?;
    let compiled_code = compile_code(&code).ok()?;
    let difference = compiled_code.program().and_then(|ir| compare(program, ir).ok()?);
    let diagnostic = || Some(compiled_code.diagnostics().first()?.render(&code, false));
    difference.map(|difference| difference.render(false)).or_else(diagnostic)
}
