//! The catalogue: fixed lists of valid samples for each feature, and of programs with one error.
//!
//! Each line of a list is one entry. Blank lines and lines that start with `# ` are skipped.
//!
//! | Notation | Meaning |
//! |---|---|
//! | `⏎`, `␣`, `⇥` | a line feed, a space, a tab |
//! | `∅` | at the end: the last line has no line feed |
//! | `«3×text»` | the text three times; in it, `№` counts in digits, `§` in letters, and `¶` in length |
//! | `top ‖ body` | functions or globals, and the statements of the entry function |
//! | `!text` | a whole program |
//! | `entry ← lines` | an entry and its input |
//! | `⟦invalid¦fixed⟧` | an error, and the text that makes the program valid |
//! | `= topic \| id \| title \| rule \| statuses` | the kind of the errors below this line |
//! | `+ id \| title \| rule \| ids` | a family of kinds that a compiler may detect with one check |
//! | `entry → statuses` | an error with its own allowed exit statuses |

mod notation;
mod placements;

use super::course::{Case, Course, seeds};
use crate::Language;
use crate::judge::reference::{Expectation, ExpectedRejection, Feature};
use crate::lang::ifj20::Extensions;
use crate::parallel::Cores;
use notation::CatalogueEntry;
pub(crate) use placements::Placement;

/// One error from the catalogue in one [`Placement`], as an invalid program and its corrected form.
pub(crate) struct PlantedError {
    /// The index of the error in its list, which all its placements share.
    pub number: usize,
    pub kind: Feature,
    /// The place where the error was put, or `None` for the default placement.
    pub placement: Option<&'static Placement>,
    pub invalid: Case,
    pub fixed: Case,
}

/// Kinds of error that a compiler may detect with one check, and so miss because of one bug.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ErrorFamily {
    pub id: &'static str,
    pub title: &'static str,
    pub rule: &'static str,
    /// The ids of the kinds, separated by spaces.
    kinds: &'static str,
}

impl ErrorFamily {
    pub fn has(self, kind: Feature) -> bool {
        self.kinds.split(' ').any(|id| id == kind.name)
    }
}

/// One entry of a list of errors.
struct ListedError {
    kind: Feature,
    statuses: Vec<u8>,
    invalid: CatalogueEntry,
    fixed: CatalogueEntry,
}

fn entries(list: &str) -> impl Iterator<Item = &str> {
    list.lines().filter(|line| !line.is_empty() && !line.starts_with("# "))
}

fn fields<const COUNT: usize>(heading: &str) -> [&str; COUNT] {
    let mut fields = heading.split(" | ");
    [(); COUNT].map(|()| fields.next().unwrap_or_default())
}

impl Course {
    pub fn error_families(self) -> impl Iterator<Item = ErrorFamily> {
        let headings = entries(self.lists().1).filter_map(|line| line.strip_prefix("+ "));
        headings.map(fields).map(|[id, title, rule, kinds]| ErrorFamily { id, title, rule, kinds })
    }

