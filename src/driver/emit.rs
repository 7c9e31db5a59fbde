//! Writes a checked program in one of the output formats.

use std::io::Write;
use std::path::Path;

use super::front_end::CheckedProgram;
use super::view::View;
use super::{Cpu, Error, Language, Program};
use crate::backend::cranelift::{self, Target};
use crate::backend::{Input, ifjcode, llvm};
use crate::lang::calc;
use crate::lang::udf::{self, Notation};
use crate::listing::{Annotation, Graph, Listing};
use crate::mir::{self, Optimisation};
use crate::opt::{self, Goal, History};

/// An output format for [`Program::emit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// LLVM IR as text. For an unoptimised AdvCalc++ or AdvCalc program, the text has the form that
    /// the course specifies.
    Llvm,
    /// The syntax tree.
    Ast,
    /// MIR, the intermediate representation that advcalc uses for all the compiled languages.
    Mir,
    /// Cranelift's IR.
    Clif,
    /// The machine code that [`Program::run`] would run, disassembled.
    Assembly,
    /// IFJcode20. Only IFJ20 programs support this format.
    IfjCode,
    /// The syntax tree as XML. Only a single UDF file supports this format.
    Xml,
    /// An object file, to be linked with the runtime.
    Object,
    /// Code for Postfix, the stack machine of the UDF course. The program must be a single UDF
    /// file, checked for [`Architecture::I386`](crate::Architecture::I386).
    Postfix,
    /// 32-bit x86 assembly for yasm, with the Postfix instructions as comments. The requirements
    /// are those of [`Format::Postfix`].
    I386,
    /// The type-checked tree, with its types and conversions.
    Typed,
    /// The tokens, as the parser receives them.
    Tokens,
    /// The syntax tree, in Graphviz's DOT language.
    AstDot,
    /// The control-flow graphs of [`Format::Mir`], in Graphviz's DOT language.
    CfgDot,
}

