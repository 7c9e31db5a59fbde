//! Accepts the URIs that editors really send.
//!
//! Helix and Zed leave characters such as `[` and `|` unescaped, which `lsp_types::Uri` refuses. So
//! a document's URI is escaped on its way in, and gets the editor's own spelling back on its way out.

use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use rustc_hash::FxHashMap;
use serde_json::Value;

/// What RFC 3986 allows nowhere in a path, besides the characters outside ASCII.
const FORBIDDEN: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// The editor's spelling of each URI that had to be escaped.
#[derive(Default)]
pub(super) struct OriginalUris(FxHashMap<String, String>);

impl OriginalUris {
    /// Makes the URI of the document that a message is about valid.
    pub fn escape(&mut self, parameters: &mut Value) {
        if let Some(Value::String(uri)) = parameters.pointer_mut("/textDocument/uri")
            && uri.parse::<Uri>().is_err()
        {
            let valid = escaped(uri);
            self.0.insert(valid.clone(), std::mem::replace(uri, valid));
        }
    }

    /// The protocol has URIs in the fields called `uri`, and as the keys of a set of edits.
    pub fn restore(&self, message: &mut Value) {
        let as_sent = |uri: &String| self.0.get(uri).unwrap_or(uri).clone();
        match message {
            _ if self.0.is_empty() => {}
            Value::Array(items) => items.iter_mut().for_each(|item| self.restore(item)),
            Value::Object(fields) => {
                for (name, mut value) in std::mem::take(fields) {
                    match &mut value {
                        Value::String(uri) if name == "uri" => *uri = as_sent(uri),
                        other => self.restore(other),
                    }
                    fields.insert(as_sent(&name), value);
                }
            }
            _ => {}
        }
    }
}

/// The escapes that are there already stay, and any other `%` stands for itself.
fn escaped(uri: &str) -> String {
    let mut valid = String::new();
    for (index, part) in uri.split('%').enumerate() {
        let is_escape = part.bytes().take_while(u8::is_ascii_hexdigit).count() >= 2;
        if index > 0 {
            valid += if is_escape { "%" } else { "%25" };
        }
        valid.extend(utf8_percent_encode(part, FORBIDDEN));
    }
    valid
}
