//! Findings, each of which describes one bug in a student's compiler, and shows it with a *case*: a
//! test program together with what the course expects of it.

use super::behaviour::{Behaviour, FailedCase, Symptom};
use crate::judge::generate::{Case, TestProgram};

pub(super) const VALID_RULE: &str = "a valid program must compile and run";
pub(super) const REJECTION_RULE: &str =
    "each error must be detected, and reported as the course specifies";
pub(super) const SIMPLEST_ID: &str = "simplest-program";
pub(super) const MEMORY_ID: &str = "memory-error";
pub(super) const FLAKY_ID: &str = "flaky";
/// The maximum number of further examples that a finding keeps.
const MAX_RELATED: usize = 8;

/// What a finding says about its bug.
#[derive(Clone, Default)]
pub(crate) struct Heading {
    /// A short name for the cause, which is the same for every compiler and seed. If it has several
    /// parts, joined by `+`, the bug needs all of them.
    pub id: String,
    pub title: String,
    /// The requirement of the course that the compiler breaks.
    pub rule: String,
    /// Whether experiments support the title. If not, the title describes only the symptom.
    pub is_confirmed: bool,
}

impl Heading {
    pub fn new(id: impl Into<String>, title: impl Into<String>, rule: impl Into<String>) -> Self {
        Self { id: id.into(), title: title.into(), rule: rule.into(), is_confirmed: true }
    }

    /// Returns the heading for a failure whose cause is not known.
    pub(super) fn unexplained(case: &Case, symptom: Symptom) -> Self {
        let (subject, rule) = match case.error_code {
            None => ("a valid program", VALID_RULE),
            Some(_) => ("an invalid program", REJECTION_RULE),
        };
        let title = format!("{subject} {}", symptom.predicate());
        Self { is_confirmed: false, ..Self::new(unexplained_id(symptom), title, rule) }
    }

    /// Returns whether the id names a cause, so that two findings with it are about the same bug.
    pub fn names_cause(&self) -> bool {
        !Symptom::ALL.into_iter().any(|symptom| self.id == unexplained_id(symptom))
    }
}

/// Returns the words of a text in lower case, joined by hyphens.
pub(crate) fn slug(text: &str) -> String {
    let words = text.split(|letter: char| !letter.is_ascii_alphanumeric());
    Vec::from_iter(words.filter(|word| !word.is_empty())).join("-").to_lowercase()
}

pub(super) fn unexplained_id(symptom: Symptom) -> String {
    format!("unexplained-{}", symptom.name())
}

#[derive(Clone)]
pub(crate) struct Finding {
    pub heading: Heading,
    pub kind: FindingKind,
    /// The smallest known case that shows the bug.
    pub case: Case,
    pub behaviour: Behaviour,
    /// The LLVM IR that an AdvCalc++ compiler generated for the case.
    pub code: Option<Vec<u8>>,
    /// A text that shows where that code goes wrong.
    pub explanation: Option<String>,
    /// The number of failures that are attributed to the bug.
    pub failures: usize,
    /// The names of the stored tests that failed because of the bug.
    pub tests: Vec<String>,
    /// Further examples, which look different but probably show the same bug.
    pub related: Vec<Finding>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FindingKind {
    Failure(Symptom),
    /// One case fails in some runs and passes in others.
    Flaky,
    /// The compiler does not take its input or deliver its results as the course specifies.
    Contract,
}

impl FindingKind {
    pub fn name(self) -> &'static str {
        match self {
            FindingKind::Failure(symptom) => symptom.name(),
            FindingKind::Flaky => "flaky",
            FindingKind::Contract => "contract",
        }
    }
}

impl Finding {
    pub fn new(kind: FindingKind, case: Case, behaviour: Behaviour) -> Self {
        Self {
            heading: Heading::default(),
            kind,
            case,
            behaviour,
            code: None,
            explanation: None,
            failures: 1,
            tests: Vec::new(),
            related: Vec::new(),
        }
    }

    pub(super) fn of(failure: &FailedCase) -> Self {
        let FailedCase { case, behaviour, symptom, code, .. } = failure.clone();
        Self { code, ..Self::new(FindingKind::Failure(symptom), case, behaviour) }
    }

    /// Sets the heading. A flaky finding gets a fixed one instead, because its apparent cause may
    /// be a coincidence.
    pub fn headed(self, heading: Heading) -> Self {
        if self.kind != FindingKind::Flaky {
            return Self { heading, ..self };
        }
        let title = "a flaky failure, which happens only in some runs";
        let rule = "a program must have the same result in every run; look for memory that is \
                    read before it is set, or after it is freed";
        Self {
            heading: Heading { is_confirmed: false, ..Heading::new(FLAKY_ID, title, rule) },
            ..self
        }
    }

    /// Returns whether the finding is about an invalid program, and could also explain this symptom
    /// on another invalid program.
    pub(super) fn could_explain(&self, symptom: Symptom) -> bool {
        let has_symptom = [FindingKind::Failure(symptom), FindingKind::Flaky].contains(&self.kind);
        (self.case.error_code.is_some() && has_symptom)
            || self.related.iter().any(|related| related.could_explain(symptom))
    }

    /// Attributes one more failure to the finding. `test` is its name, if it is a stored test.
    pub(super) fn count(&mut self, test: Option<String>) {
        self.failures += 1;
        self.tests.extend(test);
    }

    pub(super) fn merge(&mut self, mut other: Finding) {
        self.failures += other.failures;
        self.tests.append(&mut other.tests);
        let further = std::mem::take(&mut other.related);
        for example in [other].into_iter().chain(further) {
            if self.related.len() < MAX_RELATED && !self.shows(&example.case.program) {
                self.related.push(example);
            }
        }
    }

    /// Returns whether the finding is about the same bug as one from an earlier run.
    pub(super) fn is_about(&self, earlier: &Heading, program: &TestProgram) -> bool {
        let Heading { id, title, .. } = &self.heading;
        (self.heading.names_cause() && *id == earlier.id)
            || (self.heading.is_confirmed && *title == earlier.title)
            || (self.kind != FindingKind::Contract && self.shows(program))
    }

    /// Returns whether the program is one of the finding's examples.
    fn shows(&self, program: &TestProgram) -> bool {
        self.case.program == *program || self.related.iter().any(|each| each.shows(program))
    }
}

/// Adds the finding to the list, or merges it into an earlier finding about the same cause.
pub(super) fn record(findings: &mut Vec<Finding>, finding: Finding) {
    match findings
        .iter_mut()
        .find(|earlier| finding.heading.names_cause() && earlier.heading.id == finding.heading.id)
    {
        Some(earlier) => earlier.merge(finding),
        None => findings.push(finding),
    }
}
