//! What a student's compiler did with a test program, and how that is compared with what the course
//! expects. A [`Case`] is such a program together with its expectation.

use crate::Language;
use crate::judge::generate::Case;
use crate::judge::reference::Expectation;

#[derive(Clone)]
pub(crate) enum Behaviour {
    /// The compiler accepted a program that it should have rejected. The code was not run.
    Accepted,
    Rejected {
        status: u8,
        messages: String,
    },
    /// The program ran. A calculator's error lines count as its output.
    Ran {
        output: Vec<u8>,
        status: u8,
    },
    Failed(ProcessFailure),
    /// The generated code could not be run here, so the compiler is neither right nor wrong.
    NotRun,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TimeLimit {
    /// Far more time than this compiler usually needs. A timeout must be confirmed with `Full`.
    Short,
    /// The value of `--timeout`, or else the course's limit.
    Full,
}

/// The result of giving one case to the compiler.
pub(crate) struct Observation {
    pub behaviour: Behaviour,
    /// The LLVM IR that an AdvCalc++ compiler generated.
    pub code: Option<Vec<u8>>,
    /// The ids of the contract violations that were worked around.
    pub violations: Vec<&'static str>,
}

/// A process that crashed, exceeded a limit, or found the generated code missing or invalid.
#[derive(Clone)]
pub(crate) struct ProcessFailure {
    pub symptom: Symptom,
    /// A clause that says what happened, such as "the compiler crashed with SIGSEGV".
    pub description: String,
    /// A few lines of the process's messages. For bad code, they may quote the failed instruction.
    pub messages: String,
    pub complaint: Option<Complaint>,
}

/// The error that a tool reported in the generated code.
#[derive(Clone)]
pub(crate) struct Complaint {
    pub message: String,
    /// The opcode of the instruction that failed at run time, or `None` if the code is invalid.
    pub opcode: Option<String>,
}

/// What two failures must share in order to count as failing in the same way.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FailureMode {
    pub symptom: Symptom,
    /// The compiler's exit status, if it rejected the program.
    pub status: Option<u8>,
    /// The complaint about the generated code, without its names and numbers.
    pub complaint: Option<String>,
}

#[derive(Clone)]
pub(super) struct FailedCase {
    pub case: Case,
    pub behaviour: Behaviour,
    pub symptom: Symptom,
    pub code: Option<Vec<u8>>,
    pub time_limit: TimeLimit,
}

/// The general way in which a case failed. Failures are compared by their symptoms and not by their
/// exact results, because undefined behaviour can produce a different value or signal in each run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Symptom {
    WrongOutput,
    WrongStatus,
    Rejected,
    Accepted,
    BadCode,
    Crash,
    Timeout,
    /// A process exceeded the limit on memory, output or files.
    Limit,
}

impl Complaint {
    /// Returns the message without its names and numbers. Of each quotation, only an opcode is
    /// kept, or a backslash, which distinguishes a bad escape from other bad operands.
    fn pattern(&self) -> String {
        let generalised = |(index, part): (usize, &str)| {
            let is_kept = index % 2 == 0 || part.bytes().all(|byte| byte.is_ascii_uppercase());
            match is_kept {
                true => part.replace(|letter: char| letter.is_ascii_digit(), ""),
                false => part.matches('\\').take(1).collect(),
            }
        };
        self.message.split(['`', '\'']).enumerate().map(generalised).collect()
    }
}

impl FailedCase {
    /// Records a failure. Every failure of the exam stays in memory, so what is far too long to be
    /// shown is dropped.
    pub fn new(
        case: &Case,
        mut behaviour: Behaviour,
        symptom: Symptom,
        code: Option<Vec<u8>>,
        time_limit: TimeLimit,
    ) -> Self {
        const MAX_KEPT_BYTES: usize = 128 << 10;
        if let Behaviour::Ran { output, .. } = &mut behaviour {
            output.truncate(MAX_KEPT_BYTES);
            output.shrink_to_fit();
        }
        let code = code.filter(|code| code.len() <= MAX_KEPT_BYTES + 100 * case.program.text.len());
        Self { case: case.clone(), behaviour, symptom, code, time_limit }
    }

