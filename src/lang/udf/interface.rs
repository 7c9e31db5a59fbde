//! What an object file defines and uses, with the types that a linker knows nothing of.
//!
//! It is stored as JSON in a section of the object. Every later release must read every earlier
//! `format`; `docs/udf.md` describes it.

use serde_json::{Value, json};

pub(crate) const SECTION: &str = ".advcalc.interface";
/// It also stands for the layout of values and for the runtime's functions that objects call.
/// Format 2 adds the table of call sites, and the breakpoints of `-g`.
const FORMAT: u64 = 2;

#[derive(Clone, Default)]
pub(crate) struct Interface {
    pub entries: Vec<Entry>,
    /// The object has a `main`, from C or from `udf`.
    pub has_main: bool,
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub name: String,
    pub is_definition: bool,
    /// Only in an object compiled from C: a definition that gives way to another, or a use that
    /// needs none.
    pub is_weak: bool,
    /// `None` in an object compiled from C.
    pub type_text: Option<String>,
    /// As `file:line`; `None` in an object compiled from C.
    pub origin: Option<String>,
}

impl Interface {
    pub fn encode(&self) -> Vec<u8> {
        let entry = |entry: &Entry| {
            json!({
                "name": entry.name,
                "defined": entry.is_definition,
                "type": entry.type_text,
                "origin": entry.origin,
            })
        };
        let symbols: Vec<_> = self.entries.iter().map(entry).collect();
        json!({ "format": FORMAT, "main": self.has_main, "symbols": symbols })
            .to_string()
            .into_bytes()
    }

    /// `ld -r` puts the sections of several objects one after another, so there may be several.
    pub fn decode(section: &[u8]) -> Result<Self, &'static str> {
        const DAMAGED: &str = "its description of symbols is damaged";
        let mut interface = Self::default();
        for part in serde_json::Deserializer::from_slice(section).into_iter::<Value>() {
            let part = part.map_err(|_| DAMAGED)?;
            if part["format"].as_u64().ok_or(DAMAGED)? > FORMAT {
                return Err("it was made by a newer advcalc");
            }
            interface.has_main |= part["main"] == true;
            for symbol in part["symbols"].as_array().ok_or(DAMAGED)? {
                let text = |field: &str| symbol[field].as_str().map(str::to_owned);
                let name = text("name").ok_or(DAMAGED)?;
                let is_definition = symbol["defined"] == true;
                interface.entries.push(Entry {
                    name,
                    is_definition,
                    is_weak: false,
                    type_text: text("type"),
                    origin: text("origin"),
                });
            }
        }
        Ok(interface)
    }
}
