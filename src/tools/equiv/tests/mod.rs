//! Tests each stage of the prover alone: against brute force at 8 bits, and against z3 at 32 and 64
//! bits. `docs/testing.md` says how to try more pairs.

mod facts;
mod pairs;

use std::collections::BTreeMap;
use std::io::Write;
use std::panic::{RefUnwindSafe, catch_unwind};
use std::process::Command;
use std::time::{Duration, Instant};

use super::bdd::{Diagrams, Order};
use super::exhaustive::Domain;
use super::linear::Linear;
use super::normalise::{Normalised, normalise};
use super::prover::Prover;
use super::query::{Answer, Budget, Query, Stop};
use super::samples::{Size, Trials};
use super::sat::Sat;
use super::simulation::Samples;
use super::split::Split;
use super::sweep::{Swept, sweep};
use super::{Decision, smtlib, translate};
use crate::diagnostics::Diagnostics;
use crate::driver::FormulaComparison;
use crate::lang::calc::InputRange;
use crate::parallel::Cores;
use crate::{IntegerType, Source};
use pairs::Pair;

pub(super) type Stage = fn(&Query, &mut Budget) -> Result<Answer, Stop>;

pub(super) const NORMALISE: Stage =
    |query, budget| match normalise(query, budget)?.is_unsatisfiable() {
        true => Ok(Answer::Unsatisfiable),
        false => Err(Stop::GaveUp),
    };
pub(super) const LINEAR: Stage =
    |query, budget| Linear::new(normalise(query, budget)?.algebra).solve(query, budget);
pub(super) const SAT: Stage = |query, budget| Sat::new(query, budget)?.solve(budget);
pub(super) const BDD: Stage =
    |query, budget| Diagrams::new(query, Order::HighestFirst, budget)?.solve(budget);
pub(super) const SPLIT: Stage = |query, budget| {
    let solve_case =
        |case: &Query, budget: &mut Budget| NORMALISE(case, budget).or_else(|_| SAT(case, budget));
    let (samples, mut query) = (Samples::new(&Normalised::unchanged(query)), query.clone());
    Split::new(&mut query, &samples, budget)?.solve(&query, budget, solve_case)
};
pub(super) const SWEEP: Stage = |query, budget| {
    let prove =
        |lemma: &Query, budget: &mut Budget| LINEAR(lemma, budget).or_else(|_| SAT(lemma, budget));
    match sweep(query, &mut Samples::new(&Normalised::unchanged(query)), &prove, budget)? {
        Swept::Merged(query) => prove(&query, budget),
        Swept::Model(inputs) => Ok(Answer::Model(inputs)),
    }
};
pub(super) const ALL: Stage = |query, budget| Prover::new(query, budget).finish(budget);

const STAGES: [(&str, Stage); 8] = [
    ("normalise", NORMALISE),
    ("linear", LINEAR),
    ("SAT", SAT),
    ("BDD", BDD),
    ("BDD from the lowest bit", |query, budget| {
        Diagrams::new(query, Order::LowestFirst, budget)?.solve(budget)
    }),
    ("split", SPLIT),
    ("sweep", SWEEP),
    ("all", ALL),
];

pub(super) fn budget(steps: u64) -> Budget {
    Budget { steps, deadline: Instant::now() + Duration::from_secs(3_600) }
}

fn compile(Pair { ty, texts }: &Pair) -> Option<FormulaComparison> {
    let sources = Vec::from_iter(texts.iter().map(|text| Source::new("", &**text).unwrap()));
    FormulaComparison::compile(&sources, texts.len() > 2, *ty, &mut Diagnostics::new(Some(0)))
        .unwrap()
}

/// Checks that a stage decides each of `cases`, which have the form `type ; left ; right ; where`.
/// The sides must differ if the type is followed by `!`.
#[track_caller]
pub(super) fn decides(stage: Stage, cases: &[&str]) {
    for case in cases {
        let mut texts = Vec::from_iter(case.split(" ; ").map(String::from));
        let ty = texts.remove(0);
        let pair = Pair { ty: IntegerType::named(ty.trim_end_matches('!')).unwrap(), texts };
        let comparison = compile(&pair).expect(case);
        match stage(&translate::query(&comparison), &mut budget(30_000_000)).expect(case) {
            Answer::Unsatisfiable => assert!(!ty.ends_with('!'), "{case}"),
            Answer::Model(inputs) => {
                assert!(ty.ends_with('!') && differ(&comparison, &inputs), "{case}")
            }
        }
    }
}

fn differ(comparison: &FormulaComparison, inputs: &[u64]) -> bool {
    let inputs = Vec::from_iter(inputs.iter().map(|&bits| bits as i64));
    let [first, second] = comparison.results(&inputs);
    comparison.meets_condition(&inputs) && first != second
}

fn seeds(quick_count: u64, full_count: u64) -> Vec<u64> {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let is_full = ["CI", "ADVCALC_TEST_FULL"].iter().any(|name| std::env::var_os(name).is_some());
    let count = if is_full { full_count } else { quick_count };
    let first = setting("ADVCALC_TEST_SEED").unwrap_or(0);
    (first..first + setting("ADVCALC_TEST_PROGRAMS").unwrap_or(count)).collect()
}

