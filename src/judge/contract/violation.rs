//! Ways to break a course's contract that the judge can work round. Each would fail nearly every
//! program, so it is reported once.

use crate::lang::calc::error_line;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Breach {
    NeedsSourceArgument,
    NeedsCodeArgument,
    MissesEndOfInput,
    CodeElsewhere,
    BadHeader,
    FailingStatus,
    FailingProgram,
    ErrorsOnStandardError,
    MiswordedError,
    RepeatedError,
    Chatter,
    MiswordedAnswer,
    ChatterBetweenAnswers,
}

impl Breach {
    /// Its title and its rule.
    pub fn wording(self) -> (&'static str, &'static str) {
        const ERROR_LINES: &str =
            "standard output has exactly `Error on line N!` for each faulty line, and nothing else";
        const STATUS: &str = "the grader gives nothing for any status but 0, even after errors";
        const ANSWERS: &str = "a line gets a value, `Error!` or nothing";
        match self {
            Breach::NeedsSourceArgument => (
                "the compiler needs a file's name",
                "it gets no argument, and reads standard input",
            ),
            Breach::NeedsCodeArgument => (
                "the compiler needs the output's name",
                "it gets only the source's name, and changes the extension",
            ),
            Breach::MissesEndOfInput => (
                "the calculator does not stop when its input ends",
                "it reads lines to the end, and exits",
            ),
            Breach::CodeElsewhere => (
                "the code is not where the course looks for it",
                "it goes to the file that has the source's name, with another extension",
            ),
            Breach::BadHeader => (
                "the code does not start with `.IFJcode20`",
                "only comments and blank lines may come before it",
            ),
            Breach::FailingStatus => ("the compiler exits with a status other than 0", STATUS),
            Breach::FailingProgram => {
                ("the generated `main` returns something other than 0", STATUS)
            }
            Breach::ErrorsOnStandardError => ("errors go to standard error", ERROR_LINES),
            Breach::MiswordedError => ("the error line is worded in another way", ERROR_LINES),
            Breach::RepeatedError => ("a faulty line is reported more than once", ERROR_LINES),
            Breach::Chatter => ("other lines are printed beside the errors", ERROR_LINES),
            Breach::MiswordedAnswer => ("`Error!` is worded in another way", ANSWERS),
            Breach::ChatterBetweenAnswers => {
                ("other lines are printed beside the answers", ANSWERS)
            }
        }
    }
}

/// The numbers in the lines that report an error, in whatever words, and how those lines go wrong.
pub(super) fn error_lines(output: &[u8]) -> (Vec<u32>, Vec<Breach>) {
    let mut numbers = Vec::new();
    let mut breaches = Vec::new();
    for line in String::from_utf8_lossy(output).split('\n').filter(|line| !line.is_empty()) {
        let lower_case = line.to_ascii_lowercase();
        let after_word = lower_case.split_once("line").filter(|_| lower_case.contains("error"));
        let digits = after_word.and_then(|(_, rest)| {
            rest.trim_start_matches([' ', ':', '#'])
                .split(|letter: char| !letter.is_ascii_digit())
                .next()
        });
        let Some(number) = digits.and_then(|digits| digits.parse().ok()) else {
            breaches.push(Breach::Chatter);
            continue;
        };
        breaches.extend((line != error_line(number)).then_some(Breach::MiswordedError));
        numbers.push(number);
    }
    let count = numbers.len();
    numbers.sort_unstable();
    numbers.dedup();
    breaches.extend((numbers.len() < count).then_some(Breach::RepeatedError));
    (numbers, breaches)
}

/// AdvCalc's answers as they should have been worded, and what was wrong with them.
pub(super) fn mended_answers<'a>(answers: &[&'a [u8]]) -> (Vec<&'a [u8]>, Option<Breach>) {
    const ERROR: &[u8] = b"Error!";
    let mut mended = Vec::new();
    let mut breach = None;
    for &answer in answers {
        if answer == ERROR || answer.iter().all(|byte| byte.is_ascii_digit() || *byte == b'-') {
            mended.push(answer);
        } else if memchr::memmem::find(&answer.to_ascii_lowercase(), b"error").is_some() {
            mended.push(ERROR);
            breach = Some(Breach::MiswordedAnswer);
        } else {
            breach = breach.or(Some(Breach::ChatterBetweenAnswers));
        }
    }
    (mended, breach)
}
