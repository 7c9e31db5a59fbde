//! These tests check the server on incomplete texts, as they are during typing.

use std::fs;

use serde_json::Value;

use super::editor::{Editor, list, offset, part};
use super::navigation::finds;
use super::queries::{hover, own_completions, semantic_tokens, with_hints};
use crate::programs::cases;
use crate::support::{in_parallel, quick_or_full};

#[test]
fn the_valid_parts_of_an_invalid_expression_are_analysed() {
    assert_eq!(hover("a.udf", "real f(int a) { return unknown * (a ‸+ 0.5); }"), "real");
    assert_eq!(hover("a.udf", "real f(int a) { return ‸a * ; }"), "int a");
    assert_eq!(hover("a.udf", "void f() {\n  int a = 1 + ;\n  write ‸a;\n}"), "int a = 1 + ;");
    finds(
        "references",
        "a.udf",
        "void f(int «‸a») { void v = «a»; unknown.dim(«a»); («a») = 1; «a» * / «a»; }",
    );
    assert_eq!(
        with_hints("a.go", "package main\nfunc main() {\n\ta := 1\n\tb := a * )\n\tc := a\n}"),
        "package main\nfunc main() {\n\ta‹: int› := 1\n\tb := a * )\n\tc‹: int› := a\n}"
    );
    // After an operator, the next line is a part of the invalid statement.
    finds(
        "references",
        "a.go",
        "package main\nfunc main() {\n\ta := (1 +\n\t«b», c := 2, 3\n\tprint(«‸b»)\n}",
    );
    assert!(hover("a.adv", "a = 3\nunknown + (a ‸* 2)").contains("dec  6\n"));
    assert!(hover("a.adv", "ls(1, 2 ‸* 3, 4)").contains("dec  6\n"));
    for unchecked in ["a = 3 ‸* (2", "ls = 3 ‸* 2"] {
        assert!(Editor::showing("a.adv", unchecked).ask("hover").is_null(), "{unchecked}");
    }
}

#[test]
fn a_block_under_an_invalid_header_is_still_analysed() {
    finds(
        "references",
        "a.udf",
        "int i;\nvoid f() { for (int «i» = 0; «i» < ; ) { write «‸i»; } write i; }",
    );
    finds("references", "a.udf", "int «f»(int a, real) { return a; }\nint g() { return «‸f»(1); }");
    assert_eq!(hover("a.udf", "void f() { if (1 < ) { auto r = 0.5; write ‸r; } }"), "real r");
    finds(
        "references",
        "a.go",
        "package main\nfunc f(«a» int, b) {\n\tprint(«‸a»)\n}\nfunc main() {\n\ta := 1\n}",
    );
    assert_eq!(
        hover(
            "a.go",
            "package main\nfunc main() {\n\tif 1 < {\n\t\ts := \"\"\n\t\tprint(‸s)\n\t}\n}"
        ),
        "s string"
    );
}

#[test]
fn an_unclosed_block_lasts_as_far_as_the_cursor() {
    for rest in ["", "\n\nint g(int myOther) {\n  return 1;\n}\n"] {
        let udf = format!("int f(int myA) {{\n  if (myA) {{\n    int myB;\n    ‸{rest}");
        assert_eq!(own_completions("a.udf", &udf), ["myB", "myA"], "{udf}");
    }
    assert_eq!(own_completions("a.udf", "void f() {\n  for (int myI = 0; myI < ‸"), ["myI"]);
    assert_eq!(
        own_completions("a.go", "package main\nfunc f(myA int) {\n\tmyB := 1\n\tprint(myA + ‸"),
        ["myB", "myA"]
    );
    assert!(own_completions("a.udf", "void f(int myA) {\n}‸").is_empty());
}

#[test]
fn a_loop_has_its_own_variable_before_it_has_a_body() {
    finds("definition", "a.go", "package main\nfunc main() {\n\ti := 1\n\tfor «i» := 0; i‸\n}");
    finds(
        "definition",
        "a.udf",
        "void f() {\n  for (int «i» = 0; i‸\n  write 1;\n  for (int i = 0; ; ) f();\n}",
    );
}

/// Checks that every range in a response lies within the text.
fn check_ranges(answer: &Value, text: &str) {
    match answer {
        Value::Object(range) if range.contains_key("start") => drop(part(text, answer)),
        Value::Object(fields) => fields.values().for_each(|field| check_ranges(field, text)),
        Value::Array(items) => items.iter().for_each(|item| check_ranges(item, text)),
        _ => {}
    }
}

pub const QUERIES: [&str; 10] = [
    "hover",
    "definition",
    "references",
    "documentHighlight",
    "completion",
    "signatureHelp",
    "documentSymbol",
    "inlayHint",
    "codeAction",
    "formatting",
];

/// Sends every kind of request, and checks the properties that every response must have.
pub fn send_every_request(editor: &mut Editor) {
    check_ranges(&editor.diagnostics.clone().into(), &editor.text);
    for method in QUERIES {
        check_ranges(&editor.ask(method), &editor.text);
    }
    for symbol in list(&editor.ask("documentSymbol")) {
        assert!(
            part(&editor.text, &symbol["range"]).contains(symbol["name"].as_str().unwrap()),
            "{}",
            editor.text
        );
    }
    assert!(
        semantic_tokens(editor).iter().all(|(word, _)| !word.is_empty() && !word.contains('\n'))
    );
    let response = editor.try_asking("rename", Value::Null);
    assert!(
        response["error"].is_null() || response["error"]["code"] == -32803,
        "{response}\n{}",
        editor.text
    );
}

#[test]
fn prefixes_of_the_examples_are_answered_and_their_names_are_resolved() {
    in_parallel(cases("examples").into_iter().flat_map(|case| case.sources).collect(), |path| {
        let whole = fs::read_to_string(&path).unwrap();
        let name = path.rsplit('/').next().unwrap();
        let mut finished = Editor::showing(name, &whole);
        let mut typing = Editor::new();
        let mut names_compared = 0;
        for end in (0..=whole.len()).filter(|&end| whole.is_char_boundary(end)) {
            finished.cursor = end;
            let reference = finished.try_asking("prepareRename", Value::Null)["result"].take();
            let definition = &finished.ask("definition")[0]["range"];
            let ends_a_known_name = !reference.is_null()
                && offset(&whole, &reference["end"]) == end
                && offset(&whole, &definition["end"]) < end;
            if ends_a_known_name || end % quick_or_full(10, 1) == 0 {
                send_every_request(typing.open(name, &whole[..end]));
            }
            // A name that has just been typed must have the same definition as in the finished
            // text, if that definition comes before the name.
            if ends_a_known_name {
                assert_eq!(&typing.ask("definition")[0]["range"], definition, "{}", typing.text);
                names_compared += 1;
            }
        }
        assert!(names_compared > 0, "{path}");
    });
}