/// Runs every stage on a pair, and returns the name of each with the answer that it gave. `oracle`
/// returns whether the sides are equal, if it can tell.
fn check_pair(
    seed: u64,
    width: u32,
    steps: u64,
    oracle: impl Fn(&FormulaComparison, &Query) -> Option<bool>,
) -> Vec<(&'static str, bool)> {
    let pair = pairs::pair(seed, width);
    let Some(comparison) = compile(&pair) else { return Vec::new() };
    let query = translate::query(&comparison);
    let truth = oracle(&comparison, &query);

    let mut answers = Vec::from_iter(truth.map(|is_equal| ("oracle", is_equal)));
    let sampled = Trials::new(&comparison, &|_| {}).sample(Size::Small, &query);
    // An identity can be false only because an operand that divides by zero is not on both sides.
    let is_false = sampled.as_ref().is_some_and(|found| !found.results.contains(&None));
    assert!(seed % 2 == 1 || !is_false, "seed {seed}: {pair:?} is no identity");
    let bits = |input: &i64| comparison.integer.bits(*input);
    let mut models =
        Vec::from_iter(sampled.map(|found| Vec::from_iter(found.inputs.iter().map(bits))));
    answers.extend(models.first().map(|_| ("sample", false)));
    for (name, stage) in STAGES {
        let Ok(answer) = stage(&query, &mut budget(steps)) else { continue };
        answers.push((name, answer == Answer::Unsatisfiable));
        if let Answer::Model(inputs) = answer {
            assert!(
                differ(&comparison, &inputs),
                "seed {seed}: {name} gave {inputs:?} for {pair:?}"
            );
            models.push(inputs.iter().map(|&input| bits(&(input as i64))).collect());
        }
    }
    assert!(
        answers.iter().all(|each| each.1 == answers[0].1),
        "seed {seed}: {answers:?} for {pair:?}"
    );

    let mut random = fastrand::Rng::with_seed(seed);
    let mut any = |_| bits(&(random.i64(..) >> random.u32(..64)));
    models.truncate(2);
    models.extend([(); 2].map(|()| Vec::from_iter(query.inputs.iter().map(&mut any))));
    for inputs in models {
        assert_eq!(
            query.is_satisfied_by(&inputs),
            differ(&comparison, &inputs),
            "seed {seed}: {pair:?}"
        );
        if let Err(error) = facts::check(&query, &inputs, budget(4 * steps)) {
            panic!("seed {seed}: {pair:?}: {error}");
        }
    }
    answers
}

/// Runs `check` on every seed, and prints how often each stage proved and refuted. A stage that
/// seldom answers is not being tested, so that is a failure too.
fn check_all(
    seeds: Vec<u64>,
    min_percent: usize,
    check: impl Fn(u64) -> Vec<(&'static str, bool)> + Sync + RefUnwindSafe,
) {
    let results = Cores::all().map(seeds, |seed| catch_unwind(|| check(seed)).map_err(|_| seed));
    let failed = Vec::from_iter(results.iter().filter_map(|result| result.as_ref().err()));
    assert!(failed.is_empty(), "these seeds failed: {failed:?}");
    let answers = Vec::from_iter(results.into_iter().flatten().filter(|each| !each.is_empty()));
    let mut counts = BTreeMap::<_, [usize; 2]>::new();
    for &(name, is_equal) in answers.iter().flatten() {
        counts.entry(name).or_default()[usize::from(!is_equal)] += 1;
    }
    println!("proved and refuted, of {} pairs: {counts:?}", answers.len());
    for name in STAGES.map(|(name, _)| name).into_iter().chain(["oracle"]) {
        let [proved, refuted] = counts[name].map(|count| 100 * count / answers.len());
        assert!(proved >= min_percent && (refuted >= min_percent || name == "normalise"), "{name}");
    }
}

#[test]
fn at_8_bits_each_stage_agrees_with_brute_force() {
    let brute_force = |comparison: &FormulaComparison, query: &Query| {
        let count = comparison.names.len() as u32;
        let all_values = |number| InputRange { first: 0, bits: 8, lowest_bit: 8 * number };
        let search =
            comparison.compile_search(&Vec::from_iter((0..count).map(all_values))).unwrap();
        let summary = search.run(0, 1 << (8 * count));
        if query.terms.as_constant(query.condition).is_none() {
            // The search of only the ranges that the condition allows must miss no input.
            match Domain::of(query).search(comparison, &|_| {}).unwrap() {
                Decision::Equal { inputs } => assert_eq!(inputs, summary.meeting_condition.into()),
                Decision::UnmetCondition => assert_eq!(summary.meeting_condition, 0),
                Decision::Differ(_) => assert!(summary.has_difference),
            }
        }
        Some(!summary.has_difference)
    };
    check_all(seeds(200, 1_000), 5, |seed| check_pair(seed, 8, 100_000, brute_force));
}

#[test]
fn at_32_and_64_bits_each_stage_agrees_with_z3() {
    if Command::new("z3").arg("-version").output().is_err() {
        assert!(std::env::var_os("CI").is_none(), "CI must install `z3`");
        return eprintln!("skipped the checks that need `z3`");
    }
    let z3 = |comparison: &FormulaComparison, _: &Query| {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(smtlib(comparison).as_bytes()).unwrap();
        let output = Command::new("z3").args(["-smt2", "-t:300", "-T:2"]).arg(file.path()).output();
        match String::from_utf8(output.unwrap().stdout).unwrap().trim() {
            "unsat" => Some(true),
            "sat" => Some(false),
            "unknown" | "timeout" => None,
            other => panic!("z3 printed {other}"),
        }
    };
    let check = |seed| check_pair(seed, 32 << (seed / 2 % 2), 200_000, z3);
    check_all(seeds(60, 120), 1, check);
}
