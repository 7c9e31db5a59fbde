//! These tests check hover, inlay hints, completion, signature help, symbols and semantic tokens.

use serde_json::{Value, json};

use super::editor::{Editor, applied, list, part, text_of};
use crate::support::{Connection, Folder};

pub fn hover(name: &str, marked: &str) -> String {
    text_of(&Editor::showing(name, marked).ask("hover")["contents"]["value"])
        .replace("```\n", "")
        .replace("\n```", "")
        .replace("\n\n", "\n")
}

/// Returns the text with its inlay hints inserted, as an editor would show it.
pub fn with_hints(name: &str, text: &str) -> String {
    let insertion = |hint: &Value| {
        let range = json!({ "start": hint["position"], "end": hint["position"] });
        json!({ "range": range, "newText": format!("‹{}›", text_of(&hint["label"])) })
    };
    applied(
        text,
        &list(&Editor::showing(name, text).ask("inlayHint")).iter().map(insertion).collect(),
    )
}

/// Returns the completions that the text itself defines. In these tests their names start with
/// `my`.
pub fn own_completions(name: &str, marked: &str) -> Vec<String> {
    completions(name, marked).into_iter().filter(|label| label.starts_with("my")).collect()
}

fn completions(name: &str, marked: &str) -> Vec<String> {
    let items = Editor::showing(name, marked).ask("completion");
    list(&items).iter().map(|item| text_of(&item["label"]).into()).collect()
}

#[test]
fn hover_shows_types_shapes_and_the_comment_above() {
    let udf = "// Not this.\n\n// Doubles\n// it.\npublic auto twice(tensor<2,3> t) {\n  auto u = t * 2;\n  return u.reshape(6);\n}\n";
    let at = |word: &str| hover("a.udf", &udf.replacen(word, &format!("‸{word}"), 1));
    assert_eq!(at("twice"), "public tensor<6> twice(tensor<2,3> t)\nDoubles\nit.");
    assert_eq!(at("u."), "tensor<2,3> u\nShape 2 × 3: rank 2, with 6 cells.");
    assert_eq!(at("* 2"), "tensor<2,3>\nShape 2 × 3: rank 2, with 6 cells.");
    assert_eq!(at("2;"), "int");
    assert!(!at("t *").contains("Doubles"));
    assert!(at("reshape").starts_with("tensor<…> reshape(int sizes…)\nA copy"));
    assert_eq!([at("return"), at(" 2;"), at("Doubles")], ["", "", ""]);

    let ifj20 =
        "package main\nfunc f(a int) (n int, s string) {\n\ts, n = substr(s, a, 1)\n\treturn\n}\n";
    let at = |word: &str| hover("a.go", &ifj20.replacen(word, &format!("‸{word}"), 1));
    assert_eq!(at("f("), "func f(a int) (n int, s string)");
    assert_eq!(at("s, n"), "s string");
    assert!(
        at("substr")
            .starts_with("func substr(s string, i int, n int) (string, int)\nReturns at most")
    );
}

#[test]
fn hover_shows_a_calculators_value_at_that_point_in_all_bases() {
    let table = Folder::new().shell("advcalc eval --base all 12").text();
    assert_eq!(hover("a.adv", "x = 12\n‸x + 1\nx = 5"), format!("x: i32\n{}", table.trim_end()));
    assert_eq!(hover("a.adv", "(3 ‸* 4) - 1"), format!("i32\n{}", table.trim_end()));
    assert!(hover("bits", "x = 1\n‸x += 2").starts_with("x: i64\ndec  3\n"));
    assert_eq!(hover("a.calc", "‸rr(1, 2)"), "rr(a: i64, count: i64) -> i64\nRotates right.");
    assert!(hover("bits", "min = 2\n‸min(min, 1)").starts_with("min(a, b)"));
    assert!(hover("bits", "x = 1; x = u8(2); ‸x + 1ULL").starts_with("x: u8\ndec  2\n"));
    assert!(hover("bits", "f(a) = a * 2\nf(3‸)").starts_with("i64\ndec  6\n"));
    assert!(hover("bits", "f(a) = a * 2\n‸f(3)").starts_with("f(a) = a * 2"));
    assert!(hover("bits", "char c = 2; f(a) = a; 1U / f(‸c)").starts_with("c: i8\n"));
    assert!(hover("bits", "‸UINT32_MAX").starts_with("UINT32_MAX: u32\ndec  4294967295"));
    assert!(hover("bits", "min = 2\nmin(‸min, 1)").starts_with("min: i64\ndec  2\n"));
}

