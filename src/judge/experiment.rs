//! Finds out by experiment which features of a failing program the failure needs.
//!
//! Shrinking removes what it can, but it leaves features that are only incidental. If a compiler
//! fails on any operator in a second line, the shrunk program still has one particular operator. So
//! the judge also runs *variants* of that program, in which one thing is replaced or removed. A
//! feature is needed if no variant without it fails in the same way.

use std::collections::BTreeSet;

use memchr::memmem;

use super::behaviour::{FailedCase, TimeLimit};
use super::edits::{EDITS, lines, renamed, spliced};
use super::harness::{CaseOutcome, Harness};
use super::shrink::CandidateFilter;
use crate::judge::generate::{Case, TestProgram, split_tokens};
use crate::judge::reference::{Feature, Features};
use crate::parallel::Cores;

/// The maximum number of texts that each way of making variants contributes.
const MAX_TEXTS: usize = 150;
/// The maximum total size of the texts that go through the filter.
const MAX_FILTERED_BYTES: usize = 2 << 20;

/// Tokens that can often stand in for each other.
const ALTERNATIVES: [&str; 6] = [
    "+ - * / % & |",
    "< > == != <= >=",
    "xor ls rs lr rr",
    "+= -= *= /=",
    "true false",
    "inputi inputf inputs",
];

/// The features of the variants that were run.
pub(super) struct Experiment {
    /// The variants that failed in the same way as the original.
    pub failed: Vec<Features>,
    pub passed: Vec<Features>,
}

/// Returns whether `features` has the feature, with at least this size.
pub(super) fn has(features: &Features, feature: &Feature, size: usize) -> bool {
    features.get(feature).is_some_and(|&own| own >= size)
}

pub(super) fn experiment(
    harness: &Harness,
    failure: &FailedCase,
    filter: CandidateFilter,
) -> Experiment {
    harness.compiler.show_progress("looking for the cause of a failure");
    let count = if failure.symptom.is_costly() { 1 } else { 4 };
    let variants = selection(&failure.case, variants(&failure.case.program, filter), count);
    let outcomes = Cores::all()
        .map(variants.iter().collect(), |case| harness.try_case(case, TimeLimit::Short));
    let mut experiment = Experiment { failed: Vec::new(), passed: Vec::new() };
    for (Case { features, .. }, outcome) in variants.into_iter().zip(outcomes) {
        match outcome {
            CaseOutcome::Failed(other) if other.mode() == failure.mode() => {
                experiment.failed.push(features)
            }
            _ if outcome.has_passed() == Some(true) => experiment.passed.push(features),
            _ => {}
        }
    }
    experiment
}

/// Chooses the variants to run: for each feature, up to `count` that lack it, and as many that keep
/// all the features. Those that change least come first, because they tell most.
fn selection(original: &Case, mut variants: Vec<Case>, count: usize) -> Vec<Case> {
    let own = &original.features;
    let lost = |variant: &Case| {
        own.iter().filter(|&(feature, &size)| !has(&variant.features, feature, size)).count()
    };
    let gained =
        |variant: &Case| variant.features.keys().filter(|new| !own.contains_key(new)).count();
    variants.sort_by_cached_key(|variant| (lost(variant), gained(variant)));
    let first = |is_wanted: &dyn Fn(&Case) -> bool| {
        let indices = (0..variants.len()).filter(|&index| is_wanted(&variants[index]));
        Vec::from_iter(indices.take(count))
    };
    let mut chosen = BTreeSet::from_iter(first(&|variant| lost(variant) == 0));
    for (feature, &size) in own {
        chosen.extend(first(&|variant| !has(&variant.features, feature, size)));
    }
    chosen.into_iter().map(|index| variants[index].clone()).collect()
}

