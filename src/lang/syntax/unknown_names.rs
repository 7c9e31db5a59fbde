//! Reports each unknown name once, with the best guess at what was meant.

use rustc_hash::FxHashMap;

use super::builder::Name;
use crate::diagnostics::{Diagnostic, Diagnostics, Edit, quoted};
use crate::source::Span;

/// A keyword or built-in of another language, which this language parses as an ordinary name.
pub(crate) struct ForeignWord {
    pub words: &'static [&'static str],
    pub help: &'static str,
    pub replacement: Option<&'static str>,
}

/// The evidence about what an unknown name was meant to be.
#[derive(Default)]
pub(crate) struct Clues<'a> {
    /// A visible name with a similar spelling, and the span of its definition.
    pub similar: Option<(&'a str, Option<Span>)>,
    /// The definition of the name in a scope that has already ended.
    pub closed: Option<Span>,
    pub joined: Option<(&'a str, &'a str)>,
    pub foreign: &'static [ForeignWord],
}

impl Clues<'_> {
    /// Adds the strongest clue to `diagnostic`. If there is no clue, its help is left unchanged.
    pub fn explain(self, diagnostic: Diagnostic, name: Name) -> Diagnostic {
        let differs_in_case =
            self.similar.is_some_and(|(other, _)| other.eq_ignore_ascii_case(name.text));
        let foreign = self.foreign.iter().find(|foreign| foreign.words.contains(&name.text));
        if !differs_in_case {
            if let Some(closed) = self.closed {
                return diagnostic
                    .label(closed, "this definition is no longer in scope")
                    .help("define it before that block, or pass it as an argument or a result");
            }
            if let Some(&ForeignWord { help, replacement, .. }) = foreign {
                return match replacement {
                    Some(word) => diagnostic.help_with(help, Edit::replace(name.span, word)),
                    None => diagnostic.help(help),
                };
            }
            if let Some((first, second)) = self.joined {
                let [first, second] = [first, second].map(quoted);
                return diagnostic.help(format!(
                    "is a `,` or an operator missing between {first} and {second}?"
                ));
            }
        }
        let Some((meant, place)) = self.similar else { return diagnostic };
        let label = if differs_in_case {
            "this differs only in letter case"
        } else {
            "this has a similar name"
        };
        place.into_iter().fold(diagnostic.suggest_spelling(Some(meant)), |diagnostic, place| {
            diagnostic.label(place, label)
        })
    }
}

/// The names that have been reported, each with the index of its diagnostic if that was kept.
#[derive(Default)]
pub(crate) struct UnknownNames<'a>(FxHashMap<&'a str, Option<usize>>);

impl<'a> UnknownNames<'a> {
    /// Reports the first use of a name. If that diagnostic suggests another spelling, each later
    /// use adds the same replacement to its edits.
    pub fn report(
        &mut self,
        name: Name<'a>,
        diagnostics: &mut Diagnostics,
        diagnostic: impl FnOnce() -> Diagnostic,
    ) {
        match self.0.get(name.text) {
            None => drop(self.0.insert(name.text, diagnostics.amendable_error(diagnostic))),
            Some(None) => {}
            Some(&Some(number)) => {
                let first = diagnostics.amend(number);
                let respelling =
                    first.edit().filter(|edit| first.spans().next() == Some(edit.span));
                if let Some(replacement) = respelling.map(|edit| edit.replacement.clone()) {
                    first.add_edit(Edit::replace(name.span, replacement));
                }
            }
        }
    }

    /// Replaces the help in the diagnostic for `name`, after a later use has disproved that help.
    pub fn revise(&self, name: &str, diagnostics: &mut Diagnostics, help: &str) {
        if let Some(&Some(number)) = self.0.get(name) {
            let diagnostic = diagnostics.amend(number);
            *diagnostic = diagnostic.clone().help(help);
        }
    }
}
