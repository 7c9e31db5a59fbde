//! `emit postfix` and `emit i386`, and what they report.

use advcalc::{Architecture, Error, Format, Language, Options, Source};

use crate::programs::cases;
use crate::support::Folder;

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
fn both_notations_read_as_before() {
    let folder = Folder::holding("a.udf", SAMPLE);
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
fn only_one_udf_module_is_listed() {
    let folder = Folder::holding("a.udf", "int x;").with("b.udf", "int y;").with("c.adv", "1\n");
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
