//! This is a minimal editor. It computes positions with code that is independent of the server's.

use serde_json::{Value, json};

use crate::support::{Connection, Folder};

/// This character marks the cursor in a test's text.
pub const CURSOR: char = '‸';

pub struct Editor {
    pub connection: Connection,
    pub folder: Folder,
    /// This field and the following ones describe the document that was opened last.
    pub uri: String,
    pub text: String,
    pub cursor: usize,
    pub diagnostics: Vec<Value>,
}

impl Editor {
    pub fn new() -> Self {
        Self::start(Folder::new(), "")
    }

    pub fn start(folder: Folder, flags: &str) -> Self {
        let mut connection =
            Connection::start(folder.command(&format!("exec advcalc lsp {flags}")));
        connection.request("initialize", json!({ "capabilities": {} }));
        connection.notify("initialized", json!({}));
        Self {
            connection,
            folder,
            uri: String::new(),
            text: String::new(),
            cursor: 0,
            diagnostics: Vec::new(),
        }
    }

    pub fn showing(name: &str, marked: &str) -> Self {
        let mut editor = Self::new();
        editor.open(name, marked);
        editor
    }

    /// Opens a document. A file called `bits` is in that language, and the extension determines the
    /// language of any other file.
    pub fn open(&mut self, name: &str, marked: &str) -> &mut Self {
        self.open_as(name, if name == "bits" { "bits" } else { "plaintext" }, marked)
    }

    pub fn open_as(&mut self, name: &str, language: &str, marked: &str) -> &mut Self {
        self.open_at(format!("file://{}", self.folder.path(name).display()), language, marked)
    }

    pub fn open_at(&mut self, uri: String, language: &str, marked: &str) -> &mut Self {
        self.uri = uri;
        self.cursor = marked.find(CURSOR).unwrap_or(marked.len());
        self.text = marked.replace(CURSOR, "");
        let item =
            json!({ "uri": self.uri, "languageId": language, "version": 1, "text": self.text });
        self.connection.notify("textDocument/didOpen", json!({ "textDocument": item }));
        self.await_diagnostics()
    }

    pub fn await_diagnostics(&mut self) -> &mut Self {
        let published = self.connection.receive(|message| message["params"]["uri"] == *self.uri);
        self.diagnostics = list(&published["params"]["diagnostics"]).into();
        self
    }

    pub fn codes(&self) -> Vec<&str> {
        self.diagnostics.iter().map(|diagnostic| text_of(&diagnostic["code"])).collect()
    }

    /// Sends a request about the cursor's position or the whole text, and returns the response.
    pub fn try_asking(&mut self, method: &str, extra: Value) -> Value {
        let mut parameters = json!({
            "textDocument": { "uri": self.uri },
            "position": position(&self.text, self.cursor),
            "range": { "start": position(&self.text, 0), "end": position(&self.text, self.text.len()) },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false },
            "options": { "tabSize": 8, "insertSpaces": true },
            "newName": "renamed",
        });
        parameters.as_object_mut().unwrap().extend(extra.as_object().cloned().unwrap_or_default());
        self.connection.request(&format!("textDocument/{method}"), parameters)
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str) -> Value {
        let response = self.try_asking(method, Value::Null);
        response
            .get("result")
            .unwrap_or_else(|| panic!("{method}: {response}\n{}", self.text))
            .clone()
    }

    /// Returns the text with `«` and `»` around each range.
    pub fn marking<'a>(&self, ranges: impl IntoIterator<Item = &'a Value>) -> String {
        let edit = |range: &Value| json!({ "range": range, "newText": format!("«{}»", part(&self.text, range)) });
        applied(&self.text, &ranges.into_iter().map(edit).collect())
    }
}

/// Returns the elements of an array. Null counts as an empty array.
pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub fn text_of(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

/// Returns the offset, the line and the UTF-16 column of each possible cursor position.
fn places(text: &str) -> impl Iterator<Item = (usize, u64, u64)> {
    let mut next = (0, 0);
    let characters = text.char_indices().chain([(text.len(), ' ')]);
    characters
        .filter(|&(offset, character)| character != '\n' || !text[..offset].ends_with('\r'))
        .map(move |(offset, character)| {
            let (line, column) = next;
            let ends_line = matches!(character, '\r' | '\n');
            next = if ends_line {
                (line + 1, 0)
            } else {
                (line, column + character.len_utf16() as u64)
            };
            (offset, line, column)
        })
}

pub fn position(text: &str, offset: usize) -> Value {
    let (_, line, column) = places(text).find(|place| place.0 >= offset).unwrap();
    json!({ "line": line, "character": column })
}

/// Converts a position to a byte offset, and fails if the text has no such position.
#[track_caller]
pub fn offset(text: &str, position: &Value) -> usize {
    let wanted = (position["line"].as_u64().unwrap(), position["character"].as_u64().unwrap());
    let place = places(text).find(|&(_, line, column)| (line, column) == wanted);
    place.unwrap_or_else(|| panic!("{position} is not in {text:?}")).0
}

#[track_caller]
pub fn part<'a>(text: &'a str, range: &Value) -> &'a str {
    &text[offset(text, &range["start"])..offset(text, &range["end"])]
}

pub fn applied(text: &str, edits: &Value) -> String {
    let mut changed = String::new();
    let mut done = 0;
    for edit in list(edits) {
        changed += &text[done..offset(text, &edit["range"]["start"])];
        changed += text_of(&edit["newText"]);
        done = offset(text, &edit["range"]["end"]);
    }
    changed + &text[done..]
}
