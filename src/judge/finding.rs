//! What the judge has found.

use super::behaviour::{Behaviour, FailedCase, Symptom};
use crate::judge::generate::Case;

pub(crate) struct Finding {
    pub title: String,
    pub rule: String,
    pub kind: FindingKind,
    /// The smallest that shows it.
    pub case: Case,
    pub behaviour: Behaviour,
    /// How many failures are put down to it.
    pub failures: usize,
    /// The stored tests among them.
    pub tests: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FindingKind {
    Failure(Symptom),
    /// The same case both fails and passes.
    Flaky,
    /// The compiler is not called, or does not answer, as the course has it.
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
        Self { title, rule, kind, case, behaviour, failures: 1, tests: Vec::new() }
    }

    pub(super) fn of(kind: FindingKind, failure: FailedCase) -> Self {
        Self::new(kind, failure.case, failure.behaviour)
    }

    /// What a flaky failure seems to depend on may be chance, so it gets no other title.
    pub fn titled(self, title: impl Into<String>, rule: impl Into<String>) -> Self {
        if self.kind == FindingKind::Flaky {
            let title = "a flaky failure, which comes and goes".into();
            let rule = "the same program gives the same result each time; look for memory that is \
                        read before it is set, or after it is freed";
            return Self { title, rule: rule.into(), ..self };
        }
        Self { title: title.into(), rule: rule.into(), ..self }
    }

    /// Whether it is about a faulty program, and could account for this symptom on another.
    pub(super) fn could_explain(&self, symptom: Symptom) -> bool {
        self.case.error_code.is_some()
            && (self.kind == FindingKind::Failure(symptom) || self.kind == FindingKind::Flaky)
    }

    /// Puts one more failure down to it.
    pub(super) fn count(&mut self, test: Option<String>) {
        self.failures += 1;
        self.tests.extend(test);
    }

    pub(super) fn merge(&mut self, other: Finding) {
        self.failures += other.failures;
        self.tests.extend(other.tests);
    }
}

/// Adds the finding to the list, or to the one of the same title.
pub(super) fn record(findings: &mut Vec<Finding>, finding: Finding) {
    match findings.iter_mut().find(|earlier| earlier.title == finding.title) {
        Some(earlier) => earlier.merge(finding),
        None => findings.push(finding),
    }
}