    pub fn mode(&self) -> FailureMode {
        FailureMode {
            symptom: self.symptom,
            status: self.behaviour.rejection(),
            complaint: self.behaviour.complaint().map(Complaint::pattern),
        }
    }
}

impl Symptom {
    pub const ALL: [Symptom; 8] = {
        use Symptom::*;
        [WrongOutput, WrongStatus, Rejected, Accepted, BadCode, Crash, Timeout, Limit]
    };

    /// Returns whether a run with this symptom takes far longer than usual.
    pub fn is_costly(self) -> bool {
        matches!(self, Symptom::Timeout | Symptom::Limit)
    }

    /// Returns the symptom as a predicate, which completes "a valid program" or "an invalid
    /// program".
    pub fn predicate(self) -> &'static str {
        match self {
            Symptom::WrongOutput => "gives the wrong output",
            Symptom::WrongStatus => "gives the wrong exit status",
            Symptom::Rejected => "is rejected",
            Symptom::Accepted => "is accepted",
            Symptom::BadCode => "gets bad code",
            Symptom::Crash => "causes a crash",
            Symptom::Timeout => "takes too long",
            Symptom::Limit => "exceeds a limit on memory or output",
        }
    }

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
        let description = description.into();
        Behaviour::Failed(ProcessFailure { symptom, description, messages, complaint: None })
    }

    pub fn complaint(&self) -> Option<&Complaint> {
        if let Behaviour::Failed(failure) = self { failure.complaint.as_ref() } else { None }
    }

    /// Returns the way in which the behaviour is wrong, or `None` if it meets the expectation.
    pub fn symptom(&self, expectation: &Expectation, language: Language) -> Option<Symptom> {
        match (self, &expectation.run) {
            (Behaviour::NotRun, _) => None,
            (Behaviour::Failed(failure), _) => Some(failure.symptom),
            (Behaviour::Rejected { status, .. }, _) if expectation.rejection.allows(*status) => {
                None
            }
            (Behaviour::Rejected { .. }, Some(_)) => Some(Symptom::Rejected),
            (Behaviour::Rejected { .. }, None) => Some(Symptom::WrongStatus),
            (Behaviour::Accepted, _) | (_, None) => Some(Symptom::Accepted),
            // The program's status is part of the result only in IFJ20. In AdvCalc++, `contract`
            // reports a non-zero status as a violation.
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
                // A calculator rejects a line by printing an error, and not with its exit status.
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

    /// Returns the compiler's exit status, if it rejected the program.
    pub fn rejection(&self) -> Option<u8> {
        if let Behaviour::Rejected { status, .. } = self { Some(*status) } else { None }
    }
}

pub(crate) fn are_graded_alike(first: &[u8], second: &[u8], language: Language) -> bool {
    graded(first, language) == graded(second, language)
}

/// Normalises an output in the same way as the course's grader does before a comparison.
fn graded(output: &[u8], language: Language) -> Vec<u8> {
    match language {
        Language::Ifj20 => output.to_vec(),
        Language::Udf => output
            .iter()
            .filter(|byte| !b" \t\n\r\x0B\x0C".contains(byte))
            .map(u8::to_ascii_lowercase)
            .collect(),
        Language::AdvCalc => answers(output).join(&b'\n'),
        // AdvCalc++'s grader ignores the order of the lines.
        _ => {
            let lines = output.split(|&byte| byte == b'\n');
            let mut lines: Vec<_> = lines.filter(|line| !line.is_empty()).collect();
            lines.sort_unstable();
            lines.join(&b'\n')
        }
    }
}

/// Returns the lines of an AdvCalc calculator's output, without prompts and empty lines.
pub(crate) fn answers(output: &[u8]) -> Vec<&[u8]> {
    let answer_start = |line: &[u8]| line.iter().position(|byte| !b"> ".contains(byte));
    let lines = output.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end);
    lines.filter_map(|line| Some(&line[answer_start(line)?..])).collect()
}