    pub fn error_topics(self) -> impl Iterator<Item = &'static str> {
        entries(self.lists().1).filter_map(|line| Some(fields::<1>(line.strip_prefix("= ")?)[0]))
    }

    fn lists(self) -> (&'static str, &'static str) {
        match self.language {
            Language::Ifj20 => (include_str!("ifj20.samples"), include_str!("ifj20.errors")),
            Language::Udf => (include_str!("udf.samples"), include_str!("udf.errors")),
            _ => (include_str!("calculator.samples"), include_str!("calculator.errors")),
        }
    }

    /// Returns the valid samples, with the simplest first.
    pub fn samples(self) -> Vec<Case> {
        let sample = |line| self.valid_case(self.placed(&CatalogueEntry::new(line), None)?);
        Cores::all().map(entries(self.lists().0).collect(), sample).into_iter().flatten().collect()
    }

    pub fn planted_errors(self) -> Vec<PlantedError> {
        let numbered = self.listed_errors().into_iter().enumerate().collect();
        let in_placements = |(number, error): (usize, ListedError)| {
            let placements = self.placements_for(&error, number).into_iter();
            Vec::from_iter(
                placements.filter_map(|placement| self.planted_error(&error, number, placement)),
            )
        };
        Cores::all().map(numbered, in_placements).into_iter().flatten().collect()
    }

    /// Returns the catalogue's invalid programs, shuffled by the seed, and then an endless sequence
    /// of damaged programs.
    pub fn invalid_cases(self, seed: u64) -> impl Iterator<Item = Case> {
        let mut numbered: Vec<_> = self.planted_errors().into_iter().enumerate().collect();
        numbered.sort_by_cached_key(|(number, _)| seeds(seed, *number).u64(..));
        let damage =
            move |(number, valid): (usize, Case)| self.damaged_case(&valid.program, seed, number);
        let damaged = self.random_cases(seed).enumerate().filter_map(damage);
        numbered.into_iter().map(|(_, error)| error.invalid).chain(damaged)
    }

    fn listed_errors(self) -> Vec<ListedError> {
        let numbers = |list: &str| list.split(' ').filter_map(|word| word.parse().ok()).collect();
        let mut kind = Feature { rank: 0, name: "", title: "", topic: "", rule: "" };
        let mut default_statuses = "";
        let mut errors = Vec::new();
        for line in entries(self.lists().1).take_while(|line| !line.starts_with("+ ")) {
            if let Some(heading) = line.strip_prefix("= ") {
                let [topic, name, title, rule, statuses] = fields(heading);
                kind = Feature { rank: kind.rank + 1, name, title, topic, rule };
                default_statuses = statuses;
                continue;
            }
            let (line, statuses) = line.split_once(" → ").unwrap_or((line, default_statuses));
            let [invalid, fixed] =
                notation::both_forms(line).map(|form| CatalogueEntry::new(&form));
            errors.push(ListedError { kind, statuses: numbers(statuses), invalid, fixed });
        }
        errors
    }

    /// Puts an error in a placement. Returns `None` unless both of its forms are well defined
    /// there, only the invalid form has an error, and any status that is expected for it is listed.
    fn planted_error(
        self,
        error: &ListedError,
        number: usize,
        placement: Option<&'static Placement>,
    ) -> Option<PlantedError> {
        let fixed = self.valid_case(self.placed(&error.fixed, placement)?)?;
        // Recovery from a syntax error can leave what looks like an extension, such as an `if`
        // without `else`. The error is fair if it remains one with every extension.
        let program = self.placed(&error.invalid, placement)?;
        let extended = Course { extensions: Extensions::ALL, ..self };
        let as_syntax_error = || {
            extended
                .case(program.clone())
                .filter(|case| case.is_malformed() && error.statuses.contains(&2))
        };
        let mut invalid = self
            .case(program.clone())
            .or_else(as_syntax_error)
            .filter(|case| case.error_code.is_some())?;
        if let ExpectedRejection::With(ours) = &invalid.expectation.rejection {
            // The placement may have removed the intended error, and left a different one.
            ours.iter().find(|status| error.statuses.contains(status))?;
            invalid.expectation =
                Expectation::rejected(ExpectedRejection::With(error.statuses.clone()));
        }
        Some(PlantedError { number, kind: error.kind, placement, invalid, fixed })
    }
}

#[cfg(test)]
mod tests {
    use super::{CatalogueEntry, Course, entries};
    use crate::Language::{AdvCalc, AdvCalcPlusPlus, Ifj20, Udf};
    use crate::lang::ifj20::Extensions;
    use crate::{Options, Source};

    /// Returns the courses, grouped by the lists that they share.
    fn courses() -> [Vec<Course>; 3] {
        [&[AdvCalcPlusPlus, AdvCalc][..], &[Ifj20], &[Udf]].map(|languages| {
            languages
                .iter()
                .map(|&language| Course { language, extensions: Extensions::ALL })
                .collect()
        })
    }

    /// Checks for entries with a mistake in them, which would otherwise be skipped silently.
    #[test]
    fn every_entry_is_used() {
        let mut unused = Vec::new();
        for sharing in courses() {
            for line in entries(sharing[0].lists().0) {
                let case = |course: &Course| {
                    course.valid_case(course.placed(&CatalogueEntry::new(line), None)?)
                };
                unused.extend(sharing.iter().find_map(case).is_none().then_some(line));
            }
            let lines = entries(sharing[0].lists().1).filter(|line| !line.starts_with("= "));
            for (line, error) in lines.zip(sharing[0].listed_errors()) {
                let placed = |course: &Course| course.planted_error(&error, 0, None);
                unused.extend(sharing.iter().find_map(placed).is_none().then_some(line));
            }
        }
        assert!(unused.is_empty(), "not well defined, or not as listed:\n{}", unused.join("\n"));
    }

    #[test]
    fn a_line_break_after_else_is_an_error_without_extensions() {
        let errors = Course { language: Ifj20, extensions: Extensions::NONE }.planted_errors();
        let has = |text| {
            errors
                .iter()
                .any(|error| memchr::memmem::find(&error.invalid.program.text, text).is_some())
        };
        assert!(has(b"} else\n  {") && !has(b"= -a"));
    }

    #[test]
    fn families_list_only_known_kinds() {
        for course in courses().map(|sharing| sharing[0]) {
            let errors = course.listed_errors();
            for id in course.error_families().flat_map(|family| family.kinds.split(' ')) {
                assert!(errors.iter().any(|error| error.kind.name == id), "{id}");
            }
        }
    }

    #[test]
    fn our_own_status_is_among_those_listed() {
        let planted_errors =
            Course { language: Ifj20, extensions: Extensions::ALL }.planted_errors();
        assert!(planted_errors.len() > 500);
        for error in planted_errors {
            let text = String::from_utf8(error.invalid.program.text).unwrap();
            let sources = [Source::new("", text.as_str()).unwrap()];
            let status = crate::compile(&sources, &Options::new(Ifj20)).unwrap().status();
            assert!(error.invalid.expectation.rejection.allows(status), "{status} for\n{text}");
        }
    }
}
