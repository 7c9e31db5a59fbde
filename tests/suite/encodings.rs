//! These tests check source files in the encodings and line endings that editors produce.

use crate::programs::cases;
use crate::support::{Folder, Route, in_parallel};

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes_of).collect()
}

pub fn variants(text: &str) -> [Vec<u8>; 8] {
    [
        format!("\u{FEFF}{text}").into(),
        utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        text.replace('\n', " \t\n").into(),
        text.replace('\n', "\n\t").into(),
    ]
}

#[test]
fn the_examples_print_the_same_however_they_are_saved() {
    in_parallel(
        cases("examples").into_iter().filter(|case| case.sources.len() == 1).collect(),
        |case| {
            let name = format!("é a.{}", case.sources[0].rsplit('.').next().unwrap());
            for saved in variants(&std::fs::read_to_string(&case.sources[0]).unwrap()) {
                let folder = Folder::containing(&name, &saved).reading(case.input.clone());
                Route::Jit(1).expect(&folder, &[&name], &case.output, 0);
                if case.input.is_empty() {
                    let language = advcalc::Language::of_path(&name).to_string();
                    Route::Jit(1).expect(
                        &folder.reading(saved),
                        &["--lang", &language, "-"],
                        &case.output,
                        0,
                    );
                }
            }
        },
    );
}

#[test]
fn line_numbers_do_not_depend_on_the_encoding() {
    for saved in variants("a = 1\n\nb\na\n") {
        let folder = Folder::new().reading(saved);
        folder.shell("advcalc run -").exits(1).prints("Error on line 3!\n").reports("<stdin>:3:");
        assert_eq!(folder.shell("advcalc").text().replace("> ", ""), "0\n1\n");
    }
}

#[test]
fn only_a_line_feed_ends_a_line() {
    let folder = Folder::containing("a.adv", "1 \x0C 2\n3 \u{2028}\u{85}\x0B\r 4\nx\n");
    let finished = folder
        .shell("advcalc check a.adv")
        .prints("Error on line 1!\nError on line 2!\nError on line 3!\n");
    finished.reports("a.adv:3:1").reports(" 3 │ x").reports(" 2 │ 3");
}

#[test]
fn a_legacy_code_page_passes_through() {
    let programs: [(&str, &[u8]); 3] = [
        ("a.go", b"package main // \xE8\nfunc main() {\nprint(\"\xE8\x9A\")\n}"),
        ("a.udf", b"/* \xE8 */ public int udf() { write \"\xE8\x9A\"; }"),
        ("a.ifjcode", b".IFJcode20 # \xE8\nWRITE string@\xE8\x9A"),
    ];
    for (name, source) in programs {
        Route::Jit(1).expect(&Folder::containing(name, source), &[name], b"\xE8\x9A", 0);
    }
    Folder::containing("a.calc", b"1 % \xE8\n").shell("advcalc run a.calc").exits(0).prints("1\n");
}

#[test]
fn pasted_characters_are_named() {
    let programs = [
        ("a.adv", "1 ? 2"),
        ("a.calc", "1 ? 2"),
        ("a.go", "package main\nfunc main() {\nprint(1 ? 2)\n}"),
        ("a.udf", "public int udf() { return 1 ? 2; }"),
        ("a.ifjcode", ".IFJcode20\nWRITE int@?1"),
    ];
    for (character, name) in
        [("\u{A0}", "NO-BREAK SPACE"), ("−", "MINUS SIGN"), ("“", "LEFT DOUBLE QUOTATION MARK")]
    {
        for (file, source) in programs {
            let folder = Folder::containing(file, source.replace('?', character));
            folder.shell("advcalc check a.*").reports("E0003").reports(name);
        }
    }
}

#[test]
fn a_binary_file_gets_one_line() {
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..50_000).map(|_| random.u8(..)).collect();
    for name in ["a.adv", "a.calc", "a.go", "a.udf", "a.ifjcode"] {
        let finished = Folder::containing(name, &noise).shell("advcalc run a.*").prints("");
        assert_eq!(finished.errors, format!("error[E0001]: {name} is not a text file\n"));
        assert_ne!(finished.status, 0);
    }
}
