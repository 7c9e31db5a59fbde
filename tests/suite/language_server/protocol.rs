//! Nothing that an editor sends ends the server, except `exit`.

use serde_json::{Value, json};

use super::editor::{Editor, list, part};
use super::half_typed::QUERIES;
use crate::support::{Connection, Folder};

#[test]
fn the_server_lives_from_initialize_to_exit() {
    let folder = Folder::new();
    let mut connection = Connection::start(folder.command("exec advcalc lsp"));
    let mut error_of = |method| connection.request(method, Value::Null)["error"]["code"].as_i64();
    let methods = [
        "shutdown",
        "initialize",
        "initialize",
        "unheard/of",
        "textDocument/hover",
        "shutdown",
        "shutdown",
    ];
    assert_eq!(
        methods.map(&mut error_of),
        [Some(-32002), None, Some(-32600), Some(-32601), Some(-32602), None, Some(-32600)]
    );
    connection.notify("exit", Value::Null);
    assert_eq!(connection.end(), Some(0));

    assert_eq!(Editor::new().connection.end(), Some(1));
    folder
        .shell(r"printf 'Content-Length: 99999999999999999\r\n\r\n{' | advcalc lsp")
        .exits(1)
        .silently();
}

#[test]
fn positions_out_of_range_and_closed_documents_get_answers() {
    let mut editor = Editor::showing("a.udf", "int a; // 😀\nint é");
    for (line, character) in [(0, 11), (0, 500), (500, 0), (u32::MAX, u32::MAX)] {
        let place = json!({ "line": line, "character": character });
        let backwards = json!({ "start": place, "end": { "line": 0, "character": 0 } });
        for method in QUERIES {
            let response =
                editor.try_asking(method, json!({ "position": place, "range": backwards }));
            assert!(response.get("result").is_some(), "{method}: {response}");
        }
    }
    let negative = json!({ "position": { "line": -1, "character": 0 } });
    assert_eq!(editor.try_asking("hover", negative)["error"]["code"], -32602);

    editor
        .connection
        .notify("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri } }));
    assert!(editor.await_diagnostics().diagnostics.is_empty());
    change(&mut editor, json!([{ "text": "int a;" }]));
    assert!(QUERIES.iter().all(|method| editor.ask(method).is_null()));
}

fn change(editor: &mut Editor, changes: Value) {
    let document = json!({ "uri": editor.uri, "version": 2 });
    editor.connection.notify(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": changes }),
    );
}

#[test]
fn changes_may_have_ranges_and_may_pile_up() {
    let mut editor = Editor::showing("bits", "\u{FEFF}1 # 😀\r\n2\r\n");
    let edit = |[line, start, end_line, end]: [u32; 4], text| {
        let range = json!({ "start": { "line": line, "character": start }, "end": { "line": end_line, "character": end } });
        json!({ "range": range, "text": text })
    };
    change(&mut editor, json!([edit([0, 1, 0, 2], "3"), edit([0, 7, 1, 1], "\n4")]));
    change(&mut editor, json!([edit([9, 0, 9, 9], "5")]));
    editor.text = "\u{FEFF}3 # 😀\n4\r\n5".into();
    let hints = editor.ask("inlayHint");
    assert_eq!(
        Vec::from_iter(list(&hints).iter().map(|hint| &hint["label"])),
        ["= 3", "= 4", "= 5"]
    );

    change(&mut editor, json!([{ "text": "unknown" }]));
    let published = editor.connection.receive(|message| message["id"].is_null());
    assert_eq!(
        (&published["params"]["version"], &published["params"]["diagnostics"][0]["code"]),
        (&json!(2), &json!("E0201"))
    );
}

#[test]
fn the_server_goes_on_after_what_it_cannot_read() {
    let mut editor = Editor::showing("a.adv", "‸1");
    for body in ["{", "[]", "{\"id\": {}}", "\"\\"] {
        editor.connection.send(body.as_bytes());
        assert_eq!(editor.connection.receive(|_| true)["error"]["code"], -32700);
    }
    editor.connection.write(b"noise\r\n\r\nContent-Length: many\r\n\r\nmore noise");
    editor.connection.notify("textDocument/didOpen", json!({ "textDocument": 5 }));
    editor.connection.notify("$/cancelRequest", json!({ "id": 1 }));
    assert!(editor.ask("hover").is_object());
}

#[test]
fn a_text_that_is_not_unicode_keeps_its_positions() {
    let mut editor = Editor::showing("a.udf", "");
    for odd in [&b"\xE9\xE9\xE2\x82"[..], br"\ud83d\ud83d\ude00\\"] {
        let start = format!(
            r#"{{"method":"textDocument/didChange","params":{{"textDocument":{{"uri":"{}","version":2}},"#,
            editor.uri
        );
        editor.connection.send(
            &[start.as_bytes(), br#""contentChanges":[{"text":"/*"#, odd, br#"*/ void a;"}]}}"#]
                .concat(),
        );
        assert_eq!(
            part("/*....*/ void a;", &editor.await_diagnostics().diagnostics[0]["range"]),
            "void"
        );
    }
}
