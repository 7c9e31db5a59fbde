//! Checks the user's own tests (`--tests`), which are called stored tests, and reports the
//! failures that the search for bugs does not handle.
//!
//! To *check* a test is to compare what it expects with the result of advcalc's reference
//! interpreter (its assessment). This comes first, because students' expectations are often wrong,
//! or assume more than the course specifies.

use super::Notice;
use super::behaviour::{FailedCase, are_graded_alike};
use super::finding::{Finding, Heading, record};
use super::harness::Harness;
use crate::judge::generate::{Case, Course, TestProgram};
use crate::judge::reference::{Assessment, Expectation, ExpectedRejection, ExpectedRun};
use crate::{Language, Source};

/// The reference interpreter's step limit for a stored test, which takes about a second to reach.
const MAX_STEPS: u64 = 10_000_000;

/// A test as it was read from the user's files.
#[derive(Clone, Default)]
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
    pub unspecified: Option<&'static str>,
    pub heading: Option<Heading>,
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
/// a notice that says why it is skipped. If `is_trusted`, the test's own expectation prevails.
pub(super) fn check(
    course: Course,
    mut stored: StoredTest,
    is_trusted: bool,
) -> Result<CheckedTest, Notice> {
    if let Some(file) = &stored.missing_input {
        return Err(stored.skipped("not run because the input file is missing", file));
    }
    let Some(assessment) = course.assess(&stored.program, MAX_STEPS) else {
        return Err(stored.skipped("not run because the program is too large", ""));
    };
    stored.normalise_output(&assessment);
    let is_trusted = is_trusted && (stored.output.is_some() || stored.statuses.is_some());
    let agrees = |reference| stored.difference(course, reference, &assessment).is_none();
    if is_trusted && !assessment.specified_expectation().is_some_and(agrees) {
        return Ok(stored.trusted(course, assessment));
    }
    let skipped = |reason, detail: &str| stored.skipped(reason, detail);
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
    fn skipped(&self, reason: &'static str, detail: &str) -> Notice {
        Notice { reason, test: self.name.clone(), detail: detail.into() }
    }

    /// Removes what an editor may have added to the expected output, which is a byte order mark and
    /// the CR of CRLF, unless the program really prints that.
    fn normalise_output(&mut self, assessment: &Assessment) {
        let run = assessment.expectation.as_ref().and_then(|reference| reference.run.as_ref());
        let ours = run.and_then(|run| run.output.as_ref());
        if let Some(output) = self.output.as_mut().filter(|output| Some(&**output) != ours) {
            let Ok(decoded) = Source::new("", output.as_slice()) else { return };
            let lines = decoded.text().split_inclusive(|&byte| byte == b'\n');
            let plain = lines.flat_map(|line| {
                line.strip_suffix(b"\r\n").map_or([line, b""], |start| [start, b"\n"])
            });
            *output = plain.flatten().copied().collect();
        }
    }

    /// Makes a test that expects exactly what the user's files say.
    fn trusted(self, course: Course, assessment: Assessment) -> CheckedTest {
        let statuses = self.statuses.unwrap_or(vec![0]);
        let failing = Vec::from_iter(statuses.iter().copied().filter(|&status| status != 0));
        let prints = self.output.as_ref().is_some_and(|output| !output.is_empty());
        let has_error_line = self
            .output
            .as_ref()
            .is_some_and(|output| memchr::memmem::find(output, b"Error").is_some());
        // In IFJ20 the status 9 can come from the compiler or from the program.
        let may_run = course.is_calculator()
            || prints
            || statuses.contains(&0)
            || (course.language == Language::Ifj20 && statuses.contains(&9));
        let rejection = match course.language {
            _ if failing.is_empty() || course.is_calculator() => ExpectedRejection::Never,
            Language::Ifj20 => ExpectedRejection::With(failing),
            _ if may_run => ExpectedRejection::Never,
            _ => ExpectedRejection::Any,
        };
        let expectation = Expectation {
            rejection,
            run: may_run.then_some(ExpectedRun { output: self.output, statuses }),
        };
        let is_invalid = if course.is_calculator() { has_error_line } else { !may_run };
        let case = course.case_from(self.program, expectation, assessment);
        let error_code = is_invalid.then(|| case.error_code.unwrap_or_default());
        let title = "a stored test does not give its expected result";
        let heading = Heading {
            is_confirmed: false,
            ..Heading::new("stored-test", title, "the files of a trusted test decide what is right")
        };
        CheckedTest {
            name: self.name,
            case: Case { error_code, ..case },
            unspecified: None,
            heading: self.heading.or(Some(heading)),
            first_error: None,
        }
    }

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
        (!are_graded_alike(ours, theirs, course.language)).then(|| {
            let equal = ours.iter().zip(theirs).take_while(|(left, right)| left == right).count();
            let [ours, theirs] = [ours, theirs].map(|output| {
                let rest = &output[equal.saturating_sub(8)..];
                rest[..rest.len().min(24)].escape_ascii()
            });
            format!("the outputs differ: the test has \"{theirs}\" where advcalc prints \"{ours}\"")
        })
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

/// Reports the failure of a test that is not ordinary (see [`CheckedTest::is_ordinary`]). A saved
/// finding joins an existing finding about the same bug. Any other failure joins one that has the
/// same error code and could explain the symptom.
pub(super) fn report(
    harness: &Harness,
    test: &CheckedTest,
    failure: &FailedCase,
    findings: &mut Vec<Finding>,
) {
    let is_known = |finding: &&mut Finding| match &test.heading {
        Some(heading) => finding.is_about(heading, &test.case.program),
        None => {
            finding.could_explain(failure.symptom)
                && finding.case.error_code == test.case.error_code
        }
    };
    if let Some(known) = findings.iter_mut().find(is_known) {
        return known.count(Some(test.name.clone()));
    }
    let heading = test.heading.clone().unwrap_or_else(|| {
        let unexplained = Heading::unexplained(&test.case, failure.symptom);
        let first_error = test.first_error.as_deref().unwrap_or_default();
        Heading { title: format!("{}: {first_error}", unexplained.title), ..unexplained }
    });
    if let Some(finding) = harness.confirm(failure) {
        record(findings, Finding { tests: vec![test.name.clone()], ..finding }.headed(heading));
    }
}