fn variants(program: &TestProgram, filter: CandidateFilter) -> Vec<Case> {
    let text = &program.text[..];
    let removals = EDITS.into_iter().flat_map(|edit| edit(text).take(MAX_TEXTS));
    let texts = replacements(text).take(MAX_TEXTS * 2).chain(insertions(text)).chain(removals);
    let mut seen = BTreeSet::from([text.to_vec()]);
    let programs = texts
        .filter(|text| seen.insert(text.clone()))
        .take(MAX_FILTERED_BYTES / text.len().max(1))
        .map(|text| TestProgram { text, input: program.input.clone() });
    let with_input = |input: &str| TestProgram { text: text.into(), input: input.repeat(3).into() };
    let with_inputs = ["3\n", "q\n"]
        .map(with_input)
        .into_iter()
        .filter(|_| memmem::find(text, b"input").is_some());
    Cores::all().map(with_inputs.chain(programs).collect(), filter).into_iter().flatten().collect()
}

/// Replaces each token with others of its kind: first everywhere, then one occurrence at a time.
fn replacements(text: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let tokens = split_tokens(text);
    let words = Vec::from_iter(tokens.iter().map(|token| token.trim_ascii()));
    let everywhere = BTreeSet::from_iter(&words).into_iter().map(|&word| (word, 0..words.len()));
    let once = words.iter().enumerate().map(|(index, &word)| (word, index..index + 1));
    Vec::from_iter(everywhere.chain(once)).into_iter().flat_map(move |(old, positions)| {
        let with = |new: &str| renamed(&tokens, positions.clone(), old, new.as_bytes());
        Vec::from_iter(alternatives(old).split(' ').filter(|new| !new.is_empty()).map(with))
    })
}

fn alternatives(token: &[u8]) -> &'static str {
    let has_token = |list: &&str| list.split(' ').any(|word| word.as_bytes() == token);
    ALTERNATIVES.into_iter().find(has_token).unwrap_or(match token {
        [b'0'..=b'9', ..] => "3 7 2.5 5+2",
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => "q 3",
        b"=" => "+",
        _ => "",
    })
}

/// Puts back what shrinking has taken away. A program can have a feature because it lacks
/// something, as with an empty block, an `if` without `else`, or a condition without variables.
/// Floats also become ints here, since all of them must change together.
fn insertions(text: &[u8]) -> Vec<Vec<u8>> {
    const CHANGES: [(&str, &str); 7] = [
        (".0", ""),
        (".5", ""),
        ("\"\"", "\"q\""),
        ("print()", "print(3)"),
        ("{\n", "{\nprint(3)\n"),
        ("{\n", "{\nwriteln 3;\n"),
        ("  }\n", "  } else {\n  }\n"),
    ];
    let source = String::from_utf8_lossy(text);
    let mut texts = Vec::from(CHANGES.map(|(old, new)| source.replace(old, new).into_bytes()));

    let tokens = split_tokens(text);
    let is_operator = |token: &[u8]| token.iter().all(|byte| b"+-*/%&|<>=:!".contains(byte));
    let spaced = tokens.iter().map(|token| match is_operator(token.trim_ascii_start()) {
        true => [b" ", token.trim_ascii_start(), b" "].concat(),
        false => token.to_vec(),
    });
    texts.push(spaced.flatten().collect());
    let tight = tokens
        .iter()
        .map(|token| if token.ends_with(b"\n") { token } else { token.trim_ascii_start() });
    texts.push(tight.flatten().copied().collect());

    // Each string becomes a number, and each number moves to a variable.
    let parts = source.split('"').enumerate();
    texts.push(
        parts
            .map(|(index, part)| if index % 2 == 1 { "3" } else { part })
            .collect::<String>()
            .into(),
    );
    let words = BTreeSet::from_iter(tokens.iter().map(|token| token.trim_ascii()));
    for number in words.into_iter().filter(|word| word.first().is_some_and(u8::is_ascii_digit)) {
        let rest = renamed(&tokens, 0..tokens.len(), number, b"q");
        let (number, rest) = (String::from_utf8_lossy(number), String::from_utf8_lossy(&rest));
        texts.push(format!("q = {number}\n{rest}").into());
        texts.push(rest.replace(") {\n", &format!(") {{\nq := {number}\n")).into());
    }

    let lines = lines(text);
    let assigning = |index: usize| spliced(&lines, index..index, &[b"q = "]);
    texts.extend((0..lines.len().min(MAX_TEXTS)).map(assigning));
    texts
}
