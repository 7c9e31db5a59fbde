//! The back end for the course's own target: code for the Postfix stack machine, and the i386
//! assembly that this code expands into. The code is generated from the typed tree instead of from
//! MIR, so that it resembles the output of a student's compiler.

mod builder;
mod generate;
mod instruction;
mod messages;
mod symbols;
mod text;
mod yasm;

pub(super) use generate::generate;
pub(super) use instruction::Module;

use crate::lang::udf::Notation;
use crate::listing::Listing;

impl Module {
    pub(super) fn listing(&self, notation: Notation) -> Listing {
        match notation {
            Notation::Postfix => text::listing(self),
            Notation::Assembly => yasm::plain_listing(self),
            Notation::AnnotatedAssembly => yasm::annotated_listing(self),
        }
    }
}
