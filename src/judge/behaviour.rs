//! What a compiler did with a program, and whether that was right.

use crate::Language;
use crate::judge::generate::Case;
use crate::judge::reference::Expectation;

#[derive(Clone)]
pub(crate) enum Behaviour {
    /// The code was not run, since the program should have been refused.
    Accepted,
    Rejected {
        status: u8,
        messages: String,
    },
    /// A calculator's error lines count as output.
    Ran {
        output: Vec<u8>,
        status: u8,
    },
    Failed(ProcessFailure),
}

/// A process that did not come to an orderly end.
#[derive(Clone)]
pub(crate) struct ProcessFailure {
    pub symptom: Symptom,
    /// A clause, such as "the compiler was killed by SIGSEGV".
    pub description: String,
    /// The last of what the process said. For bad code, it shows the faulting instruction.
    pub messages: String,
}

#[derive(Clone)]
pub(super) struct FailedCase {
    pub case: Case,
    pub behaviour: Behaviour,
    pub symptom: Symptom,
}

/// Undefined behaviour gives another value or signal each time, so failures are compared by this.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Symptom {
    WrongOutput,
    WrongStatus,
    Rejected,
    Accepted,
    BadCode,
    Crash,
    Timeout,
    /// Of memory, output or files.
    Limit,
}

impl Symptom {
    pub fn name(self) -> &'static str {
        [
            "wrong-output",
            "wrong-status",
            "refused",
            "accepted",
            "bad-code",
            "crash",
            "timeout",
            "limit",
        ][self as usize]
    }
}

impl Behaviour {
    pub fn failed(symptom: Symptom, description: impl Into<String>, messages: String) -> Self {
        Behaviour::Failed(ProcessFailure { symptom, description: description.into(), messages })
    }

    /// `None` if it is right.
    pub fn symptom(&self, expectation: &Expectation, language: Language) -> Option<Symptom> {
        match (self, &expectation.run) {
            (Behaviour::Failed(failure), _) => Some(failure.symptom),
            (Behaviour::Rejected { status, .. }, _) if expectation.rejection.allows(*status) => {
                None
            }
            (Behaviour::Rejected { .. }, Some(_)) => Some(Symptom::Rejected),
            (Behaviour::Rejected { .. }, None) => Some(Symptom::WrongStatus),
            (Behaviour::Accepted, _) | (_, None) => Some(Symptom::Accepted),
            // Only IFJ20's grader looks at the program's status.
            (Behaviour::Ran { status, .. }, Some(run))
                if language == Language::Ifj20 && !run.statuses.contains(status) =>
            {
                Some(Symptom::WrongStatus)
            }
            (Behaviour::Ran { output, .. }, Some(run)) => {
                let expected = run
                    .output
                    .as_ref()
                    .filter(|expected| !are_graded_alike(expected, output, language))?;
                let error_count = |text| memchr::memmem::find_iter(text, "Error").count();
                Some(match (error_count(expected), error_count(output)) {
                    _ if !language.is_calculator() => Symptom::WrongOutput,
                    (0, 1..) => Symptom::Rejected,
                    (1.., 0) => Symptom::Accepted,
                    _ => Symptom::WrongOutput,
                })
            }
        }
    }

    /// The status of a compiler that refused the program.
    pub fn rejection(&self) -> Option<u8> {
        if let Behaviour::Rejected { status, .. } = self { Some(*status) } else { None }
    }
}

pub(crate) fn are_graded_alike(first: &[u8], second: &[u8], language: Language) -> bool {
    graded(first, language) == graded(second, language)
}

/// An output as the course's grader sees it.
fn graded(output: &[u8], language: Language) -> Vec<u8> {
    match language {
        Language::Ifj20 => output.to_vec(),
        Language::Udf => output
            .iter()
            .filter(|byte| !b" \t\n\r\x0B\x0C".contains(byte))
            .map(u8::to_ascii_lowercase)
            .collect(),
        Language::AdvCalc => answers(output).join(&b'\n'),
        // The grader takes the lines as a bag.
        _ => {
            let lines = output.split(|&byte| byte == b'\n');
            let mut lines: Vec<_> = lines.filter(|line| !line.is_empty()).collect();
            lines.sort_unstable();
            lines.join(&b'\n')
        }
    }
}

/// AdvCalc's lines, without prompts and empty lines.
pub(crate) fn answers(output: &[u8]) -> Vec<&[u8]> {
    let answer = |line: &[u8]| line.iter().position(|byte| !b"> ".contains(byte));
    let lines = output.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end);
    lines.filter_map(|line| Some(&line[answer(line)?..])).collect()
}
