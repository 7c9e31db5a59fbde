//! The course's own target: code for its stack machine, Postfix, and the i386 assembly that this
//! expands into. It is made from the typed tree and not from MIR, so that it reads like a student's.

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
