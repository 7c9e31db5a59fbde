//! These tests check the output and the diagnostics of `emit postfix` and `emit i386`.

use advcalc::{Architecture, Error, Format, Language, Options, Source};

use crate::diagnostics::codes;
use crate::programs::cases;
use crate::support::{Folder, has_i386_tools};

const SAMPLE: &str = "\
forward real scale;
public tensor<2> corner = [1, 2.5];
real at(int i) { return corner@(i) * scale; }
public int udf() {
  for (int i = 0; i < 2 && at(i) < 9; i = i + 1)
    writeln \"\\\"é\\\": \", at(i); // C:\\
}
";

#[test]
fn both_notations_match_their_snapshots() {
    let folder = Folder::containing("a.udf", SAMPLE);
    let [postfix, assembly] = ["postfix", "i386"]
        .map(|kind| folder.shell(&format!("advcalc emit {kind} a.udf")).exits(0).silently().text());
    insta::assert_snapshot!("postfix", postfix);
    insta::assert_snapshot!("assembly", assembly);
}

#[test]
fn the_comments_of_the_assembly_are_the_postfix_listing() {
    let folder = Folder::new();
    for case in cases("tests/programs/udf").iter().filter(|case| case.sources.len() == 1) {
        let [postfix, assembly] = ["postfix", "i386"].map(|kind| {
            folder.shell_with(r#"advcalc emit "$@""#, &[kind, &case.sources[0]]).exits(0).text()
        });
        let comments = assembly.lines().filter_map(|line| line.strip_prefix("; "));
        assert!(comments.eq(postfix.lines().map(|line| line.trim_start_matches("; "))));
    }
}

#[test]
fn no_comment_swallows_code() {
    if has_i386_tools() {
        let source = "public int udf() {\nwrite 1; // \\\nwrite 2; /* \x0C\r%error */\n}";
        let folder = Folder::containing("a.udf", source);
        let [with, without] = ["-g", ""].map(|flag| {
            folder.shell(&format!("udf {flag} a.udf && yasm -felf32 a.asm && cat a.o")).exits(0)
        });
        assert_eq!(with.output, without.output);
    }
}

#[test]
fn only_one_udf_module_is_listed() {
    let folder = Folder::containing("a.udf", "int x;").with("b.udf", "int y;").with("c.adv", "1\n");
    folder.shell("advcalc emit postfix a.udf b.udf").exits(64).reports("one at a time");
    folder.shell("advcalc emit i386 c.adv").exits(64).reports("only UDF");
    assert!(folder.shell("advcalc emit postfix - < a.udf").exits(0).text().contains("SALLOC 4"));
}

#[test]
fn the_library_lists_a_program_that_was_checked_for_the_target() {
    let sources = [Source::new("a.udf", "public int x = 7;").unwrap()];
    let listing = |architecture| {
        let mut options = Options::new(Language::Udf);
        options.architecture = architecture;
        let compilation = advcalc::compile(&sources, &options).unwrap();
        let mut text = Vec::new();
        compilation.program().unwrap().emit(Format::Postfix, &mut text).map(|()| text)
    };
    assert!(listing(Architecture::I386).unwrap().ends_with(b"GLOBAL x :object\nLABEL x\nSINT 7\n"));
    assert!(matches!(listing(Architecture::Host), Err(Error::Unsupported(_))));
}

#[test]
fn what_the_target_does_not_support_is_reported() {
    let cases: [(&str, i32, &[&str]); 11] = [
        ("void f() { tensor<2046> t; t + t; }", 0, &[]),
        ("void f() { tensor<2047> t; t + t; t.reshape(23, 89); }", 0, &["W0007"]),
        ("void f(tensor<50,1> a, tensor<1,50> b) { a ** b; }", 0, &["W0007"]),
        ("tensor<50,50> t;", 0, &["W0007"]),
        ("tensor<200000000> a; tensor<200000000> b;", 1, &["W0007", "E0307"]),
        ("public void printi(int i) {}", 1, &["E0211"]),
        ("forward int end; int end;", 1, &["E0211"]),
        ("public int tensor_get_dim_size;", 1, &["E0211"]),
        ("public int sys_count;", 0, &["W0008"]),
        ("void printi(int i) {} int end; int sys_write;", 0, &[]),
        ("public int tensor_sum; public int main; forward int argc()", 0, &[]),
    ];
    let mut transcript = String::new();
    for (source, status, expected) in cases {
        let folder = Folder::containing("a.udf", source);
        let finished = folder.shell("advcalc emit i386 a.udf -o a.asm").exits(status);
        assert_eq!(codes(&finished.errors), expected, "{source}");
        assert_eq!(folder.path("a.asm").exists(), status == 0);
        folder.shell("advcalc check a.udf").exits(0).silently();
        transcript += &finished.errors;
    }
    insta::assert_snapshot!("diagnostics", transcript);
}
