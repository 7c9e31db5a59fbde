//! Programs that are listed rather than generated: samples of each aspect, and single faults.
//!
//! Each line of a list is one entry; blank lines and those that start with `#` are skipped.
//!
//! | Notation | Meaning |
//! |---|---|
//! | `⏎`, `␣`, `⇥` | a line feed, a space, a tab |
//! | `∅` | at the end: the last line has no line feed |
//! | `«3×text»` | the text three times; in it, `№` counts in digits and `§` in letters |
//! | `top ‖ body` | functions or globals, and the statements of the first function to run |
//! | `!text` | a whole program |
//! | `entry ← lines` | its input |
//! | `⟦invalid¦fixed⟧` | a fault, and what makes the program valid |
//! | `= topic \| title \| rule \| statuses` | the kind of the faults below it |
//! | `entry → statuses` | a fault with statuses of its own |

mod notation;
mod placements;

use super::course::{Case, Course, Program, seeds};
use crate::Language;
use crate::judge::reference::{Expectation, Feature, Rejection};
use crate::parallel::Cores;
use notation::Entry;
pub(crate) use placements::Setting;

/// One fault of the catalogue, in one setting.
pub(crate) struct PlantedError {
    /// The same for all the settings of one fault.
    pub number: usize,
    pub kind: Feature,
    /// `None` for the plainest.
    pub setting: Option<&'static Setting>,
    pub invalid: Case,
    pub fixed: Case,
}

/// One line of a list of faults.
struct Fault {
    kind: Feature,
    statuses: Vec<u8>,
    invalid: Entry,
    fixed: Entry,
}

fn entries(list: &str) -> impl Iterator<Item = &str> {
    list.lines().filter(|line| !line.is_empty() && !line.starts_with("# "))
}

impl Course {
    fn lists(self) -> (&'static str, &'static str) {
        match self.language {
            Language::Ifj20 => (include_str!("ifj20.samples"), include_str!("ifj20.errors")),
            Language::Udf => (include_str!("udf.samples"), include_str!("udf.errors")),
            _ => (include_str!("calculator.samples"), include_str!("calculator.errors")),
        }
    }

    /// The plainest come first.
    pub fn samples(self) -> Vec<Case> {
        let sample = |line| self.valid_case(self.placed(&Entry::new(line), None)?);
        Cores::all().map(entries(self.lists().0).collect(), sample).into_iter().flatten().collect()
    }

    pub fn faults(self) -> Vec<PlantedError> {
        let numbered = self.listed_faults().into_iter().enumerate().collect();
        let in_settings = |(number, fault): (usize, Fault)| {
            let settings = self.settings_for(&fault, number).into_iter();
            Vec::from_iter(
                settings.filter_map(|setting| self.planted_error(&fault, number, setting)),
            )
        };
        Cores::all().map(numbered, in_settings).into_iter().flatten().collect()
    }

    /// The catalogue's in an order that the seed decides, and then damaged programs without end.
    pub fn invalid_cases(self, seed: u64) -> impl Iterator<Item = Case> {
        let mut numbered: Vec<_> = self.faults().into_iter().enumerate().collect();
        numbered.sort_by_cached_key(|(number, _)| seeds(seed, *number).u64(..));
        let damage =
            move |(number, valid): (usize, Case)| self.damaged_case(&valid.program, seed, number);
        let damaged = self.random_cases(seed).enumerate().filter_map(damage);
        numbered.into_iter().map(|(_, fault)| fault.invalid).chain(damaged)
    }

    fn listed_faults(self) -> Vec<Fault> {
        let numbers = |list: &str| list.split(' ').filter_map(|word| word.parse().ok()).collect();
        let mut kind = Feature { rank: 0, title: "", topic: "", rule: "" };
        let mut usual_statuses = "";
        let mut faults = Vec::new();
        for line in entries(self.lists().1) {
            if let Some(heading) = line.strip_prefix("= ") {
                let mut fields = heading.split(" | ");
                let [topic, title, rule, statuses] =
                    [(); 4].map(|()| fields.next().unwrap_or_default());
                kind = Feature { rank: kind.rank + 1, title, topic, rule };
                usual_statuses = statuses;
                continue;
            }
            let (line, statuses) = line.split_once(" → ").unwrap_or((line, usual_statuses));
            let [invalid, fixed] = notation::both_forms(line).map(|form| Entry::new(&form));
            faults.push(Fault { kind, statuses: numbers(statuses), invalid, fixed });
        }
        faults
    }

    /// `None` if either form is unfair there, or needs an extension that is off.
    fn planted_error(
        self,
        fault: &Fault,
        number: usize,
        setting: Option<&'static Setting>,
    ) -> Option<PlantedError> {
        let case = |program: Option<Program>| self.case(program?);
        let fixed =
            case(self.placed(&fault.fixed, setting)).filter(|case| case.error_code.is_none())?;
        let mut invalid =
            case(self.placed(&fault.invalid, setting)).filter(|case| case.error_code.is_some())?;
        if let Rejection::With(ours) = &invalid.expectation.rejection {
            // The setting may have taken the fault away, and left another.
            ours.iter().find(|status| fault.statuses.contains(status))?;
            invalid.expectation = Expectation::refused(Rejection::With(fault.statuses.clone()));
        }
        Some(PlantedError { number, kind: fault.kind, setting, invalid, fixed })
    }
}

#[cfg(test)]
mod tests {
    use super::{Course, Entry, entries};
    use crate::Language::{AdvCalc, AdvCalcPlusPlus, Ifj20, Udf};
    use crate::lang::ifj20::Extensions;
    use crate::{Options, Source};

    /// Each list, with the languages that share it.
    fn courses() -> [Vec<Course>; 3] {
        [&[AdvCalcPlusPlus, AdvCalc][..], &[Ifj20], &[Udf]].map(|languages| {
            languages
                .iter()
                .map(|&language| Course { language, extensions: Extensions::ALL })
                .collect()
        })
    }

    /// An entry with a slip in it would be left out without a word.
    #[test]
    fn every_entry_is_used() {
        let mut unused = Vec::new();
        for sharing in courses() {
            for line in entries(sharing[0].lists().0) {
                let case =
                    |course: &Course| course.valid_case(course.placed(&Entry::new(line), None)?);
                unused.extend(sharing.iter().find_map(case).is_none().then_some(line));
            }
            let lines = entries(sharing[0].lists().1).filter(|line| !line.starts_with("= "));
            for (line, fault) in lines.zip(sharing[0].listed_faults()) {
                let placed = |course: &Course| course.planted_error(&fault, 0, None);
                unused.extend(sharing.iter().find_map(placed).is_none().then_some(line));
            }
        }
        assert!(unused.is_empty(), "unfair, or not as listed:\n{}", unused.join("\n"));
    }

    #[test]
    fn our_own_status_is_among_those_listed() {
        let faults = Course { language: Ifj20, extensions: Extensions::ALL }.faults();
        assert!(faults.len() > 500);
        for fault in faults {
            let text = String::from_utf8(fault.invalid.program.text).unwrap();
            let sources = [Source::new("", text.as_str()).unwrap()];
            let status = crate::compile(&sources, &Options::new(Ifj20)).unwrap().status();
            assert!(fault.invalid.expectation.rejection.allows(status), "{status} for\n{text}");
        }
    }
}
