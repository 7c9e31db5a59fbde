//! The course's own target: code for its stack machine, Postfix, and the i386 assembly that this
//! expands into. It is made from the typed tree and not from MIR, so that it reads like a student's.

mod builder;
mod generate;
mod instruction;
mod reports;
mod symbols;
mod text;
mod yasm;

pub(super) use generate::generate;
pub(super) use instruction::Module;

use crate::lang::front_end::Notation;
use crate::source::Source;

impl Module {
    pub(super) fn listing(&self, source: &Source, notation: Notation) -> String {
        let mut listing = String::new();
        let written = match notation {
            Notation::Postfix => text::write(self, source, &mut listing),
            Notation::Assembly => yasm::write(self, None, &mut listing),
            Notation::AnnotatedAssembly => yasm::write(self, Some(source), &mut listing),
        };
        written.expect("a string takes any text");
        listing
    }
}
