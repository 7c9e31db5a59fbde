//! The command `equiv`. This file prints the verdict, which `tools/equiv` decides.

use std::cell::OnceCell;
use std::time::Instant;

use std::ffi::OsStr;

use super::arguments::{EquivArguments, hyphens};
use super::output::print_verdict;
use super::progress::ProgressLine;
use super::reporter::Reporter;
use super::{CommandResult, Failure};
use crate::diagnostics::{Code, Diagnostic};
use crate::driver::FormulaComparison;
use crate::source::{Location, Span};
use crate::tools::equiv::{self, Counterexample, Decision, Progress, Verdict};
use crate::{IntegerType, Source};

const INVALID_STATUS: u8 = 1;
const DIFFER_STATUS: u8 = 3;
const UNDECIDED_STATUS: u8 = 4;
/// `--bits` is suggested only up to this many input bits, because a larger exhaustive search would
/// take years.
const MAX_ADVISED_BITS: usize = 48;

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

    let line = ProgressLine::new();
    let search_began = OnceCell::new();
    let verdict = equiv::decide(&comparison, &sources, arguments.bits, &|progress| {
        line.show(&describe(progress, &search_began))
    });
    line.clear();
    let verdict_text = VerdictText { names: &comparison.names, has_condition };
    let integer = arguments.integer;
    let (text, status) = match verdict? {
        Verdict::Decided(Decision::Equal { inputs: 0 }) => {
            let diagnostic = [unmet_condition(&sources, integer)];
            reporter.show(&diagnostic, &sources);
            reporter.mention_explain(&diagnostic);
            return Ok(INVALID_STATUS);
        }
        Verdict::Decided(Decision::Equal { inputs }) => {
            (format!("equal\n{}\n", verdict_text.agreement(inputs, integer)), 0)
        }
        Verdict::Decided(Decision::Differ(found)) => (
            format!("differ\n{}\n", verdict_text.difference(&found, integer).join("\n")),
            DIFFER_STATUS,
        ),
        Verdict::Undecided { tried, meeting_condition, narrower } => {
            let sample = verdict_text.sample(tried, meeting_condition, integer);
            let narrower = narrower
                .map(|(integer, decision)| verdict_text.in_narrower_type(integer, &decision));
            (format!("undecided\n{sample}\n{}", narrower.unwrap_or_default()), UNDECIDED_STATUS)
        }
    };
    print_verdict(text).map(|()| status)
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
}

impl VerdictText<'_> {
    fn agreement(&self, inputs: u128, integer: IntegerType) -> String {
        let which = if self.has_condition { " that the condition allows" } else { "" };
        match inputs {
            _ if self.names.is_empty() => {
                format!("in {integer}, they have the same value, and use no variables")
            }
            1 => format!("in {integer}, they agree on the one input{which}"),
            _ => format!(
                "in {integer}, they agree on all {} inputs{which}",
                with_thousands_separators(inputs)
            ),
        }
    }

    fn difference(&self, found: &Counterexample, integer: IntegerType) -> Vec<String> {
        let input = |(name, &value)| format!("{name} = {}", integer.number(value));
        let result = |(side, result): (&str, Option<i128>)| match result {
            Some(value) => format!("the {side} gives {value}"),
            None => format!("the {side} divides by zero"),
        };
        let results = ["first", "second"].into_iter().zip(found.results).map(result);
        self.names.iter().zip(&found.inputs).map(input).chain(results).collect()
    }

    fn sample(&self, tried: u64, meeting_condition: u64, integer: IntegerType) -> String {
        let bits = self.names.len() * integer.width() as usize;
        let tried = with_thousands_separators(tried.into());
        let finding = match meeting_condition {
            0 => "none of them met the condition".into(),
            met if self.has_condition => {
                format!(
                    "the {} that met the condition showed no difference",
                    with_thousands_separators(met.into())
                )
            }
            _ => "they showed no difference".into(),
        };
        let advice = if bits <= MAX_ADVISED_BITS {
            format!("; `--bits {bits}` tries them all")
        } else {
            String::new()
        };
        format!(
            "in {integer}, {tried} boundary and random inputs were tried, and {finding}\n\
             this is not a proof, because there are 2^{bits} inputs{advice}"
        )
    }

    fn in_narrower_type(&self, integer: IntegerType, decision: &Decision) -> String {
        match decision {
            Decision::Equal { inputs: 0 } => {
                format!("in {integer}, no input meets the condition\n")
            }
            Decision::Equal { inputs } => self.agreement(*inputs, integer) + "\n",
            Decision::Differ(found) => format!(
                "in {integer}, they differ: {}\n",
                self.difference(found, integer).join(", ")
            ),
        }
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
