//! The places in a program where an error can be put. Compilers often skip their checks in some of
//! them, such as unreachable code. The *default* placement is the body of the entry function, or
//! the whole input of a calculator.

use super::ListedError;
use super::notation::CatalogueEntry;
use crate::Language;
use crate::judge::generate::course::{Course, TestProgram};
use crate::judge::generate::text::indented;

#[derive(PartialEq)]
pub(crate) struct Placement {
    /// The end of a finding's title, such as "in a loop".
    pub title: &'static str,
    pub family: Family,
    /// The program's text, with the placeholders `TOP` and `BODY` for the parts of an entry.
    template: &'static str,
}

/// A group of placements that one bug is likely to affect together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Family {
    AmongLines,
    LineNumber,
    EndOfFile,
    /// Blocks, and code that never runs.
    Block,
    /// The only family that moves an entry's functions instead of its statements.
    LaterFunction,
}

use Family::{AmongLines, Block, EndOfFile, LaterFunction, LineNumber};

impl Family {
    pub fn id(self) -> &'static str {
        match self {
            AmongLines => "error-among-lines",
            LineNumber => "error-line-number",
            EndOfFile => "error-at-end-of-file",
            Block => "error-in-block-or-dead-code",
            LaterFunction => "error-with-later-function",
        }
    }

    pub fn rule(self) -> &'static str {
        match self {
            AmongLines | EndOfFile => {
                "each invalid line must be reported, and must not affect the other lines"
            }
            LineNumber => "lines are numbered from 1, and blank lines count too",
            Block => "all code is checked, whether or not it runs",
            LaterFunction => "the order of the functions makes no difference",
        }
    }
}

const fn placement(family: Family, title: &'static str, template: &'static str) -> Placement {
    Placement { title, family, template }
}

static CALCULATOR: [Placement; 10] = [
    placement(AmongLines, "before a valid line", "BODY1 + 2\n"),
    placement(AmongLines, "after a valid line", "1 + 2\nBODY"),
    placement(LineNumber, "after a blank line", "\nBODY"),
    placement(AmongLines, "after another error", "BODYBODY"),
    placement(EndOfFile, "in a last line without a line feed", "BODY∅"),
    placement(AmongLines, "before an assignment", "BODYz = (3)\nz\n"),
    placement(
        LineNumber,
        "on a line with a two-digit number",
        "1\n2\n3\n4\n5\n6\n7\n8\n9\n10\n11\nBODY",
    ),
    placement(AmongLines, "in a second assignment to a variable", "z = 7\nz = BODYz\n"),
    placement(AmongLines, "before a call", "BODYxor(1, (2))\n"),
    placement(AmongLines, "after an assignment", "z = 7\nBODYz\n"),
];

static IFJ20: [Placement; 6] = [
    placement(
        Block,
        "in a branch that is never taken",
        "TOPfunc main() {\nif 1 > 2 {\nBODY} else {\n}\n}\n",
    ),
    placement(Block, "after `return`", "TOPfunc main() {\nreturn\nBODY}\n"),
    placement(Block, "in a loop", "TOPfunc main() {\nfor z := 0; z < 1; z = z + 1 {\nBODY}\n}\n"),
    placement(
        Block,
        "in a function that is never called",
        "TOPfunc main() {\n}\nfunc h() {\nBODY}\n",
    ),
    placement(
        Block,
        "in an `else` block that never runs",
        "TOPfunc main() {\nif 1 < 2 {\n} else {\nBODY}\n}\n",
    ),
    placement(
        LaterFunction,
        "that involves a function which is defined later",
        "func main() {\nBODY}\nTOP",
    ),
];

static UDF: [Placement; 1] = [placement(
    Block,
    "in a branch that is never taken",
    "TOPpublic int udf() {\nif (0) {\nBODY}\nreturn 0;\n}\n",
)];

impl Course {
    fn placements(self) -> (&'static str, &'static [Placement]) {
        match self.language {
            Language::Ifj20 => ("TOPfunc main() {\nBODY}\n", &IFJ20),
            Language::Udf => ("TOPpublic int udf() {\nBODYreturn 0;\n}\n", &UDF),
            _ => ("BODY", &CALCULATOR),
        }
    }

    /// Returns the placements to try for an error, starting with the default (`None`). To save
    /// time, each error gets only some of the others, which are assigned in rotation.
    pub(super) fn placements_for(
        self,
        error: &ListedError,
        number: usize,
    ) -> Vec<Option<&'static Placement>> {
        let (for_top, for_body): (Vec<_>, Vec<_>) =
            self.placements().1.iter().partition(|placement| placement.family == LaterFunction);
        // Whether a compiler finds a syntax error seldom depends on where it is.
        let is_syntax_error =
            !self.is_calculator() && error.statuses.iter().all(|&status| status <= 2);
        let count = if is_syntax_error { 1 } else { 2 };
        let first_index = number * count % for_body.len();
        let in_rotation = for_body.into_iter().cycle().skip(first_index).take(count);
        let for_body = in_rotation.filter(|_| error.invalid.body != error.fixed.body);
        let for_top = for_top.into_iter().filter(|_| !error.invalid.top.is_empty());
        [None].into_iter().chain(for_body.chain(for_top).map(Some)).collect()
    }

    /// Builds the program for an entry in a placement. Returns `None` if the entry is a whole
    /// program and the placement is not the default.
    pub(super) fn placed(
        self,
        entry: &CatalogueEntry,
        placement: Option<&Placement>,
    ) -> Option<TestProgram> {
        let template = placement.map_or(self.placements().0, |placement| placement.template);
        let filled = template.replace("TOP", &entry.top).replace("BODY", &entry.body);
        let mut text = match self.language {
            _ if entry.is_whole => placement.is_none().then(|| indented(&entry.body))?,
            Language::Ifj20 => "package main\n".to_owned() + &indented(&filled),
            Language::Udf => indented(&filled),
            _ => filled,
        };
        if text.ends_with('∅') || entry.lacks_last_line_feed {
            text = text.trim_end_matches(['∅', '\n']).into();
        }
        Some(TestProgram { text: text.into(), input: entry.input.clone().into() })
    }
}
