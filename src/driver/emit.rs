//! Writes a checked program out.

use std::io::Write;

use super::{Checked, Cpu, Error, Language, Program};
use crate::backend::cranelift::{self, Listing, Target};
use crate::backend::{ifjcode, llvm};
use crate::lang::udf::interface;
use crate::lang::{calc, ifj20, udf};
use crate::mir::Optimisation;
use crate::opt::Goal;

/// A form in which a program can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// LLVM IR. For a calculator program that is not optimised, it is the course's listing.
    Llvm,
    /// The syntax tree.
    Ast,
    /// The shared intermediate representation.
    Mir,
    /// Cranelift's IR.
    Clif,
    /// The machine code that Cranelift generates, as text.
    Assembly,
    /// IFJcode20; only for IFJ20.
    IfjCode,
    /// The syntax tree as XML; only for UDF.
    Xml,
    /// An object file, to be linked with the runtime.
    Object,
}

impl Program<'_> {
    /// Writes the program in `format`.
    pub fn emit(&self, format: Format, output: &mut dyn Write) -> Result<(), Error> {
        if let Checked::Calculator(program) = &self.code {
            if program.faulty_lines().next().is_some() {
                return Err(Error::Unsupported(
                    "a program with faulty lines can only be run".into(),
                ));
            }
            // The listing is many times the size of its source, so it is written as it is made.
            if format == Format::Llvm && self.optimisation == Optimisation::None {
                return calc::listing::write(program, output).map_err(Error::Output);
            }
        }
        output.write_all(&self.bytes(format)?).map_err(Error::Output)
    }

    fn bytes(&self, format: Format) -> Result<Vec<u8>, Error> {
        let listing = |kind| {
            cranelift::listing(&self.machine_module()?, self.optimisation, kind)
                .map_err(Error::from_cranelift)
        };
        let text = match (format, self.language) {
            (Format::Object, _) => return self.object(),
            (Format::Llvm, language) => llvm::emit(
                &self.machine_module()?,
                self.optimisation,
                if language.is_calculator() {
                    llvm::Support::CLibrary
                } else {
                    llvm::Support::Runtime
                },
            ),
            (Format::Mir, _) => self.module(Goal::Machine)?.to_string(),
            (Format::Clif, _) => listing(Listing::Clif)?,
            (Format::Assembly, _) => listing(Listing::Assembly)?,
            (Format::Ast, Language::Ifj20) => ifj20::syntax_tree(&self.sources[0]),
            (Format::Ast, Language::Udf) => self.sources.iter().map(udf::syntax_tree).collect(),
            (Format::Ast, Language::IfjCode20) => {
                return Err(Error::Unsupported("IFJcode20 has no syntax tree".into()));
            }
            (Format::Ast, language) => {
                calc::syntax_tree(self.sources[0].text(), language.dialect())
            }
            (Format::Xml, Language::Udf) if let [source] = self.sources => udf::xml(source),
            (Format::Xml, _) => {
                return Err(Error::Unsupported(
                    "only a single UDF file can be written as XML".into(),
                ));
            }
            (Format::IfjCode, Language::Ifj20) => {
                let source = &self.sources[0];
                ifjcode::emit(&self.module(Goal::Interpreter)?, &|line| {
                    source.line_span(line).of(source.text())
                })
            }
            (Format::IfjCode, language) => {
                return Err(Error::Unsupported(format!(
                    "only IFJ20 compiles to IFJcode20, and this is {language}"
                )));
            }
        };
        Ok(text.into_bytes())
    }

    fn object(&self) -> Result<Vec<u8>, Error> {
        let description = if let Checked::Module(_, Some(interface)) = &self.code {
            Some(interface.encode())
        } else {
            None
        };
        let note = description.as_deref().map(|bytes| (interface::SECTION, bytes));
        let target = match self.cpu {
            Cpu::Baseline => Target::BaselineObject,
            Cpu::Native => Target::NativeObject,
        };
        cranelift::object::compile(&self.machine_module()?, self.optimisation, target, note)
            .map_err(Error::from_cranelift)
    }
}
