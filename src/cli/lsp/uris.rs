//! Accepts the URIs that editors really send.
//!
//! Helix and Zed leave characters such as `[` and `|` unescaped, which `lsp_types::Uri` rejects. So
//! a document's URI is escaped in incoming messages, and restored to the editor's own spelling in
//! outgoing ones.

use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use rustc_hash::FxHashMap;
use serde_json::Value;

/// The ASCII characters that RFC 3986 does not allow in a path.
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
    /// Escapes the document's URI in the parameters of a message, if it is not valid.
    pub fn escape(&mut self, parameters: &mut Value) {
        if let Some(Value::String(uri)) = parameters.pointer_mut("/textDocument/uri")
            && uri.parse::<Uri>().is_err()
        {
            let valid = escaped(uri);
            self.0.insert(valid.clone(), std::mem::replace(uri, valid));
        }
    }

    /// Restores the original URIs in an outgoing message. They appear in fields called `uri`, and
    /// as the keys of a workspace edit.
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

/// Percent-encodes the forbidden characters. Existing escapes are kept, and any other `%` is
/// encoded as a literal percent sign.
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
