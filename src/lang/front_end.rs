//! All that the driver knows about a language.

use std::io::{self, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::reader::Reader;
use super::survey::{Survey, Trial};
use super::syntax::tree::TreeWriter;
use crate::diagnostics::Reports;
use crate::listing::Listing;
use crate::mir::{Module, Optimisation};
use crate::source::{Source, Span};

pub(crate) trait FrontEnd {
    /// Parses and checks a program. There is exactly one source, unless the language has modules.
    fn check(
        &self,
        sources: &[Source],
        optimisation: Optimisation,
        reports: &mut Reports,
    ) -> Verdict;

    fn reader(&self) -> Box<dyn Reader>;

    /// As much of the syntax tree as parses. Trees are not kept, since few runs need them.
    fn syntax_tree(&self, text: &[u8], writer: &mut TreeWriter);

    /// The checked tree of a sound text, with its types and conversions.
    fn typed_tree(&self, text: &[u8], writer: &mut TreeWriter);

    /// What a program of one file asks of a student's compiler, if a course teaches the language.
    fn survey(&self, _trial: Trial) -> Option<Survey> {
        None
    }

    fn has_modules(&self) -> bool {
        false
    }

    /// The first stretch of a text that marks it as written in this language.
    fn telltale(&self, _text: &[u8]) -> Option<Span> {
        None
    }
}

pub(crate) struct Verdict {
    /// `None` if there is nothing to run.
    pub program: Option<Box<dyn CheckedProgram>>,
    /// Only a language that judges each line by itself lists them.
    pub faulty_lines: Vec<u32>,
}

impl Verdict {
    pub fn of(program: Option<impl CheckedProgram + 'static>) -> Self {
        Self { program: program.map(|program| Box::new(program) as _), faulty_lines: Vec::new() }
    }
}

/// Lowers one piece of a program. Its globals start with what earlier pieces have left in those of
/// the same names.
pub(crate) type Piece<'a> = Box<dyn Fn() -> Module + Send + 'a>;

/// What a front end has accepted. Each method is given the sources that were checked.
///
/// The public `Program` holds one of these, and may be used inside `catch_unwind`.
pub(crate) trait CheckedProgram: UnwindSafe + RefUnwindSafe {
    /// The shared IR, before the optimiser has seen it.
    fn lower(&self, sources: &[Source]) -> Module;

    /// The same as modules that are run in turn, so that only a few need be in memory at a time.
    /// `None` if the program is best left whole.
    fn pieces<'a>(&'a self, _sources: &'a [Source]) -> Option<Vec<Piece<'a>>> {
        None
    }

    fn needs(&self) -> Needs;

    /// The syntax tree as the XML of the language's course, if that has such a format.
    fn xml(&self, _sources: &[Source]) -> Option<String> {
        None
    }

    /// Each module's code for the course's stack machine, if the program was checked for it.
    fn stack_code(&self, _notation: Notation) -> Option<Vec<Listing>> {
        None
    }

    /// Writes the LLVM listing that the language's course has published, if there is one.
    fn write_published_llvm(&self, _output: &mut dyn Write) -> Option<io::Result<()>> {
        None
    }

    /// The same text, with the source of each line.
    fn published_llvm(&self, _sources: &[Source]) -> Option<Listing> {
        None
    }

    /// The name and contents of a section that describes an object file to later builds.
    fn object_note(&self) -> Option<(&'static str, Vec<u8>)> {
        None
    }
}

/// The machine that a program is checked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Architecture {
    /// The one that advcalc runs on.
    Host,
    /// For UDF, also its course's 32-bit x86 and library, which have limits of their own.
    I386,
}

/// A way to write code for the stack machine.
#[derive(Clone, Copy)]
pub(crate) enum Notation {
    Postfix,
    Assembly,
    /// With source lines and Postfix instructions as comments.
    AnnotatedAssembly,
}

/// What a program's IR asks of whatever runs it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Needs {
    /// Integer arithmetic and printing, for which the C library is enough.
    Printing,
    /// 64-bit numbers, texts and streams, but no addresses. An interpreter can offer that.
    Values,
    /// Pointers, globals and the program's arguments: a real process.
    Process,
}