#[test]
fn hints_show_inferred_types() {
    assert_eq!(
        with_hints("a.udf", "auto g = 1.5;\nauto f(int a) { auto p = a?; real r; return p; }"),
        "auto g‹: real› = 1.5;\nauto f(int a) ‹-> ptr<int>›{ auto p‹: ptr<int>› = a?; real r; return p; }"
    );
    assert_eq!(
        with_hints(
            "a.go",
            "package main\nfunc main() {\n\ts, e := inputs()\n\tf, e := inputf()\n\t_, b := 1, e > 0\n}"
        ),
        "package main\nfunc main() {\n\ts‹: string›, e‹: int› := inputs()\n\tf‹: float64›, e := inputf()\n\t_, b‹: bool› := 1, e > 0\n}"
    );
}

#[test]
fn a_calculator_file_is_a_worksheet() {
    // An invalid line has no value, and neither has a line that depends on it.
    assert_eq!(
        with_hints("a.adv", "a = 6\n\n(a * 7)\nb = a / 0\nb + 1\n1 +\nnot(a)"),
        "a = 6‹= 6›\n\n(a * 7)‹= 42›\nb = a / 0\nb + 1\n1 +\nnot(a)‹= -7›"
    );
    assert_eq!(
        with_hints("a.calc", "a = 1\r\na = )\r\na + b % 😀"),
        "a = 1‹= 1›\r\na = )\r\na + b‹= 1› % 😀"
    );
    assert_eq!(
        with_hints("bits", "x = 255; x[7:4]\nans ? 1 : 2"),
        "x = 255‹= 255 (0xff)›; x[7:4]‹= 15 (0xf)›\nans ? 1 : 2‹= 1›"
    );
}

#[test]
fn completion_offers_what_is_in_scope_with_the_innermost_first() {
    let udf = "int myGlobal;\nvoid myF(int myParameter) {\n  int myGlobal;\n  { int myGone; }\n  \
        for (int myIndex = 0; ; ) { ‸ }\n}\nint myLater;";
    assert_eq!(own_completions("a.udf", udf), ["myIndex", "myGlobal", "myParameter", "myF"]);
    assert!(completions("a.udf", udf).contains(&"writeln".into()));
    let ifj20 = "package main\nfunc main() {\n\tmyA := 1\n\tmyB := my‸\n\tmyC := 3\n}\nfunc myLater(myD int) {\n}\n";
    assert_eq!(own_completions("a.go", ifj20), ["myA", "myLater"]);
    assert!(completions("a.go", ifj20).contains(&"substr".into()));
    assert_eq!(own_completions("a.adv", "myA = 1\nmyB = ‸\nmyC = 3"), ["myA"]);
    assert_eq!(own_completions("a.ifjcode", ".IFJcode20\nJUMP ‸\nLABEL myEnd"), ["myEnd"]);
}

#[test]
fn completion_knows_members_and_skips_strings_and_comments() {
    assert_eq!(
        completions("a.udf", "void f(tensor<2> t) { t.‸ }"),
        ["capacity", "rank", "dims", "dim", "reshape"]
    );
    for text in ["int a; // ‸", "int a; /* ‸ */", "string a = \"‸\";", "string a = \"b ‸"] {
        assert!(completions("a.udf", text).is_empty(), "{text}");
    }
    assert!(!completions("a.udf", "// a\n‸").is_empty());
}

#[test]
fn signature_help_follows_the_innermost_open_call() {
    let active = |name, marked: &str| {
        let help = Editor::showing(name, marked).ask("signatureHelp");
        let parameter = help["activeParameter"].as_u64().unwrap_or(0) as usize;
        text_of(&help["signatures"][0]["parameters"][parameter]["label"]).to_owned()
    };
    let in_udf =
        |call| active("a.udf", &format!("int f(int a, tensor<2> b, real c)\nvoid g() {{ {call}"));
    assert_eq!(in_udf("f(‸"), "int a");
    assert_eq!(in_udf("f(f(1, [1, 2], 3), [1, ‸"), "tensor<2> b");
    assert_eq!(in_udf("f(1, /* , */ [1, 2], (2 * ‸); }"), "real c");
    assert_eq!(in_udf("f(1, 2, sizeof(‸"), "auto value");
    assert_eq!([in_udf("f(1)‸"), in_udf("f(1; ‸"), in_udf("} int h(int a, ‸")], ["", "", ""]);
    assert_eq!(
        active("a.go", "package main\nfunc main() {\n\tprint(\",\", 2,\n\t\t‸\n}"),
        "values…"
    );
    assert_eq!(active("a.adv", "ls(1, ‸"), "count: i32");
}

