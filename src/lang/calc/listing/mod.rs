//! The LLVM listing in the course's published form, which students compare with their own output
//! byte for byte. It exists only for an AdvCalc++ or AdvCalc program that has no invalid line.

mod instructions;
mod printer;

use std::io::{self, Write};

use super::Program;
use crate::listing::{Annotation, Listing};
use crate::parallel::Ordered;
use crate::source::Location;
use instructions::BatchCode;
use printer::Templates;

const START: &str = "define i32 @main() {\n";
const END: &str = "ret i32 0\n}\n";

impl Program {
    /// Returns whether the course has published an LLVM form for this dialect.
    pub fn has_published_llvm(&self) -> bool {
        !self.dialect.is_bits
    }

    /// Writes the listing one batch at a time, because it is many times larger than its source.
    pub fn write_published_llvm(&self, output: &mut dyn Write) -> io::Result<()> {
        let templates = &Templates::of(self);
        output.write_all((templates.declarations.clone() + START).as_bytes())?;
        let print = |batch, next_register: Ordered<usize>| {
            let code = BatchCode::of(batch);
            // A batch depends on the earlier batches only for the number of its first register.
            let first =
                next_register.with(|next| std::mem::replace(next, *next + code.register_count));
            templates.text(&code, first)
        };
        let write = |text: Vec<u8>| output.write_all(&text);
        self.cores().pipeline(self.batches.iter(), 1, print, write)?;
        output.write_all(END.as_bytes())
    }

    /// Returns the published listing, with the source location of each line.
    pub fn published_llvm(&self) -> Listing {
        let templates = &Templates::of(self);
        let mut listing = Listing::new(Annotation::NONE);
        templates.declarations.lines().for_each(|line| listing.push_line(line));
        listing.enter(Some("main".into()));
        listing.push_line(START.trim_end());
        let mut next_register = 1;
        for code in self.batches.iter().map(BatchCode::of) {
            let text = templates.text(&code, next_register);
            next_register += code.register_count;
            for (line, (_, span)) in String::from_utf8_lossy(&text).lines().zip(code.instructions) {
                listing.set_provenance(Some(Location { file: 0, span }.into()));
                listing.push_line(line);
            }
        }
        listing.set_provenance(None);
        END.lines().for_each(|line| listing.push_line(line));
        listing
    }
}
