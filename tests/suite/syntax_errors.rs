//! One syntax error gets one diagnostic, at the right place, and the edit that a diagnostic
//! proposes fixes the error.

use std::path::PathBuf;

use advcalc::{Language, Options, Severity, Source};
use serde_json::Value;

use crate::diagnostics::cases_in;
use crate::support::{files_under, in_project};

/// Returns each diagnostic of this severity as JSON.
fn diagnostics(text: &[u8], language: Language, severity: Severity) -> Vec<Value> {
    let sources = [Source::new("case", text.to_vec()).unwrap()];
    let compilation = advcalc::compile(&sources, &Options::new(language)).unwrap();
    let wanted =
        compilation.diagnostics().iter().filter(|diagnostic| diagnostic.severity() == severity);
    wanted.map(|diagnostic| serde_json::from_str(&diagnostic.to_json(&sources)).unwrap()).collect()
}

fn errors(text: &[u8], language: Language) -> Vec<Value> {
    diagnostics(text, language, Severity::Error)
}

/// Returns the text after a diagnostic's edits, or `None` if the diagnostic has no edits.
pub fn repaired(text: &[u8], diagnostic: &Value) -> Option<Vec<u8>> {
    let edits = diagnostic["edits"].as_array().unwrap();
    let mut text = text.to_vec();
    for edit in edits.iter().rev() {
        let [start, end] =
            ["start", "end"].map(|side| edit["span"][side].as_u64().unwrap() as usize);
        text.splice(start..end, edit["replacement"].as_str().unwrap().bytes());
    }
    (!edits.is_empty()).then_some(text)
}

fn valid_programs(language: Language) -> Vec<(PathBuf, Vec<u8>)> {
    let folders = ["examples", "tests/programs", "benches/programs"];
    let paths = folders.into_iter().flat_map(|folder| files_under(in_project(folder)));
    let own = paths.filter(|path| Language::of_path(path) == language);
    let programs = own.map(|path| (path.clone(), std::fs::read(path).unwrap()));
    programs.filter(|(_, text)| errors(text, language).is_empty()).collect()
}

/// Returns the offsets of a punctuation character in the code. The quotes around a string count,
/// but nothing inside a string or a comment does.
fn offsets_of(punctuation: u8, text: &[u8]) -> Vec<usize> {
    let mut places = Vec::new();
    let mut is_in_string = false;
    let mut offset = 0;
    while let rest @ [first, ..] = &text[offset..] {
        let length_to = |end: &[u8]| rest.windows(end.len()).position(|part| part == end);
        if *first == punctuation && (punctuation == b'"' || !is_in_string) {
            places.push(offset);
        }
        is_in_string ^= *first == b'"';
        offset += match rest {
            [b'\\', _, ..] if is_in_string => 2,
            [b'/', b'/', ..] if !is_in_string => length_to(b"\n").unwrap_or(rest.len()),
            [b'/', b'*', ..] if !is_in_string => length_to(b"*/").map_or(rest.len(), |end| end + 2),
            _ => 1,
        };
    }
    places
}

/// Returns the number of the line that contains this offset, and that of the next line with code.
fn acceptable_lines(text: &[u8], offset: usize) -> [usize; 2] {
    let line = 1 + text[..offset].iter().filter(|&&byte| byte == b'\n').count();
    let has_code = |line: &[u8]| !matches!(line.trim_ascii(), [] | [b'/', b'/', ..]);
    let next = text.split(|&byte| byte == b'\n').skip(line).position(has_code);
    [line, next.map_or(line, |distance| line + 1 + distance)]
}

fn is_syntax_error(diagnostic: &Value) -> bool {
    diagnostic["code"].as_str().unwrap() < "E0111" && diagnostic["code"] != "E0107"
}

fn delete_punctuation(language: Language) {
    const TRIALS: usize = 120;
    let programs = valid_programs(language);
    let mut random = fastrand::Rng::with_seed(1);
    for &punctuation in b"{}()\",;" {
        let in_program = |(path, text): &'_ (PathBuf, Vec<u8>)| {
            offsets_of(punctuation, text)
                .into_iter()
                .map(|place| (path.clone(), text.clone(), place))
                .collect()
        };
        let mut places: Vec<_> =
            programs.iter().flat_map(|each| -> Vec<_> { in_program(each) }).collect();
        random.shuffle(&mut places);
        let mut invalid = 0;
        let mut misses = Vec::new();
        for (path, mut text, place) in places.into_iter().take(TRIALS) {
            text.remove(place);
            let found = errors(&text, language);
            // Some programs stay valid, as when `1,2` becomes `12`.
            let Some(first) = found.first() else { continue };
            invalid += 1;
            let lines = acceptable_lines(&text, place);
            let trial = format!("{}:{}: {first}", path.display(), lines[0]);
            if found.len() > 1 || !lines.iter().any(|&line| first["line"] == line) {
                misses.push(trial);
            } else if let Some(text) = repaired(&text, first) {
                assert!(!errors(&text, language).iter().any(is_syntax_error), "{trial}");
            }
        }
        let punctuation = punctuation as char;
        println!("{language} `{punctuation}`: {} of {invalid}", invalid - misses.len());
        assert!(invalid >= 40, "too few trials with `{punctuation}`");
        assert!(misses.len() * 10 <= invalid, "`{punctuation}`:\n{}", misses.join("\n"));
    }
}

