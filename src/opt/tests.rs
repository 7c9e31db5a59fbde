//! Runs each pass in isolation on its cases in `tests/passes`. `docs/testing.md` describes their
//! format.

use std::fs;
use std::path::Path;

use super::context::{Context, Goal};
use super::passes;
use super::passes::if_conversion::Stores;
use crate::listing::Annotation;
use crate::mir::{self, Function, Module};
use crate::source::Source;

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/passes");
const PASSES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src/opt/passes");
/// The name of the case file that tests the whole pipeline instead of a single pass.
const PIPELINE: &str = "optimise";
const BECOMES: &str = "--- becomes\n";
const STAYS: &str = "--- stays\n";

fn run(pass: &str, module: &mut Module, goal: Goal) {
    let context = Context::new(module, goal, None);
    let calls = mir::frequency::function_runs(module);
    match pass {
        PIPELINE => super::optimise(module, goal),
        "constant_globals" => passes::constant_globals::run(module),
        "dead_functions" => passes::dead_functions::run(module),
        "inline" => passes::inline::run(module, goal, |_| {}),
        "tail_calls" => passes::tail_calls::run(module),
        _ => super::each_function(module, |id, function| {
            run_on_function(pass, function, &context, calls[id])
        }),
    }
}

fn run_on_function(pass: &str, function: &mut Function, context: &Context, calls: u64) {
    match pass {
        "control_flow" => passes::control_flow::run(function),
        "dead_code" => passes::dead_code::run(function),
        "hoist" => _ = passes::hoist::run(function, context),
        "if_conversion" => _ = passes::if_conversion::run(function, Stores::Merge),
        "merge_output" => passes::merge_output::run(function),
        "peel_loops" => _ = passes::peel_loops::run(function, &context.aliases),
        "promote" => passes::promote::run(function),
        "promote_elements" => _ = passes::promote_elements::run(function, calls),
        "promote_globals" => _ = passes::promote_globals::run(function, &context.aliases),
        "propagate" => passes::propagate::run(function, context.goal),
        "ranges" => _ = passes::ranges::run(function, context.goal),
        "reuse_loads" => passes::reuse_loads::run(function, &context.aliases),
        "rotate_loops" => _ = passes::rotate_loops::run(function, context.goal),
        "simplify" => _ = passes::simplify::run(function, context),
        "split_loops" => _ = passes::split_loops::run(function, calls),
        "thread_jumps" => _ = passes::thread_jumps::run(function),
        "unroll_loops" => _ = passes::unroll_loops::run(function, calls),
        "vectorise" => _ = passes::vectorise::run(function, calls),
        "version_loops" => _ = passes::version_loops::run(function, calls),
        _ => panic!("there is no pass `{pass}`"),
    }
}

/// Runs the pass, and returns the resulting listing, or `None` if the pass changed nothing.
fn listing_after_pass(pass: &str, title: &str, before: &str) -> Result<Option<String>, String> {
    let goal =
        if title.ends_with("for an interpreter") { Goal::Interpreter } else { Goal::Machine };
    let sources = [Source::new("", before).unwrap()];
    let mut module = mir::parse::parse(before)?;
    mir::verify(&module).map_err(|problem| format!("before the pass, {problem}"))?;
    let text =
        |module: &Module| mir::listing(module).annotated_with(Annotation::LINE_NUMBERS, &sources);
    let unchanged = text(&module);
    run(pass, &mut module, goal);
    mir::verify(&module)?;
    Ok(Some(text(&module)).filter(|after| *after != unchanged))
}

/// Runs the cases in one file, and returns a description of each failure.
fn check_file(path: &Path) -> Vec<String> {
    let pass = path.file_stem().unwrap().to_str().unwrap();
    let is_updating = std::env::var_os("ADVCALC_TEST_UPDATE").is_some();
    let text = fs::read_to_string(path).unwrap();
    let mut problems = Vec::new();
    let mut updated = Vec::new();
    for case in text.split("=== ").skip(1) {
        let (title, rest) = case.split_once('\n').unwrap();
        let (before, expected) = rest.split_at(rest.find("--- ").unwrap());
        let mut expected = expected.trim_end().to_owned() + "\n";
        // An update may change the expected listing, but never whether the pass changes the code.
        match listing_after_pass(pass, title, before) {
            Ok(None) if expected == STAYS => {}
            Ok(Some(after)) if expected == format!("{BECOMES}{after}") => {}
            Ok(Some(after)) if is_updating && expected != STAYS => {
                expected = format!("{BECOMES}{after}")
            }
            Ok(Some(after)) => problems.push(format!("{pass}: {title}: it became\n{after}")),
            Ok(None) => problems.push(format!("{pass}: {title}: the pass did not fire")),
            Err(problem) => problems.push(format!("{pass}: {title}: {problem}")),
        }
        updated.push(format!("=== {title}\n{before}{expected}"));
    }
    if is_updating {
        fs::write(path, updated.join("\n")).unwrap();
    }
    problems
}

#[test]
fn each_case_produces_its_expected_listing() {
    let files = fs::read_dir(CASES).unwrap();
    let problems: Vec<_> = files.flat_map(|file| check_file(&file.unwrap().path())).collect();
    assert!(problems.is_empty(), "{}", problems.join("\n"));
}

#[test]
fn each_pass_has_a_case_where_it_fires_and_one_where_it_must_not() {
    for entry in fs::read_dir(PASSES).unwrap() {
        let path = entry.unwrap().path();
        let pass = path.file_stem().unwrap().to_str().unwrap();
        if pass != "mod" {
            let cases = fs::read_to_string(format!("{CASES}/{pass}.mir")).unwrap_or_default();
            assert!(cases.contains(BECOMES) && cases.contains(STAYS), "`{pass}` lacks cases");
        }
    }
}
