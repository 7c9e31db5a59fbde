//! The command `equiv`. This file prints the verdict, which `tools/equiv` decides.

use std::cell::OnceCell;
use std::ffi::OsStr;
use std::time::{Duration, Instant};

use super::arguments::{EquivArguments, hyphens};
use super::output::print_verdict;
use super::progress::ProgressLine;
use super::reporter::Reporter;
use super::{CommandResult, Failure};
use crate::diagnostics::{Code, Diagnostic, count_of};
use crate::driver::FormulaComparison;
use crate::source::{Location, Span};
use crate::tools::equiv::{
    self, Attempts, Counterexample, Decision, Limits, Method, Progress, Verdict,
};
use crate::{IntegerType, Source};

const INVALID_STATUS: u8 = 1;
const DIFFER_STATUS: u8 = 3;
const UNDECIDED_STATUS: u8 = 4;
/// `--bits` is suggested only up to this many input bits, because a larger exhaustive search would
/// take years.
const MAX_ADVISED_BITS: usize = 48;
/// A number in a counterexample is also shown in hexadecimal if its magnitude is at least this.
const MIN_HEX_MAGNITUDE: i128 = 128;

pub(super) fn run(arguments: &EquivArguments, reporter: &Reporter) -> CommandResult {
    let source = |name, text: &OsStr| {
        Source::new(name, hyphens::restored(text))
            .map_err(|error| Failure::Usage(error.to_string()))
    };
    let mut sources =
        vec![source("<first>", &arguments.first)?, source("<second>", &arguments.second)?];
    if let Some(condition) = &arguments.condition {
        sources.push(source("<where>", condition)?);
    }
    sources.extend(arguments.include.read()?);
    let has_condition = arguments.condition.is_some();
    let mut diagnostics = reporter.collector();
    let comparison =
        FormulaComparison::compile(&sources, has_condition, arguments.integer, &mut diagnostics)?;
    reporter.show_collected(diagnostics, &sources);
    let Some(comparison) = comparison else { return Ok(INVALID_STATUS) };

    if arguments.smtlib {
        return print_verdict(equiv::smtlib(&comparison)).map(|()| 0);
    }

    let line = ProgressLine::new();
    let search_began = OnceCell::new();
    let limits = Limits { timeout: arguments.timeout, bits: arguments.bits };
    let verdict = equiv::decide(&comparison, &sources, limits, &|progress| {
        line.show(&describe(progress, &search_began))
    });
    line.clear();
    let text = VerdictText { names: &comparison.names, has_condition, integer: arguments.integer };
    let (first_line, details, status) = match verdict? {
        Verdict::Decided(Decision::UnmetCondition) => {
            let diagnostic = [unmet_condition(&sources, arguments.integer)];
            reporter.show(&diagnostic, &sources);
            reporter.mention_explain(&diagnostic);
            return Ok(INVALID_STATUS);
        }
        Verdict::Proved { method, is_condition_met } => {
            ("equal", text.proof(method, is_condition_met), 0)
        }
        Verdict::Decided(Decision::Equal { inputs }) => {
            ("equal", vec![format!("proved by enumeration: {}", text.agreement(Some(inputs)))], 0)
        }
        Verdict::Decided(Decision::Differ(found)) => {
            ("differ", text.difference(&found), DIFFER_STATUS)
        }
        Verdict::Undecided(attempts) => {
            ("undecided", text.attempts(&attempts, limits.timeout), UNDECIDED_STATUS)
        }
    };
    print_verdict(format!("{first_line}\n{}\n", details.join("\n"))).map(|()| status)
}

fn unmet_condition(sources: &[Source], integer: IntegerType) -> Diagnostic {
    let location = Location { file: 2, span: Span::from(0..sources[2].text().len()) };
    Diagnostic::new(Code::UnmetCondition, "no input meets the condition")
        .label_at(location, format!("this is never true in {integer}"))
        .help("nothing was compared; loosen the condition, or choose another `--type`")
}

struct VerdictText<'a> {
    names: &'a [String],
    has_condition: bool,
    integer: IntegerType,
}

