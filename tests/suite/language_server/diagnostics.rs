//! These tests check diagnostics, quick fixes and formatting.

use serde_json::json;

use super::editor::{Editor, applied, list, part, text_of};
use crate::support::Folder;

#[test]
fn a_diagnostic_has_its_code_its_help_and_its_related_locations() {
    let editor =
        Editor::showing("a.udf", "int f() {\n  int count;\n  return /* 😀é */ cuont;\n}\n");
    let [diagnostic] = &editor.diagnostics[..] else { panic!("{:?}", editor.diagnostics) };
    assert_eq!(diagnostic["range"]["start"], json!({ "line": 2, "character": 19 }));
    assert_eq!((&diagnostic["code"], &diagnostic["severity"]), (&json!("E0201"), &json!(1)));
    assert_eq!(
        diagnostic["message"],
        "`cuont` is not declared\nnot found in this scope\nHelp: did you mean `count`?"
    );
    let related = &diagnostic["relatedInformation"][0];
    assert_eq!(part(&editor.text, &related["location"]["range"]), "count");
}

#[test]
fn a_quick_fix_repairs_the_text_however_it_is_saved() {
    let invalid = "int f() {\n  /* 😀 */ if (1) {\n    return argc();\n  return 0;\n}\n";
    let fixed = "forward int argc()\nint f() {\n  /* 😀 */ if (1) {\n    return argc();\n  }\n  return 0;\n}\n";
    for (byte_order_mark, line_ending) in [("", "\n"), ("\u{FEFF}", "\r\n"), ("", "\r")] {
        let saved = |text: &str| byte_order_mark.to_owned() + &text.replace('\n', line_ending);
        let mut editor = Editor::showing("a.udf", &saved(invalid));
        for title in ["add the `}`", "declare this library function first: `forward int argc()`"] {
            let action = &editor.ask("codeAction")[0];
            assert_eq!((text_of(&action["title"]), text_of(&action["kind"])), (title, "quickfix"));
            editor.open("a.udf", &applied(&editor.text, &action["edit"]["changes"][&editor.uri]));
        }
        assert_eq!(editor.text, saved(fixed));
        assert!(editor.diagnostics.is_empty());
    }
}

#[test]
fn only_the_fixes_of_the_lines_asked_about_are_offered() {
    let mut editor = Editor::showing("a.adv", "width = 1\nwidht\n2\n");
    let mut count_on = |line| {
        let place = json!({ "line": line, "character": 0 });
        list(
            &editor.try_asking("codeAction", json!({ "range": { "start": place, "end": place } }))
                ["result"],
        )
        .len()
    };
    assert_eq!([0, 1, 2].map(&mut count_on), [0, 1, 0]);
}

#[test]
fn the_editors_language_comes_before_the_extension() {
    let mut editor = Editor::new();
    let mut is_valid =
        |name, language, text| editor.open_as(name, language, text).diagnostics.is_empty();
    assert!(is_valid("a.udf", "bits", "~1"));
    assert!(!is_valid("a.calc", "advcalcpp", "1 % a remark"));
    assert!(is_valid("a.adv", "advcalc", "1 % a remark"));
    assert!(is_valid("a.calc", "unheard-of", "1 % a remark"));
    assert!(is_valid("a", "go", "package main\nfunc main() {\n}\n"));
    assert!(is_valid("a.txt", "", "\u{FEFF}.IFJcode20\nCREATEFRAME\n"));
    assert!(
        is_valid("a.ll", "", "define void @f() { ret void }") && is_valid("a.ll", "llvm", "6 * 7")
    );
    assert!(!is_valid("a.ll", "", "define void @f() { }") && !is_valid("a.txt", "llvm", "6 * 7"));
    assert!(!is_valid("a.ifjcode", "", ".IFJcode20\nCREATEFRAM\n"));
}

#[test]
fn flags_choose_the_type_the_extensions_and_the_warnings() {
    let mut editor =
        Editor::start(Folder::new(), "--stdio --type u8 --extensions none --warnings allow");
    assert_eq!(editor.open("bits", "~0").ask("inlayHint")[0]["label"], "= 255 (0xff)");
    assert_eq!(
        editor.open("a.go", "package main\nfunc main() {\n\tprint(0x1)\n}\n").diagnostics.len(),
        1
    );
    let unused = "void f() { int a; }";
    assert!(editor.open("a.udf", unused).diagnostics.is_empty());
    assert_eq!(Editor::showing("a.udf", unused).codes(), ["W0015"]);
}

#[test]
fn a_module_is_not_blamed_for_what_others_define() {
    let editor = Editor::showing("a.udf", "forward int f()\npublic int udf() { return f(); }");
    assert!(editor.diagnostics.is_empty());
}

#[test]
fn too_many_diagnostics_are_truncated_with_a_notice() {
    let editor = Editor::showing("a.adv", &"+\n".repeat(250));
    assert_eq!(editor.diagnostics.len(), 201);
    assert_eq!(editor.diagnostics[200]["message"], "50 more diagnostics not shown");
}

#[test]
fn the_program_is_never_run() {
    let mut editor = Editor::showing("a.udf", "public int udf() { for (;;) writeln ‸input; }");
    assert!(editor.diagnostics.is_empty());
    assert_eq!(editor.ask("hover")["contents"]["value"], "```\nint\n```");
}

#[test]
fn formatting_changes_only_whitespace_and_only_if_the_text_parses() {
    let mut editor = Editor::showing("a.udf", "\u{FEFF} void f(){writeln \"😀\",1;}\r\n");
    let edits = editor.ask("formatting");
    assert_eq!(
        applied(&editor.text, &edits),
        "\u{FEFF}void f() {\r\n  writeln \"😀\", 1;\r\n}\r\n"
    );
    assert!(list(&edits).iter().all(|edit| part(&editor.text, &edit["range"]).trim().is_empty()));
    assert!(editor.open("a.udf", "void f(){").ask("formatting").is_null());
}
