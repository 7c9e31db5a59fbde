//! Findings, each of which describes one bug in a student's compiler, and shows it with a *case*: a
//! test program together with what the course expects of it.

use super::behaviour::{Behaviour, FailedCase, Symptom};
use crate::judge::generate::Case;

pub(crate) struct Finding {
    pub title: String,
    /// The requirement of the course that the compiler breaks.
    pub rule: String,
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
        let [title, rule] = Default::default();
        Self {
            title,
            rule,
            kind,
            case,
            behaviour,
            code: None,
            explanation: None,
            failures: 1,
            tests: Vec::new(),
        }
    }

    pub(super) fn of(kind: FindingKind, failure: FailedCase) -> Self {
        Self { code: failure.code, ..Self::new(kind, failure.case, failure.behaviour) }
    }

    /// Sets the title and the rule. A flaky finding gets a fixed title and rule instead, because
    /// its apparent cause may be a coincidence.
    pub fn titled(self, title: impl Into<String>, rule: impl Into<String>) -> Self {
        if self.kind == FindingKind::Flaky {
            let title = "a flaky failure, which happens only in some runs".into();
            let rule = "a program must have the same result in every run; look for memory that is \
                        read before it is set, or after it is freed";
            return Self { title, rule: rule.into(), ..self };
        }
        Self { title: title.into(), rule: rule.into(), ..self }
    }

    /// Returns whether the finding is about an invalid program, and could also explain this symptom
    /// on another invalid program.
    pub(super) fn could_explain(&self, symptom: Symptom) -> bool {
        self.case.error_code.is_some()
            && (self.kind == FindingKind::Failure(symptom) || self.kind == FindingKind::Flaky)
    }

    /// Attributes one more failure to the finding. `test` is its name, if it is a stored test.
    pub(super) fn count(&mut self, test: Option<String>) {
        self.failures += 1;
        self.tests.extend(test);
    }

    pub(super) fn merge(&mut self, other: Finding) {
        self.failures += other.failures;
        self.tests.extend(other.tests);
    }
}

/// Adds the finding to the list, or merges it into an earlier finding with the same title.
pub(super) fn record(findings: &mut Vec<Finding>, finding: Finding) {
    match findings.iter_mut().find(|earlier| earlier.title == finding.title) {
        Some(earlier) => earlier.merge(finding),
        None => findings.push(finding),
    }
}