impl VerdictText<'_> {
    fn proof(&self, method: Method, is_condition_met: bool) -> Vec<String> {
        let mut lines = vec![format!("proved by {}: {}", name(method), self.agreement(None))];
        if !is_condition_met {
            lines.push("no such input was found, so check that the condition can be true".into());
        }
        lines
    }

    /// Says that the sides agree. `count` is the number of inputs, if they were counted.
    fn agreement(&self, count: Option<u128>) -> String {
        let which = if self.has_condition { " that the condition allows" } else { "" };
        let claim = match count {
            _ if self.names.is_empty() => "have the same value, and use no variables".into(),
            None => format!("agree on all inputs{which}"),
            Some(1) => format!("agree on the one input{which}"),
            Some(count) => {
                format!("agree on all {} inputs{which}", with_thousands_separators(count))
            }
        };
        format!("in {}, they {claim}", self.integer)
    }

    fn difference(&self, found: &Counterexample) -> Vec<String> {
        let input = |(name, &value)| format!("{name} = {}", number(value, self.integer));
        let result = |(side, result): (&str, Option<i64>)| match result {
            Some(value) => format!("the {side} gives {}", number(value, found.result_type)),
            None => format!("the {side} divides by zero"),
        };
        let results = ["first", "second"].into_iter().zip(found.results).map(result);
        self.names.iter().zip(&found.inputs).map(input).chain(results).collect()
    }

    fn attempts(&self, attempts: &Attempts, timeout: Duration) -> Vec<String> {
        let &Attempts { sampled, meeting_condition, has_timed_out, bits, .. } = attempts;
        let [sampled, met] =
            [sampled, meeting_condition].map(|n| with_thousands_separators(n.into()));
        let finding = match meeting_condition {
            0 => "none of them met the condition".into(),
            _ if self.has_condition => {
                format!("the {met} that met the condition showed no difference")
            }
            _ => "they showed no difference".into(),
        };
        let mut lines = vec![format!(
            "in {}, {sampled} boundary and random inputs were tried, and {finding}",
            self.integer
        )];
        lines.push(format!("this is not a proof, because there are 2^{bits} inputs"));
        let seconds = timeout.as_secs_f64();
        if let [others @ .., last] = &Vec::from_iter(attempts.methods.iter().copied().map(name))[..]
        {
            let limit = if has_timed_out {
                format!("in {seconds} s")
            } else {
                "within their limits on size".into()
            };
            let or = if others.is_empty() { "" } else { " or " };
            lines.push(format!("no proof was found {limit} by {}{or}{last}", others.join(", ")));
        }
        if let Some((integer, decision)) = &attempts.narrower {
            let narrower = Self { integer: *integer, ..*self };
            lines.push(match decision {
                Decision::UnmetCondition => format!("in {integer}, no input meets the condition"),
                Decision::Equal { inputs } => narrower.agreement(Some(*inputs)),
                Decision::Differ(found) => {
                    format!("in {integer}, they differ: {}", narrower.difference(found).join(", "))
                }
            });
        }
        lines.push("to try next:".into());
        let advice = [
            (bits <= MAX_ADVISED_BITS, format!("`--bits {bits}` tries all the inputs")),
            (
                has_timed_out,
                format!(
                    "`--timeout {}` looks longer for a proof",
                    (6.0 * seconds).ceil().max(10.0)
                ),
            ),
            (true, "`--where` can confine the inputs to smaller ranges".into()),
            (true, "`--smtlib` prints the question for another solver, such as z3".into()),
        ];
        lines.extend(
            advice.iter().filter(|(applies, _)| *applies).map(|(_, text)| format!("  {text}")),
        );
        lines
    }
}

fn name(method: Method) -> String {
    match method {
        Method::Normalisation => "normalisation".into(),
        Method::LinearArithmetic => "linear integer arithmetic".into(),
        Method::Sat => "a SAT solver".into(),
        Method::Bdd => "a binary decision diagram".into(),
        Method::Sweeping => "merging equal subexpressions".into(),
        Method::Cases(count) => format!("a split into {}", count_of(count, "case")),
    }
}

fn number(value: i64, ty: IntegerType) -> String {
    match ty.number(value) {
        small if small.abs() < MIN_HEX_MAGNITUDE => small.to_string(),
        large => format!("{large} ({:#x})", ty.bits(value)),
    }
}

/// Formats `65536` as `65,536`.
fn with_thousands_separators(number: u128) -> String {
    if number < 1000 {
        number.to_string()
    } else {
        format!("{},{:03}", with_thousands_separators(number / 1000), number % 1000)
    }
}

/// Returns the text of the progress line. The estimate of the time left counts from the start of
/// the exhaustive search, because the sampling before it runs at a different speed.
fn describe(progress: Progress, search_began: &OnceCell<Instant>) -> String {
    match progress {
        Progress::Sampling { tried } => format!("trying a sample: {tried} inputs so far"),
        Progress::Reasoning { left } => {
            format!("looking for a proof: at most {} left", rounded_duration(left.as_secs_f64()))
        }
        Progress::TryingAll { integer, bits, fraction } => {
            let elapsed = search_began.get_or_init(Instant::now).elapsed();
            let left = rounded_duration(elapsed.as_secs_f64() * (1.0 - fraction) / fraction);
            let percent = (fraction * 100.0).floor();
            format!("trying all 2^{bits} inputs in {integer}: {percent}%, about {left} left")
        }
    }
}

fn rounded_duration(seconds: f64) -> String {
    match seconds {
        ..120.0 => format!("{seconds:.0} s"),
        ..7_200.0 => format!("{:.0} min", seconds / 60.0),
        ..172_800.0 => format!("{:.0} h", seconds / 3_600.0),
        _ => format!("{:.0} days", seconds / 86_400.0),
    }
}
