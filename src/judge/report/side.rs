//! The expected and the actual side of a finding, as text that is safe to display. Everything that
//! a compiler printed passes through [`sanitised`].

use std::fmt::Write;

use crate::diagnostics::printable;
use crate::judge::reference::{Expectation, ExpectedRejection};
use crate::judge::{Behaviour, Finding, FindingKind};

/// The maximum number of bytes of one output that any format shows.
const MAX_BYTES: usize = 64 << 10;

/// The expected or the actual result of a finding's program.
pub(super) struct Side {
    /// The program's output, or `None` if it does not run to its end, or any output is acceptable.
    pub output: Option<String>,
    /// A description of the result apart from the output, such as an exit status.
    pub remark: Option<String>,
    /// A few lines of messages from a process that failed or rejected the program.
    pub messages: String,
}

/// Makes the first `MAX_BYTES` bytes safe to display. Control characters other than line feeds and
/// tabs become visible symbols, invalid UTF-8 becomes `\x` escapes, and characters that XML forbids
/// become U+FFFD.
pub(crate) fn sanitised(bytes: impl AsRef<[u8]>) -> String {
    let bytes = bytes.as_ref();
    let mut text = String::new();
    for chunk in bytes[..bytes.len().min(MAX_BYTES)].utf8_chunks() {
        let lines: Vec<String> = chunk.valid().split('\n').map(printable).collect();
        text += &lines.join("\n").replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}");
        chunk.invalid().iter().for_each(|byte| _ = write!(text, "\\x{byte:02X}"));
    }
    if bytes.len() > MAX_BYTES { text + "…" } else { text }
}

/// Replaces what the eye cannot see in a line with symbols: tabs, unusual spaces, and the spaces at
/// its end, or all the spaces if `shows_all_spaces`.
pub(super) fn visible(line: &str, shows_all_spaces: bool) -> String {
    let end = if shows_all_spaces { 0 } else { line.trim_end().len() };
    let shown = |(index, letter): (usize, char)| match letter {
        ' ' if index >= end => "␣".into(),
        '\t' => "⇥".into(),
        _ if letter.is_whitespace() && letter != ' ' => letter.escape_unicode().to_string(),
        _ => letter.to_string(),
    };
    line.char_indices().map(shown).collect()
}

fn list_alternatives(statuses: &[u8]) -> String {
    let numbers: Vec<String> = statuses.iter().map(u8::to_string).collect();
    match &numbers[..] {
        [most @ .., last] if !most.is_empty() => format!("{} or {last}", most.join(", ")),
        _ => numbers.concat(),
    }
}

impl Side {
    pub fn both(finding: &Finding) -> [Side; 2] {
        let mut expected = Self::expected(&finding.case.expectation);
        let actual = Self::actual(&finding.behaviour);
        let has_other_status = matches!(finding.behaviour, Behaviour::Ran { status: 1.., .. });
        if has_other_status
            && (finding.kind == FindingKind::Contract || expected.output == actual.output)
        {
            expected.remark.get_or_insert("status 0".into());
        }
        [expected, actual]
    }

    fn expected(Expectation { rejection, run }: &Expectation) -> Self {
        let rejection = match rejection {
            ExpectedRejection::Never => None,
            ExpectedRejection::Any => Some("rejected, with any status except 0".to_owned()),
            ExpectedRejection::With(statuses) => {
                Some(format!("rejected, with the status {}", list_alternatives(statuses)))
            }
        };
        let status = run
            .as_ref()
            .filter(|run| run.statuses != [0])
            .map(|run| format!("status {}", list_alternatives(&run.statuses)));
        let remarks: Vec<String> = status.into_iter().chain(rejection).collect();
        Self {
            output: run.as_ref().and_then(|run| run.output.as_ref()).map(sanitised),
            remark: (!remarks.is_empty()).then(|| remarks.join("; or ")),
            messages: String::new(),
        }
    }

    fn actual(behaviour: &Behaviour) -> Self {
        let (output, remark, messages) = match behaviour {
            Behaviour::NotRun => (None, Some("not run".into()), ""),
            Behaviour::Accepted => (None, Some("accepted".into()), ""),
            Behaviour::Rejected { status, messages } => {
                (None, Some(format!("rejected, with the status {status}")), messages.as_str())
            }
            Behaviour::Ran { output, status } => {
                (Some(sanitised(output)), (*status != 0).then(|| format!("status {status}")), "")
            }
            Behaviour::Failed(failure) => {
                (None, Some(sanitised(&failure.description)), failure.messages.as_str())
            }
        };
        Self { output, remark, messages: sanitised(messages) }
    }

    /// Returns the output, followed by any remark in square brackets.
    pub fn as_text(&self) -> String {
        let output = self.output.clone().unwrap_or_default();
        match &self.remark {
            Some(remark) if output.is_empty() || output.ends_with('\n') => {
                format!("{output}[{remark}]")
            }
            Some(remark) => format!("{output}\n[{remark}]"),
            None => output,
        }
    }
}