impl Program<'_> {
    /// Writes the program to `output` in `format`.
    ///
    /// Returns [`Error::Unsupported`] if the format does not apply to this program, if the program
    /// is in IFJcode20, or if it is an AdvCalc program with invalid lines.
    pub fn emit(&self, format: Format, output: &mut dyn Write) -> Result<(), Error> {
        if self.has_invalid_lines {
            return Err(Error::Unsupported("a program with invalid lines can only be run".into()));
        }
        self.checked()?;
        let text = match format {
            Format::Llvm if let Some(program) = self.with_published_llvm() => {
                return program.write_published_llvm(output).map_err(Error::Output);
            }
            Format::Xml => self.udf().and_then(udf::Program::xml).ok_or_else(|| {
                Error::Unsupported("only a single UDF file can be written as XML".into())
            })?,
            Format::Object => return output.write_all(&self.object(None)?).map_err(Error::Output),
            _ => self.view(format)?.text(self.sources),
        };
        output.write_all(text.as_bytes()).map_err(Error::Output)
    }

    /// Returns the program in `format`, as a view that can be restricted to one function.
    pub(crate) fn view(&self, format: Format) -> Result<View, Error> {
        Ok(match format {
            Format::AstDot => View::Graphs(self.options.syntax_tree(self.sources)?.graphs()),
            Format::CfgDot => View::Graphs(self.flow_graphs()?),
            _ => View::Listing(self.listing(format)?),
        })
    }

    /// Returns the changes that the optimiser makes to each function, from `-O0` to `-O1`.
    pub(crate) fn histories(&self) -> Result<Vec<History>, Error> {
        let [unoptimised, optimised] = [Optimisation::None, Optimisation::Full]
            .map(|level| self.checked().map(|program| program.lower(self.sources, level)));
        Ok(opt::histories(&unoptimised?, optimised?))
    }

    pub(crate) fn flow_graphs(&self) -> Result<Vec<Graph>, Error> {
        Ok(mir::graphs(&self.module(Goal::Machine)?))
    }

    /// Returns the program in `format`, as a listing whose lines record their source locations.
    pub(crate) fn listing(&self, format: Format) -> Result<Listing, Error> {
        match format {
            Format::Tokens => self.options.tokens(self.sources),
            Format::Ast => Ok(self.options.syntax_tree(self.sources)?.listing()),
            Format::Typed => Ok(self.checked()?.typed_tree(self.sources).listing()),
            Format::Mir => Ok(mir::listing(&self.module(Goal::Machine)?)),
            Format::Clif => self.cranelift_listing(cranelift::clif),
            Format::Assembly => self.cranelift_listing(cranelift::assembly),
            Format::Llvm => self.llvm(),
            Format::IfjCode => self.ifjcode(),
            Format::Postfix => self.only_module_as(Notation::Postfix),
            Format::I386 => self.only_module_as(Notation::AnnotatedAssembly),
            _ => Err(Error::Unsupported("cannot select a function in this format".into())),
        }
    }

    /// Returns a listing as [`Self::listing`] does, but accepts several files for Postfix and i386.
    /// There each file is a separate module, and the listings of the modules are concatenated.
    pub(crate) fn listing_of_all_files(&self, format: Format) -> Result<Listing, Error> {
        let notation = match format {
            Format::Postfix => Notation::Postfix,
            Format::I386 => Notation::AnnotatedAssembly,
            _ => return self.listing(format),
        };
        let mut whole = Listing::new(Annotation::NONE);
        self.modules_as(notation)?.into_iter().for_each(|module| whole.append(module));
        Ok(whole)
    }

    /// Returns the i386 assembly of each source, without comments.
    pub(crate) fn assemblies_for_yasm(&self) -> Result<Vec<String>, Error> {
        Ok(self.modules_as(Notation::Assembly)?.iter().map(|module| module.text().into()).collect())
    }

    /// Returns the i386 assembly of a program that has a single source, without comments.
    pub(crate) fn assembly_for_yasm(&self) -> Result<String, Error> {
        Ok(self.only_module_as(Notation::Assembly)?.text().into())
    }

    /// Returns the Postfix code of each source, written in `notation`.
    fn modules_as(&self, notation: Notation) -> Result<Vec<Listing>, Error> {
        self.checked()?;
        self.udf().and_then(|udf| udf.stack_code(notation)).ok_or_else(|| {
            Error::Unsupported(match self.options.language {
                Language::Udf => "Postfix and i386 code need `Architecture::I386`".into(),
                other => format!("only UDF compiles to Postfix and i386, and this is {other}"),
            })
        })
    }

    /// Returns the Postfix code of a program that has a single source, written in `notation`.
    fn only_module_as(&self, notation: Notation) -> Result<Listing, Error> {
        let Ok([only]) = <[Listing; 1]>::try_from(self.modules_as(notation)?) else {
            let reason = "for Postfix and i386, each file is a module; compile one at a time";
            return Err(Error::Unsupported(reason.into()));
        };
        Ok(only)
    }

    fn udf(&self) -> Option<&udf::Program> {
        if let Ok(CheckedProgram::Udf(program)) = self.checked() { Some(program) } else { None }
    }

    /// Returns the calculator program if its LLVM IR must have the form that the course published.
    fn with_published_llvm(&self) -> Option<&calc::Program> {
        let program = self.as_calculator()?;
        let is_optimised = self.options.optimisation == Optimisation::Full;
        (program.has_published_llvm() && !is_optimised).then_some(program)
    }

    fn llvm(&self) -> Result<Listing, Error> {
        if let Some(program) = self.with_published_llvm() {
            return Ok(program.published_llvm());
        }
        let support = match self.checked()? {
            CheckedProgram::Calc(program) if !program.needs_runtime() => llvm::Support::CLibrary,
            _ => llvm::Support::Runtime,
        };
        Ok(llvm::emit(self.input(&self.machine_module()?), support))
    }

    fn cranelift_listing(
        &self,
        list: fn(Input) -> cranelift::Result<Listing>,
    ) -> Result<Listing, Error> {
        list(self.input(&self.machine_module()?)).map_err(Error::from_cranelift)
    }

    fn ifjcode(&self) -> Result<Listing, Error> {
        if !matches!(self.checked()?, CheckedProgram::Ifj20(_)) {
            let reason =
                format!("only IFJ20 compiles to IFJcode20, and this is {}", self.options.language);
            return Err(Error::Unsupported(reason));
        }
        Ok(ifjcode::emit(&self.module(Goal::Interpreter)?))
    }

    /// Compiles the program to an object file. If `debug_folder` is given, the object has debug
    /// information, in which the names of the sources are relative to that folder.
    pub(crate) fn object(&self, debug_folder: Option<&Path>) -> Result<Vec<u8>, Error> {
        let note = self.udf().map(udf::Program::object_note);
        let target = match self.options.cpu {
            Cpu::Baseline => Target::BaselineObject,
            Cpu::Native => Target::NativeObject,
        };
        let module = &self.machine_module()?;
        cranelift::object::compile(Input { debug_folder, ..self.input(module) }, target, note)
            .map_err(Error::from_cranelift)
    }
}
