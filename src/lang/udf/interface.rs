//! The interface of an object file: the symbols that it defines and uses, with their UDF types,
//! which the system linker does not know.
//!
//! The interface is stored as JSON in a section of the object file. Every release must be able to
//! read all earlier formats. `docs/udf.md` describes the format.

use serde_json::{Value, json};

pub(crate) const SECTION: &str = ".advcalc.interface";
/// The format version. It also covers the layout of values and the runtime functions that objects
/// call. Format 2 adds the table of call sites, and the breakpoints of `-g`.
const FORMAT: u64 = 2;

#[derive(Clone, Default)]
pub(crate) struct Interface {
    pub entries: Vec<Entry>,
    /// Whether the object defines `main`, either in C or through a `udf` function.
    pub has_main: bool,
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub name: String,
    pub is_definition: bool,
    /// Whether this is a weak symbol: a definition that another may override, or a reference that
    /// may stay undefined. The JSON does not record this, so only an entry that comes from the
    /// symbol table can be weak.
    pub is_weak: bool,
    /// The symbol's type as text, or `None` if it is unknown, as in an object compiled from C.
    pub type_text: Option<String>,
    /// The declaration's location as `file:line`, or `None` if the JSON does not describe the
    /// symbol.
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

    /// Decodes and merges the interfaces in a section. There may be several, because `ld -r`
    /// concatenates the sections of its inputs.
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
