//! Ties the published listing to the source afterwards, so that writing it stays quick.

use super::write;
use crate::lang::calc::typed::{Program, Step};
use crate::listing::{Annotation, Listing};
use crate::source::{Location, Source};

pub(crate) fn with_sources(program: &Program, source: &Source) -> Listing {
    let mut text = Vec::new();
    // Writing to a vector cannot fail.
    let _ = write(program, &mut text);
    let text = String::from_utf8_lossy(&text);
    let mut lines = text.lines();
    let mut listing = Listing::new(Annotation::NONE);
    for line in lines.by_ref() {
        if line.starts_with("define") {
            listing.enter(Some("main".into()));
            listing.push_line(line);
            break;
        }
        listing.push_line(line);
    }
    for step in &program.steps.list {
        let &Step::Statement { line: number } = step else { continue };
        listing.come_from(Some(Location { file: 0, span: source.line_span(number) }.into()));
        // Only the last line of a statement, which stores or prints, defines nothing.
        for line in lines.by_ref() {
            listing.push_line(line);
            if !line.starts_with('%') {
                break;
            }
        }
    }
    listing.come_from(None);
    lines.for_each(|line| listing.push_line(line));
    listing
}