#[test]
fn a_parameter_is_given_by_its_offsets_to_an_editor_that_takes_them() {
    let mut editor = Editor::new();
    editor.connection = Connection::start(editor.folder.command("exec advcalc lsp"));
    let information = json!({ "parameterInformation": { "labelOffsetSupport": true } });
    let capabilities =
        json!({ "textDocument": { "signatureHelp": { "signatureInformation": information } } });
    editor.connection.request("initialize", json!({ "capabilities": capabilities }));
    let help = editor.open("a.udf", "void f(tensor<2> t) { t.reshape(‸").ask("signatureHelp");
    assert_eq!(help["signatures"][0]["parameters"][0]["label"], json!([18, 28]));
}

#[test]
fn symbols_nest_in_their_functions() {
    fn outline(symbols: &Value) -> String {
        let with_children = |symbol: &Value| match outline(&symbol["children"]) {
            inner if inner.is_empty() => text_of(&symbol["name"]).to_owned(),
            inner => format!("{}({inner})", text_of(&symbol["name"])),
        };
        Vec::from_iter(list(symbols).iter().map(with_children)).join(" ")
    }
    let of = |name, text| outline(&Editor::showing(name, text).ask("documentSymbol"));
    assert_eq!(
        of(
            "a.udf",
            "int f(int x)\nint g;\nforward int h(int y)\nint f(int a) { { int b; } return a; }"
        ),
        "g h f(a b)"
    );
    assert_eq!(
        of("a.go", "package main\nfunc main() {\n\ta := 1\n}\nfunc f(b int, ) {\n"),
        "main(a) f(b)"
    );
    assert_eq!(of("a.adv", "a = 1\nb = 2\na = 3"), "a b");
    assert_eq!(of("a.ifjcode", ".IFJcode20\nLABEL $a-1\nLABEL b"), "$a-1 b");
}

/// Returns the text and the type of each semantic token.
pub fn semantic_tokens(editor: &mut Editor) -> Vec<(String, &'static str)> {
    const TYPES: [&str; 9] = [
        "keyword",
        "function",
        "variable",
        "parameter",
        "property",
        "number",
        "string",
        "comment",
        "operator",
    ];
    let numbers: Vec<u64> =
        serde_json::from_value(editor.ask("semanticTokens/full")["data"].take()).unwrap();
    let mut line = 0;
    let mut start = 0;
    let token = |&[lines, characters, length, of, _]: &[u64; 5]| {
        line += lines;
        start = if lines == 0 { start + characters } else { characters };
        let place = |character| json!({ "line": line, "character": character });
        (
            part(&editor.text, &json!({ "start": place(start), "end": place(start + length) }))
                .into(),
            TYPES[of as usize],
        )
    };
    numbers.as_chunks().0.iter().map(token).collect()
}

#[test]
fn semantic_tokens_need_no_grammar_in_the_editor() {
    let of = |name, text| {
        let tokens = semantic_tokens(&mut Editor::showing(name, text));
        Vec::from_iter(tokens.iter().map(|(word, of)| format!("{word}:{of}"))).join(" ")
    };
    assert_eq!(
        of("a.udf", "\u{FEFF}/* 😀\r\n\r\nb */ void f(int a) { write \"é\", a.rank * .5, b; }"),
        "/* 😀:comment b */:comment void:keyword f:function int:keyword a:parameter write:keyword \
         \"é\":string a:parameter rank:property *:operator .5:number b:variable"
    );
    assert_eq!(
        of("a.calc", "x = not(1) % c"),
        "x:variable =:operator not:function 1:number % c:comment"
    );
    assert_eq!(
        of("a.ifjcode", ".IFJcode20\nJUMPIFEQ end GF@x string@a#c\nread LF@y int\nPUSHS int@1 ?"),
        ".IFJcode20:keyword JUMPIFEQ:keyword end:function GF@x:variable string@a:string #c:comment \
         read:keyword LF@y:variable int:keyword PUSHS:keyword int@1:number"
    );
}
