//! Checks the user's own tests (`--tests`), which are called stored tests, and runs them through
//! the student's compiler.
//!
//! To *check* a test is to compare what it expects with the result of advcalc's reference
//! interpreter (its assessment). This comes first, because students' expectations are often wrong,
//! or assume more than the course specifies.

use super::behaviour::are_graded_alike;
use super::finding::{Finding, Heading, record};
use super::harness::{Harness, PassStatistics};
use super::{Notice, STORED_TOPIC};
use crate::Language;
use crate::judge::generate::{Case, Course, TestProgram};
use crate::judge::reference::{Assessment, Expectation, ExpectedRejection, ExpectedRun};

/// The reference interpreter's step limit for a stored test, which takes about a second to reach.
const MAX_STEPS: u64 = 10_000_000;

/// A test as it was read from the user's files.
#[derive(Clone)]
pub(crate) struct StoredTest {
    pub name: String,
    pub program: TestProgram,
    pub output: Option<Vec<u8>>,
    /// The allowed exit statuses, either of the compiler or of the compiled program.
    pub statuses: Option<Vec<u8>>,
    /// The heading, if the test is a finding that was saved.
    pub heading: Option<Heading>,
    /// The name of the test's input file, if that file is missing.
    pub missing_input: Option<String>,
}

pub(super) struct CheckedTest {
    pub name: String,
    pub case: Case,
    /// The unspecified behaviour that the test depends on. If there is any, a failure proves
    /// nothing.
    unspecified: Option<&'static str>,
    heading: Option<Heading>,
    /// The message of the first error that advcalc reports for the program.
    first_error: Option<String>,
}

impl CheckedTest {
    /// Returns whether the test can be treated like a generated valid program.
    pub fn is_ordinary(&self) -> bool {
        self.case.error_code.is_none() && self.unspecified.is_none() && self.heading.is_none()
    }
}

/// Compares a stored test with the reference interpreter's assessment. Returns the test to run, or
/// a notice that says why it is skipped.
pub(super) fn check(course: Course, stored: StoredTest) -> Result<CheckedTest, Notice> {
    let skipped = |reason: &'static str, detail: &str| Notice {
        reason,
        test: stored.name.clone(),
        detail: detail.into(),
    };
    if let Some(file) = &stored.missing_input {
        return Err(skipped("not run because the input file is missing", file));
    }
    let Some(assessment) = course.assess(&stored.program, MAX_STEPS) else {
        return Err(skipped("not run because the program is too large", ""));
    };
    if assessment.needs_extension {
        return Err(skipped("not run because the program uses an extension that is off", ""));
    }
    let mut unspecified = assessment.unspecified;
    let expectation = match &assessment.expectation {
        Some(reference) => {
            if let Some(difference) = stored.difference(course, reference, &assessment) {
                return Err(skipped(
                    "not run because advcalc expects a different result",
                    &difference,
                ));
            }
            stored.widened(reference.clone(), &assessment)
        }
        None if stored.output.is_some() => {
            let statuses = stored.statuses.clone().unwrap_or(vec![0]);
            unspecified = unspecified.or((statuses != [0]).then_some("a run-time error"));
            Expectation {
                rejection: ExpectedRejection::Never,
                run: Some(ExpectedRun { output: stored.output.clone(), statuses }),
            }
        }
        None => {
            return Err(skipped(
                "not run because there is no `.out` file, and advcalc cannot compute the output",
                "",
            ));
        }
    };
    let first_error = assessment.errors.first().map(|error| error.message().to_owned());
    let case = course.case_from(stored.program, expectation, assessment);
    Ok(CheckedTest { name: stored.name, case, unspecified, heading: stored.heading, first_error })
}

impl StoredTest {
    /// Describes how the test's expectation contradicts the reference interpreter's, if it does.
    fn difference(
        &self,
        course: Course,
        reference: &Expectation,
        assessment: &Assessment,
    ) -> Option<String> {
        // A test with an output but no status expects the status 0.
        let listed = self.statuses.as_deref().or(self.output.as_ref().map(|_| &[0][..]))?;
        let allows = |&status: &u8| match (course.language, &reference.run) {
            (Language::Ifj20, Some(run)) => run.statuses.contains(&status),
            (_, Some(_)) => true,
            (_, None) => reference.rejection.allows(status),
        };
        if !listed.iter().any(allows) {
            let ours = assessment.errors.first().map_or("it is valid", |error| error.message());
            return Some(format!("it expects the status {}, but {ours}", listed.first()?));
        }
        let ours = reference.run.as_ref()?.output.as_ref()?;
        let theirs = self.output.as_ref()?;
        (!are_graded_alike(ours, theirs, course.language)).then(|| "the outputs differ".into())
    }

    /// Returns the expectation, widened so that an invalid program may be rejected with any status
    /// that either the test or the reference interpreter allows.
    fn widened(&self, mut reference: Expectation, assessment: &Assessment) -> Expectation {
        let (ExpectedRejection::With(ours), None) = (&mut reference.rejection, &reference.run)
        else {
            return reference;
        };
        match &self.statuses {
            // A saved finding already lists all its acceptable statuses.
            Some(listed) if self.heading.is_some() => ours.clone_from(listed),
            Some(listed) => ours.extend(listed.iter().filter(|&&status| status != 0)),
            // A lexical or syntax error (status 1 or 2) may hide another error with a different
            // status, which the compiler may report instead.
            None if assessment.errors.iter().any(|error| error.exit_status() <= 2) => {
                reference.rejection = ExpectedRejection::Any
            }
            None => {}
        }
        if let ExpectedRejection::With(statuses) = &mut reference.rejection {
            statuses.sort_unstable();
            statuses.dedup();
        }
        reference
    }
}

/// Runs the tests that are not ordinary (see [`CheckedTest::is_ordinary`]). The failure of a saved
/// finding joins an existing finding with the same title. Any other failure joins one that has the
/// same error code and could explain the symptom.
pub(super) fn try_tests(
    harness: &Harness,
    tests: &[CheckedTest],
    findings: &mut Vec<Finding>,
    statistics: &mut PassStatistics,
) -> Vec<Notice> {
    let outcomes =
        harness.try_all("stored tests", tests.iter().map(|test| &test.case).collect(), usize::MAX);
    let mut notices = Vec::new();
    for (test, outcome) in tests.iter().zip(outcomes) {
        if let (Some(behaviour), Some(false)) = (test.unspecified, outcome.has_passed()) {
            let reason = "failed, but not counted because the course does not specify the result";
            notices.push(Notice { reason, test: test.name.clone(), detail: behaviour.into() });
            continue;
        }
        outcome
            .has_passed()
            .into_iter()
            .for_each(|has_passed| statistics.count([STORED_TOPIC], has_passed));
        let Some(failure) = outcome.failure() else { continue };
        let symptom = failure.symptom;
        let is_known = |finding: &&mut Finding| match &test.heading {
            Some(heading) => finding.heading.title == heading.title,
            None => {
                finding.could_explain(failure.symptom)
                    && finding.case.error_code == test.case.error_code
            }
        };
        if let Some(known) = findings.iter_mut().find(is_known) {
            known.count(Some(test.name.clone()));
        } else if let Some(finding) = harness.confirm(failure) {
            let first_error = test.first_error.as_deref().unwrap_or_default();
            let unexplained = Heading::unexplained(&finding.case, symptom);
            let title = format!("{}: {first_error}", unexplained.title);
            let heading = test.heading.clone().unwrap_or(Heading { title, ..unexplained });
            record(findings, Finding { tests: vec![test.name.clone()], ..finding }.headed(heading));
        }
    }
    notices
}
