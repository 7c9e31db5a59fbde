//! These tests check renaming, and the cases in which the server rejects it.

use advcalc::random_programs::{ifj20, udf};
use serde_json::{Value, json};

use super::editor::{Editor, applied, list, offset, text_of};
use crate::support::{Folder, Route, in_parallel, quick_or_full};

fn rename(editor: &mut Editor, new_name: &str) -> Result<Value, String> {
    let mut response = editor.try_asking("rename", json!({ "newName": new_name }));
    match response["error"]["message"].as_str() {
        Some(reason) => Err(reason.into()),
        None => Ok(response["result"]["changes"].take()),
    }
}

fn renamed(name: &str, marked: &str, new_name: &str) -> String {
    let mut editor = Editor::showing(name, marked);
    let changes = rename(&mut editor, new_name);
    changes.map_or_else(|reason| reason, |changes| applied(&editor.text, &changes[&editor.uri]))
}

#[test]
fn only_the_name_itself_changes() {
    assert_eq!(
        renamed("a.udf", "void f(int ‸a) { { int a; } write \"😀a\", a; } // a\r\nint b;", "b"),
        "void f(int b) { { int a; } write \"😀a\", b; } // a\r\nint b;"
    );
    assert_eq!(renamed("a.adv", "‸x = 1\nx = x +\nxx = x", "y"), "y = 1\ny = y +\nxx = y");
    assert_eq!(
        renamed("a.ll", "define i32 @f() {\n‸%a = add i32 1, 2\nret i32 %a\n}", "%sum"),
        "define i32 @f() {\n%sum = add i32 1, 2\nret i32 %sum\n}"
    );
    assert_eq!(
        renamed("a.ifjcode", ".IFJcode20\nLABEL ‸a\nJUMP a", "$b"),
        ".IFJcode20\nLABEL $b\nJUMP $b"
    );
    // Error recovery repairs this text before it is checked.
    assert_eq!(
        renamed("a.go", "package main\nfunc main() {\n\t‸i := 0\n\ti++\n\tprint(\"i)\n}", "n"),
        "package main\nfunc main() {\n\tn := 0\n\tn++\n\tprint(\"i)\n}"
    );
}

#[test]
fn a_capture_or_a_clash_is_rejected() {
    let in_go = |body| format!("package main\nfunc main() {{\n{body}\n}}\nfunc f() {{\n}}");
    let cases = [
        ("a.udf", "int b;\nint f(int ‸a) { return b; }".into(), "b"),
        ("a.udf", "int ‸a;\nint f(int b) { return a; }".into(), "b"),
        ("a.udf", "void f() { int ‸a; int b; }".into(), "b"),
        ("a.udf", "int f(int ‸a) { return unknown; }".into(), "unknown"),
        ("a.udf", "int b()\nint ‸a() { return 1; }".into(), "b"),
        ("a.udf", "public int ‸a() { return 1; }".into(), "udf"),
        ("a.go", in_go("‸a := 1\nb, c := 2, 3"), "b"),
        ("a.go", in_go("‸a := 1\nprint(len(\"\"))"), "len"),
        ("a.go", in_go("‸f()"), "chr"),
        ("a.go", in_go("‸a, b := 1, 2"), "_"),
        ("a.adv", "‸a = 1\nb = 2".into(), "b"),
        ("a.adv", "‸a = 1".into(), "xor"),
        ("a.calc", "‸a = 1\nb".into(), "b"),
        ("bits", "‸a = 1\n2\nans".into(), "ans"),
        ("a.ifjcode", ".IFJcode20\nLABEL ‸a\nLABEL b".into(), "b"),
    ];
    for (name, text, new_name) in cases {
        let result = renamed(name, &text, new_name);
        assert!(result.starts_with(&format!("`{new_name}` would clash")), "{text}: {result}");
    }
}

#[test]
fn an_invalid_name_or_a_name_defined_elsewhere_is_rejected() {
    for new_name in ["", "if", "1a", "a b", "_a", "é", "a//", "a\n"] {
        assert!(
            renamed("a.udf", "int ‸a;", new_name).ends_with("cannot be a name in UDF"),
            "{new_name}"
        );
    }
    assert_eq!(renamed("a.adv", "‸a = 1", "a1"), "`a1` cannot be a name in AdvCalc++");
    assert_eq!(renamed("a.adv", "‸not(1)", "a"), "`not` is built in");
    assert_eq!(renamed("a.adv", "‸1", "a"), "there is no known name here");
    assert_eq!(
        renamed("a.go", "package main\nfunc ‸main() {\n}", "a"),
        "`main` is the program's entry point"
    );
    assert_eq!(
        renamed("a.udf", "forward int ‸argc()", "a"),
        "`argc` is not defined in any file in this folder"
    );
}

