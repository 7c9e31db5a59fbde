//! Warnings for forms that the course's specification forbids, but that its interpreter accepts.

use std::collections::BTreeMap;

use crate::diagnostics::{Code, Diagnostic, Diagnostics, count_of, quoted};
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tolerated {
    IntWithoutDigits,
    /// An escape with fewer than three digits at the end of a string.
    ShortEscape,
    UnspecifiedInstruction,
}

/// The places where each form occurs. A compiler that emits a form usually emits it many times, so
/// each form gets a single warning.
#[derive(Default)]
pub(super) struct ToleratedUses(BTreeMap<Tolerated, Vec<Span>>);

impl ToleratedUses {
    pub fn add(&mut self, form: Tolerated, word: Span) {
        self.0.entry(form).or_default().push(word);
    }

    pub fn report(self, text: &[u8], diagnostics: &mut Diagnostics) {
        let mut forms: Vec<_> = self.0.into_iter().collect();
        forms.sort_by_key(|(_, words)| words[0].start);
        for (form, words) in forms {
            diagnostics.warning(|| warning(form, &words, text));
        }
    }
}

fn warning(form: Tolerated, words: &[Span], text: &[u8]) -> Diagnostic {
    let (problem, effect, help) = match form {
        Tolerated::IntWithoutDigits => ("has no digits", "reads this as 0", "write `int@0`"),
        Tolerated::ShortEscape => (
            "ends in an unfinished escape",
            "ignores the escape",
            r"write three digits after each `\`, as in `\009`; a backslash itself is `\092`",
        ),
        Tolerated::UnspecifiedInstruction => (
            "is not in the specification of IFJcode20",
            "accepts it anyway",
            "use only instructions from the specification, because other interpreters may not have this one",
        ),
    };
    let diagnostic =
        Diagnostic::new(Code::ToleratedForm, format!("{} {problem}", quoted(words[0].of(text))))
            .label(words[0], format!("the course's interpreter {effect}"))
            .help(help);
    match words.len() - 1 {
        0 => diagnostic,
        others => {
            diagnostic.note(format!("the program has {} like this", count_of(others, "more place")))
        }
    }
}
