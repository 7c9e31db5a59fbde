//! The violations that the judge can work around. A course's contract says how its grader calls a
//! student's compiler and reads the results. Without a workaround, one violation would make many
//! programs fail, and hide other bugs. Each is reported only once.

use crate::judge::Heading;
use crate::lang::calc::error_line;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Violation {
    NeedsSourceArgument,
    NeedsOutputFileArgument,
    MissesEndOfInput,
    CodeElsewhere,
    BadHeader,
    FailingStatus,
    FailingProgram,
    ErrorsOnStandardError,
    WrongErrorText,
    RepeatedError,
    ExtraLines,
    WrongAnswerText,
    ExtraLinesBetweenAnswers,
}

/// The id of each violation's finding, in the order of the variants of [`Violation`].
pub(crate) const VIOLATION_IDS: [&str; 13] = [
    "needs-source-argument",
    "needs-output-argument",
    "misses-end-of-input",
    "code-elsewhere",
    "bad-header",
    "failing-status",
    "failing-program",
    "errors-on-standard-error",
    "wrong-error-text",
    "repeated-error",
    "extra-lines",
    "wrong-answer-text",
    "extra-lines-between-answers",
];

impl Violation {
    pub fn id(self) -> &'static str {
        VIOLATION_IDS[self as usize]
    }

    pub fn heading(self) -> Heading {
        let (title, rule) = self.title_and_rule();
        Heading::new(self.id(), title, rule)
    }

    fn title_and_rule(self) -> (&'static str, &'static str) {
        const ERROR_LINES: &str =
            "standard output must have only `Error on line N!`, once for each invalid line";
        const STATUS: &str = "the grader requires the exit status 0, even after errors";
        const ANSWERS: &str = "for each line, the calculator prints a value, `Error!` or nothing";
        match self {
            Violation::NeedsSourceArgument => (
                "the compiler needs a file name as an argument",
                "the compiler gets no argument, and must read standard input",
            ),
            Violation::NeedsOutputFileArgument => (
                "the compiler needs the name of the output file",
                "the compiler gets only the source file's name, and must change its extension",
            ),
            Violation::MissesEndOfInput => (
                "the calculator does not stop when its input ends",
                "the calculator must exit at the end of its input",
            ),
            Violation::CodeElsewhere => (
                "the code is not where the course looks for it",
                "the output file must have the source file's name, with another extension",
            ),
            Violation::BadHeader => (
                "the code does not start with `.IFJcode20`",
                "only comments and blank lines may come before it",
            ),
            Violation::FailingStatus => ("the compiler exits with a status other than 0", STATUS),
            Violation::FailingProgram => {
                ("the generated `main` returns something other than 0", STATUS)
            }
            Violation::ErrorsOnStandardError => ("errors go to standard error", ERROR_LINES),
            Violation::WrongErrorText => ("the error line has the wrong text", ERROR_LINES),
            Violation::RepeatedError => ("an invalid line is reported more than once", ERROR_LINES),
            Violation::ExtraLines => {
                ("other lines are printed together with the errors", ERROR_LINES)
            }
            Violation::WrongAnswerText => ("the error message is not exactly `Error!`", ANSWERS),
            Violation::ExtraLinesBetweenAnswers => {
                ("other lines are printed together with the answers", ANSWERS)
            }
        }
    }
}

/// Returns the line numbers that an AdvCalc++ compiler reported, in any wording, and the ways in
/// which its output violates the contract.
pub(super) fn error_lines(output: &[u8]) -> (Vec<u32>, Vec<Violation>) {
    let mut numbers = Vec::new();
    let mut violations = Vec::new();
    for line in String::from_utf8_lossy(output).split('\n').filter(|line| !line.is_empty()) {
        let lower_case = line.to_ascii_lowercase();
        let after_word = lower_case.split_once("line").filter(|_| lower_case.contains("error"));
        let digits = after_word.and_then(|(_, rest)| {
            rest.trim_start_matches([' ', ':', '#'])
                .split(|letter: char| !letter.is_ascii_digit())
                .next()
        });
        let Some(number) = digits.and_then(|digits| digits.parse().ok()) else {
            violations.push(Violation::ExtraLines);
            continue;
        };
        violations.extend((line != error_line(number)).then_some(Violation::WrongErrorText));
        numbers.push(number);
    }
    let count = numbers.len();
    numbers.sort_unstable();
    numbers.dedup();
    violations.extend((numbers.len() < count).then_some(Violation::RepeatedError));
    (numbers, violations)
}

/// Returns a calculator's output lines with each error message replaced by `Error!`, and without
/// any other lines that are not numbers. Also returns the violation that this corrects, if any.
pub(super) fn fixed_answers<'a>(answers: &[&'a [u8]]) -> (Vec<&'a [u8]>, Option<Violation>) {
    const ERROR: &[u8] = b"Error!";
    let mut fixed = Vec::new();
    let mut violation = None;
    for &answer in answers {
        if answer == ERROR || answer.iter().all(|byte| byte.is_ascii_digit() || *byte == b'-') {
            fixed.push(answer);
        } else if memchr::memmem::find(&answer.to_ascii_lowercase(), b"error").is_some() {
            fixed.push(ERROR);
            violation = Some(Violation::WrongAnswerText);
        } else {
            violation = violation.or(Some(Violation::ExtraLinesBetweenAnswers));
        }
    }
    (fixed, violation)
}