#[test]
fn a_public_name_changes_in_every_module_or_in_none() {
    let library = "public int f() { return 1; }\nint hidden;";
    let mut editor = Editor::start(
        Folder::containing("library.udf", library).with("third.udf", "public int taken;"),
        "",
    );
    editor.open("main.udf", "forward int f()\nint g() { return ‸f(); }");
    let changes = rename(&mut editor, "h").unwrap();
    assert_eq!(
        applied(&editor.text, &changes[&editor.uri]),
        "forward int h()\nint g() { return h(); }"
    );
    assert_eq!(
        applied(library, &changes[editor.uri.replace("main", "library")]),
        library.replace("f()", "h()")
    );

    assert!(
        rename(&mut editor, "hidden")
            .unwrap_err()
            .starts_with("in library.udf, `hidden` would clash")
    );
    assert_eq!(
        rename(&mut editor, "taken").unwrap_err(),
        "`taken` would clash with the same name in third.udf"
    );
    std::fs::write(editor.folder.path("rival.udf"), library).unwrap();
    assert_eq!(rename(&mut editor, "h").unwrap_err(), "several files in this folder define `f`");
}

const LIBRARY: &str = "public int f() { return 1; }";
const CALLER: &str = "forward int f()\nint g() { return ‸f(); }";

/// Returns the URIs that a rename of `f` edits, relative to the folder.
fn edited_by_rename(editor: &mut Editor) -> Vec<String> {
    let changes = rename(editor, "h").unwrap();
    let folder = format!("file://{}", editor.folder.path("").display());
    changes.as_object().unwrap().keys().map(|uri| uri.replace(&folder, "")).collect()
}

#[test]
fn a_view_of_an_old_version_is_not_edited() {
    let mut editor = Editor::start(Folder::containing("library.udf", LIBRARY), "");
    let view =
        format!("git:{}?%7B%22ref%22:%22HEAD%22%7D", editor.folder.path("library.udf").display());
    editor.open_at(view, "udf", LIBRARY).open("main.udf", CALLER);
    assert_eq!(edited_by_rename(&mut editor), ["library.udf", "main.udf"]);
}

#[test]
fn a_file_with_several_names_is_edited_once() {
    let folder =
        Folder::containing("library.udf", LIBRARY).with("main.udf", CALLER.replace('‸', ""));
    let links = "ln -s library.udf alias.udf; ln -s main.udf again.udf; ln library.udf more.udf;
                 mkdir other; ln -s ../library.udf other/far.udf";
    folder.shell(links).exits(0);
    let mut editor = Editor::start(folder, "");
    assert_eq!(edited_by_rename(editor.open("main.udf", CALLER)), ["library.udf", "main.udf"]);
    // The open document is the one that is edited, under whichever name it was opened.
    editor.open("other/far.udf", LIBRARY).open("main.udf", CALLER);
    assert_eq!(edited_by_rename(&mut editor), ["main.udf", "other/far.udf"]);
}

#[test]
fn a_uri_with_unescaped_characters_comes_back_as_it_was_sent() {
    for odd in ["[draft]", "a|b^c", "my {žluté} 100%", "mixed%20[1]"] {
        let [library, main] = ["library", "main"].map(|stem| format!("{odd}/{stem}.udf"));
        let folder = Folder::new();
        let on_disk = folder.path(&odd.replace("%20", " "));
        std::fs::create_dir(&on_disk).unwrap();
        std::fs::write(on_disk.join("saved.udf"), "forward int f()").unwrap();
        let mut editor = Editor::start(folder, "");
        assert_eq!(editor.open(&main, "int g() { return f; }").codes().len(), 1);
        editor.open(&library, LIBRARY).open(&main, CALLER);
        assert!(text_of(&editor.ask("definition")[0]["uri"]).ends_with(&library));
        let mut edited = edited_by_rename(&mut editor);
        edited.retain(|uri| ![&library, &main].contains(&uri));
        assert!(matches!(&edited[..], [only] if only.ends_with("/saved.udf")), "{edited:?}");
    }
}

/// The new names already occur in the program, so many of the renames would capture a reference.
#[test]
fn allowed_renames_preserve_the_behaviour_of_a_random_program() {
    in_parallel((0..quick_or_full(4, 8)).collect(), |seed| {
        let (name, text) =
            if seed % 2 == 0 { ("a.go", ifj20(seed).own) } else { ("a.udf", udf(seed).own) };
        let run = |text: &str| {
            Route::Jit(0).run(&Folder::containing(name, text).reading("3\n7\n"), &[name])
        };
        let before = run(&text);
        let mut editor = Editor::showing(name, &text);
        let mut random = fastrand::Rng::with_seed(seed);
        let mut allowed = 0;
        for _ in 0..30 {
            let outline = editor.ask("documentSymbol");
            let symbols = Vec::from_iter(
                list(&outline)
                    .iter()
                    .flat_map(|outer| list(&outer["children"]).iter().chain([outer])),
            );
            let [symbol, other] = [(); 2].map(|()| symbols[random.usize(..symbols.len())]);
            editor.cursor = offset(&editor.text, &symbol["selectionRange"]["start"]);
            if let Ok(changes) = rename(&mut editor, text_of(&other["name"])) {
                editor.open(name, &applied(&editor.text, &changes[&editor.uri]));
                allowed += 1;
            }
        }
        assert!((1..30).contains(&allowed), "seed {seed}: {allowed}");
        let after = run(&editor.text);
        assert!(
            (after.status, after.output) == (before.status, before.output),
            "seed {seed}: {}",
            after.errors
        );
    });
}
