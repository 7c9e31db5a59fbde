//! These tests check the requests for definitions and references.

use serde_json::{Value, json};

use super::editor::{Editor, list, text_of};
use crate::support::Folder;

/// Checks a request. `expected` contains the cursor, and has `«»` around each range that the
/// request should find.
#[track_caller]
pub fn finds(method: &str, name: &str, expected: &str) {
    let mut editor = Editor::showing(name, &expected.replace(['«', '»'], ""));
    let found = editor.ask(method);
    assert_eq!(
        editor.marking(list(&found).iter().map(|place| &place["range"])),
        expected.replace('‸', "")
    );
}

#[test]
fn references_follow_the_scopes() {
    finds(
        "references",
        "a.udf",
        "int «a»;\nvoid f() { int a = «‸a»; a = 1; }\nvoid g(int b) { { int a; } «a» = b; }",
    );
    finds(
        "references",
        "a.udf",
        "forward int «f»(int f)\nint g() { return «f‸»(1); }\nint «f»(int n) { return «f»(n); }",
    );
    finds(
        "references",
        "a.go",
        "package main\nfunc main() {\n\t«‸a» := 1\n\tb, «a» := 2, 3\n\tfor a := «a»; a < b; a += 1 {\n\t}\n\t«a» += 1\n}",
    );
    finds("references", "a.go", "package main\nfunc «‸main»() {\n\t«main»()\n}");
    finds(
        "references",
        "a.ll",
        "define i32 @f(i32 «%x») {\nret i32 «‸%x»\n}\ndefine i32 @g(i32 %x) {\nret i32 %x\n}",
    );
    finds("references", "a.ll", "define void @f() {\nbr label «%‸end»\n«end:»\nret void\n}");
    finds("references", "a.ll", "define void «@f»() {\ncall void «@‸f»()\n%1 = broken «@f»\n}");
    finds("documentHighlight", "a.adv", "«x» = 1\n«x» = «‸x» + xx\n");
    finds("references", "a.calc", "«‸x» % x\n«x» = 1");
    finds(
        "references",
        "a.ifjcode",
        ".IFJcode20\nCALL «f»\nWRITE GF@f\nLABEL «‸f»\nJUMPIFEQS «f» # f",
    );
}

#[test]
fn declarations_can_be_left_out() {
    let mut editor = Editor::showing("a.udf", "int f()\nint ‸f() { return f(); }");
    let found =
        editor.try_asking("references", json!({ "context": { "includeDeclaration": false } }));
    assert_eq!(
        editor.marking([&found["result"][0]["range"]]),
        "int f()\nint f() { return «f»(); }"
    );
}

#[test]
fn a_name_leads_to_what_defines_it() {
    finds("definition", "a.udf", "int f()\nint g() { return ‸f(); }\nint «f»() { return 1; }");
    finds("definition", "a.udf", "forward int «argc»()\nint g() { return ‸argc(); }");
    finds("definition", "a.go", "package main\nfunc main() {\n\t‸f()\n}\nfunc «f»() {\n}");
    finds("definition", "a.go", "package main\nfunc main() {\n\t‸print()\n}");
    finds("definition", "a.ifjcode", ".IFJcode20\nJUMP ‸$end\nBROKEN\nlabel «$end»");
    finds("definition", "a.ifjcode", ".IFJcode20\nLABEL «a»\nLABEL a\nJUMP ‸a");
    finds("definition", "bits", "\u{FEFF}«x» = 1 # 😀\r\nx = 2\r\n‸x");
}

fn places(found: &Value) -> Vec<String> {
    let place = |place: &Value| {
        let start = &place["range"]["start"];
        format!(
            "{}:{}:{}",
            text_of(&place["uri"]).rsplit('/').next().unwrap(),
            start["line"],
            start["character"]
        )
    };
    list(found).iter().map(place).collect()
}

#[test]
fn forward_leads_to_the_module_beside_it() {
    // An editor shows neither the byte-order mark nor the raw bytes of the file's code page.
    let folder =
        Folder::containing("é b.udf", b"\xEF\xBB\xBF/*\xE9*/ public int f() { return 1; }")
            .with("private.udf", "int f() { return 2; }")
            .with("user.udf", "forward int f()\nint g() { return f(")
            .with("other.go", "public int f() { return 3; }");
    folder.shell("mkfifo pipe.udf; mkdir folder.udf").exits(0);
    let mut editor = Editor::start(folder, "");
    let main = "forward int f()\npublic int udf() { return ‸f(); }";
    assert_eq!(places(&editor.open("main.udf", main).ask("definition")), ["%C3%A9%20b.udf:0:17"]);
    assert_eq!(
        places(&editor.ask("references")),
        ["main.udf:0:12", "main.udf:1:26", "user.udf:0:12", "user.udf:1:17", "%C3%A9%20b.udf:0:17"]
    );

    // The text of an open document takes priority over the saved file.
    editor.open("%c3%a9%20b.udf", "\n\npublic int f() { return");
    assert_eq!(places(&editor.open("main.udf", main).ask("definition")), ["%c3%a9%20b.udf:2:11"]);
    for half_typed in ["public int f(int a, * ) { return 1; }", "public int f = * ;"] {
        editor.open("%c3%a9%20b.udf", half_typed);
        let found = editor.open("main.udf", "forward int ‸f(int a, * )").ask("definition");
        assert_eq!(places(&found), ["%c3%a9%20b.udf:0:11"], "{half_typed}");
    }
}