#[test]
fn missing_punctuation_in_ifj20_gets_one_diagnostic_at_its_location() {
    delete_punctuation(Language::Ifj20);
}

#[test]
fn missing_punctuation_in_udf_gets_one_diagnostic_at_its_location() {
    delete_punctuation(Language::Udf);
}

#[test]
fn every_edit_fixes_its_error() {
    let mut edits = 0;
    for path in files_under(in_project("tests/diagnostics")) {
        let language =
            if path.ends_with("bits.txt") { Language::Bits } else { Language::of_path(&path) };
        let has_one_mistake_each = path.to_string_lossy().contains("_mistakes.");
        for (heading, source) in cases_in(&path) {
            for severity in [Severity::Error, Severity::Warning] {
                let before = diagnostics(source.as_bytes(), language, severity);
                for diagnostic in &before {
                    let Some(text) = repaired(source.as_bytes(), diagnostic) else { continue };
                    edits += 1;
                    let alike = |all: &[Value]| {
                        all.iter().filter(|other| other["message"] == diagnostic["message"]).count()
                    };
                    assert!(
                        alike(&diagnostics(&text, language, severity)) < alike(&before),
                        "{heading}"
                    );
                    if has_one_mistake_each && before.len() == 1 || severity == Severity::Warning {
                        assert_eq!(errors(&text, language), [] as [Value; 0], "{heading}");
                    }
                }
            }
        }
    }
    assert!(edits > 100, "only {edits} edits");
}

#[test]
fn every_foreign_syntax_rule_has_a_case() {
    for (folder, cases) in [("ifj20", "ifj20_mistakes.go"), ("udf", "udf_mistakes.udf")] {
        let cases = in_project("tests/diagnostics").join(cases);
        let language = Language::of_path(&cases);
        let diagnostics =
            cases_in(&cases).into_iter().flat_map(|(_, text)| errors(text.as_bytes(), language));
        let headlines: Vec<_> =
            diagnostics.map(|diagnostic| diagnostic["message"].clone()).collect();
        let table =
            std::fs::read_to_string(in_project("src/lang").join(folder).join("foreign_syntax.txt"));
        for line in table.unwrap().lines().filter(|line| line.starts_with('E')) {
            assert!(headlines.contains(&line[6..].into()), "no case for {line}");
        }
    }
}

#[test]
fn syntax_errors_on_several_lines_get_a_diagnostic_each() {
    let text = "int f(int a) {\n  if (a > 0 {\n    writeln \"a, a;\n  return a\n}\n\
                public int udf() {\n  return f(missing);\n}\n";
    let found = errors(text.as_bytes(), Language::Udf);
    let mut lines: Vec<_> =
        found.iter().map(|diagnostic| diagnostic["line"].as_u64().unwrap()).collect();
    lines.sort_unstable();
    lines.dedup();
    assert_eq!(lines, [2, 3, 4, 7], "{found:#?}");
}

#[test]
fn a_missing_last_brace_is_reported_after_the_code_however_many_blank_lines_follow() {
    let found = errors(b"public int udf() {\n  return 0;\n\n\n\n", Language::Udf);
    assert_eq!(Vec::from_iter(found.iter().map(|diagnostic| &diagnostic["line"])), [3]);
}

#[test]
fn a_function_with_unbalanced_braces_hides_no_error_in_the_others() {
    let lines_of_other_errors = |text: &str, language| {
        let errors = errors(text.as_bytes(), language);
        let others = errors.iter().filter(|error| !is_syntax_error(error));
        Vec::from_iter(others.map(|error| error["line"].as_u64().unwrap()))
    };
    // Without indentation, nothing shows where the block in `second` ends, or which function `b`
    // belongs to.
    let udf = "int first() { return \"a\"; }\nint second(int a) {\nif (a) {\nint b;\na = c;\nreturn a;\n}\n\
        int third() { return b + missing; }\nint fourth() {\n  if (1) {\n    writeln 1 +";
    assert_eq!(lines_of_other_errors(udf, Language::Udf), [1, 8]);
    let ifj20 =
        "package main\nfunc main() {\n\tmissing()\n}\nfunc f() {\n\tif true {\n\t\tprint(1 +";
    assert_eq!(lines_of_other_errors(ifj20, Language::Ifj20), [3]);
}
