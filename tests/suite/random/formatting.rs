//! These tests run `fmt` on random programs whose layout has been scrambled.

use std::sync::atomic::{AtomicUsize, Ordering};

use advcalc::random_programs::{calculator, ifj20, udf};

use super::{INPUT, bits, saved, seeds};
use crate::formatter::indentation;
use crate::support::{Folder, Route, has_tool, in_parallel};

/// Inserts one of the `fillers` after some of the commas and operators. In each line it stops at
/// the first string or comment.
fn scrambled(seed: u64, text: &str, fillers: &[&str]) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut scrambled = String::new();
    for line in text.lines() {
        let code_end =
            [line.find('"'), line.find("//"), line.find("/*")].into_iter().flatten().min();
        let (code, rest) = line.split_at(code_end.unwrap_or(line.len()));
        for word in code.trim_start().split_inclusive(' ') {
            scrambled += word;
            let may_break =
                [", ", "+ ", "* ", "& ", "| ", "= "].iter().any(|end| word.ends_with(end));
            if may_break && random.u32(..4) == 0 {
                scrambled += fillers[random.usize(..fillers.len())];
            }
        }
        scrambled += rest;
        scrambled += "\n";
    }
    scrambled
}

/// Checks that formatting preserves the program's behaviour, and returns the formatted text.
fn stays_the_same_program(seed: u64, extension: &str, text: &str) -> String {
    let file = saved(seed, &format!("unformatted.{extension}"), text);
    let copy = format!("copy.{extension}");
    let folder = Folder::containing(&copy, text).reading(INPUT);
    let before = Route::Jit(0).run(&folder, &[&file]);
    folder.shell(&format!("advcalc fmt {copy}")).silently().exits(0);
    folder.shell(&format!("advcalc fmt --check {copy}")).prints("").exits(0);
    Route::Jit(0).expect(&folder, &[&copy], &before.output, before.status);

    let formatted = folder.read(&copy);
    let without_whitespace = |text: &str| text.split_whitespace().collect::<String>();
    assert!(
        without_whitespace(&formatted) == without_whitespace(text),
        "{file} has lost something"
    );
    std::fs::remove_file(file).unwrap();
    formatted
}

const WITH_COMMENTS: &[&str] = &["  ", "\t", "\n", "\n\n\n", "/* a */", "// b\n", "\n/* c */ "];

#[test]
fn calculator_programs() {
    in_parallel(seeds(8, 20), |seed| {
        let (width, extension) = if seed % 2 == 0 { (32, "adv") } else { (64, "calc") };
        let text = scrambled(seed, &calculator(seed, width, 50).0, &["  ", "\t"]);
        let formatted = stays_the_same_program(seed, extension, &text);
        assert_eq!(formatted.lines().count(), text.lines().count(), "seed {seed}");
    });
}

#[test]
fn bits_programs() {
    // Some programs divide by zero and print nothing, so the test counts those that print.
    let printing = AtomicUsize::new(0);
    in_parallel(seeds(8, 20), |seed| {
        let folder = Folder::containing("a", scrambled(seed, &bits::sample(seed), &["  ", "\t"]));
        let run = || folder.shell("advcalc run --lang bits --warnings allow a");
        let before = run();
        printing.fetch_add(usize::from(!before.output.is_empty()), Ordering::Relaxed);
        folder.shell("advcalc fmt --lang bits a && advcalc fmt --lang bits --check a").exits(0);
        run().exits(before.status).prints(&before.text());
    });
    assert!(printing.into_inner() > 0);
}

#[test]
fn udf_programs() {
    in_parallel(seeds(8, 20), |seed| {
        stays_the_same_program(seed, "udf", &scrambled(seed, &udf(seed).own, WITH_COMMENTS));
    });
}

#[test]
fn ifj20_programs() {
    in_parallel(seeds(8, 20), |seed| {
        stays_the_same_program(seed, "go", &scrambled(seed, &ifj20(seed).own, WITH_COMMENTS));
    });
}

#[test]
fn ifj20_is_indented_as_by_gofmt() {
    if has_tool("gofmt") {
        in_parallel(seeds(8, 20), |seed| {
            // Two kinds of comment are removed. gofmt also moves the lines inside a comment, and it
            // treats a line that starts with a comment as a continuation of the statement above it.
            let text =
                ifj20(seed).own.replace("\nlines */", " lines */").replace("/* a remark */", "");
            let folder = Folder::containing("a.go", scrambled(seed, &text, &["\n"]));
            let by_gofmt = folder.shell("advcalc fmt a.go && gofmt a.go").exits(0).text();
            let own = folder.read("a.go");
            let lines = own.lines().zip(indentation(&own)).zip(indentation(&by_gofmt));
            for (index, ((line, own), by_gofmt)) in lines.enumerate() {
                assert_eq!(own, by_gofmt, "seed {seed}, line {}: {line}", index + 1);
            }
        });
    }
}
